package backup

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// bookkeeping names the tables that say how far one directory has come with one SpiceDB, and with its feed. They stay
// with their installation. Every other table is backed up, whichever migration made it.
var bookkeeping = []string{"streams", "outbox", "live_schema", "feed"}

// tablesAt migrates a scratch database, and lists the tables that a backup of that version has.
func tablesAt(ctx context.Context, scratch *sqldb.Scratch, version int64) ([]sqldb.Table, error) {
	if err := scratch.MigrateTo(ctx, version); err != nil {
		return nil, err
	}
	tables, err := scratch.Tables(ctx)
	return slices.DeleteFunc(tables, func(t sqldb.Table) bool { return slices.Contains(bookkeeping, t.Name) }), err
}

// row has a place for each column of a table, which SQL can scan into and JSON decode into. Each is a
// pointer to a pointer, which is nil for NULL.
type row []any

func newRow(table sqldb.Table) (row, error) {
	r := make(row, len(table.Columns))
	for i, sqlType := range table.Types {
		switch sqlType {
		case "TEXT":
			r[i] = new(*string)
		case "BIGINT", "INTEGER":
			r[i] = new(*int64)
		case "BOOLEAN":
			r[i] = new(*bool)
		default:
			return nil, fmt.Errorf("a backup cannot hold %s.%s, which is of type %s", table.Name, table.Columns[i], sqlType)
		}
	}
	return r, nil
}

func (r row) decode(line []byte) error {
	var cells []json.RawMessage
	if err := json.Unmarshal(line, &cells); err != nil {
		return err
	}
	if len(cells) != len(r) {
		return fmt.Errorf("a row has %d values for %d columns", len(cells), len(r))
	}
	for i, cell := range cells {
		if err := json.Unmarshal(cell, r[i]); err != nil {
			return err
		}
	}
	return nil
}

// values copies the row, as the arguments of a statement.
func (r row) values() []any {
	values := make([]any, len(r))
	for i, place := range r {
		switch place := place.(type) {
		case **string:
			values[i] = valueOf(*place)
		case **int64:
			values[i] = valueOf(*place)
		case **bool:
			values[i] = valueOf(*place)
		}
	}
	return values
}

func valueOf[T any](pointer *T) any {
	if pointer == nil {
		return nil
	}
	return *pointer
}

// The names in the statements below come from the migrations, never from a file.

func countRows(ctx context.Context, q sqldb.Querier, table sqldb.Table) (int, error) {
	return sqldb.Value[int](ctx, q, "SELECT COUNT(*) FROM "+table.Name)
}

func eachRow(ctx context.Context, q sqldb.Querier, table sqldb.Table, visit func(row) error) error {
	r, err := newRow(table)
	if err != nil {
		return err
	}
	query := "SELECT " + strings.Join(table.Columns, ", ") + " FROM " + table.Name
	if len(table.Key) > 0 {
		query += " ORDER BY " + strings.Join(table.Key, ", ")
	}
	return sqldb.Each(ctx, q, r, func() error { return visit(r) }, query)
}

func empty(ctx context.Context, tx sqldb.Tx, tables []sqldb.Table) error {
	for _, table := range slices.Backward(tables) {
		if _, err := tx.Exec(ctx, "DELETE FROM "+table.Name); err != nil {
			return err
		}
	}
	return nil
}

// fill inserts the rows that a source passes to add.
func fill(ctx context.Context, tx sqldb.Tx, table sqldb.Table, m *meter, source func(add func(row) error) error) error {
	const batchRows, batchBytes = 256, 1 << 20
	var batch [][]any
	var size int
	flush := func() error {
		rows := batch
		batch, size = nil, 0
		if err := sqldb.Insert(ctx, tx, table.Name+" ("+strings.Join(table.Columns, ", ")+")", "", rows); err != nil {
			return fmt.Errorf("table %s: %w", table.Name, err)
		}
		m.add(len(rows))
		return nil
	}
	err := source(func(r row) error {
		values := r.values()
		for _, value := range values {
			if text, ok := value.(string); ok {
				size += len(text)
			}
		}
		if batch = append(batch, values); len(batch) < batchRows && size < batchBytes {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}
