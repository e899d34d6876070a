package directory

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// A stream's position in SpiceDB is even between changes, and odd part of the way through a change
// of several batches. Positions follow the clock, so a directory and a SpiceDB that were restored
// to different moments never agree on one by chance.

func partial(position int64) bool { return position%2 != 0 }

func positionAfter(last int64) int64 { return max(last+last%2, 2*time.Now().UnixMicro()) }

// nextPartial is the position of a batch that follows another and does not end its change.
func nextPartial(last int64) int64 {
	if partial(last) {
		return last + 2
	}
	return positionAfter(last) + 1
}

// stream is what this process knows about one stream's progress in SpiceDB.
type stream struct {
	writing, applying, pinning, importing gate
	// applied is a position that SpiceDB is known to have reached, or 0.
	applied atomic.Int64
	pin     atomic.Pointer[pin]
}

func (d *Directory) stream(id string) *stream {
	s, ok := d.streams.Load(id)
	if !ok {
		s, _ = d.streams.LoadOrStore(id, &stream{writing: make(gate, 1), applying: make(gate, 1), pinning: make(gate, 1), importing: make(gate, 1)})
	}
	return s.(*stream)
}

// gate is a lock that a request can give up waiting for.
type gate chan struct{}

func (g gate) enter(ctx context.Context) error {
	select {
	case g <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g gate) leave() { <-g }

// enqueue stores the last batches of a change after a position, and returns the last one's position.
func enqueue(ctx context.Context, tx sqldb.Tx, stream string, after int64, updates []relations.Update) (int64, error) {
	for {
		batch := relations.Batch{Stream: stream, After: after, Position: nextPartial(after), Updates: updates[:min(len(updates), relations.MaxBatch)]}
		if updates = updates[len(batch.Updates):]; len(updates) == 0 {
			batch.Position++
		}
		if err := storeBatch(ctx, tx, batch); err != nil || len(updates) == 0 {
			return batch.Position, err
		}
		after = batch.Position
	}
}

func storeBatch(ctx context.Context, tx sqldb.Tx, batch relations.Batch) error {
	text, err := json.Marshal(batch.Updates)
	if err != nil {
		return err
	}
	_, err = tx.Exec(ctx, "INSERT INTO outbox (stream, follows, position, updates, created_at) VALUES (?, ?, ?, ?, ?)",
		batch.Stream, batch.After, batch.Position, string(text), time.Now())
	return err
}

// errDiverged means that no outbox entry leads from where SpiceDB is to where the directory is.
var errDiverged = refusal.Unavailable("SpiceDB and the directory are out of step, as after one of them is emptied or restored: run `ambit repair`.", nil)

// catchUp brings SpiceDB up to the heads. The platform goes first, so that a tenant never shows
// its share of a platform change that the platform itself does not.
func (d *Directory) catchUp(ctx context.Context, h heads) error {
	if err := d.apply(ctx, h.platform); err != nil {
		return err
	}
	return d.apply(ctx, h.tenant)
}

// apply sends a stream's outbox to SpiceDB, in order, as far as a head. Other processes may be
// doing the same: the fence lets one of them land each batch.
func (d *Directory) apply(ctx context.Context, to *head) error {
	if to.version == 0 {
		return nil
	}
	s := d.stream(to.id)
	if s.applied.Load() >= to.version {
		return nil
	}
	if err := s.applying.enter(ctx); err != nil {
		return err
	}
	defer s.applying.leave()

	// A fully consistent read may be a moment old, so one that leads nowhere is tried again.
	const maxStalls = 3
	for stalls := 0; s.applied.Load() < to.version; {
		from := s.applied.Load()
		reached, err := d.applyNext(ctx, to.id, from)
		if errors.Is(err, relations.ErrFenced) {
			reached, _, err = d.position(ctx, relations.Latest, to)
		}
		if err != nil {
			return err
		}
		if s.applied.Store(reached); reached <= from {
			if stalls++; stalls == maxStalls {
				return errDiverged
			}
		}
	}
	return nil
}

// applyNext writes the batch that follows a position. If there is none, the error is ErrFenced.
func (d *Directory) applyNext(ctx context.Context, stream string, after int64) (int64, error) {
	batch := relations.Batch{Stream: stream, After: after}
	var updates json.RawMessage
	err := sqldb.Each(ctx, d.db, []any{&batch.Position, &updates}, func() error {
		if updates == nil {
			return nil
		}
		return json.Unmarshal(updates, &batch.Updates)
	}, "SELECT position, updates FROM outbox WHERE stream = ? AND follows = ?", stream, after)
	if err != nil {
		return 0, err
	}
	if batch.Position == 0 {
		return 0, relations.ErrFenced
	}
	if _, err = d.spicedb.Write(ctx, batch); errors.Is(err, relations.ErrRejected) {
		err = d.applyWhatFits(ctx, batch)
	}
	return batch.Position, err
}

// applyWhatFits writes a batch without the tuples that the schema has dropped since it was made.
// They could allow nothing, and would otherwise block the stream for good.
func (d *Directory) applyWhatFits(ctx context.Context, batch relations.Batch) error {
	source, err := d.spicedb.ReadSchema(ctx)
	if err != nil {
		return err
	}
	if _, err := usableModel(source); err != nil {
		return err
	}
	outline, before := relations.OutlineOf(source), len(batch.Updates)
	batch.Updates = slices.DeleteFunc(batch.Updates, func(u relations.Update) bool { return !outline.Takes(u) })
	if _, err := d.spicedb.Write(ctx, batch); err != nil {
		return err
	}
	d.log.Warn("left out relationships that the schema no longer has", "tenant", batch.Stream, "count", before-len(batch.Updates))
	return nil
}

// position reads where a stream is in SpiceDB, which must not be beyond the directory.
func (d *Directory) position(ctx context.Context, at relations.Revision, known *head) (int64, relations.Revision, error) {
	if there, read, err := d.spicedb.IsAt(ctx, at, known.id, known.version); there || err != nil {
		return known.version, read, err
	}
	position, read, err := d.spicedb.Position(ctx, at, known.id)
	if err != nil || position <= known.version {
		return position, read, err
	}
	now, err := readHeads(ctx, d.db, known.id)
	if err == nil && position > now.of(known.id).tenant.version {
		err = fmt.Errorf("stream %q: %w", known.id, errDiverged)
	}
	return position, read, err
}
