package signin

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
)

// handOverLife is how long a code or a console link lasts. A browser carries either at once.
const handOverLife = 5 * time.Minute

var errCodeEnded = refusal.New(refusal.KindNotFound, "not_found", "This code is unknown, has been used or has expired. Send the person to sign in again.")

// Errand is the product's request to have someone signed in. The zero value is none, and leads to the console.
type Errand struct {
	// Tenant, unless it is empty, is the only one that the product wants.
	Tenant    string
	ReturnURL string
}

// CheckReturnURL refuses an address that the operator has not listed.
func (p *Part) CheckReturnURL(address string) error {
	if !slices.Contains(p.options.ReturnURLs, address) {
		return refusal.Invalid("return_url", "must be exactly one of the addresses that Ambit was given with --return-url")
	}
	return nil
}

// takeOn gives an errand to a ticket that opens some profiles, and returns those that remain. A ticket that is tied to
// a profile outside the errand, as an operator's link may be, leads to the console as it would have. So does an operator's link
// to a tenant that requires its provider, since that is the way back in when the provider fails.
func (p *Part) takeOn(t *ticket, errand Errand, profiles []Profile) ([]Profile, error) {
	outside := func(tenant string) bool {
		return tenant == relations.Platform || errand.Tenant != "" && errand.Tenant != tenant
	}
	if errand.ReturnURL == "" || t.user != "" && outside(t.tenant) || t.vouchedBy == byOperator && profiles[0].needsSignOn {
		return profiles, nil
	}
	if t.returnURL = errand.ReturnURL; t.user == "" {
		t.tenant = errand.Tenant
		if profiles = slices.DeleteFunc(profiles, func(s Profile) bool { return outside(s.TenantID) }); len(profiles) == 0 {
			return nil, errNoProfile
		}
	}
	return profiles, p.CheckReturnURL(errand.ReturnURL)
}

// Return sends a person back to the product, with a code for Exchange.
type Return struct{ URL, Code string }

func returnFor(c *request.Change, profile *Profile, address string) (*Return, error) {
	t, code := ticketFor(profile), request.NewToken("code")
	t.purpose = forProduct
	return &Return{address, code}, t.store(c.Ctx, c.Tx, request.StoredHash(code), c.Now.Add(handOverLife), nil)
}

// SignedIn is a person who has signed in for the product.
type SignedIn struct {
	User    *records.User
	Tenant  *records.Tenant
	Session *credentials.Credential
}

// Exchange trades the code of a Return, once. The caller is the product's backend, which need not name the tenant.
func (p *Part) Exchange(ctx context.Context, c *request.Caller, code string) (*SignedIn, error) {
	t, err := request.Read(ctx, p.requests, c, func(v *request.View) (*ticket, error) {
		if err := cmp.Or(v.RequireAdminKey(), input.Required("code", code, input.MaxName)); err != nil {
			return nil, err
		}
		t, err := productCode.find(v.Reader, code)
		if err == nil && v.Tenant != relations.Platform && v.Tenant != t.tenant {
			err = errCodeEnded
		}
		return t, err
	})
	if err != nil {
		return nil, err
	}
	return request.Write(ctx, p.requests, c.In(t.tenant), func(c *request.Change) (in *SignedIn, err error) {
		in = &SignedIn{}
		if in.Session, err = t.redeem(c, errCodeEnded); err != nil {
			return nil, err
		}
		if in.User, err = c.User(t.user); err != nil {
			return nil, err
		}
		in.Tenant, err = c.CurrentTenant()
		return in, err
	})
}

// redeem spends a ticket that needs no further step, for a session of its profile.
func (t ticket) redeem(c *request.Change, ended error) (*credentials.Credential, error) {
	if _, err := t.profiles(c.Reader); refusal.Is(err, refusal.KindForbidden) {
		return nil, refusal.New(refusal.KindForbidden, "no_access", "This person has lost their access in the meantime.")
	} else if err != nil {
		return nil, err
	}
	if err := t.spend(c.Ctx, c.Tx, ended); err != nil {
		return nil, err
	}
	return credentials.StartSession(c, t.user, c.Now.Add(credentials.SessionLife))
}

// CreateConsoleLink makes a link that opens the console with no further step, for a person whom the product's backend has
// authenticated: a member of the caller's tenant, or with no tenant someone who has a platform role. returnURL may be empty.
func (p *Part) CreateConsoleLink(ctx context.Context, c *request.Caller, userID, returnURL string) (*Link, error) {
	return request.Write(ctx, p.requests, c, func(c *request.Change) (*Link, error) {
		err := cmp.Or(c.RequireAdminKey(), input.Required("user_id", userID, input.MaxID))
		if err == nil && returnURL != "" {
			err = p.CheckReturnURL(returnURL)
		}
		if err != nil {
			return nil, err
		}
		if _, err := credentials.SessionHolder(c.View, userID); err != nil {
			return nil, err
		}
		profile, err := profileTable.Find(c.Reader, records.Where("tenant_id = ? AND user_id = ?", c.Tenant, userID))
		if err != nil || profile == nil {
			return nil, cmp.Or(err, error(refusal.Invalid("user_id", "names %q, who was given no platform role; for a member's link, send Ambit-Tenant", userID)))
		}
		t, token := ticketFor(profile), request.NewToken("console")
		t.purpose, t.returnURL = forConsole, returnURL
		link := &Link{URL: p.PublicURL() + ConsoleLinkPath + token, ExpiresAt: c.Now.Add(handOverLife)}
		c.Record(request.UserEvent(events.UserConsoleLinkCreated, userID, nil, nil))
		return link, t.store(ctx, c.Tx, request.StoredHash(token), link.ExpiresAt, nil)
	})
}

// EnterConsole spends a link of CreateConsoleLink. It returns the session, and the address that leads back, if there is one.
func (p *Part) EnterConsole(ctx context.Context, presented request.Presented) (session *credentials.Credential, returnURL string, _ error) {
	t, err := consoleLink.find(p.requests.Reader(ctx), presented.Token)
	if err != nil {
		return nil, "", refusal.Public(err)
	}
	err = p.requests.Maintain(ctx, t.tenant, func(c *request.Change) (err error) {
		c.ActAsSignedIn(t.user, presented.RequestID)
		session, err = t.redeem(c, errLinkEnded)
		return err
	})
	return session, t.returnURL, refusal.Public(err)
}
