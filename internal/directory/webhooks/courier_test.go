package webhooks

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestRetriesBeginWithinTenSecondsAndGoOnForThreeDays(t *testing.T) {
	var first time.Time
	require.Less(t, nextAttempt(1, first).Sub(first), 10*time.Second-lookInterval)
	last := first
	for attempts := 1; nextAttempt(attempts, last) != nil; attempts++ {
		last = *nextAttempt(attempts, last)
	}
	require.Greater(t, last.Sub(first), 72*time.Hour)
}
