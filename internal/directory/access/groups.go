package access

import (
	"cmp"
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/schema"
)

// Groups are the use cases for groups, their members and their subgroups.
type Groups struct{ requests *request.Runner }

// groupFor passes the guard of an operation, and returns the group that it is for.
func groupFor(v *request.View, operation schema.Operation, id string) (*records.Group, error) {
	if err := v.Permit(operation); err != nil {
		return nil, err
	}
	return v.Group(id)
}

// GroupSettings describe a group. An empty name is its ID, and an empty role is none.
type GroupSettings struct {
	Name string
	records.Access
}

// Create creates a group. An empty ID is generated.
func (s Groups) Create(ctx context.Context, c *request.Caller, id string, in GroupSettings) (*records.Group, error) {
	id = records.IDOrNew(id)
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Group, error) {
		if before, err := findGroup(c, id); err != nil || before != nil {
			return nil, cmp.Or(err, error(refusal.AlreadyExists("group", id)))
		}
		return StoreGroup(c, id, nil, in)
	})
}

// Put creates a group, or gives it these settings. It reports whether it created it.
func (s Groups) Put(ctx context.Context, c *request.Caller, id string, in GroupSettings) (_ *records.Group, created bool, _ error) {
	return upsert(ctx, s.requests, c, func(c *request.Change) (*records.Group, bool, error) {
		before, err := findGroup(c, id)
		if err != nil {
			return nil, false, err
		}
		g, err := StoreGroup(c, id, before, in)
		return g, before == nil, err
	})
}

// findGroup passes the guard for managing groups, and returns the one with an ID, or nil if one may be made with it.
func findGroup(c *request.Change, id string) (*records.Group, error) {
	if err := cmp.Or(c.Permit(schema.ManageGroups), c.RequireGroups(), input.Required("id", id, input.MaxID)); err != nil {
		return nil, err
	}
	g, err := c.Group(id)
	if refusal.Is(err, refusal.KindNotFound) {
		return nil, nil
	}
	return g, err
}

// GroupChange lists what to change; nil fields stay as they are. An empty Role is none.
type GroupChange struct {
	Name *string
	UserChange
}

// Update renames a group, or changes its role or scope. A scope never widens unless the change says so.
func (s Groups) Update(ctx context.Context, c *request.Caller, id string, in GroupChange) (*records.Group, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Group, error) {
		before, err := groupFor(c.View, schema.ManageGroups, id)
		if err != nil {
			return nil, err
		}
		wanted := GroupSettings{input.Or(in.Name, before.Name), in.appliedTo(before.Assignment())}
		if err := cmp.Or(input.Required("name", wanted.Name, input.MaxName), input.Required("access_scope", string(wanted.Scope), input.MaxID)); err != nil {
			return nil, err
		}
		return StoreGroup(c, id, before, wanted)
	})
}

func stateOf(g *records.Group) *events.Group {
	if g == nil {
		return nil
	}
	return &events.Group{Name: g.Name, Access: g.Assignment().Access()}
}

// StoreGroup gives a group some settings. before is nil for a new one.
func StoreGroup(c *request.Change, id string, before *records.Group, in GroupSettings) (*records.Group, error) {
	name := cmp.Or(in.Name, id)
	if id == records.Everyone && (in.Role != "" || in.Scope == records.ScopeScoped) {
		return nil, refusal.Invalid("role", "must be left out, with the scope: the group everyone takes no tenant role")
	}
	a, err := authority.ResolveForGroup(c.View, in.Access)
	if err := cmp.Or(input.Text("name", name, input.MaxName), err); err != nil {
		return nil, err
	}
	eventType := events.GroupCreated
	if before != nil {
		if eventType = events.GroupUpdated; before.Name == name && a.Equal(before.Assignment()) {
			return before, nil
		}
	}
	c.Record(request.Event{Type: eventType, Target: records.GroupRef(id), Before: stateOf(before), After: events.Group{Name: name, Access: a.Access()}})
	err = c.Alter(records.Selection{Groups: []string{id}}, func() error {
		err := c.Exec("INSERT INTO "+groupColumns+` VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (tenant_id, id) DO UPDATE SET
			name = excluded.name, search = excluded.search, role = excluded.role, custom_role = excluded.custom_role, scoped = excluded.scoped`,
			c.Tenant, id, name, fold.Search(id+"\n"+name), a.Role, a.Custom, a.Scoped, c.Now)
		if err != nil {
			return err
		}
		return records.GroupScopes.Replace(c.Ctx, c.Tx, c.Tenant, id, a.Environments)
	})
	if err != nil {
		return nil, err
	}
	return c.Group(id)
}

const groupColumns = "groups (tenant_id, id, name, search, role, custom_role, scoped, created_at)"

// addEveryone gives some tenants the group everyone, if the model has groups and they lack it. It has no relationship of its own.
func addEveryone(c *request.Change, tenants *records.Filter) error {
	if !c.Model.Groups {
		return nil
	}
	return c.Exec("INSERT INTO "+groupColumns+" SELECT id, '"+records.Everyone+"', 'Everyone', '"+records.Everyone+"', '', FALSE, FALSE, created_at FROM tenants"+
		tenants.String()+" ON CONFLICT DO NOTHING", tenants.Args...)
}

// Get returns a group.
func (s Groups) Get(ctx context.Context, c *request.Caller, id string) (*records.Group, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*records.Group, error) { return groupFor(v, schema.ViewUsers, id) })
}

// List returns groups, by ID. Unless it is empty, search is part of an ID or a name, whatever its case and accents.
func (s Groups) List(ctx context.Context, c *request.Caller, search string, p paging.Page) (paging.List[records.Group], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Group], error) {
		if err := cmp.Or(v.Permit(schema.ViewUsers), v.RequireGroups()); err != nil {
			return paging.List[records.Group]{}, err
		}
		return pageOfGroups(v, records.Where("tenant_id = ?", v.Tenant).Containing("search", search), p)
	})
}

func pageOfGroups(v *request.View, f *records.Filter, p paging.Page) (paging.List[records.Group], error) {
	list, err := records.Groups.Page(v.Reader, f, p)
	if err != nil {
		return list, err
	}
	return list, v.WithGroupEnvironments(list.Items)
}

// Delete deletes a group and all that it holds. Its members stay in the tenant, and its subgroups stay groups.
func (s Groups) Delete(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		g, err := groupFor(c.View, schema.ManageGroups, id)
		if err != nil {
			return err
		}
		if id == records.Everyone {
			return refusal.New(refusal.KindConflict, "built_in", "The group everyone always exists, and cannot be deleted.")
		}
		return DeleteGroup(c, g)
	})
}

// DeleteGroup deletes a group other than everyone.
func DeleteGroup(c *request.Change, g *records.Group) error {
	whole := records.Selection{WholeGroups: []string{g.ID}}
	facts, err := records.LoadFacts(c.Ctx, c.Tx, c.Tenant, whole)
	if err != nil {
		return err
	}
	if err := c.RequireRoomFor(len(facts.GroupMembers) + len(facts.Holdings)); err != nil {
		return err
	}
	recordGroupEnd(c, g, facts)
	return c.Alter(whole, func() error { return c.Exec("DELETE FROM groups WHERE tenant_id = ? AND id = ?", c.Tenant, g.ID) })
}

// recordGroupEnd logs a group's deletion, with who was in it and all that it held.
func recordGroupEnd(c *request.Change, g *records.Group, facts *records.Facts) {
	deleted, target := events.DeletedGroup{Group: stateOf(g)}, records.GroupRef(g.ID)
	for n := range facts.Nestings {
		if n.Child == g.ID {
			deleted.Parents = append(deleted.Parents, n.Group)
		} else {
			deleted.Subgroups = append(deleted.Subgroups, n.Child)
		}
	}
	slices.Sort(deleted.Parents)
	slices.Sort(deleted.Subgroups)
	deleted.Subgroups = deleted.Subgroups[:min(len(deleted.Subgroups), lostPerEvent)]
	var members []string
	for m := range facts.GroupMembers {
		members = append(members, m.User)
	}
	slices.Sort(members)
	for some := range slices.Chunk(members, lostPerEvent) {
		c.Record(request.Event{Type: events.GroupMembersEnded, Target: target, Before: events.Holdings{Members: some}})
	}
	recordLost(c, request.Event{Type: events.GroupHoldingsEnded, Target: target}, facts.Holdings)
	c.Record(request.Event{Type: events.GroupDeleted, Target: target, Before: deleted})
}
