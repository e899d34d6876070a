package chaos_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// tamperAndRepair has zed give a tenant another owner. Checks follow that, until a repair.
func (tr *traffic) tamperAndRepair(tenant string) {
	t, in := tr.t, tr.replicas[0].in
	t.Helper()
	allFind := func(owner, other string) bool {
		return !slices.ContainsFunc(tr.replicas, func(r *replica) bool {
			may := func(user string) bool {
				return decode[decision](t, r.must(tenant, "POST /check", question(user, "billing.view"))).Data.Allowed
			}
			return !may(owner) || may(other)
		})
	}
	require.True(t, allFind("olga", "stray"))
	in.zed("relationship", "delete", "tenant:"+tenant, "owner", "user:olga")
	in.zed("relationship", "create", "tenant:"+tenant, "owner", "user:stray")
	edited := time.Now()
	tr.await("checks to follow zed", func() bool { return allFind("stray", "olga") })
	t.Logf("checks followed zed after %s", time.Since(edited).Round(time.Millisecond))
	out, err := in.command("verify").Output()
	require.EqualError(t, err, "exit status 1")
	require.Contains(t, string(out), "1 missing and 1 stray", "the traffic's changes are no differences")

	require.Contains(t, in.run("repair"), "Wrote 1 missing and removed 1 stray")
	require.True(t, allFind("olga", "stray"))
}

func TestRepairMendsUnderTraffic(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "zed")
	inBothModes(t, func(t *testing.T, in *installation, replicas []*replica) {
		tr := startTraffic(t, replicas)
		rounds := times(1, 5)
		for round := range rounds {
			tr.tamperAndRepair(busyTenants[round%len(busyTenants)])
			tr.flow()
		}
		t.Logf("repaired %d times", rounds)
		tr.judge()
		tr.requireNoFailure()
	})
}

func TestRepairRebuildsAnEmptiedSpiceDBUnderTraffic(t *testing.T) {
	t.Parallel()
	in := distributed(t)
	replicas := in.serve(2)
	replicas[0].addAcme()
	tr := startTraffic(t, replicas)
	rounds := times(1, 5)
	for round := range rounds {
		// An idle tenant, for which each replica remembers a revision of the datastore that is lost.
		for _, r := range replicas {
			require.True(t, r.may("jane", "agent.update"))
		}
		in.spicedb.Kill()
		in.spicedb.StartOn(t, testenv.Database(t))
		for _, r := range replicas {
			r.awaitUnready("ambit repair")
			require.Equal(t, http.StatusServiceUnavailable, r.ask("acme", "POST /check", question("olga", bits[round])).status)
		}
		require.Contains(t, in.run("repair"), "Restored the schema")
		tr.recovery()
		for _, r := range replicas {
			require.True(t, r.may("olga", bits[round]))
		}
		tr.flow()
	}
	t.Logf("rebuilt %d times", rounds)
	tr.judge()
}
