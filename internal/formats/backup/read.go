package backup

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// maxLine is far above the longest row or schema.
const maxLine = 64 << 20

// Contents are the rows of a backup that has proved whole, migrated to the newest format version.
type Contents struct {
	Summary
	// Schema is the schema that was live.
	Schema string

	rows   *sqldb.Scratch
	tables []sqldb.Table
}

// Read takes in a whole backup, and checks its checksum and every constraint of its tables. The rows
// wait in a temporary file until Close.
func Read(ctx context.Context, in io.Reader, progress func(done, total int)) (*Contents, error) {
	file, err := openFile(in)
	if err != nil {
		return nil, err
	}
	h, err := file.header()
	if err != nil {
		return nil, err
	}
	c := &Contents{Summary: h.summary(), Schema: h.Schema}
	if c.rows, err = sqldb.OpenScratch(ctx); err != nil {
		return nil, err
	}
	if err := c.load(ctx, file, h, &meter{total: c.Rows, progress: progress}); err != nil {
		_ = c.Close() // it holds nothing of value
		if sqldb.CannotWrite(err) {
			err = fmt.Errorf("there is no room to unpack the backup: set TMPDIR to a folder with more (%w)", err)
		}
		return nil, err
	}
	return c, nil
}

func (c *Contents) load(ctx context.Context, file *file, h *header, m *meter) (err error) {
	if newest := c.rows.Newest(); h.Directory > newest {
		return file.unlessDamaged(fmt.Errorf("the backup's directory has format version %d, and this Ambit knows only up to %d: use a newer Ambit", h.Directory, newest))
	}
	tables, err := tablesAt(ctx, c.rows, h.Directory)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(h.Tables, tables, func(s section, t sqldb.Table) bool { return s.Name == t.Name && slices.Equal(s.Columns, t.Columns) }) {
		return damaged(fmt.Errorf("its tables are not those of format version %d", h.Directory))
	}
	if _, err := c.rows.Exec(ctx, "BEGIN"); err != nil {
		return err
	}
	if err := empty(ctx, c.rows, tables); err != nil { // a migration may have added rows
		return err
	}
	for i, table := range tables {
		err := fill(ctx, c.rows, table, m, func(add func(row) error) error { return file.rows(table, h.Tables[i].Rows, add) })
		if sqldb.BreaksRule(err) {
			return damaged(err)
		} else if err != nil {
			return err
		}
	}
	if err := file.end(); err != nil {
		return err
	}
	if _, err := c.rows.Exec(ctx, "COMMIT"); err != nil {
		return err
	}
	c.tables, err = tablesAt(ctx, c.rows, c.rows.Newest())
	return err
}

// Tables reads the backup's rows with SQL.
func (c *Contents) Tables() sqldb.Querier { return c.rows }

// TenantIDs lists the backup's tenants.
func (c *Contents) TenantIDs(ctx context.Context) ([]string, error) {
	return sqldb.Column[string](ctx, c.rows, "SELECT id FROM tenants")
}

// Replace makes the backup's rows the only ones in a directory, apart from its bookkeeping.
func (c *Contents) Replace(ctx context.Context, tx sqldb.Tx, progress func(done, total int)) error {
	m := &meter{progress: progress}
	for _, table := range c.tables {
		rows, err := countRows(ctx, c.rows, table)
		if err != nil {
			return err
		}
		m.total += rows
	}
	if err := empty(ctx, tx, c.tables); err != nil {
		return err
	}
	for _, table := range c.tables {
		if err := fill(ctx, tx, table, m, func(add func(row) error) error { return eachRow(ctx, c.rows, table, add) }); err != nil {
			return err
		}
	}
	return nil
}

// Close removes the temporary file.
func (c *Contents) Close() error { return c.rows.Close() }

var (
	errEmpty        = errors.New("the file is empty")
	errNotABackup   = errors.New("the file is not one that `ambit backup` made")
	errDecompressed = errors.New("the backup has been decompressed: use the original, or compress it again with gzip")
	errCutShort     = errors.New("the backup is cut short or damaged: it ends too soon")
)

func damaged(cause error) error { return fmt.Errorf("the backup is damaged (%w)", cause) }

// file reads the lines of a backup.
type file struct {
	lines *bufio.Scanner
	line  int
}

func openFile(in io.Reader) (*file, error) {
	buffered := bufio.NewReader(in)
	start, err := buffered.Peek(64)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case len(start) == 0:
		return nil, errEmpty
	case bytes.Contains(start, []byte(`{"ambit_backup"`)) && start[0] != 0x1f:
		return nil, errDecompressed
	}
	unzipped, err := unpack(buffered)
	if err != nil {
		return nil, errNotABackup
	}
	f := &file{lines: bufio.NewScanner(unzipped)}
	f.lines.Buffer(nil, maxLine)
	return f, nil
}

// next returns a line, which is valid until the next call.
func (f *file) next() ([]byte, error) {
	f.line++
	more := f.lines.Scan()
	switch err := f.lines.Err(); {
	case errors.Is(err, io.ErrUnexpectedEOF), err == nil && !more:
		return nil, errCutShort
	case errors.Is(err, errUnpacksTooFar):
		return nil, err
	case err != nil:
		return nil, damaged(err)
	}
	return f.lines.Bytes(), nil
}

func (f *file) header() (*header, error) {
	line, err := f.next()
	if err != nil {
		return nil, err
	}
	// The version is read alone, because a newer header may not fit this one's types.
	var version struct {
		Format int `json:"ambit_backup"`
	}
	switch err := json.Unmarshal(line, &version); {
	case err != nil && bytes.HasPrefix(line, []byte(`{"ambit_backup"`)):
		return nil, damaged(err)
	case err != nil || version.Format < 1:
		return nil, errNotABackup
	case version.Format > format:
		return nil, f.unlessDamaged(fmt.Errorf("the backup has format version %d, and this Ambit knows only up to %d: use a newer Ambit", version.Format, format))
	}
	h := &header{}
	if err := json.Unmarshal(line, h); err != nil {
		return nil, damaged(err)
	}
	if h.Directory < 1 || slices.ContainsFunc(h.Tables, func(s section) bool { return s.Rows < 0 }) {
		return nil, damaged(errors.New("its header has an impossible number"))
	}
	return h, nil
}

// unlessDamaged returns a verdict on the header, if the checksum at the end bears the header out.
func (f *file) unlessDamaged(verdict error) error {
	for f.lines.Scan() {
		f.line++
	}
	if errors.Is(f.lines.Err(), gzip.ErrChecksum) {
		return damaged(gzip.ErrChecksum)
	}
	return verdict
}

func (f *file) rows(table sqldb.Table, count int, visit func(row) error) error {
	r, err := newRow(table)
	if err != nil {
		return err
	}
	for range count {
		line, err := f.next()
		if err != nil {
			return err
		}
		if err := r.decode(line); err != nil {
			return damaged(fmt.Errorf("line %d: %w", f.line, err))
		}
		if err := visit(r); err != nil {
			return err
		}
	}
	return nil
}

// end reads past the last row, which is when gzip compares its checksum.
func (f *file) end() error {
	more := f.lines.Scan()
	switch err := f.lines.Err(); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errCutShort
	case err != nil:
		return damaged(err)
	case more:
		return damaged(errors.New("it goes on after its last row"))
	}
	return nil
}
