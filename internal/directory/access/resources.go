package access

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Resources are the use cases for resources, their owners and the roles on them.
type Resources struct{ requests *request.Runner }

// enterType lets the caller in, and looks up the type that their request is about.
func enterType(v *request.View, name string) (*schema.ResourceType, error) {
	if err := v.Enter(); err != nil {
		return nil, err
	}
	return v.ResourceType("type", name)
}

// enterResource is enterType for a request about one resource.
func enterResource(v *request.View, ref records.Ref) (*records.Resource, *schema.ResourceType, error) {
	t, err := enterType(v, ref.Type)
	if err != nil {
		return nil, nil, err
	}
	if err := v.RequireKnown(ref); err != nil {
		return nil, nil, err
	}
	r, err := v.Resource(ref)
	return r, t, err
}

func resourceEvent(kind events.Type, before, after *records.Resource) request.Event {
	r := cmp.Or(after, before)
	return request.Event{Type: kind, UserID: r.OwnerID, Target: r.Ref, EnvironmentID: r.EnvironmentID, Before: before, After: after}
}

// NewResource describes a resource to create. An empty ID is generated, and an empty name is the ID.
type NewResource struct {
	records.Ref
	Name    string
	Parent  records.Ref
	OwnerID string
}

// Create creates a resource. A member who does so owns it, unless OwnerID says otherwise,
// and gets its type's first role.
func (s Resources) Create(ctx context.Context, c *request.Caller, in NewResource) (*records.Resource, error) {
	in.ID = records.IDOrNew(in.ID)
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Resource, error) { return createResource(c, in) })
}

// Put creates a resource, or gives it this name, parent and owner. A person who names no owner leaves one that it has, since
// they would otherwise become it.
func (s Resources) Put(ctx context.Context, c *request.Caller, in NewResource) (_ *records.Resource, created bool, _ error) {
	return upsert(ctx, s.requests, c, func(c *request.Change) (*records.Resource, bool, error) {
		if _, err := enterType(c.View, in.Type); err != nil {
			return nil, false, err
		}
		exists, err := existsForCaller(c.View, in.Ref)
		if err != nil {
			return nil, false, err
		}
		if !exists {
			r, err := createResource(c, in)
			return r, true, err
		}
		change := ResourceChange{Name: new(cmp.Or(in.Name, in.ID)), Parent: &in.Parent}
		if in.OwnerID != "" || c.Who.User == "" {
			change.OwnerID = &in.OwnerID
		}
		r, err := changeResource(c, in.Ref, change)
		return r, false, err
	})
}

func createResource(c *request.Change, in NewResource) (*records.Resource, error) {
	t, err := enterType(c.View, in.Type)
	if err := cmp.Or(err, input.Text("id", in.ID, input.MaxID), input.Text("name", in.Name, input.MaxName)); err != nil {
		return nil, err
	}
	parent, err := destination(c.View, t, in.Parent, 1)
	if err != nil {
		return nil, err
	}
	r := &records.Resource{Ref: in.Ref, Name: cmp.Or(in.Name, in.ID), Parent: parent.Ref, EnvironmentID: parent.Environment, OwnerID: in.OwnerID, CreatedAt: c.Now}
	creator, err := creatorAt(c.View, t, parent, in.OwnerID != "")
	if err != nil {
		return nil, err
	}
	if r.OwnerID == "" {
		r.OwnerID = creator
	} else if _, err := c.NamedMember("owner_id", r.OwnerID); err != nil {
		return nil, err
	}
	if _, err := c.Resource(r.Ref); !refusal.Is(err, refusal.KindNotFound) {
		return nil, cmp.Or(err, error(refusal.AlreadyExists(r.Type, r.ID)))
	}
	return r, InsertResources(c, []CheckedResource{{r, creator}})
}

// creatorAt is the member who gets a creator's rights for creating at a place, or "" if the caller
// is no member or creates only through a support grant, under which nobody may be made an owner.
func creatorAt(v *request.View, t *schema.ResourceType, at records.Place, namesOwner bool) (string, error) {
	err := v.RequireWithoutSupport(t.Guards.Create, at)
	if refusal.Is(err, refusal.KindForbidden) && !namesOwner {
		return "", nil
	}
	if err != nil || !v.Who.ActsAsMember() {
		return "", err
	}
	return v.Who.User, nil
}

// CheckedResource is a resource that may be created. Its Creator, if any, gets its type's first role.
type CheckedResource struct {
	*records.Resource
	Creator string
}

// InsertResources adds resources that have been checked.
func InsertResources(c *request.Change, resources []CheckedResource) error {
	var rows, roles [][]any
	for _, r := range resources {
		rows = append(rows, []any{c.Tenant, fold.NameSearch(r.ID, r.Name), r.Key(), r.Name, r.Parent.Key(), r.EnvironmentID, r.OwnerID, r.CreatedAt})
		if t := c.Model.Type(r.Type); r.Creator != "" && len(t.Roles) > 0 {
			roles = append(roles, []any{c.Tenant, r.Key(), r.Creator, t.Roles[0].Name, 0, c.Now})
		}
		c.Record(resourceEvent(events.ResourceCreated, nil, r.Resource))
	}
	return c.Introduce(lists.Map(resources, CheckedResource.Key), func() error {
		if err := sqldb.Insert(c.Ctx, c.Tx, "resources (tenant_id, search, "+records.Resources.Columns+")", "", rows); err != nil {
			return err
		}
		return sqldb.Insert(c.Ctx, c.Tx, resourceRoleColumns(records.UserTables), "", roles)
	})
}

// ResourceFilter selects resources of one type; its other fields may be empty.
type ResourceFilter struct {
	Type    string
	Parent  records.Ref
	OwnerID string
	// Search is part of an ID or a name, whatever its case and accents.
	Search string
}

// List returns, by ID, the resources that the caller may view.
func (s Resources) List(ctx context.Context, c *request.Caller, among ResourceFilter, p paging.Page) (paging.List[records.Resource], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Resource], error) {
		t, err := enterType(v, among.Type)
		if err != nil {
			return paging.List[records.Resource]{}, err
		}
		f := records.OfType(v.Tenant, t.Name).Equal("owner_id", among.OwnerID).Named(fmt.Sprintf("substr(ref, %d)", len(t.Name)+2), among.Search)
		if among.Parent != (records.Ref{}) {
			parent := v.OrTenant(among.Parent)
			if err := cmp.Or(input.Required("parent_type", parent.Type, input.MaxID), input.Required("parent_id", parent.ID, input.MaxID)); err != nil {
				return paging.List[records.Resource]{}, err
			}
			f.And("parent = ?", parent.Key())
		}
		return pageOfVisible(v, t, f, p)
	})
}

// pageOfVisible has SQL find the resources within the caller's reach, and SpiceDB confirm those of the page.
func pageOfVisible(v *request.View, t *schema.ResourceType, f *records.Filter, p paging.Page) (list paging.List[records.Resource], err error) {
	reach, err := v.GuardReach(t.Guards.View)
	if err != nil {
		return list, err
	}
	if list, err = records.Resources.PageIn(v.Reader, f.Split(v.Within(reach, t, "")), p); err != nil || reach.All {
		return list, err
	}
	self, view := v.OwnSubject(), v.Model.Permission(t.Guards.View)
	allowed, err := v.AnswerAll(lists.Map(list.Items, func(r records.Resource) request.Question {
		return request.Question{Subject: self, Permission: view, On: r.Ref}
	}))
	list.Items = lists.Keep(list.Items, allowed)
	return list, err
}

// Get returns a resource.
func (s Resources) Get(ctx context.Context, c *request.Caller, ref records.Ref) (*records.Resource, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*records.Resource, error) {
		r, t, err := enterResource(v, ref)
		if err != nil {
			return nil, err
		}
		return r, v.Require(t.Guards.View, r.Place())
	})
}

// ResourceChange lists what to change; nil fields stay as they are. An empty OwnerID is nobody.
type ResourceChange struct {
	Name    *string
	Parent  *records.Ref
	OwnerID *string
}

// Update renames a resource, moves it with all that it holds, or changes its owner.
func (s Resources) Update(ctx context.Context, c *request.Caller, ref records.Ref, in ResourceChange) (*records.Resource, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Resource, error) { return changeResource(c, ref, in) })
}

func changeResource(c *request.Change, ref records.Ref, in ResourceChange) (*records.Resource, error) {
	before, t, err := enterResource(c.View, ref)
	if err != nil {
		return nil, err
	}
	after := *before
	after.Name, after.OwnerID = input.Or(in.Name, before.Name), input.Or(in.OwnerID, before.OwnerID)
	after.Parent = c.OrTenant(input.Or(in.Parent, before.Parent))
	moved, given := after.Parent != before.Parent, after.OwnerID != before.OwnerID

	if after.Name != before.Name || !moved && !given {
		if err := cmp.Or(c.Require(t.Guards.Update, before.Place()), input.Required("name", after.Name, input.MaxName)); err != nil {
			return nil, err
		}
	}
	if after == *before {
		return before, nil
	}
	if given {
		if err := checkNewOwner(c.View, t, before, after.OwnerID); err != nil {
			return nil, err
		}
	}
	touched := []string{ref.Key()}
	if moved {
		touched, after.EnvironmentID, err = planMove(c.View, t, before, after.Parent)
		if err := cmp.Or(err, c.RequireRoomFor(len(touched))); err != nil {
			return nil, err
		}
	}
	for _, e := range []struct {
		happened bool
		kind     events.Type
	}{{after.Name != before.Name, events.ResourceRenamed}, {moved, events.ResourceMoved}, {given, events.ResourceOwnerChanged}} {
		if e.happened {
			c.Record(resourceEvent(e.kind, before, &after))
		}
	}
	return &after, c.Alter(records.Selection{Resources: touched}, func() error {
		err := c.Exec("UPDATE resources SET name = ?, search = ?, parent = ?, owner_id = ? WHERE tenant_id = ? AND ref = ?",
			after.Name, fold.NameSearch(after.ID, after.Name), after.Parent.Key(), after.OwnerID, c.Tenant, ref.Key())
		if err != nil || after.EnvironmentID == before.EnvironmentID {
			return err
		}
		return c.Exec("UPDATE resources SET environment_id = ? WHERE tenant_id = ? AND ref IN list(?)", after.EnvironmentID, c.Tenant, sqldb.List(touched))
	})
}

func checkNewOwner(v *request.View, t *schema.ResourceType, r *records.Resource, owner string) error {
	err := v.RequireWithoutSupport(t.Guards.Delete, r.Place())
	if err == nil && owner != "" {
		_, err = v.NamedMember("owner_id", owner)
	}
	return err
}

// Delete deletes a resource and all that lies in it.
func (s Resources) Delete(ctx context.Context, c *request.Caller, ref records.Ref) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		r, t, err := enterResource(c.View, ref)
		if err != nil {
			return err
		}
		if err := c.Require(t.Guards.Delete, r.Place()); err != nil {
			return err
		}
		levels, err := c.Subtree(ref)
		doomed := slices.Concat(levels...)
		if err := cmp.Or(err, c.RequireRoomFor(len(doomed))); err != nil {
			return err
		}
		deleted := resourceEvent(events.ResourceDeleted, r, nil)
		deleted.Before = events.DeletedResource{Resource: r, Contents: doomed[1:min(len(doomed), 1+lostPerEvent)], ContentsTotal: len(doomed) - 1}
		c.Record(deleted)
		return c.Sweep(records.Selection{Resources: doomed}, func() error {
			return c.Exec("DELETE FROM resources WHERE tenant_id = ? AND ref IN list(?)", c.Tenant, sqldb.List(doomed))
		})
	})
}
