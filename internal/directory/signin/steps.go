package signin

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// signInLife is how long a person has to choose a profile and enter a code.
const signInLife = 15 * time.Minute

// Step is the state of a person on their way in. They have a Session, or else must choose among
// Choices, or else must enter a code for Profile.
type Step struct {
	// Token is what the browser presents at the next step.
	Token   string
	Choices []Profile
	Profile *Profile
	// Enrolment is set if Profile has no second factor yet.
	Enrolment *Enrolment
	Session   *credentials.Credential
}

// BeginVerified begins the sign-in of someone whose address an identity provider has verified.
func (p *Part) BeginVerified(ctx context.Context, email, requestID string) (*Step, error) {
	if err := input.Email("email", &email); err != nil {
		return nil, err
	}
	profiles, err := profilesAt(p.requests.Reader(ctx), fold.AddressKey(email))
	if err != nil || len(profiles) == 0 {
		return nil, refusal.Public(cmp.Or(err, error(errNoProfile)))
	}
	return p.replaceTicket(ctx, requestID, nil, ticket{address: fold.AddressKey(email)}, profiles)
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
		token, err = next.begin(ctx, tx, p.requests.Now())
		return err
	})
	if err != nil {
		return nil, refusal.Public(err)
	}
	return p.proceed(ctx, request.Presented{Token: token, RequestID: requestID})
}

// proceed finishes a sign-in that needs nothing more, and otherwise says what it needs.
func (p *Part) proceed(ctx context.Context, presented request.Presented) (*Step, error) {
	s, err := p.CurrentStep(ctx, presented.Token)
	if err == nil && s.Enrolment != nil && p.options.OptionalMFA {
		return p.EnterCode(ctx, presented, "")
	}
	return s, err
}

// CurrentStep says what a sign-in that is under way needs next. It changes nothing.
func (p *Part) CurrentStep(ctx context.Context, token string) (*Step, error) {
	t, profiles, err := ticketOf(p.requests.Reader(ctx), token, true)
	if err != nil {
		return nil, refusal.Public(err)
	}
	if t.user == "" {
		return &Step{Token: token, Choices: profiles}, nil
	}
	s := &Step{Token: token, Profile: &profiles[0]}
	if s.Profile.factor.secret == "" {
		s.Enrolment = s.Profile.enrolment(t.offeredSecret)
	}
	return s, nil
}

// ChooseProfile takes one of a sign-in's Choices.
func (p *Part) ChooseProfile(ctx context.Context, presented request.Presented, tenant, user string) (*Step, error) {
	t, profiles, err := ticketOf(p.requests.Reader(ctx), presented.Token, true)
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
	s, err := p.CurrentStep(ctx, presented.Token)
	if err != nil || s.Profile == nil {
		return s, err
	}
	var refused error // a wrong code is counted, so it must not undo the transaction
	err = p.requests.Maintain(ctx, s.Profile.TenantID, func(c *request.Change) error {
		t, profiles, err := ticketOf(c.Reader, presented.Token, true)
		if err != nil {
			return err
		}
		profile := &profiles[0]
		c.ActAsSignedIn(profile.ID, presented.RequestID)
		if refused, err = p.checkCode(c, profile, code, t.offeredSecret); err != nil || refused != nil {
			return err
		}
		if err := t.spend(ctx, c.Tx, errSignInEnded); err != nil {
			return err
		}
		s.Session, err = credentials.StartSession(c, profile.ID, c.Now.Add(credentials.SessionLife))
		return err
	})
	if err := cmp.Or(err, refused); err != nil {
		return nil, refusal.Public(err)
	}
	return &Step{Profile: s.Profile, Session: s.Session}, nil
}

// checkCode records an attempt at a profile's second factor, and returns a refusal if it failed.
func (p *Part) checkCode(c *request.Change, profile *Profile, code, offeredSecret string) (refused, err error) {
	enrolling := profile.factor.secret == ""
	if enrolling && p.options.OptionalMFA {
		return nil, nil
	}
	if err := profile.factor.locked(c.Now); err != nil {
		return nil, err
	}
	after, right := profile.factor.try(code, offeredSecret, c.Now)
	switch {
	case right && enrolling:
		c.Record(request.UserEvent(events.UserMFAEnrolled, profile.ID, nil, nil))
	case right:
	case after.locked(c.Now) != nil:
		refused = after.locked(c.Now)
		c.Record(request.UserEvent(events.UserMFALocked, profile.ID, nil, nil))
	default:
		refused = errWrongCode
	}
	return refused, storeFactor(c, profile.ID, after)
}
