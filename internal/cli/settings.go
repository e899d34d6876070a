package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ambit-authz/ambit/api"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/server"
)

//go:generate go test -vet=off -run TestTheReferenceIsCurrent . -update

// variable names the environment variable of a flag.
func variable(flag string) string {
	return "AMBIT_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

const configFlag = "config"

// isSetting is false for the flags that only a command line can give. AMBIT_VERSION, for one, is a likely name for a script's own variable.
func isSetting(flag *pflag.Flag) bool {
	_, once := flag.Annotations[forOneRun]
	return !once && flag.Name != "help" && flag.Name != "version"
}

// keepOnTheCommandLine says that the flags that a command has so far describe one change or one list. They get no variable and no
// key in the settings file, because a forgotten AMBIT_ROLE or AMBIT_YES would silently alter every later change.
func keepOnTheCommandLine(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		_ = cmd.Flags().SetAnnotation(flag.Name, forOneRun, nil) // it fails only for a flag that is not there
	})
}

const forOneRun = "for one run"

// secretSetting declares a setting that has a variable and a key in the settings file, but may not be given as a flag.
func secretSetting(cmd *cobra.Command, value *string, name string) {
	cmd.Flags().StringVar(value, name, "", "")
	flag := cmd.Flags().Lookup(name)
	flag.Hidden, flag.Annotations = true, map[string][]string{offTheCommandLine: nil}
}

const offTheCommandLine = "off the command line"

// readSettings fills the flags that the command line left out, first from variables and then from the settings file.
// It runs after parsing, and so no setting's value can appear as a default in the help.
func readSettings(cmd *cobra.Command) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if _, secret := flag.Annotations[offTheCommandLine]; secret {
			err = fmt.Errorf("there is no flag --%s, because every user of a machine can read command lines: set %s, or %[1]s in the file of --config", flag.Name, variable(flag.Name))
		}
	})
	if err := cmp.Or(err, readVariables(cmd.Flags())); err != nil {
		return err
	}
	if path := cmd.Flag(configFlag).Value.String(); path != "" {
		return readSettingsFile(path, cmd)
	}
	return nil
}

func readVariables(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		value := strings.TrimSpace(os.Getenv(variable(flag.Name)))
		if err != nil || flag.Changed || !isSetting(flag) || value == "" {
			return
		}
		// Secrets are plain strings, which cannot be invalid.
		if flags.Set(flag.Name, value) != nil {
			err = fmt.Errorf("%s=%q is not a valid %s", variable(flag.Name), value, flag.Value.Type())
		}
	})
	return err
}

// storageFlags gives a command the flags that say where an installation is.
func storageFlags(cmd *cobra.Command, s *server.Storage) {
	flags := cmd.Flags()
	flags.StringVar(&s.Data, "data", "ambit-data", "`folder` that holds the data in embedded mode")
	flags.StringVar(&s.DatabaseURL, "database-url", "", "`URL` of the PostgreSQL database; selects distributed mode, which ignores --data")
	flags.StringVar(&s.SpiceDBEndpoint, "spicedb-endpoint", "", "`host:port` of SpiceDB in distributed mode")
	flags.StringVar(&s.SpiceDBToken, "spicedb-token", "", "`token` for --spicedb-endpoint, or for clients of --grpc-listen")
	flags.BoolVar(&s.SpiceDBInsecure, "spicedb-insecure", false, "connect to --spicedb-endpoint without TLS")
	flags.Var((*secretKeys)(&s.SecretKeys), "secret-key", "`key` of at least 24 characters that encrypts stored secrets; repeat it, or use commas, to give older keys after it")
}

// networks is the value of a flag that lists addresses and ranges of them.
type networks []netip.Prefix

func (n *networks) Set(text string) error {
	for entry := range strings.SplitSeq(text, ",") {
		entry = strings.TrimSpace(entry)
		network, err := netip.ParsePrefix(entry)
		if address, notOne := netip.ParseAddr(entry); notOne == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return errors.New("give an address such as 10.0.0.5, or a network such as 10.0.0.0/8")
		}
		*n = append(*n, network)
	}
	return nil
}

func (n *networks) String() string { return strings.Join(lists.Map(*n, netip.Prefix.String), ",") }

func (*networks) Type() string { return "CIDR" }

func (*networks) accumulates() {}

// origins is the value of --cors-origin.
type origins []string

func (o *origins) Set(text string) error {
	for entry := range strings.SplitSeq(text, ",") {
		origin, err := api.ParseOrigin(strings.TrimSpace(entry))
		if err != nil {
			return err
		}
		*o = append(*o, origin)
	}
	return nil
}

func (o *origins) String() string { return strings.Join(*o, ",") }

func (*origins) Type() string { return "origin" }

func (*origins) accumulates() {}
