package server

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"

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
	options = signin.Options{PublicURL: public.String(), OptionalMFA: c.OptionalMFA}
	if c.SMTPURL != "" {
		domain := public.Hostname()
		if net.ParseIP(domain) != nil {
			domain = "localhost"
		}
		if options.Mailer, err = mail.New(c.SMTPURL, cmp.Or(c.MailFrom, "Ambit <ambit@"+domain+">")); err != nil {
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
