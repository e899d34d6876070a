package access

import (
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// ExpireInvitations ends the tenant's pending invitations whose deadlines have passed.
func ExpireInvitations(c *request.Change) error {
	return sweepInvitations(c, records.InvitationExpired, c.PendingInvitations().And("expires_at <= ?", c.Now))
}

// pendingFor selects the invitations that are pending for some addresses.
func pendingFor(c *request.Change, addresses []string) *records.Filter {
	return c.PendingInvitations().And("email_key IN list(?)", sqldb.List(lists.Map(addresses, fold.AddressKey)))
}

// revokeInvitationsTo is for addresses that a member gets or gives up. An invitation to one could
// otherwise bring them back after a removal.
func revokeInvitationsTo(c *request.Change, addresses ...string) error {
	// A batch asks this only once, where it would ask about each address.
	pending := c.PendingInvitations()
	if some, err := c.Exists("FROM invitations"+pending.String(), pending.Args...); err != nil || !some {
		return err
	}
	return sweepInvitations(c, records.InvitationRevoked, pendingFor(c, addresses))
}

// sweepInvitations is endInvitations for those that end because of something else.
func sweepInvitations(c *request.Change, status records.InvitationStatus, f *records.Filter) error {
	return endInvitations(c, c.Sweep, status, f)
}

// invitationEnds has the event of each final status.
var invitationEnds = map[records.InvitationStatus]events.Type{
	records.InvitationAccepted: events.InvitationAccepted, records.InvitationRevoked: events.InvitationRevoked, records.InvitationExpired: events.InvitationExpired,
}

// endInvitations gives a final status to the invitations that match, by the change's Alter or Sweep.
func endInvitations(c *request.Change, alter func(records.Selection, func() error) error, status records.InvitationStatus, f *records.Filter) error {
	ended, err := records.Invitations.Unordered(c.Reader, f)
	if err != nil || len(ended) == 0 {
		return err
	}
	if err := c.CompleteInvitations(ended); err != nil {
		return err
	}
	for _, i := range ended {
		before := events.Invitation{Email: i.Email, Access: i.Access(), GroupIDs: i.GroupIDs}
		c.Record(request.Event{Type: invitationEnds[status], Target: records.Ref{Type: "invitation", ID: i.ID}, Before: before})
	}
	ids := lists.Map(ended, records.Invitations.KeyOf)
	return alter(records.Selection{Invitations: ids}, func() error {
		return c.Exec("UPDATE invitations SET status = ? WHERE tenant_id = ? AND id IN list(?)", string(status), c.Tenant, sqldb.List(ids))
	})
}
