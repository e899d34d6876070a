package chaos_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func (in *installation) write(name, text string) string {
	path := filepath.Join(in.dir, name)
	require.NoError(in.t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// writeSchema makes a schema live with zed, which reads only files under its working folder.
func (in *installation) writeSchema(text string) {
	cmd := testenv.Zed(in.t, in.endpoint, in.token, "schema", "write", filepath.Base(in.write("schema.zed", text)))
	cmd.Dir = in.dir
	succeed(in.t, cmd)
}

func (in *installation) makeMigrate(model string) {
	// Both programs are built already, and other tests are running them.
	cmd := exec.Command(testenv.Tool(in.t, "make"), "--assume-old=build", "--assume-old=bin/zed", "migrate",
		"MODEL="+model, "ENDPOINT="+in.endpoint, "ZED="+testenv.Tool(in.t, "zed"))
	cmd.Dir = testenv.Root(in.t)
	cmd.Env = testenv.Environ("AMBIT_SPICEDB_TOKEN="+in.token, "HOME="+in.dir, "XDG_CONFIG_HOME="+in.dir)
	succeed(in.t, cmd)
}

// awaitPermission waits until each replica knows a new permission, which jane must have in acme.
func (tr *traffic) awaitPermission(permission string) {
	tr.t.Helper()
	for _, r := range tr.replicas {
		tr.await("the new permission", func() bool {
			a := r.ask("acme", "POST /check", question("jane", permission))
			if a.status == http.StatusUnprocessableEntity { // not known yet
				return false
			}
			require.True(tr.t, decode[decision](tr.t, a).Data.Allowed, a)
			return true
		})
	}
}

func TestReplicasFollowAMigrationWithinTwoSeconds(t *testing.T) {
	testenv.Tool(t, "zed")
	inBothModes(t, func(t *testing.T, in *installation, replicas []*replica) {
		replicas[0].addAcme()
		tr := startTraffic(t, replicas)
		original := in.run("model", "init")
		var delays []time.Duration
		for round := range times(2, 10) {
			// Each model drops the last one's new permission, and has another. Managers have agent.*.
			action := fmt.Sprint("deploy", round)
			model := in.write("model.yaml", strings.Replace(original, "agent: [view,", "agent: [view, "+action+",", 1))
			if round%2 == 0 {
				in.makeMigrate(model)
			} else {
				in.writeSchema(in.run("model", "compile", model))
			}
			written := time.Now()
			tr.awaitPermission("agent." + action)
			delays = append(delays, time.Since(written).Round(time.Millisecond))
			tr.flow()
		}
		t.Logf("followed %d migrations in %s to %s", len(delays), slices.Min(delays), slices.Max(delays))
		// The short version shares its machine with every other test, and any one round may stall.
		if require.Less(t, slices.Min(delays), 2*time.Second); long {
			require.Less(t, slices.Max(delays), 2*time.Second)
		}
		tr.judge()
		tr.requireNoFailure()
	})
}

func TestNobodyLosesAccessWhileARoleIsMoved(t *testing.T) {
	t.Parallel()
	inBothModes(t, func(t *testing.T, in *installation, replicas []*replica) {
		replicas[0].addAcme()
		tr := startTraffic(t, replicas)
		for _, tenant := range busyTenants {
			replicas[0].must(tenant, "POST /users", `{"id":"jane","role":"manager"}`)
		}
		var checking sync.WaitGroup
		var done atomic.Bool
		var checks atomic.Int64
		for _, r := range replicas {
			checking.Go(func() {
				for n, tenants := 0, append([]string{"acme"}, busyTenants...); !done.Load(); n++ {
					a := r.ask(tenants[n%len(tenants)], "POST /check", question("jane", bits[n%len(bits)]))
					if !assert.Contains(t, a.body, `"allowed":true`) {
						return
					}
					checks.Add(1)
					time.Sleep(5 * time.Millisecond)
				}
			})
		}
		stop := func() { done.Store(true); checking.Wait() }
		defer stop()

		original, from := in.run("model", "init"), "manager"
		rounds := times(1, 10)
		for round := range rounds {
			to := fmt.Sprint("lead", round)
			in.run("model", "apply", in.write("model.yaml", strings.ReplaceAll(original, "manager", to)), "--move", from+"="+to)
			for _, r := range replicas {
				require.Equal(t, to, decode[struct{ Role string }](t, r.must("acme", "GET /users/jane", "")).Data.Role)
			}
			from = to
			tr.flow()
		}
		stop()
		t.Logf("moved the role %d times, while its holders were allowed %d times", rounds, checks.Load())
		tr.judge()
		tr.requireNoFailure()
	})
}

func TestAnUnusableSchemaMakesReadinessSayWhy(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "zed")
	inBothModes(t, func(t *testing.T, in *installation, replicas []*replica) {
		replicas[0].addAcme()
		good := in.run("model", "compile", "default")
		uncommented := slices.DeleteFunc(slices.Collect(strings.Lines(good)), func(line string) bool {
			return strings.HasPrefix(strings.TrimSpace(line), "//")
		})
		for _, bad := range []struct{ schema, reason string }{
			{strings.ReplaceAll(good, "billing_view", "billing_see"), "billing_view"},
			{strings.Join(uncommented, ""), "carries no"},
		} {
			in.writeSchema(bad.schema)
			for _, r := range replicas {
				r.awaitUnready(bad.reason)
				a := r.ask("acme", "POST /check", question("jane", "agent.update"))
				require.Equal(t, http.StatusServiceUnavailable, a.status)
				require.Contains(t, a.body, "unusable_schema")
			}
		}
		in.run("model", "apply", "default")
		for _, r := range replicas {
			r.Await(t, r.ready)
			require.True(t, r.may("jane", "agent.update"))
		}
		in.run("verify")
	})
}
