package signin

import (
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// ticket is a row of sign_ins: a link, or once begun a sign-in under way. It has a folded address
// if that is what was proven, and a user once it is tied to a profile.
type ticket struct {
	id                    string
	begun                 bool
	address, tenant, user string
	since                 *time.Time
	offeredSecret         string
}

var ticketTable = records.Table[ticket]{
	From: "sign_ins", Columns: "id, begun, email_key, tenant_id, user_id, seat_since, totp_secret",
	Fields: func(t *ticket) []any {
		return []any{&t.id, &t.begun, &t.address, &t.tenant, &t.user, &t.since, &t.offeredSecret}
	},
}

var (
	errSignInEnded = refusal.New(refusal.KindUnauthenticated, "sign_in_ended", "This sign-in has expired or is finished. Start again.")
	errNoProfile   = refusal.New(refusal.KindForbidden, "no_access", "There is nothing here that you can sign in to. Ask an administrator for an invitation.")
)

func ticketFor(s *Profile) ticket { return ticket{tenant: s.TenantID, user: s.ID, since: &s.since} }

// store saves a new ticket under the hash of a token.
func (t ticket) store(ctx context.Context, tx sqldb.Tx, hash string, expires time.Time, mailDue *time.Time) error {
	return sqldb.Insert(ctx, tx, "sign_ins (token_hash, expires_at, mail_due_at, "+ticketTable.Columns+")", "",
		[][]any{{hash, expires, mailDue, records.NewID(), t.begun, t.address, t.tenant, t.user, t.since, t.offeredSecret}})
}

// spend deletes a ticket. Of several who try at once, all but one get the refusal.
func (t ticket) spend(ctx context.Context, tx sqldb.Tx, refused error) error {
	deleted, err := tx.Exec(ctx, "DELETE FROM sign_ins WHERE id = ?", t.id)
	if err == nil && deleted == 0 {
		return refused
	}
	return err
}

// ticketOf returns the ticket of a token, with the profiles that it opens now: at least one.
func ticketOf(r records.Reader, token string, begun bool) (*ticket, []Profile, error) {
	t, err := ticketTable.Find(r, records.Where("token_hash = ? AND begun = ? AND expires_at > ?", request.StoredHash(token), begun, r.Now))
	switch {
	case err != nil:
		return nil, nil, err
	case t == nil && begun:
		return nil, nil, errSignInEnded
	case t == nil:
		return nil, nil, errLinkEnded
	}
	f := records.Where("TRUE").Equal("email_key", t.address)
	if t.user != "" {
		f.And("tenant_id = ? AND user_id = ? AND created_at = ?", t.tenant, t.user, t.since)
	}
	profiles, err := profileTable.All(r, f)
	if err == nil && len(profiles) == 0 {
		err = errNoProfile
	}
	return t, profiles, err
}

// begin stores a sign-in that is under way, and returns its token.
func (t ticket) begin(ctx context.Context, tx sqldb.Tx, now time.Time) (token string, err error) {
	token, t.begun, t.offeredSecret = request.NewToken("sign_in"), true, newTOTPSecret()
	return token, t.store(ctx, tx, request.StoredHash(token), now.Add(signInLife), nil)
}

// ForgetExpired deletes the links and sign-ins that have expired.
func (p *Part) ForgetExpired(ctx context.Context) error {
	return sqldb.Prune(ctx, p.db, "sign_ins", "id", "expires_at <= ?", p.requests.Now())
}
