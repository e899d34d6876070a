package chaos_test

import "testing"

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
