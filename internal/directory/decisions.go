package directory

import (
	"hash/maphash"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// DefaultDecisionCache takes about 70 MB when full.
const DefaultDecisionCache = 250_000

// decision is one of SpiceDB's answers.
type decision struct {
	stamp
	allowed bool
}

// decisionCache remembers SpiceDB's answers. Nothing is ever deleted for a change: an answer is
// used only while its stamp is new enough for the heads of the request.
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

func (c *decisionCache) get(q relations.Question, h heads, generation uint32) (decision, bool) {
	if c.entries == nil {
		return decision{}, false
	}
	found, ok := c.entries.GetIfPresent(q)
	if ok && found.platform == h.platform.version && found.generation == generation && found.tenant >= h.tenant.lastAltered(q) {
		c.hits.Add(1)
		return found, true
	}
	c.misses.Add(1)
	return decision{}, false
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

// footprints records the version that last touched each user and object of a tenant, by hash. It
// lets one person's role change leave everyone else's decisions in the cache.
type footprints struct {
	everything int64
	buckets    [256]int64
}

var footprintSeed = maphash.MakeSeed()

func bucketOf(o relations.Object) uint8 { return uint8(maphash.String(footprintSeed, o.ID)) }

// lastAltered is the last version that may have changed the answer to a question.
func (h *head) lastAltered(q relations.Question) int64 {
	if h.recent == nil {
		return h.version
	}
	return max(h.recent.everything, h.recent.buckets[bucketOf(q.User)], h.recent.buckets[bucketOf(q.Object)])
}

// footprintsAfter adds a change to a head's footprints. It returns nil if the change may alter any
// answer.
func footprintsAfter(last *head, version int64, updates map[relations.Tuple]relations.Update) *footprints {
	if version == last.version {
		return last.recent
	}
	next := footprints{everything: last.version}
	if last.recent != nil {
		next = *last.recent
	}
	placed := map[relations.Object]bool{}
	for t := range updates {
		switch {
		case t.Object.Type == zedname.Dormant:
		case t.Subject.Type == zedname.User && t.Subject.ID != "*":
			next.buckets[bucketOf(t.Subject)] = version
		case t.Relation == zedname.Parent && !placed[t.Object]:
			// An object was made or deleted, and so was all that it holds. A move, which has two
			// parent tuples, also alters the answers for objects that are not in the change.
			placed[t.Object] = true
			next.buckets[bucketOf(t.Object)] = version
		default:
			return nil
		}
	}
	return &next
}

// decide returns SpiceDB's answer to a question in the view's tenant.
func (v *view) decide(q relations.Question) (bool, error) {
	if !v.heads.tenant.live {
		return false, nil
	}
	generation := v.d.generation.Load()
	answer, ok := v.d.decisions.get(q, v.heads, generation)
	if ok {
		return answer.allowed, nil
	}
	if answer, ok = v.decideAtHead(q, generation); !ok {
		var err error
		answer, err = atPin(v, func(p *pin) (decision, error) {
			allowed, err := v.d.spicedb.Check(v.ctx, p.revision, q)
			return decision{p.stamp, allowed}, err
		})
		if err != nil {
			return false, err
		}
	}
	v.d.decisions.put(q, answer)
	return answer.allowed, nil
}

// decideAtHead asks the in-process SpiceDB about its newest revision. The answer counts only if no
// change was published meanwhile, since that revision could then hold half of one.
func (v *view) decideAtHead(q relations.Question, generation uint32) (decision, bool) {
	if v.d.checkAtHead == nil || v.d.catchUp(v.ctx, v.heads) != nil {
		return decision{}, false
	}
	allowed, err := v.d.checkAtHead(v.ctx, q.Object.Type, q.Object.ID, q.Permission, q.User.ID)
	if err != nil {
		return decision{}, false
	}
	return decision{stamp{v.heads.platform.version, v.heads.tenant.version, generation}, allowed}, v.stillAtHead()
}

func (v *view) stillAtHead() bool {
	now, err := v.d.heads.read(v.ctx, v.tenant)
	return err == nil && now.platform.version == v.heads.platform.version && now.tenant.version == v.heads.tenant.version
}

// decideEachAtHead answers questions one by one. They are of one snapshot only if nothing changed from
// the first to the last, and otherwise it reports false.
func (v *view) decideEachAtHead(questions []relations.Question, answers []bool) bool {
	generation := v.d.generation.Load()
	for i, q := range questions {
		answer, ok := v.d.decisions.get(q, v.heads, generation)
		if !ok {
			if answer, ok = v.decideAtHead(q, generation); !ok {
				return false
			}
			v.d.decisions.put(q, answer)
		}
		answers[i] = answer.allowed
	}
	return v.stillAtHead() && v.d.generation.Load() == generation
}

// alike reports whether the questions mostly differ only in the object's ID. SpiceDB's bulk check
// walks the graph once for each such group, and only then is it quicker than asking one by one.
func alike(questions []relations.Question) bool {
	const worthwhileGroup = 16
	groups := map[relations.Question]bool{}
	for _, q := range questions {
		q.Object.ID = ""
		if groups[q] = true; len(groups)*worthwhileGroup > len(questions) {
			return false
		}
	}
	return true
}

// decideAll answers questions on one snapshot.
func (v *view) decideAll(questions []relations.Question) ([]bool, error) {
	answers := make([]bool, len(questions))
	if !v.heads.tenant.live || len(questions) == 0 {
		return answers, nil
	}
	if v.d.checkAtHead != nil && !alike(questions) && v.decideEachAtHead(questions, answers) {
		return answers, nil
	}
	return atPin(v, func(p *pin) ([]bool, error) {
		var open []relations.Question
		var places []int
		for i, q := range questions {
			// A remembered answer belongs to this snapshot only if the heads say nothing altered it.
			if p.tenant == v.heads.tenant.version {
				if known, ok := v.d.decisions.get(q, v.heads, p.generation); ok && known.tenant <= p.tenant {
					answers[i] = known.allowed
					continue
				}
			}
			open, places = append(open, q), append(places, i)
		}
		fresh, err := v.d.spicedb.CheckAll(v.ctx, p.revision, open)
		for i, allowed := range fresh {
			answers[places[i]] = allowed
			v.d.decisions.put(open[i], decision{p.stamp, allowed})
		}
		return answers, err
	})
}
