package directory_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/lists"
)

// withGroups puts Vic, a viewer, in Backend, which is in Engineering, which manages staging and may update the sales bot.
func (w *world) withGroups() {
	groups := w.Access.Groups
	w.ok(groups.Create(w.ctx, w.acme, "engineering", access.GroupSettings{Access: records.Access{Role: "manager", Scope: records.ScopeScoped, EnvironmentIDs: []string{"staging"}}}))
	w.ok(groups.Create(w.ctx, w.acme, "backend", access.GroupSettings{}))
	w.ok(groups.AddSubgroup(w.ctx, w.acme, "engineering", "backend"))
	w.ok(groups.SetMember(w.ctx, w.acme, "backend", "vic", nil))
	w.ok(w.Access.Grants.Create(w.ctx, w.acme, records.Holder{Group: "engineering"}, access.NewGrant{Resource: salesBot, Permissions: []string{"update"}}))
}

func (w *world) requireVicHasWhatEngineeringHolds() {
	w.t.Helper()
	require.Equal(w.t, []bool{true, true, false},
		[]bool{w.may("vic", "agent.delete", testBot), w.may("vic", "agent.update", salesBot), w.may("vic", "agent.delete", salesBot)})
	w.requireClean()
}

func TestGroupsAreBackedUpVerifiedAndRepaired(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.withGroups()
		saved := w.backUp()
		require.NoError(t, w.Access.Groups.Delete(w.ctx, w.acme, "backend"))
		require.False(t, w.may("vic", "agent.update", salesBot))
		require.NoError(t, w.Upkeep.Restore(w.ctx, saved, upkeep.RestoreOptions{Replace: true}))
		w.requireVicHasWhatEngineeringHolds()

		const nesting, stray = "group:acme/engineering#member@group:acme/backend#member", "tenant:acme#group_manager@group:acme/backend#member"
		w.tamper(touch, stray)
		require.True(t, w.may("vic", "agent.delete", salesBot), "SpiceDB decides, right or wrong")
		w.tamper(remove, nesting)
		found, err := w.Upkeep.Verify(w.ctx, nil)
		require.NoError(t, err)
		require.ElementsMatch(t, []upkeep.Difference{{Problem: "missing", Tenant: "acme", Tuple: nesting}, {Problem: "stray", Tenant: "acme", Tuple: stray}}, found.Differences)
		w.ok(w.Upkeep.Repair(w.ctx, nil))
		w.requireVicHasWhatEngineeringHolds()
	})
}

func TestACycleThatZedWroteAllowsNobodyMore(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.withGroups()
		w.tamper(touch, "group:acme/backend#member@group:acme/engineering#member")
		decision, _ := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "jane", Permission: "agent.update", Resource: salesBot}) // SpiceDB may give up instead
		require.False(t, decision.Allowed)
		w.ok(w.Upkeep.Repair(w.ctx, nil))
		w.requireVicHasWhatEngineeringHolds()
	})
}

func TestAMigrationCountsWhoHoldsARoleThroughAGroupOnce(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.withGroups()
		w.ok(w.Access.Groups.SetMember(w.ctx, w.acme, "engineering", "vic", nil))
		w.ok(w.Access.Groups.SetMember(w.ctx, w.acme, "backend", "jane", nil))
		migration, err := w.Upkeep.ApplyModel(w.ctx, w.model("user.invite, api_key.manage,", "api_key.manage,"), upkeep.ApplyOptions{DryRun: true})
		require.NoError(t, err)
		require.Equal(t, []string{"manager: 2"}, lists.Map(migration.Effects, func(e upkeep.Effect) string { return fmt.Sprint(e.Name, ": ", e.People) }))
	})
}

func TestAMigrationKeepsWhatGroupsHold(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.withGroups()
		w.setRole("jane", "member")
		_, err := w.Upkeep.ApplyModel(w.ctx, w.model("\ngroups: true", ""), upkeep.ApplyOptions{})
		w.requireRefusal(refusal.KindConflict, "groups", err)
		_, err = w.Upkeep.ApplyModel(w.ctx, w.model("manager", "lead"), upkeep.ApplyOptions{})
		w.requireRefusal(refusal.KindConflict, "the role manager (groups: 1)", err)
		_, err = w.Upkeep.ApplyModel(w.ctx, w.model("grantable: [view, update,", "grantable: [view,"), upkeep.ApplyOptions{})
		w.requireRefusal(refusal.KindConflict, "agent.update", err)
		_, err = w.Upkeep.ApplyModel(w.ctx, w.model(), upkeep.ApplyOptions{Moves: map[string]string{"manager": "owner"}})
		w.requireRefusal(refusal.KindConflict, "groups", err)

		w.ok(w.Upkeep.ApplyModel(w.ctx, w.model("manager", "lead"), upkeep.ApplyOptions{Moves: map[string]string{"manager": "lead"}}))
		w.requireVicHasWhatEngineeringHolds()
	})
}

func TestUnusedGroupsCanBeSwitchedOffAndOn(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.ok(w.Upkeep.ApplyModel(w.ctx, w.model("\ngroups: true", ""), upkeep.ApplyOptions{}))
		_, err := w.Access.Groups.Get(w.ctx, w.acme, records.Everyone)
		w.requireRefusal(refusal.KindConflict, "groups: true", err)
		w.requireClean()
		w.ok(w.Upkeep.ApplyModel(w.ctx, w.model(), upkeep.ApplyOptions{}))
		w.withGroups()
		w.requireVicHasWhatEngineeringHolds()
	})
}

func TestAChangeToAGroupLeavesOtherPeoplesDecisionsRemembered(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.withGroups()
		other := w.checker()
		other.awaitCopy("acme")
		require.EqualValues(t, colleagues, other.missesAboutColleagues())
		groups := w.Access.Groups
		for i, change := range []func(){
			func() { require.NoError(t, groups.RemoveMember(w.ctx, w.acme, "backend", "vic")) },
			func() { w.ok(groups.SetMember(w.ctx, w.acme, "backend", "vic", nil)) },
			func() { require.NoError(t, groups.RemoveSubgroup(w.ctx, w.acme, "engineering", "backend")) },
			func() { w.ok(groups.AddSubgroup(w.ctx, w.acme, "engineering", "backend")) },
			func() {
				w.ok(groups.Update(w.ctx, w.acme, "engineering", access.GroupChange{UserChange: access.UserChange{Role: new("member")}}))
			},
		} {
			before := i%2 == 0
			require.Equal(t, before, other.may("vic", "agent.delete", testBot))
			change()
			require.Equal(t, !before, other.may("vic", "agent.delete", testBot), "change %d", i)
			require.Less(t, other.missesAboutColleagues(), uint64(colleagues/2), "change %d", i)
		}
	})
}
