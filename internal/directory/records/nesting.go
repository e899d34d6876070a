package records

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// MaxGroupLevels is the most groups in one chain of subgroups. With MaxNesting, it keeps every check within SpiceDB's
// default limit of 50 steps.
const MaxGroupLevels = 16

// MaxGroupChains is the most chains of subgroups that lead from one group to one other. To list a group's members,
// SpiceDB follows each chain, and without a limit their number could grow exponentially with the levels.
const MaxGroupChains = 100

// Links give, for each of some groups, the next groups in one direction: its parents, or its children. They have no cycle.
type Links map[string][]string

// Above returns the links from some groups up to all that they are in.
func (r Reader) Above(groups ...string) (Links, error) {
	return r.links("child_id", "group_id", groups)
}

// Below returns the links from some groups down to all that are in them.
func (r Reader) Below(groups ...string) (Links, error) {
	return r.links("group_id", "child_id", groups)
}

func (r Reader) links(from, to string, groups []string) (Links, error) {
	links := Links{}
	if len(groups) == 0 {
		return links, nil
	}
	var near, far string
	return links, sqldb.Each(r.Ctx, r.SQL, []any{&near, &far}, func() error {
		links[near] = append(links[near], far)
		return nil
	}, "WITH RECURSIVE found (near, far) AS (SELECT "+from+", "+to+" FROM subgroups WHERE tenant_id = ? AND "+from+" IN list(?) AND "+uncovered+
		" UNION SELECT s."+from+", s."+to+" FROM found CROSS JOIN subgroups s WHERE s.tenant_id = ? AND s."+from+" = found.far) SELECT near, far FROM found ORDER BY 1, 2",
		r.Tenant, sqldb.List(groups), r.Tenant)
}

// Chains returns a shortest chain from a group to each that the links lead to, and to itself.
func (l Links) Chains(start string) map[string][]string {
	chains := map[string][]string{start: {start}}
	for queue := []string{start}; len(queue) > 0; queue = queue[1:] {
		for _, next := range l[queue[0]] {
			if chains[next] == nil {
				chains[next], queue = append(slices.Clone(chains[queue[0]]), next), append(queue, next)
			}
		}
	}
	return chains
}

// From returns some groups and all that the links lead to from them, in the order of their IDs.
func (l Links) From(starts ...string) []string {
	seen := map[string]bool{}
	for queue := slices.Clone(starts); len(queue) > 0; queue = queue[1:] {
		if !seen[queue[0]] {
			seen[queue[0]], queue = true, append(queue, l[queue[0]]...)
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// Levels counts the groups in the longest chain from a group, itself included.
func (l Links) Levels(start string) (levels int) {
	for level := []string{start}; len(level) > 0; levels++ {
		level = lists.Distinct(slices.Concat(lists.Map(level, func(id string) []string { return l[id] })...))
	}
	return levels
}

// MostChains returns the group to which the most chains lead from another, and their number.
func (l Links) MostChains(start string) (group string, chains int) {
	total := map[string]int{}
	for level := map[string]int{start: 1}; len(level) > 0; {
		next := map[string]int{}
		for id, count := range level {
			if total[id] += count; total[id] > chains || total[id] == chains && id < group {
				group, chains = id, total[id]
			}
			for _, linked := range l[id] {
				next[linked] += count
			}
		}
		level = next
	}
	return group, chains
}

// Belonging is a member's place in a group, at any depth.
type Belonging struct {
	GroupID string
	// Direct is true if they are in the group themselves, and not only through a subgroup.
	Direct bool
	// Until is when they stop belonging, or 0 for never. Chain leads from a group of their own up to this one, and lasts that long.
	Until relations.Expiry
	Chain []string
}

// Belongings returns, for each of some members, the groups that they are in at any depth, by ID. Everyone is among them,
// and so are the groups that a suspension keeps for them. Under a model without groups there are none.
func (r Reader) Belongings(users ...string) (map[string][]Belonging, error) {
	if !r.Model.Groups {
		return nil, nil
	}
	facts := r.factReader()
	memberships := facts.memberships("user_id", users)
	if err := facts.run(); err != nil {
		return nil, err
	}
	own, direct := map[string][]string{}, []string{}
	for m, until := range memberships {
		if Outlasts(until, relations.Expiry(r.Now.UnixMicro())) {
			own[m.User], direct = append(own[m.User], m.Group), append(direct, m.Group)
		}
	}
	direct = lists.Distinct(direct)
	above, err := r.Above(direct...)
	if err != nil {
		return nil, err
	}
	chains := map[string]map[string][]string{}
	for _, group := range direct {
		chains[group] = above.Chains(group)
	}
	all := make(map[string][]Belonging, len(users))
	for _, user := range users {
		found := map[string]Belonging{Everyone: {GroupID: Everyone, Direct: true, Chain: []string{Everyone}}}
		for _, start := range lists.Distinct(own[user]) {
			for group, chain := range chains[start] {
				b := Belonging{group, slices.Contains(own[user], group), memberships[GroupMembership{start, user}], chain}
				if other, known := found[group]; !known || Outlasts(b.Until, other.Until) || b.Until == other.Until && len(chain) < len(other.Chain) {
					found[group] = b
				}
			}
		}
		all[user] = slices.SortedFunc(maps.Values(found), func(a, b Belonging) int { return cmp.Compare(a.GroupID, b.GroupID) })
	}
	return all, nil
}

// GroupIDs returns the IDs of the groups of some belongings.
func GroupIDs(belongings []Belonging) []string {
	return lists.Map(belongings, func(b Belonging) string { return b.GroupID })
}

// UserGroup is a group that a member is in.
type UserGroup struct {
	*Group
	Belonging
}

// RoleOf returns the group's role as a member has it, without its permissions.
func (g UserGroup) RoleOf(member *User) Assignment { return g.Assignment().Within(member.Assignment()) }

// Within returns the group with the scope of RoleOf in place of its own, if it has a role.
func (g UserGroup) Within(member *User) UserGroup {
	if g.Role == "" || member.Scope == ScopeAll {
		return g
	}
	narrowed, role := *g.Group, g.RoleOf(member)
	narrowed.Scope = ScopeScoped
	narrowed.Environments = slices.DeleteFunc(slices.Clone(member.Environments), func(e Environment) bool { return !role.Includes(e.ID) })
	return UserGroup{&narrowed, g.Belonging}
}

// GroupsOf returns, for each of some members, their groups by ID. An inactive member is not in Everyone.
func (r Reader) GroupsOf(members ...User) (map[string][]UserGroup, error) {
	belongings, err := r.Belongings(lists.Map(members, Users.KeyOf)...)
	if err != nil {
		return nil, err
	}
	groups, err := r.GroupsNamed(lists.Distinct(GroupIDs(slices.Concat(slices.Collect(maps.Values(belongings))...))))
	all := make(map[string][]UserGroup, len(belongings))
	for _, member := range members {
		for _, b := range belongings[member.ID] {
			// A group may be deleted between the two readings.
			if g := groups[b.GroupID]; g != nil && (b.GroupID != Everyone || member.Status == StatusActive) {
				all[member.ID] = append(all[member.ID], UserGroup{g, b})
			}
		}
	}
	return all, err
}

// MembersWithin returns the IDs of those who are in any of some groups, at any depth.
func (r Reader) MembersWithin(groups ...string) ([]string, error) {
	below, err := r.Below(groups...)
	if err != nil {
		return nil, err
	}
	return r.Column("SELECT DISTINCT user_id FROM group_members WHERE tenant_id = ? AND group_id IN list(?)", r.Tenant, sqldb.List(below.From(groups...)))
}
