package main

import (
	"slices"
	"strconv"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// dataset is tenants on the default model. Every fact is a function of indexes, so the load
// generator knows the data without holding it.
type dataset struct {
	Name    string
	Tenants int
	// Scale multiplies the size of each tenant.
	Scale    int
	Grouping grouping
	// Networks adds a condition to the model, and gives each tenant its own networks for it.
	Networks bool
}

var (
	usual    = dataset{"usual", 100, 1, unusedGroups, false}
	many     = dataset{"many", 1000, 1, unusedGroups, false}
	large    = dataset{"large", 1, 100, unusedGroups, false}
	plain    = dataset{"plain", 100, 1, groupsOff, false}
	teams    = dataset{"teams", 100, 1, inTeams, false}
	crowd    = dataset{"crowd", 1, 100, extremes, false}
	networks = dataset{"networks", 100, 1, unusedGroups, true}
)

// tenant is one tenant of a dataset.
type tenant struct {
	index, scale int
	grouping     grouping
	hasNetworks  bool
}

func (d dataset) tenant(index int) tenant { return tenant{index, d.Scale, d.Grouping, d.Networks} }

func (t tenant) id() string        { return "t" + strconv.Itoa(t.index) }
func (t tenant) plan() string      { return []string{"enterprise", "pro", "free"}[t.index%3] }
func (t tenant) people() int       { return 100 * t.scale }
func (t tenant) environments() int { return 5 * t.scale }
func (t tenant) agents() int       { return 250 * t.scale }
func (t tenant) assessments() int  { return 25 * t.scale }

func (t tenant) userID(person int) string { return t.id() + "-u" + strconv.Itoa(person) }

// pick is a number below n that looks random, and depends only on the tenant, a purpose and an index.
func (t tenant) pick(purpose byte, index, n int) int {
	x := uint64(t.index)<<40 | uint64(purpose)<<32 | uint64(index)
	for range 3 {
		x = (x ^ x>>31) * 0x9e3779b97f4a7c15
	}
	return int(x >> 33 % uint64(n))
}

const (
	agentType      = "agent"
	assessmentType = "assessment"
)

// object is a tenant's environment, assessment or agent, or the tenant itself.
type object struct {
	kind  string
	index int
}

func (t tenant) objectID(o object) string {
	if o.kind == schema.Tenant {
		return t.id()
	}
	return o.kind[:2] + strconv.Itoa(o.index)
}

// resource numbers the agents, and then the assessments.
func (t tenant) resource(i int) object {
	if i < t.agents() {
		return object{agentType, i}
	}
	return object{assessmentType, i - t.agents()}
}

func (t tenant) resources() int { return t.agents() + t.assessments() }

// parent puts one agent in ten in the tenant and one in an assessment. All else is in an environment.
func (t tenant) parent(o object) object {
	switch {
	case o.kind == schema.Environment, o.kind == agentType && o.index%10 == 0:
		return object{kind: schema.Tenant}
	case o.kind == agentType && o.index%10 == 1:
		return object{assessmentType, t.pick('p', o.index, t.assessments())}
	}
	return object{schema.Environment, t.pick(o.kind[1], o.index, t.environments())}
}

// environmentOf is the ID of the environment that an object lies in at any depth, or "".
func (t tenant) environmentOf(o object) string {
	for ; o.kind != schema.Tenant; o = t.parent(o) {
		if o.kind == schema.Environment {
			return t.objectID(o)
		}
	}
	return ""
}

// member gives a hundred people 2 owners, 18 managers, 60 members and 20 viewers. Ten of the managers
// and twenty of the members are scoped to two environments. In a tenant inTeams, all but the owners are guests.
func (t tenant) member(person int) *relations.Member {
	m := &relations.Member{ID: t.userID(person), Role: "member", Active: true, Scoped: 1 <= person%10 && person%10 <= 3}
	switch {
	case person%50 == 0:
		m.Role = "owner"
	case t.grouping == inTeams:
		m.Role, m.CustomRole = guestRole, true
	case person%10 <= 1:
		m.Role = "manager"
	case person%10 >= 8:
		m.Role = "viewer"
	}
	if m.Scoped {
		first := t.pick('e', person, t.environments())
		m.Environments = []string{
			t.objectID(object{schema.Environment, first}),
			t.objectID(object{schema.Environment, (first + 1) % t.environments()}),
		}
	}
	return m
}

// plainMembers counts those with the role member in scope all, and plainMember numbers them.
func (t tenant) plainMembers() int     { return t.people() * 4 / 10 }
func (t tenant) plainMember(i int) int { return i/4*10 + 4 + i%4 }

// holding is a person's ownership of a resource, role on it, or grant on it.
type holding struct {
	person int
	as     string
}

const asOwner, asGrantee = "object_owner", "grantee"

// granted is what each grant lists.
var granted = []string{"agent.update", "agent.manage_permissions"}

// holdings gives each agent an owner, one agent in seven a grant, and each assessment three people.
// In a tenant inTeams only the first of these is a person's.
func (t tenant) holdings(o object) []holding {
	all := t.usualHoldings(o)
	if t.grouping == inTeams {
		return all[:min(1, len(all))]
	}
	return all
}

func (t tenant) usualHoldings(o object) []holding {
	switch o.kind {
	case assessmentType:
		first := t.pick('r', o.index, t.people())
		return []holding{{first, "lead_assessor"}, {(first + 13) % t.people(), "contributor"}, {(first + 26) % t.people(), "reviewer"}}
	case agentType:
		all := []holding{{t.pick('o', o.index, t.people()), asOwner}}
		if o.index%7 == 0 {
			all = append(all, holding{t.pick('G', o.index, t.people()), asGrantee})
		}
		return all
	}
	return nil
}

// tuples are the tenant's facts as Ambit would write them to SpiceDB.
func (t tenant) tuples() relations.Set {
	facts := relations.FactsOf(t.id())
	facts.Tenant(t.plan())
	if t.hasNetworks {
		facts.Condition(networkCondition, t.networkCaveat())
	}
	for i := range t.environments() {
		facts.Object(schema.Environment, t.objectID(object{schema.Environment, i}), schema.Tenant, t.id())
	}
	for person := range t.people() {
		facts.Member(t.member(person))
	}
	for i := range t.resources() {
		o := t.resource(i)
		facts.Object(o.kind, t.objectID(o), t.parent(o).kind, t.objectID(t.parent(o)))
		for _, h := range t.holdings(o) {
			for _, relation := range relationsOf(h.as) {
				facts.Holding(t.member(h.person), o.kind, t.objectID(o), t.environmentOf(o), relation, 0)
			}
		}
	}
	t.stateGroups(facts)
	return facts.Tuples
}

func relationsOf(as string) []string {
	switch as {
	case asOwner:
		return []string{zedname.Owner}
	case asGrantee:
		names := slices.Clone(granted)
		for i, permission := range names {
			names[i] = zedname.Granted(permission)
		}
		return names
	}
	return []string{as}
}
