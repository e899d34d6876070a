package api

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/rs/cors"
	"golang.org/x/net/idna"

	"github.com/ambit-authz/ambit/internal/directory/request"
)

// preflightLife is how many seconds a browser may remember what it is allowed.
const preflightLife = 600

// newCORS returns nil if no page of another origin may call the API. No cookie opens the API, so browsers are not asked to send any.
func newCORS(origins []string) (*cors.Cors, error) {
	if len(origins) == 0 {
		return nil, nil
	}
	options := cors.Options{
		AllowedMethods: append([]string{http.MethodGet}, changeMethods...),
		AllowedHeaders: []string{"Authorization", "Content-Type", tenantHeader, idempotencyHeader, requestIDHeader},
		ExposedHeaders: []string{requestIDHeader, replayedHeader, "Retry-After"},
		MaxAge:         preflightLife,
	}
	for _, text := range origins {
		origin, err := ParseOrigin(text)
		if err != nil {
			return nil, err
		}
		options.AllowedOrigins = append(options.AllowedOrigins, origin)
	}
	return cors.New(options), nil
}

// ParseOrigin returns the origin of some pages as a browser writes it. It refuses an address that says more than an origin, and a wildcard.
func ParseOrigin(text string) (string, error) {
	defaultPorts := map[string]string{"http": ":80", "https": ":443"}
	if u, err := url.Parse(text); err == nil && defaultPorts[u.Scheme] != "" && u.Hostname() != "" {
		host, err := idna.ToASCII(strings.ToLower(strings.TrimSuffix(u.Host, defaultPorts[u.Scheme])))
		if err == nil && (u.Path == "" || u.Path == "/") && !strings.ContainsAny(text, "*?#@") {
			return u.Scheme + "://" + host, nil
		}
	}
	return "", fmt.Errorf("%q is not an origin such as https://app.example.com, which has no path and no wildcard", text)
}

var errKeyInPage = &failure{
	status: http.StatusForbidden, code: "forbidden",
	message: "A web page must not hold a service key, since every visitor can read it there. Have your backend make the person a session with POST /sessions.",
}

// refuseKeyInPage keeps what Config.CORSOrigins allows to people's own credentials.
func (s *server) refuseKeyInPage(r *http.Request, caller *request.Caller) error {
	if s.cors != nil && (caller.Kind() == request.AdminKey || caller.Kind() == request.CheckKey) && s.cors.OriginAllowed(r) {
		return errKeyInPage
	}
	return nil
}
