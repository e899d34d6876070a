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
	for name, wrap := range map[string]func(*Datastore) datastore.Datastore{
		"plain":  func(d *Datastore) datastore.Datastore { return patient{d} },
		"cached": func(d *Datastore) datastore.Datastore { return patientCached{NewCached(d, 1<<20)} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tester := test.DatastoreTesterFunc(func(tb testing.TB, p test.RevisionParameters, _ uint16) (datastore.Datastore, error) {
				return wrap(openNew(tb, Options{GCWindow: time.Duration(p.GCRetentionWindow), GCInterval: time.Duration(p.GCRunInterval)})), nil
			})
			test.AllWithExceptions(t, test.NewTesterFactory(errBusy).NewTester(tester), excluded)
		})
	}
}

// The suite gives a background collection 100 ms to finish, in which a busy disk may not sync its
// commits. These two wait for it.
type (
	patient       struct{ *Datastore }
	patientCached struct{ *Cached }
)

func (p patient) HasGCRun() bool       { return eventually(p.Datastore.HasGCRun) }
func (p patientCached) HasGCRun() bool { return eventually(p.Cached.HasGCRun) }

func eventually(holds func() bool) bool {
	for deadline := time.Now().Add(30 * time.Second); !holds() && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	return holds()
}
