package request

import (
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
	t, err := v.termsOf(p, who.Context)
	forms := t.forms(p)
	if err != nil || forms == nil {
		return reach, err
	}
	onTenant, all, err := v.onTenant(who, forms)
	if reach.All = all; err != nil || all {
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
	reach.Holder, reach.Groups, reach.Conditions = member, records.GroupIDs(belongings[member.ID]), t.giving.where(true).Names()
	own := records.EnvironmentIDs(member.Environments)
	if member.Scope == records.ScopeAll && len(reach.Groups) > 1 {
		if own, err = v.EnvironmentsOfGroups(reach.Groups); err != nil {
			return reach, err
		}
	}
	if reach.Environments, err = v.environmentsWith(who, p, own, onTenant); err != nil {
		return reach, err
	}
	reach.Owning, err = v.owningPlaces(who, p, own)
	return reach, err
}

// onTenant reports whether a person has one of some forms on the tenant itself, and whether on all that it has.
func (v *View) onTenant(who Subject, forms []form) (itself, all bool, err error) {
	tenant := v.WholeTenant().Ref
	if itself, err = v.decideAny(tenant, lists.Map(forms, form.name), who.Users); !itself || !forms[0].TenantLevel {
		return itself, itself, err
	}
	all, err = v.decideAny(tenant, lists.Map(forms, form.throughout), who.Users)
	return itself, all, err
}

// environmentsWith returns those of some environments in which a person has a permission, and the empty one if they have it on the tenant.
func (v *View) environmentsWith(who Subject, p *schema.Permission, among []string, onTenant bool) ([]string, error) {
	allowed, err := v.AnswerAll(lists.Map(among, func(id string) Question { return Question{who, p, records.EnvironmentPlace(id).Ref} }))
	if onTenant {
		return append(lists.Keep(among, allowed), ""), err
	}
	return lists.Keep(among, allowed), err
}

// owningPlaces returns records.Reach.Owning, for a member who has roles in some environments.
func (v *View) owningPlaces(who Subject, p *schema.Permission, environments []string) (map[string][]string, error) {
	places := map[string][]string{}
	who.narrowed = nil // It lists the model's permissions, and these are derived.
	for _, t := range v.Model.Types {
		if t.OwnerRoles == nil || !t.OwnerRights().Mention(p.Name) {
			continue
		}
		role := &schema.Permission{Name: zedname.OwnerRole(t.Name), TenantLevel: true}
		onTenant, all, err := v.onTenant(who, formsUnder(role, nil))
		if err == nil && !all {
			places[t.Name], err = v.environmentsWith(who, role, environments, onTenant)
		}
		if err != nil {
			return nil, err
		}
	}
	return places, nil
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
