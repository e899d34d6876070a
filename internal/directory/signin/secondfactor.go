package signin

import (
	"cmp"
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/pquerna/otp/hotp"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

const (
	// totpPeriod, six digits and SHA-1 are what every authenticator app takes by default.
	totpPeriod = 30
	// After freeAttempts wrong codes in a row, each one locks the profile for twice as long as the last.
	freeAttempts = 5
	firstLock    = 5 * time.Minute
	longestLock  = 24 * time.Hour
)

// secondFactor is a profile's TOTP state. The zero value is not enrolled.
type secondFactor struct {
	secret string
	// step is the time step of the last accepted code. No code up to it works again.
	step        int64
	failures    int
	lockedUntil *time.Time
}

// newTOTPSecret returns 160 bits in base32.
func newTOTPSecret() string { return (rand.Text() + rand.Text())[:32] }

var errWrongCode = refusal.New(refusal.KindInvalid, "wrong_code", "That code is wrong, or has been used. Enter the next one that your app shows.")

// locked refuses while no code may be tried.
func (f secondFactor) locked(now time.Time) error {
	if f.lockedUntil == nil || !f.lockedUntil.After(now) {
		return nil
	}
	return refusal.New(refusal.KindForbidden, "too_many_attempts", "There were too many wrong codes. Try again after %s, or ask an administrator to reset your second factor.",
		f.lockedUntil.Add(time.Minute).UTC().Format("15:04 UTC on 2 January"))
}

// try returns the state after a code was entered, and whether it was right. A factor that is not
// enrolled takes on the offered secret. Clocks may differ by one step either way.
func (f secondFactor) try(code, offered string, now time.Time) (secondFactor, bool) {
	secret, code := cmp.Or(f.secret, offered), strings.ReplaceAll(code, " ", "")
	current := now.Unix() / totpPeriod
	for step := current + 1; step >= current-1 && step > f.step; step-- {
		if hotp.Validate(code, uint64(step), secret) {
			return secondFactor{secret: secret, step: step}, true
		}
	}
	if f.failures++; f.failures >= freeAttempts {
		f.lockedUntil = new(now.Add(min(firstLock<<min(f.failures-freeAttempts, 10), longestLock)))
	}
	return f, false
}

// ResetMFA forgets a member's second factor in this tenant, so that they enrol again.
func (p *Part) ResetMFA(ctx context.Context, c *request.Caller, id string) (*records.User, error) {
	return request.Write(ctx, p.requests, c, func(c *request.Change) (*records.User, error) {
		t, err := authority.CoveredMemberFor(c, schema.ResetMFA, id)
		if err != nil {
			return nil, err
		}
		t.MFAEnabled = false
		return t.User, resetFactor(c, id)
	})
}

func resetFactor(c *request.Change, user string) error {
	c.Record(request.UserEvent(events.UserMFAReset, user, nil, nil))
	return storeFactor(c, user, secondFactor{})
}
