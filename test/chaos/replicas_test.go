package chaos_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func (r *replica) metric(name string) float64 {
	r.in.t.Helper()
	found := regexp.MustCompile(`(?m)^` + name + ` (\S+)$`).FindStringSubmatch(r.send(serviceKey, "", "GET /metrics", "").body)
	require.NotNil(r.in.t, found, name)
	value, err := strconv.ParseFloat(found[1], 64)
	require.NoError(r.in.t, err)
	return value
}

func TestReplicasStartTogetherOnAnEmptyDatabase(t *testing.T) {
	t.Parallel()
	const count = 4
	for round := range times(1, 10) {
		t.Run(strconv.Itoa(round), func(t *testing.T) {
			in := distributed(t)
			replicas := in.serve(count)
			replicas[0].addAcme()
			for _, r := range replicas {
				require.True(t, r.may("jane", "agent.update"))
				require.False(t, r.may("jane", "billing.view"))
			}
			seeded := decode[[]struct{}](t, replicas[1].must("", "GET /audit?event_type=model.changed", ""))
			require.Len(t, seeded.Data, 1, "one replica seeds the model")
			in.run("verify")
		})
	}
}

// inTurns runs rounds in which b is asked until it remembers an allow, a revokes, and b is asked again
// at once. The two replicas swap each round.
func inTurns(replicas []*replica, what string, rounds int, round func(a, b *replica, n int)) {
	start := time.Now()
	for n := range rounds {
		round(replicas[n%2], replicas[1-n%2], n)
	}
	replicas[0].in.t.Logf("%s: no stale allow in %d rounds (%s)", what, rounds, time.Since(start).Round(time.Second))
}

func TestARevocationIsSeenAtOnceByAWarmReplica(t *testing.T) {
	t.Parallel()
	replicas := distributed(t).serve(2)
	replicas[0].addAcme()
	replicas[0].must("acme", "PUT /roles/editor", `{"permissions":["agent.view","agent.update"]}`)

	type request struct{ route, body string }
	ways := []struct{ revoke, grant request }{
		{request{"PATCH /users/jane", `{"role":"viewer"}`}, request{"PATCH /users/jane", `{"role":"manager"}`}},
		{request{"POST /users/jane/suspend", ""}, request{"POST /users/jane/reinstate", ""}},
		{request{"PUT /platform/users/jane", `{"active":false}`}, request{"PUT /platform/users/jane", `{"active":true}`}},
		{request{"DELETE /users/jane", ""}, request{"POST /users", `{"id":"jane","role":"editor"}`}},
		{request{"PUT /roles/editor", `{"permissions":["agent.view"]}`}, request{"PUT /roles/editor", `{"permissions":["agent.update"]}`}},
	}
	rounds := times(50, 10_000)
	inTurns(replicas, "access", rounds, func(a, b *replica, n int) {
		way := ways[n%len(ways)]
		require.True(t, b.may("jane", "agent.update"), "round %d", n)
		require.True(t, b.may("jane", "agent.update"), "round %d", n)
		a.must("acme", way.revoke.route, way.revoke.body)
		require.False(t, b.may("jane", "agent.update"), "a stale allow in round %d, after %s", n, way.revoke.route)
		b.must("acme", way.grant.route, way.grant.body)
	})
	hits := replicas[0].metric("ambit_decision_cache_hits_total") + replicas[1].metric("ambit_decision_cache_hits_total")
	require.GreaterOrEqual(t, int(hits), rounds, "the cache was warm")
}

func TestARevokedCredentialIsRefusedAtOnceByAWarmReplica(t *testing.T) {
	t.Parallel()
	in := distributed(t)
	replicas := in.serve(2)
	replicas[0].addAcme()
	rounds := times(50, 10_000)

	type credential struct{ ID, Token string }
	revoke := func(b *replica, c credential, end func()) {
		use := func() answer { return b.send(c.Token, "acme", "POST /api/v1/check", question("olga", "agent.view")) }
		for range 2 {
			require.True(t, decode[decision](t, use()).Data.Allowed)
		}
		end()
		// Thousands of dead tokens from one address meet the limit on failures, which is a refusal too.
		require.Contains(t, []int{http.StatusUnauthorized, http.StatusTooManyRequests}, use().status)
	}
	session := decode[credential](t, replicas[0].must("acme", "POST /sessions", `{"user_id":"olga"}`)).Data
	inTurns(replicas, "API keys", rounds, func(a, b *replica, _ int) {
		key := decode[credential](t, a.send(session.Token, "acme", "POST /api/v1/api-keys", `{"name":"script"}`)).Data
		revoke(b, key, func() { a.must("acme", "DELETE /api-keys/"+key.ID, "") })
	})
	inTurns(replicas, "sessions", rounds, func(a, b *replica, _ int) {
		session := decode[credential](t, a.must("acme", "POST /sessions", `{"user_id":"olga"}`)).Data
		revoke(b, session, func() { a.must("acme", "DELETE /sessions/"+session.ID, "") })
	})
	inTurns(replicas, "service keys", times(2, 100), func(_, b *replica, n int) {
		var key credential
		require.NoError(t, json.Unmarshal([]byte(in.run("keys", "create", fmt.Sprint("key-", n), "--json")), &key))
		revoke(b, key, func() { in.run("keys", "revoke", key.ID) })
	})
}
