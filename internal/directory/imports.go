package directory

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sheet"
	"github.com/ambit-authz/ambit/schema"
)

// The limits of an import.
const (
	MaxImportBytes = 256 << 20
	maxImportRows  = 2_000_000
	previewRows    = 100
	// importChunk is how many rows are looked up, or written, at a time.
	importChunk = 5000
)

// Import is a table to import. An import only adds: a row that contradicts the tenant is a fault.
type Import struct {
	// Read returns the file. It is called once, and only for a caller who may import.
	Read func() ([]byte, error)
	// DryRun makes every check and changes nothing.
	DryRun bool
	// Progress may be nil.
	Progress func(stage string, done, total int)
}

// Outcome is what an import does with one row.
type Outcome string

// The outcomes of a row. A row is unchanged if the tenant, or an earlier row, has it already.
const (
	Created   Outcome = "created"
	Invited   Outcome = "invited"
	Unchanged Outcome = "unchanged"
)

// ImportResult says what an import did, or on a dry run what it would do.
type ImportResult struct {
	DryRun    bool `json:"dry_run"`
	Rows      int  `json:"rows"`
	Created   int  `json:"created"`
	Invited   int  `json:"invited"`
	Unchanged int  `json:"unchanged"`
	// Columns were read from the file, and IgnoredColumns were not.
	Columns        []string `json:"columns"`
	IgnoredColumns []string `json:"ignored_columns"`
	// Warnings are sentences about what had to be assumed.
	Warnings []string `json:"warnings"`
	// Preview has the first rows. Their cells follow PreviewColumns.
	Preview        []PreviewRow `json:"-"`
	PreviewColumns []string     `json:"-"`
	// Invitations is set only for a service key that acts for a person: it needs their tokens.
	Invitations []IssuedInvitation `json:"-"`
}

// PreviewRow is a row as Ambit understood it, with its defaults filled in.
type PreviewRow struct {
	Number  int
	Outcome Outcome
	Cells   []string
}

// IssuedInvitation is an invitation that an import sent.
type IssuedInvitation struct{ ID, Email, Token string }

// importRow is a row of either kind of table; both have six columns.
type importRow struct {
	number int
	cells  [6]string
}

// importPlan is what the rows of a file come to in one state of the tenant.
type importPlan struct {
	*ImportResult
	faults
	progress func(stage string, done, total int)
	// write makes the planned change.
	write func(*request.Change) error
}

// count records the outcome of a row. cells is called only for a row of the preview.
func (p *importPlan) count(number int, outcome Outcome, cells func() []string) {
	switch p.Rows++; outcome {
	case Created:
		p.Created++
	case Invited:
		p.Invited++
	case Unchanged:
		p.Unchanged++
	}
	if len(p.Preview) < previewRows {
		p.Preview = append(p.Preview, PreviewRow{number, outcome, cells()})
	}
}

// importer is one kind of import.
type importer struct {
	guard  func(*request.View) error
	layout func(*schema.Model) sheet.Layout
	// plan checks every row. It returns an error only if it could not.
	plan func(*request.View, []importRow, *importPlan) error
}

func (d *Directory) runImport(ctx context.Context, c *request.Caller, in Import, kind importer) (*ImportResult, error) {
	layout, err := request.Read(ctx, d.Requests, c, func(v *request.View) (sheet.Layout, error) { return kind.layout(v.Model), kind.guard(v) })
	if err != nil {
		return nil, err
	}
	// A file is held in memory, so a tenant gets room for one at a time.
	turn := d.turnOf(c.Tenant())
	if err := turn.Acquire(ctx, 1); err != nil {
		return nil, refusal.Public(err)
	}
	defer turn.Release(1)
	data, err := in.Read()
	if err != nil {
		return nil, err
	}
	if in.Progress == nil {
		in.Progress = func(string, int, int) {}
	}
	file, err := readImport(data, layout)
	if err != nil {
		return nil, err
	}

	plan := func(v *request.View) (*importPlan, error) {
		p := &importPlan{ImportResult: new(file.blank), faults: file.faults.clone(), progress: in.Progress}
		p.DryRun = in.DryRun
		if err := kind.guard(v); err != nil {
			return nil, err
		}
		if err := kind.plan(v, file.rows, p); err != nil {
			return nil, err
		}
		return p, p.refusal()
	}
	if in.DryRun {
		p, err := request.Read(ctx, d.Requests, c, plan)
		if err != nil {
			return nil, err
		}
		return p.ImportResult, nil
	}
	defer d.reportApplying(ctx, c.Tenant(), in.Progress)()
	return request.Write(ctx, d.Requests, c, func(c *request.Change) (*ImportResult, error) {
		p, err := plan(c.View)
		switch {
		case err != nil:
			return nil, err
		case p.Unchanged == p.Rows:
			return p.ImportResult, request.ErrNoChange
		}
		return p.ImportResult, p.write(c)
	})
}

func (d *Directory) turnOf(tenant string) *semaphore.Weighted {
	turn, _ := d.importing.LoadOrStore(tenant, semaphore.NewWeighted(1))
	return turn.(*semaphore.Weighted)
}

// importFile is a file that has been split into rows. It holds nothing of the tenant's.
type importFile struct {
	rows   []importRow
	faults faults
	blank  ImportResult
}

func readImport(data []byte, layout sheet.Layout) (*importFile, error) {
	if len(data) > MaxImportBytes {
		return nil, refusal.New(refusal.KindTooLarge, "too_large", "The file is over the limit of %d MiB; split it.", MaxImportBytes>>20)
	}
	file := new(importFile)
	table, err := sheet.Open(data, layout)
	if fault, ok := errors.AsType[*sheet.Fault](err); ok {
		file.faults.add(refusal.KindInvalid, *fault)
		return nil, file.faults.refusal()
	} else if err != nil {
		return nil, refusal.New(refusal.KindInvalid, "invalid", "Nothing was imported: %v.", err)
	}
	for row := range table.Rows() {
		switch {
		case len(file.rows)+file.faults.total == maxImportRows:
			return nil, refusal.New(refusal.KindTooLarge, "too_large", "The file has more than %d rows; split it.", maxImportRows)
		case row.Fault != nil:
			file.faults.add(refusal.KindInvalid, *row.Fault)
		default:
			file.rows = append(file.rows, importRow{row.Number, [6]string(row.Cells)})
		}
	}
	file.blank = ImportResult{
		Columns: table.Found, IgnoredColumns: table.Ignored, Warnings: []string{},
		PreviewColumns: lists.Map(layout.Columns, func(c sheet.Column) string { return c.Name }),
	}
	if table.Legacy {
		file.blank.Warnings = []string{"The file is not Unicode, and was read as Windows-1252. If its accents look wrong, save it as UTF-8."}
	}
	return file, nil
}

// inChunks does a stage of an import a few thousand items at a time.
func inChunks[T any](p *importPlan, stage string, items []T, do func([]T) error) error {
	done := 0
	for chunk := range slices.Chunk(items, importChunk) {
		if err := do(chunk); err != nil {
			return err
		}
		done += len(chunk)
		p.progress(stage, done, len(items))
	}
	return nil
}

// writeInChunks is inChunks for the writing, whose memory it keeps from growing with the file.
func writeInChunks[T any](c *request.Change, p *importPlan, items []T, write func([]T) error) error {
	return inChunks(p, "Writing rows", items, func(chunk []T) error {
		if err := write(chunk); err != nil {
			return err
		}
		return c.Spill()
	})
}

// reportApplying tells, until it is stopped, how far SpiceDB has come with a tenant's outbox.
func (d *Directory) reportApplying(ctx context.Context, tenant string, progress func(string, int, int)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var reporter sync.WaitGroup
	reporter.Go(func() {
		for total, tick := 0, time.Tick(time.Second); ; {
			select {
			case <-ctx.Done():
				return
			case <-tick:
			}
			left, err := d.store.BatchesLeft(ctx, tenant)
			if total = max(total, left); err == nil && left > 1 {
				progress("Sending batches to SpiceDB", total-left, total)
			}
		}
	})
	return func() {
		cancel()
		reporter.Wait()
	}
}

// spelt finds what a cell names: by its exact name, or else by the one that differs only in letter
// case, spaces and punctuation. It returns the cell itself if there is none.
func spelt(column, cell string, names []string) (string, error) {
	if cell == "" || len(cell) > input.MaxID || slices.Contains(names, cell) {
		return cell, nil
	}
	folded, found := sheet.Fold(cell), ""
	for _, name := range names {
		if sheet.Fold(name) != folded || folded == "" {
			continue
		}
		if found != "" {
			return "", refusal.Invalid(column, "is %q, which could be %q or %q: write one exactly", cell, found, name)
		}
		found = name
	}
	return cmp.Or(found, cell), nil
}
