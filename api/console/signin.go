package console

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"html/template"
	"image/png"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/pquerna/otp"

	"github.com/ambit-authz/ambit/api/internal/throttle"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/directory/signon"
)

const (
	// signInCookie holds the token of a sign-in that is under way, which is no credential.
	signInCookie = "ambit_sign_in"
	nextStepPath = signInPath + "/next"
	// Each client address has this allowance of requests for mail.
	mailBurst, mailInterval = 60, time.Second
)

var errTooManyLinks = &pageError{http.StatusTooManyRequests, "Too many links were asked for from your network. Try again in a minute."}

func (s *console) signInRoutes(r gin.IRouter) {
	r.GET("/signin", s.open(arrive))
	r.POST("/signin", s.open(orStartAgain(mailLink(throttle.New(mailBurst, mailInterval)))))
	r.GET("/signin/sent", s.open(func(v *visit) error { return v.render("signin_sent", nil) }))
	r.GET("/signin/link/:token", s.open(orStartAgain(linkPage)))
	r.POST("/signin/link/:token", s.open(orStartAgain(spendLink)))
	r.GET("/signin/sso", s.open(orStartAgain(beginSSO)))
	r.GET("/signin/sso/callback", s.open(orStartAgain(finishSSO)))
	r.GET("/signin/next", s.open(orStartAgain(nextStepPage)))
	r.POST("/signin/next", s.open(orStartAgain(orShow(enterCode, nextStepPage))))
	r.POST("/signin/choose", s.open(orStartAgain(orShow(chooseProfile, nextStepPage))))
	r.GET("/join/:token", s.open(joinPage))
	r.POST("/join/:token", s.open(orShow(join, joinPage)))
	r.GET("/enter/:token", s.open(enterFromProduct))
	s.connectionRoutes(r)
	s.signUpRoutes(r)
}

// orStartAgain shows the sign-in page, with the reason, after a step that cannot go on.
func orStartAgain(step handler) handler {
	return func(v *visit) error {
		err := step(v)
		if err == nil {
			return nil
		}
		v.Problem = v.refuse(err)
		return signInPage(v)
	}
}

// signInWays are the ways in that are offered, beside an operator's link.
type signInWays struct {
	// Connections are those of the tenant that the person is known to want. Required is true if it takes no other way.
	Connections       []signon.Offer
	Required          bool
	Mail, SSO, SignUp bool
	// AskTenant offers to look up a tenant's connections.
	AskTenant bool
}

// StartURL begins a sign-in through a connection.
func (signInWays) StartURL(connection string) string { return startURL(connection) }

func (v *visit) waysIn(errand signin.Errand) (ways signInWays, err error) {
	wanted := cmp.Or(v.Query("tenant"), v.tenantHint, errand.Tenant)
	if ways.Connections, err = v.signOn.Offers(v.ctx, cmp.Or(wanted, v.textCookie(tenantCookie))); err != nil {
		return ways, err
	}
	if ways.Required = wanted != "" && slices.ContainsFunc(ways.Connections, func(o signon.Offer) bool { return o.Required }); ways.Required {
		return ways, nil
	}
	ways.Mail, ways.SSO, ways.SignUp = v.signIn.SendsMail(), v.sso != nil, v.signIn.TakesSignUps() && errand.Tenant == ""
	if errand.Tenant == "" {
		ways.AskTenant, err = v.signOn.InUse(v.ctx)
	}
	return ways, err
}

// arrive is the sign-in page for someone who may have been sent by the product.
func arrive(v *visit) error {
	sent, err := v.takeErrand()
	if err != nil {
		return err
	}
	if !sent {
		return signInPage(v)
	}
	ways, err := v.waysIn(signin.Errand{Tenant: v.Query("tenant")})
	if err != nil {
		return err
	}
	if ways.Required && len(ways.Connections) == 1 {
		return v.redirect(startURL(ways.Connections[0].ID))
	}
	return v.render("signin", ways)
}

func signInPage(v *visit) error {
	ways, err := v.waysIn(v.Errand())
	if err != nil {
		return err
	}
	return v.render("signin", ways)
}

func mailLink(allowance *throttle.Throttle) handler {
	return func(v *visit) error {
		if !allowance.Allow(v.gin.Request.RemoteAddr) {
			return errTooManyLinks
		}
		if err := v.signIn.MailLink(v.ctx, v.Field("email")); err != nil {
			return err
		}
		return v.redirect(signInPath + "/sent")
	}
}

// presenting is a token as the directory takes it.
func (v *visit) presenting(token string) request.Presented {
	return request.Presented{Token: token, RequestID: v.requestID}
}

// linkPage spends nothing, because mail scanners open links.
func linkPage(v *visit) error {
	profiles, err := v.signIn.LinkProfiles(v.ctx, v.gin.Param("token"))
	if err != nil {
		return err
	}
	return v.render("signin_link", profiles)
}

func spendLink(v *visit) error {
	return v.advance(v.signIn.SpendLink(v.ctx, v.presenting(v.gin.Param("token")), v.Errand()))
}

// advance sends the browser on after a step of its sign-in.
func (v *visit) advance(s *signin.Step, err error) error {
	if err != nil {
		return err
	}
	v.setCookie(signInCookie, s.Token, 0)
	switch {
	case s.Return != nil:
		return v.returnToProduct(s.Return)
	case s.Session == nil:
		return v.redirect(nextStepPath)
	}
	v.replaceSession(s.Session)
	v.dropCookie(productCookie)
	return v.redirect(v.takeRememberedPage())
}

// codePage asks for a code. Secret and QR are set for someone who has yet to enrol.
type codePage struct {
	Profile *signin.Profile
	Secret  string
	QR      template.URL
}

func (p *codePage) show(e *signin.Enrolment) (err error) {
	p.Secret = inFours(e.Secret)
	p.QR, err = qrCode(e.URL)
	return err
}

func nextStepPage(v *visit) error {
	s, err := v.signIn.CurrentStep(v.ctx, v.cookie(signInCookie))
	if err != nil {
		return err
	}
	if s.Profile == nil {
		return v.render("signin_choose", s.Choices)
	}
	if s.NeedsSignOn {
		return v.redirect(v.URL("/signin", "tenant", s.Profile.TenantID))
	}
	page := codePage{Profile: s.Profile}
	if s.Enrolment != nil {
		if err := page.show(s.Enrolment); err != nil {
			return err
		}
	}
	return v.render("signin_code", page)
}

// inFours spaces a key for someone who types it in.
func inFours(key string) string {
	var groups []string
	for group := range slices.Chunk([]byte(key), 4) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, " ")
}

// qrCode draws an otpauth:// URL as a data URL, at twice the size at which it is shown.
func qrCode(keyURL string) (template.URL, error) {
	key, err := otp.NewKeyFromURL(keyURL)
	if err != nil {
		return "", err
	}
	picture, err := key.Image(400, 400)
	if err != nil {
		return "", err
	}
	var file bytes.Buffer
	err = png.Encode(&file, picture)
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())), err
}

func chooseProfile(v *visit) error {
	form := v.gin.Request.PostForm // not Field: an ID may end in a space
	return v.advance(v.signIn.ChooseProfile(v.ctx, v.presenting(v.cookie(signInCookie)), form.Get("tenant_id"), form.Get("user_id")))
}

func enterCode(v *visit) error {
	return v.advance(v.signIn.EnterCode(v.ctx, v.presenting(v.cookie(signInCookie)), v.Field("code")))
}

// invitationPage offers an invitation. SSO, if set, is where to prove its address instead.
type invitationPage struct {
	*signin.Welcome
	SSO string
}

func joinPage(v *visit) error {
	token := v.gin.Param("token")
	welcome, err := v.signIn.Welcome(v.ctx, token)
	if err != nil {
		return err
	}
	page := invitationPage{Welcome: welcome}
	if v.sso != nil && !welcome.Mailed {
		// Only this page may turn a single sign-on into an acceptance; see beginSSO.
		page.SSO = ssoPath + "?" + url.Values{"join": {token}, "csrf": {v.FormToken()}}.Encode()
	}
	return v.render("signin_join", page)
}

func join(v *visit) error {
	return v.advance(v.signIn.Join(v.ctx, v.presenting(v.gin.Param("token")), signin.Invitee{Name: v.Field("name")}, v.Errand()))
}
