package main

import (
	_ "embed" // for the schema
	"iter"
	"slices"

	"github.com/ambit-authz/ambit/relations"
)

//go:embed lean.zed
var leanSchema string

// peerWriteSize is the most relationships that either peer is given in one call.
const peerWriteSize = 1000

// leanTuples are those of a dataset's tuples that the lean schema has a place for, in batches.
func leanTuples(data dataset) iter.Seq[[]relations.Tuple] {
	outline := relations.OutlineOf(leanSchema)
	return func(yield func([]relations.Tuple) bool) {
		for i := range data.Tenants {
			var kept []relations.Tuple
			for t := range data.tenant(i).tuples() {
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
