package authority

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// coverMoves judges each resource that has a new parent. A move gives the resource, with all that lies
// in it, to whoever has a role at the destination. That may well be the caller.
func (a *Authority) coverMoves(m request.Mutation) error {
	for ref, to := range m.After.Resources {
		from, existed := m.Before.Resources[ref]
		if !existed || from.Parent == to.Parent {
			continue
		}
		scoped, err := a.scopedRolesBetween(from.Environment, to.Environment)
		if err != nil {
			return err
		}
		byTenantRoles, err := a.gainedBy(scoped, from.Environment, to.Environment)
		if err != nil {
			return err
		}
		byResourceRoles, err := a.gainedByResourceRoles(from.Parent, to.Parent)
		if err != nil {
			return err
		}
		byGroups, reached, err := a.gainedThroughGroups(from.Environment, to.Environment)
		if err != nil {
			return err
		}
		needs := a.needs(slices.Concat(byTenantRoles, byResourceRoles, byGroups), need{on: records.Place{Ref: ref}, inside: true})
		for _, h := range m.After.Holdings {
			if reached[h.Group] || a.qualifiesOnArrival(h, scoped, from.Environment, to.Environment) {
				needs = append(needs, a.needsOf(h, h.Expires)...)
			}
		}
		if err := a.meet(needs); err != nil {
			return err
		}
	}
	return nil
}

// scopedRolesBetween returns the roles of the scoped members and groups that may apply in one environment and not in another.
func (a *Authority) scopedRolesBetween(from, to string) ([]records.Assignment, error) {
	if from == to {
		return nil, nil
	}
	return a.ScopedRoles(from, to)
}

// gainedThroughGroups lists the rights that the groups of some scoped member give them in one environment and not in
// another. It also returns the groups that have a member who has reach in the one and not in the other.
func (a *Authority) gainedThroughGroups(from, to string) (gained schema.Rights, reached map[string]bool, err error) {
	if from == to || !a.Model.Groups || a.coversEverything {
		return nil, nil, nil
	}
	all, err := a.GroupsOfScoped(from, to)
	if err != nil {
		return nil, nil, err
	}
	var roles []records.Assignment
	reached = map[string]bool{}
	for _, members := range all {
		groups, err := a.GroupsNamed(members.Groups)
		if err != nil {
			return nil, nil, err
		}
		for id, g := range groups {
			roles = append(roles, g.Assignment().Within(members.Scope))
			reached[id] = reached[id] || members.Scope.Includes(to) && !members.Scope.Includes(from)
		}
	}
	gained, err = a.gainedBy(roles, from, to)
	return gained, reached, err
}

func (a *Authority) gainedBy(roles []records.Assignment, from, to string) (gained schema.Rights, err error) {
	for _, held := range roles {
		if held, err = a.withPermissions(held); err != nil {
			return nil, err
		}
		for _, right := range held.Rights.Beyond(gained) {
			if p := a.Model.Permission(right.Permission); p != nil && held.AppliesIn(p, to) && !held.AppliesIn(p, from) {
				gained = append(gained, right)
			}
		}
	}
	return gained, err
}

// gainedByResourceRoles lists the rights of the roles that people and groups hold on or above a new parent,
// and not on or above the old one.
func (a *Authority) gainedByResourceRoles(from, to records.Ref) (gained schema.Rights, err error) {
	if err := a.learn([]records.Ref{from, to}); err != nil {
		return nil, err
	}
	left := a.lineage(from)
	held, err := a.HoldingsOn(slices.DeleteFunc(a.lineage(to), func(ref records.Ref) bool { return slices.Contains(left, ref) }))
	for _, h := range held {
		if h.Role != "" {
			gained = append(gained, a.RightsOf(h).Beyond(gained)...)
		}
	}
	return gained, err
}
