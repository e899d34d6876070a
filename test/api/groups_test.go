package api_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// These are the groups of the manual's example. TestRandomHistoriesOfGroups compares others with the written rule.
type engineering struct {
	kim            string
	roadmap, agent ref
}

// withEngineering puts Kim, who has no permission of their own, in Backend, which is in Engineering.
func (x *tenant) withEngineering() engineering {
	x.t.Helper()
	e := engineering{kim: unique("kim"), roadmap: ref{"assessment", "roadmap"}}
	x.Post("users", obj{"id": e.kim, "name": "Kim", "email": emailOf(e.kim), "role": x.role()}).Is(201)
	x.Post(e.roadmap.collection(), obj{"id": e.roadmap.ID, "name": "Roadmap", "parent": staging}).Is(201)
	e.agent = x.create(ref{"agent", "bot"}, e.roadmap)
	x.Post("groups", obj{"id": "engineering", "name": "Engineering"}).Is(201)
	x.Put("groups/backend", obj{"name": "Backend"}).Is(201)
	x.nest("engineering", "backend")
	x.Put(path("groups", "backend", "members", e.kim), nil).Is(200)
	x.shareWithGroup("engineering", e.roadmap, "contributor")
	return e
}

func TestAnExplanationNamesTheChainOfGroups(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		e, other := x.withEngineering(), x.resource("agent", production)
		explain := func(permission string, on ref) *response {
			return x.Post("check/explain", question{e.kim, permission, on}).Is(200)
		}
		explain("agent.update", e.agent).Has("data.reason", "resource_role").Has("data.groups", []string{"backend", "engineering"}).
			Has("data.message", "Kim is in Backend, which is in Engineering, which is a contributor of Roadmap. That allows agent.update on bot.")

		x.grantToGroup("backend", other, "view")
		explain("agent.view", other).Has("data.reason", "grant").Has("data.groups", []string{"backend"})
		x.Patch("groups/engineering", accessOf("manager", staging).body()).Is(200)
		explain("agent.delete", e.agent).Has("data.reason", "role").Has("data.groups", []string{"backend", "engineering"})
		explain("agent.delete", other).Has("data.allowed", false).Has("data.reason", "outside_scope")
		x.grantToGroup("everyone", other, "update")
		explain("agent.update", other).Has("data.reason", "grant").Has("data.groups", []string{"everyone"})
	})
}

func TestWhatComesBySeveralWaysCountsOnce(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e := x.withEngineering()
		x.Put(path("groups", "engineering", "members", e.kim), nil).Is(200)
		x.Patch("groups/backend", obj{"role": "viewer"}).Is(200)
		x.grantToGroup("everyone", e.agent, "view")

		require.Equal(t, []string{"bot"}, pages(t, x.client, "lookup/resources", obj{"user_id": e.kim, "permission": "agent.view", "type": "agent"}, 1, "id"))
		viewers := pages(t, x.client, "lookup/users", obj{"permission": "agent.view", "resource": e.agent}, 1000, "id")
		require.Len(t, slices.DeleteFunc(viewers, func(user string) bool { return user != e.kim }), 1)
		require.Equal(t, []string{e.kim}, pages(t, x.client, "groups/engineering/members?nested=true", nil, 1, "user_id"))
		require.Equal(t, []string{"backend", "engineering", "everyone"}, pages(t, x.client, path("users", e.kim, "groups"), nil, 1, "id"))
	})
}

func TestListsMarkWhatIsInherited(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e := x.withEngineering()
		require.Empty(t, x.Get("groups/engineering/members").Column("user_id"))
		x.Get("groups/engineering/members?nested=true").Has("data.0.user_id", e.kim).Has("data.0.direct", false)
		x.Get(path("users", e.kim, "groups")).Has("data.0.direct", true).Has("data.1.direct", false).Has("data.1.via", []string{"backend"})
		require.Equal(t, []string{"backend"}, x.Get("groups/engineering/groups").Column("id"))
		require.Equal(t, []string{"engineering"}, x.Get("groups?q=GINE").Column("id"))
		x.Get(e.roadmap.path("groups")).Has("data.0.group_id", "engineering").Has("data.0.role", "contributor")
	})
}

func TestAGroupNeverWidensAScope(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		testing := x.resource("environment", theTenant)
		near, far, loose := x.resource("agent", staging), x.resource("agent", production), x.resource("agent", theTenant)
		scoped, unscoped := x.member(x.role(), staging, testing), x.holder()
		group := x.group("manager", scoped, unscoped)
		x.grantToGroup(group, far, "view")
		x.grantToGroup("everyone", far, "update")
		x.allows(scoped, "agent.delete", near)
		x.allows(scoped, "user.invite", theTenant)
		x.allows(unscoped, "agent.delete", loose)
		for _, permission := range []string{"agent.view", "agent.update"} {
			x.denies(scoped, permission, far)
			x.denies(scoped, permission, loose)
		}

		x.Patch(path("groups", group), accessOf("manager", staging, production).body()).Is(200)
		x.allows(scoped, "agent.create", staging)
		x.denies(scoped, "agent.create", testing)
		x.denies(scoped, "agent.create", production)
		x.allows(unscoped, "agent.create", production)
		x.denies(unscoped, "agent.delete", loose)
	})
}

func TestOnlyAnActiveMemberGetsAnythingFromAGroup(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e, open := x.withEngineering(), x.resource("agent", production)
		x.Patch("groups/backend", obj{"role": "member"}).Is(200)
		x.grantToGroup("everyone", open, "update")
		has := func(user string, want bool) {
			t.Helper()
			require.Equal(t, []bool{want, want, want},
				x.askAll([]question{{user, "agent.update", e.agent}, {user, "user.view", theTenant}, {user, "agent.update", open}}))
		}
		has(e.kim, true)
		has(x.neighbour().owner, false)
		x.Post(path("users", e.kim, "suspend"), nil).Is(200)
		has(e.kim, false)
		require.NotContains(t, x.Get("groups/everyone/members").Column("user_id"), e.kim)
		x.Post(path("users", e.kim, "reinstate"), nil).Is(200)
		has(e.kim, true)
		x.account(e.kim, obj{"active": false})
		has(e.kim, false)
		x.account(e.kim, obj{"active": true})
		has(e.kim, true)

		x.Delete(path("users", e.kim)).Is(204)
		has(e.kim, false)
		x.add(e.kim, x.role())
		x.denies(e.kim, "agent.update", e.agent)
	})
}

func TestAGroupThatIsMadeAgainHoldsNothing(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e := x.withEngineering()
		x.Delete("groups/engineering").Is(204)
		x.denies(e.kim, "agent.view", e.agent)
		x.Put("groups/engineering", obj{}).Is(201)
		require.Empty(t, x.Get("groups/engineering/groups").Column("id"))
		x.nest("engineering", "backend")
		x.denies(e.kim, "agent.view", e.agent)

		require.Equal(t, []string{"group.subgroup_added", "group.created", "group.deleted", "group.holdings_ended", "resource.group_set", "group.member_added"},
			x.Get("audit?limit=6").Column("event_type"))
		x.Get("audit?event_type=group.member_added").Has("data.0.user_id", e.kim).Has("data.0.target", ref{"group", "backend"})
	})
}

func TestBadInputAboutGroupsChangesNothing(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e, other := x.withEngineering(), x.neighbour()
		foreign, role := other.group(""), x.role()
		x.Patch("groups/backend", obj{"role": role}).Is(200)
		for _, c := range []struct {
			call   call
			status int
			says   string
		}{
			{call{"PUT", "groups/backend/groups/engineering", nil}, 409, "engineering in backend in engineering"},
			{call{"PUT", "groups/backend/groups/backend", nil}, 409, "cycle"},
			{call{"PUT", path("groups", "backend", "groups", foreign), nil}, 404, foreign},
			{call{"PUT", path("groups", foreign, "members", e.kim), nil}, 404, foreign},
			{call{"PUT", e.roadmap.path("groups", foreign), obj{"role": "viewer"}}, 404, foreign},
			{call{"POST", path("groups", foreign, "grants"), grantOf(e.agent, "view")}, 404, foreign},
			{call{"POST", "users/invite", obj{"email": "new@example.com", "group_ids": []string{foreign}}}, 422, foreign},
			{call{"PUT", path("groups", "backend", "members", other.owner), nil}, 404, other.owner},
			{call{"PUT", path("groups", "backend", "members", e.kim), obj{"expires_at": time.Now().Add(-time.Minute)}}, 422, "expires_at"},
			{call{"DELETE", path("groups", "engineering", "members", e.kim), nil}, 404, "not a direct member"},
			{call{"POST", "groups", obj{"id": "backend"}}, 409, "exists"},
			{call{"POST", "groups", obj{"role": "owner"}}, 422, "owner role"},
			{call{"POST", "groups", obj{"role": "pilot"}}, 422, "pilot"},
			{call{"POST", "groups", accessOf("viewer", staging).body()}, 422, "viewer"},
			{call{"POST", "groups", accessOf("member", ref{ID: "moon"}).body()}, 422, "moon"},
			{call{"PUT", "groups/backend", obj{"id": "frontend"}}, 422, "id"},
			{call{"PUT", e.roadmap.path("groups", "backend"), obj{"role": "pilot"}}, 422, "pilot"},
			{call{"DELETE", path("roles", role), nil}, 409, "group"},
			{call{"PATCH", "groups/everyone", obj{"role": "viewer"}}, 422, "no tenant role"},
			{call{"PUT", path("groups", "everyone", "members", e.kim), nil}, 422, "no members"},
			{call{"PUT", "groups/everyone/groups/backend", nil}, 422, "no subgroups"},
			{call{"PUT", "groups/backend/groups/everyone", nil}, 422, "cannot be put in a group"},
			{call{"DELETE", "groups/everyone", nil}, 409, "always exists"},
		} {
			x.changesNothing(func() { require.Contains(t, c.call.send(x.client).Is(c.status).Text("error.message"), c.says, c.call) })
		}
	})
}

func TestAModelWithoutGroupsSaysSo(t *testing.T) {
	scenario(t, "ledger", func(_ *testing.T, x *tenant) {
		x.Get("groups").Is(409).Has("error.code", "no_groups")
		x.Post("groups", obj{}).Is(409).Has("error.code", "no_groups")
		x.Get(path("users", x.owner, "groups")).Is(409).Has("error.code", "no_groups")
	})
}

func TestTwoNestingsAtOnceMakeNoCycle(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		for range 5 {
			pair := []string{x.group(""), x.group("")}
			require.Equal(t, map[int]int{200: 1, 409: 1}, together(2, func(i int) *response { return x.Put(path("groups", pair[i], "groups", pair[1-i]), nil) }))
		}
	})
}

func TestTheDeepestGroupsReachTheDeepestResource(t *testing.T) {
	scenario(t, "clinic", func(t *testing.T, x *tenant) {
		const levels = 16
		user := x.holder()
		chain := []string{x.group("", user)}
		for len(chain) < levels {
			chain = append(chain, x.group(""))
			x.nest(chain[len(chain)-1], chain[len(chain)-2])
		}
		top, spare := chain[levels-1], x.group("")
		for _, tooDeep := range []string{path("groups", spare, "groups", top), path("groups", chain[0], "groups", spare)} {
			require.Contains(t, x.Put(tooDeep, nil).Is(422).Text("error.message"), fmt.Sprint("at most ", levels))
		}

		outer := x.resource("assessment", staging)
		inner := outer
		for range levels - 1 {
			inner = x.resource("folder", inner)
		}
		x.Post("resources/folder", obj{"parent": inner}).Is(422)
		reaches := func() {
			t.Helper()
			x.allows(user, "folder.view", inner)
			x.Post("check/explain", question{user, "folder.view", inner}).Is(200).Has("data.groups", chain)
			require.Contains(t, x.Post("lookup/users", obj{"permission": "folder.view", "resource": inner}).Column("id"), user)
			require.Len(t, x.Post("lookup/resources", obj{"user_id": user, "permission": "folder.view", "type": "folder"}).Column("id"), levels-1)
		}
		x.shareWithGroup(top, outer, "consulted")
		reaches()
		x.Delete(outer.path("groups", top)).Is(204)
		x.denies(user, "folder.view", inner)
		x.Patch(path("groups", top), obj{"role": x.role("folder.view")}).Is(200)
		reaches()
	})
}

func TestAGroupIsInAnotherByAtMostAHundredChains(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		// tenWays puts one group in another through each of ten more.
		tenWays := func(top, bottom string) {
			for range 10 {
				between := x.group("")
				x.nest(top, between)
				x.nest(between, bottom)
			}
		}
		user, agent := x.holder(), x.resource("agent", staging)
		top, middle, bottom := x.group(""), x.group(""), x.group("", user)
		tenWays(top, middle)
		tenWays(middle, bottom)
		x.grantToGroup(top, agent, "update")
		require.Contains(t, x.Post("lookup/users", obj{"permission": "agent.update", "resource": agent}).Column("id"), user)

		// The nesting that is one too many may be at the bottom, or above it.
		for child, chains := range map[string]int{bottom: 101, middle: 110} {
			require.Contains(t, x.Put(path("groups", top, "groups", child), nil).Is(422).Text("error.message"), fmt.Sprintf("%q in %q by %d ", bottom, top, chains))
		}
		x.nest(x.group(""), bottom)
	})
}

func TestTheAccessReviewCountsGroups(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e, ends := x.withEngineering(), time.Now().Add(time.Hour).UTC().Truncate(time.Second)
		x.Patch("groups/engineering", accessOf("member", production).body()).Is(200)
		x.Patch(path("users", e.kim), obj{"role": "viewer"}).Is(200)
		x.grantToGroup("everyone", e.agent, "view")
		x.Put(path("groups", "backend", "members", e.kim), obj{"expires_at": ends}).Is(200)
		x.Get("access-review").Has("data.0.id", e.kim).Has("data.0.groups.1.role", "member").Has("data.0.grants.0.group_id", "everyone").
			Has("data.0.resource_roles.0.group_id", "engineering").Has("data.0.resource_roles.0.expires_at", ends)

		file := x.Get("access-review?format=csv").Is(200).Body
		rows, err := csv.NewReader(strings.NewReader(string(file))).ReadAll()
		require.NoError(t, err)
		until := "until " + ends.Format(time.RFC3339)
		for column, want := range map[string]string{
			"grants": "agent:bot (view via everyone)", "resource_roles": "assessment:roadmap (contributor " + until + " via engineering)",
			"groups": "backend (" + until + ")", "inherited_groups": "engineering (" + until + ")", "group_roles": "member in [production] " + until + " via engineering",
		} {
			require.Equal(t, want, rows[1][slices.Index(rows[0], column)], column)
		}

		other := x.neighbour()
		require.Contains(t, other.Post("import/users", file).Is(422).String(), "unknown group")
		other.Put("groups/backend", obj{}).Is(201)
		other.Post("import/users", file).Is(200)
		other.Get("groups/backend/members").Has("data.0.user_id", e.kim).Has("data.0.expires_at", ends)
	})
}

func TestInvitationsAndImportsNameGroups(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e, gone := x.withEngineering(), x.group("manager")
		invitee := unique("invitee")
		sent := x.Post("users/invite", obj{"email": emailOf(invitee), "role": "viewer", "group_ids": []string{"backend", gone}}).Is(201)
		x.Delete(path("groups", gone)).Is(204)
		x.Put(path("groups", gone), obj{"role": "manager"}).Is(201)
		sent = x.Post(path("invitations", sent.Text("data.id"), "resend"), nil).Is(200).Has("data.group_ids", []string{"backend"})
		x.accept(offer{user: invitee, token: sent.Text("data.token")}).Is(200)
		x.allows(invitee, "agent.update", e.agent)
		x.denies(invitee, "agent.delete", e.agent)

		member, newcomer := x.member("viewer"), unique("newcomer")
		file := fmt.Sprintf("id,email,role,groups\n%s,%s,viewer,Backend\n%s,%s,viewer,\"engineering, everyone\"\n",
			member, emailOf(member), newcomer, emailOf(newcomer))
		x.changesNothing(func() { x.Post("import/users?dry_run=true", file).Is(200).Has("data.updated", 1) })
		x.Post("import/users", file).Is(200).Has("data.updated", 1).Has("data.created", 1)
		x.As(x.owner).Post("import/users", "email,groups\nlater@example.com,backend\n").Is(200).Has("data.invited", 1)
		x.allows(member, "agent.update", e.agent)
		x.allows(newcomer, "agent.update", e.agent)
		x.Get("invitations").Has("data.0.group_ids", []string{"backend"})
		x.Post("import/users", file).Is(200).Has("data.unchanged", 2)
		require.Len(t, x.Get("groups/engineering/members?nested=true").Column("user_id"), 4)
	})
}
