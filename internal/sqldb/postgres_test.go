package sqldb

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const addTenant = "INSERT INTO tenants (id, name, plan, created_at) VALUES (?, '', '', 0)"

func openPostgres(t *testing.T, url string) *DB {
	db, err := OpenPostgres(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

func tenants(t *testing.T, q Querier) []string {
	ids, err := Column[string](t.Context(), q, "SELECT id FROM tenants ORDER BY id")
	require.NoError(t, err)
	return ids
}

func TestASentStatementIsSeenByTheNextAndFailsItsTransaction(t *testing.T) {
	onBoth(t, func(t *testing.T, open func() (*DB, error)) {
		db, err := open()
		require.NoError(t, err)
		defer func() { require.NoError(t, db.Close()) }()
		err = db.Write(t.Context(), func(tx Tx) error {
			require.NoError(t, tx.Send(t.Context(), addTenant, "acme"))
			require.Equal(t, []string{"acme"}, tenants(t, tx))
			return tx.Send(t.Context(), addTenant, "acme")
		})
		require.ErrorContains(t, err, "constraint")
		require.Empty(t, tenants(t, db))
	})
}

func TestATransactionThatIsCutOffLosesItsLocks(t *testing.T) {
	t.Parallel()
	server := testenv.StartPostgres(t)
	url, relay := server.Database(t), testenv.StartRelay(t, server.Addr)
	cutOff, other := openPostgres(t, strings.Replace(url, server.Addr, relay.Addr, 1)), openPostgres(t, url)
	err := cutOff.Write(t.Context(), func(tx Tx) error {
		_, err := tx.Exec(t.Context(), addTenant, "acme")
		require.NoError(t, err)
		relay.Cut()
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		assert.NoError(t, other.Write(ctx, func(tx Tx) error { return tx.Send(ctx, addTenant, "acme") }))
		relay.Mend()
		return tx.Send(t.Context(), addTenant, "globex")
	})
	require.Error(t, err)
	require.Equal(t, []string{"acme"}, tenants(t, other))
}

func TestATransactionThatIsOnlySlowKeepsThem(t *testing.T) {
	t.Parallel()
	db := openPostgres(t, testenv.Database(t))
	require.NoError(t, db.Write(t.Context(), func(tx Tx) error {
		_, err := tx.Exec(t.Context(), addTenant, "acme")
		time.Sleep(abandonAfter + time.Second)
		return err
	}))
	require.Equal(t, []string{"acme"}, tenants(t, db))
}

func TestOneFailureIsEnoughToGiveUpEveryConnectionToALostServer(t *testing.T) {
	t.Parallel()
	server := testenv.StartPostgres(t)
	relay := testenv.StartRelay(t, server.Addr)
	db := openPostgres(t, strings.Replace(server.Database(t), server.Addr, relay.Addr, 1))
	read := func() error { return db.Run(t.Context(), Statement{Query: "SELECT 1"}) }
	write := func() error { return db.Write(t.Context(), func(Tx) error { return nil }) }
	for _, first := range []func() error{read, write} {
		// Each pool is left with two connections.
		require.NoError(t, db.Write(t.Context(), func(Tx) error {
			return errors.Join(write(), db.Snapshot(t.Context(), func(Querier) error { return read() }))
		}))
		relay.Reset()
		_ = first() // It fails, unless the connections have lain idle for so long that the pool tests them.
		require.NoError(t, read())
		require.NoError(t, write())
	}
}
