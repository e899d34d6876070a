package sqliteds

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

func execOn(t *testing.T, path, statement string) {
	t.Helper()
	db, err := sql.Open("sqlite", path)
	require.NoError(t, err)
	_, err = db.Exec(statement)
	require.NoError(t, err)
	require.NoError(t, db.Close())
}

func TestFormat(t *testing.T) {
	for message, prepare := range map[string]func(t *testing.T, path string){
		"format version 2 and this program reads up to 1": func(t *testing.T, path string) {
			require.NoError(t, openAt(t, path, Options{}).Close())
			execOn(t, path, "PRAGMA user_version = 2")
		},
		"an SQLite database, but not a SpiceDB datastore": func(t *testing.T, path string) {
			execOn(t, path, "CREATE TABLE invoices (total)")
		},
		"the file is not a SpiceDB datastore": func(t *testing.T, path string) {
			require.NoError(t, os.WriteFile(path, []byte("These are notes, and they are not to be overwritten.\n"), 0o600))
		},
	} {
		t.Run(message, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "spicedb.db")
			prepare(t, path)
			before, err := os.ReadFile(path)
			require.NoError(t, err)

			_, err = Open(t.Context(), path, Options{})
			require.ErrorContains(t, err, message)
			require.ErrorContains(t, err, path)

			after, err := os.ReadFile(path)
			require.NoError(t, err)
			require.Equal(t, before, after)
		})
	}
}

func TestReopenInFoldersWithOddNames(t *testing.T) {
	for _, folder := range []string{"my data", "what?mode=ro", "a#b", "100%", "%41", "données&x=1"} {
		dir := filepath.Join(t.TempDir(), folder)
		require.NoError(t, os.Mkdir(dir, 0o700))
		path := filepath.Join(dir, "spicedb.db")

		d := openAt(t, path, Options{})
		first := write(t, d, "doc:a#viewer@user:ann")
		second := write(t, d, "-doc:a#viewer@user:ann", "doc:a#viewer@user:bob")
		id := d.file.id
		require.NoError(t, d.Close())

		info, err := os.Stat(path)
		require.NoError(t, err)
		require.NotZero(t, info.Size(), folder)
		require.Equal(t, os.FileMode(0o600), info.Mode().Perm())

		reopened := openAt(t, path, Options{})
		require.Equal(t, id, reopened.file.id)
		require.Equal(t, []string{"doc:a#viewer@user:bob"}, query(t, reopened, second, viewersOf("a")))
		require.Equal(t, []string{"doc:a#viewer@user:ann"}, query(t, reopened, first, viewersOf("a")))
		require.True(t, write(t, reopened).GreaterThan(second))
	}
}

func TestSecondOpenIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spicedb.db")
	d := openAt(t, path, Options{})
	link := filepath.Join(t.TempDir(), "link.db")
	require.NoError(t, os.Symlink(path, link))
	for _, name := range []string{path, link, path} {
		_, err := Open(t.Context(), name, Options{})
		require.ErrorContains(t, err, "already open")
	}
	write(t, d, "doc:a#viewer@user:ann")
}

func TestCommitsAreSynced(t *testing.T) {
	var (
		mode        string
		synchronous int
	)
	_, err := openNew(t, Options{}).file.writer.row(t.Context(), "SELECT * FROM pragma_journal_mode, pragma_synchronous", nil, &mode, &synchronous)
	require.NoError(t, err)
	require.Equal(t, "wal", mode)
	require.Equal(t, 2, synchronous, "2 is FULL")
}

func TestUnusableFolder(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(t.Context(), filepath.Join(dir, "missing", "spicedb.db"), Options{})
	require.ErrorIs(t, err, os.ErrNotExist)

	if os.Geteuid() == 0 {
		t.Skip("no folder is read-only to root")
	}
	path := filepath.Join(dir, "spicedb.db")
	d := openAt(t, path, Options{})
	written := write(t, d, "doc:a#viewer@user:ann")
	require.NoError(t, d.Close())

	require.NoError(t, os.Chmod(dir, 0o500))
	_, errNew := Open(t.Context(), filepath.Join(dir, "new.db"), Options{})
	_, errExisting := Open(t.Context(), path, Options{})
	require.NoError(t, os.Chmod(dir, 0o700))
	require.ErrorIs(t, errNew, os.ErrPermission)
	require.ErrorContains(t, errExisting, "read-only")
	require.Len(t, query(t, openAt(t, path, Options{}), written, viewersOf("a")), 1)
}

func TestWritesFailWholeWhileTheDiskIsFull(t *testing.T) {
	d := openNew(t, Options{})
	limitPages := func(pages int) {
		_, err := d.file.writer.row(t.Context(), fmt.Sprint("PRAGMA max_page_count = ", pages), nil, new(int))
		require.NoError(t, err)
	}
	before := write(t, d, "doc:a#viewer@user:ann")
	batch := append([]string{"-doc:a#viewer@user:ann"}, numbered("doc:a#viewer@user:u%d", 1000)...)

	limitPages(1) // SQLite raises this to the present size.
	for range 2 {
		_, err := tryWrite(t.Context(), d, batch...)
		require.ErrorContains(t, err, "disk is full")
		require.Equal(t, codes.Unavailable, status.Code(err))
		require.Equal(t, before, headOf(t, d))
		require.Equal(t, []string{"doc:a#viewer@user:ann"}, query(t, d, before, viewersOf("a")))
	}

	limitPages(1 << 30)
	require.Equal(t, []string{"doc:a#viewer@user:ann"}, query(t, d, write(t, d), viewersOf("a")))
	require.Len(t, query(t, d, write(t, d, batch...), viewersOf("a")), 1000)
	var verdict string
	_, err := d.file.readers.row(t.Context(), "PRAGMA integrity_check", nil, &verdict)
	require.NoError(t, err)
	require.Equal(t, "ok", verdict)
}
