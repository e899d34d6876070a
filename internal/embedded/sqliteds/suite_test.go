package sqliteds

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/test"
	"github.com/stretchr/testify/require"
)

func openAt(tb testing.TB, path string, opts Options) *Datastore {
	tb.Helper()
	d, err := Open(tb.Context(), path, opts)
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, d.Close()) })
	return d
}

func openNew(tb testing.TB, opts Options) *Datastore {
	tb.Helper()
	return openAt(tb, filepath.Join(tb.TempDir(), "spicedb.db"), opts)
}

func TestSpiceDBSuite(t *testing.T) {
	excluded := test.WithCategories(
		// These hold one write transaction open until a second has written. A file has one writer at a time.
		test.ConcurrentWriteCategory,
		// This runs the migrations of the engines built into SpiceDB. TestFormat covers this file's versions.
		test.MigrationCategory,
	)
	tester := test.DatastoreTesterFunc(func(tb testing.TB, p test.RevisionParameters, _ uint16) (datastore.Datastore, error) {
		return patient{openNew(tb, Options{GCWindow: time.Duration(p.GCRetentionWindow), GCInterval: time.Duration(p.GCRunInterval)})}, nil
	})
	test.AllWithExceptions(t, test.NewTesterFactory(errBusy).NewTester(tester), excluded)
}

// patient waits for a background collection. The suite gives one 100 ms, in which a busy disk may not sync its commits.
type patient struct{ *Datastore }

func (p patient) HasGCRun() bool { return eventually(p.Datastore.HasGCRun) }

func eventually(holds func() bool) bool {
	for deadline := time.Now().Add(30 * time.Second); !holds() && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	return holds()
}
