package records

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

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

// MailStatus says how far the mail that carries an invitation has come.
type MailStatus string

// The states of an invitation's mail. MailSent means that the mail server has taken it.
const (
	NoMail       MailStatus = "none"
	MailQueued   MailStatus = "queued"
	MailRetrying MailStatus = "retrying"
	MailSent     MailStatus = "sent"
	MailFailed   MailStatus = "failed"
)

const mailStatusColumn = `CASE
	WHEN mail_due_at > 0 AND status = 'pending' THEN CASE WHEN mail_error = '' THEN 'queued' ELSE 'retrying' END
	WHEN mail_error <> '' THEN 'failed' WHEN link_mailed THEN 'sent' ELSE 'none' END`

// Invitation offers a role to whoever has an address. It grants nothing until it is accepted.
type Invitation struct {
	ID           string           `json:"id"`
	Email        string           `json:"email"`
	Role         string           `json:"role"`
	Scope        Scope            `json:"access_scope"`
	Environments []Environment    `json:"environments"`
	GroupIDs     []string         `json:"group_ids"`
	Status       InvitationStatus `json:"status"`
	// InvitedBy is empty if a service key sent it.
	InvitedBy string    `json:"invited_by"`
	ExpiresAt time.Time `json:"expires_at"`
	CreatedAt time.Time `json:"created_at"`
	// MailError says why the last attempt to mail it failed, if it did.
	MailStatus MailStatus `json:"mail_status"`
	MailError  string     `json:"mail_error"`
	// Token is set only for a service key, when it sends or resends the invitation.
	Token string `json:"-"`
	// Mailed and Link are set only when it is sent or resent. Mailed says that a mail is queued;
	// otherwise an inviter who is signed in gets a Link to pass on.
	Mailed bool   `json:"-"`
	Link   string `json:"-"`

	// CustomRole says that Role is one of the tenant's own.
	CustomRole bool `json:"-"`
	// InviterKind is the kind of credential with which it was sent.
	InviterKind string `json:"-"`
	// Life is how long it was made to last, or 0 if that was not recorded.
	Life time.Duration `json:"-"`
}

// Access is what the invitation offers, as the API shows it.
func (i *Invitation) Access() Access { return Access{i.Role, i.Scope, EnvironmentIDs(i.Environments)} }

// Assignment is what the invitation offers, without the role's permissions.
func (i *Invitation) Assignment() Assignment {
	return Assignment{Role: i.Role, Custom: i.CustomRole, Scoped: i.Scope == ScopeScoped, Environments: EnvironmentIDs(i.Environments)}
}

// Settled is the error for using an invitation that is no longer pending.
func (i *Invitation) Settled() *refusal.Error {
	return refusal.New(refusal.KindConflict, "invitation_"+string(i.Status), "This invitation is %s; a new one must be sent.", i.Status)
}

// Invitations reads invitations, oldest first. Reader.CompleteInvitations adds their environments and groups.
var Invitations = Table[Invitation]{
	From: "invitations",
	Columns: "id, email, role, " + scopeColumn + ", status, inviter_id, expires_at, created_at, custom_role, inviter_kind, life, " +
		mailStatusColumn + ", mail_error",
	Fields: func(i *Invitation) []any {
		return []any{
			&i.ID, &i.Email, &i.Role, &i.Scope, &i.Status, &i.InvitedBy, &i.ExpiresAt, &i.CreatedAt, &i.CustomRole, &i.InviterKind, &i.Life,
			&i.MailStatus, &i.MailError,
		}
	},
	Key: "id", KeyOf: func(i Invitation) string { return i.ID },
	Orders: map[string]string{ByName: "email_key", ByRole: "lower(role) || '\t' || email_key", ByExpiry: TimeOrder("expires_at")},
}

// PendingInvitations selects the tenant's invitations that are stored as pending, overdue ones included.
func (r Reader) PendingInvitations() *Filter {
	return Where("tenant_id = ? AND status = 'pending'", r.Tenant)
}

// CompleteInvitations fills in the environments and groups of invitations, and shows those past their deadline as expired.
func (r Reader) CompleteInvitations(invitations []Invitation) error {
	ids := lists.Map(invitations, Invitations.KeyOf)
	scopes, err := InvitationScopes.Load(r, ids)
	if err != nil {
		return err
	}
	groups := map[string][]string{}
	var id, group string
	err = sqldb.Each(r.Ctx, r.SQL, []any{&id, &group}, func() error {
		groups[id] = append(groups[id], group)
		return nil
	}, "SELECT invitation_id, group_id FROM invitation_groups WHERE tenant_id = ? AND invitation_id IN list(?)", r.Tenant, sqldb.List(ids))
	for i := range invitations {
		invitation := &invitations[i]
		invitation.Environments, invitation.GroupIDs = scopes[invitation.ID], lists.Distinct(groups[invitation.ID])
		if invitation.Status == InvitationPending && !invitation.ExpiresAt.After(r.Now) {
			invitation.Status = InvitationExpired
		}
	}
	return err
}

// Invitation returns the one invitation that matches, or nil.
func (r Reader) Invitation(f *Filter) (*Invitation, error) {
	found, err := Invitations.All(r, f)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	return &found[0], r.CompleteInvitations(found)
}
