package directory_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
	"github.com/ambit-authz/ambit/schema"
)

func TestAnUnappliedChangeFailsOnlyItsTenantsChecks(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "globex", Owner: records.Person{ID: "olga"}}))
		require.True(t, w.may("jane", "agent.update", testBot))

		w.link.holdAfter(0)
		caller := request.Operator("acme")
		w.ok(w.Access.Users.Suspend(w.ctx, caller, "jane"))
		require.True(t, caller.Pending())
		_, err := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "jane", Permission: "agent.update", Resource: testBot})
		w.requireRefusal(refusal.KindUnavailable, "", err)
		decision, err := w.Questions.Checks.Check(w.ctx, request.Operator("globex"), questions.Check{UserID: "olga", Permission: "user.view"})
		require.NoError(t, err)
		require.True(t, decision.Allowed)

		w.link.release()
		require.False(t, w.may("jane", "agent.update", testBot))
		w.requireClean()
	})
}

func TestALateWriteLandsNowhere(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.link.holdAfter(0)
		w.ok(w.Access.Users.Update(w.ctx, w.acme, "vic", access.UserChange{Role: new("manager")}))
		late := w.link.release()
		require.NotEmpty(t, late)
		deliver := func() {
			_, err := v1.NewPermissionsServiceClient(w.link).WriteRelationships(w.ctx, late[0])
			require.ErrorContains(t, err, "precondition")
			w.requireClean()
		}

		w.ok(w.Access.Users.Update(w.ctx, w.acme, "vic", access.UserChange{Role: new("viewer")}))
		deliver()
		require.False(t, w.may("vic", "agent.update", salesBot))

		require.NoError(t, w.Access.Tenants.Delete(w.ctx, w.acme, "acme"))
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "acme", Owner: records.Person{ID: "newcomer"}}))
		deliver()
		require.False(t, w.may("vic", "user.view", records.Ref{}))
	})
}

func TestHalfOfALargeChangeIsNeverSeen(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		// Each of 40 custom roles is linked to each of 14 environments by two tuples.
		for i := range 12 {
			w.ok(w.Access.Environments.Create(w.ctx, w.acme, fmt.Sprint("region-", i), ""))
		}
		for i := range 40 {
			w.ok(w.Access.Roles.Put(w.ctx, w.acme, fmt.Sprint("team-", i), []string{"agent.view"}))
		}
		require.True(t, w.may("olga", "user.view", records.Ref{}))

		w.link.holdAfter(1)
		caller := request.Operator("")
		require.NoError(t, w.Access.Tenants.Delete(w.ctx, caller, "acme"))
		require.True(t, caller.Pending())
		require.False(t, w.may("olga", "user.view", records.Ref{}))

		w.ok(w.Access.Tenants.Create(w.ctx, caller, access.NewTenant{ID: "acme", Owner: records.Person{ID: "newcomer"}}))
		_, err := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "olga", Permission: "user.view"})
		w.requireRefusal(refusal.KindUnavailable, "", err)

		// Another process picks up the outbox where this one was stopped.
		w.Close()
		w.link.release()
		w.Directory = directorytest.Start(t, w.options)
		require.False(t, w.may("olga", "user.view", records.Ref{}))
		require.True(t, w.may("newcomer", "user.view", records.Ref{}))
		w.requireClean()
	})
}

func TestAnEntryThatTheSchemaRejectsDoesNotBlockItsTenant(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.link.holdAfter(0)
		w.ok(w.Access.Grants.Create(w.ctx, w.acme, records.Holder{User: "vic"}, access.NewGrant{Resource: salesBot, Permissions: []string{"update", "manage_destinations"}}))
		narrower := w.model("grantable: [view, update, manage_permissions, manage_destinations]", "grantable: [view, update]")
		require.NoError(t, w.options.SpiceDB.WriteSchema(w.ctx, schema.Compile(narrower)))
		w.link.release()
		w.Upkeep.OutsideWrite(w.ctx)

		require.True(t, w.may("vic", "agent.update", salesBot))
		require.False(t, w.may("vic", "agent.manage_destinations", salesBot))
		w.requireClean()
	})
}

func TestDeactivationReachesEveryTenantOrAnswersUnavailable(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		require.True(t, w.may("vic", "agent.view", salesBot))
		w.link.holdAfter(0)
		w.ok(w.Access.Accounts.Put(w.ctx, w.acme, "vic", access.AccountChange{Active: new(false)}))
		_, err := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "vic", Permission: "agent.view", Resource: salesBot})
		w.requireRefusal(refusal.KindUnavailable, "", err)
		w.link.release()
		require.False(t, w.may("vic", "agent.view", salesBot))
		w.requireClean()
	})
}

func TestAChangeThatIsStillReadingHoldsUpNoOtherTenant(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "other", Owner: records.Person{ID: "oz"}}))
		require.NoError(t, w.Requests.Maintain(w.ctx, "acme", func(*request.Change) error {
			ctx, cancel := context.WithTimeout(w.ctx, time.Minute)
			defer cancel()
			_, err := w.Access.Users.Add(ctx, request.Operator("other"), records.Person{ID: "new"}, records.Access{})
			return err
		}))
	})
}
