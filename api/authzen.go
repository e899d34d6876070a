package api

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"mime"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/authzen"
	"github.com/ambit-authz/ambit/internal/directory/questions"
)

const (
	discoveryPath = "/.well-known/authzen-configuration"
	// tenantBase is the path of a tenant's own base URL.
	tenantBase = "/tenants/:id"
)

// authzenRoutes answers the routes of the AuthZEN specification.
type authzenRoutes struct {
	*server
	questions questions.Part
}

func (h authzenRoutes) mount() {
	routes := h.engine.Group("", authzenConventions)
	for _, base := range []string{"", tenantBase} {
		routes.POST(base+authzen.EvaluationPath, authzenEndpoint(h, (*authzen.Point).Evaluation))
		routes.POST(base+authzen.EvaluationsPath, authzenEndpoint(h, (*authzen.Point).Evaluations))
		routes.POST(base+authzen.SubjectSearchPath, authzenEndpoint(h, (*authzen.Point).SearchSubjects))
		routes.POST(base+authzen.ResourceSearchPath, authzenEndpoint(h, (*authzen.Point).SearchResources))
		routes.POST(base+authzen.ActionSearchPath, authzenEndpoint(h, (*authzen.Point).SearchActions))
		routes.GET(base+discoveryPath, discover)
	}
	routes.GET(discoveryPath+tenantBase, discover)
}

// authzenConventions follows the specification where it differs from the rest of the API: an error
// is a bare message, and a request's ID comes back whatever it holds.
func authzenConventions(c *gin.Context) {
	exchangeOf(c).writeError = func(c *gin.Context, f *failure) { writeJSON(c, f.status, f.message) }
	if id := c.GetHeader(requestIDHeader); id != "" {
		c.Header(requestIDHeader, id)
	}
}

func authzenEndpoint[T any](h authzenRoutes, ask func(*authzen.Point, context.Context, []byte) (T, error)) gin.HandlerFunc {
	return handle(func(c *gin.Context) error {
		x := exchangeOf(c)
		body, err := h.admitAuthZEN(c)
		if err != nil {
			return asBadRequest(err)
		}
		point, err := authzen.Open(x.ctx, h.questions, x.caller, h.metrics.decided)
		if err != nil {
			return err
		}
		answer, err := ask(point, x.ctx, body)
		if err != nil {
			return asBadRequest(err)
		}
		x.quiet = true
		writeJSON(c, http.StatusOK, answer)
		return nil
	})
}

// admitAuthZEN authenticates the caller, and then returns the body.
func (h authzenRoutes) admitAuthZEN(c *gin.Context) ([]byte, error) {
	tenant, unreadable := authzenTenant(c)
	if err := cmp.Or(h.authenticate(c, tenant), unreadable); err != nil {
		return nil, err
	}
	if declared := c.GetHeader("Content-Type"); declared != "" {
		if mediaType, _, _ := mime.ParseMediaType(declared); mediaType != jsonType[0] {
			return nil, malformed(errors.New("the Content-Type must be application/json"))
		}
	}
	var body bytes.Buffer
	err := readBody(c, &body, maxBody)
	return body.Bytes(), err
}

// authzenTenant is the tenant of the base URL, or else of the header.
func authzenTenant(c *gin.Context) (string, error) {
	named, err := headerID(c.Request.Header, tenantHeader)
	if err != nil || len(c.Params) == 0 {
		return named, err
	}
	tenant, err := pathID(c.Params[0])
	if err == nil && named != "" && named != tenant {
		err = malformed(errors.New("the path and the Ambit-Tenant header name different tenants"))
	}
	return tenant, err
}

// asBadRequest turns a 422, which the specification does not have, into a 400.
func asBadRequest(err error) error {
	f := *failureOf(err)
	if f.status == http.StatusUnprocessableEntity {
		f.status = http.StatusBadRequest
	}
	return &f
}

// discover describes the base URL that the request was derived from, since a client must find that
// very URL in the answer. It needs no credential, so it does not say whether a tenant exists.
func discover(c *gin.Context) {
	scheme := "http://"
	if c.Request.TLS != nil || strings.EqualFold(c.GetHeader("X-Forwarded-Proto"), "https") {
		scheme = "https://"
	}
	exchangeOf(c).quiet = true
	writeJSON(c, http.StatusOK, authzen.Describe(scheme+c.Request.Host+strings.Replace(c.Request.URL.EscapedPath(), discoveryPath, "", 1)))
}
