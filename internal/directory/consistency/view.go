package consistency

import (
	"context"
	"hash/maphash"
	"slices"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// view is what this process holds of a stream at one version. It never changes; following the
// stream's changes makes a new one.
type view struct {
	version int64
	// platform is a version of the platform with which that version made a state.
	platform int64
	// recent, if known, says which decisions the last changes could not have altered.
	recent *recentChanges
	// copy is nil unless the stream is in the relationship cache.
	copy *streamCopy
}

// maxFollowed is the most batches that are read to bring a view up to date. Beyond that it starts afresh.
const maxFollowed = 64

// viewIn returns a view of the state's tenant, in that state or a later one of the same platform version.
// If it can know nothing, the view is bare.
func (s *Store) viewIn(ctx context.Context, p *progress, state State) *view {
	v := p.view.Load()
	if v == nil || v.version < state.tenant.version {
		s.follow(ctx, p, state)
		v = p.view.Load()
	}
	if v != nil && (v.version == state.tenant.version || v.version > state.tenant.version && v.platform == state.platform.version) {
		return v
	}
	return &view{version: state.tenant.version, platform: state.platform.version}
}

// follow brings a stream's view up to a state from the outbox, unless that cannot be read.
func (s *Store) follow(ctx context.Context, p *progress, state State) {
	if p.following.Acquire(ctx, 1) != nil {
		return
	}
	defer p.following.Release(1)
	var batches []relations.Batch
	if v := p.view.Load(); v != nil && v.version < state.tenant.version {
		var err error
		if batches, err = batchesBetween(ctx, s.db, p.stream, v.version, state.tenant.version); err != nil {
			return
		}
	}
	s.advance(p, state, batches)
}

// advance brings a stream's view up to a state. Unless some batches lead all the way there, it starts afresh.
func (s *Store) advance(p *progress, to State, batches []relations.Batch) {
	defer s.copies.trim()
	p.mu.Lock()
	defer p.mu.Unlock()
	last, next := p.view.Load(), &view{version: to.tenant.version, platform: to.platform.version}
	if last != nil && last.version >= next.version {
		return
	}
	if updates, ok := updatesBetween(last, next, batches); !ok {
		p.backlog = nil
		p.demand.size.Store(0) // A change this large may have made the stream small.
	} else {
		next.recent, next.copy = recentAfter(last, next.version, updates), last.copy.with(updates)
		p.backlog = p.backlog.with(updates)
	}
	raise(&p.highest, next.version)
	s.copies.replace(p, next)
}

// updatesBetween returns the updates that lead from one view to another, if some batches have them all.
func updatesBetween(from, to *view, batches []relations.Batch) (updates []relations.Update, ok bool) {
	if from == nil {
		return nil, false
	}
	reached := from.version
	for _, b := range batches {
		if b.After == reached {
			reached, updates = b.Position, append(updates, b.Updates...)
		}
	}
	return updates, reached == to.version
}

// recentChanges records the version that last touched each user, object and group of a tenant, by hash. It lets one
// person's role change leave everyone else's decisions in the cache, and a group's those of all but its members.
type recentChanges struct {
	everything, anyGroup int64
	buckets              [256]int64
}

var bucketSeed = maphash.MakeSeed()

func bucketOf(o relations.Object) uint8 { return uint8(maphash.String(bucketSeed, o.ID)) }

// alteredAfter reports whether the answer to a question may have changed after some version.
func (v *view) alteredAfter(version int64, q relations.Question) bool {
	r := v.recent
	switch {
	case r == nil:
		return v.version > version
	case max(r.everything, r.buckets[bucketOf(q.User)], r.buckets[bucketOf(q.Object)]) > version:
		return true
	case r.anyGroup <= version:
		return false
	}
	// The groups that the user is in now are enough. If they have left one, then they themselves or a group that they
	// are still in was taken out of another, which touched that user or group.
	return v.copy == nil || slices.ContainsFunc(v.copy.GroupsOf(q.User), func(group relations.Object) bool { return r.buckets[bucketOf(group)] > version })
}

// recentAfter adds whole changes to a view's recent ones. It returns nil if they may alter any answer.
func recentAfter(last *view, version int64, updates []relations.Update) *recentChanges {
	if slices.ContainsFunc(updates, altersAnything) {
		return nil
	}
	next := recentChanges{everything: last.version}
	if last.recent != nil {
		next = *last.recent
	}
	placed := map[relations.Object]bool{}
	for _, u := range updates {
		switch {
		case u.Object.Type == zedname.Dormant:
		case u.Subject.Type == zedname.User:
			next.buckets[bucketOf(u.Subject)] = version
		case u.IsForGroup():
			next.buckets[bucketOf(u.Subject)], next.anyGroup = version, version
		case placed[u.Object]:
			return nil // A move has two parent tuples, and alters the answers for all that the object holds.
		default:
			// An object was made or deleted, and so was all that it holds.
			placed[u.Object] = true
			next.buckets[bucketOf(u.Object)] = version
		}
	}
	return &next
}

// altersAnything is false of an update that is about one person or one group, or that gives an object its place.
func altersAnything(u relations.Update) bool {
	if u.Subject.Type == zedname.User {
		return u.Subject.ID == "*"
	}
	return u.Object.Type != zedname.Dormant && u.Relation != zedname.Parent && !u.IsForGroup()
}
