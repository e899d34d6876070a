package releases_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/signintest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// program is an ambit binary, with the folder that it runs in and the variables that it gets.
type program struct {
	binary    string
	dir       folder
	variables []string
}

func newProgram(t *testing.T, binary string) program {
	return program{binary: binary, dir: folder(t.TempDir())}
}

// with returns the program with more variables, which replace earlier ones of the same names.
func (p program) with(variables ...string) program {
	p.variables = append(append([]string(nil), p.variables...), variables...)
	return p
}

func (p program) command(args ...string) *exec.Cmd {
	cmd := exec.Command(p.binary, args...)
	cmd.Dir, cmd.Env = string(p.dir), testenv.Environ(p.variables...)
	return cmd
}

// outcome is how a command ended.
type outcome struct {
	status         int
	stdout, stderr string
}

func finish(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		require.NoError(t, err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// succeed returns the standard output of a command that must exit with status 0.
func succeed(t *testing.T, cmd *exec.Cmd) []byte {
	t.Helper()
	ended := finish(t, cmd)
	require.Zero(t, ended.status, "%s\n%s%s", cmd, ended.stdout, ended.stderr)
	return []byte(ended.stdout)
}

func (p program) run(t *testing.T, args ...string) []byte {
	t.Helper()
	return succeed(t, p.command(args...))
}

// installation is a program with its data, in either mode, and its server once that is started.
type installation struct {
	program
	// The next three are set in distributed mode only.
	directoryURL, spicedbURL string
	spicedb                  *testenv.SpiceDB
	// grpcAddr and grpcToken reach SpiceDB's own API in both modes.
	grpcAddr, grpcToken string

	addr    string
	server  *testenv.Process
	secrets secrets
}

// dataFolder is the name of an embedded installation's data, within the folder that it runs in.
const dataFolder = "data"

func newEmbedded(t *testing.T, binary string) *installation {
	in := &installation{grpcAddr: testenv.FreeAddr(t), grpcToken: "a-token-for-zed"}
	in.program = newProgram(t, binary).with("AMBIT_DATA="+dataFolder, "AMBIT_GRPC_LISTEN="+in.grpcAddr, "AMBIT_SPICEDB_TOKEN="+in.grpcToken)
	return in
}

// secretKey is that of a distributed installation. An embedded one makes its own.
const secretKey = "the-secret-key-of-the-history"

func newDistributed(t *testing.T, binary string) *installation {
	return distributedOn(t, binary, testenv.Database(t), testenv.Database(t))
}

func distributedOn(t *testing.T, binary, directoryURL, spicedbURL string) *installation {
	spicedb := testenv.StartSpiceDB(t, spicedbURL)
	return &installation{
		program: newProgram(t, binary).with("AMBIT_DATABASE_URL="+directoryURL, "AMBIT_SPICEDB_ENDPOINT="+spicedb.Endpoint,
			"AMBIT_SPICEDB_TOKEN="+spicedb.Token, "AMBIT_SPICEDB_INSECURE=true", "AMBIT_SECRET_KEY="+secretKey),
		directoryURL: directoryURL, spicedbURL: spicedbURL, spicedb: spicedb,
		grpcAddr: spicedb.Endpoint, grpcToken: spicedb.Token,
	}
}

func (in *installation) embedded() bool { return in.spicedb == nil }

// serve starts the server, and waits until it can answer checks.
func (in *installation) serve(t *testing.T, flags ...string) {
	t.Helper()
	in.addr = testenv.FreeAddr(t)
	in.server = testenv.Start(t, in.command(append([]string{"serve", "--listen", in.addr}, flags...)...))
	in.server.Await(t, func() error { return ready(in.addr) })
}

// serveWithMail also starts the mail server that Ambit sends to.
func (in *installation) serveWithMail(t *testing.T, flags ...string) *signintest.Mailbox {
	t.Helper()
	mailbox := signintest.StartMailbox(t)
	in.serve(t, append(flags, "--smtp-url", mailbox.URL)...)
	return mailbox
}

func (in *installation) stop(t *testing.T) {
	t.Helper()
	require.NoError(t, in.server.Stop())
}

var client = &http.Client{Timeout: time.Minute}

func ready(addr string) error {
	response, err := client.Get("http://" + addr + "/readyz")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		reason, _ := io.ReadAll(response.Body) // the status says enough without it
		return fmt.Errorf("%s: %s", response.Status, reason)
	}
	return nil
}

// caller says who makes a request, and in which tenant.
type caller struct {
	// As is the name of a token in the installation's secrets. Without one, no credential is sent.
	As     string `json:"as,omitempty"`
	Tenant string `json:"tenant,omitempty"`
	Actor  string `json:"actor,omitempty"`
}

// request is an HTTP request in the form in which it is recorded.
type request struct {
	caller
	// Route is a method and a path, such as "GET /api/v1/users".
	Route string          `json:"route"`
	Body  json.RawMessage `json:"body,omitempty"`
	// Forwarded is the route that a proxy asks the gateway about.
	Forwarded string `json:"forwarded,omitempty"`
	// Key is its Idempotency-Key.
	Key string `json:"key,omitempty"`
}

// api returns a request for a method and a path under /api/v1. The body is a format for fmt.
func (c caller) api(route, body string, args ...any) request {
	return request{caller: c, Route: strings.Replace(route, " ", " /api/v1", 1), Body: fmt.Appendf(nil, body, args...)}
}

type response struct {
	status int
	header http.Header
	body   []byte
}

func (in *installation) send(t *testing.T, r request) response {
	t.Helper()
	method, path, _ := strings.Cut(r.Route, " ")
	out, err := http.NewRequestWithContext(t.Context(), method, "http://"+in.addr+path, bytes.NewReader(r.Body))
	require.NoError(t, err)
	set := func(header, value string) {
		if value != "" {
			out.Header.Set(header, value)
		}
	}
	if r.As != "" {
		require.Contains(t, in.secrets.Tokens, r.As)
		set("Authorization", "Bearer "+in.secrets.Tokens[r.As])
	}
	forwardedMethod, forwardedPath, _ := strings.Cut(r.Forwarded, " ")
	set("X-Forwarded-Method", forwardedMethod)
	set("X-Forwarded-Uri", forwardedPath)
	set("Ambit-Tenant", r.Tenant)
	set("Ambit-Actor", r.Actor)
	set("Idempotency-Key", r.Key)
	set("Content-Type", "application/json")
	answer, err := client.Do(out)
	require.NoError(t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	return response{answer.StatusCode, answer.Header, body}
}

// must returns the body of the answer to a request that must succeed.
func (in *installation) must(t *testing.T, r request) []byte {
	t.Helper()
	answer := in.send(t, r)
	require.Contains(t, []int{http.StatusOK, http.StatusCreated, http.StatusNoContent}, answer.status, "%s %s: %s", r.Route, r.Body, answer.body)
	return answer.body
}

// fetch returns the data of the answer to a request that must succeed.
func fetch[T any](t *testing.T, in *installation, r request) T {
	t.Helper()
	return decode[struct{ Data T }](t, in.must(t, r)).Data
}

// allowed asks a check with the check key. The object is TYPE:ID, or empty for the tenant.
func (in *installation) allowed(t *testing.T, tenant, user, permission, object string) bool {
	t.Helper()
	check := caller{As: checkKey, Tenant: tenant}.api("POST /check", "%s", checkOf(user, permission, cmp.Or(object, "tenant:"+tenant)))
	return fetch[struct{ Allowed bool }](t, in, check).Allowed
}

func checkOf(user, permission, object string) string {
	return fmt.Sprintf(`{"user_id":%q,"permission":%q,"resource":%s}`, user, permission, refOf(object))
}

// refOf turns TYPE:ID into the API's name for an object.
func refOf(object string) string {
	kind, id, _ := strings.Cut(object, ":")
	return fmt.Sprintf(`{"type":%q,"id":%q}`, kind, id)
}
