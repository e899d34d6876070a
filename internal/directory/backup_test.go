package directory_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/formats/backup"
)

func (w *world) backUp() *backup.Contents {
	w.t.Helper()
	var file bytes.Buffer
	w.ok(w.Upkeep.Backup(w.ctx, &file, nil))
	contents, err := backup.Read(w.ctx, &file, func(int, int) {})
	require.NoError(w.t, err)
	w.t.Cleanup(func() { require.NoError(w.t, contents.Close()) })
	return contents
}

func TestRestore(t *testing.T) {
	replace := upkeep.RestoreOptions{Replace: true}
	inBothModes(t, func(t *testing.T, w *world) {
		saved := w.backUp()
		requireRestored := func() {
			t.Helper()
			require.True(t, w.may("jane", "agent.update", testBot))
			require.False(t, w.may("jane", "agent.update", salesBot))
			require.False(t, w.may("late", "agent.view", salesBot))
			require.NoError(t, w.Upkeep.Ready(w.ctx))
			w.requireClean()
		}

		// Later changes are undone, in the caches too.
		w.ok(w.Access.Users.Suspend(w.ctx, w.acme, "jane"))
		w.join("late", "viewer")
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "globex", Owner: records.Person{ID: "olga"}}))
		session, err := w.Credentials.Sessions.Create(w.ctx, w.acme, "olga", nil)
		require.NoError(t, err)
		w.ok(w.Requests.Authenticate(w.ctx, request.Presented{Token: session.Token}))
		require.False(t, w.may("jane", "agent.update", testBot))
		w.requireRefusal(refusal.KindConflict, "--replace", w.Upkeep.Restore(w.ctx, saved, upkeep.RestoreOptions{}))
		require.True(t, w.may("late", "agent.view", salesBot))

		require.NoError(t, w.Upkeep.Restore(w.ctx, saved, replace))
		requireRestored()
		_, err = w.Requests.Authenticate(w.ctx, request.Presented{Token: session.Token})
		w.requireRefusal(refusal.KindUnauthenticated, "", err)
		decision, err := w.Questions.Checks.Check(w.ctx, request.Operator("globex"), questions.Check{UserID: "olga", Permission: "user.view"})
		require.NoError(t, err)
		require.False(t, decision.Allowed)
		events, err := w.Questions.AuditLog.List(w.ctx, request.Operator(""), questions.AuditFilter{EventType: "backup.restored"}, paging.Page{})
		require.NoError(t, err)
		require.Len(t, events.Items, 1)

		// So is a migration whose new role is in use.
		w.ok(w.Upkeep.ApplyModel(w.ctx, w.model("manager", "lead"), upkeep.ApplyOptions{Moves: map[string]string{"manager": "lead"}}))
		w.join("late", "lead")
		require.NoError(t, w.Upkeep.Restore(w.ctx, saved, replace))
		requireRestored()
		model, err := w.Questions.Models.Live(w.ctx)
		require.NoError(t, err)
		require.Nil(t, model.Role("lead"))

		// If SpiceDB takes no writes, the restore is recorded and checks fail until it does.
		w.join("late", "viewer")
		w.link.holdAfter(0)
		w.requireRefusal(refusal.KindUnavailable, "The directory is restored", w.Upkeep.Restore(w.ctx, saved, replace))
		_, err = w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "late", Permission: "agent.view", Resource: salesBot})
		w.requireRefusal(refusal.KindUnavailable, "", err)
		w.link.release()
		require.False(t, w.may("late", "agent.view", salesBot))
		// Ready reports the last periodic look at SpiceDB, which may have fallen while writes were held.
		require.Eventually(t, func() bool { return w.Upkeep.Ready(w.ctx) == nil }, time.Minute, 10*time.Millisecond)
		requireRestored()

		// A grant that ran out while it lay in a backup stays ended.
		deadline := time.Now().Add(2 * time.Second)
		w.ok(w.Access.Grants.Create(w.ctx, w.acme, records.Holder{User: "vic"}, access.NewGrant{Resource: salesBot, Permissions: []string{"update"}, ExpiresAt: &deadline}))
		withGrant := w.backUp()
		require.NoError(t, w.Upkeep.Restore(w.ctx, saved, replace))
		time.Sleep(time.Until(deadline))
		require.NoError(t, w.Upkeep.Restore(w.ctx, withGrant, replace))
		require.False(t, w.may("vic", "agent.update", salesBot))
		w.requireClean()
	})
}
