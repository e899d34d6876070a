package client

import (
	"context"
	"iter"
	"time"
)

// Invitation is an offer of membership.
type Invitation struct {
	ID    string `json:"id"`
	Email string `json:"email"`
	Access
	// GroupIDs are the groups that the person joins.
	GroupIDs []string `json:"group_ids"`
	// Status is "pending", "accepted", "expired" or "revoked".
	Status string `json:"status"`
	// InvitedBy is empty if a service key sent it with no actor.
	InvitedBy string    `json:"invited_by"`
	ExpiresAt time.Time `json:"expires_at"`
	CreatedAt time.Time `json:"created_at"`
	// MailStatus is "none", "queued", "retrying", "sent" or "failed". MailError says why the last attempt failed.
	MailStatus string `json:"mail_status"`
	MailError  string `json:"mail_error"`
	// Token is set only by Invite and ResendInvitation, and only for a service key.
	Token string `json:"token"`
}

// Invite invites an address, in place of any earlier invitation to it.
func (c *Client) Invite(ctx context.Context, email string, access Access) (Invitation, error) {
	return c.InviteToGroups(ctx, email, access)
}

// InviteToGroups is [Client.Invite] for a person who also joins some groups.
func (c *Client) InviteToGroups(ctx context.Context, email string, access Access, groupIDs ...string) (Invitation, error) {
	body := struct {
		Email string `json:"email"`
		Access
		GroupIDs []string `json:"group_ids,omitempty"`
	}{email, access, groupIDs}
	return fetch[Invitation](ctx, c, post(body, "users", "invite"))
}

// Invitations lists the pending invitations.
func (c *Client) Invitations(ctx context.Context) iter.Seq2[Invitation, error] {
	return list[Invitation](ctx, c, get("invitations"))
}

// FindInvitations lists the invitations that have a status, or with "all" every one.
func (c *Client) FindInvitations(ctx context.Context, status string) iter.Seq2[Invitation, error] {
	return list[Invitation](ctx, c, get("invitations").where("status", status))
}

// ResendInvitation gives an invitation a new token and deadline.
func (c *Client) ResendInvitation(ctx context.Context, id string) (Invitation, error) {
	return fetch[Invitation](ctx, c, post(nil, "invitations", id, "resend"))
}

// RevokeInvitation ends a pending invitation.
func (c *Client) RevokeInvitation(ctx context.Context, id string) error {
	return c.remove(ctx, "invitations", id)
}

// AcceptInvitation makes a member of a person whom you have signed in, and whose address you have verified.
func (c *Client) AcceptInvitation(ctx context.Context, token string, person Person) (User, error) {
	body := struct {
		Token  string `json:"token"`
		UserID string `json:"user_id,omitempty"`
		Email  string `json:"email,omitempty"`
		Name   string `json:"name,omitempty"`
	}{token, person.ID, person.Email, person.Name}
	return fetch[User](ctx, c, post(body, "invitations", "accept"))
}
