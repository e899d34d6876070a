package consistency

import (
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/relations"
)

// decision is one of SpiceDB's answers.
type decision struct {
	versions
	allowed bool
}

// asked is what a decision is remembered by. In place of a context it has the conditions that hold in it, which are
// run for every check. So no answer is ever used for a context in which a condition fares otherwise.
type asked struct {
	object, user relations.Object
	permission   string
	met          engine.Met
}

func askedOf(q relations.Question, met engine.Met) asked {
	return asked{q.Object, q.User, q.Permission, met}
}

// decisionCache remembers SpiceDB's answers. Nothing is ever deleted for a change: an answer is
// used only while its versions are new enough for the state of the request.
type decisionCache struct {
	entries      *otter.Cache[asked, decision] // nil when off
	hits, misses atomic.Uint64
}

func newDecisionCache(size int) *decisionCache {
	if size <= 0 {
		return &decisionCache{}
	}
	return &decisionCache{entries: otter.Must(&otter.Options[asked, decision]{
		MaximumWeight: uint64(size),
		Weigher: func(q asked, _ decision) uint32 {
			return 1 + uint32(len(q.object.ID)+len(q.user.ID))/128 // long IDs count as several
		},
	})}
}

// get returns an answer that was given at one platform version and in an era or later, and that still holds in a view of the tenant.
func (c *decisionCache) get(q relations.Question, met engine.Met, platform, era int64, v *view) (allowed, ok bool) {
	if c.entries == nil {
		return false, false
	}
	found, ok := c.entries.GetIfPresent(askedOf(q, met))
	if ok && found.platform == platform && found.era >= era && found.tenant <= v.version && !v.alteredAfter(found.tenant, q) {
		c.hits.Add(1)
		return found.allowed, true
	}
	c.misses.Add(1)
	return false, false
}

func (c *decisionCache) put(q relations.Question, met engine.Met, answer decision) {
	if c.entries != nil {
		c.entries.Set(askedOf(q, met), answer)
	}
}

func (c *decisionCache) close() {
	if c.entries != nil {
		c.entries.StopAllGoroutines()
	}
}
