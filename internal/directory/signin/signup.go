package signin

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// One address may sign up for maxSignUps tenants in signUpWindow.
const (
	maxSignUps   = 3
	signUpWindow = 24 * time.Hour
)

var (
	errNoSignUp       = refusal.New(refusal.KindNotFound, "not_found", "This installation takes no sign-ups. Ask an administrator for an invitation.")
	errTooManySignUps = refusal.New(refusal.KindConflict, "limit_reached", "This address has set up %d organizations in the last 24 hours, which is the limit.", maxSignUps)
)

// TakesSignUps reports whether anyone may create a tenant.
func (p *Part) TakesSignUps() bool { return p.options.SignUp }

// MailSignUpLink queues a link by which the holder of any address can create a tenant.
func (p *Part) MailSignUpLink(ctx context.Context, email string) error {
	if !p.TakesSignUps() {
		return errNoSignUp
	}
	return p.mailLink(ctx, forSignUp, email)
}

func (p *Part) signUpTicket(r records.Reader, token string) (*ticket, error) {
	if !p.TakesSignUps() {
		return nil, errNoSignUp
	}
	return signUpLink.find(r, token)
}

// SignUpAddress returns the address that a sign-up link proves, without spending the link.
func (p *Part) SignUpAddress(ctx context.Context, token string) (string, error) {
	t, err := p.signUpTicket(p.requests.Reader(ctx), token)
	if err != nil {
		return "", refusal.Public(err)
	}
	return t.email, nil
}

// Founder is whoever presents a sign-up link.
type Founder struct{ Name, TenantName string }

// SignUp creates a tenant whose owner holds the address of a link, and begins their sign-in to it. The tenant's ID is
// generated, so that a stranger cannot take one that the product is going to use.
func (p *Part) SignUp(ctx context.Context, presented request.Presented, who Founder, errand Errand) (*Step, error) {
	// A stream outlives a change that fails, so all that can be refused is refused before an ID names one.
	t, err := p.signUpTicket(p.requests.Reader(ctx), presented.Token)
	if err := cmp.Or(err, input.Required("tenant_name", who.TenantName, input.MaxName), input.Text("name", who.Name, input.MaxName)); err != nil {
		return nil, refusal.Public(err)
	}
	if err := mayFound(p.requests.Reader(ctx), t.address); err != nil {
		return nil, refusal.Public(err)
	}
	token, err := request.Write(ctx, p.requests, request.Operator(records.NewID()).WithRequestID(presented.RequestID), func(c *request.Change) (_ string, err error) {
		if err := t.spend(ctx, c.Tx, errLinkEnded); err != nil {
			return "", err
		}
		owner := records.Person{ID: records.NewID(), Email: t.email, Name: who.Name}
		if owner.ID, err = provenAccount(c, owner); err != nil {
			return "", err
		}
		c.ActAsSignedIn(owner.ID, presented.RequestID)
		if err := access.Found(c, who.TenantName, owner); err != nil {
			return "", err
		}
		member, err := c.User(owner.ID)
		if err != nil {
			return "", err
		}
		if member.Status != records.StatusActive {
			return "", request.ErrInactive
		}
		return p.BeginFor(c, member, "", errand)
	})
	if err != nil {
		return nil, err
	}
	return p.Proceed(ctx, request.Presented{Token: token, RequestID: presented.RequestID})
}

// mayFound counts by the platform's log, which keeps the event of a tenant that has been deleted since.
func mayFound(r records.Reader, address string) error {
	founded, err := sqldb.Value[int](r.Ctx, r.SQL, `SELECT COUNT(*) FROM audit_events WHERE tenant_id = '' AND event_type = 'tenant.created' AND id > ?
		AND actor_id IN (SELECT id FROM accounts WHERE email_key = ?)`, records.IDAt(r.Now.Add(-signUpWindow), 0), address)
	if err == nil && founded >= maxSignUps {
		return errTooManySignUps
	}
	return err
}
