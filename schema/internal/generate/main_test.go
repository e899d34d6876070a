package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	generated, err := files()
	require.NoError(t, err)
	require.Len(t, generated, 13)
	for path, want := range generated {
		got, err := os.ReadFile(filepath.Join("..", "..", path))
		require.NoError(t, err)
		require.Equal(t, want, string(got), "%s is out of date: run go generate ./schema/...", path)
	}
}
