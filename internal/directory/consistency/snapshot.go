package consistency

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/ambit-authz/ambit/relations"
)

// snapshot is a SpiceDB revision at which the platform and one tenant were seen at known versions,
// both between changes. Reading at a snapshot needs no trust in the order of ZedTokens, never shows
// half a change, and lets SpiceDB reuse its own cache until the tenant changes.
type snapshot struct {
	versions
	revision relations.Revision
	taken    time.Time
	// inStep becomes true once the schema at the revision is known to have the conditions of the platform version's model.
	inStep *atomic.Bool
}

// versions say which state of the world an answer came from.
type versions struct {
	platform, tenant int64
	era              int64
}

// snapshotLife is well inside the time for which any SpiceDB keeps old revisions.
const snapshotLife = 2 * time.Minute

// freshness is the earliest era and the greatest age of a snapshot that may be used again.
type freshness struct {
	era int64
	age time.Duration
}

func (snap *snapshot) serves(state State, wanted freshness) bool {
	return snap != nil && snap.platform == state.platform.version && snap.tenant >= state.tenant.version &&
		snap.era >= wanted.era && time.Since(snap.taken) < wanted.age
}

// ErrOvertaken means that the world changed under a request, which then starts again.
var ErrOvertaken = errors.New("the tenant or the platform kept changing during the request")

// snapshotFor returns a snapshot that includes a state.
func (s *Store) snapshotFor(ctx context.Context, state State, maxAge time.Duration) (*snapshot, error) {
	p := s.progressOf(state.tenant.id)
	wanted := freshness{s.forgotten(p), maxAge}
	if snap := p.snapshot.Load(); snap.serves(state, wanted) {
		return snap, nil
	}
	if err := p.snapshotting.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer p.snapshotting.Release(1)
	if snap := p.snapshot.Load(); snap.serves(state, wanted) {
		return snap, nil
	}
	if snap := s.borrowSnapshot(ctx, state, wanted); snap != nil {
		p.keep(snap)
		return snap, nil
	}

	const attempts = 3
	for range attempts {
		err := s.catchUp(ctx, state)
		if err != nil {
			return nil, err
		}
		snap := &snapshot{versions: versions{era: s.era.Load()}, taken: time.Now(), inStep: new(atomic.Bool)}
		if snap.platform, snap.revision, err = s.versionIn(ctx, relations.Latest, state.platform); err != nil {
			return nil, err
		}
		if snap.tenant, _, err = s.versionIn(ctx, snap.revision, state.tenant); err != nil {
			return nil, err
		}
		switch {
		case snap.platform < state.platform.version:
			s.platform.applied.Store(0)
		case snap.tenant < state.tenant.version:
			p.applied.Store(0)
		case snap.platform > state.platform.version || partial(snap.tenant):
			return nil, ErrOvertaken
		default:
			p.keep(snap)
			s.lastSnapshot.Store(snap)
			return snap, nil
		}
	}
	return nil, ErrOvertaken
}

func (p *progress) keep(snap *snapshot) {
	raise(&p.highest, snap.tenant)
	raise(&p.applied, snap.tenant)
	p.snapshot.Store(snap)
}

// borrowSnapshot tries the revision of the last snapshot that any tenant took, and returns nil if that
// does not show this one at its version. It takes one read instead of three, and SpiceDB parses its
// schema once for each revision.
func (s *Store) borrowSnapshot(ctx context.Context, state State, wanted freshness) *snapshot {
	last := s.lastSnapshot.Load()
	if last == nil {
		return nil
	}
	snap := *last
	snap.tenant = state.tenant.version
	// Versions follow the clock, so a later one is not worth the read.
	if !snap.serves(state, wanted) || snap.tenant > 2*snap.taken.Add(state.skew).UnixMicro() {
		return nil
	}
	if there, _, err := s.spicedb.IsAt(ctx, snap.revision, state.tenant.id, snap.tenant); err != nil || !there {
		return nil
	}
	return &snap
}

// atSnapshot reads SpiceDB at a snapshot that includes a state.
func atSnapshot[T any](ctx context.Context, s *Store, state State, read func(*snapshot) (T, error)) (result T, err error) {
	snap, err := s.snapshotFor(ctx, state, snapshotLife)
	if err != nil {
		return result, err
	}
	if err = s.requireInStep(ctx, state, snap); err == nil {
		result, err = read(snap)
	}
	if err == nil || ctx.Err() != nil || errors.Is(err, relations.ErrExpression) {
		return result, err
	}
	// The revision may be one that SpiceDB has lost, or the schema newer than the request's model.
	s.progressOf(state.tenant.id).snapshot.CompareAndSwap(snap, nil)
	s.lastSnapshot.Store(nil)
	if errors.Is(err, relations.ErrRejected) || errors.Is(err, relations.ErrFenced) {
		err = errors.Join(ErrOvertaken, err)
	}
	return result, err
}
