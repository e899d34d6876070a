// Package directorytest opens real directories for tests.
package directorytest

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// ServiceKey is the admin key of every directory opened here.
const ServiceKey = "a-service-key-for-tests-only"

// Open returns a directory on SQLite and an in-process SpiceDB, seeded with a built-in model or a
// model file. It is closed when the test ends.
func Open(t testing.TB, model string) *directory.Directory {
	t.Helper()
	return Start(t, Options(t, model))
}

// Options returns what Open would open a directory with, for a test to use or adjust.
func Options(t testing.TB, model string) directory.Options {
	t.Helper()
	seed, err := schema.Load(model)
	require.NoError(t, err)
	folder := t.TempDir()
	spicedb, err := embedded.Open(t.Context(), embedded.Options{Path: filepath.Join(folder, "spicedb.db")})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, spicedb.Close()) })
	db, err := sqldb.OpenSQLite(t.Context(), filepath.Join(folder, "directory.db"))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return directory.Options{
		DB: db, SpiceDB: relations.New(spicedb.Conn()), InProcess: true,
		Model: seed, ServiceKey: ServiceKey, DecisionCache: 10_000, RelationshipCache: directory.DefaultRelationshipCache,
		SignIn: signin.Options{ReturnURLs: []string{signintest.ReturnURL}}, ProviderNetworks: signintest.Loopback,
	}
}

// Start opens a directory that is ready, and closes it when the test ends.
func Start(t testing.TB, o directory.Options) *directory.Directory {
	t.Helper()
	d, err := directory.Open(t.Context(), o)
	require.NoError(t, err)
	t.Cleanup(d.Close)
	require.NoError(t, d.Upkeep.Ready(t.Context()))
	return d
}
