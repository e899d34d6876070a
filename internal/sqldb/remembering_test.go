package sqldb

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

// counting is a transaction that counts its round trips for queries.
type counting struct {
	Tx
	runs int
}

func (c *counting) Run(ctx context.Context, statements ...Statement) error {
	c.runs++
	return c.Tx.Run(ctx, statements...)
}

func TestARememberedQueryIsRepeatedOnlyAfterWhatCouldAlterIt(t *testing.T) {
	onBoth(t, func(t *testing.T, open func() (*DB, error)) {
		db, err := open()
		require.NoError(t, err)
		defer func() { require.NoError(t, db.Close()) }()
		require.NoError(t, db.Write(t.Context(), func(inner Tx) error {
			counted := &counting{Tx: inner}
			tx := Remembering(counted)
			send := func(statement string) { require.NoError(t, tx.Send(t.Context(), statement)) }
			finds := func(tenant string, runs int, want ...string) {
				t.Helper()
				before := counted.runs
				found, err := Column[string](t.Context(), tx, "SELECT name FROM environments WHERE tenant_id IN list(?) ORDER BY id", List{tenant})
				require.NoError(t, err)
				require.Equal(t, append([]string{}, want...), found)
				require.Equal(t, runs, counted.runs-before)
			}
			send("INSERT INTO tenants (id, name, plan, created_at) VALUES ('a', '', '', 0)")
			finds("a", 1)
			finds("a", 0)
			send("INSERT INTO environments VALUES ('a', '1', 'One', 0), ('a', '2', 'Two', 0)")
			finds("a", 1, "One", "Two")
			finds("b", 1)
			send("INSERT INTO tenants (id, name, plan, created_at) VALUES ('b', '', '', 0)")
			finds("a", 0, "One", "Two")
			_, err := Column[string](t.Context(), tx, "UPDATE environments SET name = 'New' WHERE id = '1' RETURNING id")
			require.NoError(t, err)
			finds("a", 1, "New", "Two")
			send("DELETE FROM tenants") // It cascades.
			finds("a", 1)
			return nil
		}))
	})
}
