package authority

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

// coverMoves judges each resource that has a new parent. A move gives the resource, with all that lies
// in it, to whoever has a role at the destination. That may well be the caller.
func (a *Authority) coverMoves(m request.Mutation) error {
	for ref, to := range m.After.Resources {
		from, existed := m.Before.Resources[ref]
		if !existed || from.Parent == to.Parent {
			continue
		}
		byTenantRoles, err := a.gainedByTenantRoles(from.Environment, to.Environment)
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
		needs := a.needs(lists.Distinct(slices.Concat(byTenantRoles, byResourceRoles, byGroups)), need{on: records.Place{Ref: ref}, inside: true})
		for _, h := range m.After.Holdings {
			if reached[h.Group] {
				needs = append(needs, a.needsOf(h, h.Expires)...)
			}
		}
		if err := a.meet(needs); err != nil {
			return err
		}
	}
	return nil
}

// gainedByTenantRoles lists the permissions that some scoped member or group has in one environment and not in another.
func (a *Authority) gainedByTenantRoles(from, to string) (gained []string, err error) {
	if from == to {
		return nil, nil
	}
	roles, err := a.ScopedRoles(from, to)
	if err != nil {
		return nil, err
	}
	return a.gainedBy(roles, from, to)
}

// gainedThroughGroups lists the permissions that the groups of some scoped member give them in one environment and not in
// another. It also returns the groups that have a member who has reach in the one and not in the other.
func (a *Authority) gainedThroughGroups(from, to string) (gained []string, reached map[string]bool, err error) {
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

func (a *Authority) gainedBy(roles []records.Assignment, from, to string) (gained []string, err error) {
	for _, held := range roles {
		if held, err = a.withPermissions(held); err != nil {
			return nil, err
		}
		for _, name := range held.Permissions {
			if p := a.Model.Permission(name); p != nil && held.AppliesIn(p, to) && !held.AppliesIn(p, from) {
				gained = append(gained, name)
			}
		}
	}
	return gained, err
}

// gainedByResourceRoles lists the permissions of the roles that people and groups hold on or above a new parent,
// and not on or above the old one.
func (a *Authority) gainedByResourceRoles(from, to records.Ref) (gained []string, err error) {
	if err := a.learn([]records.Ref{from, to}); err != nil {
		return nil, err
	}
	left := a.lineage(from)
	held, err := a.HoldingsOn(slices.DeleteFunc(a.lineage(to), func(ref records.Ref) bool { return slices.Contains(left, ref) }))
	for _, h := range held {
		if h.Role != "" {
			gained = append(gained, a.PermissionsOf(h)...)
		}
	}
	return gained, err
}
