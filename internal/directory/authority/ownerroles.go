package authority

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/schema"
)

// A model may ask a tenant role of a type's owners. Giving a person that role then also gives them what they own. A
// change to the member's own role brings their holdings before Judge. This file covers the ways through a group.

// qualifies reports whether a tenant role is one that a type asks of its owners.
func qualifies(role records.Assignment, t *schema.ResourceType) bool {
	return !role.Custom && slices.Contains(t.OwnerRoles, role.Role)
}

func (a *Authority) qualifiesAny(role records.Assignment) bool {
	return slices.ContainsFunc(a.Model.Types, func(t schema.ResourceType) bool { return qualifies(role, &t) })
}

// typeAskingRole returns the type of an ownership that needs a tenant role, and nil for any other holding.
func (a *Authority) typeAskingRole(h records.Holding) *schema.ResourceType {
	if t := a.Model.Type(h.Type); t != nil && t.OwnerRoles != nil && h.Role == "" && h.Granted == nil {
		return t
	}
	return nil
}

// counts is false for an ownership of the caller's, unless they have any role that it needs for as long as a need lasts.
func (a *Authority) counts(h records.Holding, n need) bool {
	t := a.typeAskingRole(h)
	return t == nil || slices.ContainsFunc(a.roles, func(role heldRole) bool {
		return qualifies(role.Assignment, t) && role.Includes(n.on.Environment) && !records.Outlasts(n.until, role.until)
	})
}

// coverOwnerships refuses a caller who lacks what some people own, if a change to groups gives them a role that owners need, or takes it.
func (a *Authority) coverOwnerships(s surplus) error {
	if !slices.ContainsFunc(a.Model.Types, func(t schema.ResourceType) bool { return t.OwnerRoles != nil }) || a.coversEveryHolding() {
		return nil
	}
	people, err := a.qualifiedBy(s)
	if err != nil {
		return err
	}
	held, err := a.HoldingsOf(people...)
	if err != nil {
		return err
	}
	var needs []need
	for _, h := range held {
		if a.typeAskingRole(h) != nil {
			needs = append(needs, a.needsOf(h, a.needed(s, forGood))...)
		}
	}
	return a.meet(needs)
}

// qualifiedBy lists the people who have a role that owners need through the groups of a surplus.
func (a *Authority) qualifiedBy(s surplus) (people []string, err error) {
	passesOn := func(group string) bool {
		var roles []records.Assignment
		if err == nil {
			roles, _, err = a.passedOnBy(group)
		}
		return slices.ContainsFunc(roles, a.qualifiesAny)
	}
	var groups []string
	for id, role := range s.in.Groups {
		if more, some := groupBeyond(role, s.notIn.Groups[id]); some && a.qualifiesAny(more) {
			groups = append(groups, id)
		}
	}
	for n := range s.in.Nestings {
		if !s.notIn.Nestings[n] && passesOn(n.Group) {
			groups = append(groups, n.Child)
		}
	}
	for m, expires := range s.in.GroupMembers {
		if other, there := s.notIn.GroupMembers[m]; (!there || records.Outlasts(expires, other)) && passesOn(m.Group) {
			people = append(people, m.User)
		}
	}
	for i := 0; i < len(groups) && err == nil; i++ {
		var members []string
		members, err = a.membersBefore(s.in, groups[i])
		people = append(people, members...)
	}
	return people, err
}

// qualifiesOnArrival reports whether a holding is an ownership for which one of some scoped roles counts in one environment and not in another.
func (a *Authority) qualifiesOnArrival(h records.Holding, roles []records.Assignment, from, to string) bool {
	t := a.typeAskingRole(h)
	return t != nil && slices.ContainsFunc(roles, func(role records.Assignment) bool {
		return qualifies(role, t) && role.Includes(to) && !role.Includes(from)
	})
}
