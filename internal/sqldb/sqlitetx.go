package sqldb

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

func (s *sqlite) Write(ctx context.Context, fn func(Tx) error) error {
	tx := &sqliteTx{db: s}
	return tx.run(ctx, func(Tx) error {
		if err := tx.begin(ctx); err != nil {
			return err
		}
		return fn(tx)
	})
}

func (s *sqlite) WriteLate(ctx context.Context, fn func(Tx) error) error {
	return (&sqliteTx{db: s}).run(ctx, fn)
}

// sqliteTx is a transaction that takes SQLite's one writer when it first needs to. Before that it
// reads what is committed.
type sqliteTx struct {
	db      *sqlite
	writing bool
}

func (t *sqliteTx) run(ctx context.Context, fn func(Tx) error) error {
	committed := false
	defer func() {
		if !t.writing {
			return
		}
		if !committed {
			// This fails only when SQLite has rolled back already, as it does on a full disk.
			_, _ = t.db.writer.Exec(context.WithoutCancel(ctx), "ROLLBACK")
		}
		<-t.db.turn
	}()
	if err := fn(t); err != nil || !t.writing {
		return err
	}
	_, err := t.db.writer.Exec(ctx, "COMMIT")
	committed = err == nil
	return err
}

func (t *sqliteTx) begin(ctx context.Context) error {
	if t.writing {
		return nil
	}
	select {
	case t.db.turn <- struct{}{}:
	case <-ctx.Done():
		return fmt.Errorf("wait for the directory's writer: %w", ctx.Err())
	}
	if _, err := t.db.writer.Exec(ctx, "BEGIN IMMEDIATE"); err != nil {
		<-t.db.turn
		return err
	}
	t.writing = true
	return nil
}

func (t *sqliteTx) Run(ctx context.Context, statements ...Statement) error {
	// A statement that writes is run as a query only for the sake of what it returns.
	if !t.writing && !slices.ContainsFunc(statements, func(s Statement) bool { return strings.Contains(s.Query, "RETURNING") }) {
		return t.db.reader.Run(ctx, statements...)
	}
	if err := t.begin(ctx); err != nil {
		return err
	}
	return t.db.writer.Run(ctx, statements...)
}

func (t *sqliteTx) Send(ctx context.Context, query string, args ...any) error {
	_, err := t.Exec(ctx, query, args...)
	return err
}

func (t *sqliteTx) Exec(ctx context.Context, query string, args ...any) (int64, error) {
	if err := t.begin(ctx); err != nil {
		return 0, err
	}
	return t.db.writer.Exec(ctx, query, args...)
}

// LockAll takes the writer, which one transaction has at a time.
func (t *sqliteTx) LockAll(ctx context.Context, _ bool) error { return t.begin(ctx) }
