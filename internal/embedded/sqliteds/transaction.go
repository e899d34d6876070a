package sqliteds

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	sqlite3 "modernc.org/sqlite/lib"
)

// maxAttempts bounds the tries at a transaction while another program, such as the sqlite3 shell, locks the file.
const maxAttempts = 3

var errFinished = errors.New("the transaction has ended")

// transaction implements datastore.ReadWriteTransaction. It takes the write turn at its first use and keeps it to
// its end, so transactions never conflict.
type transaction struct {
	reader
	store *Datastore
	db    *statements

	mu       sync.Mutex // guards the rest, and db
	revision revision   // zero until the first use
	// failed is the first error. It dooms the transaction: SQLite may have rolled back already, and would then
	// commit each later statement on its own.
	failed      error
	knownSchema *schema // nil from a change of the schema until the next read of it
	log         changeLog
}

// ReadWriteTx runs fn in a serializable transaction. When it returns, the commit is on disk and is part of the head.
func (d *Datastore) ReadWriteTx(ctx context.Context, fn datastore.TxUserFunc, opts ...options.RWTOptionsOption) (datastore.Revision, error) {
	config := options.NewRWTOptionsWithOptions(opts...)
	for attempt := 1; ; attempt++ {
		rev, err := d.attempt(ctx, fn, config)
		if err == nil {
			return rev, nil
		}
		if !errors.Is(err, errBusy) || config.DisableRetries || attempt == maxAttempts {
			return datastore.NoRevision, err
		}
	}
}

func (d *Datastore) attempt(ctx context.Context, fn datastore.TxUserFunc, config *options.RWTOptions) (revision, error) {
	t := &transaction{store: d, db: d.file.writer}
	t.reader = reader{t}
	defer t.end()

	if want := config.SchemaHashPrecondition; want != "" {
		whole, err := t.ReadStoredSchema(ctx)
		if err != nil {
			return 0, err
		}
		if whole.Get().GetV1().GetSchemaHash() != want {
			return 0, datastore.ErrSchemaHashPreconditionFailed
		}
	}
	if err := fn(ctx, t); err != nil {
		return 0, err
	}
	err := t.do(ctx, func() error {
		if err := t.flushLog(ctx, config.Metadata); err != nil {
			return err
		}
		schema, err := t.currentSchema(ctx)
		if err != nil {
			return err
		}
		if _, err := t.db.exec(ctx, "COMMIT"); err != nil {
			return err
		}
		d.publish(t.revision, schema)
		return nil
	})
	return t.revision, err
}

// do runs one step of the transaction, beginning it if this is the first.
func (t *transaction) do(ctx context.Context, step func() error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.failed == nil && t.revision == 0 {
		if t.failed = t.store.begin(ctx); t.failed == nil {
			h := t.store.head.Load()
			t.revision, t.knownSchema = max(h.revision+1, revisionAt(time.Now())), h.schema
		}
	}
	if t.failed == nil {
		t.failed = step()
	}
	return t.failed
}

func (t *transaction) end() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.failed = errFinished
	if t.revision == 0 {
		return
	}
	if t.store.head.Load().revision != t.revision {
		t.store.rollback()
	}
	t.store.endTurn()
}

func (t *transaction) read(ctx context.Context, fn func(*statements, revision) error) error {
	return t.do(ctx, func() error { return fn(t.db, t.revision) })
}

func (t *transaction) schema(ctx context.Context) (s *schema, err error) {
	err = t.do(ctx, func() error {
		s, err = t.currentSchema(ctx)
		return err
	})
	return s, err
}

// currentSchema runs inside do.
func (t *transaction) currentSchema(ctx context.Context) (_ *schema, err error) {
	if t.knownSchema == nil {
		t.knownSchema, err = loadSchema(ctx, t.db, t.revision)
	}
	return t.knownSchema, err
}

// retire deletes, as of this revision, the row of table that matches. The key's arguments are numbered from ?2.
// A row created by this same transaction was never visible, and is removed outright. It runs inside do.
func (t *transaction) retire(ctx context.Context, table, matches string, key ...any) (existed bool, err error) {
	where := " WHERE " + matches + " AND deleted = " + never
	args := append([]any{t.revision}, key...)
	changed, err := t.db.exec(ctx, "UPDATE "+table+" SET deleted = ?1"+where+" AND created < ?1", args...)
	if err == nil && changed == 0 {
		changed, err = t.db.exec(ctx, "DELETE FROM "+table+where+" AND created = ?1", args...)
	}
	return changed > 0, err
}

// begin waits for the write turn and opens an SQLite transaction. If it succeeds, the caller must call endTurn.
func (d *Datastore) begin(ctx context.Context) error {
	select {
	case d.writeTurn <- struct{}{}:
	case <-d.life.Done():
		return errClosed
	case <-ctx.Done():
		return ctx.Err()
	}
	d.catchUp()
	_, err := d.file.writer.exec(ctx, "BEGIN IMMEDIATE")
	if err == nil {
		return nil
	}
	d.rollback()
	d.endTurn()
	if sqliteCode(err) == sqlite3.SQLITE_BUSY {
		return errBusy
	}
	return err
}

// rollback ignores its error: that says that SQLite has rolled back by itself, as it does when the disk is full.
// Should a transaction stay open all the same, the next begin fails and rolls back again.
func (d *Datastore) rollback() { _, _ = d.file.writer.exec(context.Background(), "ROLLBACK") }

func (d *Datastore) endTurn() { <-d.writeTurn }
