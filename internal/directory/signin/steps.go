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
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// signInLife is how long a person has to choose a profile and enter a code.
const signInLife = 15 * time.Minute

// Step is the state of a person on their way in. They have a Session or a Return, or else must choose among
// Choices, or else must go to their tenant's identity provider, or else must enter a code for Profile.
type Step struct {
	// Token is what the browser presents at the next step.
	Token   string
	Choices []Profile
	Profile *Profile
	// Enrolment is set if Profile has no second factor yet.
	Enrolment *Enrolment
	// NeedsSignOn is true if only the identity provider of Profile's tenant can let them in.
	NeedsSignOn bool
	Session     *credentials.Credential
	// Return is set in place of Session for someone whom the product sent.
	Return *Return

	// skipsCode is true if they need no second factor.
	skipsCode bool
}

// BeginVerified begins the sign-in of someone whose address an identity provider has verified.
func (p *Part) BeginVerified(ctx context.Context, email, requestID string, errand Errand) (*Step, error) {
	if err := input.Email("email", &email); err != nil {
		return nil, err
	}
	t := &ticket{address: fold.AddressKey(email)}
	profiles, err := t.profiles(p.requests.Reader(ctx))
	if err == nil {
		profiles, err = p.takeOn(t, errand, profiles)
	}
	if err != nil {
		return nil, refusal.Public(err)
	}
	return p.replaceTicket(ctx, requestID, nil, *t, profiles)
}

// BeginFor stores the sign-in of one member of the change's tenant, and returns a token for Proceed. connection is the ID of
// the connection that vouches for them, if one does.
func (p *Part) BeginFor(c *request.Change, member *records.User, connection string, errand Errand) (token string, _ error) {
	t := &ticket{tenant: c.Tenant, user: member.ID, since: &member.CreatedAt, vouchedBy: connection}
	if _, err := p.takeOn(t, errand, nil); err != nil {
		return "", err
	}
	return p.begin(c.Ctx, c.Tx, *t, c.Now)
}

// replaceTicket begins the next step of a sign-in under a new token, and spends the ticket of the
// last, if there is one. A single profile needs no choosing.
func (p *Part) replaceTicket(ctx context.Context, requestID string, spend func(sqldb.Tx) error, next ticket, profiles []Profile) (*Step, error) {
	if len(profiles) == 1 {
		next.tenant, next.user, next.since = profiles[0].TenantID, profiles[0].ID, &profiles[0].since
	}
	var token string
	err := p.db.Write(ctx, func(tx sqldb.Tx) (err error) {
		if spend != nil {
			if err := spend(tx); err != nil {
				return err
			}
		}
		token, err = p.begin(ctx, tx, next, p.requests.Now())
		return err
	})
	if err != nil {
		return nil, refusal.Public(err)
	}
	return p.Proceed(ctx, request.Presented{Token: token, RequestID: requestID})
}

// Proceed finishes a sign-in that needs nothing more, and otherwise says what it needs.
func (p *Part) Proceed(ctx context.Context, presented request.Presented) (*Step, error) {
	s, err := p.CurrentStep(ctx, presented.Token)
	if err == nil && s.skipsCode {
		return p.EnterCode(ctx, presented, "")
	}
	return s, err
}

// CurrentStep says what a sign-in that is under way needs next. It changes nothing.
func (p *Part) CurrentStep(ctx context.Context, token string) (*Step, error) {
	_, s, err := p.stepOf(p.requests.Reader(ctx), token)
	return s, refusal.Public(err)
}

func (p *Part) stepOf(r records.Reader, token string) (*ticket, *Step, error) {
	t, profiles, err := ticketOf(r, token, underWay)
	switch {
	case err != nil:
		return nil, nil, err
	case t.user == "":
		return t, &Step{Token: token, Choices: profiles}, nil
	case t.vouchedBy == "" && profiles[0].needsSignOn:
		return t, &Step{Token: token, Profile: &profiles[0], NeedsSignOn: true}, nil
	}
	s := &Step{Token: token, Profile: &profiles[0]}
	if s.skipsCode, err = t.providerChecksMFA(r); err != nil || s.skipsCode || s.Profile.factor.secret != "" {
		return t, s, err
	}
	offered, err := p.requests.Keys().Open(t.offeredSecret, t.offeredPlace())
	s.Enrolment, s.skipsCode = p.enrolment(cmp.Or(s.Profile.Email, s.Profile.ID), s.Profile.TenantID, offered), p.options.OptionalMFA
	return t, s, err
}

// ChooseProfile takes one of a sign-in's Choices.
func (p *Part) ChooseProfile(ctx context.Context, presented request.Presented, tenant, user string) (*Step, error) {
	t, profiles, err := ticketOf(p.requests.Reader(ctx), presented.Token, underWay)
	if err != nil {
		return nil, refusal.Public(err)
	}
	i := slices.IndexFunc(profiles, func(s Profile) bool { return s.TenantID == tenant && s.ID == user })
	if i < 0 {
		return nil, errNoProfile
	}
	spend := func(tx sqldb.Tx) error { return t.spend(ctx, tx, errSignInEnded) }
	return p.replaceTicket(ctx, presented.RequestID, spend, *t, profiles[i:i+1])
}

// EnterCode finishes a sign-in with a code from the profile's authenticator, which it enrols if that
// is the first. After a wrong code the sign-in goes on.
func (p *Part) EnterCode(ctx context.Context, presented request.Presented, code string) (*Step, error) {
	before, err := p.CurrentStep(ctx, presented.Token)
	if err != nil || before.Profile == nil || before.NeedsSignOn {
		return before, err
	}
	last := &Step{Profile: before.Profile}
	var refused error // a wrong code is counted, so it must not undo the transaction
	err = p.requests.Maintain(ctx, last.Profile.TenantID, func(c *request.Change) error {
		t, s, err := p.stepOf(c.Reader, presented.Token)
		if err != nil || s.NeedsSignOn {
			return cmp.Or(err, error(errSignInEnded))
		}
		c.ActAsSignedIn(s.Profile.ID, presented.RequestID)
		if refused, err = p.checkCode(c, s, code); err != nil || refused != nil {
			return err
		}
		if err := t.spend(ctx, c.Tx, errSignInEnded); err != nil {
			return err
		}
		if t.returnURL != "" {
			last.Return, err = returnFor(c, s.Profile, t.returnURL)
		} else {
			last.Session, err = credentials.StartSession(c, s.Profile.ID, c.Now.Add(credentials.SessionLife))
		}
		return err
	})
	if err := cmp.Or(err, refused); err != nil {
		return nil, refusal.Public(err)
	}
	return last, nil
}

// checkCode records an attempt at the second factor of a step's profile, and returns a refusal if it failed.
func (p *Part) checkCode(c *request.Change, s *Step, code string) (refused, err error) {
	if s.skipsCode {
		return nil, nil
	}
	profile, factor, keys, offered := s.Profile, s.Profile.factor, p.requests.Keys(), ""
	if err := factor.locked(c.Now); err != nil {
		return nil, err
	}
	if s.Enrolment != nil {
		offered = s.Enrolment.Secret
	} else if factor.secret, err = keys.Open(factor.secret, profile.factorPlace()); err != nil {
		return nil, err
	}
	after, right := factor.try(code, offered, c.Now)
	switch {
	case right && s.Enrolment != nil:
		c.Record(request.UserEvent(events.UserMFAEnrolled, profile.ID, nil, nil))
	case right:
	case after.locked(c.Now) != nil:
		refused = after.locked(c.Now)
		c.Record(request.UserEvent(events.UserMFALocked, profile.ID, nil, nil))
	default:
		refused = errWrongCode
	}
	after.secret = keys.Seal(after.secret, profile.factorPlace())
	return refused, storeFactor(c, profile.ID, after)
}
