package api_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheMainJob(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		sales, billing := x.resource("agent", staging), x.resource("agent", production)
		x.resource("assessment", staging)
		sent := x.invite(x.As(x.owner), "manager", staging)
		x.denies(sent.user, "agent.view", sales)
		x.accept(sent).Is(200).Has("data.role", "manager").Has("data.environments.0.id", "staging")
		x.allows(sent.user, "agent.update", sales)
		x.denies(sent.user, "agent.update", billing)

		viewer := x.member("viewer")
		x.own(viewer, billing)
		x.allows(viewer, "agent.update", billing)
		x.denies(viewer, "agent.delete", billing)

		x.Patch(path("users", sent.user), obj{"role": "member"}).Is(200)
		x.denies(sent.user, "agent.update", sales)
	})
}

func TestTenantsThatUseTheSameIDsStayApart(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		other := x.neighbour()
		for _, id := range []string{"a.b+c@example.com", "auth0|1", "a/b#c@d:e", "=3D", "*", "Zoë 日本"} {
			user, agent := unique(id), ref{"agent", id}
			x.add(user, "manager")
			other.add(user, "viewer")
			x.create(agent, staging)
			other.denies(user, "agent.view", agent)
			other.create(agent, staging)
			x.allows(user, "agent.delete", agent)
			other.denies(user, "agent.delete", agent)
			x.Delete(path("users", user)).Is(204)
			other.allows(user, "agent.view", agent)
		}
	})
}

func TestATenantKeepsAnActiveOwner(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		owner, asleep := path("users", x.owner), x.member("owner")
		x.Post(path("users", asleep, "suspend"), nil).Is(200)
		x.account(x.member("owner"), obj{"active": false})
		for _, by := range []client{x.client, x.As(x.owner)} {
			by.Delete(owner).Is(409)
			by.Post(owner+"/suspend", nil).Is(409)
			by.Patch(owner, obj{"role": "viewer"}).Is(409)
		}

		heir := x.member("viewer")
		x.account(x.owner, obj{"active": false})
		x.denies(x.owner, "agent.view", theTenant)
		x.platformSession(x.staff("platform_admin")).Post(path("tenants", x.id, "transfer"), obj{"user_id": heir}).Is(200)
		x.allows(heir, "settings.configure", theTenant)
	})
}

func TestTwoOwnersWhoOustEachOtherLeaveOne(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		for round := range 12 {
			x := x.neighbour()
			owners := []string{x.owner, x.member("owner")}
			statuses := together(2, func(i int) *response {
				by, target := x.As(owners[i]), path("users", owners[1-i])
				if round%2 == 1 {
					by = x.client
				}
				return []call{{"DELETE", target, nil}, {"POST", target + "/suspend", nil}, {"PATCH", target, obj{"role": "viewer"}}}[round%3].send(by)
			})
			require.Equal(t, 1, statuses[200]+statuses[204], "%v", statuses)
			require.Equal(t, 1, statuses[403]+statuses[409], "%v", statuses)
			require.Len(t, x.Get("users?role=owner&status=active").Column("id"), 1)
		}
	})
}

func TestASingleOwnerChangesOnlyByTransfer(t *testing.T) {
	scenario(t, "secops", func(t *testing.T, x *tenant) {
		roles := x.model.roles
		heirs := []string{x.member(roles[2]), x.member(roles[2]), x.member(roles[2])}
		x.Post("users", obj{"id": unique("second"), "role": roles[0]}).Is(409)
		x.Post("users/invite", obj{"email": "second@example.com", "role": roles[0]}).Is(409)
		x.Patch(path("users", heirs[0]), obj{"role": roles[0]}).Is(409)
		x.Post("import/users", "email,role\nsecond@example.com,"+roles[0]).Is(409)
		require.Equal(t, map[int]int{200: 1, 403: 2}, together(3, func(i int) *response {
			return x.As(x.owner).Post(path("tenants", x.id, "transfer"), obj{"user_id": heirs[i]})
		}))
		x.Get(path("users", x.owner)).Has("data.role", roles[1])
		require.Len(t, x.Get("users?role="+roles[0]).Column("id"), 1)
	})
}

func TestNobodyHandsOutOrTakesAwayMoreThanTheyHold(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		mine, theirs, review := x.resource("agent", staging), x.resource("agent", production), x.resource("assessment", staging)
		role := x.role("user.view", "user.invite", "user.update_role", "user.remove", "role.manage", "api_key.manage", "agent.view", "assessment.share")
		self, small, big := x.member(role, staging), x.role("agent.view"), x.role("agent.delete")
		junior, senior, elsewhere := x.member(small, staging), x.member("manager", staging), x.member(small, production)
		seniorsGrant, by := x.grant(senior, mine, "update"), x.As(self)
		x.share(senior, review, "lead_assessor")
		for _, c := range []call{
			{"POST", "users/invite", accessOf("manager", staging).bodyWith(obj{"email": "a@example.com"})},
			{"POST", "users/invite", accessOf(small, production).bodyWith(obj{"email": "a@example.com"})},
			{"POST", "users/invite", accessOf(small).bodyWith(obj{"email": "a@example.com"})},
			{"POST", "import/users", obj{csvBody: "email,role,environments\na@example.com,manager,staging"}},
			{"POST", "import/users", obj{csvBody: "email,role\na@example.com," + small}},
			{"PATCH", path("users", junior), obj{"role": "manager"}},
			{"PATCH", path("users", self), obj{"access_scope": "all"}},
			{"PATCH", path("users", senior), obj{"role": small}},
			{"POST", path("users", self, "environments"), obj{"environment_id": "production"}},
			{"DELETE", path("users", elsewhere, "environments", "production"), nil},
			{"POST", path("users", junior, "grants"), grantOf(mine, "update")},
			{"POST", path("users", elsewhere, "grants"), grantOf(theirs, "view")},
			{"DELETE", seniorsGrant, nil},
			{"PUT", review.path("members", self), obj{"role": "lead_assessor"}},
			{"DELETE", review.path("members", senior), nil},
			{"PUT", path("roles", role), obj{"permissions": []string{"agent.delete"}}},
			{"PUT", path("roles", big), obj{"permissions": []string{}}},
			{"POST", "api-keys", obj{"name": "more", "permissions": []string{"agent.delete"}}},
			{"POST", path("users", senior, "suspend"), nil},
			{"DELETE", path("users", senior), nil},
			{"DELETE", path("users", elsewhere), nil},
		} {
			c.send(by).Is(403)
		}
		x.invite(by, small, staging)
		by.Post(path("users", junior, "grants"), grantOf(mine, "view")).Is(201)
		by.Delete(path("users", junior)).Is(204)

		// The plan is ignored: on the free plan a manager still holds the exports that the role has.
		x.Patch(path("tenants", x.id), obj{"plan": "free"}).Is(200)
		x.invite(x.As(senior), "manager", staging)
	})
}

func TestSuspensionKeepsWhatRemovalEnds(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		role := x.role("api_key.manage")
		user, granted, owned, shared := x.member(role), x.resource("agent", staging), x.resource("agent", staging), x.resource("assessment", staging)
		x.grant(user, granted, "update")
		x.own(user, owned)
		x.share(user, shared, "contributor")
		held := func() []bool {
			return x.askAll([]question{{user, "agent.update", granted}, {user, "agent.update", owned}, {user, "assessment.update", shared}})
		}
		other := x.neighbour()
		session, key, elsewhere := x.session(user), x.apiKey(user), other.session(other.add(user, "viewer"))

		x.Post(path("users", user, "suspend"), nil).Is(200).Has("data.status", "suspended")
		require.Equal(t, []bool{false, false, false}, held())
		session.Get("me").Is(401)
		key.Get("me").Is(403)
		x.Post("sessions", obj{"user_id": user}).Is(403)

		x.Post(path("users", user, "reinstate"), nil).Is(200)
		require.Equal(t, []bool{true, true, true}, held())
		session.Get("me").Is(401)
		key.Get("me").Is(200)

		session = x.session(user)
		x.Delete(path("users", user)).Is(204)
		x.add(user, role)
		require.Equal(t, []bool{false, false, false}, held())
		session.Get("me").Is(401)
		key.Get("me").Is(401)
		x.Get(owned.path()).Has("data.owner_id", nil)
		elsewhere.Get("me").Is(200)
	})
}

func TestWhatLiesInAnEnvironmentReturnsWithIt(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		user, agent := x.member("member", staging), x.resource("agent", staging)
		x.grant(user, agent, "update")
		x.Delete(path("users", user, "environments", "staging")).Is(204)
		x.denies(user, "agent.update", agent)
		x.Post(path("users", user, "grants"), grantOf(agent, "view")).Is(422)
		x.Post(path("users", user, "environments"), obj{"environment_id": "staging"}).Is(201)
		x.allows(user, "agent.update", agent)
		x.Patch(agent.path(), obj{"parent": production}).Is(200)
		x.denies(user, "agent.update", agent)
	})
}

func TestANewObjectOrTenantWithAnOldIDInheritsNothing(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		user, scoped, review := x.holder(), x.member("manager", staging), x.resource("assessment", staging)
		agent := x.resource("agent", review)
		x.share(user, review, "lead_assessor")
		x.grant(user, agent, "update")
		x.Delete(staging.path()).Is(409)
		x.Delete(review.path()).Is(204)
		x.Get(agent.path()).Is(404)
		x.Delete(staging.path()).Is(204)
		x.create(agent, x.create(review, x.create(staging, theTenant)))
		require.Empty(t, x.permissions(user, agent))
		require.Empty(t, x.permissions(scoped, agent))

		previous, session, sent := x.owner, x.session(x.owner), x.invite(x.client, "owner")
		x.As(x.owner).Delete(path("tenants", x.id)).Is(204)
		x.owner = unique("owner")
		x.provision()
		require.Empty(t, x.permissions(previous, theTenant))
		session.Get("me").Is(401)
		x.accept(sent).Is(404)
		require.NotContains(t, string(x.Get("audit").Is(200).Body), previous)
	})
}

func TestACreatorOwnsWhatTheyCreate(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		user, other, review := x.member("member"), x.member("viewer"), ref{"assessment", "q1"}
		x.As(user).Post(review.collection(), creation(review, staging)).Is(201).Has("data.owner_id", user)
		x.Get(review.path("members")).Has("data.0.user_id", user).Has("data.0.role", "lead_assessor")
		x.As(user).Post("resources/agent", obj{"id": "a", "parent": review, "owner_id": other}).Is(201).Has("data.owner_id", other)

		agent := ref{"agent", "a"}
		x.As(other).Patch(agent.path(), obj{"name": "Mine"}).Is(200)
		x.As(other).Patch(agent.path(), obj{"owner_id": user}).Is(403)
		x.As(other).Patch(agent.path(), obj{"parent": production}).Is(403)
		x.As(x.member("manager", staging)).Patch(agent.path(), obj{"parent": production}).Is(403)
	})
}

func TestCustomRoles(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		role := x.role("agent.view")
		user := x.member(role, staging)
		x.Put("roles/MANAGER", obj{"permissions": []string{}}).Is(409)
		x.Put("roles/typo", obj{"permissions": []string{"agent.veiw"}}).Is(422)
		x.neighbour().Post("users", obj{"id": user, "role": role}).Is(422)
		x.Put(path("roles", role), obj{"permissions": []string{"agent:update"}}).Is(200)
		require.Equal(t, []string{"agent.update"}, x.permissions(user, staging))
		x.Delete(path("roles", role)).Is(409)
		x.Delete(path("users", user)).Is(204)
		x.Delete(path("roles", role)).Is(204)
	})
}
