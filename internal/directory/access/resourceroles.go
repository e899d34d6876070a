package access

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Members lists, by user ID, who holds a role on a resource.
func (s Resources) Members(ctx context.Context, c *request.Caller, ref records.Ref, p paging.Page) (paging.List[records.ResourceMember], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.ResourceMember], error) {
		r, t, err := enterResource(v, ref)
		if err != nil {
			return paging.List[records.ResourceMember]{}, err
		}
		if err := v.Require(t.Guards.View, r.Place()); err != nil {
			return paging.List[records.ResourceMember]{}, err
		}
		return records.ResourceMembers.Page(v.Reader, records.Where("h.tenant_id = ? AND h.ref = ?", v.Tenant, ref.Key()), p)
	})
}

// RolesOf lists, by resource, the roles that a member holds on resources.
func (s Resources) RolesOf(ctx context.Context, c *request.Caller, userID string, p paging.Page) (paging.List[records.ResourceMember], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.ResourceMember], error) {
		if err := v.PermitAbout(userID); err != nil {
			return paging.List[records.ResourceMember]{}, err
		}
		t, f := records.ResourceMembers, records.Where("h.tenant_id = ? AND h.user_id = ?", v.Tenant, userID)
		t.Key, t.KeyOf = "h.ref", func(m records.ResourceMember) string { return m.Resource.Key() }
		if err := v.KeepVisibleHoldings(f, "h.user_id"); err != nil {
			return paging.List[records.ResourceMember]{}, err
		}
		return t.Page(v.Reader, f, p)
	})
}

// OwnedBy lists, by type and ID, the resources that a member owns.
func (s Resources) OwnedBy(ctx context.Context, c *request.Caller, userID string, p paging.Page) (paging.List[records.Resource], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Resource], error) {
		if err := cmp.Or(v.PermitAbout(userID), input.Required("user_id", userID, input.MaxID)); err != nil {
			return paging.List[records.Resource]{}, err
		}
		t, f := records.Resources, records.Where("tenant_id = ? AND owner_id = ?", v.Tenant, userID)
		t.From += " r"
		if err := v.KeepVisibleHoldings(f, "owner_id"); err != nil {
			return paging.List[records.Resource]{}, err
		}
		return t.Page(v.Reader, f, p)
	})
}

// ResourceRole is a role on a resource, until a deadline or with nil for good.
type ResourceRole struct {
	Role      string
	ExpiresAt *time.Time
}

func (r ResourceRole) is(role string, deadline *time.Time) bool {
	return r.Role == role && records.ExpiryOf(r.ExpiresAt) == records.ExpiryOf(deadline)
}

// sharing is a change to the role of one person or group on a resource.
type sharing struct {
	*request.Change
	resource *records.Resource
	kind     *schema.ResourceType
	holder   records.Holder
}

// share passes the guard for sharing a resource.
func share(c *request.Change, ref records.Ref, holder records.Holder) (s sharing, err error) {
	s = sharing{Change: c, holder: holder}
	if s.resource, s.kind, err = enterResource(c.View, ref); err != nil {
		return s, err
	}
	return s, c.RequireWithoutSupport(s.kind.Guards.Share, s.resource.Place())
}

var errOutdatedSchema = refusal.New(refusal.KindConflict, "schema_outdated",
	"An earlier release compiled the live schema, which has no deadlines on resource roles: apply the model again, with `ambit model apply` or zed.")

// check returns a role as it will be stored.
func (s sharing) check(in ResourceRole) (_ ResourceRole, err error) {
	if s.kind.Role(in.Role) == nil {
		return in, input.Unknown("role", "role of the type "+s.kind.Name, in.Role, records.RoleNames(s.kind.Roles))
	}
	if in.ExpiresAt, err = input.Expiry(in.ExpiresAt, s.Now, 0); err != nil || in.ExpiresAt == nil || s.holder.Group != "" {
		return in, err
	}
	held := relations.Tuple{Object: s.Object(s.resource.Ref), Relation: in.Role, Subject: relations.UserOf(s.holder.User, relations.Whole)}
	if takes, err := s.SchemaTakes(relations.Update{Tuple: held, Expires: records.ExpiryOf(in.ExpiresAt)}); !takes {
		return in, cmp.Or(err, error(errOutdatedSchema))
	}
	return in, nil
}

// set gives the holder a role, or with an empty one none.
func (s sharing) set(in ResourceRole) error {
	key, id, t := s.resource.Key(), s.holder.HolderID(), s.holder.Tables()
	return s.Alter(records.Selection{Resources: []string{key}}, func() error {
		err := s.Exec("DELETE FROM "+t.ResourceRoles+" WHERE tenant_id = ? AND ref = ? AND "+t.Column+" = ?", s.Tenant, key, id)
		if err != nil || in.Role == "" {
			return err
		}
		return sqldb.Insert(s.Ctx, s.Tx, resourceRoleColumns(t), "", [][]any{{s.Tenant, key, id, in.Role, in.ExpiresAt, s.Now}})
	})
}

func resourceRoleColumns(t records.HolderTables) string {
	return t.ResourceRoles + " (tenant_id, ref, " + t.Column + ", role, expires_at, created_at)"
}

func (s sharing) record(eventType events.Type, before, after any) {
	s.Record(request.Event{Type: eventType, UserID: s.holder.User, Target: s.resource.Ref, EnvironmentID: s.resource.EnvironmentID, Before: before, After: after})
}

// SetMember gives a member a role on a resource, in place of any that they have.
func (s Resources) SetMember(ctx context.Context, c *request.Caller, ref records.Ref, userID string, in ResourceRole) (*records.ResourceMember, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.ResourceMember, error) {
		shared, err := share(c, ref, records.Holder{User: userID})
		if err != nil {
			return nil, err
		}
		if in, err = shared.check(in); err != nil {
			return nil, err
		}
		if _, err := c.User(userID); err != nil {
			return nil, err
		}
		before, err := c.ResourceMember(ref, userID)
		if err != nil || before != nil && in.is(before.Role, before.ExpiresAt) {
			return before, err
		}
		if err := shared.set(in); err != nil {
			return nil, err
		}
		after, err := c.ResourceMember(ref, userID)
		shared.record(events.ResourceMemberSet, before, after)
		return after, err
	})
}

// RemoveMember takes away a member's role on a resource.
func (s Resources) RemoveMember(ctx context.Context, c *request.Caller, ref records.Ref, userID string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		shared, err := share(c, ref, records.Holder{User: userID})
		if err != nil {
			return err
		}
		before, err := c.ResourceMember(ref, userID)
		if err != nil || before == nil {
			return cmp.Or(err, error(refusal.New(refusal.KindNotFound, "not_found", "%.256q has no role on the %s.", userID, ref)))
		}
		shared.record(events.ResourceMemberRemoved, before, nil)
		return shared.set(ResourceRole{})
	})
}
