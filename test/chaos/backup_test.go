package chaos_test

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// requireOneMoment holds a restored installation to a single moment: each register has the value of
// its last audit event, and checks agree. It returns the number of changes that it found.
func requireOneMoment(r *replica) (changes int) {
	t := r.in.t
	t.Helper()
	for _, tenant := range busyTenants {
		events := logged(r, tenant)
		for _, stored := range decode[[]role](t, r.must(tenant, "GET /roles", "")).Data {
			if stored.Name != "left" && stored.Name != "right" {
				continue
			}
			require.Equal(t, append(events[stored.Name], nthValue(0))[0], stored.value())
			for _, permission := range bits {
				allowed := decode[decision](t, r.must(tenant, "POST /check", question(stored.Name, permission))).Data.Allowed
				require.Equal(t, slices.Contains(stored.Permissions, permission), allowed)
			}
			changes += len(events[stored.Name])
		}
	}
	r.in.run("verify")
	return changes
}

func TestABusyInstallationMovesToDistributedAndBack(t *testing.T) {
	t.Parallel()
	first, second, third := embedded(t), distributed(t), embedded(t)
	origin := first.serve(1)[0]
	model := strings.Replace(first.run("model", "init"), "agent: [view,", "agent: [view, deploy,", 1)
	first.run("model", "apply", first.write("model.yaml", model))
	origin.addAcme()
	session := decode[struct{ Token string }](t, origin.must("acme", "POST /sessions", `{"user_id":"jane"}`)).Data.Token
	requireMoved := func(r *replica) {
		a := r.send(session, "acme", "POST /api/v1/check", `{"permission":"agent.deploy"}`)
		require.True(t, decode[decision](t, a).Data.Allowed, "credentials and the model came along: %s", a)
	}

	tr := startTraffic(t, []*replica{origin})
	before, file := tr.writes.Load(), filepath.Join(first.dir, "backup.gz")
	first.run("backup", file)
	tr.judge()
	tr.requireNoFailure()

	replicas := second.serve(2)
	second.run("restore", file)
	for _, r := range replicas {
		requireMoved(r)
		require.GreaterOrEqual(t, requireOneMoment(r), int(before), "every change acknowledged before the backup is in it")
	}

	// Each of these writes has a value that the traffic is far from reaching.
	var writing sync.WaitGroup
	var done atomic.Bool
	writing.Go(func() {
		for n := allBits; !done.Load(); n-- {
			a := replicas[0].ask(busyTenants[n%len(busyTenants)], "PUT /roles/left", roleBody(nthValue(n)))
			assert.True(t, a.acknowledged(), a)
		}
	})
	file = filepath.Join(second.dir, "backup.gz")
	out, err := second.command("backup", file).CombinedOutput()
	done.Store(true)
	writing.Wait()
	require.NoError(t, err, "%s", out)

	third.run("restore", file)
	back := third.serve(1)[0]
	requireMoved(back)
	require.GreaterOrEqual(t, requireOneMoment(back), int(before))
}

// In one backup jane alone is a manager, and in the other john. A check sees one or the other.
func TestChecksAreAnsweredThroughARestore(t *testing.T) {
	t.Parallel()
	inBothModes(t, func(t *testing.T, in *installation, replicas []*replica) {
		replicas[0].addAcme()
		in.run("backup", "jane.gz")
		replicas[0].must("acme", "DELETE /users/jane", "")
		replicas[0].must("acme", "POST /users", `{"id":"john","role":"manager"}`)
		in.run("backup", "john.gz")

		var checking sync.WaitGroup
		var done atomic.Bool
		var checks atomic.Int64
		both := fmt.Sprintf(`{"checks":[%s,%s]}`, question("jane", "agent.update"), question("john", "agent.update"))
		for _, r := range replicas {
			checking.Go(func() {
				for !done.Load() {
					a := r.ask("acme", "POST /check/bulk", both)
					if !assert.Equal(t, http.StatusOK, a.status, a) || !assert.Equal(t, 1, strings.Count(a.body, `"allowed":true`), a) {
						return
					}
					checks.Add(1)
					time.Sleep(2 * time.Millisecond)
				}
			})
		}
		stop := func() { done.Store(true); checking.Wait() }
		defer stop()
		rounds := times(2, 10)
		for round := range rounds {
			manager := []string{"jane", "john"}[round%2]
			in.run("restore", manager+".gz", "--replace")
			for _, r := range replicas {
				require.Equal(t, manager == "jane", r.may("jane", "agent.update"))
			}
		}
		stop()
		t.Logf("restored %d times, while %d bulk checks were answered", rounds, checks.Load())
		in.run("verify")
	})
}
