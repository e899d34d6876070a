package apps_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// The manual's Go program, in a module of its own.
func TestAnOutsideModuleChecksWithOnlyTheClient(t *testing.T) {
	t.Parallel()
	server, _ := acme(t, "")
	dir := t.TempDir()
	_, program, _ := strings.Cut(read(t, "docs/clients.md"), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	write(t, dir, "main.go", strings.ReplaceAll(program, "http://127.0.0.1:8080", server.URL()))
	write(t, dir, "go.mod", "module example.com/app\ngo 1.26\n")
	output(t, command(server, dir, "go", "mod", "edit", "-require", "github.com/ambit-authz/ambit@v0.0.0", "-replace", "github.com/ambit-authz/ambit="+testenv.Root(t)))
	output(t, command(server, dir, "go", "mod", "tidy"))

	require.Equal(t, "true\n", output(t, command(server, dir, "go", "run", ".")))
	compiled := output(t, command(server, dir, "go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", "."))
	require.Equal(t, []string{"github.com/ambit-authz/ambit/client", "example.com/app"}, strings.Fields(compiled))
}

func TestTheExampleAppFailsClosed(t *testing.T) {
	t.Parallel()
	server, _ := acme(t, "")
	binary := filepath.Join(t.TempDir(), "agents")
	output(t, command(server, testenv.Root(t), "go", "build", "-o", binary, "./examples/agents"))
	start := func(settings ...string) ambittest.Client {
		cmd, addr := command(server, "", binary), testenv.FreeAddr(t)
		cmd.Env = append(append(cmd.Env, "LISTEN="+addr), settings...)
		testenv.Start(t, cmd).Await(t, testenv.Listening(addr))
		return ambittest.Connect(t, "http://"+addr, "").Header("X-User", "jdoe")
	}
	const restart = "/agents/sales-bot/restart"
	jane := start()
	require.JSONEq(t, `[{"type": "agent", "id": "sales-bot", "name": "sales-bot"}]`, string(jane.Get("/agents").Is(200).Body))
	jane.Post(restart, nil).Is(200)
	jane.Post("/agents/billing-bot/restart", nil).Is(403)
	jane.Post("/agents/%00/restart", nil).Is(403)
	jane.Get("/billing").Is(403)
	jane.Header("X-User", "ada").Get("/billing").Is(200)
	jane.Header("X-User", "").Post(restart, nil).Is(401)

	start("AMBIT_URL=http://"+testenv.FreeAddr(t)).Post(restart, nil).Is(503)
	start("AMBIT_SERVICE_KEY=revoked").Post(restart, nil).Is(500)
}
