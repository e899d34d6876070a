package directory

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Ref names an object of a tenant: the tenant itself, an environment or a resource. As input, the
// zero value means the tenant.
type Ref struct {
	Type string `json:"type"`
	ID   string `json:"id"`
}

func (r Ref) String() string { return fmt.Sprintf("%s %q", r.Type, r.ID) }

// key is the form in which a Ref is stored. No type's name has a colon.
func (r Ref) key() string { return r.Type + ":" + r.ID }

// Scan reads the stored form.
func (r *Ref) Scan(stored any) error {
	key, _ := stored.(string)
	var ok bool
	if r.Type, r.ID, ok = strings.Cut(key, ":"); !ok {
		return fmt.Errorf("%v does not name an object", stored)
	}
	return nil
}

// Resource is an object of one of the model's types.
type Resource struct {
	Ref
	Name   string `json:"name"`
	Parent Ref    `json:"parent"`
	// EnvironmentID is the environment that it lies in at any depth. It and OwnerID may be empty.
	EnvironmentID string    `json:"environment_id"`
	OwnerID       string    `json:"owner_id"`
	CreatedAt     time.Time `json:"created_at"`
}

func (r *Resource) place() place { return place{r.Ref, r.EnvironmentID} }

var resourceTable = table[Resource]{
	from: "resources", columns: "ref, name, parent, environment_id, owner_id, created_at",
	fields: func(r *Resource) []any {
		return []any{&r.Ref, &r.Name, &r.Parent, &r.EnvironmentID, &r.OwnerID, &r.CreatedAt}
	},
	key: "ref", keyOf: func(r Resource) string { return r.key() },
}

// ofType selects a tenant's resources of one type. The semicolon is the byte after the colon.
func ofType(tenant, resourceType string) *filter {
	return where("tenant_id = ? AND ref > ? AND ref < ?", tenant, resourceType+":", resourceType+";")
}

func (v *view) resource(ref Ref) (*Resource, error) {
	return resourceTable.get(v, where("tenant_id = ? AND ref = ?", v.tenant, ref.key()), ref.Type, ref.ID)
}

func (v *view) resourceType(field, name string) (*schema.ResourceType, error) {
	if t := v.model.Type(name); t != nil {
		return t, nil
	}
	return nil, input.Unknown(field, "resource type", name, lists.Map(v.model.Types, func(t schema.ResourceType) string { return t.Name }))
}

// enterType lets the caller in, and looks up the type that their request is about.
func (v *view) enterType(name string) (*schema.ResourceType, error) {
	if err := v.enter(); err != nil {
		return nil, err
	}
	return v.resourceType("type", name)
}

// enterResource is enterType for a request about one resource.
func (v *view) enterResource(ref Ref) (*Resource, *schema.ResourceType, error) {
	t, err := v.enterType(ref.Type)
	if err != nil {
		return nil, nil, err
	}
	r, err := v.resource(ref)
	return r, t, err
}

// locate finds an object of any type. The error is NotFound if it does not exist.
func (v *view) locate(ref Ref) (place, error) {
	switch ref.Type {
	case schema.Tenant:
		if ref.ID != v.tenant || !v.state.Live() {
			return place{}, refusal.NotFound(ref.Type, ref.ID)
		}
		return v.wholeTenant(), nil
	case schema.Environment:
		_, err := v.environment(ref.ID)
		return environmentPlace(ref.ID), err
	}
	r, err := v.resource(ref)
	if err != nil {
		return place{}, err
	}
	return r.place(), nil
}

// orTenant fills in a Ref that stands for the tenant.
func (v *view) orTenant(ref Ref) Ref {
	if ref.ID == "" && (ref.Type == "" || ref.Type == schema.Tenant) {
		return v.wholeTenant().Ref
	}
	return ref
}

func resourceEvent(kind string, before, after *Resource) event {
	r := cmp.Or(after, before)
	return event{kind: kind, user: r.OwnerID, target: r.Ref, environment: r.EnvironmentID, before: before, after: after}
}

// NewResource describes a resource to create. An empty ID is generated, and an empty name is the ID.
type NewResource struct {
	Ref
	Name    string
	Parent  Ref
	OwnerID string
}

// CreateResource creates a resource. A member who does so owns it, unless OwnerID says otherwise,
// and gets its type's first role.
func (d *Directory) CreateResource(ctx context.Context, c *Caller, in NewResource) (*Resource, error) {
	in.ID = idOrNew(in.ID)
	return write(ctx, d, c, func(c *change) (*Resource, error) {
		t, err := c.enterType(in.Type)
		if err := cmp.Or(err, input.Text("id", in.ID, input.MaxID), input.Text("name", in.Name, input.MaxName)); err != nil {
			return nil, err
		}
		parent, err := c.destination(t, in.Parent, 1)
		if err != nil {
			return nil, err
		}
		r := &Resource{Ref: in.Ref, Name: cmp.Or(in.Name, in.ID), Parent: parent.Ref, EnvironmentID: parent.environment, OwnerID: in.OwnerID, CreatedAt: c.now}
		creator, err := c.creator(t, parent, in.OwnerID != "")
		if err != nil {
			return nil, err
		}
		if r.OwnerID == "" {
			r.OwnerID = creator
		} else if _, err := c.namedMember("owner_id", r.OwnerID); err != nil {
			return nil, err
		}
		if _, err := c.resource(r.Ref); !refusal.Is(err, refusal.KindNotFound) {
			return nil, cmp.Or(err, error(refusal.AlreadyExists(r.Type, r.ID)))
		}
		return r, c.insertResources([]newResource{{r, creator}})
	})
}

// creator is the member who gets a creator's rights for creating at a place, or "" if the caller
// is no member or creates only through a support grant, under which nobody may be made an owner.
func (v *view) creator(t *schema.ResourceType, at place, namesOwner bool) (string, error) {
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
	*Resource
	creator string
}

// insertResources adds resources that have been checked.
func (c *change) insertResources(resources []newResource) error {
	var rows, roles [][]any
	for _, r := range resources {
		rows = append(rows, []any{c.tenant, r.key(), r.Name, r.Parent.key(), r.EnvironmentID, r.OwnerID, r.CreatedAt})
		if t := c.model.Type(r.Type); r.creator != "" && len(t.Roles) > 0 {
			roles = append(roles, []any{c.tenant, r.key(), r.creator, t.Roles[0].Name, c.now})
		}
		c.record(resourceEvent("resource.created", nil, r.Resource))
	}
	return c.alter(selection{resources: lists.Map(resources, newResource.key)}, func() error {
		if err := sqldb.Insert(c.ctx, c.tx, "resources (tenant_id, "+resourceTable.columns+")", "", rows); err != nil {
			return err
		}
		return sqldb.Insert(c.ctx, c.tx, resourceRoleColumns, "", roles)
	})
}

// ResourceFilter selects resources of one type; its other fields may be empty.
type ResourceFilter struct {
	Type    string
	Parent  Ref
	OwnerID string
}

// Resources lists, by ID, the resources that the caller may view.
func (d *Directory) Resources(ctx context.Context, c *Caller, among ResourceFilter, p paging.Page) (paging.List[Resource], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Resource], error) {
		t, err := v.enterType(among.Type)
		if err != nil {
			return paging.List[Resource]{}, err
		}
		f := ofType(v.tenant, t.Name).equal("owner_id", among.OwnerID)
		if among.Parent != (Ref{}) {
			parent := v.orTenant(among.Parent)
			if err := cmp.Or(input.Required("parent_type", parent.Type, input.MaxID), input.Required("parent_id", parent.ID, input.MaxID)); err != nil {
				return paging.List[Resource]{}, err
			}
			f.and("parent = ?", parent.key())
		}
		if err := v.keepVisible(f, t.Guards.View, "resources", "ref", "ref, environment_id"); err != nil {
			return paging.List[Resource]{}, err
		}
		return resourceTable.page(v, f, p)
	})
}

// Resource returns a resource.
func (d *Directory) Resource(ctx context.Context, c *Caller, ref Ref) (*Resource, error) {
	return read(ctx, d, c, func(v *view) (*Resource, error) {
		r, t, err := v.enterResource(ref)
		if err != nil {
			return nil, err
		}
		return r, v.require(passing, t.Guards.View, r.place())
	})
}

// ResourceChange lists what to change; nil fields stay as they are. An empty OwnerID is nobody.
type ResourceChange struct {
	Name    *string
	Parent  *Ref
	OwnerID *string
}

// UpdateResource renames a resource, moves it with all that it holds, or changes its owner.
func (d *Directory) UpdateResource(ctx context.Context, c *Caller, ref Ref, in ResourceChange) (*Resource, error) {
	return write(ctx, d, c, func(c *change) (*Resource, error) {
		before, t, err := c.enterResource(ref)
		if err != nil {
			return nil, err
		}
		after := *before
		after.Name, after.OwnerID = input.Or(in.Name, before.Name), input.Or(in.OwnerID, before.OwnerID)
		after.Parent = c.orTenant(input.Or(in.Parent, before.Parent))
		moved, given := after.Parent != before.Parent, after.OwnerID != before.OwnerID

		if after.Name != before.Name || !moved && !given {
			if err := cmp.Or(c.require(passing, t.Guards.Update, before.place()), input.Required("name", after.Name, input.MaxName)); err != nil {
				return nil, err
			}
		}
		if given {
			if err := c.checkNewOwner(t, before, after.OwnerID); err != nil {
				return nil, err
			}
		}
		touched := []string{ref.key()}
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
		return &after, c.alter(selection{resources: touched}, func() error {
			err := c.exec("UPDATE resources SET name = ?, parent = ?, owner_id = ? WHERE tenant_id = ? AND ref = ?",
				after.Name, after.Parent.key(), after.OwnerID, c.tenant, ref.key())
			if err != nil || after.EnvironmentID == before.EnvironmentID {
				return err
			}
			return c.exec("UPDATE resources SET environment_id = ? WHERE tenant_id = ? AND ref IN list(?)", after.EnvironmentID, c.tenant, sqldb.List(touched))
		})
	})
}

func (v *view) checkNewOwner(t *schema.ResourceType, r *Resource, owner string) error {
	err := cmp.Or(v.require(lasting, t.Guards.Delete, r.place()), v.coverHolding(holding{ref: r.Ref}))
	if err == nil && owner != "" {
		_, err = v.namedMember("owner_id", owner)
	}
	return err
}

// DeleteResource deletes a resource and all that lies in it.
func (d *Directory) DeleteResource(ctx context.Context, c *Caller, ref Ref) error {
	return perform(ctx, d, c, func(c *change) error {
		r, t, err := c.enterResource(ref)
		if err != nil {
			return err
		}
		if err := c.require(passing, t.Guards.Delete, r.place()); err != nil {
			return err
		}
		levels, err := c.subtree(ref)
		if err != nil {
			return err
		}
		doomed := slices.Concat(levels...)
		c.record(resourceEvent("resource.deleted", r, nil))
		return c.alter(selection{resources: doomed}, func() error {
			return c.exec("DELETE FROM resources WHERE tenant_id = ? AND ref IN list(?)", c.tenant, sqldb.List(doomed))
		})
	})
}
