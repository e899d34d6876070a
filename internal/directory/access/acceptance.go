package access

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

var errUnknownInvitation = refusal.New(refusal.KindNotFound, "not_found", "No invitation has this token; it may have been resent with a new one.")

// Accept makes a person a member. The caller is the product's backend, which vouches that
// the address is that person's. It need not name the tenant.
func (s Invitations) Accept(ctx context.Context, c *request.Caller, token string, person records.Person) (*records.User, error) {
	hash := request.StoredHash(token)
	tenant, err := request.Read(ctx, s.requests, c, func(v *request.View) (string, error) {
		person.ID = cmp.Or(person.ID, v.Who.User)
		err := cmp.Or(requireBackendOf(v, person.ID), input.Required("token", token, input.MaxName),
			input.Email("email", &person.Email), input.Text("user_id", person.ID, input.MaxID), input.Text("name", person.Name, input.MaxName))
		if err != nil {
			return "", err
		}
		tenant, err := sqldb.Value[string](ctx, v.SQL, "SELECT tenant_id FROM invitations WHERE token_hash = ?", hash)
		if err == nil && (tenant == "" || v.Tenant != "" && v.Tenant != tenant) {
			err = errUnknownInvitation
		}
		return tenant, err
	})
	if err != nil {
		return nil, err
	}
	return request.Write(ctx, s.requests, c.In(tenant), func(c *request.Change) (*records.User, error) {
		i, err := c.Invitation(records.Where("token_hash = ? AND tenant_id = ?", hash, c.Tenant))
		if err != nil || i == nil {
			return nil, cmp.Or(err, error(errUnknownInvitation))
		}
		return Admit(c, i, person)
	})
}

// requireBackendOf admits an admin key that acts for nobody, or for this very person.
func requireBackendOf(v *request.View, user string) error {
	if v.Who.Kind == request.AdminKey && v.Who.User == user {
		return nil
	}
	return v.RequireAdminKey()
}

// Admit makes a person a member by an invitation, if it is theirs and could still be sent.
func Admit(c *request.Change, i *records.Invitation, person records.Person) (*records.User, error) {
	if i.Status != records.InvitationPending {
		return nil, i.Settled()
	}
	if fold.AddressKey(person.Email) != fold.AddressKey(i.Email) {
		return nil, refusal.New(refusal.KindForbidden, "wrong_address", "This invitation is for another e-mail address.")
	}
	offered, err := c.ResolveAccess(i.Access())
	if refusal.Is(err, refusal.KindInvalid) || err == nil && offered.Custom != i.CustomRole {
		return nil, refusal.New(refusal.KindConflict, "invitation_outdated", "The role that this invitation offers has changed; a new one must be sent.")
	}
	if err != nil {
		return nil, err
	}
	inviter, err := inviterOf(c, i, offered)
	if err := cmp.Or(err, authority.RefuseSecondOwner(c.View, offered)); err != nil {
		return nil, err
	}
	c.OnBehalfOf(inviter)
	if inactive, err := c.Exists("FROM accounts WHERE id = ? AND NOT active", person.ID); err != nil || inactive {
		return nil, cmp.Or(err, error(request.ErrInactive))
	}
	if err := sweepInvitations(c, records.InvitationAccepted, records.Where("tenant_id = ? AND id = ?", c.Tenant, i.ID)); err != nil {
		return nil, err
	}
	member, err := AddMember(c, person, offered)
	if err != nil {
		return nil, err
	}
	return member, InsertGroupMembers(c, lists.Map(i.GroupIDs, func(group string) Joining {
		return Joining{GroupMembership: records.GroupMembership{Group: group, User: member.ID}}
	}))
}

// inviterOf returns the view of whoever answers for an invitation. It refuses one that they could no longer send.
func inviterOf(c *request.Change, i *records.Invitation, offered records.Assignment) (*request.View, error) {
	inviter, err := c.As(request.CredentialKind(i.InviterKind), i.InvitedBy)
	if err != nil || i.InvitedBy == "" {
		return inviter, err
	}
	if i.Life == 0 && inviter.Who.Member {
		// The releases that recorded no life did not revoke the invitations of a member whom they removed.
		rejoined, err := c.Exists("FROM members WHERE tenant_id = ? AND user_id = ? AND created_at > ?", c.Tenant, i.InvitedBy, i.ExpiresAt.Add(-lifeOf(i)))
		if inviter.Who.Member = !rejoined; err != nil {
			return nil, err
		}
	}
	a, err := authority.Of(inviter)
	if err != nil {
		return nil, err
	}
	err = cmp.Or(inviter.Who.Usable(c.Now), inviter.Permit(schema.InviteUsers), mayOfferGroups(inviter, i.GroupIDs), a.CoverOffer(offered, i.GroupIDs))
	if refusal.Is(err, refusal.KindForbidden) {
		return nil, refusal.New(refusal.KindForbidden, "inviter_lacks_access", "Whoever sent this invitation could no longer send it; someone who can must send a new one.")
	}
	return inviter, err
}
