package consistency

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/relations"
)

// Apply brings SpiceDB up to a committed change.
func (s *Store) Apply(ctx context.Context, change Committed) error {
	for _, d := range change.deltas {
		if !d.advance {
			continue
		}
		if d.only != nil {
			defer s.progressOf(d.stream.id).offer(ownChange{*d.only, change.platform.version})()
		}
		if err := s.catchUp(ctx, State{platform: change.platform, tenant: d.stream}); err != nil {
			return err
		}
	}
	return nil
}

// CatchUp brings SpiceDB up to all that has been committed in a stream.
func (s *Store) CatchUp(ctx context.Context, stream string) error {
	state, err := s.State(ctx, stream)
	if err != nil {
		return err
	}
	return s.catchUp(ctx, state)
}

// offer lets whoever next writes the stream to SpiceDB take a change along, until it is withdrawn.
func (p *progress) offer(change ownChange) (withdraw func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.own = append(p.own, change)
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.own = slices.DeleteFunc(p.own, func(c ownChange) bool { return c.Position == change.Position }); len(p.own) == 0 {
			p.own = nil
		}
	}
}

// offered returns the first of the offered changes after a version, and those that follow it without a gap.
// It stops at one that was made in a version of the platform that SpiceDB does not have.
func (p *progress) offered(after, platform int64) (run []relations.Batch) {
	p.mu.Lock()
	defer p.mu.Unlock()
	slices.SortFunc(p.own, func(a, b ownChange) int { return cmp.Compare(a.After, b.After) })
	for _, change := range p.own {
		if change.After < after {
			continue
		}
		if change.platform > platform || len(run) > 0 && change.After != after {
			break
		}
		run, after = append(run, change.Batch), change.Position
	}
	return run
}

// errDiverged means that no outbox entry leads from where SpiceDB is to where the directory is.
var errDiverged = refusal.Unavailable("SpiceDB and the directory are out of step, as after one of them is emptied or restored: run `ambit repair`.", nil)

// catchUp brings SpiceDB up to a state. The platform goes first, so that a tenant never shows
// its share of a platform change that the platform itself does not.
func (s *Store) catchUp(ctx context.Context, state State) error {
	if err := s.applyUpTo(ctx, state.platform); err != nil {
		return err
	}
	return s.applyUpTo(ctx, state.tenant)
}

// maxStalls is how often a read at Latest that leads nowhere is tried, since it may be a moment old.
const maxStalls = 3

// applyUpTo sends a stream's outbox to SpiceDB, in order, as far as a version. Other processes may
// be doing the same: the fence lets one of them land each batch.
func (s *Store) applyUpTo(ctx context.Context, to *streamState) error {
	if to.version == 0 {
		return nil
	}
	p := s.progressOf(to.id)
	if p.applied.Load() >= to.version {
		return nil
	}
	if err := p.applying.Acquire(ctx, 1); err != nil {
		return err
	}
	defer p.applying.Release(1)

	if p.applied.Load() < to.version {
		if err := s.applyLikeliest(ctx, p, to); err != nil {
			return err
		}
	}
	for stalls := 0; p.applied.Load() < to.version; {
		from := p.applied.Load()
		reached, err := s.applyNext(ctx, p, from)
		if errors.Is(err, relations.ErrFenced) {
			reached, _, err = s.versionIn(ctx, relations.Latest, to)
		}
		if err != nil {
			return err
		}
		if p.applied.Store(reached); reached <= from {
			if stalls++; stalls == maxStalls {
				return errDiverged
			}
		}
	}
	return nil
}

// applyLikeliest takes SpiceDB to have every change but those that this process is offering, since
// whoever made the others has most likely applied them. If not, it does nothing.
func (s *Store) applyLikeliest(ctx context.Context, p *progress, to *streamState) error {
	if run := p.offered(p.applied.Load(), s.platform.applied.Load()); len(run) > 0 {
		reached, err := s.write(ctx, run)
		if err == nil {
			raise(&p.applied, reached)
		} else if !errors.Is(err, relations.ErrFenced) {
			return err
		}
		return nil
	}
	there, _, err := s.spicedb.IsAt(ctx, relations.Latest, to.id, to.version)
	if there {
		raise(&p.applied, to.version)
	}
	return err
}

// applyNext writes at least the batch that follows a version, or in the middle of which it lies. If there
// is none, the error is ErrFenced.
func (s *Store) applyNext(ctx context.Context, p *progress, after int64) (_ int64, err error) {
	run := p.offered(after, s.platform.applied.Load())
	if len(run) == 0 || run[0].After != after {
		if run, err = batchAfter(ctx, s.db, p.stream, after); err != nil || len(run) == 0 {
			return 0, cmp.Or(err, relations.ErrFenced)
		}
		run[0].After = after
	}
	return s.write(ctx, run)
}

// write applies at least the first of some batches that follow one another, and returns the version reached.
func (s *Store) write(ctx context.Context, run []relations.Batch) (int64, error) {
	reached, err := s.spicedb.WriteFirst(ctx, run)
	if errors.Is(err, relations.ErrRejected) {
		err = s.applyWhatFits(ctx, run[0])
	}
	return reached, err
}

// applyWhatFits writes a batch without the tuples that the schema has dropped since it was made.
// They could allow nothing, and would otherwise block the stream for good.
func (s *Store) applyWhatFits(ctx context.Context, batch relations.Batch) error {
	source, err := s.spicedb.ReadSchema(ctx)
	if err != nil {
		return err
	}
	if _, err := UsableModel(source); err != nil {
		return err
	}
	outline, before := relations.OutlineOf(source), len(batch.Updates)
	batch.Updates = slices.DeleteFunc(slices.Clone(batch.Updates), func(u relations.Update) bool { return !outline.Takes(u) })
	if _, err := s.spicedb.Write(ctx, batch); err != nil {
		return err
	}
	s.log.Warn("left out relationships that the schema no longer has", "tenant", batch.Stream, "count", before-len(batch.Updates))
	return nil
}

// versionIn reads a stream's version in SpiceDB, which must not be beyond the directory's.
func (s *Store) versionIn(ctx context.Context, at relations.Revision, known *streamState) (int64, relations.Revision, error) {
	if there, read, err := s.spicedb.IsAt(ctx, at, known.id, known.version); there || err != nil {
		return known.version, read, err
	}
	version, read, err := s.spicedb.Position(ctx, at, known.id)
	if err != nil || version <= known.version {
		return version, read, err
	}
	now, err := readStreams(ctx, s.db, known.id)
	if err == nil && version > now.of(known.id).tenant.version {
		err = fmt.Errorf("stream %q: %w", known.id, errDiverged)
	}
	return version, read, err
}

// revisionAt returns a revision that shows a stream at its version, which a read at Latest may miss just after it
// was written. If SpiceDB does not have that version, it returns Latest.
func (s *Store) revisionAt(ctx context.Context, stream *streamState) (relations.Revision, error) {
	for attempt := 0; stream.version != 0 && attempt < maxStalls; attempt++ {
		if there, read, err := s.spicedb.IsAt(ctx, relations.Latest, stream.id, stream.version); there || err != nil {
			return read, err
		}
	}
	return relations.Latest, nil
}
