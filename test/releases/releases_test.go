// Package releases_test holds today's code to every earlier release. It owns the folders under
// testdata/releases: `make pin` writes one with a release's own binary, and the tests here compare
// today's binary with each. docs/compatibility.md describes the method.
package releases_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// folder is the path of a pinned release, or of a part of one. Its files whose names end in .gz are
// compressed as they are written, and unpacked as they are read.
type folder string

func releasesFolder(t *testing.T) folder {
	return folder(filepath.Join(testenv.Root(t), "testdata", "releases"))
}

// forEachRelease runs a parallel subtest for each pinned release.
func forEachRelease(t *testing.T, test func(t *testing.T, release folder)) {
	all := releasesFolder(t)
	for _, name := range all.list(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, all.sub(name))
		})
	}
}

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) sub(name string) folder { return folder(f.path(name)) }

// list returns the names in a folder, of which there must be some. It leaves out hidden files.
func (f folder) list(t *testing.T) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(string(f))
	require.NoError(t, err)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, entry.Name())
		}
	}
	require.NotEmpty(t, names, "%s is empty", f)
	return names
}

func (f folder) read(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(f.path(name))
	require.NoError(t, err)
	if filepath.Ext(name) != ".gz" {
		return content
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(content))
	require.NoError(t, err)
	content, err = io.ReadAll(unpacker)
	require.NoError(t, err)
	return content
}

func (f folder) write(t *testing.T, name string, content []byte) {
	t.Helper()
	if filepath.Ext(name) == ".gz" {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, err := packer.Write(content)
		require.NoError(t, err)
		require.NoError(t, packer.Close())
		content = packed.Bytes()
	}
	require.NoError(t, os.MkdirAll(filepath.Dir(f.path(name)), 0o755))
	require.NoError(t, os.WriteFile(f.path(name), content, 0o644))
}

func decode[T any](t *testing.T, text []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(text, &value), "%s", text)
	return value
}

// encode returns JSON on one line.
func encode[T any](t *testing.T, value T) []byte {
	t.Helper()
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	require.NoError(t, encoder.Encode(value))
	return bytes.TrimSpace(text.Bytes())
}

// readLines reads a file that has one JSON value on each line, and at least one line.
func readLines[T any](t *testing.T, f folder, name string) (values []T) {
	t.Helper()
	for line := range bytes.Lines(f.read(t, name)) {
		values = append(values, decode[T](t, line))
	}
	require.NotEmpty(t, values, "%s is empty", f.path(name))
	return values
}

func writeLines[T any](t *testing.T, f folder, name string, values []T) {
	t.Helper()
	var text []byte
	for _, value := range values {
		text = append(append(text, encode(t, value)...), '\n')
	}
	f.write(t, name, text)
}
