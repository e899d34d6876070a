package console

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/schema"
)

type tenantRow struct {
	records.Tenant
	// Open is true if the viewer has access inside it.
	Open bool
}

func tenants(v *visit) error {
	list, err := v.listTenants()
	if err != nil {
		return err
	}
	supported, err := v.supportedTenants()
	if err != nil {
		return err
	}
	role := v.Model.PlatformRole(v.Me.PlatformRole)
	everywhere := role != nil && len(role.Permissions) > 0
	return v.render("tenants", rowsAs(v, "after", list, func(t records.Tenant) tenantRow {
		return tenantRow{t, everywhere || slices.Contains(supported, t.ID)}
	}))
}

// listTenants returns a page of tenants, or the one whose ID was searched for.
func (v *visit) listTenants() (paging.List[records.Tenant], error) {
	id := v.Query("id")
	if id == "" || !v.Empowered(schema.ListTenants) {
		return v.access.Tenants.List(v.ctx, v.caller, "", v.cursor("after"))
	}
	t, err := v.access.Tenants.Get(v.ctx, v.caller, id)
	if refusal.Is(err, refusal.KindNotFound) {
		return paging.List[records.Tenant]{}, nil
	} else if err != nil {
		return paging.List[records.Tenant]{}, err
	}
	return paging.List[records.Tenant]{Items: []records.Tenant{*t}, Total: 1}, nil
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
	if err := offered(v.May(schema.RenameTenant)); err != nil {
		return err
	}
	return v.render("settings", nil)
}

func renameTenant(v *visit) error {
	_, err := v.access.Tenants.Update(v.ctx, v.caller, v.caller.Tenant(), access.TenantChange{Name: new(v.Field("name"))})
	return v.done(err, v.Here(), "The name is saved.")
}
