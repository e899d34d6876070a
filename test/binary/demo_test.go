package binary_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

var curlLine = regexp.MustCompile(`(?m)^ *(curl .*)$`)

// paste runs the curl line that the server printed.
func paste(t *testing.T, r running) string {
	t.Helper()
	testenv.Tool(t, "curl")
	line := curlLine.FindStringSubmatch(r.Output())
	require.NotNil(t, line, "no curl line was printed")
	cmd := exec.Command("sh", "-c", line[1])
	cmd.Env = testenv.Environ("no_proxy=*")
	return output(t, cmd)
}

func TestDemoAnswersItsCurlLineOnEveryStart(t *testing.T) {
	dir := t.TempDir()
	first := serve(t, ambit(t, dir, "serve", "--demo"))
	require.Contains(t, paste(t, first), `"allowed":true`)
	key := regexp.MustCompile(`shown only once:\s+(\S{24,})`).FindStringSubmatch(first.Output())
	require.NotNil(t, key, "the first start prints a key")

	data := filepath.Join(dir, "ambit-data")
	require.NoError(t, filepath.WalkDir(data, func(path string, entry fs.DirEntry, err error) error {
		require.NoError(t, err)
		info, err := entry.Info()
		require.NoError(t, err)
		require.Zero(t, info.Mode().Perm()&0o077, "%s is open to other users", path)
		if info.Mode().IsRegular() {
			content, err := os.ReadFile(path)
			require.NoError(t, err)
			require.NotContains(t, string(content), key[1], "%s holds the key", path)
		}
		return nil
	}))
	require.NoError(t, first.Stop(), "SIGTERM is a clean exit")
	require.NoFileExists(t, filepath.Join(data, "control.sock"))

	for range 2 {
		again := serve(t, ambit(t, dir, "serve", "--demo"))
		require.Contains(t, paste(t, again), `"allowed":true`)
		require.NotContains(t, again.Output(), "shown only once")
		require.NotContains(t, again.Output(), key[1])
		again.Kill()
	}
}

func TestGivenSecretsAreNeverPrinted(t *testing.T) {
	secrets := []string{keySetting, "AMBIT_SPICEDB_TOKEN=" + grpcToken}
	r := serve(t, with(ambit(t, t.TempDir(), "serve", "--demo", "--log-level=debug", "--grpc-listen", testenv.FreeAddr(t)), secrets...))
	require.Contains(t, paste(t, r), `"allowed":true`)
	require.True(t, r.allowed(t, "jdoe", "agent.update", "sales-bot"))
	require.NoError(t, r.Stop())

	printed := r.Output() + output(t, with(ambit(t, t.TempDir(), "serve", "--help"), secrets...))
	require.NotContains(t, printed, serviceKey)
	require.NotContains(t, printed, grpcToken)
	require.NotContains(t, printed, "shown only once")
}

func TestTheDemoIsCompleteOnceTheServerIsReady(t *testing.T) {
	t.Parallel()
	r := running{addr: testenv.FreeAddr(t)}
	r.Process = testenv.Start(t, with(ambit(t, t.TempDir(), "serve", "--demo", "--listen", r.addr), keySetting))
	output(t, ambit(t, t.TempDir(), "ready", "--listen", r.addr, "--timeout", "2m"))
	require.NotContains(t, call[struct{ Name string }](t, r, "GET", "/tenants/acme", "").Data.Name, "being set up")
	require.True(t, r.allowed(t, "tom", "agent.update", "sales-bot"))
}
