package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/server"
)

type question struct {
	Tenant string
	Check  questions.Check
}

// answer is the result of check, and with its other fields that of explain.
type answer struct {
	Allowed bool             `json:"allowed"`
	Reason  questions.Reason `json:"reason,omitempty"`
	Message string           `json:"message,omitempty"`
	// Path has relationships as zed writes them.
	Path       []string `json:"path,omitzero"`
	Conditions []string `json:"conditions,omitempty"`
	Missing    []string `json:"missing,omitempty"`
}

var checkOperation = server.Define("check", checksOf, func(ctx context.Context, job server.Job[questions.Checks], q question) (answer, error) {
	d, err := job.Part.Check(ctx, request.Operator(q.Tenant), q.Check)
	return answer{Allowed: d.Allowed, Missing: d.Missing}, err
})

var explainOperation = server.Define("explain", checksOf, func(ctx context.Context, job server.Job[questions.Checks], q question) (answer, error) {
	e, err := job.Part.Explain(ctx, request.Operator(q.Tenant), q.Check)
	if err != nil {
		return answer{}, err
	}
	a := answer{e.Allowed, e.Reason, e.Message, []string{}, e.Conditions, e.Missing}
	for _, tuple := range e.Path {
		a.Path = append(a.Path, tuple.String())
	}
	return a, nil
})

func checkCommand() *cobra.Command {
	return questionCommand("check", "Say whether a person has a permission", checkOperation)
}

func explainCommand() *cobra.Command {
	return questionCommand("explain", "Say why a person has a permission, or why not", explainOperation)
}

func questionCommand(name, short string, op server.Operation[question, answer]) *cobra.Command {
	var q question
	var values []string
	cmd := &cobra.Command{
		Use:     name + " --tenant ID USER PERMISSION [TYPE:ID]",
		Short:   short,
		Long:    short + ", on an object or else on the tenant.\nThe exit status is 0 if it is allowed and 1 if it is denied.",
		Example: "  ambit " + name + " --tenant acme jdoe agent.update agent:sales-bot\n  ambit " + name + " --tenant acme jdoe doc.export --context ip=10.1.2.3",
		Args:    arguments(2, 3),
	}
	tenantFlag(cmd, &q.Tenant)
	cmd.Flags().StringArrayVar(&values, "context", nil, "value for the model's conditions, as `NAME=VALUE` or in a JSON object; may be repeated")
	return opensData(cmd, func(s session, args []string) (err error) {
		q.Check = questions.Check{UserID: args[0], Permission: args[1]}
		if q.Check.Context.Values, q.Check.Context.Typed, err = parseValues(values); err != nil {
			return misuse(cmd, err)
		}
		if len(args) == 3 {
			if q.Check.Resource, err = parsePlace(args[2]); err != nil {
				return misuse(cmd, err)
			}
		}
		a, err := perform(s, op, q, server.Streams{})
		if err != nil {
			return err
		}
		return verdict(a.Allowed, show(cmd, a, a.print))
	})
}

func decision(allowed bool) string {
	if allowed {
		return "allowed"
	}
	return "denied"
}

func (a answer) print(p *page) {
	if a.Reason == "" {
		p.row(decision(a.Allowed))
		p.list("missing:", a.Missing)
		return
	}
	p.line("%s (%s)", decision(a.Allowed), a.Reason)
	p.row(a.Message)
	for _, tuple := range a.Path {
		p.row("  " + tuple)
	}
}
