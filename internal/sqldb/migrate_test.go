package sqldb

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestADirectoryOfVersion1KeepsItsRowsAndGetsTodaysKeys(t *testing.T) {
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
		const invitation = "INSERT INTO invitations VALUES ('acme', '%s', '%s', '%[2]s', 'viewer', FALSE, FALSE, 'pending', '%[1]s', '', 'admin', 9, 1)"
		const added = "INSERT INTO audit_events VALUES ('acme', '%s', 1, 'user.added', 'user', '%[1]s', '%s', '%[1]s', '', '', 'null', 'null', '')"
		for _, statement := range []string{
			"INSERT INTO accounts (id, email, email_key, name, created_at) VALUES ('ada', 'Ada@bücher.example', 'ada@bücher.example', '', 1)",
			"INSERT INTO tenants VALUES ('acme', 'Ácme', '', 1)",
			"INSERT INTO resources VALUES ('acme', 'agent:É:1', 'Bot', '', '', '', 1), ('acme', 'agent:plain', 'Plain', '', '', '', 1)",
			`INSERT INTO members (tenant_id, user_id, email, email_key, name, search, role, custom_role, scoped, created_at)
				VALUES ('acme', 'ada', 'ada@example.com` + "\u200b" + `', 'old', 'Ada Núñez', 'old', 'owner', FALSE, FALSE, 1)`,
			"INSERT INTO accounts (id, email, email_key, name, created_at) VALUES ('joined', '', '', '', 1), ('accepted', '', '', '', 1)",
			`INSERT INTO members (tenant_id, user_id, email, email_key, name, search, role, custom_role, scoped, created_at)
				SELECT 'acme', id, '', '', '', '', 'viewer', FALSE, FALSE, 1 FROM accounts WHERE id <> 'ada'`,
			fmt.Sprintf(added, "ada", ""), fmt.Sprintf(added, "joined", ""), fmt.Sprintf(added, "accepted", "backend"),
			fmt.Sprintf(invitation, "1", "kim@example.com\u00a0"), fmt.Sprintf(invitation, "2", "\u200bkim@example.com"),
		} {
			_, err = old.Exec(statement)
			require.NoError(t, err)
		}
	}
	check := func(t *testing.T, db *DB, err error) {
		require.NoError(t, err)
		defer func() { require.NoError(t, db.Close()) }()
		for query, want := range map[string][]string{
			"SELECT email || ' ' || email_key FROM accounts WHERE totp_secret = '' AND id = 'ada'": {"Ada@bücher.example ada@xn--bcher-kva.example"},
			"SELECT email || ' ' || email_key || ' ' || search FROM members WHERE user_id = 'ada'": {"ada@example.com ada@example.com ada\nada@example.com\nada nunez"},
			"SELECT user_id FROM members WHERE unproven":                                           {"joined"},
			"SELECT search FROM tenants":                                                           {"acme\nacme"},
			"SELECT search FROM resources ORDER BY name DESC":                                      {"", "e:1\nbot"},
			"SELECT id || ' ' || email_key FROM invitations WHERE expires_at = 9":                  {"2 kim@example.com"},
			"SELECT id FROM invitations WHERE expires_at = 1 AND status = 'pending'":               {"1"},
		} {
			found, err := Column[string](t.Context(), db, query)
			require.NoError(t, err)
			require.Equal(t, want, found, query)
		}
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
