package chaos_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestEveryProcessIsKilledUnderTraffic(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "spicedb")
	// One PostgreSQL holds both databases, as in docker-compose.yml.
	postgres := testenv.StartPostgres(t)
	in := distributedOn(t, postgres.Database(t), testenv.StartSpiceDB(t, postgres.Database(t)))
	replicas := in.serve(2)
	tr := startTraffic(t, replicas)

	rounds := times(1, 10)
	for round := range rounds {
		one, other := replicas[round%2], replicas[1-round%2]
		for _, fault := range []func(){
			func() {
				one.Kill()
				tr.flow() // through the other replica
				one.start()
			},
			func() {
				one.Kill()
				other.Kill()
				one.start()
				other.start()
			},
			func() {
				in.spicedb.Kill()
				tr.suffer()
				one.awaitUnready("SpiceDB")
				in.spicedb.Start(t)
			},
			func() {
				postgres.Kill()
				tr.suffer()
				one.awaitUnready("database")
				require.Equal(t, http.StatusOK, one.send(serviceKey, "", "GET /healthz", "").status)
				postgres.Start(t)
			},
		} {
			fault()
			tr.recovery()
			tr.flow()
		}
	}
	t.Logf("killed %d times each: one replica, both replicas, SpiceDB, PostgreSQL", rounds)
	require.Positive(t, tr.failures.Load())
	tr.judge()
}

func TestTheEmbeddedServerIsKilledUnderTraffic(t *testing.T) {
	t.Parallel()
	replicas := embedded(t).serve(1)
	tr := startTraffic(t, replicas)
	rounds := times(2, 50)
	for range rounds {
		replicas[0].Kill()
		replicas[0].start()
		tr.recovery()
		tr.flow()
	}
	t.Logf("killed %d times", rounds)
	tr.judge()
}
