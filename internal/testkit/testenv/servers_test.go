package testenv_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestServersKeepTheirDataAcrossKill(t *testing.T) {
	postgres := testenv.StartPostgres(t)
	spicedb := testenv.StartSpiceDB(t, postgres.Database(t))
	file := filepath.Join(t.TempDir(), "schema.zed")
	require.NoError(t, os.WriteFile(file, []byte("definition survivor {}"), 0o600))
	out, err := testenv.Zed(t, spicedb.Endpoint, spicedb.Token, "schema", "write", file).CombinedOutput()
	require.NoError(t, err, "%s", out)

	spicedb.Kill()
	postgres.Kill()
	require.Error(t, testenv.Listening(spicedb.Endpoint)())
	require.Error(t, testenv.Listening(postgres.Addr)())
	postgres.Start(t)
	spicedb.Start(t)

	out, err = testenv.Zed(t, spicedb.Endpoint, spicedb.Token, "schema", "read").CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Contains(t, string(out), "definition survivor")
}
