package main

import (
	"slices"
	"strconv"

	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// grouping is what a dataset has of groups.
type grouping string

const (
	// unusedGroups is the default model as it is, and groupsOff the same without groups. Neither has any.
	unusedGroups grouping = ""
	groupsOff    grouping = "off"
	// inTeams gives people a role with no permissions, and their access through squads in teams in departments.
	inTeams grouping = "teams"
	// extremes adds groups with few and with many members or grants. They give nobody anything new.
	extremes grouping = "extremes"
)

// guestRole is the custom role with no permissions.
const guestRole = "guest"

// A tenant inTeams has this many groups at each level. Each is in the group of the level above that has half its number.
const departments, teamCount, squads = 5, 10, 20

func department(i int) string { return "d" + strconv.Itoa(i) }
func team(i int) string       { return "t" + strconv.Itoa(i) }
func squad(i int) string      { return "s" + strconv.Itoa(i) }

// The groups of a tenant with extremes.
const (
	fewMembers, manyMembers, fewGrants, manyGrants = "few-members", "many-members", "few-grants", "many-grants"
	fewInGroup, manyInGroup                        = 10, 10_000
)

// group is one of a tenant's groups. Its members are people.
type group struct {
	id, parent string
	role       relations.TenantRole
	members    []int
}

// squadsOf puts each person in one squad, and one person in five in a second.
func (t tenant) squadsOf(person int) []int {
	own := t.pick('s', person, squads)
	if person%5 == 0 {
		return []int{own, (own + squads/2) % squads}
	}
	return []int{own}
}

// departmentRole makes one department managers, one managers of two environments, one members and one viewers.
func (t tenant) departmentRole(i int) relations.TenantRole {
	role := relations.TenantRole{Name: []string{"manager", "manager", "member", "viewer", ""}[i], Scoped: i == 1}
	if role.Scoped {
		role.Environments = []string{t.objectID(object{schema.Environment, 0}), t.objectID(object{schema.Environment, 1})}
	}
	return role
}

// groups lists each group after its parent.
func (t tenant) groups() (all []group) {
	people := make([]int, t.people())
	for i := range people {
		people[i] = i
	}
	switch t.grouping {
	case inTeams:
		for i := range departments {
			all = append(all, group{id: department(i), role: t.departmentRole(i)})
		}
		for i := range teamCount {
			all = append(all, group{id: team(i), parent: department(i / 2)})
		}
		for i := range squads {
			members := slices.DeleteFunc(slices.Clone(people), func(person int) bool { return !slices.Contains(t.squadsOf(person), i) })
			all = append(all, group{id: squad(i), parent: team(i / 2), members: members})
		}
	case extremes:
		all = []group{{id: fewMembers, members: people[:fewInGroup]}, {id: manyMembers, members: people[:min(len(people), manyInGroup)]}, {id: fewGrants}, {id: manyGrants}}
	}
	return all
}

// groupHolding is a group's role on a resource, or grant on it.
type groupHolding struct{ group, as string }

// groupHoldings gives a tenant inTeams the roles and grants that people have in the others.
func (t tenant) groupHoldings(o object) (all []groupHolding) {
	switch {
	case t.grouping == inTeams && o.kind == assessmentType:
		return []groupHolding{{department(t.pick('c', o.index, departments)), "contributor"}, {team(t.pick('v', o.index, teamCount)), "reviewer"}}
	case t.grouping == inTeams && o.kind == agentType && o.index%7 == 0:
		return []groupHolding{{department(t.pick('G', o.index, departments)), asGrantee}}
	case t.grouping == extremes && o.kind == agentType && o.index < fewInGroup:
		return []groupHolding{{fewGrants, asGrantee}, {manyGrants, asGrantee}}
	case t.grouping == extremes && o.kind == agentType && o.index < manyInGroup:
		return []groupHolding{{manyGrants, asGrantee}}
	}
	return nil
}

// allowedThroughGroups completes allowed, for a person who has reach.
func (q question) allowedThroughGroups(m *relations.Member, environment string) bool {
	t, p := q.tenant, q.permission
	if t.grouping != inTeams {
		return false
	}
	for _, own := range t.squadsOf(q.person) {
		role := t.departmentRole(own / 4)
		applies := !role.Scoped && (!m.Scoped || environment != "") || slices.Contains(role.Environments, environment)
		if applies && slices.Contains(p.roles, role.Name) {
			return true
		}
		for o := q.object; o.kind != schema.Tenant; o = t.parent(o) {
			for _, h := range t.groupHoldings(o) {
				if (h.group == team(own/2) || h.group == department(own/4)) && slices.Contains(p.held, h.as) {
					return true
				}
			}
		}
	}
	return false
}

func (t tenant) stateGroups(facts *relations.Facts) {
	if t.grouping == inTeams {
		facts.CustomRole(guestRole, nil)
		for i := range t.environments() {
			facts.CustomRoleIn(guestRole, t.objectID(object{schema.Environment, i}))
		}
	}
	for _, g := range t.groups() {
		if facts.Group(g.id, g.role); g.parent != "" {
			facts.Subgroup(g.parent, g.id)
		}
		for _, person := range g.members {
			facts.GroupMember(t.member(person), g.id, 0)
		}
	}
	for i := range t.resources() {
		o := t.resource(i)
		for _, h := range t.groupHoldings(o) {
			for _, relation := range relationsOf(h.as) {
				facts.GroupHolding(h.group, o.kind, t.objectID(o), relation, 0)
			}
		}
	}
}
