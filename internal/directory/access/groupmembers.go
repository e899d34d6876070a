package access

import (
	"cmp"
	"context"
	"slices"
	"time"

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

var errEveryoneIsWhole = refusal.Invalid("id", "is everyone, which always holds every active member: it takes no members and no subgroups")

// editableGroup passes the guard for managing groups, and returns one whose members and subgroups can be changed.
func editableGroup(c *request.Change, id string) (*records.Group, error) {
	g, err := groupFor(c.View, schema.ManageGroups, id)
	if err == nil && id == records.Everyone {
		err = errEveryoneIsWhole
	}
	return g, err
}

// SetMember puts a member in a group, until a deadline or with nil for good. It replaces any deadline that they have there.
func (s Groups) SetMember(ctx context.Context, c *request.Caller, id, userID string, expiresAt *time.Time) (*records.GroupMember, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.GroupMember, error) {
		if _, err := editableGroup(c, id); err != nil {
			return nil, err
		}
		deadline, err := input.Expiry(expiresAt, c.Now, 0)
		if err != nil {
			return nil, err
		}
		member, err := c.User(userID)
		if err != nil {
			return nil, err
		}
		before, err := c.GroupMember(id, userID)
		if err != nil || before != nil && records.ExpiryOf(before.ExpiresAt) == records.ExpiryOf(deadline) {
			return before, err
		}
		m, after := records.GroupMembership{Group: id, User: userID}, &events.Membership{ExpiresAt: deadline}
		stored := &records.GroupMember{Person: member.Person, Status: member.Status, Direct: true, ExpiresAt: deadline, CreatedAt: &c.Now}
		if before == nil {
			c.Record(request.GroupMemberEvent(events.GroupMemberAdded, m, nil, after))
		} else {
			c.Record(request.GroupMemberEvent(events.GroupMemberUpdated, m, &events.Membership{ExpiresAt: before.ExpiresAt}, after))
			stored.CreatedAt = before.CreatedAt
		}
		return stored, c.Alter(records.Selection{GroupsOf: []string{userID}}, func() error {
			return sqldb.Insert(c.Ctx, c.Tx, groupMemberColumns, "ON CONFLICT (tenant_id, group_id, user_id) DO UPDATE SET expires_at = excluded.expires_at",
				[][]any{{c.Tenant, id, userID, deadline, c.Now}})
		})
	})
}

const groupMemberColumns = "group_members (tenant_id, group_id, user_id, expires_at, created_at)"

// Joining puts a member in a group that they are not in, until a deadline or with nil for good.
type Joining struct {
	records.GroupMembership
	ExpiresAt *time.Time
}

// InsertGroupMembers makes joinings that have been checked.
func InsertGroupMembers(c *request.Change, joinings []Joining) error {
	if len(joinings) == 0 {
		return nil
	}
	var rows [][]any
	for _, j := range joinings {
		c.Record(request.GroupMemberEvent(events.GroupMemberAdded, j.GroupMembership, nil, &events.Membership{ExpiresAt: j.ExpiresAt}))
		rows = append(rows, []any{c.Tenant, j.Group, j.User, j.ExpiresAt, c.Now})
	}
	return c.Alter(records.Selection{GroupsOf: lists.Distinct(lists.Map(joinings, func(j Joining) string { return j.User }))}, func() error {
		return sqldb.Insert(c.Ctx, c.Tx, groupMemberColumns, "", rows)
	})
}

// RemoveMember takes a member out of a group that they are in themselves.
func (s Groups) RemoveMember(ctx context.Context, c *request.Caller, id, userID string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if _, err := editableGroup(c, id); err != nil {
			return err
		}
		before, err := c.GroupMember(id, userID)
		if err != nil || before == nil {
			return cmp.Or(err, error(refusal.New(refusal.KindNotFound, "not_found", "%.256q is not a direct member of the group %q.", userID, id)))
		}
		return DeleteGroupMembers(c, id, []records.GroupMember{*before})
	})
}

// DeleteGroupMembers takes people out of a group that they are in themselves.
func DeleteGroupMembers(c *request.Change, group string, members []records.GroupMember) error {
	if len(members) == 0 {
		return nil
	}
	for _, m := range members {
		c.Record(request.GroupMemberEvent(events.GroupMemberRemoved, records.GroupMembership{Group: group, User: m.ID}, &events.Membership{ExpiresAt: m.ExpiresAt}, nil))
	}
	users := lists.Map(members, records.GroupMembers.KeyOf)
	return c.Alter(records.Selection{GroupsOf: users}, func() error {
		return c.Exec("DELETE FROM group_members WHERE tenant_id = ? AND group_id = ? AND user_id IN list(?)", c.Tenant, group, sqldb.List(users))
	})
}

// Members lists, by ID, those who are in a group themselves, and with nested also those of its subgroups at any depth.
func (s Groups) Members(ctx context.Context, c *request.Caller, id string, nested bool, p paging.Page) (paging.List[records.GroupMember], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (list paging.List[records.GroupMember], err error) {
		if _, err := groupFor(v, schema.ViewUsers, id); err != nil {
			return list, err
		}
		if id != records.Everyone && !nested {
			return records.GroupMembers.Page(v.Reader, records.Where("h.tenant_id = ? AND h.group_id = ?", v.Tenant, id), p)
		}
		f, err := v.UsersAmong(UserFilter{GroupID: id})
		if err != nil {
			return list, err
		}
		users, err := records.Users.Page(v.Reader, f, p)
		if err != nil {
			return list, err
		}
		members, err := asGroupMembers(v, id, users.Items)
		return paging.With(users, members), err
	})
}

// asGroupMembers says of some users who are in a group at any depth which of them are in it themselves.
func asGroupMembers(v *request.View, group string, users []records.User) ([]records.GroupMember, error) {
	direct, err := records.GroupMembers.Unordered(v.Reader,
		records.Where("h.tenant_id = ? AND h.group_id = ? AND h.user_id IN list(?)", v.Tenant, group, sqldb.List(lists.Map(users, records.Users.KeyOf))))
	return lists.Map(users, func(u records.User) records.GroupMember {
		if i := slices.IndexFunc(direct, func(m records.GroupMember) bool { return m.ID == u.ID }); i >= 0 {
			return direct[i]
		}
		return records.GroupMember{Person: u.Person, Status: u.Status, Direct: group == records.Everyone}
	}), err
}

// Of lists, by ID, the groups that a member is in at any depth. An inactive member is not in everyone.
func (s Groups) Of(ctx context.Context, c *request.Caller, userID string, p paging.Page) (paging.List[records.UserGroup], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (list paging.List[records.UserGroup], err error) {
		opened, err := paging.Open(v.Tenant, "groups of a member", p)
		if err := cmp.Or(v.PermitAbout(userID), v.RequireGroups(), err); err != nil {
			return list, err
		}
		member, err := v.User(userID)
		if err != nil {
			return list, err
		}
		groups, err := v.GroupsOf(*member)
		return paging.Among(opened, groups[userID], func(g records.UserGroup) string { return g.ID }), err
	})
}

// Sizes counts, by ID, the direct members of some groups.
func (s Groups) Sizes(ctx context.Context, c *request.Caller, ids []string) (map[string]int, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (map[string]int, error) {
		if err := v.Permit(schema.ViewUsers); err != nil {
			return nil, err
		}
		sizes := map[string]int{}
		var id string
		var size int
		return sizes, sqldb.Each(v.Ctx, v.SQL, []any{&id, &size}, func() error {
			sizes[id] = size
			return nil
		}, "SELECT group_id, COUNT(*) FROM group_members WHERE tenant_id = ? AND group_id IN list(?) GROUP BY group_id", v.Tenant, sqldb.List(ids))
	})
}
