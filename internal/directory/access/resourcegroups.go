package access

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// Groups lists, by ID, the groups that hold a role on a resource.
func (s Resources) Groups(ctx context.Context, c *request.Caller, ref records.Ref, p paging.Page) (paging.List[records.ResourceGroup], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.ResourceGroup], error) {
		r, t, err := enterResource(v, ref)
		if err != nil {
			return paging.List[records.ResourceGroup]{}, err
		}
		if err := cmp.Or(v.Require(t.Guards.View, r.Place()), v.Permit(schema.ViewUsers), v.RequireGroups()); err != nil {
			return paging.List[records.ResourceGroup]{}, err
		}
		return records.ResourceGroups.Page(v.Reader, records.Where("h.tenant_id = ? AND h.ref = ?", v.Tenant, ref.Key()), p)
	})
}

// RolesOfGroup lists, by resource, the roles that a group holds on the resources that the caller may view.
func (s Resources) RolesOfGroup(ctx context.Context, c *request.Caller, groupID string, p paging.Page) (paging.List[records.ResourceGroup], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.ResourceGroup], error) {
		if _, err := groupFor(v, schema.ViewUsers, groupID); err != nil {
			return paging.List[records.ResourceGroup]{}, err
		}
		t, f := records.ResourceGroups, records.Where("h.tenant_id = ? AND h.group_id = ?", v.Tenant, groupID)
		t.Key, t.KeyOf = "h.ref", func(g records.ResourceGroup) string { return g.Resource.Key() }
		if err := v.KeepVisibleResources(f); err != nil {
			return paging.List[records.ResourceGroup]{}, err
		}
		return t.Page(v.Reader, f, p)
	})
}

// SetGroup gives a group a role on a resource, in place of any that it has.
func (s Resources) SetGroup(ctx context.Context, c *request.Caller, ref records.Ref, groupID string, in ResourceRole) (*records.ResourceGroup, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.ResourceGroup, error) {
		shared, err := share(c, ref, records.Holder{Group: groupID})
		if err != nil {
			return nil, err
		}
		if in, err = shared.check(in); err != nil {
			return nil, err
		}
		if _, err := c.Group(groupID); err != nil {
			return nil, err
		}
		before, err := c.ResourceGroup(ref, groupID)
		if err != nil || before != nil && in.is(before.Role, before.ExpiresAt) {
			return before, err
		}
		if err := shared.set(in); err != nil {
			return nil, err
		}
		after, err := c.ResourceGroup(ref, groupID)
		shared.record(events.ResourceGroupSet, before, after)
		return after, err
	})
}

// RemoveGroup takes away a group's role on a resource.
func (s Resources) RemoveGroup(ctx context.Context, c *request.Caller, ref records.Ref, groupID string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		shared, err := share(c, ref, records.Holder{Group: groupID})
		if err := cmp.Or(err, c.RequireGroups()); err != nil {
			return err
		}
		before, err := c.ResourceGroup(ref, groupID)
		if err != nil || before == nil {
			return cmp.Or(err, error(refusal.New(refusal.KindNotFound, "not_found", "The group %.256q has no role on the %s.", groupID, ref)))
		}
		shared.record(events.ResourceGroupRemoved, before, nil)
		return shared.set(ResourceRole{})
	})
}
