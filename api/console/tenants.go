package console

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/schema"
)

type tenantRow struct {
	records.Tenant
	// Open is true if the viewer has access inside it.
	Open bool
}

func tenants(v *visit) error {
	t := v.table("after", records.ByName)
	list, unlisted := v.access.Tenants.List(v.ctx, v.caller, cmp.Or(v.search(), v.Query("id")), t.page())
	row, err := v.tenantRows()
	if err := cmp.Or(unlisted, err); err != nil {
		return err
	}
	return v.render("tenants", rowsAs(t, list, row))
}

// tenantRows returns a function that says of a tenant whether the viewer has access inside it.
func (v *visit) tenantRows() (func(records.Tenant) tenantRow, error) {
	supported, err := v.supportedTenants()
	role := v.Model.PlatformRole(v.Me.PlatformRole)
	everywhere := role != nil && len(role.Permissions) > 0
	return func(t records.Tenant) tenantRow { return tenantRow{t, everywhere || slices.Contains(supported, t.ID)} }, err
}

// TenantURL is the address of the platform's page about a tenant.
func (v *visit) TenantURL(id string) string { return v.URL("/tenants/tenant", "id", id, "tenant", "") }

func tenant(v *visit) error {
	if err := offered(v.Empowered(schema.ListTenants)); err != nil {
		return err
	}
	t, unread := v.pageTenant()
	row, err := v.tenantRows()
	if err := cmp.Or(unread, err); err != nil {
		return err
	}
	return v.render("tenant", row(*t))
}

// pageTenant is the tenant that a page is about: the one in the address of the platform's page, or else the viewer's.
func (v *visit) pageTenant() (*records.Tenant, error) {
	if v.section == "/tenants" {
		if v.Query("id") == "" {
			return nil, errNoPage
		}
		return v.access.Tenants.Get(v.ctx, v.caller, v.Query("id"))
	}
	if v.Me.Tenant == nil {
		return nil, errNoTenant
	}
	return v.Me.Tenant, nil
}

// supportedTenants are those in which the person holds a support grant.
func (v *visit) supportedTenants() (ids []string, err error) {
	for page, more := (paging.Page{Limit: paging.MaxLimit}), v.MayGiveSupport(); more; more = page.Cursor != "" {
		grants, err := v.access.SupportGrants.List(v.ctx, v.caller.In(""), page)
		if err != nil {
			return nil, err
		}
		for _, g := range grants.Items {
			if g.UserID == v.Me.ID {
				ids = append(ids, g.TenantID)
			}
		}
		page.Cursor = grants.Next
	}
	return ids, nil
}

func changePlan(v *visit) error {
	t, err := v.access.Tenants.Update(v.ctx, v.caller, v.posted("in"), access.TenantChange{Plan: new(v.posted("plan"))})
	if err != nil {
		return err
	}
	return v.done(nil, v.Here(), t.Name+" is on the plan "+words(t.Plan)+".")
}

func newTenant(v *visit) error {
	if err := offered(v.Empowered(schema.ManageTenants)); err != nil {
		return err
	}
	return v.render("tenant_new", nil)
}

func createTenant(v *visit) error {
	t, err := v.access.Tenants.Create(v.ctx, v.caller, access.NewTenant{
		ID: v.Field("id"), Name: v.Field("name"), Plan: v.posted("plan"),
		Owner: records.Person{ID: v.Field("owner_id"), Email: v.Field("owner_email"), Name: v.Field("owner_name")},
	})
	if err != nil {
		return err
	}
	return v.done(nil, v.URL("/tenants", "tenant", ""), "The tenant "+t.Name+" is created.")
}

func settings(v *visit) error {
	if err := offered(v.May(schema.RenameTenant) || v.May(schema.DeleteTenant)); err != nil {
		return err
	}
	return v.render("settings", nil)
}

func renameTenant(v *visit) error {
	t, err := v.pageTenant()
	if err == nil {
		_, err = v.access.Tenants.Update(v.ctx, v.caller, t.ID, access.TenantChange{Name: new(v.Field("name"))})
	}
	return v.done(err, v.Here(), "The name is saved.")
}

func deleteTenant(v *visit) error {
	t, err := v.pageTenant()
	if err != nil {
		return err
	}
	if !v.typedOut(t.ID) {
		return v.askToType(t.ID, "Delete "+t.Name+"?", "Its members, resources, keys and audit log are deleted with it. This cannot be undone.", "Delete the tenant")
	}
	if err := v.access.Tenants.Delete(v.ctx, v.caller, t.ID); err != nil {
		return err
	}
	next := v.URL("", "tenant", "")
	if v.Me.User != nil { // Their session went with it.
		v.clearSession()
		next = signInPath
	}
	return v.done(nil, next, t.Name+" is deleted.")
}
