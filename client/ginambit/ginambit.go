// Package ginambit owns the Gin middleware that guards a route with an Ambit permission. A handler
// behind it runs only after Ambit has said yes.
package ginambit

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/client"
)

// Ambit's limits on IDs, in bytes.
const maxID, maxTenantID = 256, 64

// Guard makes middleware for routes. It refuses a request with a body of {"error": {"code",
// "message"}} and one of these statuses, and adds the cause of a 5xx to the context's Errors:
//
//   - 401: nobody is signed in.
//   - 403: Ambit said no.
//   - 500: the route or the client is set up wrongly, as with an unknown permission or a revoked key.
//   - 503: Ambit could not answer.
type Guard struct {
	ambit    *client.Client
	identify func(*gin.Context) (tenantID, userID string)
	// given is nil unless the checks have a context.
	given func(*gin.Context) client.Values
}

// New returns a Guard that asks with a client, for which a check key is enough. identify returns
// whom your own authentication has signed in, and in which tenant; the user is empty for nobody.
func New(ambit *client.Client, identify func(*gin.Context) (tenantID, userID string)) *Guard {
	return &Guard{ambit: ambit, identify: identify}
}

// Given returns a Guard that tells the model's conditions what values returns for each request, such as
// client.Values{"ip": c.ClientIP()}. Gin believes any client's X-Forwarded-For until you call SetTrustedProxies.
func (g *Guard) Given(values func(*gin.Context) client.Values) *Guard {
	with := *g
	with.given = values
	return &with
}

// Require lets in those who have a permission on the tenant.
func (g *Guard) Require(permission string) gin.HandlerFunc {
	return func(c *gin.Context) { g.enforce(c, permission, client.Ref{}) }
}

// RequireOn lets in those who have a permission on the object of a type whose ID is the path
// parameter param, exactly as the handler gets it from c.Param.
func (g *Guard) RequireOn(permission, resourceType, param string) gin.HandlerFunc {
	return func(c *gin.Context) {
		id, found := c.Params.Get(param)
		if !found || resourceType == "" {
			misconfigured(c, fmt.Errorf("ginambit: the guard of %s needs a resource type and the path parameter %q", c.FullPath(), param))
			return
		}
		g.enforce(c, permission, client.Ref{Type: resourceType, ID: id})
	}
}

func (g *Guard) enforce(c *gin.Context, permission string, resource client.Ref) {
	tenantID, userID := g.identify(c)
	if userID == "" {
		refuse(c, http.StatusUnauthorized, "unauthenticated", "Sign in first.")
		return
	}
	var allowed bool
	var err error
	if canName(tenantID, maxTenantID) && canName(userID, maxID) && (resource.Type == "" || canName(resource.ID, maxID)) {
		check := client.Check{UserID: userID, Permission: permission, Resource: resource}
		if g.given != nil {
			check.Context = new(g.given(c))
		}
		allowed, err = g.ambit.In(tenantID).Check(c.Request.Context(), check)
	}
	switch {
	case errors.Is(err, client.ErrUnavailable):
		_ = c.Error(err) // the result is err again, in Gin's type
		c.Header("Retry-After", "1")
		refuse(c, http.StatusServiceUnavailable, "unavailable", "Access cannot be checked just now. Try again.")
	case err != nil:
		misconfigured(c, err)
	case !allowed:
		refuse(c, http.StatusForbidden, "forbidden", "This needs the permission "+permission+".")
	}
}

// canName is false for text that is no ID in Ambit. Visitors can send such text, so it is a denial
// and not the app's fault.
func canName(id string, limit int) bool {
	return id != "" && len(id) <= limit && utf8.ValidString(id) && !strings.ContainsFunc(id, unicode.IsControl)
}

func misconfigured(c *gin.Context, err error) {
	_ = c.Error(err) // the result is err again, in Gin's type
	refuse(c, http.StatusInternalServerError, "internal", "Access cannot be checked.")
}

func refuse(c *gin.Context, status int, code, message string) {
	c.AbortWithStatusJSON(status, gin.H{"error": gin.H{"code": code, "message": message}})
}
