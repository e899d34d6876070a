package releases_test

import (
	"database/sql"
	"fmt"
	"slices"
	"testing"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	_ "modernc.org/sqlite"
)

// tables is the directory of a stopped installation, opened with SQL. Only pinning looks inside it.
type tables struct {
	db    *sql.DB
	names []string
}

func (in *installation) openTables(t *testing.T) tables {
	driver, source, listing := "pgx", in.directoryURL, "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
	if in.embedded() {
		driver, source = "sqlite", in.dir.sub(dataFolder).path("directory.db")
		listing = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
	}
	db, err := sql.Open(driver, source)
	require.NoError(t, err)
	rows, err := db.Query(listing)
	require.NoError(t, err)
	defer rows.Close()
	all := tables{db: db}
	for rows.Next() {
		var name string
		require.NoError(t, rows.Scan(&name))
		all.names = append(all.names, name)
	}
	require.NoError(t, rows.Err())
	require.NotEmpty(t, all.names)
	return all
}

// deadlineColumns are the names of the columns that say when something ends, in microseconds since 1970.
var deadlineColumns = []string{"expires_at", "deadline", "totp_locked_until"}

const century = 100 * 365 * 24 * time.Hour

// postponeDeadlines moves every deadline that has yet to pass a century on. Ambit lets a session
// last 30 days at most, and the data must hold a live one for as long as the tests are run.
func (in *installation) postponeDeadlines(t *testing.T) {
	all := in.openTables(t)
	defer all.db.Close()
	for _, table := range all.names {
		rows, err := all.db.Query("SELECT * FROM " + table + " LIMIT 0")
		require.NoError(t, err)
		columns, err := rows.Columns()
		require.NoError(t, err)
		require.NoError(t, rows.Close())
		for _, column := range columns {
			if slices.Contains(deadlineColumns, column) {
				_, err := all.db.Exec(fmt.Sprintf("UPDATE %s SET %s = %[2]s + %d WHERE %[2]s > %[4]d",
					table, column, century.Microseconds(), time.Now().UnixMicro()))
				require.NoError(t, err)
			}
		}
	}
}

// requireEveryTableFilled fails if the history leaves out a kind of fact.
func (in *installation) requireEveryTableFilled(t *testing.T) {
	all := in.openTables(t)
	defer all.db.Close()
	for _, table := range all.names {
		if table == "outbox" && in.embedded() {
			continue // a change waits there only while SpiceDB is down, and an embedded one cannot be stopped
		}
		var rows int
		require.NoError(t, all.db.QueryRow("SELECT COUNT(*) FROM "+table).Scan(&rows))
		assert.NotZero(t, rows, "the table %s is empty: make history_test.go fill it", table)
	}
}
