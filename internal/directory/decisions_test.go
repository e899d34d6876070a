package directory_test

import (
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

func TestAChangeLeavesOtherTenantsDecisionsCached(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		misses := func() uint64 {
			stats, err := w.Upkeep.Stats(w.ctx)
			require.NoError(t, err)
			return stats.CacheMisses
		}
		require.True(t, w.may("jane", "agent.update", testBot))
		before := misses()
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "globex", Owner: records.Person{ID: "jane"}}))
		require.True(t, w.may("jane", "agent.update", testBot))
		require.Equal(t, before, misses())
	})
}

func TestAMoveAltersCachedAnswersAboutWhatTheResourceHolds(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		audit, finding := records.Ref{Type: "assessment", ID: "audit"}, records.Ref{Type: "finding", ID: "f1"}
		w.ok(w.Access.Resources.Create(w.ctx, w.acme, access.NewResource{Ref: audit, Parent: records.Ref{Type: "environment", ID: "staging"}}))
		require.False(t, w.may("jane", "finding.update", finding))
		w.ok(w.Access.Resources.Create(w.ctx, w.acme, access.NewResource{Ref: finding, Parent: audit}))
		require.True(t, w.may("jane", "finding.update", finding))
		w.ok(w.Access.Resources.Update(w.ctx, w.acme, audit, access.ResourceChange{Parent: &records.Ref{Type: "environment", ID: "production"}}))
		require.False(t, w.may("jane", "finding.update", finding))
	})
}

func TestABulkCheckThatChangesOvertakeIsOfOneState(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.awaitCopy("acme")
		var changing sync.WaitGroup
		var done atomic.Bool
		changing.Go(func() {
			defer done.Store(true)
			for _, role := range slices.Repeat([]string{"member", "manager"}, 25) {
				_, err := w.Access.Users.Update(w.ctx, request.Operator("acme"), "jane", access.UserChange{Role: &role})
				assert.NoError(t, err)
			}
		})
		defer changing.Wait()
		update := questions.Check{UserID: "jane", Permission: "agent.update", Resource: testBot}
		both := []questions.Check{update, {UserID: "jane", Permission: "agent.delete", Resource: testBot}}
		for !done.Load() {
			w.ok(w.Questions.Checks.Check(w.ctx, w.acme, update)) // so that one of the two is remembered
			answers, err := w.Questions.Checks.CheckAll(w.ctx, w.acme, questions.Bulk{Checks: both})
			require.NoError(t, err)
			require.Equal(t, answers[0], answers[1], "a manager has both permissions, and a member neither")
		}
	})
}

func TestAnotherTenantsSnapshotDoesNotHideAChangeThatWasWaiting(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w = w.reopened(func(o *directory.Options) { o.RelationshipCache = 0 })
		mayUpdate := func(tenant string) bool {
			check := questions.Check{UserID: "jane", Permission: "agent.update", Resource: testBot}
			answers, err := w.Questions.Checks.CheckAll(w.ctx, request.Operator(tenant), questions.Bulk{Checks: []questions.Check{check}})
			require.NoError(t, err)
			return answers[0].Allowed
		}
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "globex", Owner: records.Person{ID: "gus"}}))
		w.link.holdAfter(0)
		w.ok(w.Access.Users.Update(w.ctx, w.acme, "jane", access.UserChange{Role: new("member")}))
		require.False(t, mayUpdate("globex"))
		w.link.release()
		require.False(t, mayUpdate("acme"))
	})
}
