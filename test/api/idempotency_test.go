package api_test

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

func keyed(c client, key string) client { return c.Header("Idempotency-Key", key) }

// replica returns a client of a second process on the tenant's stores, or embedded of the only one.
func (x *tenant) replica() client {
	if x.server.Config.Embedded() {
		return x.client
	}
	second, err := server.Start(x.t.Context(), x.server.Config)
	require.NoError(x.t, err)
	x.t.Cleanup(func() { require.NoError(x.t, second.Close()) })
	return ambittest.Connect(x.t, second.URL(), ambittest.ServiceKey).In(x.id)
}

func TestEveryChangeWithAKeyIsMadeOnce(t *testing.T) {
	t.Parallel()
	x := alone(t, ambittest.Embedded, "default")
	for _, template := range slices.Sorted(maps.Keys(newEstate(x).calls)) {
		if regexp.MustCompile(`^GET|/check|/lookup`).MatchString(template) {
			continue
		}
		e := newEstate(x.neighbour())
		by := e.client
		switch template {
		case "POST /api-keys", "POST /sessions/refresh", "DELETE /tenants/{id}": // The last two end the session.
			by = e.session(e.owner).client
		case "PUT /conditions/{name}": // The default model has none.
			by = alone(t, ambittest.Embedded, conditionalModel).client
		}
		by = keyed(by, "the key")
		first := e.calls[template].send(by)
		require.Less(t, first.Status, 300, "%s", first)
		require.Empty(t, first.Header.Get("Idempotent-Replayed"))
		cursor := x.In("").Get("events?from=now").Text("meta.next_cursor")

		again := e.calls[template].send(by).Is(first.Status)
		require.Equal(t, string(first.Body), string(again.Body), template)
		require.Equal(t, "true", again.Header.Get("Idempotent-Replayed"), template)
		by.Put("environments/other", obj{}).Is(422).Has("error.code", "idempotency_mismatch")
		require.Empty(t, x.In("").Get("events?cursor="+cursor).Column("event_type"), template)
	}
}

func TestAKeyBelongsToOneCallerAndOneRequest(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		const key = "0b9c"
		first := keyed(x.As(x.owner), key).Post("api-keys", `{"name": "a", "permissions": ["agent.view"]}`).Is(201)
		keyed(x.As(x.owner), key).Post("api-keys", "{\"permissions\":[\"agent.view\"],\n\"name\":\"a\"}").Is(201).Has("data", first.Field("data"))
		keyed(x.As(x.owner), key).Post("api-keys", obj{"name": "b", "permissions": []string{"agent.view"}}).Is(422).Has("error.code", "idempotency_mismatch")

		other := x.neighbour()
		other.add(x.owner, "owner")
		for _, c := range []client{x.As(x.member("owner")), x.session(x.owner).client, other.As(x.owner)} {
			r := keyed(c, key).Post("api-keys", obj{"name": "a", "permissions": []string{"agent.view"}}).Is(201)
			require.NotEqual(t, first.Text("data.token"), r.Text("data.token"))
		}

		// A failure did nothing, so it is not remembered.
		body := obj{"id": "bot", "parent": ref{"environment", "later"}}
		keyed(x.client, key).Post("resources/agent", body).Is(422)
		x.Put("environments/later", obj{}).Is(201)
		keyed(x.client, key).Post("resources/agent", body).Is(201)
		x.Delete("resources/agent/bot").Is(204)
		keyed(x.client, key).Post("resources/agent", body).Is(201)
		x.Get("resources/agent/bot").Is(404)

		// An answer is kept even if there was nothing to change.
		keyed(x.client, "same").Put(staging.path(), obj{}).Is(200)
		x.Patch(staging.path(), obj{"name": "Renamed"}).Is(200)
		keyed(x.client, "same").Put(staging.path(), obj{}).Is(200)
		x.Get(staging.path()).Has("data.name", "Renamed")

		const file = "email,role\nnew@example.com,viewer\n"
		keyed(x.client, "file").Post("import/users", file).Is(200)
		keyed(x.client, "file").Post("import/users", file).Is(200).Has("data.created", 1)
		keyed(x.client, "file").Post("import/users", file+"more@example.com,viewer\n").Is(422).Has("error.code", "idempotency_mismatch")

		session := x.session(x.owner)
		keyed(session.client, key).Post("environments", obj{}).Is(201)
		x.Delete(path("sessions", session.id)).Is(204)
		keyed(session.client, key).Post("environments", obj{}).Is(401)

		// A token that has ended can repeat the change that ended it, and do nothing else.
		session = x.session(x.owner)
		refreshed := keyed(session.client, key).Post("sessions/refresh", nil).Is(200)
		keyed(session.client, key).Post("sessions/refresh", nil).Is(200).Has("data.token", refreshed.Text("data.token"))
		keyed(session.client, "another").Post("sessions/refresh", nil).Is(401)
		keyed(session.client, key).Get("me").Is(401)
		keyed(session.client, key).Post("check", obj{"permission": "agent.view"}).Is(401)
		keyed(session.client, key).Post("environments", obj{}).Is(422)

		keyed(x.client, strings.Repeat("k", 256)).Post("environments", obj{}).Is(400)
		keyed(x.client, "clé").Post("environments", obj{}).Is(400)
		keyed(x.client, key).Get("users").Is(200)
	})
}

func TestRacingRetriesOnTwoReplicasMakeOneChange(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		replicas, name := []client{x.client, x.replica()}, unique("raced")+"!"
		for _, c := range []struct {
			call
			actor, made string
		}{
			{call{"POST", "api-keys", obj{}}, x.owner, "api-keys"},
			{call{"POST", "resources/agent", obj{"id": "bot", "parent": staging}}, "", "resources/agent"},
			{call{"POST", "batch", batchOf(call{"POST", "resources/assessment", obj{"parent": staging}})}, "", "resources/assessment"},
			// Each of these takes the lock of another new tenant.
			{call{"POST", "tenants", obj{"name": name, "owner": obj{"id": x.owner}}}, "", "tenants?q=" + name},
		} {
			answers := make([]*response, 12)
			together(len(answers), func(i int) *response {
				answers[i] = c.send(keyed(replicas[i%2].As(c.actor), c.path))
				return answers[i]
			})
			for _, r := range answers {
				require.Less(t, r.Status, 300, "%s", r)
				require.Equal(t, answers[0].String(), r.String())
			}
			x.Get(c.made).Is(200).Has("meta.total", 1)
		}
	})
}
