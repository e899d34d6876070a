package main

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"

	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// permission is a row of the default model's table.
type permission struct {
	name string
	// roles are tenant roles, and held are the holdings that carry it.
	roles, held []string
	// plans, unless nil, are those with the feature that it needs.
	plans []string
}

var (
	everyRole = []string{"owner", "manager", "member", "viewer"}
	managers  = []string{"owner", "manager"}
)

// permissions are those that the benchmark asks about, by type. None tells a member from a viewer, so
// the role changes of a workload alter no expected answer.
var permissions = map[string][]*permission{
	agentType: {
		{"agent.view", everyRole, []string{"lead_assessor", "contributor", "reviewer", asOwner}, nil},
		{"agent.update", managers, []string{"lead_assessor", "contributor", asOwner, asGrantee}, nil},
		{"agent.delete", managers, []string{"lead_assessor"}, nil},
		{"agent.approve", managers, []string{"lead_assessor"}, []string{"enterprise"}},
		{"agent.manage_permissions", managers, []string{asGrantee}, nil},
	},
	assessmentType: {
		{"assessment.view", everyRole, []string{"lead_assessor", "contributor", "reviewer"}, nil},
		{"assessment.update", managers, []string{"lead_assessor", "contributor"}, nil},
		{"assessment.share", managers, []string{"lead_assessor"}, nil},
		{"assessment.export", managers, []string{"lead_assessor"}, []string{"pro", "enterprise"}},
	},
}

// question is one check.
type question struct {
	tenant     tenant
	person     int
	permission *permission
	object     object
	// address is where the request comes from. Only a question that needs the condition has one.
	address netip.Addr
}

func (q question) String() string {
	text := fmt.Sprintf("%s %s on %s", q.userID(), q.permission.name, q.spicedbObject())
	if q.address.IsValid() {
		return text + " from " + q.address.String()
	}
	return text
}

func (q question) userID() string { return q.tenant.userID(q.person) }

func (q question) spicedbObject() relations.Object {
	return relations.ObjectOf(q.tenant.id(), q.object.kind, q.tenant.objectID(q.object))
}

// allowed is the answer that docs/decision-rule.md calls for. It uses neither the schema nor tuples.
func (q question) allowed() bool {
	if q.needsNetwork() && !q.inNetwork() {
		return false
	}
	t, p := q.tenant, q.permission
	m, environment := t.member(q.person), t.environmentOf(q.object)
	inScope := !m.Scoped || slices.Contains(m.Environments, environment)
	if p.plans != nil && !slices.Contains(p.plans, t.plan()) || !inScope && environment != "" {
		return false
	}
	if inScope && slices.Contains(p.roles, m.Role) {
		return true
	}
	for o := q.object; o.kind != schema.Tenant; o = t.parent(o) {
		for _, h := range t.holdings(o) {
			if h.person == q.person && slices.Contains(p.held, h.as) {
				return true
			}
		}
	}
	return q.allowedThroughGroups(m, environment)
}

func oneOf[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

// question draws a tenant, one of its people, one of its resources and a permission, each uniformly.
func (d dataset) question(random *rand.Rand) question { return d.questionAmong(random, permissions) }

// questionAmong is question for some of the permissions.
func (d dataset) questionAmong(random *rand.Rand, asked map[string][]*permission) question {
	return d.tenant(random.IntN(d.Tenants)).questionAmong(random, asked)
}

func (t tenant) question(random *rand.Rand) question { return t.questionAmong(random, permissions) }

func (t tenant) questionAmong(random *rand.Rand, asked map[string][]*permission) question {
	o := t.resource(random.IntN(t.resources()))
	return question{tenant: t, person: random.IntN(t.people()), permission: oneOf(random, asked[o.kind]), object: o}.withAddress(random)
}

// holderQuestion is about someone who holds something on the resource or its assessment, as few
// uniform questions are.
func (d dataset) holderQuestion(random *rand.Rand) question {
	q := d.question(random)
	q.person = oneOf(random, append(q.tenant.holdings(q.object), q.tenant.holdings(q.tenant.parent(q.object))...)).person
	return q
}

// batch is pageSize different uniform questions in one tenant.
func (d dataset) batch(random *rand.Rand) []question {
	t, batch := d.tenant(random.IntN(d.Tenants)), make([]question, 0, pageSize)
	for len(batch) < pageSize {
		if q := t.question(random); !slices.Contains(batch, q) {
			batch = append(batch, q)
		}
	}
	return batch
}

// search asks which agents a person may view, or update. Its object has only a kind.
func (d dataset) search(random *rand.Rand) question {
	q := d.question(random)
	q.object, q.permission = object{kind: agentType}, oneOf(random, permissions[agentType][:2])
	return q.withAddress(random)
}

// found is the IDs of all the agents that a search should find.
func (q question) found() (ids []string) {
	for q.object.index = range q.tenant.agents() {
		if q.allowed() {
			ids = append(ids, q.tenant.objectID(q.object))
		}
	}
	return ids
}

// workingSet is the questions of a warm workload, the most popular first.
func (d dataset) workingSet(asked map[string][]*permission) []question {
	random, set := rand.New(rand.NewPCG(0, 0)), make([]question, workingSetSize)
	for i := range set {
		set[i] = d.questionAmong(random, asked)
	}
	return set
}
