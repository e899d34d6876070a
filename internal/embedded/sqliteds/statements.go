package sqliteds

import (
	"context"
	"database/sql"
	"errors"
	"sync"
)

type preparer interface {
	PrepareContext(ctx context.Context, query string) (*sql.Stmt, error)
}

// statements runs SQL on a connection or a pool, preparing each text once. Values are always arguments, so the texts
// are few.
//
// A context is consulted before a statement and between its rows, but never handed to the driver, which would start
// a goroutine for each statement and discard a connection that it had interrupted.
type statements struct {
	db       preparer
	prepared sync.Map // SQL text -> *sql.Stmt
}

func (s *statements) prepare(ctx context.Context, query string) (*sql.Stmt, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if known, ok := s.prepared.Load(query); ok {
		return known.(*sql.Stmt), nil
	}
	stmt, err := s.db.PrepareContext(context.Background(), query)
	if err != nil {
		return nil, explain(err)
	}
	if first, raced := s.prepared.LoadOrStore(query, stmt); raced {
		return first.(*sql.Stmt), stmt.Close()
	}
	return stmt, nil
}

// exec returns the number of rows that the statement changed.
func (s *statements) exec(ctx context.Context, query string, args ...any) (int64, error) {
	stmt, err := s.prepare(ctx, query)
	if err != nil {
		return 0, err
	}
	result, err := stmt.Exec(args...)
	if err != nil {
		return 0, explain(err)
	}
	return result.RowsAffected()
}

// each scans a row into columns and calls visit, until the rows run out or visit returns false or an error.
// The connection is held meanwhile, so visit must not query.
func (s *statements) each(ctx context.Context, query string, args, columns []any, visit func() (bool, error)) (err error) {
	stmt, err := s.prepare(ctx, query)
	if err != nil {
		return err
	}
	rows, err := stmt.Query(args...)
	if err != nil {
		return explain(err)
	}
	defer func() {
		if closed := rows.Close(); err == nil {
			err = explain(closed)
		}
	}()
	for rows.Next() {
		if err := rows.Scan(columns...); err != nil {
			return err
		}
		if more, err := visit(); err != nil || !more {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return explain(rows.Err())
}

// row scans the first row into columns, and reports whether there was one.
func (s *statements) row(ctx context.Context, query string, args []any, columns ...any) (found bool, err error) {
	err = s.each(ctx, query, args, columns, func() (bool, error) {
		found = true
		return false, nil
	})
	return found, err
}

func (s *statements) close() error {
	var err error
	for _, stmt := range s.prepared.Range {
		err = errors.Join(err, stmt.(*sql.Stmt).Close())
	}
	return err
}
