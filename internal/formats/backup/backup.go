// Package backup owns the backup file: writing the directory's rows to one, and reading one back.
//
// A backup is gzipped JSON lines. The first is the header, which lists the tables with their columns
// and numbers of rows. Each other line is one row, as an array, in the header's order. Relationships
// are left out, since they follow from the rows.
package backup

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// format is the version of the file's layout. Every version starts with a gzipped line of JSON that
// has this number, so that any Ambit can tell a newer file from a damaged one.
const format = 1

type header struct {
	Format int `json:"ambit_backup"`
	// Directory is the format version of the tables.
	Directory int64     `json:"directory"`
	CreatedAt time.Time `json:"created_at"`
	Tables    []section `json:"tables"`
	Schema    string    `json:"schema"`
}

type section struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`
	Rows    int      `json:"rows"`
}

// Summary says what a backup holds.
type Summary struct {
	CreatedAt time.Time `json:"created_at"`
	Tenants   int       `json:"tenants"`
	Rows      int       `json:"rows"`
}

func (h *header) summary() Summary {
	s := Summary{CreatedAt: h.CreatedAt}
	for _, table := range h.Tables {
		if s.Rows += table.Rows; table.Name == "tenants" {
			s.Tenants = table.Rows
		}
	}
	return s
}

// meter counts rows, and now and then tells of them.
type meter struct {
	done, total int
	progress    func(done, total int)
}

func (m *meter) add(rows int) {
	const step = 1024
	before := m.done
	if m.done += rows; rows > 0 && (m.done/step != before/step || m.done == m.total) {
		m.progress(m.done, m.total)
	}
}

// Write makes a backup of a snapshot, whose live schema is given.
func Write(ctx context.Context, out io.Writer, snapshot sqldb.Querier, schema string, progress func(done, total int)) (Summary, error) {
	h := header{Format: format, CreatedAt: time.Now().UTC().Truncate(time.Second), Schema: schema}
	var tables []sqldb.Table
	scratch, err := sqldb.OpenScratch(ctx)
	if err == nil {
		h.Directory = scratch.Newest()
		tables, err = tablesAt(ctx, scratch, h.Directory)
		err = errors.Join(err, scratch.Close())
	}
	if err != nil {
		return Summary{}, err
	}
	for _, table := range tables {
		rows, err := countRows(ctx, snapshot, table)
		if err != nil {
			return Summary{}, err
		}
		h.Tables = append(h.Tables, section{table.Name, table.Columns, rows})
	}

	zipped := gzip.NewWriter(out)
	lines := json.NewEncoder(zipped)
	lines.SetEscapeHTML(false)
	if err := lines.Encode(h); err != nil {
		return Summary{}, err
	}
	written := meter{total: h.summary().Rows, progress: progress}
	for _, table := range tables {
		err := eachRow(ctx, snapshot, table, func(r row) error {
			written.add(1)
			return lines.Encode(r)
		})
		if err != nil {
			return Summary{}, err
		}
	}
	// Only a whole backup gets gzip's trailer, with its checksum.
	return h.summary(), zipped.Close()
}
