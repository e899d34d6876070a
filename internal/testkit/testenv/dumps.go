package testenv

import (
	"bytes"
	"errors"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// psqlGuard matches the two lines of a dump that are commands to psql, and not SQL.
var psqlGuard = regexp.MustCompile(`(?m)^\\(un)?restrict \w+\n`)

// Dump returns a database as plain SQL that names no owner, for this or any later PostgreSQL.
func Dump(t testing.TB, databaseURL string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(filepath.Join(postgresBin(t), "pg_dump"), "--no-owner", "--no-privileges", "--rows-per-insert=100", databaseURL)
	cmd.Stderr = &complaints
	dump, err := cmd.Output()
	if err != nil {
		t.Fatalf("pg_dump: %v\n%s", err, &complaints)
	}
	return psqlGuard.ReplaceAll(dump, nil)
}

// LoadDump returns the URL of a new database that holds what Dump returned.
func LoadDump(t testing.TB, dump []byte) string {
	t.Helper()
	url := Database(t)
	conn, err := pgconn.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(conn.Exec(t.Context(), string(dump)).Close(), conn.Close(t.Context())); err != nil {
		t.Fatalf("loading a dump: %v", err)
	}
	return url
}

// LoadSpiceDBDump is LoadDump for SpiceDB's database. Each of its rows carries the ID of the
// PostgreSQL transaction that wrote it, and stays invisible until the server's own count of
// transactions has passed that ID, so SpiceDB's repair command advances the count.
func LoadSpiceDBDump(t testing.TB, dump []byte) string {
	t.Helper()
	spicedb, url := Tool(t, "spicedb"), LoadDump(t, dump)
	runOnDatastore(t, spicedb, url, "repair", "transaction-ids", "--datastore-conn-pool-read-min-open=1", "--datastore-conn-pool-write-min-open=1")
	return url
}
