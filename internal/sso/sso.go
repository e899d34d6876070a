// Package sso owns the conversation with an identity provider, in OpenID Connect or SAML. With the operator's provider it
// ends in a verified address, and with a tenant's own in a Statement. What those open is for the directory to say.
package sso

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// The ways in which Finish refuses. Any other error is a failure of the provider or of its settings.
var (
	ErrUnasked    = errors.New("the answer belongs to no sign-in that this browser began")
	ErrDeclined   = errors.New("the provider did not sign the person in")
	ErrUnverified = errors.New("the provider gave no verified address")
)

// Config names a provider, and Ambit as its client. A public client has no secret.
type Config struct{ Issuer, ClientID, ClientSecret string }

// Provider is safe for concurrent use. It keeps nothing of a sign-in, so any replica can finish one.
type Provider struct {
	config Config
	client *http.Client
	// wantsGroups asks for the scope "groups", if the provider has one.
	wantsGroups bool
	discovered  atomic.Pointer[oidc.Provider]
}

// New checks a configuration. The provider is not contacted until someone signs in, so that Ambit
// starts while it is down.
func New(c Config) (*Provider, error) {
	if c.Issuer == "" || c.ClientID == "" {
		return nil, errors.New("single sign-on needs both --oidc-issuer and --oidc-client-id")
	}
	u, err := url.Parse(c.Issuer)
	if err != nil || u.Host == "" || u.Scheme != "https" && (u.Scheme != "http" || !isLoopback(u.Hostname())) {
		return nil, fmt.Errorf("--oidc-issuer must be an https:// URL, or http:// on loopback, not %q", c.Issuer)
	}
	return &Provider{config: c, client: &http.Client{Timeout: 10 * time.Second}}, nil
}

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }

// Attempt is the secret of one sign-in, which the browser keeps in a cookie. The state, the nonce
// and the PKCE verifier are derived from it, and none of them reveals another.
type Attempt string

// NewAttempt returns a random Attempt.
func NewAttempt() Attempt { return Attempt(rand.Text() + rand.Text()) }

func (a Attempt) derive(purpose string) string {
	sum := sha256.Sum256([]byte(purpose + "\x00" + string(a)))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// State is what the provider is given to send back.
func (a Attempt) State() string { return a.derive("state") }

func (a Attempt) matches(purpose, value string) bool {
	return a != "" && subtle.ConstantTimeCompare([]byte(a.derive(purpose)), []byte(value)) == 1
}

func (p *Provider) discover(ctx context.Context, callback string) (*oidc.Provider, *oauth2.Config, error) {
	provider := p.discovered.Load()
	if provider == nil {
		var err error
		if provider, err = oidc.NewProvider(oidc.ClientContext(ctx, p.client), p.config.Issuer); err != nil {
			return nil, nil, fmt.Errorf("discover the identity provider: %w", err)
		}
		p.discovered.Store(provider)
	}
	scopes := []string{oidc.ScopeOpenID, "email", "profile"}
	var offered struct {
		Scopes []string `json:"scopes_supported"`
	}
	if p.wantsGroups && provider.Claims(&offered) == nil && slices.Contains(offered.Scopes, "groups") {
		scopes = append(scopes, "groups")
	}
	return provider, &oauth2.Config{
		ClientID: p.config.ClientID, ClientSecret: p.config.ClientSecret, Endpoint: provider.Endpoint(),
		RedirectURL: callback, Scopes: scopes,
	}, nil
}

// Begin returns the provider's page, which sends the browser back to callback.
func (p *Provider) Begin(ctx context.Context, a Attempt, callback string) (string, error) {
	_, client, err := p.discover(ctx, callback)
	if err != nil {
		return "", err
	}
	return client.AuthCodeURL(a.State(), oidc.Nonce(a.derive("nonce")), oauth2.S256ChallengeOption(a.derive("verifier"))), nil
}

// Identity is who the provider says someone is. Email is verified; Name may be empty.
type Identity struct{ Email, Name string }

type claims struct {
	Email string `json:"email"`
	Name  string `json:"name"`
	// Some providers write these as strings. DomainVerified is Microsoft Entra ID's, which sends no email_verified.
	EmailVerified  json.RawMessage `json:"email_verified"`
	DomainVerified json.RawMessage `json:"xms_edov"`
	// HostedDomain is Google's, for an account that an organization manages.
	HostedDomain string `json:"hd"`
}

// GoogleIssuer is shared by everyone who has a Google account.
const GoogleIssuer = "https://accounts.google.com"

func isTrue(claim json.RawMessage) bool {
	text := strings.Trim(string(claim), `"`)
	return strings.EqualFold(text, "true") || text == "1"
}

// complete reports whether the claims have an address, and a word on whether it is verified.
func (c claims) complete() bool {
	return c.Email != "" && (c.EmailVerified != nil || c.DomainVerified != nil)
}

// vouch returns ErrUnverified, with the reason, unless an issuer answers for the address.
func (c claims) vouch(issuer string) error {
	reason := c.doubt(issuer)
	switch {
	case c.Email == "":
		reason = "it sent no email claim"
	case !c.complete():
		reason = "it sent neither email_verified nor xms_edov, which in Microsoft Entra ID is an optional claim of the ID token"
	case reason == "":
		return nil
	}
	return fmt.Errorf("%w: %s", ErrUnverified, reason)
}

// doubt returns what speaks against the address, or "".
func (c claims) doubt(issuer string) string {
	switch address := strings.ToLower(c.Email); {
	case c.EmailVerified != nil && !isTrue(c.EmailVerified):
		return "email_verified is not true"
	case c.DomainVerified != nil && !isTrue(c.DomainVerified):
		return "xms_edov is not true"
	// Anyone can open a Google account under another address, and keeps it after losing the mailbox.
	case issuer == GoogleIssuer && c.HostedDomain == "" && !strings.HasSuffix(address, "@gmail.com") && !strings.HasSuffix(address, "@googlemail.com"):
		return "Google answers only for gmail.com and for the accounts of an organization, which have the claim hd"
	}
	return ""
}

// Finish takes the query with which the browser came back to callback. A provider may leave the address to its UserInfo endpoint.
func (p *Provider) Finish(ctx context.Context, a Attempt, callback string, answer url.Values) (Identity, error) {
	g, err := p.redeem(ctx, a, callback, answer)
	if err != nil {
		return Identity{}, err
	}
	var said claims
	if err = g.idToken.Claims(&said); err == nil && !said.complete() && g.hasUserInfo() {
		said = claims{}
		err = g.userInfo(&said)
	}
	if err := cmp.Or(err, said.vouch(p.config.Issuer)); err != nil {
		return Identity{}, err
	}
	return Identity{said.Email, said.Name}, nil
}

// grant is what a code was traded for, with its ID token verified.
type grant struct {
	ctx      context.Context
	provider *oidc.Provider
	tokens   *oauth2.Token
	idToken  *oidc.IDToken
}

func (p *Provider) redeem(ctx context.Context, a Attempt, callback string, answer url.Values) (*grant, error) {
	if !a.matches("state", answer.Get("state")) {
		return nil, fmt.Errorf("%w: its state does not match the cookie", ErrUnasked)
	}
	switch reason := answer.Get("error"); reason {
	case "":
	case "access_denied":
		return nil, ErrDeclined
	default:
		return nil, fmt.Errorf("the identity provider answered %.100q", reason)
	}
	provider, client, err := p.discover(ctx, callback)
	if err != nil {
		return nil, err
	}
	g := &grant{ctx: oidc.ClientContext(ctx, p.client), provider: provider}
	g.tokens, err = client.Exchange(g.ctx, answer.Get("code"), oauth2.VerifierOption(a.derive("verifier")))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// The rest of the answer may repeat the client's secret.
		return nil, fmt.Errorf("the identity provider refused the code: %s, %.100q", refusal.Response.Status, refusal.ErrorCode)
	} else if err != nil {
		return nil, fmt.Errorf("redeem the code: %w", err)
	}
	raw, _ := g.tokens.Extra("id_token").(string)
	if g.idToken, err = provider.Verifier(&oidc.Config{ClientID: p.config.ClientID}).Verify(g.ctx, raw); err != nil {
		return nil, fmt.Errorf("verify the ID token: %w", err)
	}
	if !a.matches("nonce", g.idToken.Nonce) {
		return nil, fmt.Errorf("%w: the ID token has another nonce", ErrUnasked)
	}
	return g, nil
}

func (g *grant) hasUserInfo() bool { return g.provider.UserInfoEndpoint() != "" }

// userInfo decodes the claims of the UserInfo endpoint, as json.Unmarshal does.
func (g *grant) userInfo(into any) error {
	info, err := g.provider.UserInfo(g.ctx, oauth2.StaticTokenSource(g.tokens))
	if err != nil {
		return fmt.Errorf("read the UserInfo endpoint: %w", err)
	}
	if info.Subject != g.idToken.Subject {
		return fmt.Errorf("%w: the UserInfo endpoint speaks of another subject than the ID token", ErrUnverified)
	}
	return info.Claims(into)
}
