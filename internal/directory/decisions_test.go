package directory_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
)

func TestAChangeLeavesOtherTenantsDecisionsCached(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		misses := func() uint64 {
			stats, err := w.Stats(w.ctx)
			require.NoError(t, err)
			return stats.CacheMisses
		}
		require.True(t, w.may("jane", "agent.update", testBot))
		before := misses()
		w.ok(w.CreateTenant(w.ctx, directory.Operator(""), directory.NewTenant{ID: "globex", Owner: directory.Person{ID: "jane"}}))
		require.True(t, w.may("jane", "agent.update", testBot))
		require.Equal(t, before, misses())
	})
}

func TestAMoveAltersCachedAnswersAboutWhatTheResourceHolds(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		audit, finding := directory.Ref{Type: "assessment", ID: "audit"}, directory.Ref{Type: "finding", ID: "f1"}
		w.ok(w.CreateResource(w.ctx, w.acme, directory.NewResource{Ref: audit, Parent: directory.Ref{Type: "environment", ID: "staging"}}))
		require.False(t, w.may("jane", "finding.update", finding))
		w.ok(w.CreateResource(w.ctx, w.acme, directory.NewResource{Ref: finding, Parent: audit}))
		require.True(t, w.may("jane", "finding.update", finding))
		w.ok(w.UpdateResource(w.ctx, w.acme, audit, directory.ResourceChange{Parent: &directory.Ref{Type: "environment", ID: "production"}}))
		require.False(t, w.may("jane", "finding.update", finding))
	})
}
