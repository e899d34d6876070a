// Package apps_test uses Ambit as the programs around it do: proxies, a pooler, a standby, a mail server,
// the three clients and the examples.
package apps_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

type obj = ambittest.JSON

// acme starts a server whose tenant has jdoe, a manager of staging, and an agent there and in production.
func acme(t *testing.T, model string) (*ambittest.Server, ambittest.Client) {
	t.Helper()
	server := ambittest.Start(t, ambittest.Options{Model: model})
	server.Admin(t).Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
	admin := server.Admin(t).In("acme")
	admin.Post("import/resources", `type,id,parent_type,parent_id
environment,staging,,
environment,production,,
agent,sales-bot,environment,staging
agent,billing-bot,environment,production`).Is(200)
	admin.Post("users", obj{"id": "jdoe", "role": "manager", "access_scope": "scoped", "environment_ids": []string{"staging"}}).Is(201)
	return server, admin
}

// command prepares a program that finds the server in its environment.
func command(server *ambittest.Server, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = dir, testenv.Environ("AMBIT_URL="+server.URL(), "AMBIT_SERVICE_KEY="+server.CheckKey)
	return cmd
}

func output(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s\n%s", cmd, out)
	return string(out)
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testenv.Root(t), path))
	require.NoError(t, err)
	return string(text)
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// signOnVariable names a URL that signs a member in through a new connection, for the tests of the clients in other languages.
// Its query takes tenant and email, and it answers with a directorytest.SignedOn.
func signOnVariable(t *testing.T, server *ambittest.Server) string {
	helper := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = json.NewEncoder(w).Encode(directorytest.SignOn(t, server.Directory(), r.FormValue("tenant"), r.FormValue("email")))
	}))
	t.Cleanup(helper.Close)
	return "AMBIT_TEST_SIGN_ON=" + helper.URL
}
