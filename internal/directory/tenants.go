package directory

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// NewTenant describes a tenant to create. If Owner is empty, a person who creates it is its owner.
type NewTenant struct {
	ID, Name, Plan string
	Owner          records.Person
}

// CreateTenant creates a tenant with its first owner.
func (d *Directory) CreateTenant(ctx context.Context, c *Caller, in NewTenant) (*records.Tenant, error) {
	in.ID = records.IDOrNew(in.ID)
	_, err := read(ctx, d, c, func(v *view) (struct{}, error) {
		return struct{}{}, cmp.Or(v.requirePower(schema.ManageTenants), input.Text("id", in.ID, input.MaxTenantID), input.Text("name", in.Name, input.MaxName))
	})
	if err != nil {
		return nil, err
	}
	return write(ctx, d, c.In(in.ID), func(c *change) (*records.Tenant, error) {
		t := &records.Tenant{ID: in.ID, Name: cmp.Or(in.Name, in.ID), Plan: cmp.Or(in.Plan, defaultPlan(c.Model)), CreatedAt: c.Now}
		owner := in.Owner
		if owner == (records.Person{}) {
			owner.ID = c.who.user
		}
		if err := cmp.Or(c.requirePower(schema.ManageTenants), c.checkPlan(defaultPlan(c.Model), t.Plan), owner.Check("owner.")); err != nil {
			return nil, err
		}
		if c.state.Live() {
			return nil, refusal.AlreadyExists("tenant", t.ID)
		}
		err := c.alter(records.Selection{Tenant: true}, func() error {
			return c.exec("INSERT INTO tenants (id, name, plan, created_at) VALUES (?, ?, ?, ?)", t.ID, t.Name, t.Plan, t.CreatedAt)
		})
		if err != nil {
			return nil, err
		}
		created := event{kind: "tenant.created", target: t.Ref(), after: t}
		c.record(created)
		c.recordIn(relations.Platform, created)
		_, err = c.addMember(owner, records.Assignment{Role: c.Model.Roles[0].Name})
		return t, err
	})
}

func defaultPlan(m *schema.Model) string {
	if len(m.Plans) == 0 {
		return ""
	}
	return m.Plans[0].Name
}

// checkPlan checks a move from one plan to another.
func (v *view) checkPlan(from, to string) error {
	if from == to {
		return nil
	}
	if err := v.requirePower(schema.ChangePlans); err != nil {
		return err
	}
	if v.Model.Plan(to) == nil {
		return input.Unknown("plan", "plan", to, lists.Map(v.Model.Plans, func(p schema.Plan) string { return p.Name }))
	}
	return nil
}

// giveDefaultPlans puts tenants on the first plan when a model gains plans.
func (c *change) giveDefaultPlans() error {
	if len(c.Model.Plans) == 0 {
		return nil
	}
	tenants, err := c.Column("SELECT id FROM tenants WHERE plan = ''")
	if err != nil {
		return err
	}
	return c.alterIn(tenants, records.Selection{Tenant: true}, func() error {
		return c.exec("UPDATE tenants SET plan = ? WHERE plan = ''", defaultPlan(c.Model))
	})
}

// Tenants lists all tenants, by ID.
func (d *Directory) Tenants(ctx context.Context, c *Caller, p paging.Page) (paging.List[records.Tenant], error) {
	return read(ctx, d, c.onPlatform(), func(v *view) (paging.List[records.Tenant], error) {
		if err := v.requirePower(schema.ListTenants); err != nil {
			return paging.List[records.Tenant]{}, err
		}
		return records.Tenants.Page(v.Reader, records.Where("TRUE"), p)
	})
}

// empowered lets in staff with a power; anyone else must pass another guard.
func (v *view) empowered(power schema.Power, otherwise func() error) error {
	if v.hasPower(power) {
		return v.requireTenant()
	}
	return otherwise()
}

// Tenant returns a tenant.
func (d *Directory) Tenant(ctx context.Context, c *Caller, id string) (*records.Tenant, error) {
	return read(ctx, d, c.In(id), func(v *view) (*records.Tenant, error) {
		if err := v.empowered(schema.ListTenants, v.enter); err != nil {
			return nil, err
		}
		return v.CurrentTenant()
	})
}

// TenantChange lists what to change; nil fields stay as they are.
type TenantChange struct{ Name, Plan *string }

// UpdateTenant renames a tenant or changes its plan.
func (d *Directory) UpdateTenant(ctx context.Context, c *Caller, id string, in TenantChange) (*records.Tenant, error) {
	return write(ctx, d, c.In(id), func(c *change) (*records.Tenant, error) {
		if in.Plan != nil {
			if err := cmp.Or(c.requirePower(schema.ChangePlans), c.requireTenant()); err != nil {
				return nil, err
			}
		}
		if in.Name != nil || in.Plan == nil {
			if err := c.empowered(schema.ManageTenants, func() error { return c.permit(schema.RenameTenant) }); err != nil {
				return nil, err
			}
		}
		before, err := c.CurrentTenant()
		if err != nil {
			return nil, err
		}
		after := *before
		after.Name, after.Plan = input.Or(in.Name, before.Name), input.Or(in.Plan, before.Plan)
		if err := cmp.Or(input.Required("name", after.Name, input.MaxName), c.checkPlan(before.Plan, after.Plan)); err != nil {
			return nil, err
		}
		if after.Name != before.Name {
			c.record(event{kind: "tenant.renamed", target: after.Ref(), before: before, after: after})
		}
		if after.Plan != before.Plan {
			c.record(event{kind: "tenant.plan_changed", target: after.Ref(), before: before, after: after})
		}
		return &after, c.alter(records.Selection{Tenant: true}, func() error {
			return c.exec("UPDATE tenants SET name = ?, plan = ? WHERE id = ?", after.Name, after.Plan, id)
		})
	})
}

// DeleteTenant deletes a tenant with all that it holds, its audit log included. The platform's log
// records that it did.
func (d *Directory) DeleteTenant(ctx context.Context, c *Caller, id string) error {
	return perform(ctx, d, c.In(id), func(c *change) error {
		if err := c.empowered(schema.ManageTenants, func() error { return c.permit(schema.DeleteTenant) }); err != nil {
			return err
		}
		t, err := c.CurrentTenant()
		if err != nil {
			return err
		}
		c.recordIn(relations.Platform, event{kind: "tenant.deleted", target: t.Ref(), before: t})
		return c.alter(records.Selection{Everything: true}, func() error {
			return c.execAll([]string{
				"DELETE FROM credentials WHERE tenant_id = ?",
				"DELETE FROM audit_events WHERE tenant_id = ?",
				"DELETE FROM tenants WHERE id = ?",
			}, id)
		})
	})
}

// TransferTenant makes a member the owner. The previous owner, who is the caller or else the only
// one there is, takes the model's second role. It returns the new owner.
func (d *Directory) TransferTenant(ctx context.Context, c *Caller, id, userID string) (*records.User, error) {
	return write(ctx, d, c.In(id), func(c *change) (*records.User, error) {
		if err := c.permit(schema.TransferTenant); err != nil {
			return nil, err
		}
		first := c.Model.Roles[0]
		owner := records.Assignment{Role: first.Name, Permissions: first.Permissions}
		if err := c.cover(owner); err != nil {
			return nil, err
		}
		heir, err := c.NamedMember("user_id", userID)
		if err != nil {
			return nil, err
		}
		if heir.Status != records.StatusActive {
			return nil, refusal.New(refusal.KindConflict, "not_active", "%q is %s, and cannot take over the tenant.", userID, heir.Status)
		}
		previous, err := c.steppingDown()
		if err != nil {
			return nil, err
		}
		if previous == userID {
			return nil, refusal.New(refusal.KindConflict, "already_owner", "%q is the %s already.", userID, first.Name)
		}
		if err := c.setAccess(userID, owner); err != nil {
			return nil, err
		}
		if previous != "" {
			if err := c.setAccess(previous, records.Assignment{Role: c.Model.Roles[min(1, len(c.Model.Roles)-1)].Name}); err != nil {
				return nil, err
			}
		}
		type owned struct {
			OwnerID string `json:"owner_id"`
		}
		c.record(event{kind: "tenant.transferred", user: userID, target: records.Ref{Type: schema.Tenant, ID: id}, before: owned{previous}, after: owned{userID}})
		return c.User(userID)
	})
}

// steppingDown is the owner who gives up the role in a transfer, or "" if none of several does.
func (c *change) steppingDown() (string, error) {
	owners, err := c.Column("SELECT user_id FROM members WHERE tenant_id = ? AND role = ? AND NOT custom_role", c.Tenant, c.Model.Roles[0].Name)
	for _, owner := range owners {
		if len(owners) == 1 || owner == c.who.user && c.who.actsAsMember() {
			return owner, err
		}
	}
	return "", err
}
