package signin

import (
	"cmp"
	"context"
	"net/url"
	"regexp"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// Enrolment is what a person gives their authenticator app.
type Enrolment struct {
	// Secret is for typing in, and URL for a QR code.
	Secret, URL string
}

// enrolment names the entry in the app after the product, the person and their tenant.
func (p *Part) enrolment(person, tenant, secret string) *Enrolment {
	// The app takes a colon for the end of the issuer's name, and a plus sign for itself.
	escaped := func(text string) string {
		return strings.ReplaceAll(url.QueryEscape(strings.ReplaceAll(text, ":", " ")), "+", "%20")
	}
	issuer, label := escaped(p.options.Brand.Called()), strings.ReplaceAll(person+" ("+cmp.Or(tenant, "platform")+")", ":", " ")
	return &Enrolment{secret, "otpauth://totp/" + issuer + ":" + url.PathEscape(label) + "?issuer=" + issuer + "&secret=" + secret}
}

// Offer returns an enrolment for someone who is signed in without a second factor. An empty secret is generated.
func (p *Part) Offer(person, tenant, secret string) *Enrolment {
	if !wellFormedSecret.MatchString(secret) {
		secret = newTOTPSecret()
	}
	return p.enrolment(person, tenant, secret)
}

var (
	wellFormedSecret = regexp.MustCompile(`^[A-Z2-7]{32}$`)
	errEnrolled      = refusal.New(refusal.KindConflict, "already_exists", "You have a second factor already. An administrator can reset it.")
)

// Enrol gives the person who is signed in the second factor that Offer showed them, if they have none and the code is right.
func (p *Part) Enrol(ctx context.Context, c *request.Caller, secret, code string) error {
	return request.Perform(ctx, p.requests, c, func(c *request.Change) error {
		enrolled, err := isEnrolled(c.View)
		if err != nil || enrolled {
			return cmp.Or(err, error(errEnrolled))
		}
		factor, right := secondFactor{}.try(code, secret, c.Now)
		if !right || !wellFormedSecret.MatchString(secret) {
			return errWrongCode
		}
		profile := Profile{TenantID: c.Tenant}
		profile.ID = c.Who.User
		factor.secret = p.requests.Keys().Seal(factor.secret, profile.factorPlace())
		c.Record(request.UserEvent(events.UserMFAEnrolled, c.Who.User, nil, nil))
		return storeFactor(c, c.Who.User, factor)
	})
}

// Enrolled reports whether the person who is signed in has a second factor.
func (p *Part) Enrolled(ctx context.Context, c *request.Caller) (bool, error) {
	return request.Read(ctx, p.requests, c, isEnrolled)
}

// isEnrolled refuses a key, and a session that belongs to another stream than the view's.
func isEnrolled(v *request.View) (bool, error) {
	if v.Who.Kind != v.SessionKind() {
		return false, refusal.Forbidden("A person sets up their own second factor, in the place where they signed in.")
	}
	if v.Who.Kind == request.PlatformSession {
		return v.Exists("FROM accounts WHERE id = ? AND totp_secret <> ''", v.Who.User)
	}
	return v.Exists("FROM members WHERE tenant_id = ? AND user_id = ? AND totp_secret <> ''", v.Tenant, v.Who.User)
}

// MFAIsOptional reports whether people sign in without setting up a second factor.
func (p *Part) MFAIsOptional() bool { return p.options.OptionalMFA }
