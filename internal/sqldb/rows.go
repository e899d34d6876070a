package sqldb

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Each scans every row of a query into the same fields, calling visit after each.
func Each(ctx context.Context, q Querier, fields []any, visit func() error, query string, args ...any) error {
	return q.Run(ctx, Statement{query, args, fields, visit})
}

// rows are those of either driver.
type rows interface {
	Next() bool
	Scan(targets ...any) error
	Err() error
}

func (s Statement) scan(rows rows) error {
	targets := make([]any, len(s.Fields))
	for i, field := range s.Fields {
		targets[i] = scannerFor(field)
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		if err := s.Visit(); err != nil {
			return err
		}
	}
	return rows.Err()
}

// All returns every row. fields lists where in a T each column goes.
func All[T any](ctx context.Context, q Querier, fields func(*T) []any, query string, args ...any) ([]T, error) {
	all := []T{}
	var row, zero T
	err := Each(ctx, q, fields(&row), func() error {
		all, row = append(all, row), zero
		return nil
	}, query, args...)
	return all, err
}

// One returns the first row, or nil if there is none.
func One[T any](ctx context.Context, q Querier, fields func(*T) []any, query string, args ...any) (*T, error) {
	all, err := All(ctx, q, fields, query, args...)
	if err != nil || len(all) == 0 {
		return nil, err
	}
	return &all[0], nil
}

// Column returns the values of a query with one column.
func Column[T any](ctx context.Context, q Querier, query string, args ...any) ([]T, error) {
	return All(ctx, q, func(v *T) []any { return []any{v} }, query, args...)
}

// Value returns the one value of a query, or the zero value if it has no row.
func Value[T any](ctx context.Context, q Querier, query string, args ...any) (value T, err error) {
	err = Each(ctx, q, []any{&value}, func() error { return nil }, query, args...)
	return value, err
}

// Insert adds rows, a few to a statement. into is the table with its columns: "t (a, b)".
func Insert(ctx context.Context, tx Tx, into, onConflict string, rows [][]any) error {
	const perStatement = 32
	for len(rows) > 0 {
		// Two shapes of statement at most, so that both stay prepared.
		count := 1
		if len(rows) >= perStatement {
			count = perStatement
		}
		row := ",(?" + strings.Repeat(",?", len(rows[0])-1) + ")"
		query := "INSERT INTO " + into + " VALUES " + strings.Repeat(row, count)[1:] + " " + onConflict
		if err := tx.Send(ctx, query, slices.Concat(rows[:count]...)...); err != nil {
			return err
		}
		rows = rows[count:]
	}
	return nil
}

// Prune deletes the rows of a table that meet a condition, so many at a time that other writers do not wait long. It
// writes nothing if there are none. key lists the columns of the primary key.
func Prune(ctx context.Context, db *DB, table, key, condition string, args ...any) error {
	matching := "SELECT " + key + " FROM " + table + " WHERE " + condition
	for {
		if some, err := Value[bool](ctx, db, "SELECT EXISTS ("+matching+")", args...); err != nil || !some {
			return err
		}
		err := db.Write(ctx, func(tx Tx) error {
			return tx.Send(ctx, "DELETE FROM "+table+" WHERE ("+key+") IN ("+matching+" LIMIT 1000) AND "+condition, slices.Concat(args, args)...)
		})
		if err != nil {
			return err
		}
	}
}

type scanner func(src any) error

func (s scanner) Scan(src any) error { return s(src) }

// scannerFor reverses bind for the types that database/sql does not know.
func scannerFor(field any) any {
	switch target := field.(type) {
	case *time.Time:
		return convert(func(micros int64) error {
			*target = time.UnixMicro(micros).UTC()
			return nil
		})
	case **time.Time:
		return convert(func(micros int64) error {
			if *target = nil; micros != 0 {
				*target = new(time.UnixMicro(micros).UTC())
			}
			return nil
		})
	case *time.Duration:
		return convert(func(micros int64) error {
			*target = time.Duration(micros) * time.Microsecond
			return nil
		})
	case *[]string:
		return convert(func(text string) error {
			*target = nil
			return json.Unmarshal([]byte(text), target)
		})
	case *json.RawMessage:
		return convert(func(text string) error {
			if *target = nil; text != "null" {
				*target = json.RawMessage(text)
			}
			return nil
		})
	}
	return field
}

func convert[T any](set func(T) error) sql.Scanner {
	return scanner(func(src any) error {
		value, ok := src.(T)
		if !ok {
			return fmt.Errorf("found %T in a column of %T", src, value)
		}
		return set(value)
	})
}
