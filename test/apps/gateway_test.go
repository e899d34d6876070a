package apps_test

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func table(t *testing.T, name string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(read(t, "testdata/matrices/"+name))).ReadAll()
	require.NoError(t, err)
	return rows
}

// startNginx runs the example configuration in front of a product that echoes whom it is told of.
func startNginx(t *testing.T, ambit *ambittest.Server) (url string) {
	t.Helper()
	nginx, dir, addr := testenv.Tool(t, "nginx"), t.TempDir(), testenv.FreeAddr(t)
	product := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, "%s in %s", r.Header["Ambit-User"], r.Header["Ambit-Tenant"])
	}))
	t.Cleanup(product.Close)
	site := strings.NewReplacer("127.0.0.1:8080", strings.TrimPrefix(ambit.URL(), "http://"), "127.0.0.1:8000", addr, "http://127.0.0.1:3000", product.URL).
		Replace(read(t, "examples/nginx/ambit.conf"))
	config := "daemon off; master_process off; pid nginx.pid; events {}\nhttp {\naccess_log off;\n"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		config += kind + "_temp_path " + kind + ";\n"
	}
	process := testenv.Start(t, exec.Command(nginx, "-p", dir, "-e", "stderr", "-c", write(t, dir, "nginx.conf", config+site+"}\n")))
	process.Await(t, testenv.Listening(addr))
	return "http://" + addr
}

func TestNginxGuardsEveryLedgerRouteForEveryRole(t *testing.T) {
	t.Parallel()
	ambit := ambittest.Start(t, ambittest.Options{Model: "ledger"})
	proxy, admin, matrix := startNginx(t, ambit), ambit.Admin(t).In("acme"), table(t, "ledger.csv")
	admin.Post("tenants", obj{"id": "acme", "owner": obj{"id": "founder"}}).Is(201)
	visitor := ambittest.Connect(t, proxy, "").Header("Ambit-User", "forged")

	parameter, routes := regexp.MustCompile(`:\w+`), table(t, "ledger-routes.csv")[1:]
	walk := func(c ambittest.Client, user string, status func(requires string) int) {
		for _, route := range routes {
			r, want, told := c.Do(route[0], parameter.ReplaceAllString(route[1], "x-1")+"?page=2", "{}"), status(route[2]), "["+user+"] in [acme]"
			if route[2] == "public" {
				want, told = 200, "[] in []"
			}
			if assert.Equal(t, want, r.Status, "%s: %s", user, r) && want == 200 {
				assert.Equal(t, told, string(r.Body))
			}
		}
	}
	walk(visitor, "nobody", func(string) int { return 401 })
	walk(visitor.With("ambit_session_unknown"), "nobody", func(string) int { return 401 })
	require.Len(t, matrix[0][2:], 5, "the table's other columns are all roles")
	for column, role := range matrix[0][2:] {
		status := func(requires string) int {
			for _, row := range matrix {
				if row[0] == requires && row[2+column] == "y" || requires == "authenticated" {
					return 200
				}
			}
			return 403
		}
		admin.Post("users", obj{"id": role, "role": role}).Is(201)
		session := visitor.With(admin.Post("sessions", obj{"user_id": role}).Text("data.token"))
		walk(session, role, status)
		walk(visitor.With(admin.As(role).Post("api-keys", obj{"name": "script"}).Text("data.token")), role, status)
		admin.Delete("users/" + role).Is(204)
		session.Get("/v1/agents").Is(401)
	}

	owner := visitor.With(admin.Post("sessions", obj{"user_id": "founder"}).Text("data.token"))
	owner.Get("/v1/agents").Is(200)
	for _, path := range []string{
		"/v1/unlisted", "/v1/agents/", "/v1//agents", "/v1/health/../agents", "/v1/agents/%2e%2e", "/v1/agents/a%2Ffreeze",
		"/v1/agents/a%252Fb", "/v1/agents/a;b", "/v1/AGENTS", "/v1/%61gents", "/v1/agents/a%5Cb",
	} {
		owner.Get(path).Is(403)
	}
	owner.Put("/v1/agents", nil).Is(403)
	owner.Header("X-HTTP-Method-Override", "DELETE").Get("/v1/agents/a").Is(403)
	owner.In("another").Get("/v1/agents").Is(403)
	visitor.Header("X-Original-URI", "/v1/health").Get("/v1/agents").Is(401)
	visitor.Header("X-Forwarded-Method", "GET").Header("X-Forwarded-Uri", "/v1/health").Get("/v1/agents").Is(403)
}

func TestForwardAuthTakesAResourceFromThePath(t *testing.T) {
	t.Parallel()
	ambit, admin := acme(t, write(t, t.TempDir(), "model.yaml", read(t, "schema/models/default.yaml")+`
routes:
  PUT /agents/:id: {requires: agent.update, resource_type: agent, resource_param: id}
  PUT /agents/defaults: settings.configure
  GET /profile: authenticated
`))
	admin.Post("resources/agent", obj{"id": "a b+é", "parent": obj{"type": "environment", "id": "staging"}}).Is(201)
	forward := func(c ambittest.Client, method, uri string) *ambittest.Response {
		return c.Header("X-Forwarded-Method", method).Header("X-Forwarded-Uri", uri).Get("/gateway/auth")
	}
	jane := admin.In("").With(admin.Post("sessions", obj{"user_id": "jdoe"}).Text("data.token"))
	passed := forward(jane, "PUT", "/agents/a%20b+%C3%A9").Is(200).Header
	require.Equal(t, []string{"jdoe", "acme"}, []string{passed.Get("Ambit-User"), passed.Get("Ambit-Tenant")})
	for _, agent := range []string{"billing-bot", "missing", "defaults"} {
		forward(jane, "PUT", "/agents/"+agent).Is(403)
	}
	forward(admin.As("jdoe"), "GET", "/profile").Is(200)
	forward(admin.As("stranger"), "GET", "/profile").Is(403)
	forward(admin, "GET", "/profile").Is(403)
	forward(admin.With(ambit.CheckKey), "GET", "/profile").Is(403)
	jane.Get("/gateway/auth").Is(403).Has("error.code", "no_original_request")
}
