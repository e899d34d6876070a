package api

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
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
	// Envoy is also told in so many words to drop those.
	if empty := lists.Keep([]string{userHeader, tenantHeader}, []bool{user == "", tenant == ""}); len(empty) > 0 && c.Request.URL.Path != gatewayPath {
		c.Writer.Header().Set("X-Envoy-Auth-Headers-To-Remove", strings.ToLower(strings.Join(empty, ", ")))
	}
	exchangeOf(c).quiet = true
	c.Status(http.StatusOK)
	c.Writer.WriteHeaderNow()
	return nil
}

// gatewayOrNoMethod lets the gateway take the methods that Gin has no name for, such as WebDAV's.
func (h gatewayRoutes) gatewayOrNoMethod(c *gin.Context) error {
	if !strings.HasPrefix(c.Request.URL.Path+"/", gatewayPath+"/") {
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
	method, target, err := originalRequest(c.Request)
	if err != nil {
		return "", "", err
	}
	model, err := h.models.Live(x.ctx)
	if err != nil {
		return "", "", err
	}
	match, unmatched := routetable.Find(model.Routes, method, target)
	if match.Requires == schema.Public {
		return "", "", refuseSurvivingUser(c.Request.Header)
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
	decision, err := h.checks.Check(x.ctx, x.caller, questions.Check{
		Permission: match.Requires, Resource: records.Ref{Type: match.ResourceType, ID: match.ResourceID}, Context: request.Context{OwnAddress: true},
	})
	if err != nil {
		return err
	}
	h.metrics.decided(decision.Allowed)
	if decision.Missing != nil {
		return gatewayRefusal("forbidden", fmt.Sprintf("This needs the permission %s, and a condition on it needs %s, which the gateway cannot supply.",
			match.Requires, strings.Join(decision.Missing, " and ")))
	}
	if !decision.Allowed {
		return gatewayRefusal("forbidden", fmt.Sprintf("This needs the permission %s.", match.Requires))
	}
	return nil
}
