package directory

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Environment is a part of a tenant, such as staging, that a member's role can be limited to.
type Environment struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	CreatedAt time.Time `json:"created_at"`
}

func idsOf(environments []Environment) []string {
	return lists.Map(environments, func(e Environment) string { return e.ID })
}

var environmentTable = table[Environment]{
	from: "environments", columns: "id, name, created_at",
	fields: func(e *Environment) []any { return []any{&e.ID, &e.Name, &e.CreatedAt} },
	key:    "id", keyOf: func(e Environment) string { return e.ID },
}

func (v *view) environment(id string) (*Environment, error) {
	return environmentTable.get(v, where("tenant_id = ? AND id = ?", v.tenant, id), "environment", id)
}

// guardedEnvironment returns an environment on which the caller passes a guard.
func (v *view) guardedEnvironment(id, guard string) (*Environment, error) {
	if err := v.enter(); err != nil {
		return nil, err
	}
	e, err := v.environment(id)
	if err != nil {
		return nil, err
	}
	return e, v.require(passing, guard, environmentPlace(id))
}

func environmentEvent(kind, id string, before, after *Environment) event {
	return event{kind: kind, target: Ref{schema.Environment, id}, environment: id, before: before, after: after}
}

// CreateEnvironment creates an environment. An empty ID is generated, and an empty name is the ID.
func (d *Directory) CreateEnvironment(ctx context.Context, c *Caller, id, name string) (*Environment, error) {
	id = idOrNew(id)
	return write(ctx, d, c, func(c *change) (*Environment, error) {
		if err := c.enter(); err != nil {
			return nil, err
		}
		err := cmp.Or(c.require(passing, c.model.EnvironmentGuards.Create, c.wholeTenant()), input.Text("id", id, input.MaxID), input.Text("name", name, input.MaxName))
		if err != nil {
			return nil, err
		}
		if _, err := c.environment(id); !refusal.Is(err, refusal.KindNotFound) {
			return nil, cmp.Or(err, error(refusal.AlreadyExists("environment", id)))
		}
		e := &Environment{ID: id, Name: cmp.Or(name, id), CreatedAt: c.now}
		return e, c.insertEnvironment(e)
	})
}

func (c *change) insertEnvironment(e *Environment) error {
	c.record(environmentEvent("environment.created", e.ID, nil, e))
	return c.alter(selection{environments: []string{e.ID}}, func() error {
		return c.exec("INSERT INTO environments (tenant_id, id, name, created_at) VALUES (?, ?, ?, ?)", c.tenant, e.ID, e.Name, e.CreatedAt)
	})
}

// Environments lists, by ID, the environments that the caller may view.
func (d *Directory) Environments(ctx context.Context, c *Caller, p paging.Page) (paging.List[Environment], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Environment], error) {
		f := where("tenant_id = ?", v.tenant)
		if err := v.enter(); err != nil {
			return paging.List[Environment]{}, err
		}
		if err := v.keepVisibleEnvironments(f, v.model.EnvironmentGuards.View); err != nil {
			return paging.List[Environment]{}, err
		}
		return environmentTable.page(v, f, p)
	})
}

func (v *view) keepVisibleEnvironments(f *filter, guard string) error {
	return v.keepVisible(f, guard, "environments", "id", "'environment:' || id, id")
}

// Environment returns an environment.
func (d *Directory) Environment(ctx context.Context, c *Caller, id string) (*Environment, error) {
	return read(ctx, d, c, func(v *view) (*Environment, error) {
		return v.guardedEnvironment(id, v.model.EnvironmentGuards.View)
	})
}

// UpdateEnvironment renames an environment, unless the name is nil.
func (d *Directory) UpdateEnvironment(ctx context.Context, c *Caller, id string, name *string) (*Environment, error) {
	return write(ctx, d, c, func(c *change) (*Environment, error) {
		before, err := c.guardedEnvironment(id, c.model.EnvironmentGuards.Update)
		if err != nil || name == nil || *name == before.Name {
			return before, err
		}
		if err := input.Required("name", *name, input.MaxName); err != nil {
			return nil, err
		}
		after := &Environment{ID: id, Name: *name, CreatedAt: before.CreatedAt}
		c.record(environmentEvent("environment.renamed", id, before, after))
		return after, c.exec("UPDATE environments SET name = ? WHERE tenant_id = ? AND id = ?", *name, c.tenant, id)
	})
}

// DeleteEnvironment deletes an empty environment, and takes it out of every scope.
func (d *Directory) DeleteEnvironment(ctx context.Context, c *Caller, id string) error {
	return perform(ctx, d, c, func(c *change) error {
		e, err := c.guardedEnvironment(id, c.model.EnvironmentGuards.Delete)
		if err != nil {
			return err
		}
		held, err := resourceTable.count(c.view, where("tenant_id = ? AND parent = ?", c.tenant, environmentPlace(id).key()))
		if err != nil {
			return err
		}
		if held > 0 {
			return refusal.New(refusal.KindConflict, "in_use", "The environment %q holds resources (%d): move or delete them first.", id, held)
		}
		members, err := c.column("SELECT user_id FROM member_environments WHERE tenant_id = ? AND environment_id = ?", c.tenant, id)
		if err != nil {
			return err
		}
		c.record(environmentEvent("environment.deleted", id, e, nil))
		return c.alter(selection{environments: []string{id}, users: members}, func() error {
			return c.exec("DELETE FROM environments WHERE tenant_id = ? AND id = ?", c.tenant, id)
		})
	})
}

// scopeTable is a table that links members or invitations to their environments.
type scopeTable struct{ name, holder string }

var (
	memberScopes     = scopeTable{"member_environments", "user_id"}
	invitationScopes = scopeTable{"invitation_environments", "invitation_id"}
)

// load returns the environments of each holder, by ID.
func (t scopeTable) load(v *view, holders []string) (map[string][]Environment, error) {
	found := make(map[string][]Environment, len(holders))
	for _, holder := range holders {
		found[holder] = []Environment{}
	}
	var holder string
	var e Environment
	return found, sqldb.Each(v.ctx, v.q, []any{&holder, &e.ID, &e.Name, &e.CreatedAt}, func() error {
		found[holder] = append(found[holder], e)
		return nil
	}, "SELECT s."+t.holder+", e.id, e.name, e.created_at FROM "+t.name+` s CROSS JOIN environments e
		WHERE e.tenant_id = s.tenant_id AND e.id = s.environment_id AND s.tenant_id = ? AND s.`+t.holder+" IN list(?) ORDER BY 1, 2",
		v.tenant, sqldb.List(holders))
}

// rows returns the rows that give a holder some environments, for insert.
func (scopeTable) rows(tenant, holder string, environments []string) [][]any {
	return lists.Map(environments, func(id string) []any { return []any{tenant, holder, id} })
}

func (t scopeTable) insert(c *change, rows [][]any) error {
	return sqldb.Insert(c.ctx, c.tx, t.name+" (tenant_id, "+t.holder+", environment_id)", "", rows)
}
