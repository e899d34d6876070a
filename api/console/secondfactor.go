package console

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/request"
)

// OffersSecondFactor is true where signing in does not make people set one up, unless the person is known to have one.
func (v *visit) OffersSecondFactor() bool {
	return v.signIn.MFAIsOptional() && (v.Me.User == nil || !v.Me.User.MFAEnabled)
}

// ownProfile is the caller in the place where they signed in.
func (v *visit) ownProfile() *request.Caller {
	if v.caller.Kind() == request.PlatformSession {
		return v.caller.OnPlatform()
	}
	return v.caller
}

// secondFactorPage has no Key for someone who has a second factor.
type secondFactorPage struct {
	codePage
	Key string
}

func secondFactor(v *visit) error {
	var page secondFactorPage
	enrolled, err := v.signIn.Enrolled(v.ctx, v.ownProfile())
	if err == nil && !enrolled {
		// After a wrong code the key stays the same, since the app has it already.
		offer := v.signIn.Offer(cmp.Or(v.Me.Email, v.Me.ID), v.ownProfile().Tenant(), v.posted("key"))
		page.Key, err = offer.Secret, page.show(offer)
	}
	if err != nil {
		return err
	}
	return v.render("second_factor", page)
}

func enrol(v *visit) error {
	return v.done(v.signIn.Enrol(v.ctx, v.ownProfile(), v.posted("key"), v.Field("code")), v.URL("/second-factor"), "From now on, signing in asks for a code.")
}
