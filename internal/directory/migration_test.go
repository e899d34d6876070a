package directory_test

import (
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/schema"
)

func TestADryRunCountsPeopleAndChangesNothing(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		next := w.model("user.invite, api_key.manage, audit.view]", "api_key.manage, audit.view, billing.view]")
		migration, err := w.Upkeep.ApplyModel(w.ctx, next, upkeep.ApplyOptions{DryRun: true})
		require.NoError(t, err)
		require.Len(t, migration.Effects, 1)
		effect := migration.Effects[0]
		require.Equal(t, []any{"manager", []string{"billing.view"}, []string{"user.invite"}, 1}, []any{effect.Name, effect.Gained, effect.Lost, effect.People})
		require.True(t, w.may("jane", "user.invite", records.Ref{}))

		w.ok(w.Upkeep.ApplyModel(w.ctx, next, upkeep.ApplyOptions{}))
		require.False(t, w.may("jane", "user.invite", records.Ref{}))
		require.True(t, w.may("jane", "billing.view", records.Ref{}))
	})
}

func TestWhatIsInUseCannotBeDropped(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.ok(w.Access.Users.Suspend(w.ctx, w.acme, "jane"))
		renamed := w.model("manager", "lead", "  pro:", "  team:")
		_, err := w.Upkeep.ApplyModel(w.ctx, renamed, upkeep.ApplyOptions{})
		w.requireRefusal(refusal.KindConflict, "the role manager (members: 1); the plan pro (tenants: 1)", err)

		// zed must be refused too, though a suspended member has no role tuple.
		require.ErrorContains(t, w.options.SpiceDB.WriteSchema(w.ctx, schema.Compile(w.model("manager", "lead"))), "manager")
	})
}

func TestMovingARoleNeverInterruptsAccess(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		invitation, err := w.Access.Invitations.Send(w.ctx, w.acme, access.NewInvitation{Email: "new@example.com", Access: records.Access{Role: "manager"}})
		require.NoError(t, err)
		var done atomic.Bool
		var checker sync.WaitGroup
		checker.Go(func() {
			for !done.Load() {
				answers, err := w.Questions.Checks.CheckAll(w.ctx, w.acme, questions.Bulk{Checks: []questions.Check{
					{UserID: "jane", Permission: "agent.update", Resource: testBot}, {UserID: "jane", Permission: "agent.update", Resource: salesBot},
					{UserID: "olga", Permission: "billing.view"},
				}})
				if !assert.NoError(t, err) || !assert.Equal(t, []questions.Decision{{Allowed: true}, {}, {Allowed: true}}, answers) {
					return
				}
			}
		})
		_, err = w.Upkeep.ApplyModel(w.ctx, w.model("manager", "lead", "  owner:\n", "  chief:\n"),
			upkeep.ApplyOptions{Moves: map[string]string{"manager": "lead", "owner": "chief"}})
		done.Store(true)
		checker.Wait()
		require.NoError(t, err)

		model, err := w.Questions.Models.Live(w.ctx)
		require.NoError(t, err)
		require.Nil(t, model.Role("manager"))
		joined, err := w.Access.Invitations.Accept(w.ctx, w.acme, invitation.Token, records.Person{Email: "new@example.com"})
		require.NoError(t, err)
		require.Equal(t, "lead", joined.Role)
		w.requireClean()
	})
}

func TestAnUnusableSchemaIsNamedAndCanBeReplaced(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		edited := strings.Replace(schema.Compile(w.model()), "permission agent_delete = parent->agent_delete\n", "", 1)
		require.NoError(t, w.options.SpiceDB.WriteSchema(w.ctx, edited))
		w.Upkeep.OutsideWrite(w.ctx)
		w.requireRefusal(refusal.KindUnavailable, "agent#agent_delete", w.Upkeep.Ready(w.ctx))
		_, err := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "olga", Permission: "user.view"})
		w.requireRefusal(refusal.KindUnavailable, "cannot work with the schema", err)

		w.ok(w.Upkeep.ApplyModel(w.ctx, w.model(), upkeep.ApplyOptions{}))
		require.NoError(t, w.Upkeep.Ready(w.ctx))
		require.True(t, w.may("olga", "agent.delete", salesBot))
	})
}

func TestAMigrationLeavesEveryTenantAnOwnerWithEveryEnvironment(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		for _, c := range []struct {
			next    *schema.Model
			moves   map[string]string
			refusal string
		}{
			{w.model(), map[string]string{"owner": "manager"}, "tenants with no active owner (1)"},
			{w.model(), map[string]string{"manager": "owner"}, "members with the role owner limited to some environments (1)"},
			{w.model(), map[string]string{"manager": "viewer"}, "members with the role viewer limited to some environments (1)"},
			{w.model("roles:\n  owner:\n", "roles:\n  chief: {permissions: [\"*\"]}\n  owner:\n"), nil, "tenants with no active chief (1)"},
		} {
			for _, dryRun := range []bool{true, false} {
				_, err := w.Upkeep.ApplyModel(w.ctx, c.next, upkeep.ApplyOptions{Moves: c.moves, DryRun: dryRun})
				w.requireRefusal(refusal.KindConflict, c.refusal, err)
			}
		}
		require.True(t, w.may("olga", "billing.view", records.Ref{}))
		require.False(t, w.may("jane", "billing.view", records.Ref{}))
	})
}
