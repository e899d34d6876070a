package consistency

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/relations"
)

// This file fills the relationship cache from SpiceDB.

const (
	// maxFills is how many copies are read at once.
	maxFills = 16
	// Checks wait for a copy until its reading is this old, and then go to SpiceDB. If they never waited, those that meet a
	// replica as it starts would keep SpiceDB too busy to fill its cache.
	fillPatience = 250 * time.Millisecond
	// A copy is trusted for this long while nothing would tell of a write that did not come through Ambit.
	copyLife = 2 * time.Minute
)

// wantCopy counts some checks as a stream's demand, and has a copy read if one is needed.
func (s *Store) wantCopy(p *progress, checks int) {
	demand := p.demand.checks.Add(int64(checks))
	if s.doubt(p, p.view.Load()) > copyLife/2 && demand >= p.demand.retryAt.Load() && p.demand.reading.Load() == nil {
		s.startFill(p)
	}
}

// copyIn returns the relationships at a view's version, or nil if there are none to be trusted.
func (s *Store) copyIn(ctx context.Context, p *progress, v *view) *engine.Relationships {
	if s.doubt(p, v) < copyLife {
		return v.copy.Relationships
	}
	if r := p.demand.reading.Load(); r != nil {
		select {
		case <-r.done:
		case <-time.After(time.Until(r.began.Add(fillPatience))):
		case <-ctx.Done():
		}
	}
	if now := p.view.Load(); s.doubt(p, now) < copyLife && now.version == v.version {
		return now.copy.Relationships
	}
	return nil
}

// doubt is for how long a view's copy may have missed a write that did not come through Ambit. Without a copy it is copyLife.
func (s *Store) doubt(p *progress, v *view) time.Duration {
	if v == nil || v.copy == nil || v.copy.era < s.forgotten(p) {
		return copyLife
	}
	if s.inProcess { // It tells of each outside write before that returns.
		return 0
	}
	return s.watch.doubt(v.copy.taken)
}

// reading is a copy that is being read.
type reading struct {
	began time.Time
	done  chan struct{}
}

func (s *Store) startFill(p *progress) {
	r := &reading{time.Now(), make(chan struct{})}
	if !p.demand.reading.CompareAndSwap(nil, r) {
		return
	}
	end := func() {
		p.demand.reading.Store(nil)
		close(r.done)
	}
	started := s.fills.TryGo(func() error {
		defer end()
		err := s.fill(s.life, p)
		checks := p.demand.checks.Load()
		uncacheable := errors.Is(err, relations.ErrForeign) || errors.Is(err, engine.ErrNotSealed)
		switch {
		case err == nil:
			p.demand.retryAt.Store(0)
		case uncacheable || errors.Is(err, errNoRoom):
			p.demand.retryAt.Store(2 * checks)
		default:
			p.demand.retryAt.Store(checks + readCost)
			s.log.Debug("a tenant's relationships could not be read into the cache", "tenant", p.stream, "error", err)
		}
		if uncacheable {
			s.log.Warn("a tenant's relationships cannot be cached: run `ambit verify`", "tenant", p.stream, "error", err)
		}
		return nil
	})
	if !started {
		end()
	}
}

// backlog gathers the updates that a view follows while its copy is being read.
type backlog struct{ updates []relations.Update }

// with returns nil if the backlog is nil, or grows too long to be worth keeping.
func (b *backlog) with(updates []relations.Update) *backlog {
	if b == nil || len(b.updates) > maxFollowed*relations.MaxBatch {
		return nil
	}
	b.updates = append(b.updates, updates...)
	return b
}

var errNoRoom = errors.New("the relationship cache has no room")

// fill gives a stream's view a new copy.
func (s *Store) fill(ctx context.Context, p *progress) error {
	p.mu.Lock()
	p.backlog = &backlog{}
	p.mu.Unlock()
	defer func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.backlog = nil
	}()

	// A copy that is being replaced makes way, if there is no room for both.
	room := &claim{cache: &s.copies, owner: p}
	defer room.release()
	if likely := s.copies.likelySize(p); !room.growTo(likely) {
		if s.copies.drop(p); !room.growTo(likely) {
			return errNoRoom
		}
	}
	// The state is read after the backlog began, so nothing lies between its snapshot and the backlog.
	state, err := s.State(ctx, p.stream)
	if err != nil {
		return err
	}
	at, err := s.snapshotFor(ctx, state, s.watch.fillAge())
	if err != nil {
		return err
	}
	read, err := s.readCopy(ctx, at, room)
	if err != nil {
		return err
	}
	s.follow(ctx, p, State{platform: &streamState{version: at.platform}, tenant: &streamState{id: p.stream, version: at.tenant}})

	p.mu.Lock()
	defer p.mu.Unlock()
	v := p.view.Load()
	if p.backlog == nil || v == nil || v.version < at.tenant {
		return ErrOvertaken
	}
	// The snapshot may have the first of the backlog already. Updates that are repeated in order do no harm.
	next := *v
	next.copy = read.with(p.backlog.updates)
	room.release()
	s.copies.replace(p, &next)
	return nil
}

func (s *Store) readCopy(ctx context.Context, snap *snapshot, room *claim) (*streamCopy, error) {
	s.copies.reads.Add(1)
	p := room.owner
	read := &streamCopy{engine.Empty(p.stream), snap.taken, snap.era}
	err := s.spicedb.Export(ctx, snap.revision, p.stream, func(page []relations.Update) (err error) {
		if read.Relationships, err = read.With(page); err == nil && !room.growTo(read.Size()) {
			// The next attempt asks for more than this before it reads anything.
			size, nearlyAll := read.Size(), s.copies.bound*7/8
			p.demand.size.Store(max(size, min(size*3/2, nearlyAll)))
			if size > nearlyAll {
				s.log.Warn("a tenant is too large for the relationship cache, so its checks are slow: raise --relationship-cache", "tenant", p.stream)
			}
			return errNoRoom
		}
		return err
	})
	return read, err
}
