package cli

import (
	"bytes"
	"io"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestCompletionGivesUpOnAServerThatDoesNotAnswer(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("ambit-data", 0o700))
	require.NoError(t, os.WriteFile(filepath.Join("ambit-data", "directory.db"), nil, 0o600))
	silent, err := net.Listen("unix", filepath.Join("ambit-data", "control.sock"))
	require.NoError(t, err)
	defer silent.Close()

	var offered bytes.Buffer
	began := time.Now()
	require.Zero(t, run(t.Context(), []string{"__complete", "check", "--tenant", ""}, &offered, io.Discard))
	require.Equal(t, ":4\n", offered.String())
	require.WithinRange(t, time.Now(), began.Add(completionPatience), began.Add(10*completionPatience))
}
