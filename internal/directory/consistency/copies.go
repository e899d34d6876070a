package consistency

import (
	"cmp"
	"iter"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/relations"
)

// streamCopy is all of one stream's relationships, in memory.
type streamCopy struct {
	*engine.Relationships
	// They were read from SpiceDB at a snapshot of this time and era, and have followed the outbox since.
	taken time.Time
	era   int64
}

// with returns the copy after some updates. A nil copy stays nil.
func (c *streamCopy) with(updates []relations.Update) *streamCopy {
	if c == nil {
		return nil
	}
	next, err := c.With(updates)
	if err != nil {
		return nil
	}
	return &streamCopy{next, c.taken, c.era}
}

func (v *view) size() int64 {
	if v == nil || v.copy == nil {
		return 0
	}
	return v.copy.Size()
}

// relationshipCache keeps the copies within a bound, and chooses which streams have one.
//
// Reading a copy costs as much as several checks without one. If the cache took in every stream that
// it missed, as the usual kind does, it would be slower than no cache once the data outgrew it. So a
// stream displaces others only when it is in much greater demand.
type relationshipCache struct {
	bound   int64
	streams iter.Seq[*progress]
	// used counts the copies in views, and those being read.
	used, count atomic.Int64
	// evicting is held while victims are chosen and dropped.
	evicting sync.Mutex

	hits, misses, reads atomic.Uint64
}

// demand says how much a stream needs a copy.
type demand struct {
	// checks counts those that no remembered decision answered. It fades.
	checks atomic.Int64
	// retryAt is the count at which to try again for a copy. It fades likewise.
	retryAt atomic.Int64
	// size is at most what the copy takes, as far as any reading of it has shown.
	size    atomic.Int64
	reading atomic.Pointer[reading]
}

const (
	// displacement is how many times greater than its victims' a stream's demand must be. Chance alone seldom gets there.
	displacement = 4
	// Reading a copy costs about as much as this many checks without one, and one more for each of so many bytes.
	readCost, bytesPerCheck = 8, 16 << 10
)

// replace gives a stream a new view. The caller holds p.mu.
func (c *relationshipCache) replace(p *progress, next *view) {
	before, after := p.view.Swap(next).size(), next.size()
	c.used.Add(after - before)
	c.count.Add(min(after, 1) - min(before, 1))
}

func (c *relationshipCache) drop(p *progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if v := p.view.Load(); v.size() > 0 {
		p.demand.size.Store(v.size())
		c.replace(p, &view{version: v.version, platform: v.platform, recent: v.recent})
	}
}

// likelySize guesses what a stream's copy would take.
func (c *relationshipCache) likelySize(p *progress) int64 {
	return cmp.Or(p.demand.size.Load(), min(c.used.Load()/max(1, c.count.Load()), c.bound/64))
}

// claim is the room that a copy has while it is being read.
type claim struct {
	cache *relationshipCache
	owner *progress
	size  int64
}

// growTo takes room for a copy of some size. It reports false if the stream deserves none.
func (room *claim) growTo(size int64) bool {
	c, more := room.cache, size-room.size
	if more <= 0 {
		return true
	}
	if c.used.Add(more) > c.bound && !c.makeWay(room.owner, size) {
		c.used.Add(-more)
		return false
	}
	room.size = size
	return true
}

func (room *claim) release() {
	room.cache.used.Add(-room.size)
	room.size = 0
}

// makeWay evicts for the sake of a stream's copy of some size, if the stream's demand is worth that.
func (c *relationshipCache) makeWay(p *progress, size int64) bool {
	spare := (p.demand.checks.Load() - readCost - size/bytesPerCheck) / displacement
	if p.stream == relations.Platform {
		spare = anyDemand // No other copy is of use without it.
	}
	return size <= c.bound && spare > 0 && c.evict(p, spare)
}

const anyDemand = 1 << 62

// trim restores the bound after copies have grown.
func (c *relationshipCache) trim() {
	if c.used.Load() > c.bound {
		c.evict(nil, anyDemand)
	}
}

// evict drops the tenants' copies that are least in demand until the rest are within the bound. It
// drops none if that takes copies whose demand adds up to more than may be spared.
func (c *relationshipCache) evict(except *progress, spare int64) bool {
	type victim struct {
		*progress
		checks, size int64
	}
	c.evicting.Lock()
	defer c.evicting.Unlock()
	var victims []victim
	for p := range c.streams {
		if v := (victim{p, p.demand.checks.Load(), p.view.Load().size()}); v.size > 0 && v.checks <= spare && p != except && p.stream != relations.Platform {
			victims = append(victims, v)
		}
	}
	slices.SortFunc(victims, func(a, b victim) int { return cmp.Compare((a.checks+1)*b.size, (b.checks+1)*a.size) })
	count := 0
	for excess := c.used.Load() - c.bound; excess > 0; count++ {
		if count == len(victims) || victims[count].checks > spare {
			return false
		}
		excess, spare = excess-victims[count].size, spare-victims[count].checks
	}
	for _, v := range victims[:count] {
		c.drop(v.progress)
	}
	return true
}

// fadeInterval is how long it takes for half of a demand to be forgotten.
const fadeInterval = 30 * time.Second

func (c *relationshipCache) fade() {
	for p := range c.streams {
		p.demand.checks.Store(p.demand.checks.Load() / 2)
		p.demand.retryAt.Store(p.demand.retryAt.Load() / 2)
	}
}
