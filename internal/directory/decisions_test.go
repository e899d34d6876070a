package directory_test

import (
	"context"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/internal/sqldb"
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

func TestABulkCheckThatAChangeOvertakesIsOfOneSnapshot(t *testing.T) {
	spicedb, err := embedded.Open(t.Context(), embedded.Options{Path: filepath.Join(t.TempDir(), "spicedb.db")})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, spicedb.Close()) })
	db, err := sqldb.OpenSQLite(t.Context(), filepath.Join(t.TempDir(), "directory.db"))
	require.NoError(t, err)
	var beforeDelete func()
	w := newWorld(t, spicedb.Conn(), directory.Options{DB: db,
		CheckInProcess: func(ctx context.Context, objectType, objectID, permission, userID string) (bool, error) {
			if change := beforeDelete; change != nil && permission == "agent_delete" {
				beforeDelete = nil
				change()
			}
			return spicedb.Check(ctx, objectType, objectID, permission, userID)
		}})

	beforeDelete = func() {
		w.ok(w.Access.Users.Update(w.ctx, w.acme, "jane", access.UserChange{Role: new("member")}))
	}
	answers, err := w.Questions.Checks.CheckAll(w.ctx, w.acme, []questions.Check{
		{UserID: "jane", Permission: "agent.update", Resource: testBot},
		{UserID: "jane", Permission: "agent.delete", Resource: testBot},
	})
	require.NoError(t, err)
	require.Nil(t, beforeDelete, "the change was never made")
	require.Equal(t, answers[0], answers[1], "a manager has both permissions, and a member neither")
}

func TestAnotherTenantsSnapshotDoesNotHideAChangeThatWasWaiting(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		// Questions that are alike are answered at a snapshot in either mode.
		mayUpdate := func(tenant string) bool {
			check := questions.Check{UserID: "jane", Permission: "agent.update", Resource: testBot}
			answers, err := w.Questions.Checks.CheckAll(w.ctx, request.Operator(tenant), slices.Repeat([]questions.Check{check}, 100))
			require.NoError(t, err)
			return answers[0]
		}
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "globex", Owner: records.Person{ID: "gus"}}))
		w.link.holdAfter(0)
		w.ok(w.Access.Users.Update(w.ctx, w.acme, "jane", access.UserChange{Role: new("member")}))
		require.False(t, mayUpdate("globex"))
		w.link.release()
		require.False(t, mayUpdate("acme"))
	})
}
