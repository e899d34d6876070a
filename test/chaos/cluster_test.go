// Package chaos_test holds real ambit processes, a real SpiceDB and a real PostgreSQL to Ambit's
// guarantees while they fail. With AMBIT_CHAOS=long, as in `make chaos`, it runs many more rounds.
package chaos_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const serviceKey = "a-service-key-for-the-chaos-tests"

var long = os.Getenv("AMBIT_CHAOS") == "long"

// seed chooses the order of the faults and the requests. Their timing is still the machine's.
var seed = func() uint64 {
	given, _ := strconv.ParseUint(os.Getenv("AMBIT_CHAOS_SEED"), 10, 64)
	return cmp.Or(given, 1)
}()

// times chooses a count for the short version or the long.
func times(ifShort, ifLong int) int {
	if long {
		return ifLong
	}
	return ifShort
}

// installation is where an Ambit keeps its data, as the variables that lead there.
type installation struct {
	t         *testing.T
	dir       string
	variables []string
	// endpoint and token reach its SpiceDB. Embedded, that is while it serves.
	endpoint, token string
	// These are unset in embedded mode.
	spicedb     *testenv.SpiceDB
	databaseURL string
}

func embedded(t *testing.T) *installation {
	in := &installation{t: t, dir: t.TempDir(), endpoint: testenv.FreeAddr(t), token: "a-token-for-spicedb"}
	in.variables = []string{"AMBIT_GRPC_LISTEN=" + in.endpoint, "AMBIT_SPICEDB_TOKEN=" + in.token}
	return in
}

func distributed(t *testing.T) *installation {
	testenv.Tool(t, "spicedb")
	return distributedOn(t, testenv.Database(t), testenv.StartSpiceDB(t, testenv.Database(t)))
}

func distributedOn(t *testing.T, databaseURL string, spicedb *testenv.SpiceDB) *installation {
	return &installation{
		t: t, dir: t.TempDir(), endpoint: spicedb.Endpoint, token: spicedb.Token, spicedb: spicedb, databaseURL: databaseURL,
		variables: []string{
			"AMBIT_DATABASE_URL=" + databaseURL, "AMBIT_SPICEDB_ENDPOINT=" + spicedb.Endpoint,
			"AMBIT_SPICEDB_TOKEN=" + spicedb.Token, "AMBIT_SPICEDB_INSECURE=true",
		},
	}
}

// inBothModes runs a test on one embedded server, and on two replicas.
func inBothModes(t *testing.T, test func(*testing.T, *installation, []*replica)) {
	t.Run("embedded", func(t *testing.T) {
		t.Parallel()
		in := embedded(t)
		test(t, in, in.serve(1))
	})
	t.Run("distributed", func(t *testing.T) {
		t.Parallel()
		in := distributed(t)
		test(t, in, in.serve(2))
	})
}

func (in *installation) command(args ...string) *exec.Cmd {
	cmd := exec.Command(testenv.Ambit(in.t), args...)
	cmd.Dir, cmd.Env = in.dir, testenv.Environ(in.variables...)
	return cmd
}

// run runs an ambit command that must succeed, and returns its standard output.
func (in *installation) run(args ...string) string {
	in.t.Helper()
	return succeed(in.t, in.command(args...))
}

func (in *installation) zed(args ...string) string {
	in.t.Helper()
	return succeed(in.t, testenv.Zed(in.t, in.endpoint, in.token, args...))
}

func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var problems bytes.Buffer
	cmd.Stderr = &problems
	out, err := cmd.Output()
	require.NoError(t, err, "%s\n%s%s", cmd, out, &problems)
	return string(out)
}

// replica is one `ambit serve`, which keeps its address when it is started again.
type replica struct {
	*testenv.Process
	in   *installation
	addr string
	// These are what it has of its own, if anything.
	variables []string
	program   string
}

// serve starts replicas all at once, and waits until each is ready.
func (in *installation) serve(count int) []*replica {
	replicas := make([]*replica, count)
	for i := range replicas {
		replicas[i] = in.replica()
		replicas[i].launch(in.command("serve"))
	}
	for _, r := range replicas {
		r.Await(in.t, r.ready)
	}
	return replicas
}

func (in *installation) replica() *replica { return &replica{in: in, addr: testenv.FreeAddr(in.t)} }

func (r *replica) launch(cmd *exec.Cmd) {
	cmd.Env = append(cmd.Env, "AMBIT_LISTEN="+r.addr, "AMBIT_SERVICE_KEY="+serviceKey, "AMBIT_LOG_LEVEL=warn")
	cmd.Env, cmd.Path = append(cmd.Env, r.variables...), cmp.Or(r.program, cmd.Path)
	r.Process = testenv.Start(r.in.t, cmd)
}

func (r *replica) start() {
	r.launch(r.in.command("serve"))
	r.Await(r.in.t, r.ready)
}

func (r *replica) ready() error {
	if a := r.send(serviceKey, "", "GET /readyz", ""); a.status != http.StatusOK {
		return errors.New(a.String())
	}
	return nil
}

// awaitUnready waits until /readyz gives a reason.
func (r *replica) awaitUnready(reason string) {
	r.in.t.Helper()
	r.Await(r.in.t, func() error {
		if a := r.send(serviceKey, "", "GET /readyz", ""); a.status != http.StatusServiceUnavailable || !strings.Contains(a.body, reason) {
			return fmt.Errorf("/readyz does not say %q: %s", reason, a)
		}
		return nil
	})
}

// answer is a response. Its status is 0 if none came, and the body then says why.
type answer struct {
	status int
	body   string
}

func (a answer) String() string { return fmt.Sprint(a.status, " ", a.body) }

func (a answer) acknowledged() bool { return a.status/100 == 2 }

var client = &http.Client{Timeout: 2 * time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: 64}}

// send makes one request, to a route such as "GET /readyz".
func (r *replica) send(token, tenant, route, body string) answer {
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequest(method, "http://"+r.addr+path, strings.NewReader(body))
	if err != nil {
		return answer{body: err.Error()}
	}
	request.Header.Set("Authorization", "Bearer "+token)
	request.Header.Set("Content-Type", "application/json")
	if tenant != "" {
		request.Header.Set("Ambit-Tenant", tenant)
	}
	response, err := client.Do(request)
	if err != nil {
		return answer{body: err.Error()}
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return answer{body: err.Error()}
	}
	return answer{response.StatusCode, string(text)}
}

// ask calls a route under /api/v1 with the service key.
func (r *replica) ask(tenant, route, body string) answer {
	return r.send(serviceKey, tenant, strings.Replace(route, " ", " /api/v1", 1), body)
}

// must is ask for a request that has to succeed.
func (r *replica) must(tenant, route, body string) answer {
	r.in.t.Helper()
	a := r.ask(tenant, route, body)
	require.True(r.in.t, a.acknowledged(), "%s %s: %s", route, body, a)
	return a
}

type envelope[T any] struct {
	Data T
	Meta struct {
		NextCursor string `json:"next_cursor"`
		Timestamp  time.Time
	}
}

func decode[T any](t *testing.T, a answer) (e envelope[T]) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(a.body), &e), a)
	return e
}

type decision struct{ Allowed bool }

func question(user, permission string) string {
	return fmt.Sprintf(`{"user_id":%q,"permission":%q}`, user, permission)
}

// may checks a permission on the tenant acme.
func (r *replica) may(user, permission string) bool {
	r.in.t.Helper()
	return decode[decision](r.in.t, r.must("acme", "POST /check", question(user, permission))).Data.Allowed
}

// addAcme makes the tenant acme, with the owner olga and the manager jane.
func (r *replica) addAcme() {
	r.must("", "POST /tenants", `{"id":"acme","name":"Acme","owner":{"id":"olga"}}`)
	r.must("acme", "POST /users", `{"id":"jane","role":"manager"}`)
}
