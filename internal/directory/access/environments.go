package access

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Environments are the use cases for environments.
type Environments struct{ requests *request.Runner }

// guardedEnvironment returns an environment on which the caller passes a guard.
func guardedEnvironment(v *request.View, id, guard string) (*records.Environment, error) {
	if err := v.Enter(); err != nil {
		return nil, err
	}
	if err := v.RequireKnown(records.EnvironmentPlace(id).Ref); err != nil {
		return nil, err
	}
	e, err := v.Environment(id)
	if err != nil {
		return nil, err
	}
	return e, v.Require(guard, records.EnvironmentPlace(id))
}

func environmentEvent(kind events.Type, id string, before, after *records.Environment) request.Event {
	return request.Event{Type: kind, Target: records.Ref{Type: schema.Environment, ID: id}, EnvironmentID: id, Before: before, After: after}
}

// Create creates an environment. An empty ID is generated, and an empty name is the ID.
func (s Environments) Create(ctx context.Context, c *request.Caller, id, name string) (*records.Environment, error) {
	id = records.IDOrNew(id)
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Environment, error) { return createEnvironment(c, id, name) })
}

// Put creates an environment, or gives it this name.
func (s Environments) Put(ctx context.Context, c *request.Caller, id, name string) (_ *records.Environment, created bool, _ error) {
	return upsert(ctx, s.requests, c, func(c *request.Change) (*records.Environment, bool, error) {
		exists, err := existsForCaller(c.View, records.EnvironmentPlace(id).Ref)
		if err != nil {
			return nil, false, err
		}
		if exists {
			e, err := renameEnvironment(c, id, new(cmp.Or(name, id)))
			return e, false, err
		}
		e, err := createEnvironment(c, id, name)
		return e, true, err
	})
}

func createEnvironment(c *request.Change, id, name string) (*records.Environment, error) {
	if err := c.Enter(); err != nil {
		return nil, err
	}
	err := cmp.Or(c.Require(c.Model.EnvironmentGuards.Create, c.WholeTenant()), input.Text("id", id, input.MaxID), input.Text("name", name, input.MaxName))
	if err != nil {
		return nil, err
	}
	if _, err := c.Environment(id); !refusal.Is(err, refusal.KindNotFound) {
		return nil, cmp.Or(err, error(refusal.AlreadyExists("environment", id)))
	}
	e := &records.Environment{ID: id, Name: cmp.Or(name, id), CreatedAt: c.Now}
	return e, InsertEnvironments(c, []*records.Environment{e})
}

// InsertEnvironments adds environments that have been checked.
func InsertEnvironments(c *request.Change, environments []*records.Environment) error {
	var ids []string
	var rows [][]any
	for _, e := range environments {
		c.Record(environmentEvent(events.EnvironmentCreated, e.ID, nil, e))
		ids, rows = append(ids, e.ID), append(rows, []any{c.Tenant, e.ID, e.Name, e.CreatedAt})
	}
	return c.Alter(records.Selection{Environments: ids}, func() error {
		return sqldb.Insert(c.Ctx, c.Tx, "environments (tenant_id, id, name, created_at)", "", rows)
	})
}

// List returns, by ID, the environments that the caller may view.
func (s Environments) List(ctx context.Context, c *request.Caller, p paging.Page) (paging.List[records.Environment], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Environment], error) {
		f := records.Where("tenant_id = ?", v.Tenant)
		if err := v.Enter(); err != nil {
			return paging.List[records.Environment]{}, err
		}
		if err := v.KeepVisibleEnvironments(f); err != nil {
			return paging.List[records.Environment]{}, err
		}
		return records.Environments.Page(v.Reader, f, p)
	})
}

// Get returns an environment.
func (s Environments) Get(ctx context.Context, c *request.Caller, id string) (*records.Environment, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*records.Environment, error) {
		return guardedEnvironment(v, id, v.Model.EnvironmentGuards.View)
	})
}

// Update renames an environment, unless the name is nil.
func (s Environments) Update(ctx context.Context, c *request.Caller, id string, name *string) (*records.Environment, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Environment, error) { return renameEnvironment(c, id, name) })
}

func renameEnvironment(c *request.Change, id string, name *string) (*records.Environment, error) {
	before, err := guardedEnvironment(c.View, id, c.Model.EnvironmentGuards.Update)
	if err != nil || name == nil || *name == before.Name {
		return before, err
	}
	if err := input.Required("name", *name, input.MaxName); err != nil {
		return nil, err
	}
	after := &records.Environment{ID: id, Name: *name, CreatedAt: before.CreatedAt}
	c.Record(environmentEvent(events.EnvironmentRenamed, id, before, after))
	return after, c.Exec("UPDATE environments SET name = ? WHERE tenant_id = ? AND id = ?", *name, c.Tenant, id)
}

// Delete deletes an empty environment, and takes it out of every scope. An invitation that is left
// with no environment is revoked.
func (s Environments) Delete(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		e, err := guardedEnvironment(c.View, id, c.Model.EnvironmentGuards.Delete)
		if err != nil {
			return err
		}
		held, err := records.Resources.Count(c.Reader, records.Where("tenant_id = ? AND parent = ?", c.Tenant, records.EnvironmentPlace(id).Key()))
		if err != nil {
			return err
		}
		if held > 0 {
			return refusal.New(refusal.KindConflict, "in_use", "The environment %q holds resources (%d): move or delete them first.", id, held)
		}
		touched, err := leaveScopes(c, id)
		if err != nil {
			return err
		}
		c.Record(environmentEvent(events.EnvironmentDeleted, id, e, nil))
		return c.Sweep(touched, func() error {
			return c.Exec("DELETE FROM environments WHERE tenant_id = ? AND id = ?", c.Tenant, id)
		})
	})
}

// leaveScopes does what goes with an environment's end to those who are scoped to it, and returns the facts that it touches.
func leaveScopes(c *request.Change, id string) (touched records.Selection, err error) {
	err = sweepInvitations(c, records.InvitationRevoked, records.Where("tenant_id = ? AND status IN ('pending', 'expired')", c.Tenant).And(`id IN (
		SELECT invitation_id FROM invitation_environments e WHERE tenant_id = ? AND environment_id = ? AND NOT EXISTS (
			SELECT 1 FROM invitation_environments o WHERE o.tenant_id = e.tenant_id AND o.invitation_id = e.invitation_id AND o.environment_id <> e.environment_id))`,
		c.Tenant, id))
	if err != nil {
		return touched, err
	}
	touched.Environments = []string{id}
	if touched.Users, err = records.MemberScopes.HoldersOf(c.Reader, id); err != nil {
		return touched, err
	}
	if touched.Groups, err = records.GroupScopes.HoldersOf(c.Reader, id); err != nil {
		return touched, err
	}
	facts, err := records.LoadFacts(c.Ctx, c.Tx, c.Tenant, touched)
	if err != nil {
		return touched, err
	}
	without := func(a records.Access) records.Access {
		a.EnvironmentIDs = lists.Without(a.EnvironmentIDs, touched.Environments)
		return a
	}
	for _, user := range touched.Users {
		before := facts.Members[user].Access()
		c.Record(request.UserEvent(events.UserScopeChanged, user, before, without(before)))
	}
	groups, err := c.GroupsNamed(touched.Groups)
	for _, id := range slices.Sorted(maps.Keys(groups)) {
		before := stateOf(groups[id])
		c.Record(request.Event{Type: events.GroupUpdated, Target: records.GroupRef(id), Before: before, After: events.Group{Name: before.Name, Access: without(before.Access)}})
	}
	return touched, err
}
