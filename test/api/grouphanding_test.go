package api_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// organiser adds a member who may manage groups, people and invitations, with some more permissions.
func (x *tenant) organiser(more ...string) string {
	x.t.Helper()
	return x.holder(append(more, "user.view", "user.update_role", "user.invite")...)
}

func TestNobodyGainsThroughAGroupWhatTheyCouldNotHandOut(t *testing.T) {
	// Each way gives a group something that needs agent.update or agent.delete.
	for name, give := range map[string]func(x *tenant, group string){
		"a role": func(x *tenant, group string) {
			x.Patch(path("groups", group), obj{"role": x.role("agent.delete")}).Is(200)
		},
		"a grant": func(x *tenant, group string) { x.grantToGroup(group, x.resource("agent", staging), "update") },
		"resource role": func(x *tenant, group string) {
			x.shareWithGroup(group, x.resource("assessment", staging), "contributor")
		},
	} {
		t.Run(name, func(t *testing.T) {
			scenario(t, "default", func(_ *testing.T, x *tenant) {
				weak, strong := x.organiser(), x.organiser()
				x.group("manager", strong)
				parent, child, own, friend, none := x.group(""), x.group(""), x.group("", weak), x.holder(), x.role()
				x.nest(parent, child)
				give(x, parent)
				for _, attempt := range []call{
					{"PUT", path("groups", child, "members", weak), nil},
					{"PUT", path("groups", parent, "members", friend), nil},
					{"PUT", path("groups", child, "groups", own), nil},
					{"POST", "users/invite", obj{"email": "a@example.com", "role": none, "group_ids": []string{child}}},
					{"POST", "import/users", obj{csvBody: "email,role,groups\nb@example.com," + none + "," + child + "\n"}},
				} {
					x.changesNothing(func() { require.Contains(x.t, attempt.send(x.As(weak)).String(), "more than", attempt) })
					require.Less(x.t, attempt.send(x.As(strong)).Status, 300, attempt)
					x.Delete(path("groups", child, "members", weak))
					x.Delete(path("groups", child, "groups", own))
				}
			})
		})
	}
}

func TestNobodyEditsAGroupPastWhatTheyHold(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		role := x.role("user.view", "user.update_role", "role.manage", "agent.view", "assessment.view", "assessment.share")
		caller, review, agent := x.member(role, staging), x.resource("assessment", staging), x.resource("agent", staging)
		viewing := x.role("agent.view")
		own, as := x.group("", caller), x.As(caller)
		exceeds(as.Patch(path("groups", own), accessOf("manager", staging).body()))
		exceeds(as.Patch(path("groups", own), obj{"role": viewing}))
		as.Patch(path("groups", own), accessOf(viewing, staging).body()).Is(200)
		exceeds(as.Patch(path("groups", own), obj{"access_scope": "all"}))
		exceeds(as.Put(path("roles", viewing), obj{"permissions": []string{"agent.delete"}}))
		for _, group := range []string{own, "everyone"} {
			exceeds(as.Post(path("groups", group, "grants"), grantOf(agent, "update")))
			exceeds(as.Put(review.path("groups", group), obj{"role": "contributor"}))
		}

		// A role that only a group has is no easier to widen than one that a person has.
		everywhere := x.role()
		x.group(everywhere, x.holder())
		exceeds(as.Put(path("roles", everywhere), obj{"permissions": []string{"agent.view"}}))
	})
}

func TestWideningAScopeHandsOutWhatTheMembersGroupsHold(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		caller, member, far := x.organiser("environment.view"), x.member(x.role(), staging), x.resource("agent", production)
		grant := x.grantToGroup(x.group("", member), far, "update")
		exceeds(x.As(caller).Patch(path("users", member), obj{"access_scope": "all"}))
		x.Delete(grant).Is(204)
		x.As(caller).Patch(path("users", member), obj{"access_scope": "all"}).Is(200)
	})
}

func TestWhatIsHeldThroughAGroupIsHandedOutForNoLonger(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		caller, friend, group, ends := x.organiser(), x.holder(), x.group(x.role("agent.view")), time.Now().Add(time.Hour)
		x.Put(path("groups", group, "members", caller), obj{"expires_at": ends}).Is(200)
		as, agent := x.As(caller), x.resource("agent", staging)
		exceeds(as.Put(path("groups", group, "members", caller), nil))
		exceeds(as.Put(path("groups", group, "members", friend), obj{"expires_at": ends.Add(time.Second)}))
		exceeds(as.Put(path("groups", group, "groups", x.group("", caller)), nil))
		exceeds(as.Post(path("users", caller, "grants"), grantOf(agent, "view")))
		exceeds(as.Patch(path("users", friend), obj{"role": x.role("agent.view")}))
		as.Put(path("groups", group, "members", friend), obj{"expires_at": ends}).Is(200)

		x.Put(path("groups", group, "members", caller), nil).Is(200)
		as.Post(path("users", friend, "grants"), grantOf(agent, "view")).Is(201)
	})
}

func TestNobodyTakesFromAStrongerPersonThroughAGroup(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		caller, stronger, peer := x.organiser("agent.view", "user.remove"), x.holder("billing.view"), x.holder()
		parent, child := x.group(x.role("agent.view")), x.group("", stronger, peer)
		x.nest(parent, child)
		as := x.As(caller)
		for _, attempt := range []call{
			{"DELETE", path("groups", child, "members", stronger), nil},
			{"PUT", path("groups", child, "members", stronger), obj{"expires_at": time.Now().Add(time.Hour)}},
			{"DELETE", path("groups", parent, "groups", child), nil},
			{"PATCH", path("groups", parent), obj{"role": nil}},
			{"DELETE", path("groups", parent), nil},
			{"DELETE", path("groups", child), nil},
		} {
			x.changesNothing(func() { exceeds(attempt.send(as)) })
		}
		as.Delete(path("groups", child, "members", peer)).Is(204)

		// Someone is as strong as their groups make them.
		x.group("manager", peer)
		exceeds(as.Post(path("users", peer, "suspend"), nil))
		exceeds(as.Delete(path("users", peer)))
	})
}

func TestAnInvitationToAGroupRestsOnItsSender(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		group, none, invitee := x.group(""), x.role(), unique("invitee")
		body := obj{"email": emailOf(invitee), "role": none, "group_ids": []string{group}}
		x.As(x.holder("user.invite")).Post("users/invite", body).Is(403)

		sent := x.As(x.organiser()).Post("users/invite", body).Is(201)
		x.Patch(path("groups", group), obj{"role": "manager"}).Is(200)
		x.accept(offer{user: invitee, token: sent.Text("data.token")}).Is(403)
		x.denies(invitee, "agent.view", staging)
	})
}
