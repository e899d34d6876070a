// Package signin owns the ways by which a person gets a session from Ambit itself: links, a verified
// address, joining by an invitation's link, signing up, second factors, the hand-over to and from the product, and the
// queue of mail that carries links.
package signin

import (
	"log/slog"

	"github.com/ambit-authz/ambit/internal/brand"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Options say how people reach the console.
type Options struct {
	// PublicURL starts every link. It has no trailing slash.
	PublicURL string
	// Mailer may be nil. Then no mail is queued, and inviters get links to copy.
	Mailer Mailer
	// OptionalMFA lets in those who have no second factor, without enrolment.
	OptionalMFA bool
	// Brand names the product in authenticator apps and in the console.
	Brand brand.Brand
	// ReturnURLs are the only addresses of the product to which a person is sent.
	ReturnURLs []string
	// SignUp lets anyone who can prove an address create a tenant. It needs a Mailer.
	SignUp bool
}

// Part holds the use cases of signing in. Most take a token and no caller, since nobody is signed in yet.
type Part struct {
	db       *sqldb.DB
	requests *request.Runner
	log      *slog.Logger
	options  Options
}

// New returns the use cases. If the options have a Mailer, run SendMail beside them.
func New(db *sqldb.DB, requests *request.Runner, o Options, log *slog.Logger) *Part {
	return &Part{db: db, requests: requests, log: log, options: o}
}

// PublicURL is where browsers reach Ambit. It is empty in a process that does not serve.
func (p *Part) PublicURL() string { return p.options.PublicURL }

// Brand is how Ambit presents itself to those who sign in.
func (p *Part) Brand() brand.Brand { return p.options.Brand }

// SendsMail reports whether invitations and sign-in links go by mail.
func (p *Part) SendsMail() bool { return p.options.Mailer != nil }

// Delivery says how invitations reach their recipients under the options.
func (p *Part) Delivery() access.Delivery {
	return access.Delivery{Mailed: p.SendsMail(), JoinURL: p.options.PublicURL + JoinLinkPath}
}
