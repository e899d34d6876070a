// Package cli owns the ambit command: its flags and variables, and what it prints. The work is done
// by packages server, modeltest and schema.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/suggest"
)

// The exit statuses, as in grep and diff.
const (
	statusNo      = 1 // the command ran, and its answer is no
	statusTrouble = 2
)

// errNo ends a command that has printed its negative answer: a denial, a difference or a mismatch.
var errNo = errors.New("the answer is no")

// Main runs the command line and returns the exit status.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	return run(ctx, args, os.Stdout, os.Stderr)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	switch err := root.ExecuteContext(ctx); {
	case err == nil:
		return 0
	case errors.Is(err, errNo):
		return statusNo
	case ctx.Err() != nil && errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "Interrupted.")
	default:
		// No prefix, so that editors can follow a leading file:line:column.
		fmt.Fprintln(stderr, err)
	}
	return statusTrouble
}

func newRoot() *cobra.Command {
	root := group("ambit", "The access layer for multi-tenant products",
		serveCommand(), modelCommand(), checkCommand(), explainCommand(), conditionsCommand(), importCommand(), keysCommand(), loginLinkCommand(),
		tenantsCommand(), usersCommand(), invitationsCommand(), rolesCommand(), groupsCommand(),
		environmentsCommand(), resourcesCommand(), resourceRolesCommand(), grantsCommand(),
		verifyCommand(), repairCommand(), backupCommand(), restoreCommand(), secretsCommand(), readyCommand(), versionCommand())
	root.Long = root.Short + `.

Try "ambit serve --demo". Most flags can also be set by a variable or in a settings file: --database-url
by AMBIT_DATABASE_URL, or by the key database-url in the file of --config. The flags that describe
an everyday change, such as --role and --yes, count only on the command line.`
	root.SilenceErrors, root.SilenceUsage = true, true
	root.PersistentFlags().String(configFlag, "", "YAML `file` of settings, whose keys are the names of flags; flags and variables override it")
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.Name() == cobra.ShellCompRequestCmd {
			return nil // A completion reads the settings of the command that is being typed.
		}
		return readSettings(cmd)
	}
	root.Version = buildVersions().String()
	root.SetVersionTemplate("{{.Version}}\n")
	addCompletions(root)
	root.SetFlagErrorFunc(misuse)
	return root
}

// group is a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.ArbitraryArgs}
	cmd.AddCommand(commands...)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return cmd.Help()
		}
		var names []string
		for _, command := range commands {
			names = append(names, command.Name())
		}
		return misuse(cmd, fmt.Errorf("unknown command %q%s", args[0], suggest.Hint(args[0], names)))
	}
	return cmd
}

// eachCommand visits a command and all that are under it.
func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, child := range cmd.Commands() {
		eachCommand(child, visit)
	}
}

// arguments accepts from least to most arguments. Others get the command's usage line.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return misuse(cmd, errors.New("usage: "+strings.TrimSuffix(cmd.UseLine(), " [flags]")))
		}
		return nil
	}
}

func misuse(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nSee \"%s --help\"", err, cmd.CommandPath())
}

// verdict ends a command whose answer is yes or no, given the result of printing it.
func verdict(yes bool, printed error) error {
	if printed == nil && !yes {
		return errNo
	}
	return printed
}

// argument returns a command's one optional argument.
func argument(args []string, otherwise string) string {
	if len(args) == 0 {
		return otherwise
	}
	return args[0]
}

// standardStream, in place of a file's name, means standard input or output.
const standardStream = "-"

// openInput opens the file that an argument names, or else standard input, which it never closes.
func openInput(cmd *cobra.Command, name string) (io.ReadCloser, error) {
	if name == standardStream {
		return io.NopCloser(cmd.InOrStdin()), nil
	}
	return os.Open(name)
}
