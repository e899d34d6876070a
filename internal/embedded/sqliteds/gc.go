package sqliteds

import (
	"context"
	"log/slog"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
)

// Each statement removes one batch of garbage: few enough rows that a write waits milliseconds for its turn.
const (
	collectRelationships = `DELETE FROM relationships WHERE (` + keyColumns + `, deleted) IN (SELECT ` + keyColumns + `, deleted
		FROM relationships INDEXED BY by_deletion WHERE deleted < ` + never + ` AND deleted <= ? LIMIT 500)`
	collectExpired = `DELETE FROM relationships WHERE (` + keyColumns + `, deleted) IN (SELECT ` + keyColumns + `, deleted
		FROM relationships INDEXED BY by_expiry WHERE expires <= ? LIMIT 500)`
	collectDefinitions = `DELETE FROM definitions WHERE rowid IN (SELECT rowid FROM definitions WHERE deleted <= ? LIMIT 100)`
	collectCounters    = `DELETE FROM counters WHERE rowid IN (SELECT rowid FROM counters WHERE deleted <= ? LIMIT 500)`
	collectChanges     = `DELETE FROM changes WHERE (revision, part) IN
		(SELECT revision, part FROM changes WHERE revision <= ? ORDER BY revision, part LIMIT 100)`
)

var _ datastore.GarbageCollectableDatastore = (*Datastore)(nil)

func (d *Datastore) collectEvery(interval time.Duration, logger *slog.Logger) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-d.life.Done():
			return
		case <-ticker.C:
		}
		if err := datastore.RunGarbageCollection(d.life, d, d.window); err != nil && d.life.Err() == nil {
			logger.Warn("the datastore's garbage collection failed and will be tried again", "error", err)
		}
	}
}

// BuildGarbageCollector returns the steps that datastore.RunGarbageCollection runs.
func (d *Datastore) BuildGarbageCollector(context.Context) (datastore.GarbageCollector, error) {
	return collector{d}, nil
}

// HasGCRun reports whether a collection has finished since the last ResetGCCompleted.
func (d *Datastore) HasGCRun() bool { return d.gcRan.Load() }

// MarkGCCompleted makes HasGCRun true.
func (d *Datastore) MarkGCCompleted() { d.gcRan.Store(true) }

// ResetGCCompleted makes HasGCRun false.
func (d *Datastore) ResetGCCompleted() { d.gcRan.Store(false) }

// collector needs no lock of its own: each batch takes the write turn, and a batch done twice does no harm.
type collector struct{ store *Datastore }

func (collector) LockForGCRun(context.Context) (bool, error) { return true, nil }
func (collector) UnlockAfterGCRun() error                    { return nil }
func (collector) Now(context.Context) (time.Time, error)     { return time.Now(), nil }
func (collector) Close()                                     {}

// TxIDBefore is the last revision written by t and not yet collected, or zero.
func (c collector) TxIDBefore(ctx context.Context, t time.Time) (datastore.Revision, error) {
	var last revision
	const query = `SELECT coalesce(max(revision), 0) FROM changes WHERE revision <= ?`
	_, err := c.store.file.readers.row(ctx, query, []any{min(revisionAt(t), c.store.head.Load().revision)}, &last)
	return last, err
}

// DeleteBeforeTx removes what only revisions before rev can see.
func (c collector) DeleteBeforeTx(ctx context.Context, rev datastore.Revision) (counts datastore.DeletionCounts, err error) {
	floor := int64(ownRevision(rev))
	if floor <= 0 {
		return counts, nil
	}
	if _, err := c.batch(ctx, floor, `UPDATE datastore SET floor = ?1 WHERE floor < ?1`, floor); err != nil {
		return counts, err
	}
	// The changes go last, as it is by them that the next run finds what an interrupted one left.
	for _, step := range []struct {
		statement string
		count     *int64
	}{
		{collectRelationships, &counts.Relationships},
		{collectDefinitions, &counts.Namespaces},
		{collectCounters, new(int64)},
		{collectChanges, &counts.Transactions},
	} {
		if *step.count, err = c.drain(ctx, step.statement, floor); err != nil {
			return counts, err
		}
	}
	return counts, nil
}

// DeleteExpiredRels removes relationships that expired more than a GC window ago. No read has seen them since.
func (c collector) DeleteExpiredRels(ctx context.Context) (int64, error) {
	return c.drain(ctx, collectExpired, time.Now().Add(-c.store.window).UnixMicro())
}

func (c collector) drain(ctx context.Context, statement string, bound int64) (total int64, err error) {
	for {
		removed, err := c.batch(ctx, 0, statement, bound)
		total += removed
		if err != nil || removed == 0 {
			return total, err
		}
	}
}

// batch commits one statement, having raised the floor in memory to at least floor.
func (c collector) batch(ctx context.Context, floor int64, statement string, arg int64) (int64, error) {
	d := c.store
	if err := d.begin(ctx); err != nil {
		return 0, err
	}
	defer d.endTurn()
	d.floor.Store(max(d.floor.Load(), floor))
	changed, err := d.file.writer.exec(ctx, statement, arg)
	if err == nil {
		_, err = d.file.writer.exec(ctx, "COMMIT")
	}
	if err != nil {
		d.rollback()
		return 0, err
	}
	return changed, nil
}
