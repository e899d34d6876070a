package cli

import (
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/modeltest"
	"github.com/ambit-authz/ambit/internal/server"
)

func testModelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "test FILE...",
		Short: "Check that a model allows what a test file states, and nothing else",
		Long: `Check that a model allows what a test file states, and nothing else. The file's tenant is built on
a throwaway SpiceDB; no installation is touched. A mismatch gives exit status 1.

A test file:

  model: model.yaml
  environments: [staging]
  people:
    jdoe: {role: viewer}
  resources:
    agent:sales-bot: {in: environment:staging, owner: jdoe}
  allow:
    jdoe:
      everywhere: [agent.view, assessment.view, finding.view, note.view, environment.view]
      agent:sales-bot: [agent.update]`,
		Args: arguments(1, math.MaxInt),
		RunE: func(cmd *cobra.Command, files []string) error {
			results, passed := make([]*modeltest.Result, len(files)), true
			for i, file := range files {
				test, err := modeltest.Load(file)
				if err != nil {
					return err
				}
				err = server.Scratch(cmd.Context(), test.Model, func(d *directory.Directory) (err error) {
					results[i], err = test.Run(cmd.Context(), d.Access, d.Questions.Checks)
					return err
				})
				if err != nil {
					return err
				}
				passed = passed && len(results[i].Mismatches) == 0
			}
			return verdict(passed, show(cmd, results, func(p *page) {
				for _, result := range results {
					printResult(p, result)
				}
			}))
		},
	}
	jsonFlag(cmd)
	return cmd
}

func printResult(p *page, r *modeltest.Result) {
	checks := count(r.Checks, "check", "checks")
	if r.Cases > 0 {
		checks += " in " + count(1+r.Cases, "context", "contexts")
	}
	if len(r.Mismatches) == 0 {
		p.line("ok   %s: %s of %s on %s, %d allowed", r.File, checks, count(r.People, "person", "people"), count(r.Objects, "object", "objects"), r.Allowed)
		return
	}
	p.row("PERSON", "PERMISSION", "OBJECT", "EXPECTED", "GOT", "WHY")
	listed := r.Mismatches[:min(len(r.Mismatches), modeltest.Explained)]
	for i, m := range listed {
		if m.Case != "" && (i == 0 || m.Case != listed[i-1].Case) {
			p.line("In the case %q:", m.Case)
		}
		source := "not stated"
		if m.Line > 0 {
			source = "line " + strconv.Itoa(m.Line)
		}
		p.row(m.Person, m.Permission, m.Object, decision(!m.Allowed)+" ("+source+")", decision(m.Allowed), m.Message)
	}
	if more := len(r.Mismatches) - len(listed); more > 0 {
		p.line("and %d more, which --json lists", more)
	}
	p.line("FAIL %s: %s in %s", r.File, count(len(r.Mismatches), "mismatch", "mismatches"), checks)
}
