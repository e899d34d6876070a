// Package client is the Go client of Ambit's HTTP API, for a product's backend. It owns the
// encoding of requests and the reading of answers, and imports only the standard library.
//
// A [Client] holds one credential. [Client.In] and [Client.As] give it a tenant and an actor. Pass
// IDs as they are: the client escapes them. Lists are iterators that fetch each page as it is
// reached. Nothing is cached, so a revocation holds at the next check. A call that finds Ambit
// unavailable is tried again, and each change has an idempotency key, so that it is made once.
package client

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
	"unicode"
)

const (
	defaultTimeout = 10 * time.Second
	defaultRetries = 2
	// A backend checks on each of its own requests; net/http's two idle connections are too few.
	idleConnections = 100

	tenantHeader = "Ambit-Tenant"
	actorHeader  = "Ambit-Actor"
	keyHeader    = "Idempotency-Key"
)

// Config is what [New] needs.
type Config struct {
	// URL is where Ambit listens, such as http://127.0.0.1:8080, without /api/v1.
	URL string
	// Token is a service key, an API key or a session token.
	Token string
	// Timeout bounds each call with its retries, and so each page of a list. Zero means 10 seconds.
	// A wait for events has that much longer, and only its context bounds an import or an export.
	Timeout time.Duration
	// Retries is how often to try again after no connection, or a 502, 503 or 504. Zero means twice, and [NoRetries] never.
	Retries int
	// Transport, if set, sends the requests: for your own TLS settings or tracing.
	Transport http.RoundTripper
}

// NoRetries turns off [Config.Retries].
const NoRetries = -1

// Client calls Ambit. It never changes, so goroutines may share it. The copies that In, As, Given,
// WithKey and OnPending return are cheap and share its connections.
type Client struct {
	// link is a pointer, so that printing a Client does not print its token.
	link *link
	// tenant and actor are nil until set, which tells an omitted ID from an empty one.
	tenant, actor *string
	key           *string
	onPending     func(requestID string)
	given         Values
}

type link struct {
	base, authorization string
	http                *http.Client
	timeout             time.Duration
	retries             int
}

// New returns a client. It makes no request.
func New(config Config) (*Client, error) {
	base, err := url.Parse(config.URL)
	token := strings.TrimSpace(config.Token)
	switch {
	case err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Host == "" || base.User != nil || strings.ContainsAny(config.URL, "?#"):
		return nil, errors.New("ambit: Config.URL must be an address such as http://127.0.0.1:8080, with no user, query or fragment")
	case token == "" || strings.ContainsFunc(token, unicode.IsControl):
		return nil, errors.New("ambit: Config.Token must be a service key, an API key or a session token")
	case config.Timeout < 0:
		return nil, fmt.Errorf("ambit: Config.Timeout must not be negative, and is %s", config.Timeout)
	}
	if config.Transport == nil {
		config.Transport = defaultTransport()
	}
	return &Client{link: &link{
		base:          strings.TrimRight(base.String(), "/") + "/api/v1",
		authorization: "Bearer " + token,
		timeout:       cmp.Or(config.Timeout, defaultTimeout),
		retries:       cmp.Or(config.Retries, defaultRetries),
		http: &http.Client{
			Transport: config.Transport,
			// Ambit never redirects, and following a proxy's redirect could turn a DELETE into a GET.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}}, nil
}

func defaultTransport() http.RoundTripper {
	standard, ok := http.DefaultTransport.(*http.Transport)
	if !ok {
		return http.DefaultTransport
	}
	transport := standard.Clone()
	transport.MaxIdleConnsPerHost = idleConnections
	return transport
}

// In returns a client that works in a tenant. A service key needs one for everything but tenants
// themselves. With an empty ID, every call fails with [ErrInvalid].
func (c *Client) In(tenantID string) *Client {
	scoped := *c
	scoped.tenant = &tenantID
	return &scoped
}

// As returns a client that acts for a person, with their rights only. It needs an admin service
// key. With an empty ID, every call fails with [ErrInvalid] and never runs with the key's own rights.
func (c *Client) As(userID string) *Client {
	scoped := *c
	scoped.actor = &userID
	return &scoped
}

// WithKey returns a client for one change, which is sent with an idempotency key of your own. For 24 hours you can then repeat
// the change, from any process, and it is made once. Without this, each call has a random key that only its own retries share.
func (c *Client) WithKey(key string) *Client {
	scoped := *c
	scoped.key = &key
	return &scoped
}

// OnPending returns a client that calls notify, before the method returns, for each change that
// Ambit answers with 202: recorded, but not yet in SpiceDB. Such a change has succeeded and must
// not be repeated. Checks in its tenant fail with [ErrUnavailable] until it is applied.
func (c *Client) OnPending(notify func(requestID string)) *Client {
	scoped := *c
	scoped.onPending = notify
	return &scoped
}
