package request

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

// ReachOf works out where a person has a permission. SpiceDB decides for the tenant and its
// environments. Whoever lists resources by the result has SpiceDB confirm those of the page.
func (v *View) ReachOf(who Subject, p *schema.Permission) (reach records.Reach, err error) {
	reach.Permission = p.Name
	if !who.Counts(p) || !v.TenantExists() {
		return reach, nil
	}
	onTenant, err := v.Answer(Question{who, p, v.WholeTenant().Ref})
	if reach.All = onTenant; onTenant && p.TenantLevel {
		reach.All, err = v.DecideAny(v.Object(v.WholeTenant().Ref), throughout(p), who.Users)
	}
	if err != nil || reach.All {
		return reach, err
	}
	member, err := v.activeMember(who)
	if err != nil || member == nil {
		return reach, err
	}
	belongings, err := v.Belongings(member.ID)
	if err != nil {
		return reach, err
	}
	groups := records.GroupIDs(belongings[member.ID])
	own := records.EnvironmentIDs(member.Environments)
	if member.Scope == records.ScopeAll && len(groups) > 1 {
		if own, err = v.EnvironmentsOfGroups(groups); err != nil {
			return reach, err
		}
	}
	allowed, err := v.AnswerAll(lists.Map(own, func(id string) Question { return Question{who, p, records.EnvironmentPlace(id).Ref} }))
	if err != nil {
		return reach, err
	}
	if reach.Environments = lists.Keep(own, allowed); onTenant {
		reach.Environments = append(reach.Environments, "")
	}
	if onPlan, err := v.planIncludes(p); err != nil || !onPlan {
		return reach, err
	}
	reach.Holder, reach.Groups = member, groups
	return reach, nil
}

// throughout is the name in the schema of a permission that, if it holds on the tenant, holds on all that the tenant has.
// It ignores the plan. A tenant-level permission itself also holds on the tenant through a role that is scoped.
func throughout(p *schema.Permission) string {
	if p.TenantLevel {
		return zedname.Everywhere(p.Name)
	}
	return OnAnyPlan(p)
}

// activeMember returns nil unless a membership is among a person's rights.
func (v *View) activeMember(who Subject) (*records.User, error) {
	if !who.asMember {
		return nil, nil
	}
	member, err := v.User(who.ID)
	if refusal.Is(err, refusal.KindNotFound) || err == nil && member.Status != records.StatusActive {
		return nil, nil
	}
	return member, err
}

func (v *View) planIncludes(p *schema.Permission) (bool, error) {
	if p.Feature == "" {
		return true, nil
	}
	t, err := v.CurrentTenant()
	if err != nil {
		return false, err
	}
	plan := v.Model.Plan(t.Plan)
	return plan != nil && slices.Contains(plan.Features, p.Feature), nil
}

// GuardReach works out where the caller passes a guard. It refuses one who fails a guard that is no permission.
func (v *View) GuardReach(guard string) (records.Reach, error) {
	if p := v.Model.Permission(guard); p != nil && v.Who.User != "" {
		return v.ReachOf(v.OwnSubject(), p)
	}
	if v.Who.User == "" {
		return records.Reach{All: true}, nil
	}
	err := v.Require(guard, v.WholeTenant())
	return records.Reach{All: err == nil}, err
}

// KeepVisibleEnvironments narrows a filter on the table of environments to those that the caller may view.
func (v *View) KeepVisibleEnvironments(f *records.Filter) error {
	reach, err := v.GuardReach(v.Model.EnvironmentGuards.View)
	if !reach.All {
		f.And("id IN list(?)", sqldb.List(reach.Environments))
	}
	return err
}

// KeepVisibleHoldings narrows a filter on what people hold, in which the resources are called r, to the
// caller's own and to those on resources that the caller may view.
func (v *View) KeepVisibleHoldings(f *records.Filter, userColumn string) error {
	return v.KeepVisibleResources(f, records.Where(userColumn+" = ?", v.Who.User))
}

// KeepVisibleResources narrows a filter, in which the resources are called r, to those that the caller may view, and to
// the rows that match any of some other filters.
func (v *View) KeepVisibleResources(f *records.Filter, visible ...*records.Filter) error {
	all := true
	for i := range v.Model.Types {
		t := &v.Model.Types[i]
		reach, err := v.GuardReach(t.Guards.View)
		if _, err := Passes(err); err != nil {
			return err
		}
		visible, all = append(visible, records.TypeIs("r.", t.Name).AndAny(v.Within(reach, t, "r."))), all && reach.All
	}
	if !all {
		f.AndAny(visible)
	}
	return nil
}
