package directory_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// age moves a column of times back.
func (w *world) age(table, column string, by time.Duration) {
	require.NoError(w.t, w.options.DB.Write(w.ctx, func(tx sqldb.Tx) error {
		return tx.Send(w.ctx, "UPDATE "+table+" SET "+column+" = "+column+" - ?", by)
	}))
}

func (w *world) rowsIn(table string) int {
	count, err := sqldb.Value[int](w.ctx, w.options.DB, "SELECT COUNT(*) FROM "+table)
	require.NoError(w.t, err)
	return count
}

func TestAnAnswerIsRememberedForADay(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		repeated := func() bool {
			_, repeated, err := w.Requests.Once(w.ctx, w.acme, request.Repeatable{
				Token: "a token", Key: "a key", Digest: func() ([]byte, error) { return nil, nil },
				Handle: func(c *request.Caller) (request.Answer, error) {
					_, err := w.Access.Environments.Create(w.ctx, c, "", "")
					return request.Answer{}, err
				},
			})
			require.NoError(t, err)
			return repeated
		}
		require.False(t, repeated())
		w.age("remembered_answers", "expires_at", 23*time.Hour)
		require.NoError(t, w.Requests.ForgetAnswers(w.ctx))
		require.True(t, repeated())
		w.age("remembered_answers", "expires_at", time.Hour)
		require.False(t, repeated())
		require.Equal(t, 2+2, w.rowsIn("environments"))

		w.age("remembered_answers", "expires_at", 24*time.Hour)
		require.NoError(t, w.Requests.ForgetAnswers(w.ctx))
		require.Zero(t, w.rowsIn("remembered_answers"))
	})
}

// This directory does not serve, and so sends nothing.
func TestOnlyDeliveriesThatEndedLongAgoAreDeleted(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.ok(w.Webhooks.Create(w.ctx, w.acme, "http://receiver.invalid", nil))
		w.join("ended", "viewer")
		require.NoError(t, w.options.DB.Write(w.ctx, func(tx sqldb.Tx) error {
			return tx.Send(w.ctx, "UPDATE webhook_deliveries SET due_at = 0, attempted_at = ?", w.Requests.Now())
		}))
		w.join("pending", "viewer")
		for _, left := range []int{2, 1, 1} {
			w.age("webhook_deliveries", "attempted_at", 13*24*time.Hour)
			require.NoError(t, w.Webhooks.ForgetEnded(w.ctx))
			require.Equal(t, left, w.rowsIn("webhook_deliveries"))
		}
	})
}
