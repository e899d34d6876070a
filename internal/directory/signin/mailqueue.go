package signin

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Mailer hands letters to a mail server.
type Mailer interface {
	// Send returns by the end of its context. An error that wraps ErrUndeliverable is final; after
	// any other, the letter is tried again with a new link.
	Send(context.Context, Letter) error
}

// A mail server's refusals of one letter. Any other error is one that every letter would meet.
var (
	ErrUndeliverable = errors.New("the recipient is refused for good")
	ErrDeferred      = errors.New("the letter is refused, but may be taken later")
)

// Letter carries an invitation's link if it has a Welcome, and otherwise a link to sign in or to sign up.
type Letter struct {
	To, Link  string
	ExpiresAt time.Time
	Welcome   *Welcome
	SignUp    bool
}

// path is where the letter's link leads.
func (l *Letter) path() string {
	switch {
	case l.Welcome != nil:
		return JoinLinkPath
	case l.SignUp:
		return SignUpPath
	}
	return LinkPath
}

const (
	// mailLease is how long a letter stays with a replica that has gone silent.
	mailLease = time.Minute
	// The wait after a failure starts at a second, and doubles up to one of these.
	longestOutageWait = time.Minute
	longestDeferral   = 4 * time.Hour
)

// mailQueue is the rows of one table that wait to be mailed. A link's token is made just before it
// is sent, so the queue holds no secret.
type mailQueue struct {
	table, key, waiting string
	// sender is the column that says whose letter a row is. Senders take turns.
	sender string
	// setLink assigns a token's hash to the column hash, and whatever goes with that.
	hash, setLink string
	label         string
	// letter returns a row's letter without its link, or nil if it has no recipient.
	letter func(r records.Reader, key string) (*Letter, error)
}

// mailQueues are in order of urgency: someone is waiting for a sign-in link.
var mailQueues = []*mailQueue{{
	table: "sign_ins", key: "id", sender: "email_key", waiting: "mail_due_at > 0",
	hash: "token_hash", setLink: "token_hash = ?",
	label: "link", letter: signInLetter,
}, {
	table: "invitations", key: "token_hash", sender: "tenant_id", waiting: "mail_due_at > 0 AND status = 'pending'",
	hash: "link_hash", setLink: "link_hash = ?, link_mailed = TRUE",
	label: "join", letter: invitationLetter,
}}

func signInLetter(r records.Reader, id string) (*Letter, error) {
	t, err := ticketTable.Find(r, records.Where("id = ?", id))
	if err != nil || t == nil || t.address == "" {
		return nil, err
	}
	if t.purpose == forSignUp {
		return &Letter{To: t.email, ExpiresAt: t.expires, SignUp: true}, nil
	}
	profiles, err := profilesAt(r, t.address)
	if err != nil || len(profiles) == 0 {
		return nil, err
	}
	return &Letter{To: profiles[0].Email, ExpiresAt: t.expires}, nil
}

func invitationLetter(r records.Reader, tokenHash string) (*Letter, error) {
	w, err := welcomeTable.Find(r, records.Where("i.token_hash = ?", tokenHash))
	if err != nil || w == nil {
		return nil, err
	}
	return &Letter{To: w.Email, ExpiresAt: w.ExpiresAt, Welcome: w}, nil
}

// queued is a row of a mailQueue.
type queued struct {
	key      string
	due      time.Time
	attempts int
}

const isDue = " AND mail_due_at <= ? AND expires_at > ?"

// dueSenders lists those who have a letter that is due.
func (q *mailQueue) dueSenders(r records.Reader) ([]string, error) {
	return r.Column("SELECT DISTINCT "+q.sender+" FROM "+q.table+" WHERE "+q.waiting+isDue, r.Now, r.Now)
}

// sendNext tries one letter of a sender, and reports whether there was one. A new letter goes before those that have failed.
func (q *mailQueue) sendNext(ctx context.Context, p *Part, sender string) (found bool, err error) {
	r := p.requests.Reader(ctx)
	row, err := sqldb.One(ctx, p.db, func(row *queued) []any { return []any{&row.key, &row.due, &row.attempts} },
		"SELECT "+q.key+", mail_due_at, mail_attempts FROM "+q.table+" WHERE "+q.waiting+isDue+" AND "+q.sender+" = ? ORDER BY mail_attempts, mail_due_at LIMIT 1",
		r.Now, r.Now, sender)
	if err != nil || row == nil {
		return false, err
	}
	letter, err := q.letter(r, row.key)
	if err != nil {
		return true, err
	}
	if letter == nil {
		_, err := q.update(ctx, p, "mail_due_at = 0", q.key+" = ?", row.key)
		return true, err
	}

	token := request.NewToken(q.label)
	hash := request.StoredHash(token)
	claimed, err := q.update(ctx, p, q.setLink+", mail_due_at = ?, mail_attempts = mail_attempts + 1", q.key+" = ? AND mail_due_at = ?",
		hash, r.Now.Add(mailLease), row.key, row.due)
	if err != nil || !claimed {
		return true, err
	}
	letter.Link = p.PublicURL() + letter.path() + token
	failure := q.sendLeased(ctx, p, *letter, hash)

	// Even a process that is stopping records the outcome, or the letter would be sent twice.
	recording, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	again, why := afterAttempt(failure, row.attempts, p.requests.Now())
	_, err = q.update(recording, p, "mail_due_at = ?, mail_error = ?", q.hash+" = ?", again, why, hash)
	return true, errors.Join(failure, err)
}

// sendLeased keeps other replicas from a letter for as long as the mail server takes over it.
func (q *mailQueue) sendLeased(ctx context.Context, p *Part, letter Letter, hash string) error {
	sent := make(chan error, 1)
	go func() { sent <- p.options.Mailer.Send(ctx, letter) }()
	for renewal := time.Tick(mailLease / 4); ; {
		select {
		case err := <-sent:
			return err
		case <-renewal:
			// If this fails, the worst that follows is a second copy.
			_, _ = q.update(ctx, p, "mail_due_at = ?", q.hash+" = ?", p.requests.Now().Add(mailLease), hash)
		}
	}
}

// afterAttempt returns when to try a letter again, if ever, and what its tenant is told. The mail
// server's own words may describe the operator's systems, so they go only to the log.
func afterAttempt(failure error, earlierAttempts int, now time.Time) (again *time.Time, why string) {
	wait := time.Second << min(earlierAttempts, 20)
	switch {
	case failure == nil:
		return nil, ""
	case errors.Is(failure, ErrUndeliverable):
		return nil, "The mail server says that this address takes no mail."
	case errors.Is(failure, ErrDeferred):
		return new(now.Add(min(wait, longestDeferral))), "The mail server has refused this mail so far."
	}
	return new(now.Add(min(wait, longestOutageWait))), "Ambit could not hand this mail to its mail server."
}

// update reports whether a row matched.
func (q *mailQueue) update(ctx context.Context, p *Part, set, condition string, args ...any) (matched bool, err error) {
	err = p.db.Write(ctx, func(tx sqldb.Tx) error {
		rows, err := tx.Exec(ctx, "UPDATE "+q.table+" SET "+set+" WHERE "+condition, args...)
		matched = rows > 0
		return err
	})
	return matched, err
}
