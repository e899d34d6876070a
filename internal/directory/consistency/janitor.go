package consistency

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// outboxMemory is how long a shared outbox keeps what SpiceDB has taken, for other replicas' views to follow.
// One that falls further behind reads its copies again.
const outboxMemory = 10 * time.Second

// janitor is what one Tidy leaves for the next.
type janitor struct {
	mu    sync.Mutex
	faded time.Time
	// taken lists, oldest first, how far SpiceDB was seen to have taken the outbox.
	taken []takenOutbox
}

type takenOutbox struct {
	when    time.Time
	streams []streamState
}

// Tidy applies what is waiting in the outbox, brings views up to date, and deletes what is no longer needed.
func (s *Store) Tidy(ctx context.Context) error {
	j := &s.janitor
	j.mu.Lock()
	defer j.mu.Unlock()
	if time.Since(j.faded) >= fadeInterval {
		s.copies.fade()
		j.faded = time.Now()
	}
	taken, err := s.applyOutbox(ctx)
	j.taken = append(j.taken, takenOutbox{time.Now(), taken})
	var old []streamState
	for len(j.taken) > 0 && (!s.db.Shared() || time.Since(j.taken[0].when) >= outboxMemory) {
		old, j.taken = j.taken[0].streams, j.taken[1:] // Each lists all that the one before did, unless it is deleted.
	}
	return errors.Join(err, s.deleteThrough(ctx, old))
}

// applyOutbox returns the streams that have batches in the outbox, each at a version that SpiceDB has reached.
func (s *Store) applyOutbox(ctx context.Context) (taken []streamState, err error) {
	waiting, err := waitingStreams(ctx, s.db)
	if err != nil || len(waiting) == 0 {
		return nil, err
	}
	found, err := readStreams(ctx, s.db, waiting...)
	if err != nil {
		return nil, err
	}
	for _, stream := range waiting {
		if p := s.knownProgress(stream); p != nil && p.view.Load() != nil {
			s.follow(ctx, p, found.of(stream))
		}
	}
	for _, stream := range waiting {
		state := found.of(stream)
		if failed := s.catchUp(ctx, state); failed == nil {
			taken = append(taken, *state.tenant)
		} else if err = failed; !errors.Is(failed, errDiverged) && !errors.Is(failed, relations.ErrRejected) {
			break // the other streams would fail in the same way
		}
	}
	return taken, err
}

// deleteThrough deletes the batches that lead up to some streams' versions.
func (s *Store) deleteThrough(ctx context.Context, streams []streamState) error {
	if len(streams) == 0 {
		return nil
	}
	// One shape of statement stays prepared, so a short list is filled up with repeats.
	const perStatement = 16
	query := "DELETE FROM outbox WHERE " + strings.Join(slices.Repeat([]string{"(stream = ? AND follows < ?)"}, perStatement), " OR ")
	return s.db.Write(ctx, func(tx sqldb.Tx) error {
		for some := range slices.Chunk(streams, perStatement) {
			pairs := lists.Map(slices.Repeat(some, perStatement)[:perStatement], func(to streamState) []any { return []any{to.id, to.version} })
			if err := tx.Send(ctx, query, slices.Concat(pairs...)...); err != nil {
				return err
			}
		}
		return nil
	})
}

// Stats are the figures behind the metrics.
type Stats struct {
	CacheHits, CacheMisses uint64
	Relationships          RelationshipStats
	// OutboxDepth counts the batches that SpiceDB is not known to have taken.
	OutboxDepth int
	// OutboxAge is the age of the oldest.
	OutboxAge time.Duration
}

// RelationshipStats describe the relationship cache.
type RelationshipStats struct {
	// Hits and Misses count the decisions that it could and could not serve.
	Hits, Misses uint64
	// Reads counts the copies that it began to read from SpiceDB.
	Reads          uint64
	Streams, Bytes int64
}

// Stats returns the caches' figures even if the outbox's cannot be read.
func (s *Store) Stats(ctx context.Context) (Stats, error) {
	c := &s.copies
	stats := Stats{
		CacheHits: s.decisions.hits.Load(), CacheMisses: s.decisions.misses.Load(),
		Relationships: RelationshipStats{c.hits.Load(), c.misses.Load(), c.reads.Load(), c.count.Load(), c.used.Load()},
	}
	var stream string
	var version int64
	var made time.Time
	err := sqldb.Each(ctx, s.db, []any{&stream, &version, &made}, func() error {
		if p := s.knownProgress(stream); p == nil || p.applied.Load() < version {
			stats.OutboxDepth, stats.OutboxAge = stats.OutboxDepth+1, max(stats.OutboxAge, s.Now().Sub(made))
		}
		return nil
	}, "SELECT stream, position, created_at FROM outbox")
	return stats, err
}
