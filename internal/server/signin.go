package server

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/netip"
	"net/url"
	"strings"

	"github.com/ambit-authz/ambit/internal/brand"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/mail"
	"github.com/ambit-authz/ambit/internal/sso"
)

// SignIn says how people get into the console. With the zero value they need an operator's link.
type SignIn struct {
	// PublicURL is where browsers reach Ambit, if not at the address that it listens on.
	PublicURL string
	// SMTPURL turns on mail. MailFrom defaults to ambit@ and the public host.
	SMTPURL, MailFrom string
	// OIDC turns on single sign-on.
	OIDC sso.Config
	// OptionalMFA lets in those who have no second factor.
	OptionalMFA bool
	// Brand is what the console and the mail are called, and how they look.
	Brand brand.Settings
	// ReturnURLs are the product's addresses to which a person may be sent back.
	ReturnURLs []string
	// SignUp lets anyone who proves an address create a tenant.
	SignUp bool
	// ProviderNetworks are those in which a tenant's identity provider may lie, although they are not public.
	ProviderNetworks []netip.Prefix
}

// checkReturnURL accepts a URL whose query leaves room for what Ambit adds.
func checkReturnURL(text string) error {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.ContainsAny(text, " #*") {
		return fmt.Errorf("--return-url must be one whole address such as https://app.example.com/signed-in, without a password, a fragment or a star, not %q", text)
	}
	if u.Query().Has("code") || u.Query().Has("state") {
		return fmt.Errorf("--return-url must leave the parameters code and state to Ambit, unlike %q", text)
	}
	return nil
}

// ParsePublicURL accepts a scheme and a host, with or without a port.
func ParsePublicURL(text string) (*url.URL, error) {
	u, err := url.Parse(strings.TrimSuffix(text, "/"))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || *u != (url.URL{Scheme: u.Scheme, Host: u.Host}) {
		return nil, fmt.Errorf("--public-url must look like https://access.example.com, with no path, not %q", text)
	}
	return u, nil
}

// resolve works out how people sign in to a server that listens at an address. The provider is nil without OIDC.
// Links never come from a request's Host header, which anyone can set.
func (c SignIn) resolve(listening *net.TCPAddr, ownURL string) (options signin.Options, provider *sso.Provider, err error) {
	usesOIDC := c.OIDC != sso.Config{}
	if c.PublicURL == "" && listening.IP.IsUnspecified() && (c.SMTPURL != "" || usesOIDC) {
		return options, nil, errors.New("--smtp-url and --oidc-issuer need --public-url, the address at which browsers reach Ambit")
	}
	public, err := ParsePublicURL(cmp.Or(c.PublicURL, ownURL))
	if err != nil {
		return options, nil, err
	}
	if c.SignUp && c.SMTPURL == "" {
		return options, nil, errors.New("--allow-sign-up needs --smtp-url, since a person proves their address by a link that is mailed to it")
	}
	for _, address := range c.ReturnURLs {
		if err := checkReturnURL(address); err != nil {
			return options, nil, err
		}
	}
	options = signin.Options{PublicURL: public.String(), OptionalMFA: c.OptionalMFA, ReturnURLs: c.ReturnURLs, SignUp: c.SignUp}
	if options.Brand, err = c.Brand.Load(); err != nil {
		return options, nil, err
	}
	if c.SMTPURL != "" {
		domain := public.Hostname()
		if net.ParseIP(domain) != nil {
			domain = "localhost"
		}
		sender := netmail.Address{Name: options.Brand.Called(), Address: "ambit@" + domain}
		if options.Mailer, err = mail.New(c.SMTPURL, cmp.Or(c.MailFrom, sender.String()), options.Brand); err != nil {
			return options, nil, err
		}
	}
	if usesOIDC {
		if provider, err = sso.New(c.OIDC); err != nil {
			return options, nil, err
		}
	}
	return options, provider, nil
}
