package directory

import (
	"context"
	"errors"
	"time"
)

// Nothing that Ambit promises waits for the janitor: a check applies its tenant's outbox and
// deadlines itself. The janitor keeps zed's view current, and the tables small.
const janitorInterval = time.Second

// janitorPatience frees the janitor from a connection that has gone silent. The next round takes up what one left.
const janitorPatience = time.Minute

// every runs work at an interval until the directory is closed.
func (d *Directory) every(ctx context.Context, interval time.Duration, work func(context.Context)) {
	d.workers.Go(func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				work(ctx)
			case <-ctx.Done():
				return
			}
		}
	})
}

// chores returns one round of some background work.
func (d *Directory) chores(all ...func(context.Context) error) func(context.Context) {
	return func(ctx context.Context) {
		round, cancel := context.WithTimeout(ctx, janitorPatience)
		defer cancel()
		var err error
		for _, chore := range all {
			err = errors.Join(err, chore(round))
		}
		if err != nil && ctx.Err() == nil && d.Upkeep.Ready(ctx) == nil {
			d.log.Warn("background work failed, and will be tried again", "error", err)
		}
	}
}

// schemaInterval is how often to look for a new schema. An in-process SpiceDB reports writes
// through Upkeep.OutsideWrite, so there the look is only a second chance.
func schemaInterval(o Options) time.Duration {
	if o.InProcess {
		return 5 * time.Second
	}
	return 750 * time.Millisecond
}
