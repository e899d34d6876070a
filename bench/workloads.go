package main

import (
	"math/rand/v2"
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
)

// connections are fewer for requests that take a peer long, so that they finish within a measurement.
func (w workload) connections() int {
	switch w {
	case first:
		return 1
	case bulk, lookup:
		return 4
	}
	return 16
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
	// demoted is the last role change, until it has been undone.
	demoted *roleChange
}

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
	case w == roles, w == mixed && t.sent%writeEvery == 0:
		return t.changeRole()
	case w == warm, w == mixed:
		return t.check(t.popular[t.zipf.Uint64()])
	case w == bulk:
		return t.checkAll(t.data.batch(t.random))
	case w == lookup:
		return t.lookUp(t.data.search(t.random))
	case w == healthz:
		_, err := t.send(request{method: "GET", path: "/healthz"})
		return err
	}
	return t.check(t.data.question(t.random))
}

// changeRole makes a random member a viewer, and the next time a member again, so every write is a
// real change.
func (t *traffic) changeRole() error {
	if t.demoted != nil {
		return t.restore()
	}
	each, lanes := t.data.tenant(0).plainMembers(), t.workload.connections()
	i := t.random.IntN(t.data.Tenants*each/lanes)*lanes + t.lane
	in := t.data.tenant(i / each)
	t.demoted = &roleChange{in, in.plainMember(i % each), "member", "viewer"}
	_, err := t.send(t.api.changeRole(*t.demoted))
	return err
}

// restore leaves the data as it was loaded.
func (t *traffic) restore() error {
	last := t.demoted
	if last == nil {
		return nil
	}
	t.demoted = nil
	_, err := t.send(t.api.changeRole(roleChange{last.tenant, last.person, last.to, last.from}))
	return err
}
