package console

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type supportRow struct {
	records.SupportGrant
	TenantName string
	Endable    bool
}

// MayGiveSupport reports whether the person can let themselves into a tenant. A role that carries
// everything is in already, and can hold no grant.
func (v *visit) MayGiveSupport() bool {
	return v.Empowered(schema.Support) && len(v.Model.SupportRoles) > 0 && !v.Model.PlatformRole(v.Me.PlatformRole).Everything
}

func supportGrants(v *visit) error {
	t := v.table("after")
	list, unlisted := v.access.SupportGrants.List(v.ctx, v.caller, t.page())
	tenantOf := func(g records.SupportGrant) records.Ref { return records.Ref{Type: schema.Tenant, ID: g.TenantID} }
	names, err := v.names(lists.Map(list.Items, tenantOf)...)
	if err := cmp.Or(unlisted, err); err != nil {
		return err
	}
	role := v.Model.PlatformRole(v.Me.PlatformRole)
	return v.render("support", rowsAs(t, list, func(g records.SupportGrant) supportRow {
		return supportRow{g, names.Of(tenantOf(g)), v.May(schema.RemoveUsers) || role != nil && (role.Everything || g.UserID == v.Me.ID)}
	}))
}

func newSupportGrant(v *visit) error {
	if err := offered(v.MayGiveSupport()); err != nil {
		return err
	}
	return v.render("support_new", v.tenantPicker("in", "Tenant").holding(v.Query("in")))
}

func createSupportGrant(v *visit) (err error) {
	in := access.NewSupportGrant{Role: v.posted("role"), Reason: v.Field("reason")}
	tenant, unclear := v.tenantPicker("in", "Tenant").read()
	if in.ExpiresAt, err = v.deadline(); cmp.Or(unclear, err) != nil {
		return cmp.Or(unclear, err)
	}
	g, err := v.access.SupportGrants.Create(v.ctx, v.caller.In(tenant), in)
	if err != nil {
		return err
	}
	return v.done(nil, v.URL("", "tenant", g.TenantID), "You have support access until "+moment(g.ExpiresAt)+".")
}

func endSupportGrant(v *visit) error {
	back := v.Here()
	if v.Me.User == nil {
		back = v.URL("/support", "tenant", "")
	}
	return v.done(v.access.SupportGrants.End(v.ctx, v.caller.In(v.posted("in")), v.posted("grant")), back, "The support access is ended.")
}
