package authority

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/relations"
)

// Whoever joins a group gets all that it holds, and all that the groups above it hold. None of that is among a
// mutation's facts, since it may be far larger than the change. It is read here, and only for a caller whose own
// role does not already cover it.

// learnGroups takes up the groups that the caller is in, and the tenant roles that they have through them.
func (a *Authority) learnGroups(self *records.User) error {
	groups, err := a.GroupsOf(*self)
	if err != nil {
		return err
	}
	for _, g := range groups[self.ID] {
		if a.groups[g.ID] = g.Until; g.Role != "" {
			role, err := a.withPermissions(g.RoleOf(self))
			if err != nil {
				return err
			}
			a.roles = append(a.roles, heldRole{role, g.Until})
		}
	}
	return nil
}

// extent is the part of a tenant in which someone gains or loses what a group holds: a scope, less another if that is set.
type extent struct {
	scope  records.Assignment
	except *records.Assignment
}

// wholeTenant is the extent of joining or leaving a group. The member's scope may be narrower now, but need not stay so.
var wholeTenant extent

func (e extent) includes(environment string) bool {
	return e.scope.Includes(environment) && (e.except == nil || !e.except.Includes(environment))
}

// of returns the part of a group's role that lies within the extent.
func (e extent) of(role records.Assignment) (part records.Assignment, some bool) {
	if e.except == nil {
		return role.Within(e.scope), true
	}
	return wider(role.Within(e.scope), role.Within(*e.except))
}

// CoverGroup refuses a caller who could not put someone in a group until some time, or with 0 for good.
func (a *Authority) CoverGroup(id string, until relations.Expiry) error {
	return a.coverGroup(id, wholeTenant, until)
}

// coverGroup refuses a caller who does not hold, until some time, all that the members of a group get from it within an extent.
func (a *Authority) coverGroup(id string, within extent, until relations.Expiry) error {
	if !a.Model.Groups || a.coversEverything {
		return nil
	}
	if own, in := a.groups[id]; in && !records.Outlasts(until, own) && a.Who.Narrowed == nil && a.reaches(within.scope) {
		return nil
	}
	roles, holdings, err := a.passedOnBy(id)
	if err != nil {
		return err
	}
	for _, role := range roles {
		if part, some := within.of(role); some {
			if err := a.coverUntil(part, until); err != nil {
				return err
			}
		}
	}
	var needs []need
	for _, h := range holdings {
		if within.includes(h.Environment) {
			needs = append(needs, a.needsOf(h, records.Sooner(until, h.Expires))...)
		}
	}
	return a.meet(needs)
}

// passedOn is what the members of a group get from it. It leaves out holdings if the caller's roles cover any.
type passedOn struct {
	roles    []records.Assignment
	holdings []records.Holding
}

func (a *Authority) passedOnBy(id string) ([]records.Assignment, []records.Holding, error) {
	if known, ok := a.passedOn[id]; ok {
		return known.roles, known.holdings, nil
	}
	above, err := a.Above(id)
	if err != nil {
		return nil, nil, err
	}
	ids := above.From(id)
	groups, err := a.GroupsNamed(ids)
	if err != nil {
		return nil, nil, err
	}
	var found passedOn
	for _, id := range ids {
		if g := groups[id]; g != nil && g.Role != "" {
			found.roles = append(found.roles, g.Assignment())
		}
	}
	if !a.coversEveryHolding() {
		if found.holdings, err = a.HoldingsOfGroups(ids...); err != nil {
			return nil, nil, err
		}
	}
	a.passedOn[id] = found
	return found.roles, found.holdings, nil
}

// coverGroupSurplus judges the groups' own roles, their nesting and their members.
func (a *Authority) coverGroupSurplus(s surplus) error {
	for id, role := range s.in.Groups {
		if more, some := groupBeyond(role, s.notIn.Groups[id]); some {
			if err := a.coverUntil(more, a.needed(s, forGood)); err != nil {
				return err
			}
		}
	}
	for n := range s.in.Nestings {
		if !s.notIn.Nestings[n] {
			if err := a.coverGroup(n.Group, wholeTenant, a.needed(s, forGood)); err != nil {
				return err
			}
		}
	}
	for m, expires := range s.in.GroupMembers {
		var err error
		if other, there := s.notIn.GroupMembers[m]; (!there || records.Outlasts(expires, other)) && !s.removes(m.User) {
			err = a.coverGroup(m.Group, wholeTenant, a.needed(s, expires))
		} else if within, some := s.extentOf(m.User); some {
			err = a.coverGroup(m.Group, within, a.needed(s, expires))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// groupBeyond returns what one role of a group has that another, which may be nil, lacks.
func groupBeyond(role, other *records.Assignment) (more records.Assignment, some bool) {
	if more, some = *role, true; other != nil {
		more, some = wider(*role, *other)
	}
	return more, some && role.Role != ""
}

// removes reports whether the surplus is what a member loses by being removed from the tenant.
func (s surplus) removes(user string) bool {
	return !s.given && s.in.Members[user] != nil && s.notIn.Members[user] == nil
}

// extentOf returns where a change to a member concerns what they get from the groups that they are in.
func (s surplus) extentOf(user string) (_ extent, some bool) {
	m, other := s.in.Members[user], s.notIn.Members[user]
	switch {
	case m == nil:
		return extent{}, false
	case other == nil || m.Suspended != other.Suspended || !m.SameRole(other.Assignment):
		return extent{scope: m.Assignment}, true
	}
	_, some = wider(m.Assignment, other.Assignment)
	return extent{m.Assignment, &other.Assignment}, some
}

// spareStronger refuses to take from someone who holds more than the caller, as a change of their own role would be
// refused: by ending or shortening their membership of a group, or by taking a tenant role from one of their groups.
func (a *Authority) spareStronger(before, after *records.Facts) error {
	if a.coversEverything {
		return nil
	}
	deleted := func(group string) bool { return before.Groups[group] != nil && after.Groups[group] == nil }
	var leaving []string
	for m, expires := range before.GroupMembers {
		if now, there := after.GroupMembers[m]; (!there || records.Outlasts(expires, now)) && !deleted(m.Group) {
			leaving = append(leaving, m.User)
		}
	}
	if err := a.spareAll(leaving, nil); err != nil {
		return err
	}
	lost, err := a.rolesLost(before, after)
	if err != nil {
		return err
	}
	for group, roles := range lost {
		members, err := a.membersBefore(before, group)
		if err := cmp.Or(err, a.spareAll(members, roles)); err != nil {
			return err
		}
	}
	return nil
}

// rolesLost returns, by group, the tenant roles that its members no longer get from it. Each has only the rights that are lost.
func (a *Authority) rolesLost(before, after *records.Facts) (map[string][]records.Assignment, error) {
	lost := map[string][]records.Assignment{}
	for id, role := range before.Groups {
		gone, some := groupBeyond(role, after.Groups[id])
		if !some {
			continue
		}
		gone, err := a.withPermissions(gone)
		if next := after.Groups[id]; err == nil && next != nil && includesScope(*next, gone) {
			var kept records.Assignment
			kept, err = a.withPermissions(*next)
			gone.Rights = gone.Rights.Beyond(kept.Rights)
		}
		if err != nil {
			return nil, err
		}
		if len(gone.Rights) > 0 {
			lost[id] = append(lost[id], gone)
		}
	}
	for n := range before.Nestings {
		if after.Nestings[n] {
			continue
		}
		roles, _, err := a.passedOnBy(n.Group)
		for i := 0; i < len(roles) && err == nil; i++ {
			var gone records.Assignment
			gone, err = a.withPermissions(roles[i])
			lost[n.Child] = append(lost[n.Child], gone)
		}
		if err != nil {
			return nil, err
		}
	}
	return lost, nil
}

// membersBefore returns who was in a group at any depth, even if the mutation has deleted it.
func (a *Authority) membersBefore(before *records.Facts, group string) ([]string, error) {
	groups := []string{group}
	for n := range before.Nestings {
		if n.Group == group {
			groups = append(groups, n.Child)
		}
	}
	members, err := a.MembersWithin(groups...)
	for m := range before.GroupMembers {
		if m.Group == group {
			members = append(members, m.User)
		}
	}
	return members, err
}

// spareAll refuses a caller who holds less than any of some members. If what they lose is some roles, it passes over
// those whose own role gives them as much.
func (a *Authority) spareAll(ids []string, lost []records.Assignment) error {
	if len(ids) == 0 {
		return nil
	}
	members, err := a.UsersNamed(ids)
	if err != nil {
		return err
	}
	var losing []records.User
	for _, member := range members {
		own, err := a.withPermissions(member.Assignment())
		if err != nil {
			return err
		}
		if lost == nil || slices.ContainsFunc(lost, func(role records.Assignment) bool { return len(role.Rights.Beyond(own.Rights)) > 0 }) {
			losing = append(losing, member)
		}
	}
	refusals, err := a.CoverMembers(losing...)
	for _, refused := range refusals {
		if refused != nil {
			return Exceeds("this takes access from someone who holds more than you")
		}
	}
	return err
}
