package cli

import (
	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/server"
)

// session is one run of a command, on the installation that its flags name.
type session struct {
	*cobra.Command
	storage server.Storage
}

// opensData completes a command that works on an installation: it gets the flags that name one, and --json.
func opensData(cmd *cobra.Command, run func(s session, args []string) error) *cobra.Command {
	s := &session{Command: cmd}
	storageFlags(cmd, &s.storage)
	jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error { return run(*s, args) }
	completeFromData(s)
	return cmd
}

// perform runs an operation, with its progress on standard error.
func perform[In, Out any](s session, op server.Operation[In, Out], in In, streams server.Streams) (Out, error) {
	p := &progress{out: s.ErrOrStderr(), terminal: isTerminal(s.ErrOrStderr())}
	defer p.clear()
	streams.Progress = p.report
	return op.Run(s.Context(), s.storage, in, streams)
}

// runner is what a command needs of an operation.
type runner[In, Out any] func(session, In) (Out, error)

// operate is opensData for a command that only performs one operation and shows the result. The function read makes the
// operation's input from the arguments and flags, and its errors are mistakes of usage.
func operate[In, Out any](cmd *cobra.Command, op server.Operation[In, Out], read func(args []string) (In, error), text func(*page, Out)) *cobra.Command {
	return operateBy(cmd, func(s session, in In) (Out, error) { return perform(s, op, in, server.Streams{}) }, read, text)
}

func operateBy[In, Out any](cmd *cobra.Command, run runner[In, Out], read func(args []string) (In, error), text func(*page, Out)) *cobra.Command {
	return opensData(cmd, func(s session, args []string) error {
		in, err := read(args)
		if err != nil {
			return misuse(cmd, err)
		}
		out, err := run(s, in)
		if err != nil {
			return err
		}
		return show(cmd, out, func(p *page) { text(p, out) })
	})
}

// noInput reads the input of an operation that takes none.
func noInput([]string) (struct{}, error) { return struct{}{}, nil }

// firstArgument reads the input of an operation that takes one ID.
func firstArgument(args []string) (string, error) { return args[0], nil }

// fromFlags reads an input that the command's flags have filled.
func fromFlags[In any](in *In) func([]string) (In, error) {
	return func([]string) (In, error) { return *in, nil }
}
