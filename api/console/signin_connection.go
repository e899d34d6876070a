package console

import (
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/throttle"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/internal/sso"
)

const (
	// attemptCookie holds the sso.Attempt of a visit to a tenant's provider.
	attemptCookie = "ambit_attempt"
	// tenantCookie holds the tenant whose provider last signed this browser in, so that the sign-in page can offer it again.
	tenantCookie     = "ambit_tenant"
	tenantCookieLife = 90 * day
	// Each client address has this allowance of visits to providers. A whole company may share one.
	attemptBurst, attemptInterval = 300, 100 * time.Millisecond
)

var errTooManyAttempts = &pageError{http.StatusTooManyRequests, "Too many sign-ins have begun from your network. Try again in a minute."}

// connectionRoutes are those at the URLs that a tenant gives its provider.
func (s *console) connectionRoutes(r gin.IRouter) {
	r.GET("/sso/:id/start", s.open(orStartAgain(startAttempt(throttle.New(attemptBurst, attemptInterval)))))
	r.GET("/sso/:id/callback", s.open(orStartAgain(concludeAttempt)))
	// The provider's page sends this form, which therefore has no token of the console's. Its state stands in for one.
	r.POST("/sso/:id/callback", s.serve(orStartAgain(receiveResponse)))
	r.GET("/sso/:id/metadata", s.open(ownMetadata))
}

func startURL(connection string) string { return signon.Path + url.PathEscape(connection) + "/start" }

func startAttempt(allowance *throttle.Throttle) handler {
	return func(v *visit) error {
		if !allowance.Allow(v.gin.Request.RemoteAddr) {
			return errTooManyAttempts
		}
		return v.depart(func(a sso.Attempt) (sso.Departure, error) { return v.signOn.Begin(v.ctx, v.gin.Param("id"), a) })
	}
}

// depart sends the browser to a provider, with the cookie of a new attempt.
func (v *visit) depart(begin func(sso.Attempt) (sso.Departure, error)) error {
	attempt := sso.NewAttempt()
	to, err := begin(attempt)
	if err != nil {
		return err
	}
	v.setCookie(attemptCookie, string(attempt), signon.AttemptLife)
	if to.Form == nil {
		return v.redirect(to.URL)
	}
	v.letFormsLeave()
	return v.render("signin_depart", to)
}

// receiveResponse gets no cookie, since another site posts to it. The redirect that it answers with does.
func receiveResponse(v *visit) error {
	r, id := v.gin.Request, v.gin.Param("id")
	r.Body = http.MaxBytesReader(v.gin.Writer, r.Body, maxForm)
	if r.ParseForm() != nil {
		return &pageError{http.StatusBadRequest, "The provider's response did not arrive whole, or is over the limit of 1 MiB."}
	}
	state, err := v.signOn.Receive(v.ctx, id, v.posted("RelayState"), sso.DecodeResponse(v.posted("SAMLResponse")))
	if errors.Is(err, signon.ErrUnsolicited) {
		return v.redirect(startURL(id))
	} else if err != nil {
		return withCause(err)
	}
	return v.redirect(signon.Path + url.PathEscape(id) + "/callback?state=" + state)
}

func concludeAttempt(v *visit) error {
	id := v.gin.Param("id")
	answer, err := v.signOn.Conclude(v.ctx, id, sso.Attempt(v.cookie(attemptCookie)), v.gin.Request.URL.Query())
	if errors.Is(err, signon.ErrUnsolicited) {
		return v.redirect(startURL(id))
	} else if err != nil {
		return withCause(err)
	}
	if v.dropCookie(attemptCookie); answer.IsTest() {
		return testReport(v, answer)
	}
	v.tenantHint = answer.Tenant()
	step, err := v.signOn.Admit(v.ctx, answer, v.requestID, v.Errand())
	if err == nil {
		v.setTextCookie(tenantCookie, answer.Tenant(), tenantCookieLife)
	}
	return withCause(v.advance(step, err))
}

func ownMetadata(v *visit) error {
	document, err := v.signOn.OwnMetadata(v.ctx, v.gin.Param("id"))
	if err == nil {
		v.gin.Data(http.StatusOK, "application/xml; charset=utf-8", document)
	}
	return err
}
