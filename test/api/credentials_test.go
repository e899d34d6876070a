package api_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestAnAPIKeyHasItsPersonsCurrentRights(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		user, agent := x.member("manager"), x.resource("agent", staging)
		whole, narrowed := x.apiKey(user), x.apiKey(user, "agent.view", "api_key.manage")
		update := question{Permission: "agent.update", On: agent}
		require.True(t, ask(whole.client, update))
		require.False(t, ask(narrowed.client, update))
		narrowed.Get(agent.path()).Is(200)
		narrowed.Delete(agent.path()).Is(403)
		narrowed.Post("api-keys", obj{"name": "wider"}).Is(403)
		require.NotContains(t, string(whole.Get("api-keys").Is(200).Body), "ambit_")

		x.Patch(path("users", user), obj{"role": "viewer"}).Is(200)
		require.False(t, ask(whole.client, update))
		whole.Delete(path("api-keys", narrowed.id)).Is(204)
		narrowed.Get("me").Is(401)
	})
}

func TestSessions(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		user := x.member("viewer")
		laptop, phone := x.session(user), x.session(user)
		x.session(x.owner)
		require.ElementsMatch(t, []string{laptop.id, phone.id}, laptop.Get("sessions").Column("id"))
		fresh := laptop.With(laptop.Post("sessions/refresh", nil).Is(200).Text("data.token"))
		laptop.Get("me").Is(401)
		fresh.Delete(path("sessions", phone.id)).Is(204)
		phone.Get("me").Is(401)
		fresh.Get("me").Is(200).Has("data.id", user)
	})
}

func TestATenantCannotChangeAPersonElsewhere(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		other := x.neighbour()
		session := other.session(other.owner)
		sent := x.invite(x.As(x.owner), "viewer")
		x.Post("invitations/accept", obj{"token": sent.token, "user_id": other.owner, "email": emailOf(sent.user), "name": "Renamed"}).Is(200)
		x.As(x.owner).Post(path("users", other.owner, "reset-mfa"), nil).Is(200)
		x.As(x.owner).Delete(path("sessions", session.id)).Is(404)
		x.As(x.owner).Delete(path("users", other.owner)).Is(204)
		session.Get("me").Is(200).Has("data.email", emailOf(other.owner)).Has("data.name", nil)
	})
}

func TestSupportGrants(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		helper, agent, review := x.staff("platform_support"), x.resource("agent", staging), x.resource("assessment", staging)
		staff, member := x.platformSession(helper), x.member("viewer")
		staff.In("").Get("tenants").Is(200)
		staff.In("").Post("tenants", obj{"owner": obj{"id": helper}}).Is(403)
		staff.Patch(path("tenants", x.id), obj{"plan": "free"}).Is(403)
		staff.Post("support-grants", supportOf(helper, "manager", 73*time.Hour)).Is(422)
		staff.Post("support-grants", supportOf(member, "manager", time.Hour)).Is(422)
		unexplained := supportOf(helper, "manager", time.Hour)
		unexplained["reason"] = " "
		staff.Post("support-grants", unexplained).Is(422)

		id := staff.Post("support-grants", supportOf(helper, "manager", time.Hour)).Is(201).Text("data.id")
		staff.Patch(agent.path(), obj{"name": "Mended"}).Is(200)
		x.neighbour().denies(helper, "agent.view", theTenant)
		for _, by := range []client{staff, x.As(helper)} {
			for _, lasting := range []call{
				{"POST", "users/invite", obj{"email": "a@example.com", "role": "viewer"}},
				{"POST", "import/users", obj{csvBody: "email,role\na@example.com,viewer"}},
				{"POST", "import/resources", obj{csvBody: "type,id,owner_id\nagent,a," + member}},
				{"POST", "api-keys", obj{"name": "for later"}},
				{"PUT", review.path("members", member), obj{"role": "viewer"}},
				{"PATCH", agent.path(), obj{"owner_id": member}},
				{"POST", "resources/agent", obj{"owner_id": member}},
			} {
				lasting.send(by).Is(403)
			}
			by.Post("resources/agent", obj{}).Is(201).Has("data.owner_id", nil)
		}

		require.Equal(t, []string{id}, x.As(x.owner).Get("support-grants").Column("id"))
		x.As(x.owner).Delete(path("support-grants", id)).Is(204)
		x.denies(helper, "agent.view", agent)

		for _, meanwhile := range []string{"", "platform_admin"} {
			x.support(helper, "viewer")
			x.account(helper, obj{"role": meanwhile})
			x.account(helper, obj{"role": "platform_support"})
			x.denies(helper, "agent.view", agent)
		}
	})
}

func TestOnlyThePlatformChangesPlans(t *testing.T) {
	scenario(t, "assurance", func(_ *testing.T, x *tenant) {
		ops, tenant := x.platformSession(x.staff("platform_ops_admin")), path("tenants", x.id)
		x.As(x.owner).Patch(tenant, obj{"plan": "core"}).Is(403)
		ops.Patch(tenant, obj{"plan": "core"}).Is(200).Has("data.plan", "core")
		ops.Get("users").Is(403)
		ops.Put(path("platform", "users", x.owner), obj{"active": false}).Is(403)
		ops.Delete(tenant).Is(204)
	})
}
