package apps_test

import (
	"database/sql"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"
	"github.com/stretchr/testify/require"
	_ "modernc.org/sqlite"

	"github.com/ambit-authz/ambit/client"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestTheGoClientsFiltersSelectTheRightRows(t *testing.T) {
	t.Parallel()
	const hostile = `x'); --`
	columns := client.Columns{ID: "id", Environment: "environment", Ancestors: map[string]string{"project": "project"}}
	project := client.Ref{Type: "project", ID: "p"}
	selected := func(t *testing.T, db *sql.DB, query string, args ...any) (ids string) {
		rows := must(db.Query("SELECT id FROM docs WHERE "+query+" ORDER BY id", args...))
		defer rows.Close()
		for rows.Next() {
			var id string
			require.NoError(t, rows.Scan(&id))
			ids += id[:1]
		}
		require.NoError(t, rows.Err())
		return ids
	}
	for _, driver := range []string{"sqlite", "pgx"} {
		t.Run(driver, func(t *testing.T) {
			source, write := t.TempDir()+"/docs.db", func(f client.Filter) (string, []any, error) { return f.SQL(columns) }
			tenantIs := "tenant = ? AND "
			if driver == "pgx" {
				source, tenantIs = testenv.Database(t), "tenant = $1 AND "
				write = func(f client.Filter) (string, []any, error) { return f.Postgres(columns, 2) }
			}
			db := must(sql.Open(driver, source))
			defer db.Close()
			must(db.Exec(`CREATE TABLE docs (tenant text, id text, environment text, project text, folders text[]);
				INSERT INTO docs VALUES ('acme', 'a', 'staging', NULL, '{}'), ('acme', 'b', 'production', 'p', '{top,inner}'), ('acme', 'c', NULL, NULL, '{top}'),
					('acme', 'x''); --', 'production', 'q', '{}'), ('other', 'o', NULL, 'p', '{inner}')`))
			for want, f := range map[string]client.Filter{
				"": {}, "abcx": {All: true}, "a": {EnvironmentIDs: []string{"staging", "qa"}}, "c": {OutsideEnvironments: true},
				"b": {Within: []client.Ref{project}}, "x": {IDs: []string{hostile}},
				"abc": {EnvironmentIDs: []string{"staging"}, OutsideEnvironments: true, Within: []client.Ref{project}, IDs: []string{"o"}},
			} {
				condition, args, err := write(f)
				require.NoError(t, err)
				require.Equal(t, want, selected(t, db, tenantIs+condition, append([]any{"acme"}, args...)...), condition)
			}
			if driver == "pgx" {
				nested := client.Filter{Within: []client.Ref{{Type: "folder", ID: "inner"}}}
				condition, args, err := nested.Postgres(client.Columns{AncestorArrays: map[string]string{"folder": "folders"}}, 1)
				require.NoError(t, err)
				require.Equal(t, "bo", selected(t, db, condition, args...))
			}
		})
	}
	for _, f := range []client.Filter{{IDs: []string{"a"}}, {OutsideEnvironments: true}, {EnvironmentIDs: []string{"a"}}, {Within: []client.Ref{project}}} {
		_, _, err := f.SQL(client.Columns{AncestorArrays: map[string]string{"project": "projects"}})
		require.ErrorIs(t, err, client.ErrInvalid)
	}
}
