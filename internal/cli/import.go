package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/imports"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/server"
)

type importRequest struct {
	Tenant, Table string
	DryRun        bool
}

// importReport is a result, or else the faults that refused the file.
type importReport struct {
	*imports.Result
	// Pending is set if the change is recorded, but not yet in SpiceDB.
	Pending bool             `json:"pending,omitempty"`
	Message string           `json:"message,omitempty"`
	Faults  []refusal.Detail `json:"faults,omitempty"`
}

var importOperation = server.Define("import", importsOf, func(ctx context.Context, job server.Job[*imports.Part], in importRequest) (importReport, error) {
	run, operator := job.Part.Users, request.Operator(in.Tenant)
	if in.Table == "resources" {
		run = job.Part.Resources
	}
	result, err := run(ctx, operator, imports.Input{
		DryRun:   in.DryRun,
		Split:    true,
		Read:     func() ([]byte, error) { return io.ReadAll(io.LimitReader(job.Input, imports.MaxSplitBytes+1)) },
		Progress: func(name string, done, total int) { stage(job.Streams, name)(done, total) },
	})
	if e, ok := errors.AsType[*refusal.Error](err); ok && len(e.Details) > 0 && e.Details[0].Row > 0 {
		return importReport{Message: e.Message, Faults: e.Details}, nil
	}
	return importReport{Result: result, Pending: operator.Pending()}, err
})

func importCommand() *cobra.Command {
	return group("import", "Bring people or resources in from a CSV or .xlsx file",
		importTableCommand("users", "Add the people of a table as members", "email (required), id, name, role, access_scope, environments"),
		importTableCommand("resources", "Create the resources and environments of a table", "type and id (required), name, parent_type, parent_id, owner_id"))
}

func importTableCommand(table, short, columns string) *cobra.Command {
	in := importRequest{Table: table}
	cmd := &cobra.Command{
		Use:   table + " --tenant ID FILE",
		Short: short,
		Long:  short + ". Nothing is written unless every row is sound.\nA large file is written in parts; if that is stopped, import it again.\nFILE may be - for standard input.\nColumns: " + columns + ".\nThe exit status is 1 if rows have faults.",
		Args:  arguments(1, 1),
	}
	tenantFlag(cmd, &in.Tenant)
	cmd.Flags().BoolVar(&in.DryRun, "dry-run", false, "check everything and change nothing")
	return opensData(cmd, func(s session, args []string) error {
		input, err := openInput(cmd, args[0])
		if err != nil {
			return err
		}
		defer input.Close()
		if file, named := input.(*os.File); named {
			if info, err := file.Stat(); err == nil && info.Size() > imports.MaxSplitBytes {
				return fmt.Errorf("%s is over the limit of %d MiB; split it", args[0], imports.MaxSplitBytes>>20)
			}
		}
		report, err := perform(s, importOperation, in, server.Streams{Input: input})
		if err != nil {
			return err
		}
		return verdict(report.Faults == nil, show(cmd, report, report.print))
	})
}

func (r importReport) print(p *page) {
	if r.Faults != nil {
		if len(r.Faults) > 1 {
			for _, fault := range r.Faults {
				p.row(fault.Message)
			}
		}
		p.row(r.Message)
		return
	}
	for _, warning := range r.Warnings {
		p.row(warning)
	}
	p.list("Ignored columns:", r.IgnoredColumns)
	rows, others := count(r.Rows, "row", "rows"), fmt.Sprintf("%d unchanged", r.Unchanged)
	if r.Updated > 0 {
		others = fmt.Sprintf("%d put in more groups, %s", r.Updated, others)
	}
	if r.Skipped > 0 {
		others += fmt.Sprintf(", %d skipped", r.Skipped)
	}
	if r.DryRun {
		p.line("Dry run of %s: %d to create, %s.", rows, r.Created, others)
	} else {
		p.line("Imported %s: %d created, %s.", rows, r.Created, others)
	}
	if r.Pending {
		p.row(pendingNote)
	}
}
