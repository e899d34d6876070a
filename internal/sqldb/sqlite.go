package sqldb

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"sync"

	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // registers the driver
)

const sqliteReaders = 8

// OpenSQLite opens, or creates, the directory in a file that no other process writes.
func OpenSQLite(ctx context.Context, path string) (*DB, error) {
	s, err := openSQLite(ctx, path)
	if CannotWrite(err) {
		return nil, fmt.Errorf("open the directory %s: its disk is full or read-only (%w)", path, err)
	} else if err != nil {
		return nil, fmt.Errorf("open the directory %s: %w", path, err)
	}
	return &DB{Querier: s.reader, engine: s}, nil
}

type sqlite struct {
	readers, writers *sql.DB
	reader           *statements
	// turn is held by the one running transaction, which owns the fields below.
	turn   chan struct{}
	conn   *sql.Conn
	writer *statements
}

func openSQLite(ctx context.Context, path string) (s *sqlite, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	open := func(pragmas ...string) (*sql.DB, error) {
		query := url.Values{"_pragma": append(pragmas, "busy_timeout(10000)", "temp_store(memory)")}
		file := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query.Encode()}
		return sql.Open("sqlite", file.String())
	}
	s = &sqlite{turn: make(chan struct{}, 1)}
	s.writers, err = open("journal_mode(wal)", "synchronous(full)", "foreign_keys(on)", "cache_size(-16000)", "journal_size_limit(67108864)")
	if err != nil {
		return nil, err
	}
	if s.readers, err = open("query_only(on)"); err != nil {
		return nil, errors.Join(err, s.writers.Close())
	}
	s.readers.SetMaxOpenConns(sqliteReaders)
	s.readers.SetMaxIdleConns(sqliteReaders)
	if err = migrate(ctx, s.writers, goose.DialectSQLite3, "TEXT"); err == nil {
		s.conn, err = s.writers.Conn(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, s.readers.Close(), s.writers.Close())
	}
	s.reader, s.writer = &statements{prepare: s.readers.PrepareContext}, &statements{prepare: s.conn.PrepareContext}
	return s, nil
}

func (s *sqlite) Snapshot(ctx context.Context, fn func(Querier) error) error {
	tx, err := s.readers.BeginTx(ctx, &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	return fn(&statements{prepare: tx.PrepareContext})
}

func (s *sqlite) Scrub(ctx context.Context) error {
	s.turn <- struct{}{}
	defer func() { <-s.turn }()
	// VACUUM works on a temporary copy of the database, which may not fit in memory.
	_, vacuumed := s.conn.ExecContext(ctx, "PRAGMA temp_store = file; VACUUM")
	_, err := s.conn.ExecContext(context.WithoutCancel(ctx), "PRAGMA temp_store = memory; PRAGMA wal_checkpoint(TRUNCATE)")
	return errors.Join(vacuumed, err)
}

func (*sqlite) Shared() bool { return false }

func (s *sqlite) Close() error {
	s.turn <- struct{}{}
	defer func() { <-s.turn }()
	var err error
	for _, statement := range s.writer.prepared.Range {
		err = errors.Join(err, statement.(*sql.Stmt).Close())
	}
	return errors.Join(err, s.readers.Close(), s.conn.Close(), s.writers.Close())
}

// statements runs SQL on SQLite, keeping each statement prepared.
type statements struct {
	prepare  func(context.Context, string) (*sql.Stmt, error)
	prepared sync.Map // query text -> *sql.Stmt
}

var toSQLite = strings.NewReplacer("IN list(?)", "IN (SELECT value FROM json_each(?))", "IN short_list(?)", "IN (SELECT value FROM json_each(?))",
	"is_standby()", "FALSE", "server_time()", "0")

func (s *statements) statement(ctx context.Context, query string, args []any) (*sql.Stmt, []any, error) {
	args, err := bind(args, false)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, nil, err
	}
	if statement, ok := s.prepared.Load(query); ok {
		return statement.(*sql.Stmt), args, nil
	}
	statement, err := s.prepare(ctx, toSQLite.Replace(query))
	if err != nil {
		return nil, nil, err
	}
	if earlier, raced := s.prepared.LoadOrStore(query, statement); raced {
		return earlier.(*sql.Stmt), args, statement.Close()
	}
	return statement, args, nil
}

// Statements are not interrupted once begun: an interrupt that comes late hits the connection's
// next statement, and watching for one costs a goroutine.

func (s *statements) Run(ctx context.Context, all ...Statement) error {
	for _, one := range all {
		statement, args, err := s.statement(ctx, one.Query, one.Args)
		if err != nil {
			return err
		}
		rows, err := statement.QueryContext(context.WithoutCancel(ctx), args...)
		if err != nil {
			return err
		}
		if err := cmp.Or(one.scan(rows), rows.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (s *statements) Send(ctx context.Context, query string, args ...any) error {
	_, err := s.Exec(ctx, query, args...)
	return err
}

func (s *statements) Exec(ctx context.Context, query string, args ...any) (int64, error) {
	statement, args, err := s.statement(ctx, query, args)
	if err != nil {
		return 0, err
	}
	return affected(statement.ExecContext(context.WithoutCancel(ctx), args...))
}

// LockAll has nothing to do: there is one transaction at a time.
func (*statements) LockAll(context.Context, bool) error { return nil }

func affected(result sql.Result, err error) (int64, error) {
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}
