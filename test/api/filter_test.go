package api_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

type filter struct {
	All          bool     `json:"all"`
	Environments []string `json:"environment_ids"`
	Outside      bool     `json:"outside_environments"`
	Within       []ref    `json:"within"`
	IDs          []string `json:"ids"`
}

// selects applies a filter as the manual tells a product to.
func (f filter) selects(w *world, on ref) bool {
	above := w.lineage(on)[1:]
	inEnvironment := len(above) > 0 && above[len(above)-1].Type == "environment"
	return f.All || inEnvironment && slices.Contains(f.Environments, w.environmentOf(on)) || !inEnvironment && f.Outside ||
		slices.ContainsFunc(f.Within, func(holder ref) bool { return slices.Contains(above, holder) }) || slices.Contains(f.IDs, on.ID)
}

func (x *tenant) filter(q question) filter {
	x.t.Helper()
	return ambittest.Data[filter](x.Post("lookup/filter", x.asking(obj{"user_id": q.User, "permission": q.Permission, "type": q.On.Type})))
}

// compareFilter holds a person's filter for a type to the decision rule, on every object of the type.
func (h *history) compareFilter(q question) {
	f := h.x.filter(q)
	for _, on := range where(h.w.refs(), func(on ref) bool { return on.Type == q.On.Type }) {
		q.On = on
		require.Equal(h.x.t, h.w.allowed(q), f.selects(h.w, on), "filter: %+v in %v: %+v", q, h.x.situation.values(), f)
	}
	for field, used := range map[string]bool{"environments": len(f.Environments) > 0, "outside": f.Outside, "within": len(f.Within) > 0, "ids": len(f.IDs) > 0} {
		if used {
			h.outcomes["filtered by "+field]++
		}
	}
}

// The histories compare some filters at their ends. This compares all of them, often, among people who hold little by their roles.
func TestAFilterSelectsExactlyWhatChecksAllow(t *testing.T) {
	t.Parallel()
	for _, name := range []string{ownModel, conditionalModel} {
		t.Run(name, func(t *testing.T) {
			ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
				m, rounds := modelNamed(t, name), 8*max(1, long)
				if mode == ambittest.Distributed && long == 0 {
					rounds = 3
				}
				h := newHistory(newTenant(t, ambittest.Shared(t, mode, m.source), m), 7)
				h.take(caller{}, roleStep(customRoles[0], []string{}))
				members := where(h.people[1:], h.isMember)
				for i, user := range members[1:] {
					h.take(caller{}, accessStep(user, accessOf(customRoles[0], []ref{staging, production}[:i%3]...)))
				}
				h.take(caller{}, accessStep(members[0], accessOf(m.scopable[0], staging)))
				operations := slices.Concat(onGroups, onResources, []operation{
					(*history).createResource, (*history).createResource, (*history).changeOwner, (*history).changeEnvironment,
				}, slices.Repeat([]operation{(*history).share}, 8))
				for range rounds {
					for range 40 {
						if s := pick(h, operations)(h, caller{}); s.valid {
							h.take(caller{}, s)
						}
					}
					for _, objectType := range m.types() {
						for _, q := range h.w.questions(h.people, []ref{{Type: objectType}}) {
							h.in(h.someSituation()).compareFilter(q)
						}
					}
				}
				t.Log(h.outcomes)
				for _, field := range []string{"environments", "within", "ids"} {
					require.Positive(t, h.outcomes["filtered by "+field], field)
				}
			})
		})
	}
}

func TestAFilterGrowsWithWhatAPersonHoldsAndNotWithTheTenant(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		user, review := x.member(x.role("finding.view"), staging), x.resource("assessment", staging)
		rows := "type,id,parent_type,parent_id\n"
		for i := range 200 {
			rows += fmt.Sprintf("finding,f%d,assessment,%s\n", i, review.ID)
		}
		x.Post("import/resources", rows).Is(200)
		q := question{user, "finding.view", ref{Type: "finding"}}
		require.Equal(t, filter{Environments: []string{"staging"}, Within: []ref{}, IDs: []string{}}, x.filter(q))

		q.User = x.holder()
		x.share(q.User, review, "viewer")
		require.Equal(t, filter{Environments: []string{}, Within: []ref{review}, IDs: []string{}}, x.filter(q))

		nothing := filter{Environments: []string{}, Within: []ref{}, IDs: []string{}}
		x.Post(path("users", q.User, "suspend"), nil).Is(200)
		require.Equal(t, nothing, x.filter(q))
		require.Equal(t, nothing, x.filter(question{"a stranger", q.Permission, q.On}))

		body := obj{"user_id": user, "permission": "finding.view", "type": "finding"}
		x.With(x.server.CheckKey).Post("lookup/filter", body).Is(200)
		x.As(user).Post("lookup/filter", body).Is(200)
		x.As(x.owner).Post("lookup/filter", body).Is(200)
		// It would name objects that this caller may not know of.
		x.As(x.holder(x.model.guards[viewPeople])).Post("lookup/filter", body).Is(403)
		x.Post("lookup/filter", obj{"user_id": user, "permission": "finding.view", "type": "tenant"}).Is(422)
		x.Post("lookup/filter", obj{"user_id": user, "permission": "finding.view", "type": "agent"}).Is(422)
	})
}

func TestAScopedMembersFilterLeavesTheEnvironmentsForATenantLevelPermissionOnly(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := ambittest.Start(t, ambittest.Options{Mode: mode, Model: "testdata/notices.yaml"}).Admin(t)
		x.Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
		x = x.In("acme")
		for _, environment := range []ref{staging, production} {
			x.Put(path("environments", environment.ID), obj{"name": environment.ID}).Is(201)
			x.Post("resources/notice", obj{"id": "in " + environment.ID, "parent": environment}).Is(201)
		}
		x.Post("resources/notice", obj{"id": "loose"}).Is(201)
		x.Post("users", accessOf("editor", staging).bodyWith(obj{"id": "bo"})).Is(201)

		for permission, outside := range map[string]bool{"notice.view": true, "notice.update": false} {
			got := ambittest.Data[filter](x.Post("lookup/filter", obj{"user_id": "bo", "permission": permission, "type": "notice"}))
			require.Equal(t, filter{Environments: []string{"staging"}, Outside: outside, Within: []ref{}, IDs: []string{}}, got, permission)
			for id, allowed := range map[string]bool{"loose": outside, "in staging": true, "in production": false} {
				require.Equal(t, allowed, ask(x, question{"bo", permission, ref{"notice", id}}), "%s on %s", permission, id)
			}
		}
	})
}
