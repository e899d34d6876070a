package api_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// stored is the text of every row that the tenant's server has.
func (x *tenant) stored() string {
	unzipped, err := gzip.NewReader(bytes.NewReader(x.backup()))
	require.NoError(x.t, err)
	text, err := io.ReadAll(unzipped)
	require.NoError(x.t, err)
	return string(text)
}

func TestAPersonsTenantsComeWithTheirRoles(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		other, kim := x.neighbour(), x.member("manager", staging)
		x.neighbour()
		other.add(kim, "viewer")
		other.Post(path("users", kim, "suspend"), nil).Is(200)
		route := "tenants?user_id=" + kim
		type membership struct {
			ID, Role, Status string
			Scope            string `json:"access_scope"`
		}
		want := []membership{{x.id, "manager", "active", "scoped"}, {other.id, "viewer", "suspended", "all"}}
		for _, c := range []client{x.In(""), x.client, x.In("").As(kim)} {
			require.ElementsMatch(t, want, ambittest.Data[[]membership](c.Get(route).Has("meta.total", 2)))
		}
		require.ElementsMatch(t, []string{x.id, other.id}, pages(t, x.client, route, nil, 1, "id"))
		require.Empty(t, x.Get("tenants?user_id=nobody").Column("id"))
		// A backend that has lost the person's ID must not be given every tenant.
		x.Get("tenants?user_id=").Is(422)

		// Nothing that belongs to one tenant learns of another.
		for _, c := range []client{x.session(kim).client, x.apiKey(kim).client, x.As(x.owner), x.With(x.server.CheckKey), x.platformSession(x.staff("platform_support"))} {
			c.Get(route).Is(403)
		}
	})
}

func TestErasingAnAccountLeavesOnlyItsID(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := alone(t, mode, "default")
		left, supported, hook := x.neighbour(), x.neighbour(), newReceiver(t, x.In(""))
		const kim, name = "kim", "Kim Erasable"
		account := path("platform", "users", kim)
		sent := x.Post("users/invite", obj{"email": "erasable@example.com", "role": "manager"}).Is(201)
		x.Post("invitations/accept", obj{"token": sent.Text("data.token"), "user_id": kim, "email": "erasable@example.com", "name": name}).Is(200)
		left.Put("users/kim", obj{"email": "erasable@elsewhere.example", "name": name}).Is(201)
		left.Delete("users/kim").Is(204)
		left.Post("users/invite", obj{"email": "erasable@elsewhere.example"}).Is(201)
		x.account(kim, obj{"role": "platform_support", "email": "erasable@new.example"})
		supported.support(kim, "viewer")
		supported.Post("users/invite", obj{"email": "erasable@new.example"}).Is(201)
		kept := supported.invite(supported.client, "viewer")
		review, bot := x.resource("assessment", staging), ref{"agent", "bot"}
		x.As(kim).Put(bot.path(), obj{"name": "A bot's name", "parent": staging}).Is(201)
		x.share(kim, review, "reviewer")
		x.group("manager", kim)
		credentials := []client{x.session(kim).client, x.apiKey(kim).client, x.platformSession(kim)}
		supported.allows(kim, "agent.view", staging)

		sole := x.neighbour()
		sole.add(kim, "viewer")
		sole.Post(path("tenants", sole.id, "transfer"), obj{"user_id": kim}).Is(200)
		require.Contains(t, x.Delete(account).Is(409).Has("error.code", "last_owner").Text("error.message"), sole.id)
		x.allows(kim, "agent.update", bot)
		sole.Post(path("tenants", sole.id, "transfer"), obj{"user_id": sole.owner}).Is(200)

		require.Regexp(t, "Erasable", x.stored())
		x.Delete(account).Is(204)
		require.NotRegexp(t, "(?i)erasable", x.stored())
		x.Get(account).Is(404)
		x.Delete(account).Is(404)
		x.denies(kim, "agent.view", bot)
		supported.denies(kim, "agent.view", staging)
		for _, c := range credentials {
			c.Get("me").Is(401)
		}
		for _, tuple := range x.server.Tuples(t) {
			require.NotContains(t, tuple, "user:kim")
		}
		x.Get(bot.path()).Has("data.owner_id", nil)
		x.Get("audit?actor_id=kim&event_type=resource.created").Has("data.0.after.name", "A bot's name")
		x.Get("audit?limit=1").Has("data.0.event_type", "user.removed").Has("data.0.before.role", "manager")
		supported.accept(kept).Is(200)
		for e, _ := hook.next(); e.Type != "account.erased"; {
			e, _ = hook.next()
		}

		x.Put("users/kim", obj{"role": "viewer"}).Is(201)
		x.Get(account).Has("data.role", nil)
	})
}

func TestARememberedAnswerHoldsNoTokenInClear(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := alone(t, mode, "default")
		made := keyed(x.client, "a key of the caller's").Post("sessions", obj{"user_id": x.owner}).Is(201)
		rows := x.stored()
		require.Contains(t, rows, `"name":"remembered_answers","columns":["id","sealed","expires_at"],"rows":1`)
		require.NotContains(t, rows, made.Text("data.token")[len("ambit_session_"):])
		require.NotContains(t, rows, "a key of the caller's")
		// These begin the JSON of an answer in base64, as it would be if it were only encoded.
		require.NotRegexp(t, `eyJkYXRh|eyJTdGF0`, rows)
	})
}
