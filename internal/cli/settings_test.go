package cli

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/cli.md")

const (
	referencePage   = "../../docs/cli.md"
	referenceMarker = "<!-- The rest of this page is generated from the flags by `make generate`. -->\n"
)

func TestTheReferenceIsCurrent(t *testing.T) {
	page, err := os.ReadFile(referencePage)
	require.NoError(t, err)
	prose, generated, found := strings.Cut(string(page), referenceMarker)
	require.True(t, found)
	if *update {
		require.NoError(t, os.WriteFile(referencePage, []byte(prose+referenceMarker+reference()), 0o644))
		return
	}
	require.Equal(t, reference(), generated, "run `make generate`")
}

func leaves(cmd *cobra.Command) (all []*cobra.Command) {
	for _, child := range cmd.Commands() {
		all = append(all, leaves(child)...)
	}
	if all == nil {
		return []*cobra.Command{cmd}
	}
	return all
}

// reference has a row for each command, and one for each flag with the commands that take it.
func reference() string {
	storage := &cobra.Command{}
	storageFlags(storage, new(server.Storage))
	cell := strings.NewReplacer("|", `\|`).Replace
	var text strings.Builder
	text.WriteString("\n## Commands\n\n| Command | What it does | Opens the data |\n|---|---|---|\n")
	takers := map[string][]string{}
	root := newRoot()
	for _, cmd := range leaves(root) {
		opens := ""
		cmd.Flags().AddFlagSet(root.PersistentFlags())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if f.Hidden {
				return
			}
			value, usage := pflag.UnquoteUsage(f)
			if !slices.Contains([]string{"", "false", "[]", "0", "0s"}, f.DefValue) {
				usage += " (default `" + f.DefValue + "`)"
			}
			name := "none"
			if isSetting(f) {
				name = "`" + variable(f.Name) + "`"
			}
			row := fmt.Sprintf("| `%s` | %s | %s |", strings.TrimSpace("--"+f.Name+" "+strings.ToUpper(value)), name, cell(usage))
			switch {
			case root.PersistentFlags().Lookup(f.Name) != nil:
				takers[row] = []string{"all"}
			case storage.Flags().Lookup(f.Name) != nil:
				opens, takers[row] = "yes", []string{"all that open the data"}
			case f.Name == "json" && cmd.Flags().Lookup("data") != nil:
				if takers[row] == nil {
					takers[row] = []string{"all that open the data but `serve`"}
				}
			case f.Name == "tenant":
				takers[row] = []string{"those that show it above, and `login-link`"}
			default:
				takers[row] = append(takers[row], "`"+strings.TrimPrefix(cmd.CommandPath(), "ambit ")+"`")
			}
		})
		fmt.Fprintf(&text, "| `%s` | %s | %s |\n", cell(strings.TrimSuffix(cmd.UseLine(), " [flags]")), cmd.Short, opens)
	}
	text.WriteString("\n## Flags\n\n| Flag | Variable | Meaning | Commands |\n|---|---|---|---|\n")
	for _, row := range slices.Sorted(maps.Keys(takers)) {
		fmt.Fprintf(&text, "%s %s |\n", row, strings.Join(takers[row], ", "))
	}
	return text.String()
}

func TestCacheSize(t *testing.T) {
	for text, want := range map[string]int{"0": server.NoCache, "0MB": server.NoCache, "5000": 5000, "100k": 100_000, "28MB": 100_000} {
		var size cacheSize
		require.NoError(t, size.Set(text))
		require.EqualValues(t, want, size, text)
	}
	for _, text := range []string{"", "-1", "lots", "9999999999"} {
		require.Error(t, new(cacheSize).Set(text), text)
	}
}

func TestRetention(t *testing.T) {
	for text, want := range map[string]time.Duration{"0": 0, "0d": 0, "365d": 365 * 24 * time.Hour, "36h": 36 * time.Hour, "5s": 5 * time.Second} {
		var r retention
		require.NoError(t, r.Set(text))
		require.EqualValues(t, want, r, text)
	}
	for _, text := range []string{"", "d", "90", "6m", "1y", "-1d", "1.5d", "999999999999d"} {
		require.Error(t, new(retention).Set(text), text)
	}
}
