package directory

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// signInLife is how long a person has to choose a seat and enter a code.
const signInLife = 15 * time.Minute

// SignInOptions say how people reach the console.
type SignInOptions struct {
	// PublicURL starts every link. It has no trailing slash.
	PublicURL string
	// Mailer may be nil. Then no mail is queued, and inviters get links to copy.
	Mailer Mailer
	// OptionalMFA lets in those who have no second factor, without enrolment.
	OptionalMFA bool
}

// PublicURL is where browsers reach Ambit. It is empty in a process that does not serve.
func (d *Directory) PublicURL() string { return d.signIn.PublicURL }

// SendsMail reports whether invitations and sign-in links go by mail.
func (d *Directory) SendsMail() bool { return d.signIn.Mailer != nil }

// SignIn is the state of a person on their way in. They have a Session, or else must choose among
// Choices, or else must enter a code for Seat.
type SignIn struct {
	// Token is what the browser presents at the next step.
	Token   string
	Choices []Seat
	Seat    *Seat
	// Enrolment is set if Seat has no second factor yet.
	Enrolment *Enrolment
	Session   *credentials.Credential
}

// ticket is a row of sign_ins: a link, or once begun a sign-in under way. It has a folded address
// if that is what was proven, and a user once it is tied to a seat.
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
	errNoSeat      = refusal.New(refusal.KindForbidden, "no_access", "There is nothing here that you can sign in to. Ask an administrator for an invitation.")
)

func ticketFor(s *Seat) ticket { return ticket{tenant: s.TenantID, user: s.ID, since: &s.since} }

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

// ticketOf returns the ticket of a token, with the seats that it opens now: at least one.
func ticketOf(r records.Reader, token string, begun bool) (*ticket, []Seat, error) {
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
	seats, err := seatTable.All(r, f)
	if err == nil && len(seats) == 0 {
		err = errNoSeat
	}
	return t, seats, err
}

// begin stores a sign-in that is under way, and returns its token.
func (t ticket) begin(ctx context.Context, tx sqldb.Tx) (token string, err error) {
	token, t.begun, t.offeredSecret = request.NewToken("sign_in"), true, newTOTPSecret()
	return token, t.store(ctx, tx, request.StoredHash(token), time.Now().Add(signInLife), nil)
}

// SignInAs begins the sign-in of someone whose address an identity provider has verified.
func (d *Directory) SignInAs(ctx context.Context, email, requestID string) (*SignIn, error) {
	if err := input.Email("email", email); err != nil {
		return nil, err
	}
	seats, err := seatsAt(d.Requests.Reader(ctx), input.Fold(email))
	if err != nil || len(seats) == 0 {
		return nil, refusal.Public(cmp.Or(err, error(errNoSeat)))
	}
	return d.replaceTicket(ctx, requestID, nil, ticket{address: input.Fold(email)}, seats)
}

// replaceTicket begins the next step of a sign-in under a new token, and spends the ticket of the
// last, if there is one. A single seat needs no choosing.
func (d *Directory) replaceTicket(ctx context.Context, requestID string, spend func(sqldb.Tx) error, next ticket, seats []Seat) (*SignIn, error) {
	if len(seats) == 1 {
		next.tenant, next.user, next.since = seats[0].TenantID, seats[0].ID, &seats[0].since
	}
	var token string
	err := d.db.Write(ctx, func(tx sqldb.Tx) (err error) {
		if spend != nil {
			if err := spend(tx); err != nil {
				return err
			}
		}
		token, err = next.begin(ctx, tx)
		return err
	})
	if err != nil {
		return nil, refusal.Public(err)
	}
	return d.proceed(ctx, request.Presented{Token: token, RequestID: requestID})
}

// proceed finishes a sign-in that needs nothing more, and otherwise says what it needs.
func (d *Directory) proceed(ctx context.Context, presented request.Presented) (*SignIn, error) {
	s, err := d.SignIn(ctx, presented.Token)
	if err == nil && s.Enrolment != nil && d.signIn.OptionalMFA {
		return d.EnterCode(ctx, presented, "")
	}
	return s, err
}

// SignIn says what a sign-in that is under way needs next. It changes nothing.
func (d *Directory) SignIn(ctx context.Context, token string) (*SignIn, error) {
	t, seats, err := ticketOf(d.Requests.Reader(ctx), token, true)
	if err != nil {
		return nil, refusal.Public(err)
	}
	if t.user == "" {
		return &SignIn{Token: token, Choices: seats}, nil
	}
	s := &SignIn{Token: token, Seat: &seats[0]}
	if s.Seat.factor.secret == "" {
		s.Enrolment = s.Seat.enrolment(t.offeredSecret)
	}
	return s, nil
}

// ChooseSeat takes one of a sign-in's Choices.
func (d *Directory) ChooseSeat(ctx context.Context, presented request.Presented, tenant, user string) (*SignIn, error) {
	t, seats, err := ticketOf(d.Requests.Reader(ctx), presented.Token, true)
	if err != nil {
		return nil, refusal.Public(err)
	}
	i := slices.IndexFunc(seats, func(s Seat) bool { return s.TenantID == tenant && s.ID == user })
	if i < 0 {
		return nil, errNoSeat
	}
	spend := func(tx sqldb.Tx) error { return t.spend(ctx, tx, errSignInEnded) }
	return d.replaceTicket(ctx, presented.RequestID, spend, *t, seats[i:i+1])
}

// EnterCode finishes a sign-in with a code from the seat's authenticator, which it enrols if that
// is the first. After a wrong code the sign-in goes on.
func (d *Directory) EnterCode(ctx context.Context, presented request.Presented, code string) (*SignIn, error) {
	s, err := d.SignIn(ctx, presented.Token)
	if err != nil || s.Seat == nil {
		return s, err
	}
	var refused error // a wrong code is counted, so it must not undo the transaction
	err = d.Requests.Maintain(ctx, s.Seat.TenantID, func(c *request.Change) error {
		t, seats, err := ticketOf(c.Reader, presented.Token, true)
		if err != nil {
			return err
		}
		seat := &seats[0]
		c.ActAsSignedIn(seat.ID, presented.RequestID)
		if refused, err = d.checkCode(c, seat, code, t.offeredSecret); err != nil || refused != nil {
			return err
		}
		if err := t.spend(ctx, c.Tx, errSignInEnded); err != nil {
			return err
		}
		s.Session, err = credentials.StartSession(c, seat.ID, c.Now.Add(credentials.SessionLife))
		return err
	})
	if err := cmp.Or(err, refused); err != nil {
		return nil, refusal.Public(err)
	}
	return &SignIn{Seat: s.Seat, Session: s.Session}, nil
}

// checkCode records an attempt at a seat's second factor, and returns a refusal if it failed.
func (d *Directory) checkCode(c *request.Change, seat *Seat, code, offeredSecret string) (refused, err error) {
	enrolling := seat.factor.secret == ""
	if enrolling && d.signIn.OptionalMFA {
		return nil, nil
	}
	if err := seat.factor.locked(c.Now); err != nil {
		return nil, err
	}
	after, right := seat.factor.try(code, offeredSecret, c.Now)
	switch {
	case right && enrolling:
		c.Record(request.UserEvent("user.mfa_enrolled", seat.ID, nil, nil))
	case right:
	case after.locked(c.Now) != nil:
		refused = after.locked(c.Now)
		c.Record(request.UserEvent("user.mfa_locked", seat.ID, nil, nil))
	default:
		refused = errWrongCode
	}
	return refused, storeFactor(c, seat.ID, after)
}

// forgetSignIns deletes the links and sign-ins that have expired.
func (d *Directory) forgetSignIns(ctx context.Context) error {
	const expired = "FROM sign_ins WHERE expires_at <= ?"
	r := d.Requests.Reader(ctx)
	if found, err := r.Exists(expired, r.Now); err != nil || !found {
		return err
	}
	return d.db.Write(ctx, func(tx sqldb.Tx) error {
		_, err := tx.Exec(ctx, "DELETE "+expired, r.Now)
		return err
	})
}
