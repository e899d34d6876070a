package main

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

const (
	// pageSize is the size of a bulk check and of a lookup's page.
	pageSize       = 100
	workingSetSize = 2000
	zipfExponent   = 1.1
	// writeEvery makes 1% of the mixed workload writes.
	writeEvery = 100
)

var pageSizeText = strconv.Itoa(pageSize)

// workload is a kind of traffic.
type workload string

const (
	// first is the first check of each of some tenants, on a server that is otherwise idle.
	first workload = "first"
	// fresh is cold from the moment that the server answers, with no warm-up.
	fresh workload = "fresh"
	cold  workload = "cold"
	// scattered is cold's questions with the decision cache on, which they fill.
	scattered workload = "scattered"
	warm      workload = "warm"
	mixed     workload = "mixed"
	bulk      workload = "bulk"
	lookup    workload = "lookup"
	roles     workload = "roles"
	healthz   workload = "healthz"
	// joins is mixed with changes of membership in place of role changes.
	joins workload = "joins"
	// These change a group of few or many members, or join one with few or many grants, one request at a time.
	promoteFew, promoteMany workload = "promote-few", "promote-many"
	joinFew, joinMany       workload = "join-few", "join-many"
	// These are cold with only the permissions that need the network condition, or with only the others.
	conditional, unconditional workload = "conditional", "unconditional"
	// conditionalWarm is warm with the permissions of conditional, and a new address in each request.
	conditionalWarm workload = "conditional-warm"
)

var bySize = []workload{promoteFew, promoteMany, joinFew, joinMany}

// connections are fewer for requests that take a peer long, so that they finish within a measurement.
func (w workload) connections() int {
	switch w {
	case first, promoteFew, promoteMany, joinFew, joinMany:
		return 1
	case bulk, lookup:
		return 4
	}
	return 16
}

// asks returns the permissions of the workload's checks, by type.
func (w workload) asks() map[string][]*permission {
	switch w {
	case conditional, conditionalWarm:
		return conditionalPermissions
	case unconditional:
		return unconditionalPermissions
	}
	return permissions
}

// traffic makes one connection's requests.
type traffic struct {
	*client
	workload workload
	data     dataset
	random   *rand.Rand
	zipf     *rand.Zipf
	popular  []question
	// lane is the connection's number. No two connections change the same person.
	lane, sent int
	// undo reverses the last change, until it has been sent.
	undo *request
}

// change is a request that changes the data, and the one that reverses it.
type change struct{ do, undo request }

// roleChange replaces a person's tenant role.
type roleChange struct {
	tenant   tenant
	person   int
	from, to string
}

// tuple is the relationship that gives the person a role.
func (c roleChange) tuple(role string) relations.Tuple {
	return relations.Tuple{
		Object: relations.ObjectOf(c.tenant.id(), schema.Tenant, ""), Relation: role, Subject: relations.UserOf(c.tenant.userID(c.person), relations.Whole),
	}
}

func newTraffic(c *client, j job, lane int, popular []question) *traffic {
	random := rand.New(rand.NewPCG(j.Seed, uint64(lane)))
	return &traffic{
		client: c, workload: j.Workload, data: j.Data, random: random, popular: popular, lane: lane,
		zipf: rand.NewZipf(random, zipfExponent, 1, workingSetSize-1), sent: random.IntN(writeEvery),
	}
}

// step makes one request, and fails if the answer is wrong.
func (t *traffic) step() error {
	t.sent++
	switch w := t.workload; {
	case w == roles, slices.Contains(bySize, w), (w == mixed || w == joins) && t.sent%writeEvery == 0:
		return t.change()
	case w == warm, w == mixed, w == joins, w == conditionalWarm:
		return t.check(t.popular[t.zipf.Uint64()].withAddress(t.random))
	case w == bulk:
		return t.checkAll(t.data.batch(t.random))
	case w == lookup:
		return t.lookUp(t.data.search(t.random))
	case w == healthz:
		_, err := t.send(request{method: "GET", path: "/healthz"})
		return err
	}
	return t.check(t.data.questionAmong(t.random, t.workload.asks()))
}

// change makes the workload's next change, and the next time undoes it, so every write is a real change.
func (t *traffic) change() error {
	if t.undo != nil {
		return t.restore()
	}
	next := t.nextChange()
	t.undo = &next.undo
	_, err := t.send(next.do)
	return err
}

func (t *traffic) nextChange() change {
	each, lanes := t.data.tenant(0).plainMembers(), t.workload.connections()
	i := t.random.IntN(t.data.Tenants*each/lanes)*lanes + t.lane
	in := t.data.tenant(i / each)
	person := in.plainMember(i % each)
	switch t.workload {
	case joins: // The other squad of a person's team gives them nothing new.
		return joining(in, squad(in.squadsOf(person)[0]^1), person)
	case joinFew:
		return joining(in, fewGrants, person)
	case joinMany:
		return joining(in, manyGrants, person)
	case promoteFew:
		return promotion(in, fewMembers)
	case promoteMany:
		return promotion(in, manyMembers)
	}
	return change{t.api.changeRole(roleChange{in, person, "member", "viewer"}), t.api.changeRole(roleChange{in, person, "viewer", "member"})}
}

// restore leaves the data as it was loaded.
func (t *traffic) restore() error {
	undo := t.undo
	if undo == nil {
		return nil
	}
	t.undo = nil
	_, err := t.send(*undo)
	return err
}
