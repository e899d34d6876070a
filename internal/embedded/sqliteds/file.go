package sqliteds

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/google/uuid"
	sqlite3 "modernc.org/sqlite/lib"
)

const (
	// applicationID marks the file as ours, in SQLite's header. It reads "SpDS".
	applicationID = 0x53704453
	// formatVersion is the version of the tables below, kept as SQLite's user_version.
	formatVersion = 1
)

// A row is visible at revision R when created <= R < deleted. Until it is deleted, deleted is the largest integer.
const tables = `
CREATE TABLE datastore (
	id    TEXT NOT NULL,
	floor INTEGER NOT NULL
) STRICT;

CREATE TABLE relationships (
	resource_type    TEXT NOT NULL,
	resource_id      TEXT NOT NULL,
	relation         TEXT NOT NULL,
	subject_type     TEXT NOT NULL,
	subject_id       TEXT NOT NULL,
	subject_relation TEXT NOT NULL,
	deleted          INTEGER NOT NULL,
	created          INTEGER NOT NULL,
	expires          INTEGER, -- microseconds since 1970
	caveat           TEXT,
	caveat_context   BLOB,
	PRIMARY KEY (` + keyColumns + `, deleted)
) STRICT, WITHOUT ROWID;
CREATE INDEX by_subject ON relationships (subject_type, subject_id, subject_relation, resource_type, resource_id, relation);
CREATE INDEX by_deletion ON relationships (deleted) WHERE deleted < ` + never + `;
CREATE INDEX by_expiry ON relationships (expires) WHERE expires IS NOT NULL;

CREATE TABLE definitions (
	kind    TEXT NOT NULL,
	name    TEXT NOT NULL,
	deleted INTEGER NOT NULL,
	created INTEGER NOT NULL,
	body    BLOB NOT NULL,
	PRIMARY KEY (kind, name, deleted)
) STRICT;

CREATE TABLE counters (
	name        TEXT NOT NULL,
	deleted     INTEGER NOT NULL,
	created     INTEGER NOT NULL,
	value       INTEGER NOT NULL DEFAULT 0,
	computed_at INTEGER,
	filter      BLOB NOT NULL,
	PRIMARY KEY (name, deleted)
) STRICT;

CREATE TABLE changes (
	revision INTEGER NOT NULL,
	part     INTEGER NOT NULL,
	metadata BLOB,
	updates  BLOB,
	PRIMARY KEY (revision, part)
) STRICT, WITHOUT ROWID;
`

const (
	keyColumns = "resource_type, resource_id, relation, subject_type, subject_id, subject_relation"
	// never is the deletion revision of a row that has not been deleted.
	never = "9223372036854775807"
)

// file is the open SQLite file: one connection that writes, and a pool that reads what has been committed.
type file struct {
	id      string
	writer  *statements
	readers *statements
	closers []func() error // in order of opening
}

func openFile(ctx context.Context, path string) (*file, error) {
	if path == "" {
		return nil, errors.New("the path is empty")
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	f := &file{}
	if err := f.open(ctx, path); err != nil {
		_ = f.close() // The first error is the cause.
		return nil, err
	}
	return f, nil
}

func (f *file) open(ctx context.Context, path string) error {
	if err := createPrivate(path); err != nil {
		return err
	}
	if err := f.lock(ctx, path); err != nil {
		return err
	}
	writer, err := f.connect(ctx, path, "busy_timeout(2000)", "synchronous(FULL)", "fullfsync(ON)",
		"cache_size(-16384)", "journal_size_limit(16777216)", "temp_store(MEMORY)")
	if err != nil {
		return err
	}
	f.writer = f.statementsOn(writer)
	if err := f.ensureFormat(ctx, writer); err != nil {
		return err
	}

	pool, err := f.pool(path, "busy_timeout(2000)", "query_only(ON)", "cache_size(-4096)", "temp_store(MEMORY)")
	if err != nil {
		return err
	}
	size := min(max(runtime.GOMAXPROCS(0), 4), 16)
	pool.SetMaxOpenConns(size)
	pool.SetMaxIdleConns(size)
	f.readers = f.statementsOn(pool)
	_, err = f.readers.row(ctx, `SELECT id FROM datastore`, nil, &f.id)
	return err
}

// createPrivate creates a missing file for its owner alone. SQLite gives its side files the same mode.
func createPrivate(path string) error {
	created, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return created.Close()
}

// lock keeps out a second opener, whose head revision and cache would go stale unnoticed. The lock is SQLite's own,
// on an empty side file: it works on every platform and within one process, and it ends when the process does.
func (f *file) lock(ctx context.Context, path string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	path += "-lock"
	if err := createPrivate(path); err != nil {
		return err
	}
	conn, err := f.connect(ctx, path, "journal_mode(OFF)")
	if err == nil {
		_, err = conn.ExecContext(ctx, "BEGIN EXCLUSIVE")
	}
	if sqliteCode(err) == sqlite3.SQLITE_BUSY {
		return errors.New("the file is already open, in this process or another")
	}
	return explain(err)
}

func (f *file) pool(path string, pragmas ...string) (*sql.DB, error) {
	uri := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: url.Values{"_pragma": pragmas}.Encode(),
	}
	pool, err := sql.Open("sqlite", uri.String())
	if err != nil {
		return nil, err
	}
	f.closers = append(f.closers, pool.Close)
	return pool, nil
}

func (f *file) connect(ctx context.Context, path string, pragmas ...string) (*sql.Conn, error) {
	pool, err := f.pool(path, pragmas...)
	if err != nil {
		return nil, err
	}
	conn, err := pool.Conn(ctx)
	if err != nil {
		return nil, explain(err)
	}
	f.closers = append(f.closers, conn.Close)
	return conn, nil
}

func (f *file) statementsOn(db preparer) *statements {
	s := &statements{db: db}
	f.closers = append(f.closers, s.close)
	return s
}

// ensureFormat creates the tables in an empty file. It changes nothing in a file that it refuses.
func (f *file) ensureFormat(ctx context.Context, conn *sql.Conn) error {
	var application, version, objects int
	const query = `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`
	if _, err := f.writer.row(ctx, query, nil, &application, &version, &objects); err != nil {
		return err
	}
	empty := application == 0 && version == 0 && objects == 0
	switch {
	case empty:
	case application != applicationID || version < 1:
		return errors.New("the file is an SQLite database, but not a SpiceDB datastore")
	case version > formatVersion:
		return fmt.Errorf("the file has format version %d and this program reads up to %d: use a newer release", version, formatVersion)
	}

	var mode string
	if _, err := f.writer.row(ctx, `PRAGMA journal_mode = WAL`, nil, &mode); err != nil {
		return err
	}
	if mode != "wal" {
		return errors.New("the file system does not support SQLite's write-ahead log")
	}
	if !empty {
		return nil
	}
	_, err := conn.ExecContext(ctx, fmt.Sprintf(
		`BEGIN; %s INSERT INTO datastore VALUES ('%s', 0); PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT`,
		tables, uuid.NewString(), applicationID, formatVersion))
	return explain(err)
}

func (f *file) close() error {
	var err error
	for i := len(f.closers) - 1; i >= 0; i-- {
		err = errors.Join(err, f.closers[i]())
	}
	return err
}
