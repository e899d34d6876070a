package api

import (
	_ "embed"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/reference"
)

//go:embed openapi.yaml
var document []byte

// guardForm lists what x-guard may say. The document's introduction gives the meanings.
var guardForm = regexp.MustCompile(`^(public|any_credential|session|member|owner|admin_key` +
	`|self_or_(view_users|manage_credentials)|(model|object|platform):[a-z_]+)$`)

var ginParameters = strings.NewReplacer("{", ":", "}", "")

// route is a method and a path in Gin's form: /api/v1/users/:id.
type route struct{ method, path string }

// operation is what the document says of one route.
type operation struct {
	parameters openapi3.Parameters
	// body is nil unless the route takes JSON.
	body *openapi3.SchemaRef
	// optional is true if the body may be left out.
	optional bool
	// changes is true of a route that changes something, and so takes an idempotency key.
	changes bool
}

// contract is openapi.yaml by route. It is read-only.
type contract map[route]operation

var embeddedContract = sync.OnceValues(func() (contract, error) { return loadContract(document) })

// loadContract refuses a document in which an operation declares no guard.
func loadContract(text []byte) (contract, error) {
	doc, err := openapi3.NewLoader().LoadFromData(text)
	if err != nil {
		return nil, fmt.Errorf("api: reading openapi.yaml: %w", err)
	}
	routes := contract{}
	for path, item := range doc.Paths.Map() {
		for method, described := range item.Operations() {
			guard, _ := described.Extensions["x-guard"].(string)
			if !guardForm.MatchString(guard) || guard == "public" && strings.HasPrefix(path, prefix) {
				return nil, fmt.Errorf("api: %s %s declares no valid x-guard in openapi.yaml", method, path)
			}
			op := operation{parameters: described.Parameters, changes: described.Parameters.GetByInAndName(openapi3.ParameterInHeader, idempotencyHeader) != nil}
			if body := described.RequestBody; body != nil && body.Value.Content["application/json"] != nil {
				op.body, op.optional = body.Value.Content["application/json"].Schema, !body.Value.Required
			}
			routes[route{method, ginParameters.Replace(path)}] = op
		}
	}
	return routes, nil
}

// covers checks that every API route is in the document, and so has a guard, and that every route
// in the document is served.
func (routes contract) covers(mounted gin.RoutesInfo) error {
	served := map[route]bool{}
	for _, info := range mounted {
		r := route{info.Method, info.Path}
		if _, described := routes[r]; !described && strings.HasPrefix(r.path, prefix) {
			return fmt.Errorf("api: %s %s is not in openapi.yaml, so it declares no guard", r.method, r.path)
		}
		served[r] = true
	}
	for r := range routes {
		if !served[r] {
			return fmt.Errorf("api: %s %s is in openapi.yaml but is not served", r.method, r.path)
		}
	}
	return nil
}

func (routes contract) operation(c *gin.Context) operation {
	return routes[route{c.Request.Method, c.FullPath()}]
}

func serveDocument(c *gin.Context) {
	c.Data(http.StatusOK, "application/yaml", document)
}

var referencePage = sync.OnceValues(func() (reference.Page, error) { return reference.Render(document) })

func serveReference(c *gin.Context) error {
	page, err := referencePage()
	if err != nil {
		return err
	}
	c.Header("Content-Security-Policy", page.Policy)
	c.Data(http.StatusOK, "text/html; charset=utf-8", page.HTML)
	return nil
}
