package signin

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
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

// welcomeOf returns the pending invitation of a link's token.
func welcomeOf(r records.Reader, token string) (*Welcome, error) {
	w, err := welcomeTable.Find(r, records.Where("i.link_hash = ?", request.StoredHash(token)))
	switch {
	case err != nil || w == nil:
		return nil, cmp.Or(err, error(errUnknownJoinLink))
	case w.status == records.InvitationAccepted:
		return nil, refusal.New(refusal.KindConflict, "invitation_accepted", "This invitation has been accepted. Sign in instead.")
	case w.status != records.InvitationPending:
		return nil, (&records.Invitation{Status: w.status}).Settled()
	case !w.ExpiresAt.After(r.Now):
		return nil, (&records.Invitation{Status: records.InvitationExpired}).Settled()
	}
	return w, nil
}

// Welcome describes the invitation of a link, without spending it.
func (p *Part) Welcome(ctx context.Context, token string) (*Welcome, error) {
	w, err := welcomeOf(p.requests.Reader(ctx), token)
	return w, refusal.Public(err)
}

// Invitee is whoever presents an invitation's link.
type Invitee struct {
	Name string
	// VerifiedEmail is their address, if an identity provider has vouched for it.
	VerifiedEmail string
}

// Join accepts the invitation of a link, and begins a sign-in to the new membership alone.
//
// Someone who has proven the address joins under the account that has it. Anyone else could be the
// inviter, and so gets a new account that has no address outside the tenant.
func (p *Part) Join(ctx context.Context, presented request.Presented, who Invitee, errand Errand) (*Step, error) {
	w, err := p.Welcome(ctx, presented.Token)
	if err := cmp.Or(err, input.Text("name", who.Name, input.MaxName)); err != nil {
		return nil, err
	}
	token, err := request.Write(ctx, p.requests, request.Operator(w.tenant).WithRequestID(presented.RequestID), func(c *request.Change) (string, error) {
		member, err := join(c, presented, who)
		if err != nil {
			return "", err
		}
		return p.BeginFor(c, member, "", errand)
	})
	if err != nil {
		return nil, err
	}
	return p.Proceed(ctx, request.Presented{Token: token, RequestID: presented.RequestID})
}

func join(c *request.Change, presented request.Presented, who Invitee) (*records.User, error) {
	w, err := welcomeOf(c.Reader, presented.Token)
	if err != nil {
		return nil, err
	}
	i, err := c.Invitation(records.Where("tenant_id = ? AND id = ?", c.Tenant, w.id))
	if err != nil {
		return nil, err
	}
	person := records.Person{ID: records.NewID(), Email: cmp.Or(who.VerifiedEmail, w.Email), Name: who.Name}
	proven := w.Mailed || who.VerifiedEmail != ""
	if proven {
		if person.ID, err = provenAccount(c, person); err != nil {
			return nil, err
		}
	}
	c.ActAsSignedIn(person.ID, presented.RequestID)
	member, err := access.Admit(c, i, person)
	if err != nil || proven {
		return member, err
	}
	return member, c.Exec("UPDATE members SET unproven = TRUE WHERE tenant_id = ? AND user_id = ?", c.Tenant, member.ID)
}

// Claim is for a member to whom an identity provider has come by their address. If they never proved that address, their
// inviter may be holding the membership, and would get all that the provider gives its real owner. Their sessions, keys and
// second factor therefore end.
func Claim(c *request.Change, user string) error {
	doubted, err := c.Tx.Exec(c.Ctx, "UPDATE members SET unproven = FALSE WHERE tenant_id = ? AND user_id = ? AND unproven", c.Tenant, user)
	if err != nil || doubted == 0 {
		return err
	}
	if err := credentials.RevokeAllOf(c, user); err != nil {
		return err
	}
	return cmp.Or(resetFactor(c, user), c.Exec("DELETE FROM sign_ins WHERE tenant_id = ? AND user_id = ?", c.Tenant, user))
}

// provenAccount returns the ID of the account with a person's address, which it makes if need be.
func provenAccount(c *request.Change, p records.Person) (string, error) {
	if id, err := accountAt(c.Reader, p.Email); err != nil || id != "" {
		return id, err
	}
	return p.ID, sqldb.Insert(c.Ctx, c.Tx, "accounts (id, email, email_key, name, created_at)", "", [][]any{{p.ID, p.Email, fold.AddressKey(p.Email), p.Name, c.Now}})
}
