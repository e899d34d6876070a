package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/conform"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

const (
	tenantHeader = "Ambit-Tenant"
	actorHeader  = "Ambit-Actor"

	// One address may present this many bad tokens at once, and then one for each interval. That is
	// generous because everyone behind a proxy that is not trusted has its address.
	failureBurst    = 300
	failureInterval = 100 * time.Millisecond
)

// admit comes before every /api/v1 handler: the credential first, and then the path and the query.
func (s *server) admit(c *gin.Context) error {
	tenant, unreadable := headerID(c.Request.Header, tenantHeader)
	if err := s.authenticate(c, tenant); err != nil {
		if !s.admitRepeater(c, tenant, err) {
			return err
		}
		return s.conformAddress(c)
	}
	if err := cmp.Or(unreadable, s.refuseKeyInPage(c.Request, exchangeOf(c).caller)); err != nil {
		return err
	}
	return s.conformAddress(c)
}

// conformAddress leaves a request with a path and a query that the document allows.
func (s *server) conformAddress(c *gin.Context) error {
	for _, parameter := range c.Params {
		if _, err := pathID(parameter); err != nil {
			return err
		}
	}
	if address := c.Request.URL; address.RawQuery != "" {
		query, err := conform.Query(s.contract.operation(c).parameters, address.RawQuery)
		if err != nil {
			return nonconforming(err)
		}
		c.Request = c.Request.Clone(c.Request.Context())
		c.Request.URL.RawQuery = query
	}
	return nil
}

// authenticate sets the exchange's caller, in a tenant that may be empty, from the bearer token and
// the actor. Only a request that has already failed meets the throttle, so it locks nobody out.
func (s *server) authenticate(c *gin.Context, tenant string) error {
	x, header := exchangeOf(c), c.Request.Header
	actor, unreadable := headerID(header, actorHeader)
	if actor == "" && unreadable == nil && len(header[actorHeader]) > 0 {
		// Taking this as no actor would turn a backend's missing user ID into an admin's rights.
		unreadable = malformed(errors.New("the Ambit-Actor header is empty; name a user, or leave the header out"))
	}
	token := bearerToken(header)
	caller, err := s.requests.Authenticate(x.ctx, request.Presented{Token: token, Tenant: tenant, Actor: actor, RequestID: x.id, Remote: c.Request.RemoteAddr})
	if err := cmp.Or(s.throttled(c, token, err), unreadable); err != nil {
		return err
	}
	x.caller = caller
	return nil
}

// throttled counts the refusal of a token against the client's address. It returns the refusal, or a 429 in its place.
func (s *server) throttled(c *gin.Context, token string, err error) error {
	if err != nil && token != "" && failureOf(err).status == http.StatusUnauthorized && !s.failures.Allow(c.Request.RemoteAddr) {
		return &failure{
			status: http.StatusTooManyRequests, code: "too_many_failures",
			message: "This credential is not valid, and too many from this address have not been. A valid one still works.",
		}
	}
	return err
}

// bearerToken is empty unless there is exactly one Authorization header, of the Bearer scheme.
func bearerToken(header http.Header) string {
	if values := header["Authorization"]; len(values) == 1 {
		if scheme, token, _ := strings.Cut(values[0], " "); strings.EqualFold(scheme, "Bearer") {
			return strings.TrimSpace(token)
		}
	}
	return ""
}

// headerID decodes the ID in a header, given by its canonical name. It is empty if there is none.
func headerID(header http.Header, name string) (string, error) {
	values := header[name]
	if len(values) == 0 {
		return "", nil
	}
	if len(values) > 1 {
		return "", malformed(fmt.Errorf("the %s header is given more than once", name))
	}
	id, err := url.PathUnescape(values[0])
	if err != nil || !utf8.ValidString(id) {
		return "", malformed(fmt.Errorf("the %s header must be percent-encoded UTF-8; write a percent sign as %%25", name))
	}
	return id, nil
}

// pathID decodes a path parameter. Generated handlers decode theirs themselves.
func pathID(parameter gin.Param) (string, error) {
	id, err := url.PathUnescape(parameter.Value)
	switch {
	case err != nil || !utf8.ValidString(id):
		return "", malformed(fmt.Errorf("the %s in the path must be percent-encoded UTF-8", parameter.Key))
	case id == "":
		return "", invalid(parameter.Key, "is missing from the path")
	case strings.ContainsFunc(id, unicode.IsControl):
		return "", invalid(parameter.Key, "must not hold control characters")
	}
	return id, nil
}
