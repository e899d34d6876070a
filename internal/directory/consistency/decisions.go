package consistency

import (
	"context"
	"fmt"
	"hash/maphash"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/internal/zedname"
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

func (c *decisionCache) get(q relations.Question, state State, outsideWrites uint32) (decision, bool) {
	if c.entries == nil {
		return decision{}, false
	}
	found, ok := c.entries.GetIfPresent(q)
	if ok && found.platform == state.platform.version && found.outsideWrites == outsideWrites && found.tenant >= state.tenant.lastAltered(q) {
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

// recentChanges records the version that last touched each user and object of a tenant, by hash. It
// lets one person's role change leave everyone else's decisions in the cache.
type recentChanges struct {
	everything int64
	buckets    [256]int64
}

var bucketSeed = maphash.MakeSeed()

func bucketOf(o relations.Object) uint8 { return uint8(maphash.String(bucketSeed, o.ID)) }

// lastAltered is the last version that may have changed the answer to a question.
func (s *streamState) lastAltered(q relations.Question) int64 {
	if s.recent == nil {
		return s.version
	}
	return max(s.recent.everything, s.recent.buckets[bucketOf(q.User)], s.recent.buckets[bucketOf(q.Object)])
}

// recentAfter adds a change to a stream's recent ones. It returns nil if the change may alter any answer.
func recentAfter(last *streamState, version int64, updates map[relations.Tuple]relations.Update) *recentChanges {
	if version == last.version {
		return last.recent
	}
	next := recentChanges{everything: last.version}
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

// Check returns SpiceDB's answer to a question, in a state or a later one.
func (s *Store) Check(ctx context.Context, state State, q relations.Question) (bool, error) {
	if !state.tenant.live {
		return false, nil
	}
	outsideWrites := s.outsideWrites.Load()
	answer, ok := s.decisions.get(q, state, outsideWrites)
	if ok {
		return answer.allowed, nil
	}
	if answer, ok = s.decideInProcess(ctx, state, q, outsideWrites); !ok {
		var err error
		answer, err = atSnapshot(ctx, s, state, func(snap *snapshot) (decision, error) {
			allowed, err := s.spicedb.Check(ctx, snap.revision, q)
			return decision{snap.versions, allowed}, err
		})
		if err != nil {
			return false, err
		}
	}
	s.decisions.put(q, answer)
	return answer.allowed, nil
}

// decideInProcess asks the in-process SpiceDB about its newest revision. The answer counts only if no
// change was published meanwhile, since that revision could then hold half of one.
func (s *Store) decideInProcess(ctx context.Context, state State, q relations.Question, outsideWrites uint32) (decision, bool) {
	if s.checkInProcess == nil || s.catchUp(ctx, state) != nil {
		return decision{}, false
	}
	allowed, err := s.checkInProcess(ctx, q.Object.Type, q.Object.ID, q.Permission, q.User.ID)
	if err != nil {
		return decision{}, false
	}
	return decision{versions{state.platform.version, state.tenant.version, outsideWrites}, allowed}, s.stillCurrent(ctx, state)
}

func (s *Store) stillCurrent(ctx context.Context, state State) bool {
	now, err := s.states.read(ctx, state.tenant.id)
	return err == nil && now.platform.version == state.platform.version && now.tenant.version == state.tenant.version
}

// decideEachInProcess answers questions one by one. They are of one snapshot only if nothing changed from
// the first to the last, and otherwise it reports false.
func (s *Store) decideEachInProcess(ctx context.Context, state State, questions []relations.Question, answers []bool) bool {
	outsideWrites := s.outsideWrites.Load()
	for i, q := range questions {
		answer, ok := s.decisions.get(q, state, outsideWrites)
		if !ok {
			if answer, ok = s.decideInProcess(ctx, state, q, outsideWrites); !ok {
				return false
			}
			s.decisions.put(q, answer)
		}
		answers[i] = answer.allowed
	}
	return s.stillCurrent(ctx, state) && s.outsideWrites.Load() == outsideWrites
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

// CheckAll answers questions in order, all on one snapshot.
func (s *Store) CheckAll(ctx context.Context, state State, questions []relations.Question) ([]bool, error) {
	answers := make([]bool, len(questions))
	if !state.tenant.live || len(questions) == 0 {
		return answers, nil
	}
	if s.checkInProcess != nil && !alike(questions) && s.decideEachInProcess(ctx, state, questions, answers) {
		return answers, nil
	}
	return atSnapshot(ctx, s, state, func(snap *snapshot) ([]bool, error) {
		var open []relations.Question
		var places []int
		for i, q := range questions {
			// A remembered answer belongs to this snapshot only if the state says that nothing altered it.
			if snap.tenant == state.tenant.version {
				if known, ok := s.decisions.get(q, state, snap.outsideWrites); ok && known.tenant <= snap.tenant {
					answers[i] = known.allowed
					continue
				}
			}
			open, places = append(open, q), append(places, i)
		}
		fresh, err := s.spicedb.CheckAll(ctx, snap.revision, open)
		for i, allowed := range fresh {
			answers[places[i]] = allowed
			s.decisions.put(open[i], decision{snap.versions, allowed})
		}
		return answers, err
	})
}

// Users returns the sorted IDs of everyone who has a permission on an object.
func (s *Store) Users(ctx context.Context, state State, object relations.Object, permission string) ([]string, error) {
	if !state.tenant.live {
		return nil, nil
	}
	return atSnapshot(ctx, s, state, func(snap *snapshot) ([]string, error) {
		return s.spicedb.Users(ctx, snap.revision, object, permission)
	})
}

// Prove returns SpiceDB's proof for the first of some questions that it allows, or nil if it allows none.
func (s *Store) Prove(ctx context.Context, state State, questions []relations.Question) (*relations.Proof, error) {
	if !state.tenant.live || len(questions) == 0 {
		return nil, nil
	}
	return atSnapshot(ctx, s, state, func(snap *snapshot) (*relations.Proof, error) {
		for _, q := range questions {
			proof, err := s.spicedb.Trace(ctx, snap.revision, state.tenant.id, snap.tenant, q)
			if err == nil && proof != nil && len(proof.Path) == 0 {
				err = fmt.Errorf("SpiceDB allows %v without a path to the person", q)
			}
			if err != nil || proof != nil {
				return proof, err
			}
		}
		return nil, nil
	})
}
