package sqliteds

import (
	"hash/maphash"
	"sync/atomic"

	"github.com/authzed/spicedb/pkg/tuple"
)

var hashSeed = maphash.MakeSeed()

// changeClock knows, in fixed memory, a revision since which no relationship has changed that has a given resource and
// relation, or a given subject. Those that share a slot make its answer later than the truth, never earlier.
//
// A writer notes a change before it commits, so whoever can read at a revision finds its changes noted.
type changeClock struct {
	since revision // changes up to this one were made before the file was opened
	slots [1 << 18]atomic.Int64
}

func (c *changeClock) slot(end tuple.ObjectAndRelation) *atomic.Int64 {
	return &c.slots[maphash.Comparable(hashSeed, end)%uint64(len(c.slots))]
}

// note is called with the write turn held.
func (c *changeClock) note(end tuple.ObjectAndRelation, at revision) {
	slot := c.slot(end)
	slot.Store(max(slot.Load(), int64(at)))
}

func (c *changeClock) last(end tuple.ObjectAndRelation) revision {
	return max(c.since, revision(c.slot(end).Load()))
}
