// Package binary_test tests the ambit binary as its users run it.
package binary_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const (
	serviceKey = "a-service-key-for-the-binary-tests"
	grpcToken  = "a-token-for-spicedb"
	keySetting = "AMBIT_SERVICE_KEY=" + serviceKey
)

// ambit prepares a command that runs in dir.
func ambit(t testing.TB, dir string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(testenv.Ambit(t), args...)
	cmd.Dir, cmd.Env = dir, testenv.Environ()
	return cmd
}

// with adds variables to a command.
func with(cmd *exec.Cmd, variables ...string) *exec.Cmd {
	cmd.Env = append(cmd.Env, variables...)
	return cmd
}

// output runs a command that must succeed.
func output(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s\n%s", cmd, out)
	return string(out)
}

// running is an `ambit serve` that has printed its greeting.
type running struct {
	*testenv.Process
	addr string
}

func serve(t testing.TB, cmd *exec.Cmd) running {
	t.Helper()
	return serveAt(t, cmd, testenv.FreeAddr(t))
}

func serveAt(t testing.TB, cmd *exec.Cmd, addr string) running {
	t.Helper()
	r := running{addr: addr}
	r.Process = testenv.Start(t, with(cmd, "AMBIT_LISTEN="+r.addr))
	r.Await(t, func() error {
		if !strings.Contains(r.Output(), "Ambit is serving") {
			return fmt.Errorf("no greeting in %q", r.Output())
		}
		return nil
	})
	return r
}

var client = &http.Client{Timeout: time.Minute}

// request calls the API in tenant acme with the service key.
func (r running) request(method, path, body string) (status int, answer []byte, err error) {
	return r.requestAs(serviceKey, method, path, body)
}

func (r running) requestAs(token, method, path, body string) (status int, answer []byte, err error) {
	request, err := http.NewRequest(method, "http://"+r.addr+"/api/v1"+path, strings.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("Authorization", "Bearer "+token)
	request.Header.Set("Ambit-Tenant", "acme")
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	answer, err = io.ReadAll(response.Body)
	return response.StatusCode, answer, err
}

type envelope[T any] struct {
	Data T
	Meta struct {
		NextCursor string `json:"next_cursor"`
	}
}

// call makes a request that must succeed.
func call[T any](t testing.TB, r running, method, path, body string) (answer envelope[T]) {
	t.Helper()
	status, text, err := r.request(method, path, body)
	require.NoError(t, err)
	require.Contains(t, []int{http.StatusOK, http.StatusCreated}, status, "%s %s: %s", method, path, text)
	require.NoError(t, json.Unmarshal(text, &answer))
	return answer
}

// list returns every page of a list. The path must have a query already.
func list[T any](t testing.TB, r running, path string) []T {
	t.Helper()
	page := call[[]T](t, r, "GET", path, "")
	all := page.Data
	for page.Meta.NextCursor != "" {
		page = call[[]T](t, r, "GET", path+"&cursor="+page.Meta.NextCursor, "")
		all = append(all, page.Data...)
	}
	return all
}

func (r running) allowed(t testing.TB, user, permission, agent string) bool {
	t.Helper()
	body := fmt.Sprintf(`{"user_id":%q,"permission":%q,"resource":{"type":"agent","id":%q}}`, user, permission, agent)
	return call[struct{ Allowed bool }](t, r, "POST", "/check", body).Data.Allowed
}
