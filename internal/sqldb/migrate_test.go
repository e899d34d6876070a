package sqldb

import (
	"database/sql"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestADirectoryOfVersion1KeepsItsRows(t *testing.T) {
	const first = "00001_directory.sql"
	script, err := migrations.ReadFile("migrations/" + first)
	require.NoError(t, err)
	writeVersion1 := func(t *testing.T, dialect goose.Dialect, driver, source string) {
		old, err := sql.Open(driver, source)
		require.NoError(t, err)
		defer func() { require.NoError(t, old.Close()) }()
		provider, err := goose.NewProvider(dialect, old, fstest.MapFS{first: {Data: script}}, goose.WithTableName(versionTable))
		require.NoError(t, err)
		_, err = provider.Up(t.Context())
		require.NoError(t, err)
		_, err = old.Exec("INSERT INTO accounts (id, email, email_key, name, created_at) VALUES ('ada', '', '', '', 1)")
		require.NoError(t, err)
	}
	check := func(t *testing.T, db *DB, err error) {
		require.NoError(t, err)
		defer func() { require.NoError(t, db.Close()) }()
		found, err := Column[string](t.Context(), db, "SELECT id FROM accounts WHERE totp_secret = ''")
		require.NoError(t, err)
		require.Equal(t, []string{"ada"}, found)
	}
	t.Run("sqlite", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "directory.db")
		writeVersion1(t, goose.DialectSQLite3, "sqlite", path)
		db, err := OpenSQLite(t.Context(), path)
		check(t, db, err)
	})
	t.Run("postgres", func(t *testing.T) {
		url := testenv.Database(t)
		writeVersion1(t, goose.DialectPostgres, "pgx", url)
		db, err := OpenPostgres(t.Context(), url)
		check(t, db, err)
	})
}
