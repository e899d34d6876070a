package console

import (
	"cmp"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

const (
	// sessionCookie holds the token of a directory session.
	sessionCookie = "ambit_session"
	// visitorCookie holds a random value, to which forms are tied before there is a session.
	visitorCookie = "ambit_visitor"
	// noticeCookie carries one sentence across a redirect.
	noticeCookie = "ambit_notice"
	// returnCookie holds the page that someone asked for while signed out, for returnLife.
	returnCookie = "ambit_return"
	returnLife   = time.Hour
)

var errSignedOut = &pageError{http.StatusUnauthorized, "Sign in first."}

func (v *visit) secure() bool { return v.https || v.gin.Request.TLS != nil }

// cookieScope uses the __Host- prefix where it can, so that a sibling domain cannot plant a cookie.
func (v *visit) cookieScope(name string) (fullName, within string) {
	if v.secure() {
		return "__Host-" + name, "/"
	}
	return name, root
}

func (v *visit) cookie(name string) string {
	name, _ = v.cookieScope(name)
	c, err := v.gin.Request.Cookie(name)
	if err != nil {
		return ""
	}
	return c.Value
}

// setCookie deletes the cookie if the value is empty. With no lifetime it lasts until the browser
// closes. SameSite is Lax because people arrive by links in mail and from their identity provider.
func (v *visit) setCookie(name, value string, lifetime time.Duration) {
	c := &http.Cookie{Value: value, MaxAge: int(lifetime.Seconds()), HttpOnly: true, Secure: v.secure(), SameSite: http.SameSiteLaxMode}
	c.Name, c.Path = v.cookieScope(name)
	if value == "" {
		c.MaxAge = -1
	}
	http.SetCookie(v.gin.Writer, c)
}

// dropCookie deletes a cookie, if the browser has it.
func (v *visit) dropCookie(name string) {
	if v.cookie(name) != "" {
		v.setCookie(name, "", 0)
	}
}

// setTextCookie is setCookie for any text.
func (v *visit) setTextCookie(name, text string, lifetime time.Duration) {
	v.setCookie(name, base64.RawURLEncoding.EncodeToString([]byte(text)), lifetime)
}

// textCookie returns "" for a cookie that setTextCookie cannot have set.
func (v *visit) textCookie(name string) string {
	text, err := base64.RawURLEncoding.DecodeString(v.cookie(name))
	if err != nil {
		return ""
	}
	return string(text)
}

// replaceSession signs the browser in with a session that the directory has just made.
func (v *visit) replaceSession(session *credentials.Credential) {
	// The browser is about to forget any session that it had, so nobody should be left able to use it.
	if v.authenticate() == nil {
		if err := v.credentials.Sessions.Revoke(v.ctx, v.caller, v.Me.CredentialID); err != nil {
			v.host.Fail(v.gin, err)
		}
	}
	v.dropErrand()
	v.session = session.Token
	v.setCookie(sessionCookie, v.session, session.ExpiresAt.Sub(v.requests.Now()))
}

func (v *visit) clearSession() {
	v.session = ""
	v.setCookie(sessionCookie, "", 0)
}

func (v *visit) authenticate() error { return v.authenticateIn(v.Query("tenant")) }

// authenticateIn takes sessions only: a key in the cookie would skip the second factor.
func (v *visit) authenticateIn(tenant string) error {
	caller, err := v.requests.Authenticate(v.ctx, request.Presented{Token: v.session, Tenant: tenant, RequestID: v.requestID, Remote: v.gin.Request.RemoteAddr})
	if err != nil {
		return err
	}
	if kind := caller.Kind(); kind != request.Session && kind != request.PlatformSession {
		return errSignedOut
	}
	me, err := v.questions.Self.Me(v.ctx, caller)
	if err != nil {
		return err
	}
	if v.Model, err = v.questions.Models.Get(v.ctx, caller); err != nil {
		return err
	}
	v.caller, v.Me = caller, me
	return nil
}

// Address is the visitor's address as the directory's guards give it to conditions, or "" if there is none.
func (v *visit) Address() string {
	if address := v.caller.Address(); address.IsValid() {
		return address.String()
	}
	return ""
}

// endsSession reports whether an error means that the browser's session is of no more use.
func endsSession(err error) bool {
	if e, ok := errors.AsType[*refusal.Error](err); ok {
		return e.Kind == refusal.KindUnauthenticated || e.Code == "account_inactive" || e.Code == "suspended"
	}
	return errors.Is(err, errSignedOut)
}

func signOut(v *visit) error {
	err := v.authenticate()
	if err == nil {
		err = v.credentials.Sessions.Revoke(v.ctx, v.caller, v.Me.CredentialID)
	}
	if err != nil && !endsSession(err) {
		return err
	}
	v.clearSession()
	v.notify("You are signed out.")
	return v.redirect(signInPath)
}

// rememberPage keeps the page that was asked for, to be shown after signing in.
func (v *visit) rememberPage() {
	const longest = 2000 // a browser keeps 4 KiB of a cookie
	r := v.gin.Request
	if page := r.URL.RequestURI(); r.Method == http.MethodGet && r.URL.Path != suggestionsPath && strings.HasPrefix(page, root+"/") && len(page) <= longest {
		v.setTextCookie(returnCookie, page, returnLife)
	}
}

// takeRememberedPage returns the console's home if no page is kept. Whatever the cookie holds, it returns no other site.
func (v *visit) takeRememberedPage() string {
	v.dropCookie(returnCookie)
	page, err := url.ParseRequestURI(v.textCookie(returnCookie))
	if err != nil || !strings.HasPrefix(path.Clean(page.Path), root+"/") {
		return root
	}
	return (&url.URL{Path: path.Clean(page.Path), RawQuery: page.RawQuery}).String()
}

// notify leaves a sentence for the next page that is shown.
func (v *visit) notify(sentence string) { v.setTextCookie(noticeCookie, sentence, time.Minute) }

func (v *visit) takeNotice() {
	v.dropCookie(noticeCookie)
	v.Notice = cmp.Or(v.Notice, v.textCookie(noticeCookie))
}
