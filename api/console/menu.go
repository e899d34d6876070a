package console

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// menuEntry is a link in the side bar. Icon names a shape in templates/shared/icons.html.
type menuEntry struct {
	Label, Icon, URL string
	Current          bool
}

type destination struct {
	label, path string
	shown       bool
}

// Menu lists the pages that the person may open: their tenant's, or else the platform's.
func (v *visit) Menu() []menuEntry {
	destinations, tenant := v.platformPages(), ""
	if v.Me.Tenant != nil {
		destinations, tenant = v.tenantPages(), v.Visiting()
	}
	destinations = slices.DeleteFunc(destinations, func(d destination) bool { return !d.shown })
	return lists.Map(destinations, func(d destination) menuEntry {
		return menuEntry{d.label, d.path[1:], v.URL(d.path, "tenant", tenant), d.path == v.section}
	})
}

func (v *visit) tenantPages() []destination {
	return []destination{
		{"Team", "/team", v.May(schema.ViewUsers) || v.May(schema.InviteUsers)},
		{"Groups", "/groups", v.Model.Groups && v.May(schema.ViewUsers)},
		{"Resources", "/resources", true},
		{"Roles", "/roles", true},
		{"Conditions", "/conditions", v.May(schema.ManageConditions)},
		{"Why?", "/why", true},
		{"Access review", "/review", v.May(schema.ViewUsers)},
		{"Audit log", "/audit", v.May(schema.ReadAudit)},
		{"API keys", "/keys", v.May(schema.CreateAPIKey) || v.May(schema.ManageCredentials)},
		{"Single sign-on", "/sign-on", v.Owns()},
		{"Support access", "/support", v.May(schema.ViewUsers) && len(v.Model.SupportRoles) > 0},
		{"Plan", "/plan", len(v.Model.Plans) > 0},
		{"Settings", "/settings", v.May(schema.RenameTenant) || v.May(schema.DeleteTenant)},
	}
}

// carriesEverything reports whether the person has a platform role that may do everything.
func (v *visit) carriesEverything() bool {
	role := v.Model.PlatformRole(v.Me.PlatformRole)
	return role != nil && role.Everything
}

func (v *visit) platformPages() []destination {
	return []destination{
		{"Tenants", "/tenants", v.Empowered(schema.ListTenants)},
		{"Accounts", "/accounts", v.carriesEverything()},
		{"Plans", "/plan", v.Empowered(schema.ListTenants) && len(v.Model.Plans) > 0},
		{"Support access", "/support", v.Empowered(schema.Support) && len(v.Model.SupportRoles) > 0},
		{"Audit log", "/audit", v.carriesEverything()},
	}
}

// home goes to the first page of the menu.
func home(v *visit) error {
	if menu := v.Menu(); len(menu) > 0 {
		return v.redirect(menu[0].URL)
	}
	return v.render("home", nil)
}
