package signintest

import (
	"net"
	"net/http"
	"net/netip"
	"sync"
	"testing"

	"github.com/oauth2-proxy/mockoidc"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/sso"
)

// ReturnURL stands for a product's page. Nothing is ever sent to it.
const ReturnURL = "https://app.example/signed-in"

// Loopback is where the providers of the tests are.
var Loopback = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("::1/128")}

// Provider is an OpenID Connect provider with no page of its own: it sends a browser straight back.
type Provider struct {
	// Config is a value for server.SignIn.OIDC.
	Config sso.Config
	mock   *mockoidc.MockOIDC
}

// StartProvider runs a Provider until the test ends.
func StartProvider(t testing.TB) *Provider {
	t.Helper()
	mock, err := mockoidc.NewServer(nil)
	require.NoError(t, err)
	var turn sync.Mutex // the mock is not safe for concurrent requests
	require.NoError(t, mock.AddMiddleware(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			turn.Lock()
			defer turn.Unlock()
			next.ServeHTTP(w, r)
		})
	}))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, mock.Start(listener, nil))
	t.Cleanup(func() { _ = mock.Server.Close() })
	return &Provider{sso.Config{Issuer: mock.Issuer(), ClientID: mock.ClientID, ClientSecret: mock.ClientSecret}, mock}
}

// Expect says who the next browser to arrive is, and whether their address is verified.
func (p *Provider) Expect(email string, verified bool) {
	p.mock.QueueUser(&mockoidc.MockUser{Subject: "subject of " + email, Email: email, EmailVerified: verified})
}

// ExpectSubject says who the next browser to arrive is, by a subject of the test's choice.
func (p *Provider) ExpectSubject(subject, email string, groups ...string) {
	p.mock.QueueUser(&mockoidc.MockUser{Subject: subject, Email: email, EmailVerified: true, Groups: groups})
}
