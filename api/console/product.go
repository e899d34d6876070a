package console

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/signin"
)

const (
	// errandCookie holds the query with which the product sent someone to sign in, for returnLife.
	errandCookie = "ambit_errand"
	// productCookie holds the address that leads back from a console link.
	productCookie = "ambit_product"
	maxState      = 1024
)

// takeErrand keeps the product's request, if the address has one, until the person has signed in.
func (v *visit) takeErrand() (taken bool, _ error) {
	query := v.gin.Request.URL.Query()
	if !query.Has("return_url") {
		return false, nil
	}
	if err := v.signIn.CheckReturnURL(query.Get("return_url")); err != nil {
		return false, &pageError{http.StatusBadRequest, "The link that brought you here has a return_url that the operator has not listed with --return-url."}
	}
	if err := cmp.Or(input.Text("state", query.Get("state"), maxState), input.Text("tenant", query.Get("tenant"), input.MaxTenantID)); err != nil {
		return false, err
	}
	// None of the three can hold a line break.
	v.setTextCookie(errandCookie, strings.Join([]string{query.Get("tenant"), query.Get("return_url"), query.Get("state")}, "\n"), returnLife)
	return true, nil
}

// errand returns the product's request that the browser keeps, with its state. It is zero if there is none.
func (v *visit) errand() (_ signin.Errand, state string) {
	kept := strings.Split(v.textCookie(errandCookie), "\n")
	if len(kept) != 3 {
		return signin.Errand{}, ""
	}
	return signin.Errand{Tenant: kept[0], ReturnURL: kept[1]}, kept[2]
}

// Errand is the product's request for this sign-in, if it made one.
func (v *visit) Errand() signin.Errand {
	errand, _ := v.errand()
	return errand
}

func (v *visit) dropErrand() { v.dropCookie(errandCookie) }

// returnToProduct ends a sign-in that the product asked for. It leaves no console session, which signing out of the product would not end.
func (v *visit) returnToProduct(back *signin.Return) error {
	added := url.Values{"code": {back.Code}}
	if errand, state := v.errand(); state != "" && errand.ReturnURL == back.URL {
		added.Set("state", state)
	}
	v.dropErrand()
	separator := "?"
	if strings.Contains(back.URL, "?") {
		separator = "&"
	}
	return v.redirect(back.URL + separator + added.Encode())
}

// enterFromProduct spends a console link as it is opened. Nobody mails one, so no scanner gets there first.
func enterFromProduct(v *visit) error {
	session, back, err := v.signIn.EnterConsole(v.ctx, v.presenting(v.gin.Param("token")))
	if err != nil {
		return err
	}
	v.replaceSession(session)
	v.setTextCookie(productCookie, back, credentials.SessionLife)
	return v.redirect(root)
}

// Product is the address that leads back to the product, or nil unless the person came by a console link that has one.
func (v *visit) Product() *url.URL {
	address := v.textCookie(productCookie)
	if v.signIn.CheckReturnURL(address) != nil {
		return nil
	}
	parsed, _ := url.Parse(address) // The operator's addresses were parsed at the start.
	return parsed
}
