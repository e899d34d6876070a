package main

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/relations"
)

// This file is what a dataset with Networks adds: a condition that some permissions need.

const networkCondition = "office_network"

// needNetwork are the permissions that need the condition. None needs a plan's feature too, since a
// peer could then test both with one relationship, and its model would not be the leanest.
var needNetwork = []string{"agent.view", "agent.delete", "assessment.view", "assessment.share"}

// networkYAML is added to the default model.
var networkYAML = `
conditions:
  ` + networkCondition + `:
    request: {ip: ipaddress}
    settings:
      networks: {type: list<string>, default: []}
    when: networks.exists(n, ip.in_cidr(n))
    required_for: [` + strings.Join(needNetwork, ", ") + `]
`

// These are the permissions that need the condition, and the others, by type.
var conditionalPermissions, unconditionalPermissions = permissionsByNeed(true), permissionsByNeed(false)

func permissionsByNeed(needed bool) map[string][]*permission {
	some := map[string][]*permission{}
	for kind, all := range permissions {
		some[kind] = slices.DeleteFunc(slices.Clone(all), func(p *permission) bool { return slices.Contains(needNetwork, p.name) != needed })
	}
	return some
}

// networks are 256 addresses each. No two tenants share one.
func (t tenant) networks() (all [3]netip.Prefix) {
	for i := range all {
		all[i] = netip.PrefixFrom(netip.AddrFrom4([4]byte{10, byte(i<<6 | t.index>>8), byte(t.index), 0}), 24)
	}
	return all
}

// networkSettings are the tenant's own values for the condition, as JSON.
func (t tenant) networkSettings() []byte {
	return caveat.Encode(caveat.Values{"networks": t.networks()})
}

func (t tenant) networkCaveat() relations.Caveat {
	return relations.CaveatOf(networkCondition, t.networkSettings())
}

// address draws one from the tenant's networks, or else from the next tenant's.
func (t tenant) address(random *rand.Rand, inside bool) netip.Addr {
	if !inside {
		t.index++
	}
	all := t.networks()
	address := oneOf(random, all[:]).Addr().As4()
	address[3] = byte(random.IntN(256))
	return netip.AddrFrom4(address)
}

// outsideEvery makes one address in five fail the condition. Such a question is quick to deny, so they are few.
const outsideEvery = 5

func (q question) needsNetwork() bool {
	return q.tenant.hasNetworks && slices.Contains(needNetwork, q.permission.name)
}

// withAddress gives a question a new address if it needs one. Otherwise it draws nothing, so that a seed
// gives the same unconditional questions on all data.
func (q question) withAddress(random *rand.Rand) question {
	q.address = netip.Addr{}
	if q.needsNetwork() {
		q.address = q.tenant.address(random, random.IntN(outsideEvery) > 0)
	}
	return q
}

func (q question) inNetwork() bool {
	all := q.tenant.networks()
	return slices.ContainsFunc(all[:], func(network netip.Prefix) bool { return network.Contains(q.address) })
}

// contextField follows the other fields of a question. All three products take it in this form.
func (q question) contextField() string {
	if !q.address.IsValid() {
		return ""
	}
	return `,"context":{"ip":"` + q.address.String() + `"}`
}

// fromBothSides repeats each question that needs the condition, so that it is asked where that holds and where it fails.
func fromBothSides(questions []question) []question {
	random, all := rand.New(rand.NewPCG(0, 0)), slices.Clone(questions)
	for _, q := range questions {
		if q.needsNetwork() {
			q.address = q.tenant.address(random, !q.inNetwork())
			all = append(all, q)
		}
	}
	return all
}
