package console

import (
	"errors"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/sso"
)

const (
	ssoPath = signInPath + "/sso"
	// ssoCookie holds an sso.Attempt, a dot, and the token of the invitation being accepted, if any.
	ssoCookie = "ambit_sso"
	ssoLife   = 15 * time.Minute
)

func (v *visit) ssoCallback() string { return v.signIn.PublicURL() + ssoPath + "/callback" }

// beginSSO is reached by a link, since the content policy lets no form lead to another site.
func beginSSO(v *visit) error {
	if v.sso == nil {
		return errNoPage
	}
	// A provider may answer without asking, so a link from elsewhere must not accept an invitation.
	invitation := v.Query("join")
	if invitation != "" && !v.isFormToken(v.Query("csrf")) {
		return ssoRefusal(errForged.message, errors.New("the link that accepts an invitation came from another browser or site"))
	}
	attempt := sso.NewAttempt()
	page, err := v.sso.Begin(v.ctx, attempt, v.ssoCallback())
	if err != nil {
		return ssoFailure(err)
	}
	v.setCookie(ssoCookie, string(attempt)+"."+invitation, ssoLife)
	return v.redirect(page)
}

func finishSSO(v *visit) error {
	if v.sso == nil {
		return errNoPage
	}
	attempt, invitation, _ := strings.Cut(v.cookie(ssoCookie), ".")
	v.setCookie(ssoCookie, "", 0)
	who, err := v.sso.Finish(v.ctx, sso.Attempt(attempt), v.ssoCallback(), v.gin.Request.URL.Query())
	switch {
	case err != nil:
		return ssoFailure(err)
	case invitation != "":
		return withCause(v.advance(v.signIn.Join(v.ctx, v.presenting(invitation), signin.Invitee{Name: who.Name, VerifiedEmail: who.Email}, v.Errand())))
	}
	return withCause(v.advance(v.signIn.BeginVerified(v.ctx, who.Email, v.requestID, v.Errand())))
}

// withCause has the log repeat what a refusal tells the person, since it is the operator whom they will ask.
func withCause(err error) error {
	e, ok := errors.AsType[*refusal.Error](err)
	if !ok || e.Cause != nil {
		return err
	}
	explained := *e
	explained.Cause = errors.New(e.Message)
	return &explained
}

func ssoRefusal(message string, cause error) error {
	return &refusal.Error{Kind: refusal.KindForbidden, Code: "sso_refused", Message: message, Cause: cause}
}

func ssoFailure(err error) error {
	switch {
	case errors.Is(err, sso.ErrUnasked):
		return ssoRefusal("That sign-in took too long, or began in another browser. Start again.", err)
	case errors.Is(err, sso.ErrDeclined):
		return ssoRefusal("Your identity provider did not sign you in.", err)
	case errors.Is(err, sso.ErrUnverified):
		return ssoRefusal("Your identity provider has not verified your e-mail address. Verify it there, and try again.", err)
	}
	return &refusal.Error{
		Kind: refusal.KindUnavailable, Code: "unavailable", Cause: err,
		Message: "Single sign-on is not working just now; Ambit's log says why. Try again.",
	}
}
