package consistency

import (
	"context"
	"encoding/json"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// A stream's version in SpiceDB is even between changes, and odd part of the way through a change
// of several batches. Versions follow the clock, so a directory and a SpiceDB that were restored
// to different moments never agree on one by chance. Package relations and the table outbox call a
// version a position.

func partial(version int64) bool { return version%2 != 0 }

// versionAfter leaves out the odd version next to an even one, where relations.Client.Write may pause.
func versionAfter(last int64, now time.Time) int64 { return max(last+2-last%2, 2*now.UnixMicro()) }

// nextPartial is the version of a batch that follows another and does not end its change.
func nextPartial(last int64, now time.Time) int64 {
	if partial(last) {
		return last + 2
	}
	return versionAfter(last, now) + 1
}

// enqueue stores the last batches of a change after a version, and returns the last of them.
func (t *Tx) enqueue(stream string, after int64, updates []relations.Update) (relations.Batch, error) {
	for {
		batch := relations.Batch{Stream: stream, After: after, Position: nextPartial(after, t.now), Updates: updates[:min(len(updates), relations.MaxBatch)]}
		if updates = updates[len(batch.Updates):]; len(updates) == 0 {
			batch.Position++
		}
		if err := t.storeBatch(batch); err != nil || len(updates) == 0 {
			return batch, err
		}
		after = batch.Position
	}
}

func (t *Tx) storeBatch(batch relations.Batch) error {
	text, err := json.Marshal(batch.Updates)
	if err != nil {
		return err
	}
	return t.Send(t.ctx, "INSERT INTO outbox (stream, follows, position, updates, created_at) VALUES (?, ?, ?, ?, ?)",
		batch.Stream, batch.After, batch.Position, string(text), t.now)
}

// batchesBetween reads those of a stream's batches that the outbox still has between two versions, up to maxFollowed.
func batchesBetween(ctx context.Context, q sqldb.Querier, stream string, after, through int64) ([]relations.Batch, error) {
	return readBatches(ctx, q, stream, "follows >= ? AND follows < ? ORDER BY follows LIMIT ?", after, through, maxFollowed)
}

// batchAfter reads the batch that follows a version, or in the middle of which it lies. There may be none.
func batchAfter(ctx context.Context, q sqldb.Querier, stream string, after int64) ([]relations.Batch, error) {
	return readBatches(ctx, q, stream, "follows IN (?, ?) AND position > ? ORDER BY follows DESC LIMIT 1", after, after-after%2, after)
}

func readBatches(ctx context.Context, q sqldb.Querier, stream, which string, args ...any) (batches []relations.Batch, err error) {
	// Checks may be waiting for this, and a connection that has gone silent must not keep them.
	ctx, cancel := context.WithTimeout(ctx, stateTimeout)
	defer cancel()
	var after, position int64
	var text json.RawMessage
	err = sqldb.Each(ctx, q, []any{&after, &position, &text}, func() error {
		batches = append(batches, relations.Batch{Stream: stream, After: after, Position: position})
		if text == nil {
			return nil
		}
		return json.Unmarshal(text, &batches[len(batches)-1].Updates)
	}, "SELECT follows, position, updates FROM outbox WHERE stream = ? AND "+which, append([]any{stream}, args...)...)
	return batches, err
}

// drainOutbox applies what every stream has waiting, but for the failures that may be passed over.
// SpiceDB must have seen every deletion, or it refuses to drop what is no longer in use.
func (t *Tx) drainOutbox(passOver func(error) bool) error {
	waiting, err := waitingStreams(t.ctx, t.Tx)
	if err != nil {
		return err
	}
	found, err := readStreams(t.ctx, t.Tx, waiting...)
	if err != nil {
		return err
	}
	for _, stream := range waiting {
		if err := t.store.catchUp(t.ctx, found.of(stream)); err != nil && !passOver(err) {
			return err
		}
	}
	return nil
}

func waitingStreams(ctx context.Context, q sqldb.Querier) ([]string, error) {
	return sqldb.Column[string](ctx, q, "SELECT DISTINCT stream FROM outbox")
}
