package main

import (
	_ "embed" // for the schema
	"iter"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

var (
	//go:embed lean.zed
	leanWithoutGroups string
	//go:embed lean_teams.zed
	leanWithTeams string
	//go:embed lean_networks.zed
	leanWithNetworks string
)

// leanSchema is the model that the peers get for a dataset.
func leanSchema(data dataset) string {
	switch {
	case data.Grouping == inTeams:
		return leanWithTeams
	case data.Networks:
		return leanWithNetworks
	}
	return leanWithoutGroups
}

// leanScopes say who has reach where, more directly than Ambit's own relationships for a custom role do.
func (t tenant) leanScopes() (tuples []relations.Tuple) {
	for person := range t.people() {
		m := t.member(person)
		in := func(objectType, id, relation string) {
			tuples = append(tuples, relations.Tuple{Object: relations.ObjectOf(t.id(), objectType, id), Relation: relation, Subject: relations.UserOf(m.ID, relations.Whole)})
		}
		in(schema.Tenant, "", map[bool]string{false: "unscoped", true: "scoped"}[m.Scoped])
		for _, environment := range m.Environments {
			in(schema.Environment, environment, "scoped")
		}
	}
	return tuples
}

// leanNetwork holds a tenant's networks. The objects in it have a permission of that name, which saves a step.
const leanNetwork = "network"

// peerWriteSize is the most relationships that either peer is given in one call.
const peerWriteSize = 1000

// leanTuples are those of a dataset's tuples that the lean schema has a place for, in batches.
func leanTuples(data dataset) iter.Seq[[]relations.Tuple] {
	outline := relations.OutlineOf(leanSchema(data))
	return func(yield func([]relations.Tuple) bool) {
		for i := range data.Tenants {
			var kept []relations.Tuple
			for _, t := range slices.AppendSeq(data.tenant(i).leanScopes(), maps.Keys(data.tenant(i).tuples())) {
				if t.HoldsSettings() {
					t.Relation = leanNetwork
				}
				if outline.Takes(relations.Update{Tuple: t}) {
					kept = append(kept, t)
				}
			}
			for batch := range slices.Chunk(kept, peerWriteSize) {
				if !yield(batch) {
					return
				}
			}
		}
	}
}
