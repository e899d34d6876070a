package chaos_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestReplicasFollowZedThroughASpiceDBThatCannotBeWatched(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "zed")
	postgres := testenv.StartPostgres(t, "track_commit_timestamp=off")
	in := distributedOn(t, postgres.Database(t), testenv.StartSpiceDB(t, postgres.Database(t)))
	in.variables = append(in.variables, "AMBIT_DECISION_CACHE=0")
	r := in.serve(1)[0]
	r.addAcme()
	r.Await(t, func() error {
		if !r.may("jane", "agent.update") || r.metric("ambit_relationship_cache_hits_total") == 0 || !strings.Contains(r.Output(), "cannot be watched") {
			return errors.New("the replica has yet to answer from memory, and to warn")
		}
		return nil
	})
	if !long {
		return // The rest takes a minute.
	}
	in.zed("relationship", "delete", "tenant:acme", "manager", "user:jane")
	edited := time.Now()
	for r.may("jane", "agent.update") {
		require.Less(t, time.Since(edited), 2*time.Minute)
		time.Sleep(100 * time.Millisecond)
	}
	t.Logf("checks followed zed after %s", time.Since(edited).Round(time.Second))
	require.LessOrEqual(t, r.metric("ambit_relationship_cache_reads_total"), 4.0, "the platform and the tenant are read once a minute")
}

func TestAWatchedCopyIsNotReadAgain(t *testing.T) {
	t.Parallel()
	r := distributed(t).serve(1)[0]
	r.addAcme()
	// Nothing is written meanwhile, so only SpiceDB's heartbeat shows that the watch is alive.
	for n, start := 0, time.Now(); time.Since(start) < time.Duration(times(1, 150))*time.Second; n++ {
		require.False(t, r.may(fmt.Sprint("stranger", n), "agent.view"))
		time.Sleep(200 * time.Millisecond)
	}
	require.Positive(t, r.metric("ambit_relationship_cache_hits_total"))
	// A copy from just before the watch began is read once more.
	require.LessOrEqual(t, r.metric("ambit_relationship_cache_reads_total"), 4.0)
}
