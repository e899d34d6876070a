package imports

import (
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/sheet"
	"github.com/ambit-authz/ambit/schema"
)

// The limits of an import.
const (
	MaxBytes    = 256 << 20
	maxRows     = 2_000_000
	previewRows = 100
	// chunkRows is how many rows are looked up, or written, at a time.
	chunkRows = 5000
)

// Input is a table to import. An import only adds: a row that contradicts the tenant is a fault.
type Input struct {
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

// Result says what an import did, or on a dry run what it would do.
type Result struct {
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

// importPlan is what the rows of a file come to in one state of the tenant.
type importPlan struct {
	*Result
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

func (s *Part) run(ctx context.Context, c *request.Caller, in Input, kind importer) (*Result, error) {
	layout, err := request.Read(ctx, s.requests, c, func(v *request.View) (sheet.Layout, error) { return kind.layout(v.Model), kind.guard(v) })
	if err != nil {
		return nil, err
	}
	// A file is held in memory, so a tenant gets room for one at a time.
	turn := s.turnOf(c.Tenant())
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
		p := &importPlan{Result: new(file.blank), faults: file.faults.clone(), progress: in.Progress}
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
		p, err := request.Read(ctx, s.requests, c, plan)
		if err != nil {
			return nil, err
		}
		return p.Result, nil
	}
	defer s.reportApplying(ctx, c.Tenant(), in.Progress)()
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*Result, error) {
		p, err := plan(c.View)
		switch {
		case err != nil:
			return nil, err
		case p.Unchanged == p.Rows:
			return p.Result, request.ErrNoChange
		}
		return p.Result, p.write(c)
	})
}

func (s *Part) turnOf(tenant string) *semaphore.Weighted {
	turn, _ := s.importing.LoadOrStore(tenant, semaphore.NewWeighted(1))
	return turn.(*semaphore.Weighted)
}

// inChunks does a stage of an import a few thousand items at a time.
func inChunks[T any](p *importPlan, stage string, items []T, do func([]T) error) error {
	done := 0
	for chunk := range slices.Chunk(items, chunkRows) {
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
func (s *Part) reportApplying(ctx context.Context, tenant string, progress func(string, int, int)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var reporter sync.WaitGroup
	reporter.Go(func() {
		for total, tick := 0, time.Tick(time.Second); ; {
			select {
			case <-ctx.Done():
				return
			case <-tick:
			}
			left, err := s.requests.BatchesLeft(ctx, tenant)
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
