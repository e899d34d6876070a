package apps_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// site is where a proxy's configuration is to find things.
type site struct {
	dir, addr string
	addresses *strings.Replacer
}

// proxies prepare each program with the configuration that the manual gives.
var proxies = map[string]func(*testing.T, site) *exec.Cmd{
	"nginx": func(t *testing.T, s site) *exec.Cmd {
		config := "daemon off; master_process off; pid nginx.pid; events {}\nhttp {\naccess_log off;\n"
		for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
			config += kind + "_temp_path " + kind + ";\n"
		}
		config += s.addresses.Replace(read(t, "examples/nginx/ambit.conf")) + "}\n"
		return exec.Command(testenv.Tool(t, "nginx"), "-p", s.dir, "-e", "stderr", "-c", write(t, s.dir, "nginx.conf", config))
	},
	"caddy": func(t *testing.T, s site) *exec.Cmd {
		config := "{\n\tadmin off\n\tdefault_bind 127.0.0.1\n}\n" + s.addresses.Replace(printedUnder(t, "Caddy"))
		return exec.Command(testenv.Tool(t, "caddy"), "run", "--config", write(t, s.dir, "Caddyfile", config))
	},
	"traefik": func(t *testing.T, s site) *exec.Cmd {
		return exec.Command(testenv.Tool(t, "traefik"), "--global.checkNewVersion=false", "--global.sendAnonymousUsage=false",
			"--entryPoints.web.address="+s.addr, "--providers.file.filename="+write(t, s.dir, "dynamic.yaml", s.addresses.Replace(printedUnder(t, "Traefik"))))
	},
}

// printedUnder returns the first block of code under a heading of the gateway's page.
func printedUnder(t *testing.T, heading string) string {
	t.Helper()
	_, section, found := strings.Cut(read(t, "docs/gateway.md"), "\n## "+heading+"\n")
	require.True(t, found)
	_, block, _ := strings.Cut(strings.Split(section, "```")[1], "\n")
	return block
}

// echoIdentity is a product that says whom it is told of. Like a CGI program, it reads _ in a header's name as -.
func echoIdentity(w http.ResponseWriter, r *http.Request) {
	told := http.Header{}
	for name, values := range r.Header {
		for _, value := range values {
			if value != "" {
				told.Add(strings.ReplaceAll(name, "_", "-"), value)
			}
		}
	}
	fmt.Fprintf(w, "%s in %s", told["Ambit-User"], told["Ambit-Tenant"])
}

// guardWith starts a proxy that guards echoIdentity, and returns its URL. The model must have the public route /v1/health.
func guardWith(t *testing.T, prepare func(*testing.T, site) *exec.Cmd, ambit *ambittest.Server) string {
	product := httptest.NewServer(http.HandlerFunc(echoIdentity))
	t.Cleanup(product.Close)
	s := site{dir: t.TempDir(), addr: testenv.FreeAddr(t)}
	s.addresses = strings.NewReplacer(
		"127.0.0.1:8080", strings.TrimPrefix(ambit.URL(), "http://"), "127.0.0.1:8000", s.addr, "127.0.0.1:3000", product.Listener.Addr().String())
	cmd := prepare(t, s)
	cmd.Env = testenv.Environ("HOME="+s.dir, "XDG_CONFIG_HOME="+s.dir, "XDG_DATA_HOME="+s.dir)
	process := testenv.Start(t, cmd)
	process.Await(t, testenv.Listening(s.addr))
	process.Await(t, func() error {
		if r := ambittest.Connect(t, "http://"+s.addr, "").Get("/v1/health"); r.Status != 200 {
			return errors.New(r.String())
		}
		return nil
	})
	return "http://" + s.addr
}

// behindEachProxy runs a test with the ledger model, the tenant acme and the URL of a proxy that guards echoIdentity.
func behindEachProxy(t *testing.T, test func(t *testing.T, admin ambittest.Client, proxy string)) {
	t.Parallel()
	for name, prepare := range proxies {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ambit := ambittest.Start(t, ambittest.Options{Model: "ledger"})
			admin := ambit.Admin(t).In("acme")
			admin.Post("tenants", obj{"id": "acme", "owner": obj{"id": "founder"}}).Is(201)
			test(t, admin, guardWith(t, prepare, ambit))
		})
	}
}
