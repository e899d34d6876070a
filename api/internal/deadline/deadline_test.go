package deadline_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/api/internal/deadline"
)

func TestItEndsWhetherOrNotAnythingWaits(t *testing.T) {
	for _, waited := range []bool{false, true} {
		for ending, want := range map[string]error{
			"time": context.DeadlineExceeded, "parent": context.Canceled, "release": context.Canceled,
		} {
			synctest.Test(t, func(t *testing.T) {
				parent, cancel := context.WithCancel(t.Context())
				defer cancel()
				ctx := deadline.New(parent, time.Now().Add(time.Second))
				defer ctx.Release()
				var watched context.Context = ctx
				if waited {
					child, cancel := context.WithCancel(ctx)
					defer cancel()
					watched = child
				}
				require.NoError(t, watched.Err())
				switch ending {
				case "time":
					time.Sleep(time.Second)
				case "parent":
					cancel()
				case "release":
					ctx.Release()
				}
				synctest.Wait()
				require.ErrorIs(t, watched.Err(), want, ending)
				<-watched.Done()
			})
		}
	}
}
