package sqldb

import (
	"errors"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func onBoth(t *testing.T, test func(t *testing.T, open func() (*DB, error))) {
	t.Run("sqlite", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "odd ?#% name.db")
		test(t, func() (*DB, error) { return OpenSQLite(t.Context(), path) })
		require.FileExists(t, path)
	})
	t.Run("postgres", func(t *testing.T) {
		url := testenv.Database(t)
		test(t, func() (*DB, error) { return OpenPostgres(t.Context(), url) })
	})
}

func TestBothDatabasesSortAndMatchTextByBytes(t *testing.T) {
	onBoth(t, func(t *testing.T, open func() (*DB, error)) {
		db, err := open()
		require.NoError(t, err)
		defer func() { require.NoError(t, db.Close()) }()
		ids := []string{"007", "B", "_", "a", "a'?\\\"{,}", "é"}
		insert := func(tx Tx) error {
			var rows [][]any
			for _, id := range ids {
				rows = append(rows, []any{id, "", "", time.Now()})
			}
			return Insert(t.Context(), tx, "tenants (id, name, plan, created_at)", "", rows)
		}
		abandon := errors.New("abandon")
		require.ErrorIs(t, db.Write(t.Context(), func(tx Tx) error { return errors.Join(insert(tx), abandon) }), abandon)
		require.NoError(t, db.Write(t.Context(), insert))

		found, err := Column[string](t.Context(), db, "SELECT id FROM tenants WHERE id IN list(?) ORDER BY id", append(List{"7", "b"}, ids...))
		require.NoError(t, err)
		require.Equal(t, ids, found)
		_, err = Column[string](t.Context(), db, "SELECT id FROM tenants WHERE id = ?", "a\x00b")
		require.ErrorIs(t, err, ErrBadText)
	})
}

func TestANewerFormatIsRefused(t *testing.T) {
	onBoth(t, func(t *testing.T, open func() (*DB, error)) {
		db, err := open()
		require.NoError(t, err)
		require.NoError(t, db.Write(t.Context(), func(tx Tx) error {
			_, err := tx.Exec(t.Context(), "INSERT INTO ambit_migrations (version_id, is_applied) VALUES (999, TRUE)")
			return err
		}))
		require.NoError(t, db.Close())
		_, err = open()
		require.ErrorContains(t, err, "format version 999")
	})
}

func TestReplicasMayMigrateAnEmptyDatabaseTogether(t *testing.T) {
	url := testenv.Database(t)
	var replicas sync.WaitGroup
	for range 4 {
		replicas.Go(func() {
			if db, err := OpenPostgres(t.Context(), url); assert.NoError(t, err) {
				assert.NoError(t, db.Close())
			}
		})
	}
	replicas.Wait()
}

func TestABadURLIsNotQuoted(t *testing.T) {
	_, err := OpenPostgres(t.Context(), "postgres://ambit:hunter2/x@[bad")
	require.Error(t, err)
	require.NotContains(t, err.Error(), "hunter2")
}
