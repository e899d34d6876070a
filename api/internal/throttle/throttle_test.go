package throttle

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

func TestTheAllowanceRunsOutAndComesBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		throttle := New(3, time.Second)
		allowed := func(tries int) (n int) {
			for port := range tries {
				if throttle.Allow(fmt.Sprintf("192.0.2.1:%d", port)) {
					n++
				}
			}
			return n
		}
		require.Equal(t, 3, allowed(100))
		time.Sleep(time.Second)
		require.Equal(t, 1, allowed(100), "refused tries must not put off recovery")
		time.Sleep(time.Hour)
		require.Equal(t, 3, allowed(100), "rest must not build up past the burst")
	})
}

func TestWhatCountsAsOneClient(t *testing.T) {
	require.Equal(t, client("192.0.2.1:1"), client("[::ffff:192.0.2.1]:2"))
	require.NotEqual(t, client("192.0.2.1:1"), client("192.0.2.2:1"))
	require.Equal(t, client("[2001:db8::1]:1"), client("[2001:db8::2]:1"))
	require.NotEqual(t, client("[2001:db8:0:1::1]:1"), client("[2001:db8:0:2::1]:1"))
}
