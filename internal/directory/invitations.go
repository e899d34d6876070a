package directory

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// invitationLife is how long an invitation lasts, unless it is given an earlier end.
const invitationLife = 7 * 24 * time.Hour

// InvitationStatus is the state of an invitation.
type InvitationStatus string

// The states of an invitation. AnyInvitation is for filters.
const (
	InvitationPending  InvitationStatus = "pending"
	InvitationAccepted InvitationStatus = "accepted"
	InvitationRevoked  InvitationStatus = "revoked"
	InvitationExpired  InvitationStatus = "expired"
	AnyInvitation      InvitationStatus = "all"
)

// Invitation offers a role to whoever has an address. It grants nothing until it is accepted.
type Invitation struct {
	ID           string           `json:"id"`
	Email        string           `json:"email"`
	Role         string           `json:"role"`
	Scope        Scope            `json:"access_scope"`
	Environments []Environment    `json:"environments"`
	Status       InvitationStatus `json:"status"`
	// InvitedBy is empty if a service key sent it.
	InvitedBy string    `json:"invited_by"`
	ExpiresAt time.Time `json:"expires_at"`
	CreatedAt time.Time `json:"created_at"`
	// Token is set only for a service key, when it sends or resends the invitation.
	Token string `json:"-"`
	// Mailed and Link are set only when it is sent or resent. Mailed says that a mail is queued;
	// otherwise an inviter who is signed in gets a Link to pass on.
	Mailed bool   `json:"-"`
	Link   string `json:"-"`

	custom      bool
	inviterKind CredentialKind
}

var invitationTable = table[Invitation]{
	from: "invitations", columns: "id, email, role, " + scopeColumn + ", status, inviter_id, expires_at, created_at, custom_role, inviter_kind",
	fields: func(i *Invitation) []any {
		return []any{&i.ID, &i.Email, &i.Role, &i.Scope, &i.Status, &i.InvitedBy, &i.ExpiresAt, &i.CreatedAt, &i.custom, &i.inviterKind}
	},
	key: "id", keyOf: func(i Invitation) string { return i.ID },
}

func (i *Invitation) offer() Access { return Access{i.Role, i.Scope, idsOf(i.Environments)} }

func (i *Invitation) access() access {
	return access{role: i.Role, custom: i.custom, scoped: i.Scope == ScopeScoped, environments: idsOf(i.Environments)}
}

func (v *view) pendingInvitations() *filter {
	return where("tenant_id = ? AND status = 'pending'", v.tenant)
}

// complete fills in the environments of invitations, and shows those past their deadline as expired.
func (v *view) complete(invitations []Invitation) error {
	scopes, err := invitationScopes.load(v, lists.Map(invitations, invitationTable.keyOf))
	for i := range invitations {
		invitation := &invitations[i]
		invitation.Environments = scopes[invitation.ID]
		if invitation.Status == InvitationPending && !invitation.ExpiresAt.After(v.now) {
			invitation.Status = InvitationExpired
		}
	}
	return err
}

// invitation returns the one invitation that matches, or nil.
func (v *view) invitation(f *filter) (*Invitation, error) {
	found, err := invitationTable.all(v, f)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	return &found[0], v.complete(found)
}

// coverInvitation refuses a caller who could not have sent an invitation.
func (v *view) coverInvitation(i *Invitation) error {
	offered, err := v.withPermissions(i.access())
	if err != nil {
		return err
	}
	return v.cover(offered)
}

// NewInvitation describes an invitation. ExpiresAt may shorten its life.
type NewInvitation struct {
	Email string
	Access
	ExpiresAt *time.Time
}

// Invite sends an invitation, in place of any that is pending for the address.
func (d *Directory) Invite(ctx context.Context, c *Caller, in NewInvitation) (*Invitation, error) {
	return write(ctx, d, c, func(c *change) (*Invitation, error) {
		if err := cmp.Or(c.permit(schema.InviteUsers), input.Email("email", in.Email)); err != nil {
			return nil, err
		}
		expires, err := input.Expiry(in.ExpiresAt, c.now, invitationLife)
		if err != nil {
			return nil, err
		}
		return c.invite(outgoing{id: newID(), email: in.Email, expires: expires}, in.Access, "user.invited")
	})
}

// ResendInvitation gives a pending or expired invitation a new token and a new deadline. The old
// token stops working, and the caller becomes the inviter.
func (d *Directory) ResendInvitation(ctx context.Context, c *Caller, id string) (*Invitation, error) {
	return write(ctx, d, c, func(c *change) (*Invitation, error) {
		old, err := c.openInvitation(id)
		if err != nil {
			return nil, err
		}
		if old.custom && c.model.Role(old.Role) != nil {
			return nil, refusal.New(refusal.KindConflict, "name_taken", "The model now has a role %q of its own: send a new invitation.", old.Role)
		}
		err = c.alter(selection{invitations: []string{id}}, func() error {
			return c.exec("DELETE FROM invitations WHERE tenant_id = ? AND id = ?", c.tenant, id)
		})
		if err != nil {
			return nil, err
		}
		return c.invite(outgoing{id: id, email: old.Email, created: &old.CreatedAt}, old.offer(), "invitation.resent")
	})
}

// outgoing is an invitation about to be sent. Nil times take their defaults.
type outgoing struct {
	id, email string
	access
	expires, created *time.Time
}

func (c *change) invite(out outgoing, offer Access, eventKind string) (sent *Invitation, err error) {
	if out.access, err = c.offerAccess(offer); err != nil {
		return nil, err
	}
	if err := c.refuseMemberAddress(out.email); err != nil {
		return nil, err
	}
	replaced, err := c.invitation(c.pendingInvitations().and("email_key = ?", input.Fold(out.email)))
	if err == nil && replaced != nil && replaced.Status == InvitationPending {
		err = c.coverInvitation(replaced)
	}
	if err != nil {
		return nil, err
	}
	tokens, err := c.sendInvitations([]outgoing{out}, eventKind)
	if err != nil {
		return nil, err
	}
	if sent, err = c.invitation(where("tenant_id = ? AND id = ?", c.tenant, out.id)); err != nil {
		return nil, err
	}
	if c.who.kind == AdminKey {
		sent.Token = tokens[0]
	}
	return sent, c.offerLink(sent)
}

// invitationState is an invitation in the audit log.
type invitationState struct {
	Email string `json:"email"`
	Access
}

// sendInvitations stores invitations that have been checked, in place of those pending for the same
// addresses, and returns their tokens.
func (c *change) sendInvitations(invitations []outgoing, eventKind string) (tokens []string, err error) {
	addresses := sqldb.List(lists.Map(invitations, func(i outgoing) string { return input.Fold(i.email) }))
	if err := c.endInvitations(InvitationRevoked, c.pendingInvitations().and("email_key IN list(?)", addresses)); err != nil {
		return nil, err
	}
	var rows, scopes [][]any
	for _, i := range invitations {
		token := newToken("invite")
		tokens = append(tokens, token)
		rows = append(rows, []any{
			c.tenant, i.id, i.email, input.Fold(i.email), i.role, i.custom, i.scoped, string(InvitationPending), hashToken(token).String(),
			c.who.user, string(c.who.kind), input.Or(i.expires, c.now.Add(invitationLife)), input.Or(i.created, c.now), c.mailDue(),
		})
		scopes = append(scopes, invitationScopes.rows(c.tenant, i.id, i.environments)...)
		c.record(event{kind: eventKind, target: Ref{"invitation", i.id}, after: invitationState{i.email, i.public()}})
	}
	return tokens, c.alter(selection{invitations: lists.Map(invitations, func(i outgoing) string { return i.id })}, func() error {
		const into = `invitations (tenant_id, id, email, email_key, role, custom_role, scoped, status, token_hash,
			inviter_id, inviter_kind, expires_at, created_at, mail_due_at)`
		if err := sqldb.Insert(c.ctx, c.tx, into, "", rows); err != nil {
			return err
		}
		return invitationScopes.insert(c, scopes)
	})
}

// Invitations lists the invitations in a state, oldest first. An empty state means pending.
func (d *Directory) Invitations(ctx context.Context, c *Caller, status InvitationStatus, p paging.Page) (paging.List[Invitation], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Invitation], error) {
		err := v.permit(schema.ViewUsers)
		if refusal.Is(err, refusal.KindForbidden) {
			err = v.permit(schema.InviteUsers)
		}
		if err := cmp.Or(err, input.Choice("status", status, InvitationPending, InvitationAccepted, InvitationRevoked, InvitationExpired, AnyInvitation)); err != nil {
			return paging.List[Invitation]{}, err
		}
		f := where("tenant_id = ?", v.tenant)
		if status != AnyInvitation {
			f.and("CASE WHEN status = 'pending' AND expires_at <= ? THEN 'expired' ELSE status END = ?", v.now, string(cmp.Or(status, InvitationPending)))
		}
		list, err := invitationTable.page(v, f, p)
		if err != nil {
			return list, err
		}
		return list, v.complete(list.Items)
	})
}

// openInvitation returns an invitation that the caller may change, and that is not yet settled.
func (c *change) openInvitation(id string) (*Invitation, error) {
	if err := c.permit(schema.InviteUsers); err != nil {
		return nil, err
	}
	i, err := c.invitation(where("tenant_id = ? AND id = ?", c.tenant, id))
	if err != nil || i == nil {
		return nil, cmp.Or(err, error(refusal.NotFound("invitation", id)))
	}
	if err := c.coverInvitation(i); err != nil {
		return nil, err
	}
	if i.Status == InvitationAccepted || i.Status == InvitationRevoked {
		return nil, i.settled()
	}
	return i, nil
}

func (i *Invitation) settled() *refusal.Error {
	return refusal.New(refusal.KindConflict, "invitation_"+string(i.Status), "This invitation is %s; a new one must be sent.", i.Status)
}

// RevokeInvitation stops an invitation from being accepted or resent.
func (d *Directory) RevokeInvitation(ctx context.Context, c *Caller, id string) error {
	return perform(ctx, d, c, func(c *change) error {
		if _, err := c.openInvitation(id); err != nil {
			return err
		}
		return c.endInvitations(InvitationRevoked, where("tenant_id = ? AND id = ?", c.tenant, id))
	})
}

func (c *change) expireInvitations() error {
	return c.endInvitations(InvitationExpired, c.pendingInvitations().and("expires_at <= ?", c.now))
}

// endInvitations gives a final status to the invitations that match.
func (c *change) endInvitations(status InvitationStatus, f *filter) error {
	ended, err := invitationTable.unordered(c.view, f)
	if err != nil || len(ended) == 0 {
		return err
	}
	if err := c.complete(ended); err != nil {
		return err
	}
	for _, i := range ended {
		c.record(event{kind: "invitation." + string(status), target: Ref{"invitation", i.ID}, before: invitationState{i.Email, i.offer()}})
	}
	ids := lists.Map(ended, invitationTable.keyOf)
	return c.alter(selection{invitations: ids}, func() error {
		return c.exec("UPDATE invitations SET status = ? WHERE tenant_id = ? AND id IN list(?)", string(status), c.tenant, sqldb.List(ids))
	})
}
