package directory_test

import (
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

const (
	touch  = v1.RelationshipUpdate_OPERATION_TOUCH
	remove = v1.RelationshipUpdate_OPERATION_DELETE
)

func TestRepairMendsMissingAndStrayTuples(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.tamper(remove, "tenant:acme#viewer@user:vic")
		w.tamper(touch, "agent:acme/sales-bot#owner@user:mallory")
		w.tamper(touch, "tenant:ghost#owner@user:mallory")
		w.tamper(touch, "agent:no-tenant#owner@user:mallory")
		w.tamper(touch, "platform:ambit#platform_admin@user:mallory")
		require.False(t, w.may("vic", "agent.view", salesBot), "SpiceDB decides, right or wrong")

		found, err := w.Upkeep.Verify(w.ctx, nil)
		require.NoError(t, err)
		require.ElementsMatch(t, []upkeep.Difference{
			{Problem: "missing", Tenant: "acme", Tuple: "tenant:acme#viewer@user:vic"},
			{Problem: "stray", Tenant: "acme", Tuple: "agent:acme/sales-bot#owner@user:mallory"},
			{Problem: "stray", Tenant: "ghost", Tuple: "tenant:ghost#owner@user:mallory"},
			{Problem: "stray", Tuple: "agent:no-tenant#owner@user:mallory"},
			{Problem: "stray", Tuple: "platform:ambit#platform_admin@user:mallory"},
		}, found.Differences)

		mended, err := w.Upkeep.Repair(w.ctx, nil)
		require.NoError(t, err)
		require.Equal(t, []int{1, 4}, []int{mended.Missing, mended.Stray})
		w.requireClean()
		require.True(t, w.may("vic", "agent.view", salesBot))
		require.False(t, w.may("mallory", "agent.view", salesBot))
	})
}

func TestAStreamOutOfStepFailsClosedUntilRepaired(t *testing.T) {
	for name, offset := range map[string]int64{"behind": -2, "ahead": 1 << 40} {
		t.Run(name, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, w *world) {
				position, _, err := w.options.SpiceDB.Position(w.ctx, relations.Latest, "acme")
				require.NoError(t, err)
				w.ok(w.options.SpiceDB.Write(w.ctx, relations.Batch{Stream: "acme", After: position, Position: position + offset}))
				w.tamper(touch, "tenant:acme#owner@user:former")

				_, err = w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "former", Permission: "user.view"})
				w.requireRefusal(refusal.KindUnavailable, "ambit repair", err)
				w.join("late", "member")

				mended, err := w.Upkeep.Repair(w.ctx, nil)
				require.NoError(t, err)
				require.Equal(t, []int{1, 1, 1}, []int{mended.Missing, mended.Stray, mended.OutOfStep}, "late, former and the version of acme")
				require.Len(t, mended.Differences, 3)
				w.requireClean()
				require.False(t, w.may("former", "user.view", records.Ref{}))
				require.True(t, w.may("late", "user.view", records.Ref{}))
			})
		})
	}
}

func TestRepairRebuildsAnEmptiedSpiceDB(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		source, err := w.options.SpiceDB.ReadSchema(w.ctx)
		require.NoError(t, err)
		definitions, held := map[string]bool{}, 0
		require.NoError(t, w.options.SpiceDB.ReadAll(w.ctx, relations.Latest, relations.OutlineOf(source), func(t relations.Tuple, _ relations.Expiry) {
			if definitions[t.Object.Type] = true; t.Object.Type != "sequence" {
				held++
			}
		}))
		for definition := range definitions {
			w.ok(v1.NewPermissionsServiceClient(w.link).DeleteRelationships(w.ctx, &v1.DeleteRelationshipsRequest{
				RelationshipFilter: &v1.RelationshipFilter{ResourceType: definition},
			}))
		}
		require.NoError(t, w.options.SpiceDB.WriteSchema(w.ctx, ""))
		// So young an installation still has its whole history in the outbox, which would rebuild SpiceDB by itself.
		require.NoError(t, w.options.DB.Write(w.ctx, func(tx sqldb.Tx) error {
			_, err := tx.Exec(w.ctx, "DELETE FROM outbox")
			return err
		}))
		w.Upkeep.OutsideWrite(w.ctx)
		w.requireRefusal(refusal.KindUnavailable, "ambit repair", w.Upkeep.Ready(w.ctx))
		found, err := w.Upkeep.Verify(w.ctx, nil)
		require.NoError(t, err)
		require.False(t, found.Clean())

		mended, err := w.Upkeep.Repair(w.ctx, nil)
		require.NoError(t, err)
		require.Equal(t, []int{held, held, 0}, []int{mended.Tuples, mended.Missing, mended.Stray}, "it writes all the relationships, and no more than all")
		require.Equal(t, 2, mended.OutOfStep, "acme and the platform")
		require.NoError(t, w.Upkeep.Ready(w.ctx))
		w.requireClean()
		require.True(t, w.may("jane", "agent.update", testBot))
		require.False(t, w.may("jane", "agent.update", salesBot))
	})
}
