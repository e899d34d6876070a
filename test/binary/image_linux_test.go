package binary_test

import (
	"debug/elf"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func requireStatic(t *testing.T, binary string) {
	t.Helper()
	file, err := elf.Open(binary)
	require.NoError(t, err)
	defer file.Close()
	if file.Section(".interp") != nil {
		testenv.Missing(t, "the image has no C library, so the binary must be built with CGO_ENABLED=0")
	}
}

// No container engine is needed: the image's command runs as its user, with its variables, and with its files as the root.
func TestTheImageServesFromItsOwnFiles(t *testing.T) {
	testenv.Tool(t, "buildah")
	requireRoot(t)
	requireStatic(t, testenv.Ambit(t))
	store := []string{"--storage-driver=vfs", "--root=" + t.TempDir(), "--runroot=" + t.TempDir()}
	buildah := func(args ...string) string {
		return strings.TrimSpace(output(t, exec.Command("buildah", slices.Concat(store, args)...)))
	}
	output(t, makeTarget(t, "image", "BINARY="+testenv.Ambit(t), "IMAGE=ambit:test", "ARGS="+strings.Join(store, " ")))
	var image struct {
		Docker struct {
			Config struct {
				User                 string
				Env, Entrypoint, Cmd []string
				Healthcheck          struct{ Test []string }
			}
		}
	}
	require.NoError(t, json.Unmarshal([]byte(buildah("inspect", "--type=image", "ambit:test")), &image))
	config := image.Docker.Config
	require.Equal(t, "65532:65532", config.User)
	root := buildah("mount", buildah("from", "--pull=never", "ambit:test"))
	certificates, err := os.ReadFile(filepath.Join(root, "etc/ssl/certs/ca-certificates.crt"))
	require.NoError(t, err)
	require.Contains(t, string(certificates), "BEGIN CERTIFICATE")

	r := running{addr: testenv.FreeAddr(t)}
	inImage := func(args ...string) *exec.Cmd {
		return &exec.Cmd{
			Path: "/usr/local/bin/" + args[0], Args: args, Dir: "/", Env: slices.Concat(config.Env, []string{"AMBIT_LISTEN=" + r.addr, keySetting}),
			SysProcAttr: &syscall.SysProcAttr{Chroot: root, Credential: &syscall.Credential{Uid: 65532, Gid: 65532}},
		}
	}
	r.Process = testenv.Start(t, inImage(slices.Concat(config.Entrypoint, config.Cmd)...))
	r.Await(t, func() error { return inImage(config.Healthcheck.Test[1:]...).Run() })
	call[struct{}](t, r, "POST", "/tenants", `{"id":"acme","owner":{"id":"olivia"}}`)
	output(t, inImage("ambit", "resources", "create", "--tenant", "acme", "agent:bot"))
	require.True(t, r.allowed(t, "olivia", "agent.update", "bot"))
	require.False(t, r.allowed(t, "stranger", "agent.update", "bot"))

	// A restore needs a temporary folder.
	output(t, inImage("ambit", "backup", "/data/backup"))
	output(t, inImage("ambit", "restore", "/data/backup", "--replace"))
	require.NoError(t, r.Stop())
	require.FileExists(t, filepath.Join(root, "data", "directory.db"))
}
