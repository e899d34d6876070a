package access

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Tenants are the use cases for tenants.
type Tenants struct{ requests *request.Runner }

// NewTenant describes a tenant to create. If Owner is empty, a person who creates it is its owner.
type NewTenant struct {
	ID, Name, Plan string
	Owner          records.Person
}

// Create creates a tenant with its first owner.
func (s Tenants) Create(ctx context.Context, c *request.Caller, in NewTenant) (*records.Tenant, error) {
	in.ID = records.IDOrNew(in.ID)
	if err := s.admit(ctx, c, in); err != nil {
		return nil, err
	}
	return request.Write(ctx, s.requests, c.In(in.ID), func(c *request.Change) (*records.Tenant, error) { return createTenant(c, in) })
}

// Put creates a tenant, or gives it this name. One that exists keeps its plan and its owners, unless others are named.
func (s Tenants) Put(ctx context.Context, c *request.Caller, in NewTenant) (_ *records.Tenant, created bool, _ error) {
	if err := s.admit(ctx, c, in); err != nil {
		return nil, false, err
	}
	return upsert(ctx, s.requests, c.In(in.ID), func(c *request.Change) (*records.Tenant, bool, error) {
		if !c.TenantExists() {
			t, err := createTenant(c, in)
			return t, true, err
		}
		if err := c.RequirePower(schema.ManageTenants); err != nil {
			return nil, false, err
		}
		change := TenantChange{Name: new(cmp.Or(in.Name, in.ID))}
		if in.Plan != "" {
			change.Plan = &in.Plan
		}
		t, err := changeTenant(c, change)
		if err == nil && in.Owner != (records.Person{}) {
			err = ensureOwner(c, in.Owner)
		}
		return t, false, err
	})
}

// admit refuses what it can before a new ID comes to name a stream.
func (s Tenants) admit(ctx context.Context, c *request.Caller, in NewTenant) error {
	_, err := request.Read(ctx, s.requests, c, func(v *request.View) (struct{}, error) {
		return struct{}{}, cmp.Or(v.RequirePower(schema.ManageTenants), input.Required("id", in.ID, input.MaxTenantID), input.Text("name", in.Name, input.MaxName))
	})
	return err
}

func createTenant(c *request.Change, in NewTenant) (*records.Tenant, error) {
	t := &records.Tenant{ID: in.ID, Name: cmp.Or(in.Name, in.ID), Plan: cmp.Or(in.Plan, defaultPlan(c.Model)), CreatedAt: c.Now}
	owner := in.Owner
	if owner == (records.Person{}) {
		owner.ID = c.Who.User
	}
	if err := cmp.Or(c.RequirePower(schema.ManageTenants), checkPlan(c.View, defaultPlan(c.Model), t.Plan), owner.Check("owner.")); err != nil {
		return nil, err
	}
	return t, insertTenant(c, t, owner)
}

// Found creates the change's tenant, on the model's first plan, for an owner who has been checked.
func Found(c *request.Change, name string, owner records.Person) error {
	return insertTenant(c, &records.Tenant{ID: c.Tenant, Name: name, Plan: defaultPlan(c.Model), CreatedAt: c.Now}, owner)
}

func insertTenant(c *request.Change, t *records.Tenant, owner records.Person) error {
	if c.TenantExists() {
		return refusal.AlreadyExists("tenant", t.ID)
	}
	err := c.Alter(records.Selection{Tenant: true}, func() error {
		err := c.Exec("INSERT INTO tenants (id, name, search, plan, created_at) VALUES (?, ?, ?, ?, ?)", t.ID, t.Name, fold.NameSearch(t.ID, t.Name), t.Plan, t.CreatedAt)
		if err != nil {
			return err
		}
		return fitConditionsToPlan(c, t.Plan)
	})
	if err != nil {
		return err
	}
	if err := addEveryone(c, records.Where("id = ?", t.ID)); err != nil {
		return err
	}
	created := request.Event{Type: events.TenantCreated, Target: t.Ref(), After: t}
	c.Record(created)
	c.RecordIn(relations.Platform, created)
	_, err = AddMember(c, owner, ownerRole(c.Model))
	return err
}

func defaultPlan(m *schema.Model) string {
	if len(m.Plans) == 0 {
		return ""
	}
	return m.Plans[0].Name
}

// checkPlan checks a move from one plan to another.
func checkPlan(v *request.View, from, to string) error {
	if from == to {
		return nil
	}
	if err := v.RequirePower(schema.ChangePlans); err != nil {
		return err
	}
	if v.Model.Plan(to) == nil {
		return input.Unknown("plan", "plan", to, v.Model.PlanNames())
	}
	return nil
}

// giveDefaultPlans puts tenants on the first plan when a model gains plans.
func giveDefaultPlans(c *request.Change) error {
	if len(c.Model.Plans) == 0 {
		return nil
	}
	tenants, err := c.Column("SELECT id FROM tenants WHERE plan = ''")
	if err != nil {
		return err
	}
	return c.AlterIn(tenants, records.Selection{Tenant: true}, func() error {
		return c.Exec("UPDATE tenants SET plan = ? WHERE plan = ''", defaultPlan(c.Model))
	})
}

// List returns tenants, by ID. Unless it is empty, search is part of an ID or a name, whatever its case and accents.
func (s Tenants) List(ctx context.Context, c *request.Caller, search string, p paging.Page) (paging.List[records.Tenant], error) {
	return request.Read(ctx, s.requests, c.OnPlatform(), func(v *request.View) (paging.List[records.Tenant], error) {
		if err := v.RequirePower(schema.ListTenants); err != nil {
			return paging.List[records.Tenant]{}, err
		}
		return records.Tenants.Page(v.Reader, records.Where("TRUE").Named("id", search), p)
	})
}

// Of is List for the tenants of which a person is a member. A credential that belongs to one tenant learns of no other.
func (s Tenants) Of(ctx context.Context, c *request.Caller, userID, search string, p paging.Page) (paging.List[records.MemberTenant], error) {
	return request.Read(ctx, s.requests, c.OnPlatform(), func(v *request.View) (paging.List[records.MemberTenant], error) {
		if self := v.Who.User == userID && v.Tenant == relations.Platform; !self && !v.MayDoEverything() {
			return paging.List[records.MemberTenant]{}, v.RequireEverything()
		}
		return records.MemberTenants.Page(v.Reader, records.Where("user_id = ?", userID).Named("id", search), p)
	})
}

// Get returns a tenant.
func (s Tenants) Get(ctx context.Context, c *request.Caller, id string) (*records.Tenant, error) {
	return request.Read(ctx, s.requests, c.In(id), func(v *request.View) (*records.Tenant, error) {
		if err := v.RequirePowerOr(schema.ListTenants, v.Enter); err != nil {
			return nil, err
		}
		return v.CurrentTenant()
	})
}

// TenantChange lists what to change; nil fields stay as they are.
type TenantChange struct{ Name, Plan *string }

// Update renames a tenant or changes its plan.
func (s Tenants) Update(ctx context.Context, c *request.Caller, id string, in TenantChange) (*records.Tenant, error) {
	return request.Write(ctx, s.requests, c.In(id), func(c *request.Change) (*records.Tenant, error) {
		if in.Plan != nil {
			if err := cmp.Or(c.RequirePower(schema.ChangePlans), c.RequireTenant()); err != nil {
				return nil, err
			}
		}
		if in.Name != nil || in.Plan == nil {
			if err := c.RequirePowerOr(schema.ManageTenants, func() error { return c.Permit(schema.RenameTenant) }); err != nil {
				return nil, err
			}
		}
		return changeTenant(c, in)
	})
}

func changeTenant(c *request.Change, in TenantChange) (*records.Tenant, error) {
	before, err := c.CurrentTenant()
	if err != nil {
		return nil, err
	}
	after := *before
	after.Name, after.Plan = input.Or(in.Name, before.Name), input.Or(in.Plan, before.Plan)
	if err := cmp.Or(input.Required("name", after.Name, input.MaxName), checkPlan(c.View, before.Plan, after.Plan)); err != nil || after == *before {
		return before, err
	}
	if after.Name != before.Name {
		c.Record(request.Event{Type: events.TenantRenamed, Target: after.Ref(), Before: before, After: after})
	}
	if after.Plan != before.Plan {
		c.Record(request.Event{Type: events.TenantPlanChanged, Target: after.Ref(), Before: before, After: after})
	}
	return &after, c.Alter(records.Selection{Tenant: true}, func() error {
		err := c.Exec("UPDATE tenants SET name = ?, search = ?, plan = ? WHERE id = ?", after.Name, fold.NameSearch(after.ID, after.Name), after.Plan, after.ID)
		if err != nil || after.Plan == before.Plan {
			return err
		}
		return fitConditionsToPlan(c, after.Plan)
	})
}

// Delete deletes a tenant with all that it holds, its audit log included. The platform's log
// records that it did.
func (s Tenants) Delete(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, s.requests, c.In(id), func(c *request.Change) error {
		if err := c.RequirePowerOr(schema.ManageTenants, func() error { return c.Permit(schema.DeleteTenant) }); err != nil {
			return err
		}
		t, err := c.CurrentTenant()
		if err != nil {
			return err
		}
		if !c.HasPower(schema.ManageTenants) {
			size, err := sqldb.Value[int](c.Ctx, c.Tx, "SELECT (SELECT COUNT(*) FROM resources WHERE tenant_id = ?) + (SELECT COUNT(*) FROM members WHERE tenant_id = ?)", id, id)
			if err := cmp.Or(err, c.RequireRoomFor(size)); err != nil {
				return err
			}
		}
		if err := c.FlushEvents(); err != nil { // Those of earlier operations of a batch must go with the rest.
			return err
		}
		c.RecordIn(relations.Platform, request.Event{Type: events.TenantDeleted, Target: t.Ref(), Before: t})
		return c.Sweep(records.Selection{Everything: true}, func() error {
			return c.ExecAll([]string{
				"DELETE FROM credentials WHERE tenant_id = ?",
				"DELETE FROM webhooks WHERE tenant_id = ?",
				"DELETE FROM audit_events WHERE tenant_id = ?",
				"DELETE FROM tenants WHERE id = ?",
			}, id)
		})
	})
}
