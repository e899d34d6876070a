package api_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

func batchOf(calls ...call) obj {
	operations := []obj{}
	for _, c := range calls {
		operations = append(operations, obj{"method": c.method, "path": "/" + c.path, "body": c.body})
	}
	return obj{"operations": operations}
}

type batchResult struct {
	Status int
	Data   obj
}

func statusesOf(r *response) (statuses []int) {
	for _, result := range ambittest.Data[[]batchResult](r) {
		statuses = append(statuses, result.Status)
	}
	return statuses
}

// requireBlames requires the failure of one operation.
func requireBlames(t *testing.T, r *response, index, status int) {
	t.Helper()
	name := fmt.Sprintf("operations[%d]", index)
	require.True(t, strings.HasPrefix(r.Is(status).Text("error.message"), name+": "), "%s", r)
	require.True(t, strings.HasPrefix(r.Text("error.details.0.field"), name), "%s", r)
}

// One caller takes some steps one at a time, held to the decision rule. A twin of the tenant is then sent them as batches. Each
// step that failed must fail in the same way after those before it, and undo them. The others must succeed together.
func TestABatchFaresAsItsOperationsWouldAlone(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"default", ownModel, conditionalModel} {
		t.Run(name, func(t *testing.T) {
			ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
				m, runs := modelNamed(t, name), 40*max(1, long)
				if mode == ambittest.Distributed && long == 0 {
					runs = 8
				}
				// The accounts that it changes would be other tests' staff.
				h := newHistory(alone(t, mode, name), 3)
				twin := &tenant{t: t, server: h.x.server, model: m, id: unique("twin"), owner: h.x.owner}
				twin.client = h.x.In(twin.id)
				twin.provision()
				twin.create(staging, theTenant)
				twin.create(production, theTenant)
				for _, s := range h.taken {
					s.send(twin.client).Is(s.answer.Status)
				}
				h.taken = nil

				// None of these names an ID that the server made, which the twin would not share.
				operations := slices.Concat(onGroups, []operation{
					(*history).createResource, (*history).createResource, (*history).createResource, (*history).deleteObject, (*history).move, (*history).move,
					(*history).changeOwner, (*history).share, (*history).share, (*history).unshare, (*history).grant, (*history).grant, (*history).putRole,
					(*history).deleteRole, (*history).changeAccess, (*history).changeAccess, (*history).changeEnvironment, (*history).createEnvironment,
					(*history).suspend, (*history).removeMember, (*history).addMember, (*history).addMember, (*history).startSupport,
				})
				if m.conditions != nil {
					operations = append(operations, onConditions...)
				}
				for run := range runs {
					if s := h.changeAccount(caller{}); s.valid && run%4 == 3 {
						h.take(caller{}, s)
						h.taken = nil
					}
					by := caller{user: h.someCaller().user}
					for tries := 0; len(h.taken) < 10 && tries < 200; tries++ {
						if s := pick(h, operations)(h, by); s.valid && s.body[csvBody] == nil && (h.w.passes(by, s) || h.chance(8)) {
							h.take(by, s)
						}
					}
					h.replayOn(twin.As(by.user))
					mirror := *h
					mirror.x = twin
					mirror.in(h.someSituation()).compareBulk(sample(h, h.w.questions(h.people, h.objects), 200))
				}
				t.Log(h.outcomes)
				require.GreaterOrEqual(t, h.outcomes["refused after others"], runs/4)
				require.Greater(t, h.outcomes["done by a person"], runs)
			})
		})
	}
}

// replayOn sends, as batches, the steps that have been taken since it was last called.
func (h *history) replayOn(c client) {
	t := h.x.t
	var done []call
	var statuses []int
	for _, s := range h.taken {
		if s.answer.Status/100 == 2 {
			done, statuses = append(done, s.call), append(statuses, s.answer.Status)
			continue
		}
		r := c.Post("batch", batchOf(append(slices.Clone(done), s.call)...)).Is(s.answer.Status).Has("error.code", s.answer.Text("error.code"))
		if len(done) > 0 {
			requireBlames(t, r, len(done), s.answer.Status)
			h.outcomes["refused after others"]++
		}
	}
	if h.taken = nil; len(done) > 0 {
		require.Equal(t, statuses, statusesOf(c.Post("batch", batchOf(done...))), "%v", done)
	}
}

func TestAnOperationHasTheRightsThatThoseBeforeItLeft(t *testing.T) {
	t.Parallel()
	for name, cache := range map[string]int64{"cached": 0, "uncached": server.NoCache} {
		t.Run(name, func(t *testing.T) {
			ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
				m := modelNamed(t, "default")
				x := newTenant(t, ambittest.Start(t, ambittest.Options{Mode: mode, Adjust: func(c *server.Config) { c.RelationshipCache = cache }}), m)
				review, finding := ref{"assessment", "q1"}, ref{"finding", "f/1"}

				// The creator's role on the first is all that allows the second.
				maker := x.member(x.role("assessment.create"), staging)
				r := x.As(maker).Post("batch", batchOf(call{"PUT", review.path(), obj{"parent": staging}}, call{"PUT", finding.path(), obj{"parent": review}}))
				require.Equal(t, []int{201, 201}, statusesOf(r))
				r.Has("data.1.data.id", "f/1").Has("data.1.data.owner_id", maker)
				x.allows(maker, "finding.view", finding)

				admin, rename := x.holder(m.permissions...), call{"PATCH", finding.path(), obj{"name": "Renamed"}}
				session := x.session(admin)
				for status, loss := range map[int][]call{
					403: {{"PATCH", path("users", admin), obj{"role": "viewer"}}, {"PATCH", path("users", admin), accessOf("manager", production).body()}},
					401: {{"DELETE", path("sessions", session.id), nil}, {"POST", path("users", admin, "suspend"), nil}, {"DELETE", path("users", admin), nil}},
				} {
					for _, first := range loss {
						requireBlames(t, session.Post("batch", batchOf(rename, first, rename)), 2, status)
					}
				}
				x.Get(finding.path()).Has("data.name", finding.ID)
				session.Post("batch", batchOf(rename)).Is(200)
			})
		})
	}
}

func TestABatchMakesAWholeTenantOrNothing(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		id, owner, kim, bot := unique("tenant"), unique("owner"), unique("kim"), ref{"agent", "100%"}
		admin := x.In(id)
		signUp := []call{
			{"PUT", path("tenants", id), obj{"owner": obj{"id": owner}}},
			{"PUT", staging.path(), obj{}},
			{"PUT", path("users", kim), accessOf("manager", staging).body()},
			{"PUT", bot.path(), obj{"parent": staging}},
			{"POST", "sessions", obj{"user_id": kim}},
			{"POST", "audit", obj{"event_type": "app.signed_up"}},
		}
		r := admin.Post("batch", batchOf(append(signUp, call{"PUT", "users/lee", obj{"role": "mannager"}})...))
		requireBlames(t, r, 6, 422)
		r.Has("error.details.0.field", "operations[6].body.role")
		admin.Get(path("tenants", id)).Is(404)

		r = admin.Post("batch", batchOf(signUp...))
		require.Equal(t, []int{201, 201, 201, 201, 201, 201}, statusesOf(r))
		require.True(t, ask(admin.With(r.Text("data.4.data.token")), question{Permission: "agent.update", On: bot}))
		require.Equal(t, []string{"tenant.created", "user.added", "environment.created", "user.added", "resource.created", "session.created", "app.signed_up"},
			admin.Get("events").Column("event_type"))

		// A tenant that is made again inherits nothing, not even what the same batch gave the old one.
		r = admin.Post("batch", batchOf(call{"PUT", production.path(), obj{}}, call{"DELETE", path("tenants", id), nil}, signUp[0]))
		require.Equal(t, []int{201, 204, 201}, statusesOf(r))
		r.Has("data.1.data", nil)
		require.Equal(t, []string{"tenant.created", "user.added"}, admin.Get("events").Column("event_type"))
		require.False(t, ask(admin, question{kim, "agent.update", bot}))
		requireBlames(t, admin.Post("batch", batchOf(call{"DELETE", path("tenants", id), nil}, signUp[1])), 1, 404)
	})
}

func TestABatchHoldsOnlyChangesOfItsOwnTenant(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		other, first := x.neighbour(), call{"PUT", "environments/new", obj{}}
		invited := other.invite(other.client, "viewer")
		for _, c := range []call{
			{"GET", "users", nil}, {"put", "users/kim", obj{}}, {"POST", "nothing", obj{}}, {"PUT", "api/v1/users/kim", obj{}}, {"PUT", "users/100%", obj{}},
			{"POST", "check", obj{"permission": "agent.view"}}, {"POST", "check/explain", obj{"permission": "agent.view"}}, {"POST", "import/users", nil},
			{"POST", "batch", batchOf()}, {"PUT", "users/kim?role=owner", obj{}}, {"PUT", "users/kim", obj{"rol": "owner"}},
			{"PATCH", path("tenants", other.id), obj{"name": "Taken"}}, {"DELETE", path("tenants", other.id), nil}, {"POST", "tenants", obj{"owner": obj{"id": "kim"}}},
			{"PUT", path("platform", "users", x.owner), obj{"role": "platform_admin"}}, {"DELETE", path("platform", "users", x.owner), nil},
			{"POST", "webhooks", obj{"url": nowhere(t)}},
		} {
			requireBlames(t, x.Post("batch", batchOf(first, c)), 1, 422)
		}
		requireBlames(t, x.Post("batch", batchOf(first, call{"POST", "invitations/accept", invited.acceptance()})), 1, 404)
		requireBlames(t, x.session(x.owner).Post("batch", batchOf(first, call{"DELETE", path("tenants", other.id), nil})), 1, 403)
		x.In("").Post("batch", batchOf(first)).Is(400).Has("error.code", "tenant_required")
		x.Post("batch", batchOf(slices.Repeat([]call{first}, 1001)...)).Is(422).Has("error.details.0.field", "operations")
		x.Get(first.path).Is(404)

		x.Post("batch", batchOf()).Is(200).Has("data", []obj{})
		var full []call
		for i := range 1000 {
			full = append(full, call{"PUT", fmt.Sprint("resources/agent/", i), obj{"parent": staging, "owner_id": x.owner}})
		}
		require.Equal(t, slices.Repeat([]int{201}, 1000), statusesOf(x.Post("batch", batchOf(full...))))
		x.allows(x.owner, "agent.view", ref{"agent", "999"})
	})
}

func TestAnInvitationInABatchNeedsAnInviterWhoCouldStillSendIt(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		inviter := x.holder(x.model.permissions...)
		offer := x.invite(x.As(inviter), "manager")
		accept := call{"POST", "invitations/accept", offer.acceptance()}
		r := x.Post("batch", batchOf(call{"PATCH", path("users", inviter), obj{"role": "viewer"}}, accept))
		requireBlames(t, r.Has("error.code", "inviter_lacks_access"), 1, 403)

		// What follows the acceptance is the key's own doing again, and not the inviter's.
		r = x.Post("batch", batchOf(call{"PUT", "environments/new", obj{}}, accept, call{"PATCH", path("users", offer.user), obj{"role": "owner"}}))
		require.Equal(t, []int{201, 200, 200}, statusesOf(r))
	})
}
