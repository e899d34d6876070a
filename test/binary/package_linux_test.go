package binary_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// makeTarget prepares make in the repository.
func makeTarget(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(testenv.Tool(t, "make"), args...)
	cmd.Dir, cmd.Env = testenv.Root(t), testenv.Environ()
	return cmd
}

func requireRoot(t *testing.T) {
	t.Helper()
	if os.Geteuid() != 0 {
		testenv.Missing(t, "only root can mount the folders that this test works in")
	}
}

// release runs `make release` for this machine alone, and returns its folder. A release's own build settings would
// compile every dependency again, so goreleaser is given a compiler that copies the binary that the other tests use.
func release(t *testing.T) (dist string) {
	goreleaser, dir := testenv.Tool(t, "goreleaser"), t.TempDir()
	dist = filepath.Join(dir, "dist")
	source, err := os.ReadFile(filepath.Join(testenv.Root(t), ".goreleaser.yaml"))
	require.NoError(t, err)
	var config map[string]any
	require.NoError(t, yaml.Unmarshal(source, &config))

	copier := filepath.Join(dir, "copier")
	script := "#!/bin/sh\necho \"$@\" >" + filepath.Join(dist, "arguments") + "\nwhile [ \"$1\" != -o ]; do shift; done\ninstall -D '" + testenv.Ambit(t) + "' \"$2\"\n"
	require.NoError(t, os.WriteFile(copier, []byte(script), 0o700))
	build := config["builds"].([]any)[0].(map[string]any)
	build["tool"], build["targets"], config["dist"] = copier, []string{"linux_" + runtime.GOARCH}, dist
	// Compressing would be most of the test's time.
	config["archives"].([]any)[0].(map[string]any)["formats"] = []string{"tar"}
	config["nfpms"].([]any)[0].(map[string]any)["deb"] = map[string]string{"compression": "none"}
	changed, err := yaml.Marshal(config)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "config.yaml"), changed, 0o600))

	output(t, makeTarget(t, "release", "GORELEASER="+goreleaser, "ARGS=--config "+filepath.Join(dir, "config.yaml")))
	return dist
}

func only(t *testing.T, pattern string) string {
	t.Helper()
	found, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.Len(t, found, 1, pattern)
	return found[0]
}

func TestAReleaseInstallsServesAndKeepsItsData(t *testing.T) {
	commit, dist := headCommit(t), release(t)
	version := reportedVersion(t, testenv.Ambit(t)).Ambit

	arguments, err := os.ReadFile(filepath.Join(dist, "arguments"))
	require.NoError(t, err)
	for _, want := range []string{"-trimpath", "-s -w", "/internal/cli.linkedVersion=" + version + " ", "/internal/cli.linkedCommit=" + commit} {
		require.Contains(t, string(arguments), want)
	}
	name := "ambit_" + strings.TrimPrefix(version, "v") + "_linux_" + runtime.GOARCH
	require.Subset(t, strings.Fields(output(t, exec.Command("tar", "-tf", filepath.Join(dist, name+".tar")))),
		[]string{name + "/ambit", name + "/LICENSE", name + "/docs/cli.md", name + "/completions/ambit.zsh"})

	t.Run("the Debian package", func(t *testing.T) {
		requireRoot(t)
		for _, program := range []string{"dpkg", "adduser", "setpriv", "systemd-analyze"} {
			testenv.Tool(t, program)
		}
		lifetime := exec.Command(testenv.Tool(t, "unshare"), "--mount", "bash", "testdata/package.sh", only(t, filepath.Join(dist, "*.deb")), t.TempDir())
		lifetime.Env = testenv.Environ("AMBIT_LISTEN=" + testenv.FreeAddr(t))
		output(t, lifetime)
	})
}
