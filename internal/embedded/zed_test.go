package embedded

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestZed(t *testing.T) {
	s := open(t, Options{GRPCListen: "127.0.0.1:0", GRPCToken: "secret"})
	zed := func(args ...string) string {
		output, err := testenv.Zed(t, s.GRPCAddr(), "secret", args...).CombinedOutput()
		require.NoError(t, err, "%s", output)
		return string(output)
	}
	file := filepath.Join(t.TempDir(), "schema.zed")
	require.NoError(t, os.WriteFile(file, []byte(documents), 0o600))

	zed("schema", "write", file)
	require.Contains(t, zed("schema", "read"), "permission view = viewer + parent->view")
	zed("relationship", "create", "document:plan", "parent", "folder:work")
	zed("relationship", "touch", "folder:work", "viewer", "user:ann")
	assertView(t, s, "plan", "ann", true)

	require.Equal(t, "true\n", zed("permission", "check", "--consistency-full", "document:plan", "view", "user:ann"))
	require.Equal(t, "false\n", zed("permission", "check", "--consistency-full", "document:plan", "view", "user:bob"))
	require.Contains(t, zed("permission", "lookup-resources", "document", "view", "user:ann"), "plan")
	require.Contains(t, zed("permission", "lookup-subjects", "document:plan", "view", "user"), "user:ann")
	require.Contains(t, zed("relationship", "read", "folder"), "folder:work viewer user:ann")

	output, err := testenv.Zed(t, s.GRPCAddr(), "guess", "schema", "read").CombinedOutput()
	require.Error(t, err)
	require.Contains(t, string(output), "token is wrong")
}
