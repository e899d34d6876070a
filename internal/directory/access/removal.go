package access

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// Remove ends a membership, with its sessions, keys, grants, resource roles, ownership and groups, and the
// invitations that the member has sent. Members need no permission to remove themselves.
func (s Users) Remove(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if leaving := id == c.Who.User && c.Who.ActsAsMember() && c.Who.Narrowed == nil; !leaving {
			if err := c.Permit(schema.RemoveUsers); err != nil {
				return err
			}
		}
		t, err := authority.MemberOf(c.View, id)
		if err != nil {
			return err
		}
		return RemoveMember(c, t)
	})
}

// RemoveMember ends a membership, unless it is that of the last active owner.
func RemoveMember(c *request.Change, t authority.Member) error {
	id := t.ID
	if err := recordLostHoldings(c, id); err != nil {
		return err
	}
	sent := c.PendingInvitations().And("inviter_id = ? AND inviter_kind <> ?", id, string(request.PlatformSession))
	if err := sweepInvitations(c, records.InvitationRevoked, sent); err != nil {
		return err
	}
	if err := revokeInvitationsTo(c, t.Email); err != nil {
		return err
	}
	c.Record(request.UserEvent(events.UserRemoved, id, events.Member{Person: t.Person, Access: t.Held.Access()}, nil))
	err := c.Alter(records.Selection{Users: []string{id}}, func() error {
		return c.ExecAll([]string{
			"DELETE FROM credentials WHERE tenant_id = ? AND user_id = ?",
			"UPDATE resources SET owner_id = '' WHERE tenant_id = ? AND owner_id = ?",
			"DELETE FROM members WHERE tenant_id = ? AND user_id = ?",
		}, c.Tenant, id)
	})
	if err != nil {
		return err
	}
	return authority.RequireOtherOwner(c.View, id, t.Held)
}

// lostPerEvent keeps an event to a size that a page of the log can show.
const lostPerEvent = 500

// recordLostHoldings logs all that a member who is being removed owns or was given, and the groups that they were in.
func recordLostHoldings(c *request.Change, user string) error {
	held, err := c.HoldingsOf(user)
	if err != nil {
		return err
	}
	recordLost(c, request.UserEvent(events.UserHoldingsEnded, user, nil, nil), held)
	groups, err := c.Column("SELECT group_id FROM group_members WHERE tenant_id = ? AND user_id = ?", c.Tenant, user)
	for some := range slices.Chunk(lists.Distinct(groups), lostPerEvent) {
		c.Record(request.UserEvent(events.UserHoldingsEnded, user, events.Holdings{Groups: some}, nil))
	}
	return err
}

// recordLost logs some holdings in events like a pattern, each for one environment.
func recordLost(c *request.Change, like request.Event, held []records.Holding) {
	byEnvironment := map[string][]records.Holding{}
	for _, h := range held {
		byEnvironment[h.Environment] = append(byEnvironment[h.Environment], h)
	}
	for _, environment := range slices.Sorted(maps.Keys(byEnvironment)) {
		for some := range slices.Chunk(byEnvironment[environment], lostPerEvent) {
			like.Before, like.EnvironmentID = describeHoldings(some), environment
			c.Record(like)
		}
	}
}

func describeHoldings(held []records.Holding) (lost events.Holdings) {
	for _, h := range held {
		switch {
		case h.Granted != nil:
			lost.Grants = append(lost.Grants, h.Key()+" ("+strings.Join(lists.Map(h.Granted, records.ActionOf), ", ")+")")
		case h.Role != "":
			lost.ResourceRoles = append(lost.ResourceRoles, h.Key()+" ("+h.Role+")")
		default:
			lost.Owned = append(lost.Owned, h.Key())
		}
	}
	return lost
}
