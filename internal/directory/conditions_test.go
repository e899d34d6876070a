package directory_test

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/schema"
)

const quota = `conditions:
  quota:
    request: {rows: {type: int, default: 1}}
    settings: {most: {type: int, default: 10, plans: {pro: 100}}}
    when: rows <= most
    required_for: [agent.update]
`

// withQuota is the default model with the quota, in which each odd text is replaced by the next.
func (w *world) withQuota(edits ...string) *schema.Model {
	return w.model("\nroles:\n", "\n"+strings.NewReplacer(edits...).Replace(quota)+"roles:\n")
}

func (w *world) apply(model *schema.Model) *upkeep.Migration {
	w.t.Helper()
	migration, err := w.Upkeep.ApplyModel(w.ctx, model, upkeep.ApplyOptions{})
	require.NoError(w.t, err)
	return migration
}

func (w *world) setQuota(most string) {
	w.t.Helper()
	w.ok(w.Access.Conditions.Set(w.ctx, w.acme, "quota", access.SettingsChange{Typed: map[string]string{"most": most}}))
}

func (w *world) mayUpdateRows(rows int) bool {
	w.t.Helper()
	given := request.Context{Typed: map[string]string{"rows": fmt.Sprint(rows)}}
	decision, err := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "jane", Permission: "agent.update", Resource: testBot, Context: given})
	require.NoError(w.t, err)
	return decision.Allowed
}

func (w *world) requireQuota(most int) {
	w.t.Helper()
	require.Equal(w.t, []bool{true, false}, []bool{w.mayUpdateRows(most), w.mayUpdateRows(most + 1)})
	w.requireClean()
}

func TestSettingsAreBackedUpVerifiedAndRepaired(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		without := w.backUp()
		w.apply(w.withQuota())
		w.setQuota("30")
		saved, replace := w.backUp(), upkeep.RestoreOptions{Replace: true}
		for _, change := range []func(){
			func() { w.setQuota("5") },
			func() { w.apply(w.model()) },
			func() { w.apply(w.withQuota("int", "double")) },
			func() { require.NoError(t, w.Upkeep.Restore(w.ctx, without, replace)) },
		} {
			change()
			require.NoError(t, w.Upkeep.Restore(w.ctx, saved, replace))
			w.requireQuota(30)
		}

		const right, wrong = `tenant:acme#settings_quota@user:*[quota:{"most":30}]`, `tenant:acme#settings_quota@user:*[quota:{"most":99}]`
		w.tamper(touch, wrong)
		require.True(t, w.mayUpdateRows(99), "SpiceDB decides, right or wrong")
		found, err := w.Upkeep.Verify(w.ctx, nil)
		require.NoError(t, err)
		require.ElementsMatch(t, []upkeep.Difference{{Problem: "missing", Tenant: "acme", Tuple: right}}, found.Differences)
		w.ok(w.Upkeep.Repair(w.ctx, nil))
		w.requireQuota(30)
	})
}

func TestAMigrationKeepsEachTenantsSettingsInStep(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		added := w.apply(w.withQuota())
		require.Equal(t, []string{"quota"}, added.Diff.Conditions.Added)
		w.requireQuota(100)
		w.apply(w.withQuota("pro: 100", "pro: 200"))
		w.requireQuota(200)
		w.setQuota("30")
		w.apply(w.withQuota("<=", "<"))
		w.requireQuota(29)

		// SpiceDB itself lets no caveat change a parameter's type, or lose one.
		w.apply(w.withQuota("int", "double"))
		w.requireQuota(30)
		w.setQuota("30.5")
		_, err := w.Upkeep.ApplyModel(w.ctx, w.withQuota(), upkeep.ApplyOptions{})
		w.requireRefusal(refusal.KindConflict, "a setting of quota (tenants whose own values would not fit: 1)", err)
		w.requireQuota(30)

		renamed := w.apply(w.withQuota("most", "limit"))
		require.Equal(t, map[string]int{"quota": 1}, renamed.DroppedSettings)
		w.requireQuota(100)
		events, err := w.Questions.AuditLog.List(w.ctx, w.acme, questions.AuditFilter{EventType: "condition.updated"}, paging.Page{})
		require.NoError(t, err)
		require.JSONEq(t, `{"settings":{"most":30.5}}`, string(events.Items[0].Before))

		w.apply(w.model())
		require.True(t, w.may("jane", "agent.update", testBot))
		w.requireClean()
		live, err := w.options.SpiceDB.ReadSchema(w.ctx)
		require.NoError(t, err)
		require.NotContains(t, fmt.Sprint(live), "quota")
	})
}

func TestASchemaThatIsReadLateIsNotTakenUp(t *testing.T) {
	inDistributedMode(t, func(t *testing.T, w *world) {
		liveSchema := func() *v1.ReadSchemaResponse {
			read, err := v1.NewSchemaServiceClient(w.link).ReadSchema(w.ctx, &v1.ReadSchemaRequest{})
			require.NoError(t, err)
			return read
		}
		without := liveSchema()
		w.apply(w.withQuota())
		w.setQuota("30")

		// To go back to the schema without the condition would drop the tenant's setting.
		w.link.lag(without, 3)
		w.Upkeep.FollowSchema(w.ctx)
		w.requireQuota(30)

		// Nor is a late schema believed because SpiceDB cannot be written just now.
		w.link.holdAfter(0)
		_, err := w.Access.Accounts.Put(w.ctx, request.Operator(""), "sam", access.AccountChange{Role: new("platform_support")})
		require.NoError(t, err)
		w.link.lag(without, 3)
		w.Upkeep.FollowSchema(w.ctx)
		w.link.lag(nil, 0)
		w.link.release()
		w.Upkeep.FollowSchema(w.ctx)
		w.requireQuota(30)

		// To miss the first stage of this migration would leave relationships that SpiceDB needs gone for the second.
		w.link.lag(liveSchema(), 3)
		w.apply(w.model())
		require.NotContains(t, liveSchema().GetSchemaText(), "quota")
		w.requireClean()
	})
}

func TestAMigrationOfConditionsThatHoldNeverInterruptsAccess(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		var done atomic.Bool
		var checker sync.WaitGroup
		defer checker.Wait()
		defer done.Store(true)
		checker.Go(func() {
			for !done.Load() {
				answers, err := w.Questions.Checks.CheckAll(w.ctx, w.acme, questions.Bulk{Checks: []questions.Check{
					{UserID: "jane", Permission: "agent.update", Resource: testBot}, {UserID: "jane", Permission: "agent.update", Resource: salesBot},
				}})
				if !assert.NoError(t, err) || !assert.Equal(t, []questions.Decision{{Allowed: true}, {}}, answers) {
					return
				}
				time.Sleep(time.Millisecond)
			}
		})
		for _, next := range []*schema.Model{w.withQuota(), w.withQuota("int", "double"), w.withQuota("quota", "other"), w.model()} {
			w.apply(next)
		}
	})
}

// Each check here takes a new snapshot, just after a write such as zed's, when SpiceDB lacks the settings that the schema needs.
func TestACheckWaitsUntilNewConditionsAreTakenUp(t *testing.T) {
	inDistributedMode(t, func(t *testing.T, w *world) {
		w = w.reopened(func(o *directory.Options) { o.RelationshipCache = 0 })
		for i, next := range []*schema.Model{w.withQuota(), w.withQuota("settings: {", "settings: {least: {type: int, default: 0}, ", "when: ", "when: least < rows && ")} {
			w.join(fmt.Sprint("newcomer", i), "manager")
			require.NoError(t, w.options.SpiceDB.WriteSchema(w.ctx, schema.Compile(next)))
			require.True(t, w.may(fmt.Sprint("newcomer", i), "agent.update", testBot))
		}
	})
}

func TestAnotherReplicaFollowsAChangeOfSettingsAtOnce(t *testing.T) {
	inBothModes(t, func(_ *testing.T, w *world) {
		w.apply(w.withQuota())
		other := w.checker()
		other.awaitCopy("acme")
		for _, most := range []int{5, 50, 5} {
			w.setQuota(fmt.Sprint(most))
			other.requireQuota(most)
		}
	})
}
