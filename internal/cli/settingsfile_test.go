package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// settled returns a command after it has read its arguments, the variables and a settings file called ambit.yaml.
func settled(t *testing.T, file string, args ...string) (*cobra.Command, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("ambit.yaml", []byte(file), 0o600))
	cmd, rest, err := newRoot().Find(append(args, "--config=ambit.yaml"))
	require.NoError(t, err)
	require.NoError(t, cmd.ParseFlags(rest))
	return cmd, readSettings(cmd)
}

func TestAFlagBeatsAVariableWhichBeatsTheFile(t *testing.T) {
	t.Setenv("AMBIT_DATA", "from-variable")
	t.Setenv("AMBIT_LISTEN", "from-variable")
	t.Setenv("AMBIT_CORS_ORIGIN", "https://variable.example")
	t.Setenv("AMBIT_MODEL", "")
	cmd, err := settled(t, "data: from-file\nlisten: from-file\nmodel: from-file\ncors-origin: [https://file.example]\ntenant: for-other-commands\n", "serve", "--data=from-flag")
	require.NoError(t, err)
	for name, want := range map[string]string{"data": "from-flag", "listen": "from-variable", "model": "from-file", "cors-origin": "https://variable.example"} {
		assert.Equal(t, want, cmd.Flag(name).Value.String(), name)
	}
}

func TestOnlyTheCommandLineDescribesAnEverydayChange(t *testing.T) {
	for flag, command := range map[string]string{"role": "users invite", "name": "users add", "yes": "tenants delete", "group": "grants create", "owner": "resources update"} {
		t.Setenv(variable(flag), "true")
		cmd, err := settled(t, "tenant: acme\n", strings.Fields(command)...)
		require.NoError(t, err)
		assert.False(t, cmd.Flag(flag).Changed, flag)
		_, err = settled(t, flag+": true\n", strings.Fields(command)...)
		assert.ErrorContains(t, err, flag+" is not a setting: give it as --"+flag)
	}
}

func TestTheFileIsReadAsPeopleWriteIt(t *testing.T) {
	for _, c := range []struct{ file, flag, want string }{
		{"", "data", "ambit-data"},
		{"# data: elsewhere\n", "data", "ambit-data"},
		{"data: ''\n", "data", "ambit-data"},
		{"\uFEFFdata: here\r\nlisten: :80\r\n", "data", "here"},
		{"demo: yes\n", "demo", "true"},
		{"demo: 'true'\n", "demo", "true"},
		{"demo: off\n", "demo", "false"},
		{"service-key: 0012345678901234567890123e4\n", "service-key", "0012345678901234567890123e4"},
		{"service-key: |\n  on-a-line-of-its-own\n", "service-key", "on-a-line-of-its-own"},
		{"trusted-proxy: [10.0.0.5, 192.168.0.0/16]\n", "trusted-proxy", "10.0.0.5/32,192.168.0.0/16"},
		{"trusted-proxy: 10.0.0.5, 10.0.0.6\n", "trusted-proxy", "10.0.0.5/32,10.0.0.6/32"},
		{"return-url:\n  - https://a.example\n  - https://b.example\n", "return-url", "[https://a.example,https://b.example]"},
	} {
		cmd, err := settled(t, c.file, "serve")
		require.NoError(t, err, c.file)
		assert.Equal(t, c.want, cmd.Flag(c.flag).Value.String(), c.file)
	}
}

func TestMistakesInTheFileHaveTheirPlaceAndShowNoSecret(t *testing.T) {
	for file, want := range map[string]string{
		"data: here\nlistn: x\n":                      `ambit.yaml:2:1: unknown setting "listn" (did you mean "listen"?)`,
		"database_url: hunter2\n":                     `(did you mean "database-url"?)`,
		"AMBIT_SPICEDB_TOKEN: hunter2\n":              `(did you mean "spicedb-token"?)`,
		"# Ambit\ndata:\u00a0hunter2\nlisten: x\n":    "ambit.yaml:2:6: this is a no-break",
		"--listen: x\n":                               `(did you mean "listen"?)`,
		"help: true\n":                                `unknown setting "help"`,
		"config: other.yaml\n":                        "cannot name another",
		"data: a\ndata: b\n":                          "ambit.yaml:2:1: this appears twice: first on line 1",
		"listen: [a, b]\n":                            "ambit.yaml:1:9: listen must be a single value",
		"demo: hunter2\n":                             "ambit.yaml:1:7: demo must be true or false",
		"audit-retention: 6m\n":                       "ambit.yaml:1:18: audit-retention: give a whole number of days",
		"cors-origin: [https://a.example, hunter2]":   "ambit.yaml:1:34: cors-origin is not a valid origin",
		"secret-key: #hunter2\n":                      "secret-key has no value",
		"secret-key: &hunter2\n":                      "secret-key has no value",
		"secret-key: *hunter2\n":                      "ambit.yaml:1:13: a value that starts with * needs quotes",
		"secret-key: !hunter2 x\n":                    "starts with ! needs quotes",
		"secret-key: [hunter2, hunter2]\n":            "appears twice",
		"secret-key: {hunter2: x}\n":                  "must be a list",
		"secret-key: 'hunter2\n":                      "invalid YAML",
		"AMBIT_SERVICE_KEY=hunter2\n":                 `must be a mapping of "key: value" entries`,
		"{service-key:hunter2}\n":                     "with a space after the colon",
		"smtp-url=smtp://ambit:hunter2@host: 587\n":   "with a space after the colon",
		strings.Repeat("# hunter2\n", 1<<17) + "a: b": "larger than 1 MiB",
	} {
		_, err := settled(t, file, "serve")
		if assert.ErrorContains(t, err, want) {
			assert.NotContains(t, err.Error(), "hunter2")
		}
	}
}

func TestEverySettingHasAKeyAndEveryRepeatedOneTakesAList(t *testing.T) {
	for _, leaf := range leaves(newRoot()) {
		var file strings.Builder
		leaf.Flags().VisitAll(func(flag *pflag.Flag) {
			assert.Equal(t, strings.Contains(flag.Usage, "repeat"), takesList(flag), "--%s: a value that may be repeated must be an accumulator, and its help must say so", flag.Name)
			if isSetting(flag) {
				file.WriteString(flag.Name + ": ''\n")
			}
		})
		_, err := settled(t, file.String(), strings.Fields(leaf.CommandPath())[1:]...)
		assert.NoError(t, err, leaf.CommandPath())
	}
}
