package access

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/authority"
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

// Invitations are the use cases for invitations.
type Invitations struct {
	requests *request.Runner
	delivery Delivery
}

// invitationLife is how long an invitation lasts, unless it is given an earlier end.
const invitationLife = 7 * 24 * time.Hour

// NewInvitation describes an invitation. ExpiresAt may shorten its life.
type NewInvitation struct {
	Email string
	records.Access
	// GroupIDs are the groups that the person joins. To name any, the caller must also be able to manage groups.
	GroupIDs  []string
	ExpiresAt *time.Time
}

// Send sends an invitation, in place of any that is pending for the address.
func (s Invitations) Send(ctx context.Context, c *request.Caller, in NewInvitation) (*records.Invitation, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Invitation, error) {
		if err := cmp.Or(c.Permit(schema.InviteUsers), input.Email("email", &in.Email)); err != nil {
			return nil, err
		}
		expires, err := input.Expiry(in.ExpiresAt, c.Now, invitationLife)
		if err != nil {
			return nil, err
		}
		out := CheckedInvitation{ID: c.NewID(), Email: in.Email, Groups: in.GroupIDs}
		if expires != nil {
			out.life = max(expires.Sub(c.Now), time.Microsecond)
		}
		return s.delivery.invite(c, out, in.Access, events.UserInvited)
	})
}

// Resend gives a pending or expired invitation a new token, and as long again as it was made to last. The
// old token stops working, and the caller becomes the inviter.
func (s Invitations) Resend(ctx context.Context, c *request.Caller, id string) (*records.Invitation, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Invitation, error) {
		old, err := openInvitation(c, id)
		if err != nil {
			return nil, err
		}
		if old.CustomRole && c.Model.Role(old.Role) != nil {
			return nil, refusal.New(refusal.KindConflict, "name_taken", "The model now has a role %q of its own: send a new invitation.", old.Role)
		}
		err = c.Alter(records.Selection{Invitations: []string{id}}, func() error {
			return c.Exec("DELETE FROM invitations WHERE tenant_id = ? AND id = ?", c.Tenant, id)
		})
		if err != nil {
			return nil, err
		}
		return s.delivery.invite(c, CheckedInvitation{ID: id, Email: old.Email, Groups: old.GroupIDs, life: lifeOf(old), created: &old.CreatedAt}, old.Access(), events.InvitationResent)
	})
}

// lifeOf is how long an invitation was made to last. Where that was not recorded, its dates tell.
func lifeOf(i *records.Invitation) time.Duration {
	return cmp.Or(i.Life, min(i.ExpiresAt.Sub(i.CreatedAt), invitationLife))
}

// CheckedInvitation is an invitation about to be sent. Its life and its time of creation may be left to their defaults.
type CheckedInvitation struct {
	ID, Email string
	records.Assignment
	Groups  []string
	life    time.Duration
	created *time.Time
}

// RefuseEmptyScope refuses an invitation whose member would be limited to some environments, and have none.
func RefuseEmptyScope(offered records.Assignment) error {
	if offered.Scoped && len(offered.Environments) == 0 {
		return refusal.Invalid("environment_ids", "must name at least one environment for an invitation with access_scope \"scoped\"")
	}
	return nil
}

func (d Delivery) invite(c *request.Change, out CheckedInvitation, offer records.Access, eventType events.Type) (sent *records.Invitation, err error) {
	if out.Assignment, err = authority.Resolve(c.View, offer); err != nil {
		return nil, err
	}
	if err := cmp.Or(RefuseEmptyScope(out.Assignment), mayOfferGroups(c.View, out.Groups)); err != nil {
		return nil, err
	}
	if out.Groups, err = c.ResolveGroups("group_ids", out.Groups); err != nil {
		return nil, err
	}
	tokens, err := d.SendInvitations(c, []CheckedInvitation{out}, eventType)
	if err := cmp.Or(err, authority.RefuseSecondOwner(c.View, out.Assignment)); err != nil {
		return nil, err
	}
	// An inviter who may not view users is not told that the address is a member's. Such an invitation
	// cannot be accepted, and is revoked when the member leaves.
	mayView, err := c.MayViewUsers()
	if mayView {
		err = refuseMemberAddress(c.View, out.Email)
	}
	if err != nil {
		return nil, err
	}
	if sent, err = c.Invitation(records.Where("tenant_id = ? AND id = ?", c.Tenant, out.ID)); err != nil {
		return nil, err
	}
	if c.Who.Kind == request.AdminKey {
		sent.Token = tokens[0]
	}
	return sent, d.offerLink(c, sent)
}

// mayOfferGroups refuses an inviter who could not put a member in some groups, but for what the groups hold.
func mayOfferGroups(v *request.View, groups []string) error {
	if !v.Model.Groups || len(lists.Without(groups, []string{records.Everyone})) == 0 {
		return nil
	}
	return v.Permit(schema.ManageGroups)
}

// SendInvitations stores invitations that have been checked, in place of those pending for the same
// addresses, and returns their tokens.
func (d Delivery) SendInvitations(c *request.Change, invitations []CheckedInvitation, eventType events.Type) (tokens []string, err error) {
	replaced := pendingFor(c, lists.Map(invitations, func(i CheckedInvitation) string { return i.Email }))
	if err := endInvitations(c, c.Alter, records.InvitationRevoked, replaced); err != nil {
		return nil, err
	}
	var rows, scopes, groups [][]any
	for _, i := range invitations {
		token, life := request.NewToken("invite"), cmp.Or(i.life, invitationLife)
		tokens = append(tokens, token)
		rows = append(rows, []any{
			c.Tenant, i.ID, i.Email, fold.AddressKey(i.Email), i.Role, i.Custom, i.Scoped, string(records.InvitationPending), request.StoredHash(token),
			c.Who.User, string(c.Who.Kind), life, c.Now.Add(life), input.Or(i.created, c.Now), d.mailDue(c.Now),
		})
		scopes = append(scopes, records.InvitationScopes.Rows(c.Tenant, i.ID, i.Environments)...)
		groups = append(groups, lists.Map(i.Groups, func(id string) []any { return []any{c.Tenant, i.ID, id} })...)
		c.Record(request.Event{Type: eventType, Target: records.Ref{Type: "invitation", ID: i.ID}, After: events.Invitation{Email: i.Email, Access: i.Access(), GroupIDs: i.Groups}})
	}
	return tokens, c.Alter(records.Selection{Invitations: lists.Map(invitations, func(i CheckedInvitation) string { return i.ID })}, func() error {
		const into = `invitations (tenant_id, id, email, email_key, role, custom_role, scoped, status, token_hash,
			inviter_id, inviter_kind, life, expires_at, created_at, mail_due_at)`
		if err := sqldb.Insert(c.Ctx, c.Tx, into, "", rows); err != nil {
			return err
		}
		if err := sqldb.Insert(c.Ctx, c.Tx, "invitation_groups (tenant_id, invitation_id, group_id)", "", groups); err != nil {
			return err
		}
		return records.InvitationScopes.Insert(c.Ctx, c.Tx, scopes)
	})
}

// List returns the invitations in a state, oldest first. An empty state means pending.
func (s Invitations) List(ctx context.Context, c *request.Caller, status records.InvitationStatus, p paging.Page) (paging.List[records.Invitation], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Invitation], error) {
		err := v.Permit(schema.ViewUsers)
		if refusal.Is(err, refusal.KindForbidden) {
			err = v.Permit(schema.InviteUsers)
		}
		if err := cmp.Or(err, input.Choice("status", status, records.InvitationPending, records.InvitationAccepted, records.InvitationRevoked, records.InvitationExpired, records.AnyInvitation)); err != nil {
			return paging.List[records.Invitation]{}, err
		}
		f := records.Where("tenant_id = ?", v.Tenant)
		if status != records.AnyInvitation {
			f.And("CASE WHEN status = 'pending' AND expires_at <= ? THEN 'expired' ELSE status END = ?", v.Now, string(cmp.Or(status, records.InvitationPending)))
		}
		list, err := records.Invitations.Page(v.Reader, f, p)
		if err != nil {
			return list, err
		}
		return list, v.CompleteInvitations(list.Items)
	})
}

// openInvitation returns an invitation that is not yet settled, to a caller who may invite.
func openInvitation(c *request.Change, id string) (*records.Invitation, error) {
	if err := c.Permit(schema.InviteUsers); err != nil {
		return nil, err
	}
	i, err := c.Invitation(records.Where("tenant_id = ? AND id = ?", c.Tenant, id))
	if err != nil || i == nil {
		return nil, cmp.Or(err, error(refusal.NotFound("invitation", id)))
	}
	if i.Status == records.InvitationAccepted || i.Status == records.InvitationRevoked {
		return nil, i.Settled()
	}
	return i, nil
}

// Revoke stops an invitation from being accepted or resent.
func (s Invitations) Revoke(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if _, err := openInvitation(c, id); err != nil {
			return err
		}
		return endInvitations(c, c.Alter, records.InvitationRevoked, records.Where("tenant_id = ? AND id = ?", c.Tenant, id))
	})
}
