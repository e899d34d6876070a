package directory

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Welcome is an invitation as its recipient sees it.
type Welcome struct {
	TenantName, Email, Role string
	// Inviter is a name or an address. It is empty unless a member sent the invitation.
	Inviter   string
	ExpiresAt time.Time
	// Mailed is true if the link went to Email alone, so that holding it proves the address.
	Mailed bool

	tenant, id string
	status     records.InvitationStatus
}

var welcomeTable = records.Table[Welcome]{
	From: `invitations i JOIN tenants t ON t.id = i.tenant_id
		LEFT JOIN members m ON m.tenant_id = i.tenant_id AND m.user_id = i.inviter_id`,
	Columns: "COALESCE(NULLIF(t.name, ''), t.id), i.email, i.role, COALESCE(NULLIF(m.name, ''), m.email, ''), i.expires_at, i.link_mailed, t.id, i.id, i.status",
	Fields: func(w *Welcome) []any {
		return []any{&w.TenantName, &w.Email, &w.Role, &w.Inviter, &w.ExpiresAt, &w.Mailed, &w.tenant, &w.id, &w.status}
	},
}

var errUnknownJoinLink = refusal.New(refusal.KindNotFound, "not_found", "No invitation has this link. It may have been sent again with a new one.")

// welcome returns the pending invitation of a link's token.
func (v *view) welcome(token string) (*Welcome, error) {
	w, err := welcomeTable.Find(v.Reader, records.Where("i.link_hash = ?", hashToken(token).String()))
	switch {
	case err != nil || w == nil:
		return nil, cmp.Or(err, error(errUnknownJoinLink))
	case w.status == records.InvitationAccepted:
		return nil, refusal.New(refusal.KindConflict, "invitation_accepted", "This invitation has been accepted. Sign in instead.")
	case w.status != records.InvitationPending:
		return nil, (&records.Invitation{Status: w.status}).Settled()
	case !w.ExpiresAt.After(v.Now):
		return nil, (&records.Invitation{Status: records.InvitationExpired}).Settled()
	}
	return w, nil
}

// Welcome describes the invitation of a link, without spending it.
func (d *Directory) Welcome(ctx context.Context, token string) (*Welcome, error) {
	w, err := d.stranger(ctx, d.db).welcome(token)
	return w, refusal.Public(err)
}

// offerLink tells an inviter how their invitation will reach its recipient. Without mail, someone
// who is signed in gets a link to pass on.
func (c *change) offerLink(i *records.Invitation) error {
	if i.Mailed = c.d.SendsMail(); i.Mailed || c.who.kind != Session && c.who.kind != PlatformSession {
		return nil
	}
	token := newToken("join")
	i.Link = c.d.PublicURL() + JoinLinkPath + token
	return c.exec("UPDATE invitations SET link_hash = ? WHERE tenant_id = ? AND id = ?", hashToken(token).String(), c.Tenant, i.ID)
}

// Joiner is whoever presents an invitation's link.
type Joiner struct {
	Name string
	// VerifiedEmail is their address, if an identity provider has vouched for it.
	VerifiedEmail string
}

// Join accepts the invitation of a link, and begins a sign-in to the new membership alone.
//
// Someone who has proven the address joins under the account that has it. Anyone else could be the
// inviter, and so gets a new account that has no address outside the tenant.
func (d *Directory) Join(ctx context.Context, presented Credentials, who Joiner) (*SignIn, error) {
	w, err := d.Welcome(ctx, presented.Token)
	if err := cmp.Or(err, input.Text("name", who.Name, input.MaxName)); err != nil {
		return nil, err
	}
	caller := Operator(w.tenant)
	caller.requestID = presented.RequestID
	token, err := write(ctx, d, caller, func(c *change) (string, error) {
		member, err := c.join(presented.Token, who)
		if err != nil {
			return "", err
		}
		return ticket{tenant: c.Tenant, user: member.ID, since: &member.CreatedAt}.begin(ctx, c.tx)
	})
	if err != nil {
		return nil, err
	}
	return d.proceed(ctx, Credentials{Token: token, RequestID: presented.RequestID})
}

func (c *change) join(token string, who Joiner) (*records.User, error) {
	w, err := c.welcome(token)
	if err != nil {
		return nil, err
	}
	i, err := c.Invitation(records.Where("tenant_id = ? AND id = ?", c.Tenant, w.id))
	if err != nil {
		return nil, err
	}
	person := records.Person{ID: records.NewID(), Email: cmp.Or(who.VerifiedEmail, w.Email), Name: who.Name}
	if w.Mailed || who.VerifiedEmail != "" {
		if person.ID, err = c.provenAccount(person); err != nil {
			return nil, err
		}
	}
	c.who = &identity{kind: Session, tenant: c.Tenant, user: person.ID}
	return c.accept(i, person)
}

// provenAccount returns the ID of the account with a person's address, which it makes if need be.
func (c *change) provenAccount(p records.Person) (string, error) {
	if id, err := c.accountAt(p.Email); err != nil || id != "" {
		return id, err
	}
	return p.ID, sqldb.Insert(c.Ctx, c.tx, "accounts (id, email, email_key, name, created_at)", "", [][]any{{p.ID, p.Email, input.Fold(p.Email), p.Name, c.Now}})
}
