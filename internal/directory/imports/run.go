package imports

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/semaphore"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/sheet"
	"github.com/ambit-authz/ambit/schema"
)

// chunkRows is how many rows are looked up, or written, at a time.
const chunkRows = 5000

// Input is a table to import. An import only adds: a row that contradicts the tenant is a fault.
type Input struct {
	// Read returns the file. It is called once, and only for a caller who may import.
	Read func() ([]byte, error)
	// DryRun makes every check and changes nothing.
	DryRun bool
	// Split lets a file that is too large for one change be written in several, once all of it is found sound.
	Split bool
	// Progress may be nil.
	Progress func(stage string, done, total int)
}

// importPlan is what the rows of a file come to in one state of the tenant.
type importPlan struct {
	*Result
	faults
	// leftOut and retained tell of skipped people: those who get no access, and those who have some already.
	leftOut, retained warnings
	progress          func(stage string, done, total int)
	// steps has each row that adds something.
	steps []step
	// write makes the planned change.
	write func(*request.Change) error
}

// importer is one kind of import.
type importer struct {
	guard  func(*request.View) error
	layout func(*schema.Model) sheet.Layout
	row    func(sheet.Row) (*importRow, *sheet.Fault)
	// plan checks every row. It returns an error only if it could not.
	plan func(*request.View, []*importRow, *importPlan) error
}

func (kind importer) check(v *request.View, rows []*importRow, p *importPlan) error {
	if err := kind.guard(v); err != nil {
		return err
	}
	if err := kind.plan(v, rows, p); err != nil {
		return err
	}
	return p.refusal()
}

func noProgress(string, int, int) {}

// run refuses what it can at each stage before it spends on the next: by the caller, by the file's
// size, and by its rows. Only a sound file comes to hold the tenant's lock.
func (s *Part) run(ctx context.Context, c *request.Caller, in Input, kind importer) (*Result, error) {
	layout, err := request.Read(ctx, s.requests, c, func(v *request.View) (sheet.Layout, error) { return kind.layout(v.Model), kind.guard(v) })
	if err != nil {
		return nil, err
	}
	data, err := in.Read()
	if err != nil {
		return nil, err
	}
	// Rows take more memory than their text, so a tenant gets room for one file's at a time.
	turn := s.turnOf(c.Tenant())
	if err := turn.Acquire(ctx, 1); err != nil {
		return nil, refusal.Public(err)
	}
	defer turn.Release(1)
	if in.Progress == nil {
		in.Progress = noProgress
	}
	limit := oneChange
	if in.Split {
		limit = manyChanges
	}
	file, err := readImport(data, layout, kind, limit)
	if err != nil {
		return nil, err
	}
	var parts [][]*importRow
	result, err := request.Read(ctx, s.requests, c, func(v *request.View) (_ *Result, err error) {
		p := &importPlan{Result: new(file.blank), faults: file.faults.clone(), progress: in.Progress}
		if err := kind.check(v, file.rows, p); err != nil {
			return nil, err
		}
		p.DryRun, p.Warnings = in.DryRun, append(p.Warnings, slices.Concat(p.retained.sentences(), p.leftOut.sentences())...)
		parts, err = divide(v, p.steps, in.Split)
		return p.Result, err
	})
	if err != nil || in.DryRun {
		return result, err
	}
	return result, s.writeParts(ctx, c, kind, parts, result, in.Progress)
}

// writeParts checks each part again under the tenant's lock, writes it, and corrects the counts by what it did.
func (s *Part) writeParts(ctx context.Context, c *request.Caller, kind importer, parts [][]*importRow, result *Result, progress func(string, int, int)) error {
	done, total := 0, result.Created+result.Invited+result.Updated
	result.Created, result.Invited, result.Updated = 0, 0, 0
	for _, rows := range parts {
		part, err := request.Write(ctx, s.requests, c, func(c *request.Change) (*Result, error) {
			p := &importPlan{Result: new(Result), progress: noProgress}
			if err := kind.check(c.View, rows, p); err != nil {
				return nil, err
			}
			if len(p.steps) == 0 {
				return p.Result, request.ErrNoChange
			}
			return p.Result, p.write(c)
		})
		if err != nil {
			return afterParts(err, done, total)
		}
		result.Created, result.Invited = result.Created+part.Created, result.Invited+part.Invited
		result.Updated, result.Unchanged = result.Updated+part.Updated, result.Unchanged+part.Unchanged
		result.Invitations = append(result.Invitations, part.Invitations...)
		done += len(rows)
		progress("Writing rows", done, total)
	}
	return nil
}

// afterParts says, in an error that stops an import, how much of it was written before.
func afterParts(err error, done, total int) error {
	e, ok := errors.AsType[*refusal.Error](err)
	if !ok || done == 0 {
		return err
	}
	stopped := *e
	stopped.Message = fmt.Sprintf("The import stopped after %d of %d new rows; import the file again to add the rest. The cause: %s",
		done, total, strings.TrimPrefix(e.Message, nothingImported))
	return &stopped
}

func (s *Part) turnOf(tenant string) *semaphore.Weighted {
	turn, _ := s.importing.LoadOrStore(tenant, semaphore.NewWeighted(1))
	return turn.(*semaphore.Weighted)
}

// checkInChunks checks a few thousand rows at a time, and reports its progress.
func (p *importPlan) checkInChunks(rows []*importRow, check func([]*importRow) error) error {
	done := 0
	for chunk := range slices.Chunk(rows, chunkRows) {
		if err := check(chunk); err != nil {
			return err
		}
		done += len(chunk)
		p.progress("Checking rows", done, len(rows))
	}
	return nil
}

// writeInChunks writes a few thousand items at a time, so that its memory does not grow with their number.
func writeInChunks[T any](c *request.Change, items []T, write func([]T) error) error {
	for chunk := range slices.Chunk(items, chunkRows) {
		if err := write(chunk); err != nil {
			return err
		}
		if err := c.Spill(); err != nil {
			return err
		}
	}
	return nil
}
