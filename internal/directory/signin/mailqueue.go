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

// ErrUndeliverable is a mail server's refusal of a recipient.
var ErrUndeliverable = errors.New("the recipient is refused for good")

// Letter carries an invitation's link, or if Welcome is nil a sign-in link.
type Letter struct {
	To, Link  string
	ExpiresAt time.Time
	Welcome   *Welcome
}

const (
	// MailInterval is how often to call SendMail.
	MailInterval = 500 * time.Millisecond
	// A replica has a letter to itself for mailLease, and gives up on it well before that ends.
	mailTimeout = 30 * time.Second
	mailLease   = 2 * mailTimeout
	// The wait after a failure starts at a second, and doubles up to longestMailWait.
	longestMailWait = time.Minute
)

// mailQueue is the rows of one table that wait to be mailed. A link's token is made just before it
// is sent, so the queue holds no secret.
type mailQueue struct {
	table, key, waiting string
	// setLink assigns a token's hash to the column hash, and whatever goes with that.
	hash, setLink string
	label, path   string
	// letter returns a row's letter without its link, or nil if it has no recipient.
	letter func(r records.Reader, key string) (*Letter, error)
}

// mailQueues are in order of urgency: someone is waiting for a sign-in link.
var mailQueues = []mailQueue{{
	table: "sign_ins", key: "id", waiting: "mail_due_at > 0",
	hash: "token_hash", setLink: "token_hash = ?",
	label: "link", path: LinkPath, letter: signInLetter,
}, {
	table: "invitations", key: "token_hash", waiting: "mail_due_at > 0 AND status = 'pending'",
	hash: "link_hash", setLink: "link_hash = ?, link_mailed = TRUE",
	label: "join", path: JoinLinkPath, letter: invitationLetter,
}}

func signInLetter(r records.Reader, id string) (*Letter, error) {
	var address string
	var expires time.Time
	err := sqldb.Each(r.Ctx, r.SQL, []any{&address, &expires}, func() error { return nil }, "SELECT email_key, expires_at FROM sign_ins WHERE id = ?", id)
	if err != nil || address == "" {
		return nil, err
	}
	profiles, err := profilesAt(r, address)
	if err != nil || len(profiles) == 0 {
		return nil, err
	}
	return &Letter{To: profiles[0].Email, ExpiresAt: expires}, nil
}

func invitationLetter(r records.Reader, tokenHash string) (*Letter, error) {
	w, err := welcomeTable.Find(r, records.Where("i.token_hash = ?", tokenHash))
	if err != nil || w == nil {
		return nil, err
	}
	return &Letter{To: w.Email, ExpiresAt: w.ExpiresAt, Welcome: w}, nil
}

// SendMail sends what is due, and stops at the first failure, which the rest would likely share.
func (p *Part) SendMail(ctx context.Context) {
	for i := 0; i < len(mailQueues); {
		switch found, err := mailQueues[i].sendNext(ctx, p); {
		case ctx.Err() != nil:
			return
		case errors.Is(err, ErrUndeliverable):
			p.log.Warn("a mail was refused, and will not be tried again", "error", err)
		case err != nil:
			p.log.Warn("a mail could not be sent, and will be tried again", "error", err)
			return
		case found:
			i = 0
		default:
			i++
		}
	}
}

// queued is a row of a mailQueue.
type queued struct {
	key      string
	due      time.Time
	attempts int
}

// sendNext tries the letter that has been due the longest, and reports whether there was one.
func (q mailQueue) sendNext(ctx context.Context, p *Part) (found bool, err error) {
	r := p.requests.Reader(ctx)
	row, err := sqldb.One(ctx, p.db, func(row *queued) []any { return []any{&row.key, &row.due, &row.attempts} },
		"SELECT "+q.key+", mail_due_at, mail_attempts FROM "+q.table+" WHERE "+q.waiting+" AND mail_due_at <= ? AND expires_at > ? ORDER BY mail_due_at LIMIT 1",
		r.Now, r.Now)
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
	letter.Link = p.PublicURL() + q.path + token
	sending, cancel := context.WithTimeout(ctx, mailTimeout)
	defer cancel()
	failure := p.options.Mailer.Send(sending, *letter)

	var again *time.Time
	if failure != nil && !errors.Is(failure, ErrUndeliverable) {
		again = new(time.Now().Add(min(time.Second<<min(row.attempts, 10), longestMailWait)))
	}
	// Even a process that is stopping records the outcome, or the letter would be sent twice.
	recording, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	_, err = q.update(recording, p, "mail_due_at = ?", q.hash+" = ?", again, hash)
	return true, errors.Join(failure, err)
}

// update reports whether a row matched.
func (q mailQueue) update(ctx context.Context, p *Part, set, condition string, args ...any) (matched bool, err error) {
	err = p.db.Write(ctx, func(tx sqldb.Tx) error {
		rows, err := tx.Exec(ctx, "UPDATE "+q.table+" SET "+set+" WHERE "+condition, args...)
		matched = rows > 0
		return err
	})
	return matched, err
}
