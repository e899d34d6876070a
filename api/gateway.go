package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/routetable"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

const (
	gatewayPath = "/gateway/auth"
	userHeader  = "Ambit-User"
)

// gatewayRoutes answers a reverse proxy's questions.
type gatewayRoutes struct {
	*server
	models questions.Models
	self   questions.Self
	checks questions.Checks
}

// gateway answers a proxy that asks whether to pass a request on.
func (h gatewayRoutes) gateway(c *gin.Context) error {
	user, tenant, err := h.passGateway(c)
	if err != nil {
		return asProxyAnswer(err)
	}
	// Both are sent even when empty, so that a proxy always has a value to put over the client's.
	c.Writer.Header().Set(userHeader, url.PathEscape(user))
	c.Writer.Header().Set(tenantHeader, url.PathEscape(tenant))
	exchangeOf(c).quiet = true
	c.Status(http.StatusOK)
	c.Writer.WriteHeaderNow()
	return nil
}

// gatewayOrNoMethod lets the gateway take the methods that Gin has no name for, such as WebDAV's.
func (h gatewayRoutes) gatewayOrNoMethod(c *gin.Context) error {
	if c.Request.URL.Path != gatewayPath {
		return noMethod(c)
	}
	c.Writer.Header().Del("Allow")
	return h.gateway(c)
}

// asProxyAnswer makes every refusal a 401 or a 403, the only two that nginx passes on.
func asProxyAnswer(err error) error {
	f := *failureOf(err)
	switch {
	case f.status == http.StatusUnauthorized || f.status == http.StatusTooManyRequests:
		f.status = http.StatusUnauthorized
	case f.status < http.StatusInternalServerError:
		f.status = http.StatusForbidden
	}
	return &f
}

func gatewayRefusal(code, message string) error {
	return &failure{status: http.StatusForbidden, code: code, message: message}
}

// passGateway returns who may make the original request, which is nobody in particular on a public route.
func (h gatewayRoutes) passGateway(c *gin.Context) (user, tenant string, err error) {
	x := exchangeOf(c)
	method, target, err := originalRequest(c.Request.Header)
	if err != nil {
		return "", "", err
	}
	model, err := h.models.Live(x.ctx)
	if err != nil {
		return "", "", err
	}
	match, unmatched := routetable.Find(model.Routes, method, target)
	if match.Requires == schema.Public {
		return "", "", nil
	}
	named, unreadable := headerID(c.Request.Header, tenantHeader)
	if err := cmp.Or(h.authenticate(c, named), unreadable); err != nil {
		return "", "", err
	}
	switch {
	case unmatched != nil:
		err = unmatchedRefusal(unmatched)
	case x.caller.UserID() == "":
		err = gatewayRefusal("person_required", "A service key is not a person: send a session or an API key, or an admin key with Ambit-Actor.")
	case match.Requires == schema.Authenticated:
		err = h.requireTenantAccess(x)
	default:
		err = h.requirePermission(x, match)
	}
	return x.caller.UserID(), x.caller.Tenant(), err
}

func unmatchedRefusal(err error) error {
	code := "unlisted_route"
	if errors.Is(err, routetable.ErrAmbiguous) {
		code = "ambiguous_path"
	}
	return gatewayRefusal(code, "This request is denied because "+err.Error()+".")
}

// requireTenantAccess keeps a tenant that a header merely names from reaching the product as a fact.
func (h gatewayRoutes) requireTenantAccess(x *exchange) error {
	switch kind := x.caller.Kind(); {
	case kind == request.Session, kind == request.APIKey, kind == request.PlatformSession && x.caller.Tenant() == "":
		return nil
	case x.caller.Tenant() == "":
		return gatewayRefusal("tenant_required", "Name the tenant in the Ambit-Tenant header.")
	}
	me, err := h.self.Me(x.ctx, x.caller)
	if err == nil && me.Tenant == nil {
		return gatewayRefusal("not_a_member", "This person has no access to this tenant.")
	}
	return err
}

func (h gatewayRoutes) requirePermission(x *exchange, match routetable.Match) error {
	allowed, err := h.checks.Check(x.ctx, x.caller, questions.Check{
		Permission: match.Requires, Resource: records.Ref{Type: match.ResourceType, ID: match.ResourceID},
	})
	if err != nil {
		return err
	}
	h.metrics.decided(allowed)
	if !allowed {
		return gatewayRefusal("forbidden", fmt.Sprintf("This needs the permission %s.", match.Requires))
	}
	return nil
}

// methodOverrides are the headers by which some frameworks let a client change the method.
var methodOverrides = []string{"X-Http-Method-Override", "X-Http-Method", "X-Method-Override"}

// originalRequest reads the method and the target that the client sent to the proxy. A proxy sets
// one pair of headers and passes the client's others through, and Ambit cannot tell which is which:
// so one pair must be complete, and every header that speaks of the request must agree.
func originalRequest(header http.Header) (method, target string, err error) {
	var methods, targets []string
	complete := false
	for _, family := range [][2]string{{"X-Original-Method", "X-Original-Uri"}, {"X-Forwarded-Method", "X-Forwarded-Uri"}} {
		methods, targets = append(methods, header[family[0]]...), append(targets, header[family[1]]...)
		complete = complete || header.Get(family[0]) != "" && header.Get(family[1]) != ""
	}
	if !complete {
		return "", "", gatewayRefusal("no_original_request",
			"The proxy must send X-Original-Method and X-Original-URI, or X-Forwarded-Method and X-Forwarded-Uri.")
	}
	for _, name := range methodOverrides {
		methods = append(methods, lists.Map(header[name], strings.ToUpper)...)
	}
	if len(slices.Compact(methods)) > 1 || len(slices.Compact(targets)) > 1 {
		return "", "", gatewayRefusal("conflicting_headers", "The headers disagree about the original method or URI.")
	}
	return methods[0], targets[0], nil
}
