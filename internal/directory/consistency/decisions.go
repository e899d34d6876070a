package consistency

import (
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/relations"
)

// decision is one of SpiceDB's answers.
type decision struct {
	versions
	allowed bool
}

// decisionCache remembers SpiceDB's answers. Nothing is ever deleted for a change: an answer is
// used only while its versions are new enough for the state of the request.
type decisionCache struct {
	entries      *otter.Cache[relations.Question, decision] // nil when off
	hits, misses atomic.Uint64
}

func newDecisionCache(size int) *decisionCache {
	if size <= 0 {
		return &decisionCache{}
	}
	return &decisionCache{entries: otter.Must(&otter.Options[relations.Question, decision]{
		MaximumWeight: uint64(size),
		Weigher: func(q relations.Question, _ decision) uint32 {
			return 1 + uint32(len(q.Object.ID)+len(q.User.ID))/128 // long IDs count as several
		},
	})}
}

// get returns an answer that was given at one platform version and in an era or later, and that still holds in a view of the tenant.
func (c *decisionCache) get(q relations.Question, platform, era int64, v *view) (allowed, ok bool) {
	if c.entries == nil {
		return false, false
	}
	found, ok := c.entries.GetIfPresent(q)
	if ok && found.platform == platform && found.era >= era && found.tenant <= v.version && !v.alteredAfter(found.tenant, q) {
		c.hits.Add(1)
		return found.allowed, true
	}
	c.misses.Add(1)
	return false, false
}

func (c *decisionCache) put(q relations.Question, answer decision) {
	if c.entries != nil {
		c.entries.Set(q, answer)
	}
}

func (c *decisionCache) close() {
	if c.entries != nil {
		c.entries.StopAllGoroutines()
	}
}
