package api_test

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"
)

// logged returns the types of the events that something leaves in the tenant's log, oldest first.
func (x *tenant) logged(do func()) []string {
	x.t.Helper()
	cursor := x.Get("events?from=now").Is(200).Text("meta.next_cursor")
	do()
	return x.Get("events?cursor=" + cursor).Column("event_type")
}

// put requires that a PUT answers a status and leaves some events, and that its repeat answers the same data and leaves none.
func (x *tenant) put(route string, body obj, status int, events ...string) *response {
	x.t.Helper()
	var first *response
	require.Equal(x.t, append([]string{}, events...), x.logged(func() { first = x.Put(route, body).Is(status) }))
	require.Empty(x.t, x.logged(func() { x.Put(route, body).Is(200).Has("data", first.Field("data")) }))
	return first
}

func TestAPutCreatesOrMakesItSoAndARepeatLogsNothing(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		x.put("environments/qa", obj{"name": "QA"}, 201, "environment.created").Has("data.name", "QA")
		x.put("environments/qa", obj{"id": "qa"}, 200, "environment.renamed").Has("data.name", "qa")
		x.Put("environments/qa", obj{"id": "other"}).Is(422).Has("error.details.0.field", "id")

		kim, bot := unique("kim"), ref{"agent", "a/b"}
		user := path("users", kim)
		x.put(user, accessOf("manager", staging).bodyWith(obj{"email": "Kim@example.com "}), 201, "user.added")
		x.put(bot.path(), obj{"parent": staging}, 201, "resource.created")
		x.allows(kim, "agent.update", bot)
		x.put(bot.path(), obj{"name": "Bot", "parent": production, "owner_id": x.owner}, 200, "resource.renamed", "resource.moved", "resource.owner_changed")
		x.denies(kim, "agent.update", bot)
		x.put(bot.path(), obj{"name": "Bot", "parent": production}, 200, "resource.owner_changed").Has("data.owner_id", nil)

		team := x.group("", kim)
		x.Post(user+"/suspend", nil).Is(200)
		x.put(user, obj{"email": "kim@new.example", "name": "Kim", "role": "viewer"}, 200, "user.updated", "user.role_changed").
			Has("data.email", "kim@new.example").Has("data.access_scope", "all").Has("data.status", "suspended")
		x.Post(user+"/reinstate", nil).Is(200)
		x.allows(kim, "agent.view", bot)
		require.Equal(t, []string{kim}, x.Get(path("groups", team, "members")).Column("user_id"))
		require.Equal(t, []string{kim}, x.Get("users?q=new.example").Column("id"))

		require.Empty(t, x.logged(func() {
			x.Put(user, obj{"email": emailOf(x.owner), "role": "admin"}).Is(409).Has("error.code", "already_exists")
			x.Put(path("users", x.owner), obj{"name": "Demoted", "role": "viewer"}).Is(409).Has("error.code", "last_owner")
			x.Put(bot.path(), obj{"name": "Lost", "parent": ref{"environment", "missing"}}).Is(422)
		}))

		require.Equal(t, map[int]int{201: 1, 200: 7}, together(8, func(int) *response { return x.Put("environments/raced", obj{}) }))
	})
}

func TestAPersonsPutMeetsTheGuardsOfCreatingOrOfChanging(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		bot, maker, editor := ref{"agent", "bot"}, x.holder("agent.create"), x.holder("agent.update", "agent.view")
		body := obj{"name": "Bot", "parent": staging}
		x.As(editor).Put(bot.path(), body).Is(403)
		x.As(maker).Put(bot.path(), body).Is(201).Has("data.owner_id", maker)
		x.As(editor).Put(bot.path(), obj{"name": "Renamed", "parent": staging}).Is(200).Has("data.owner_id", maker)
		x.As(editor).Put(bot.path(), obj{"parent": production}).Is(403)
		x.As(editor).Put(bot.path(), obj{"parent": staging, "owner_id": editor}).Is(403)

		// Someone who may not know of it learns no more than a POST would tell them.
		blind := x.As(x.holder())
		blind.Put(bot.path(), body).Is(403).Has("error", blind.Put("resources/agent/missing", body).Is(403).Field("error"))
		blind.Put(staging.path(), obj{}).Is(403).Has("error", blind.Put("environments/missing", obj{}).Is(403).Field("error"))
	})
}

func TestAPutOfATenantKeepsItsPlanAndEnsuresItsOwner(t *testing.T) {
	forModels(t, []string{"default", "agentops", "governance", ownModel}, func(t *testing.T, x *tenant) {
		m, fresh := x.model, unique("tenant")
		body := obj{"name": "Fresh", "owner": obj{"email": "first@example.com"}}
		x.In("").Put(path("tenants", fresh), body).Is(201)
		x.In("").Put(path("tenants", fresh), body).Is(200)
		require.Equal(t, []string{"tenant.created", "user.added"}, x.In(fresh).Get("events").Column("event_type"))
		x.In("").Put(path("tenants", unique("tenant")), obj{}).Is(422)

		route, heir := path("tenants", x.id), unique("heir")
		x.put(route, obj{"name": "Acme", "owner": obj{"id": x.owner}}, 200, "tenant.renamed").Has("data.plan", m.bestPlan())
		x.Put(route, obj{"name": "Acme", "owner": obj{"id": heir}}).Is(200)
		x.put(route, obj{"name": "Acme", "owner": obj{"id": heir, "name": "Heir"}}, 200, "user.updated")
		owners := []string{heir, x.owner}
		if m.singleOwner {
			owners = owners[:1]
		}
		require.ElementsMatch(t, owners, x.Get("users?role="+m.roles[0]).Column("id"))

		member := x.member(m.roles[1])
		x.Put(route, obj{"owner": obj{"email": emailOf(member)}}).Is(200)
		x.Get(path("users", member)).Has("data.role", m.roles[0])
	})
}

func TestASearchIgnoresCaseAndAccents(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		for id, name := range map[string]string{"a1": "Café Zürich", "A2": "Plain 100%", "straße": ""} {
			x.Put(path("resources", "agent", id), obj{"name": name, "parent": staging}).Is(201)
		}
		finds := func(text string, want ...string) {
			t.Helper()
			require.ElementsMatch(t, want, x.Get("resources/agent?q="+url.QueryEscape(text)).Has("meta.total", len(want)).Column("id"), text)
		}
		finds("CAFE zur", "a1")
		finds("a2", "A2")
		finds("pláin", "A2")
		finds("%", "A2")
		finds("STRASSE", "straße")
		finds("agent")
		finds("_")
		x.Patch("resources/agent/a1", obj{"name": "Genf"}).Is(200)
		x.Patch("resources/agent/A2", obj{"name": "Génève"}).Is(200)
		finds("zurich")
		finds("gen", "a1", "A2")

		x.Patch(path("tenants", x.id), obj{"name": "Ærø " + x.id + "!"}).Is(200)
		require.Equal(t, []string{x.id}, x.Get("tenants?q="+url.QueryEscape("AERO "+x.id+"!")).Column("id"))
	})
}
