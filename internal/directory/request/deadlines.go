package request

import (
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Grants, resource roles, memberships of groups and support grants end at their deadlines. A request that finds one
// overdue records its end before it asks SpiceDB anything, so ending them is part of running a request.

// expire records the end of a stream's overdue access. Whoever reads the stream next applies the change.
func (r *Runner) expire(ctx context.Context, stream string) error {
	_, err := r.commit(ctx, stream, func(c *Change) error {
		if err := c.ExpireAccess(); err != nil || !c.Uneventful() {
			return err
		}
		return ErrNoChange
	})
	return err
}

// ExpireAccess ends all access in the stream whose deadline has passed.
func (c *Change) ExpireAccess() error {
	for _, table := range []records.Table[records.Grant]{records.Grants, records.GroupGrants} {
		grants, err := table.All(c.Reader, c.Overdue("g"))
		if err == nil && len(grants) > 0 {
			err = c.EndGrants(grants, events.GrantExpired)
		}
		if err != nil {
			return err
		}
	}
	if err := c.expireResourceRoles(); err != nil {
		return err
	}
	if err := c.expireGroupMembers(); err != nil {
		return err
	}
	supportGrants, err := records.SupportGrants.All(c.Reader, c.Overdue("g"))
	if err != nil {
		return err
	}
	return c.EndSupportGrants(supportGrants, events.SupportGrantExpired)
}

func (c *Change) expireResourceRoles() error {
	people, err := records.ResourceMembers.Unordered(c.Reader, c.Overdue("h"))
	if err != nil {
		return err
	}
	groups, err := records.ResourceGroups.Unordered(c.Reader, c.Overdue("h"))
	if err != nil {
		return err
	}
	var resources []string
	for _, m := range people {
		c.Record(Event{Type: events.ResourceMemberExpired, UserID: m.UserID, Target: m.Resource, EnvironmentID: m.EnvironmentID, Before: m})
		resources = append(resources, m.Resource.Key())
	}
	for _, g := range groups {
		c.Record(Event{Type: events.ResourceGroupExpired, Target: g.Resource, EnvironmentID: g.EnvironmentID, Before: g})
		resources = append(resources, g.Resource.Key())
	}
	if len(resources) == 0 {
		return nil
	}
	return c.deleteOverdue(records.Selection{Resources: lists.Distinct(resources)}, records.UserTables.ResourceRoles, records.GroupTables.ResourceRoles)
}

func (c *Change) expireGroupMembers() error {
	var users []string
	var m records.GroupMembership
	var deadline *time.Time
	overdue := c.Overdue("group_members")
	err := sqldb.Each(c.Ctx, c.Tx, []any{&m.Group, &m.User, &deadline}, func() error {
		c.Record(GroupMemberEvent(events.GroupMemberExpired, m, &events.Membership{ExpiresAt: deadline}, nil))
		users = append(users, m.User)
		return nil
	}, "SELECT group_id, user_id, expires_at FROM group_members"+overdue.String(), overdue.Args...)
	if err != nil || len(users) == 0 {
		return err
	}
	return c.deleteOverdue(records.Selection{GroupsOf: lists.Distinct(users)}, "group_members")
}

func (c *Change) deleteOverdue(touched records.Selection, tables ...string) error {
	return c.Alter(touched, func() error {
		for _, table := range tables {
			overdue := c.Overdue(table)
			if err := c.Exec("DELETE FROM "+table+overdue.String(), overdue.Args...); err != nil {
				return err
			}
		}
		return nil
	})
}

// Uneventful reports whether the change has no event to record, and no passed deadline to clear.
func (c *Change) Uneventful() bool { return len(c.events) == 0 && !c.state.Overdue(c.Now) }

// EndGrants deletes some of the tenant's grants, all of people or all of groups, and records an event of a type for each.
func (c *Change) EndGrants(grants []records.Grant, eventType events.Type) error {
	for _, g := range grants {
		c.Record(Event{Type: eventType, UserID: g.UserID, Target: g.Resource, EnvironmentID: g.EnvironmentID, Before: g})
	}
	return c.Alter(records.Selection{Resources: lists.Map(grants, func(g records.Grant) string { return g.Resource.Key() })}, func() error {
		return c.Exec("DELETE FROM "+grants[0].Holding().Tables().Grants+" WHERE id IN list(?)", sqldb.List(lists.Map(grants, records.Grants.KeyOf)))
	})
}

// EndSupportGrants deletes some support grants, and records an event of a type for each.
func (c *Change) EndSupportGrants(grants []records.SupportGrant, eventType events.Type) error {
	for _, g := range grants {
		c.RecordIn(g.TenantID, Event{Type: eventType, UserID: g.UserID, Target: records.Ref{Type: "support_grant", ID: g.ID}, Before: g})
		err := c.AlterIn([]string{g.TenantID}, records.Selection{Users: []string{g.UserID}}, func() error {
			return c.Exec("DELETE FROM support_grants WHERE tenant_id = ? AND id = ?", g.TenantID, g.ID)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
