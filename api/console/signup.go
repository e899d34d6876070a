package console

import (
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/throttle"
	"github.com/ambit-authz/ambit/internal/directory/signin"
)

// Each client address has this allowance of sign-up links, which go to addresses that Ambit has never seen.
const signUpBurst, signUpInterval = 10, 6 * time.Minute

var errTooManySignUps = &pageError{http.StatusTooManyRequests, "Too many people have signed up from your network just now. Try again in a few minutes."}

func (s *console) signUpRoutes(r gin.IRouter) {
	r.GET("/signup", s.open(signUpPage))
	r.POST("/signup", s.open(orShow(mailSignUpLink(throttle.New(signUpBurst, signUpInterval)), signUpPage)))
	r.GET("/signup/sent", s.open(func(v *visit) error { return v.render("signup_sent", nil) }))
	r.GET("/signup/link/:token", s.open(foundingPage))
	r.POST("/signup/link/:token", s.open(orShow(signUp, foundingPage)))
}

func signUpPage(v *visit) error {
	if !v.signIn.TakesSignUps() {
		return errNoPage
	}
	if _, err := v.takeErrand(); err != nil {
		return err
	}
	return v.render("signup", nil)
}

func mailSignUpLink(allowance *throttle.Throttle) handler {
	return func(v *visit) error {
		if !allowance.Allow(v.gin.Request.RemoteAddr) {
			return errTooManySignUps
		}
		if err := v.signIn.MailSignUpLink(v.ctx, v.Field("email")); err != nil {
			return err
		}
		return v.redirect(root + "/signup/sent")
	}
}

// foundingPage spends nothing, because mail scanners open links.
func foundingPage(v *visit) error {
	address, err := v.signIn.SignUpAddress(v.ctx, v.gin.Param("token"))
	if err != nil {
		return err
	}
	return v.render("signup_link", address)
}

func signUp(v *visit) error {
	who := signin.Founder{Name: v.Field("name"), TenantName: v.Field("tenant_name")}
	return v.advance(v.signIn.SignUp(v.ctx, v.presenting(v.gin.Param("token")), who, v.Errand()))
}
