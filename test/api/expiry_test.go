package api_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Each thing is made with a deadline, and returns a way to ask whether it still works.
var expiring = map[string]func(x *tenant, deadline time.Time) (*response, func() bool){
	"a grant": func(x *tenant, deadline time.Time) (*response, func() bool) {
		user, agent := x.holder(), x.resource("agent", staging)
		body, q := grantOf(agent, "update"), question{user, "agent.update", agent}
		body["expires_at"] = deadline
		return x.Post(path("users", user, "grants"), body), x.asksInTurn(q)
	},
	"a resource role": func(x *tenant, deadline time.Time) (*response, func() bool) {
		user, review := x.holder(), x.resource("assessment", staging)
		return x.Put(review.path("members", user), obj{"role": "viewer", "expires_at": deadline}), x.asksInTurn(question{user, "assessment.view", review})
	},
	"a membership of a group": func(x *tenant, deadline time.Time) (*response, func() bool) {
		user, parent, child, agent := x.holder(), x.group("viewer"), x.group(""), x.resource("agent", staging)
		x.nest(parent, child)
		return x.Put(path("groups", child, "members", user), obj{"expires_at": deadline}), x.asksInTurn(question{user, "agent.view", agent})
	},
	"a group's resource role": func(x *tenant, deadline time.Time) (*response, func() bool) {
		user, review := x.holder(), x.resource("assessment", staging)
		return x.Put(review.path("groups", x.group("", user)), obj{"role": "viewer", "expires_at": deadline}), x.asksInTurn(question{user, "assessment.view", review})
	},
	"a grant to everyone": func(x *tenant, deadline time.Time) (*response, func() bool) {
		user, agent := x.holder(), x.resource("agent", staging)
		body := grantOf(agent, "update")
		body["expires_at"] = deadline
		return x.Post("groups/everyone/grants", body), x.asksInTurn(question{user, "agent.update", agent})
	},
	"a support grant": func(x *tenant, deadline time.Time) (*response, func() bool) {
		helper := x.staff("platform_support")
		body := supportOf(helper, "viewer", 0)
		body["expires_at"] = deadline
		return x.Post("support-grants", body), func() bool { return ask(x.client, question{helper, "agent.view", staging}) }
	},
	"a session": func(x *tenant, deadline time.Time) (*response, func() bool) {
		made := x.Post("sessions", obj{"user_id": x.owner, "expires_at": deadline})
		return made, func() bool { return x.With(made.Text("data.token")).Get("me").Status == 200 }
	},
	"an API key": func(x *tenant, deadline time.Time) (*response, func() bool) {
		made := x.As(x.owner).Post("api-keys", obj{"name": "brief", "expires_at": deadline})
		return made, func() bool { return x.With(made.Text("data.token")).Get("me").Status == 200 }
	},
	"an invitation": func(x *tenant, deadline time.Time) (*response, func() bool) {
		made := x.Post("users/invite", obj{"email": "a@example.com", "expires_at": deadline})
		return made, func() bool { // the address is judged only while the invitation is open
			return x.Post("invitations/accept", obj{"token": made.Text("data.token"), "user_id": "a", "email": "b@example.com"}).Status == 403
		}
	},
}

// asksInTurn returns a way to ask a question by a check, then in bulk, then by each lookup.
func (x *tenant) asksInTurn(q question) func() bool {
	turn := 0
	return func() bool {
		switch turn++; turn % 4 {
		case 1:
			return ask(x.client, q)
		case 2:
			return x.askAll([]question{q})[0]
		case 3:
			return slices.Contains(x.Post("lookup/users", obj{"permission": q.Permission, "resource": q.On}).Column("id"), q.User)
		}
		return slices.Contains(x.Post("lookup/resources", obj{"user_id": q.User, "permission": q.Permission, "type": q.On.Type}).Column("id"), q.On.ID)
	}
}

func TestWhatExpiresNeverWorksAfterItsDeadline(t *testing.T) {
	t.Parallel()
	for name, start := range expiring {
		t.Run(name, func(t *testing.T) {
			scenario(t, "default", func(t *testing.T, x *tenant) {
				// A busy machine may need longer to see the thing work at all.
				for life := 300 * time.Millisecond; ; life *= 2 {
					require.Less(t, life, time.Minute, "it never worked")
					deadline := time.Now().Add(life)
					made, works := start(x, deadline)
					worked := false
					for late := 0; made.Status < 300 && late < 6; {
						asked, yes, answered := time.Now(), works(), time.Now()
						if worked = worked || yes; !asked.Before(deadline) {
							require.False(t, yes, "it worked %s after its deadline", asked.Sub(deadline))
							late++
						} else if answered.Before(deadline.Add(-time.Microsecond)) {
							require.True(t, yes, "it ended early")
						}
					}
					if worked {
						return
					}
				}
			})
		})
	}
}
