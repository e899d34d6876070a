package sqldb

import (
	"context"
	"database/sql"
	"errors"

	"github.com/pressly/goose/v3"
)

// Scratch is a directory of any format version, in a temporary SQLite file that has no name and so
// cannot outlive the process. It has one connection: rows must be closed before the next statement.
type Scratch struct {
	Tx
	db       *sql.DB
	migrator *goose.Provider
}

// OpenScratch returns a database at format version 0, which has no tables.
func OpenScratch(ctx context.Context) (*Scratch, error) {
	db, err := sql.Open("sqlite", "")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	s := &Scratch{Tx: &statements{prepare: db.PrepareContext}, db: db}
	if _, err = db.ExecContext(ctx, "PRAGMA foreign_keys = on; PRAGMA cache_size = -64000"); err == nil {
		s.migrator, err = migrator(db, goose.DialectSQLite3, "TEXT")
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return s, nil
}

// Newest is the format version of every open DB.
func (s *Scratch) Newest() int64 {
	sources := s.migrator.ListSources()
	return sources[len(sources)-1].Version
}

// MigrateTo brings the database, with whatever rows it has, up to a format version.
func (s *Scratch) MigrateTo(ctx context.Context, version int64) error {
	_, err := s.migrator.UpTo(ctx, version)
	return err
}

// Table describes a table that the migrations make.
type Table struct {
	Name string
	// Columns has the names, and Types the SQL type of each.
	Columns, Types []string
	// Key lists the columns of the primary key.
	Key []string
}

// Tables lists the tables, each after those that it refers to. This is the way to learn Ambit's
// tables in PostgreSQL too, where the catalog may also list those of other programs.
func (s *Scratch) Tables(ctx context.Context) ([]Table, error) {
	// PostgreSQL lets a new table refer only to older ones, so the order of creation will do.
	return All(ctx, s, func(t *Table) []any { return []any{&t.Name, &t.Columns, &t.Types, &t.Key} }, `
		SELECT t.name,
			(SELECT json_group_array(name ORDER BY cid) FROM pragma_table_info(t.name)),
			(SELECT json_group_array(upper(type) ORDER BY cid) FROM pragma_table_info(t.name)),
			(SELECT json_group_array(name ORDER BY pk) FROM pragma_table_info(t.name) WHERE pk > 0)
		FROM sqlite_schema t WHERE t.type = 'table' AND t.name <> ? AND t.name NOT GLOB 'sqlite_*' ORDER BY t.rowid`, versionTable)
}

// Close throws the database away.
func (s *Scratch) Close() error { return s.db.Close() }
