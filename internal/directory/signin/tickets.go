package signin

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// purpose says what a ticket leads to. Its values are stored.
type purpose string

const (
	forSignIn  purpose = ""
	forSignUp  purpose = "sign_up"
	forConsole purpose = "console"
	forProduct purpose = "code"
)

// byOperator vouches for whoever has an operator's link.
const byOperator = "operator"

// ticket is a row of sign_ins: a link, a sign-in under way, or a code for the product. It has a folded address
// if that is what was proven, and a user once it is tied to a profile.
type ticket struct {
	id                    string
	purpose               purpose
	begun                 bool
	address, tenant, user string
	// email is the address as it was typed.
	email string
	since *time.Time
	// vouchedBy is byOperator, the ID of a connection, or empty.
	vouchedBy string
	returnURL string
	// offeredSecret is in the stored form.
	offeredSecret string
	expires       time.Time
}

var ticketTable = records.Table[ticket]{
	From: "sign_ins", Columns: "id, purpose, begun, email_key, tenant_id, user_id, email, seat_since, vouched_by, return_url, totp_secret, expires_at",
	Fields: func(t *ticket) []any {
		return []any{&t.id, &t.purpose, &t.begun, &t.address, &t.tenant, &t.user, &t.email, &t.since, &t.vouchedBy, &t.returnURL, &t.offeredSecret, &t.expires}
	},
}

var (
	errSignInEnded = refusal.New(refusal.KindUnauthenticated, "sign_in_ended", "This sign-in has expired or is finished. Start again.")
	errNoProfile   = refusal.New(refusal.KindForbidden, "no_access", "There is nothing here that you can sign in to. Ask an administrator for an invitation.")
)

// stage is a kind of ticket, with the refusal of a token that names none of that kind.
type stage struct {
	purpose purpose
	begun   bool
	ended   error
}

var (
	unopenedLink = stage{forSignIn, false, errLinkEnded}
	underWay     = stage{forSignIn, true, errSignInEnded}
	signUpLink   = stage{forSignUp, false, errLinkEnded}
	consoleLink  = stage{forConsole, false, errLinkEnded}
	productCode  = stage{forProduct, false, errCodeEnded}
)

func (s stage) find(r records.Reader, token string) (*ticket, error) {
	t, err := ticketTable.Find(r, records.Where("token_hash = ? AND purpose = ? AND begun = ? AND expires_at > ?", request.StoredHash(token), string(s.purpose), s.begun, r.Now))
	if err == nil && t == nil {
		err = s.ended
	}
	return t, err
}

func ticketFor(s *Profile) ticket { return ticket{tenant: s.TenantID, user: s.ID, since: &s.since} }

// store saves a new ticket under the hash of a token.
func (t ticket) store(ctx context.Context, tx sqldb.Tx, hash string, expires time.Time, mailDue *time.Time) error {
	return sqldb.Insert(ctx, tx, "sign_ins (token_hash, mail_due_at, "+ticketTable.Columns+")", "", [][]any{{
		hash, mailDue, records.IDOrNew(t.id), string(t.purpose), t.begun, t.address, t.tenant, t.user, t.email, t.since, t.vouchedBy, t.returnURL, t.offeredSecret, expires,
	}})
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
func ticketOf(r records.Reader, token string, at stage) (*ticket, []Profile, error) {
	t, err := at.find(r, token)
	if err != nil {
		return nil, nil, err
	}
	profiles, err := t.profiles(r)
	return t, profiles, err
}

// profiles returns those that the ticket opens now, or a refusal if there is none.
func (t ticket) profiles(r records.Reader) ([]Profile, error) {
	f := records.Where("TRUE").Equal("email_key", t.address)
	if t.user != "" {
		f.And("tenant_id = ? AND user_id = ? AND created_at = ?", t.tenant, t.user, t.since)
	} else if t.returnURL != "" { // The product takes members only.
		f.And("tenant_id <> ''").Equal("tenant_id", t.tenant)
	}
	profiles, err := profileTable.All(r, f)
	if err == nil && len(profiles) == 0 {
		err = errNoProfile
	}
	return profiles, err
}

// providerChecksMFA reports whether the connection that vouches for a ticket is trusted with the second factor. It refuses
// the ticket of a connection that has been turned off or deleted since.
func (t ticket) providerChecksMFA(r records.Reader) (bool, error) {
	if t.vouchedBy == "" || t.vouchedBy == byOperator {
		return false, nil
	}
	trusted, err := sqldb.Column[bool](r.Ctx, r.SQL, "SELECT trust_mfa FROM sso_connections WHERE id = ? AND active", t.vouchedBy)
	if err != nil || len(trusted) == 0 {
		return false, cmp.Or(err, error(errSignInEnded))
	}
	return trusted[0], nil
}

func (t ticket) offeredPlace() keyring.Place { return keyring.Place{"sign_ins", t.id} }

// begin stores a sign-in that is under way, and returns its token.
func (p *Part) begin(ctx context.Context, tx sqldb.Tx, t ticket, now time.Time) (token string, err error) {
	token, t.id, t.begun = request.NewToken("sign_in"), records.NewID(), true
	t.offeredSecret = p.requests.Keys().Seal(newTOTPSecret(), t.offeredPlace())
	return token, t.store(ctx, tx, request.StoredHash(token), now.Add(signInLife), nil)
}

// ForgetExpired deletes the links and sign-ins that have expired.
func (p *Part) ForgetExpired(ctx context.Context) error {
	return sqldb.Prune(ctx, p.db, "sign_ins", "id", "expires_at <= ?", p.requests.Now())
}
