package cli

import (
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/formats/textfile"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/suggest"
)

const maxSettingsFile = 1 << 20

// settingsFile reads the file of --config. Its keys are the names of the flags of all commands, so one file serves them all, and
// a command passes over the keys that are not its own. Any value may be a secret, so no message shows one.
type settingsFile struct {
	yamlfile.Reader
	// known has a flag of each name, from whichever command.
	known map[string]*pflag.Flag
	// flagsOnly names the flags that are not settings.
	flagsOnly []string
}

// readSettingsFile fills those of a command's flags that have no value yet.
func readSettingsFile(path string, cmd *cobra.Command) error {
	text, err := readSettingsText(path)
	if err != nil {
		return fmt.Errorf("cannot read the settings file: %w", err)
	}
	f := settingsFile{Reader: yamlfile.Reader{File: path, MayBeEmpty: true, Secret: true}, known: map[string]*pflag.Flag{}}
	eachCommand(cmd.Root(), func(other *cobra.Command) {
		other.Flags().VisitAll(func(flag *pflag.Flag) {
			switch {
			case !isSetting(flag):
				f.flagsOnly = append(f.flagsOnly, flag.Name)
			case flag.Name != configFlag:
				f.known[flag.Name] = flag
			}
		})
	})
	for _, entry := range f.Entries(f.Document(text), "the settings file") {
		switch name, flag := entry.Key.Value, cmd.Flags().Lookup(entry.Key.Value); {
		case f.known[name] == nil:
			f.refuseKey(entry.Key)
		case yamlfile.Absent(entry.Value):
			// To pass over it would turn a secret that YAML took for a comment into no secret.
			f.Fail(entry.Key, "%s has no value: give it one or remove the line, and put quotes around a value that starts with # or &", name)
		case flag != nil && isSetting(flag) && !flag.Changed:
			f.fill(flag, entry.Value)
		}
	}
	return f.Err()
}

func readSettingsText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSettingsFile+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxSettingsFile {
		return nil, fmt.Errorf("%s is larger than %d MiB", path, maxSettingsFile>>20)
	}
	if data, err = textfile.Decode(data); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// plainName is too short and too plain to be a secret that a slip has made part of a key.
var plainName = regexp.MustCompile(`^[A-Za-z_-]{1,23}$`)

func (f *settingsFile) refuseKey(key *yaml.Node) {
	name := strings.TrimPrefix(strings.TrimLeft(key.Value, "-"), "AMBIT_")
	hint := suggest.Hint(name, slices.Sorted(maps.Keys(f.known)))
	if f.known[name] != nil {
		hint = fmt.Sprintf(" (did you mean %q?)", name)
	}
	switch {
	case key.Value == configFlag:
		f.Fail(key, "a settings file cannot name another one")
	case slices.Contains(f.flagsOnly, key.Value):
		f.Fail(key, "%s is not a setting: give it as --%[1]s to the command that needs it", key.Value)
	case hint != "" || plainName.MatchString(key.Value):
		f.Fail(key, "unknown setting %s%s", yamlfile.Quoted(key.Value), hint)
	default:
		f.Fail(key, `this is not the name of a setting: write each one as "name: value", with a space after the colon`)
	}
}

// accumulator is the value of a flag that may be repeated, if it is not one of pflag's own lists.
type accumulator interface{ accumulates() }

func takesList(flag *pflag.Flag) bool {
	switch flag.Value.(type) {
	case pflag.SliceValue, accumulator:
		return true
	}
	return false
}

// fill gives a flag a value, or each value of a list as if the flag were repeated.
func (f *settingsFile) fill(flag *pflag.Flag, value *yaml.Node) {
	switch {
	case takesList(flag):
		for _, item := range f.List(value, flag.Name) {
			f.set(flag, item, item.Value)
		}
	case !f.Given(value, flag.Name):
	case flag.Value.Type() == "bool" && value.Value != "":
		// This takes what a variable may say, quoted or not, and then YAML's own yes and no.
		on, err := strconv.ParseBool(value.Value)
		if err != nil {
			on = f.Flag(value, flag.Name)
		}
		f.set(flag, value, strconv.FormatBool(on))
	default:
		f.set(flag, value, value.Value)
	}
}

func (f *settingsFile) set(flag *pflag.Flag, at *yaml.Node, text string) {
	// An empty text is no value, as in a variable.
	if text = strings.TrimSpace(text); text == "" {
		return
	}
	switch err := flag.Value.Set(text); {
	case err == nil:
		flag.Changed = true
	case strings.Contains(err.Error(), `"`): // It quotes the value, or a part of it.
		_, usage := pflag.UnquoteUsage(flag)
		f.Fail(at, "%s is not a valid %s (%s)", flag.Name, flag.Value.Type(), usage)
	default:
		f.Fail(at, "%s: %v", flag.Name, err)
	}
}
