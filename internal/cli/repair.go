package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/server"
)

// listedDifferences is how many differences the text shows. --json has more.
const listedDifferences = 50

var verifyOperation = server.Define("verify", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], _ struct{}) (*upkeep.Report, error) {
	return job.Part.Verify(ctx, stage(job.Streams, "Verifying the tenants and the platform"))
})

var repairOperation = server.Define("repair", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], _ struct{}) (*upkeep.Report, error) {
	return job.Part.Repair(ctx, stage(job.Streams, "Repairing the tenants and the platform"))
})

// stage passes on the directory's progress under a name.
func stage(streams server.Streams, name string) upkeep.Progress {
	return func(done, total int) { streams.Progress(server.Progress{Stage: name, Done: done, Total: total}) }
}

func verifyCommand() *cobra.Command {
	return reconcileCommand("verify", "Compare SpiceDB with the directory; exit with status 1 if they differ", verifyOperation, false)
}

func repairCommand() *cobra.Command {
	return reconcileCommand("repair", "Make SpiceDB match the directory, even if it was emptied", repairOperation, true)
}

func reconcileCommand(name, short string, op server.Operation[struct{}, *upkeep.Report], mends bool) *cobra.Command {
	return opensData(&cobra.Command{Use: name, Short: short, Args: arguments(0, 0)}, func(s session, _ []string) error {
		report, err := perform(s, op, struct{}{}, server.Streams{})
		if err != nil {
			return err
		}
		return verdict(mends || report.Clean(), show(s.Command, report, func(p *page) { printReport(p, report, mends) }))
	})
}

func printReport(p *page, r *upkeep.Report, mended bool) {
	listed := r.Differences[:min(len(r.Differences), listedDifferences)]
	for _, d := range listed {
		p.row(d.Problem, cmp.Or(d.Tenant, "(platform)"), d.Tuple)
	}
	if more := r.Found() - len(listed); more > 0 {
		p.line("and %d more", more)
	}
	if versions := count(r.OutOfStep, "version marker", "version markers"); r.OutOfStep > 0 && mended {
		p.line("Reset %s that did not match the directory.", versions)
	} else if r.OutOfStep > 0 {
		p.line("Found %s that did not match the directory.", versions)
	}
	if mended && r.SchemaMissing {
		p.line("Restored the schema.")
	}
	size := count(r.Tuples, "relationship", "relationships") + " in " + count(r.Tenants, "tenant", "tenants")
	switch {
	case r.Clean():
		p.line("SpiceDB matches the directory: %s.", size)
	case mended:
		p.line("Wrote %d missing and removed %d stray; SpiceDB now has %s.", r.Missing, r.Stray, size)
	case r.SchemaMissing:
		p.line(`SpiceDB has no schema. Run "ambit repair".`)
	default:
		p.line(`%d missing and %d stray, of %s. Run "ambit repair".`, r.Missing, r.Stray, size)
	}
}
