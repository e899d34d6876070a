package chaos_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestRepairMendsUnderTraffic(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "zed")
	inBothModes(t, func(t *testing.T, in *installation, replicas []*replica) {
		tr := startTraffic(t, replicas)
		rounds := times(1, 5)
		for round := range rounds {
			tenant := busyTenants[round%len(busyTenants)]
			in.zed("relationship", "delete", "tenant:"+tenant, "owner", "user:olga")
			in.zed("relationship", "create", "tenant:"+tenant, "owner", "user:stray")
			out, err := in.command("verify").Output()
			require.EqualError(t, err, "exit status 1")
			require.Contains(t, string(out), "1 missing and 1 stray", "the traffic's changes are no differences")

			require.Contains(t, in.run("repair"), "Wrote 1 missing and removed 1 stray")
			for _, r := range replicas {
				for user, want := range map[string]bool{"olga": true, "stray": false} {
					got := decode[decision](t, r.must(tenant, "POST /check", question(user, "billing.view"))).Data.Allowed
					require.Equal(t, want, got, user)
				}
			}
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
