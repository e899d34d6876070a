package directory

import (
	"cmp"
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// enterType lets the caller in, and looks up the type that their request is about.
func (v *view) enterType(name string) (*schema.ResourceType, error) {
	if err := v.enter(); err != nil {
		return nil, err
	}
	return v.ResourceType("type", name)
}

// enterResource is enterType for a request about one resource.
func (v *view) enterResource(ref records.Ref) (*records.Resource, *schema.ResourceType, error) {
	t, err := v.enterType(ref.Type)
	if err != nil {
		return nil, nil, err
	}
	r, err := v.Resource(ref)
	return r, t, err
}

// locate finds an object of any type. The error is NotFound if it does not exist.
func (v *view) locate(ref records.Ref) (records.Place, error) {
	switch ref.Type {
	case schema.Tenant:
		if ref.ID != v.Tenant || !v.state.Live() {
			return records.Place{}, refusal.NotFound(ref.Type, ref.ID)
		}
		return v.WholeTenant(), nil
	case schema.Environment:
		_, err := v.Environment(ref.ID)
		return records.EnvironmentPlace(ref.ID), err
	}
	r, err := v.Resource(ref)
	if err != nil {
		return records.Place{}, err
	}
	return r.Place(), nil
}

func resourceEvent(kind string, before, after *records.Resource) event {
	r := cmp.Or(after, before)
	return event{kind: kind, user: r.OwnerID, target: r.Ref, environment: r.EnvironmentID, before: before, after: after}
}

// NewResource describes a resource to create. An empty ID is generated, and an empty name is the ID.
type NewResource struct {
	records.Ref
	Name    string
	Parent  records.Ref
	OwnerID string
}

// CreateResource creates a resource. A member who does so owns it, unless OwnerID says otherwise,
// and gets its type's first role.
func (d *Directory) CreateResource(ctx context.Context, c *Caller, in NewResource) (*records.Resource, error) {
	in.ID = records.IDOrNew(in.ID)
	return write(ctx, d, c, func(c *change) (*records.Resource, error) {
		t, err := c.enterType(in.Type)
		if err := cmp.Or(err, input.Text("id", in.ID, input.MaxID), input.Text("name", in.Name, input.MaxName)); err != nil {
			return nil, err
		}
		parent, err := c.destination(t, in.Parent, 1)
		if err != nil {
			return nil, err
		}
		r := &records.Resource{Ref: in.Ref, Name: cmp.Or(in.Name, in.ID), Parent: parent.Ref, EnvironmentID: parent.Environment, OwnerID: in.OwnerID, CreatedAt: c.Now}
		creator, err := c.creator(t, parent, in.OwnerID != "")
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
		return r, c.insertResources([]newResource{{r, creator}})
	})
}

// creator is the member who gets a creator's rights for creating at a place, or "" if the caller
// is no member or creates only through a support grant, under which nobody may be made an owner.
func (v *view) creator(t *schema.ResourceType, at records.Place, namesOwner bool) (string, error) {
	err := v.require(lasting, t.Guards.Create, at)
	if refusal.Is(err, refusal.KindForbidden) && !namesOwner {
		return "", nil
	}
	if err != nil || !v.who.actsAsMember() {
		return "", err
	}
	return v.who.user, nil
}

type newResource struct {
	*records.Resource
	creator string
}

// insertResources adds resources that have been checked.
func (c *change) insertResources(resources []newResource) error {
	var rows, roles [][]any
	for _, r := range resources {
		rows = append(rows, []any{c.Tenant, r.Key(), r.Name, r.Parent.Key(), r.EnvironmentID, r.OwnerID, r.CreatedAt})
		if t := c.Model.Type(r.Type); r.creator != "" && len(t.Roles) > 0 {
			roles = append(roles, []any{c.Tenant, r.Key(), r.creator, t.Roles[0].Name, c.Now})
		}
		c.record(resourceEvent("resource.created", nil, r.Resource))
	}
	return c.alter(records.Selection{Resources: lists.Map(resources, newResource.Key)}, func() error {
		if err := sqldb.Insert(c.Ctx, c.tx, "resources (tenant_id, "+records.Resources.Columns+")", "", rows); err != nil {
			return err
		}
		return sqldb.Insert(c.Ctx, c.tx, resourceRoleColumns, "", roles)
	})
}

// ResourceFilter selects resources of one type; its other fields may be empty.
type ResourceFilter struct {
	Type    string
	Parent  records.Ref
	OwnerID string
}

// Resources lists, by ID, the resources that the caller may view.
func (d *Directory) Resources(ctx context.Context, c *Caller, among ResourceFilter, p paging.Page) (paging.List[records.Resource], error) {
	return read(ctx, d, c, func(v *view) (paging.List[records.Resource], error) {
		t, err := v.enterType(among.Type)
		if err != nil {
			return paging.List[records.Resource]{}, err
		}
		f := records.OfType(v.Tenant, t.Name).Equal("owner_id", among.OwnerID)
		if among.Parent != (records.Ref{}) {
			parent := v.OrTenant(among.Parent)
			if err := cmp.Or(input.Required("parent_type", parent.Type, input.MaxID), input.Required("parent_id", parent.ID, input.MaxID)); err != nil {
				return paging.List[records.Resource]{}, err
			}
			f.And("parent = ?", parent.Key())
		}
		if err := v.keepVisible(f, t.Guards.View, "resources", "ref", "ref, environment_id"); err != nil {
			return paging.List[records.Resource]{}, err
		}
		return records.Resources.Page(v.Reader, f, p)
	})
}

// Resource returns a resource.
func (d *Directory) Resource(ctx context.Context, c *Caller, ref records.Ref) (*records.Resource, error) {
	return read(ctx, d, c, func(v *view) (*records.Resource, error) {
		r, t, err := v.enterResource(ref)
		if err != nil {
			return nil, err
		}
		return r, v.require(passing, t.Guards.View, r.Place())
	})
}

// ResourceChange lists what to change; nil fields stay as they are. An empty OwnerID is nobody.
type ResourceChange struct {
	Name    *string
	Parent  *records.Ref
	OwnerID *string
}

// UpdateResource renames a resource, moves it with all that it holds, or changes its owner.
func (d *Directory) UpdateResource(ctx context.Context, c *Caller, ref records.Ref, in ResourceChange) (*records.Resource, error) {
	return write(ctx, d, c, func(c *change) (*records.Resource, error) {
		before, t, err := c.enterResource(ref)
		if err != nil {
			return nil, err
		}
		after := *before
		after.Name, after.OwnerID = input.Or(in.Name, before.Name), input.Or(in.OwnerID, before.OwnerID)
		after.Parent = c.OrTenant(input.Or(in.Parent, before.Parent))
		moved, given := after.Parent != before.Parent, after.OwnerID != before.OwnerID

		if after.Name != before.Name || !moved && !given {
			if err := cmp.Or(c.require(passing, t.Guards.Update, before.Place()), input.Required("name", after.Name, input.MaxName)); err != nil {
				return nil, err
			}
		}
		if given {
			if err := c.checkNewOwner(t, before, after.OwnerID); err != nil {
				return nil, err
			}
		}
		touched := []string{ref.Key()}
		if moved {
			if touched, after.EnvironmentID, err = c.planMove(t, before, after.Parent); err != nil {
				return nil, err
			}
		}
		for _, e := range []struct {
			happened bool
			kind     string
		}{{after.Name != before.Name, "resource.renamed"}, {moved, "resource.moved"}, {given, "resource.owner_changed"}} {
			if e.happened {
				c.record(resourceEvent(e.kind, before, &after))
			}
		}
		return &after, c.alter(records.Selection{Resources: touched}, func() error {
			err := c.exec("UPDATE resources SET name = ?, parent = ?, owner_id = ? WHERE tenant_id = ? AND ref = ?",
				after.Name, after.Parent.Key(), after.OwnerID, c.Tenant, ref.Key())
			if err != nil || after.EnvironmentID == before.EnvironmentID {
				return err
			}
			return c.exec("UPDATE resources SET environment_id = ? WHERE tenant_id = ? AND ref IN list(?)", after.EnvironmentID, c.Tenant, sqldb.List(touched))
		})
	})
}

func (v *view) checkNewOwner(t *schema.ResourceType, r *records.Resource, owner string) error {
	err := cmp.Or(v.require(lasting, t.Guards.Delete, r.Place()), v.coverHolding(records.Holding{Ref: r.Ref}))
	if err == nil && owner != "" {
		_, err = v.NamedMember("owner_id", owner)
	}
	return err
}

// DeleteResource deletes a resource and all that lies in it.
func (d *Directory) DeleteResource(ctx context.Context, c *Caller, ref records.Ref) error {
	return perform(ctx, d, c, func(c *change) error {
		r, t, err := c.enterResource(ref)
		if err != nil {
			return err
		}
		if err := c.require(passing, t.Guards.Delete, r.Place()); err != nil {
			return err
		}
		levels, err := c.Subtree(ref)
		if err != nil {
			return err
		}
		doomed := slices.Concat(levels...)
		c.record(resourceEvent("resource.deleted", r, nil))
		return c.alter(records.Selection{Resources: doomed}, func() error {
			return c.exec("DELETE FROM resources WHERE tenant_id = ? AND ref IN list(?)", c.Tenant, sqldb.List(doomed))
		})
	})
}
