package signin

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// The paths of the console's pages that take a link's token, which follows them.
const (
	LinkPath        = "/console/signin/link/"
	JoinLinkPath    = "/console/join/"
	SignUpPath      = "/console/signup/link/"
	ConsoleLinkPath = "/console/enter/"
)

const (
	mailedLinkLife   = 15 * time.Minute
	operatorLinkLife = time.Hour
	// maxOpenLinks bounds the mail that strangers can have sent to an address in mailedLinkLife.
	maxOpenLinks = 5
)

var errLinkEnded = refusal.New(refusal.KindUnauthenticated, "link_ended", "This link has been used, or has expired. Ask for a new one.")

// MailLink queues a link for an address. It does the same work whether or not anyone has the
// address, so that neither its answer nor its timing tells; only the sender looks.
func (p *Part) MailLink(ctx context.Context, email string) error {
	return p.mailLink(ctx, forSignIn, email)
}

func (p *Part) mailLink(ctx context.Context, leadsTo purpose, email string) error {
	if !p.SendsMail() {
		return refusal.New(refusal.KindConflict, "no_mail", "This installation sends no mail.")
	}
	if err := input.Email("email", &email); err != nil {
		return err
	}
	return refusal.Public(p.db.Write(ctx, func(tx sqldb.Tx) error {
		r := records.NewReader(ctx, tx, p.requests.Now())
		link := ticket{purpose: leadsTo, address: fold.AddressKey(email), email: email}
		open, err := ticketTable.Count(r, records.Where("email_key = ? AND purpose = ? AND NOT begun AND expires_at > ?", link.address, string(leadsTo), r.Now))
		if err != nil || open >= maxOpenLinks {
			return err
		}
		return link.store(ctx, tx, "", r.Now.Add(mailedLinkLife), &r.Now)
	}))
}

// LinkRequest names a member of Tenant, or with no tenant someone who has a platform role.
type LinkRequest struct {
	Tenant string `json:"tenant"`
	// User is an ID, or else an address.
	User string `json:"user"`
	// ResetMFA makes them enrol again.
	ResetMFA bool `json:"reset_mfa"`
}

// Link begins one sign-in. Its URL is only a path in a process that does not serve.
type Link struct {
	URL       string    `json:"url"`
	ExpiresAt time.Time `json:"expires_at"`
}

// CreateLink makes an operator's link, which opens one profile and no other.
func (p *Part) CreateLink(ctx context.Context, in LinkRequest) (*Link, error) {
	if err := cmp.Or(input.Text("tenant", in.Tenant, input.MaxTenantID), input.Required("user", in.User, input.MaxID)); err != nil {
		return nil, err
	}
	token, link := request.NewToken("link"), &Link{}
	err := p.requests.Operate(ctx, in.Tenant, func(c *request.Change) error {
		profile, err := namedProfile(c.View, in.User)
		if err != nil {
			return err
		}
		if in.ResetMFA {
			if err := resetFactor(c, profile.ID); err != nil {
				return err
			}
		}
		link.URL, link.ExpiresAt = p.PublicURL()+LinkPath+token, c.Now.Add(operatorLinkLife)
		c.Record(request.UserEvent(events.UserLoginLinkCreated, profile.ID, nil, nil))
		t := ticketFor(profile)
		t.vouchedBy = byOperator
		return t.store(ctx, c.Tx, request.StoredHash(token), link.ExpiresAt, nil)
	})
	if err != nil {
		return nil, err
	}
	return link, nil
}

// LinkProfiles lists what a link opens, without spending it.
func (p *Part) LinkProfiles(ctx context.Context, token string) ([]Profile, error) {
	_, profiles, err := ticketOf(p.requests.Reader(ctx), token, unopenedLink)
	return profiles, refusal.Public(err)
}

// SpendLink begins a sign-in with a link's token, which then never works again.
func (p *Part) SpendLink(ctx context.Context, presented request.Presented, errand Errand) (*Step, error) {
	t, profiles, err := ticketOf(p.requests.Reader(ctx), presented.Token, unopenedLink)
	if err == nil {
		profiles, err = p.takeOn(t, errand, profiles)
	}
	if err != nil {
		return nil, refusal.Public(err)
	}
	spend := func(tx sqldb.Tx) error { return t.spend(ctx, tx, errLinkEnded) }
	return p.replaceTicket(ctx, presented.RequestID, spend, *t, profiles)
}
