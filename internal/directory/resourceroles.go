package directory

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// ResourceMember is a member's role on one resource.
type ResourceMember struct {
	UserID       string    `json:"user_id"`
	Email        string    `json:"email"`
	Name         string    `json:"name"`
	Resource     Ref       `json:"resource"`
	ResourceName string    `json:"resource_name"`
	Role         string    `json:"role"`
	CreatedAt    time.Time `json:"created_at"`
}

const resourceRoleColumns = "resource_roles (tenant_id, ref, user_id, role, created_at)"

var resourceMemberTable = table[ResourceMember]{
	from: `resource_roles h
		LEFT JOIN members m ON m.tenant_id = h.tenant_id AND m.user_id = h.user_id
		LEFT JOIN resources r ON r.tenant_id = h.tenant_id AND r.ref = h.ref`,
	columns: "h.user_id, m.email, m.name, h.ref, r.name, h.role, h.created_at",
	fields: func(m *ResourceMember) []any {
		return []any{&m.UserID, &m.Email, &m.Name, &m.Resource, &m.ResourceName, &m.Role, &m.CreatedAt}
	},
	key: "h.user_id", keyOf: func(m ResourceMember) string { return m.UserID },
}

func (v *view) resourceMember(ref Ref, user string) (*ResourceMember, error) {
	return resourceMemberTable.find(v, where("h.tenant_id = ? AND h.ref = ? AND h.user_id = ?", v.tenant, ref.key(), user))
}

// ResourceMembers lists, by user ID, who holds a role on a resource.
func (d *Directory) ResourceMembers(ctx context.Context, c *Caller, ref Ref, p paging.Page) (paging.List[ResourceMember], error) {
	return read(ctx, d, c, func(v *view) (paging.List[ResourceMember], error) {
		r, t, err := v.enterResource(ref)
		if err != nil {
			return paging.List[ResourceMember]{}, err
		}
		if err := v.require(passing, t.Guards.View, r.place()); err != nil {
			return paging.List[ResourceMember]{}, err
		}
		return resourceMemberTable.page(v, where("h.tenant_id = ? AND h.ref = ?", v.tenant, ref.key()), p)
	})
}

// ResourceRoles lists, by resource, the roles that a member holds on resources.
func (d *Directory) ResourceRoles(ctx context.Context, c *Caller, userID string, p paging.Page) (paging.List[ResourceMember], error) {
	return read(ctx, d, c, func(v *view) (paging.List[ResourceMember], error) {
		if err := v.permitAbout(userID); err != nil {
			return paging.List[ResourceMember]{}, err
		}
		t := resourceMemberTable
		t.key, t.keyOf = "h.ref", func(m ResourceMember) string { return m.Resource.key() }
		return t.page(v, where("h.tenant_id = ? AND h.user_id = ?", v.tenant, userID), p)
	})
}

// Owned lists, by type and ID, the resources that a member owns.
func (d *Directory) Owned(ctx context.Context, c *Caller, userID string, p paging.Page) (paging.List[Resource], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Resource], error) {
		if err := cmp.Or(v.permitAbout(userID), input.Required("user_id", userID, input.MaxID)); err != nil {
			return paging.List[Resource]{}, err
		}
		return resourceTable.page(v, where("tenant_id = ? AND owner_id = ?", v.tenant, userID), p)
	})
}

// sharing is a change to one person's role on a resource.
type sharing struct {
	*change
	resource *Resource
	kind     *schema.ResourceType
	user     string
	before   *ResourceMember // nil if they have no role
}

// share checks that the caller may take away the role that a person has on a resource, if any.
func (c *change) share(ref Ref, user string) (s sharing, err error) {
	s = sharing{change: c, user: user}
	if s.resource, s.kind, err = c.enterResource(ref); err != nil {
		return s, err
	}
	if err := c.require(lasting, s.kind.Guards.Share, s.resource.place()); err != nil {
		return s, err
	}
	if s.before, err = c.resourceMember(ref, user); err != nil || s.before == nil {
		return s, err
	}
	return s, c.coverHolding(holding{ref: ref, role: s.before.Role})
}

// set gives the person a role, or with "" none.
func (s sharing) set(role, eventKind string) (*ResourceMember, error) {
	ref := s.resource.Ref
	err := s.alter(selection{resources: []string{ref.key()}}, func() error {
		err := s.exec("DELETE FROM resource_roles WHERE tenant_id = ? AND ref = ? AND user_id = ?", s.tenant, ref.key(), s.user)
		if err != nil || role == "" {
			return err
		}
		return sqldb.Insert(s.ctx, s.tx, resourceRoleColumns, "", [][]any{{s.tenant, ref.key(), s.user, role, s.now}})
	})
	if err != nil {
		return nil, err
	}
	after, err := s.resourceMember(ref, s.user)
	s.record(event{kind: eventKind, user: s.user, target: ref, environment: s.resource.EnvironmentID, before: s.before, after: after})
	return after, err
}

// SetResourceMember gives a member a role on a resource, in place of any that they have.
func (d *Directory) SetResourceMember(ctx context.Context, c *Caller, ref Ref, userID, role string) (*ResourceMember, error) {
	return write(ctx, d, c, func(c *change) (*ResourceMember, error) {
		s, err := c.share(ref, userID)
		if err != nil {
			return nil, err
		}
		if s.kind.Role(role) == nil {
			return nil, input.Unknown("role", "role of the type "+ref.Type, role, roleNames(s.kind.Roles))
		}
		if err := c.coverHolding(holding{ref: ref, role: role}); err != nil {
			return nil, err
		}
		if _, err := c.user(userID); err != nil {
			return nil, err
		}
		if s.before != nil && s.before.Role == role {
			return s.before, nil
		}
		return s.set(role, "resource.member_set")
	})
}

// RemoveResourceMember takes away a member's role on a resource.
func (d *Directory) RemoveResourceMember(ctx context.Context, c *Caller, ref Ref, userID string) error {
	return perform(ctx, d, c, func(c *change) error {
		s, err := c.share(ref, userID)
		if err != nil {
			return err
		}
		if s.before == nil {
			return refusal.New(refusal.KindNotFound, "not_found", "%.256q has no role on the %s.", userID, ref)
		}
		_, err = s.set("", "resource.member_removed")
		return err
	})
}
