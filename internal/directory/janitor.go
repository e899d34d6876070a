package directory

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Nothing that Ambit promises waits for the janitor: a check applies its tenant's outbox and
// deadlines itself. The janitor keeps zed's view current, and the tables small.
const janitorInterval = time.Second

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

func (d *Directory) tidy(ctx context.Context) {
	err := errors.Join(d.expireDue(ctx), d.emptyOutbox(ctx), d.forgetSignIns(ctx))
	if err != nil && ctx.Err() == nil && d.unready.Load() == nil {
		d.log.Warn("background work failed, and will be tried again", "error", err)
	}
}

// emptyOutbox applies what is waiting, and deletes what SpiceDB has taken.
func (d *Directory) emptyOutbox(ctx context.Context) error {
	streams, err := sqldb.Column[string](ctx, d.db, "SELECT DISTINCT stream FROM outbox")
	var done []*head
	for _, stream := range streams {
		h, failed := d.heads.read(ctx, stream)
		if failed == nil {
			failed = d.catchUp(ctx, h)
		}
		if failed == nil {
			done = append(done, h.tenant)
		} else if err = failed; !errors.Is(failed, errDiverged) {
			break // the other streams would fail in the same way
		}
	}
	if len(done) == 0 {
		return err
	}
	return errors.Join(err, d.db.Write(ctx, func(tx sqldb.Tx) error {
		for _, h := range done {
			if _, err := tx.Exec(ctx, "DELETE FROM outbox WHERE stream = ? AND follows < ?", h.id, h.version); err != nil {
				return err
			}
		}
		return nil
	}))
}

func (d *Directory) expireDue(ctx context.Context) error {
	now := time.Now()
	streams, err := sqldb.Column[string](ctx, d.db, `
		SELECT id FROM streams WHERE deadline > 0 AND deadline <= ? UNION
		SELECT tenant_id FROM invitations WHERE status = 'pending' AND expires_at <= ? UNION
		SELECT tenant_id FROM credentials WHERE expires_at > 0 AND expires_at <= ?`, now, now, now)
	for _, stream := range streams {
		if err := d.expire(ctx, stream); err != nil {
			return err
		}
	}
	return err
}

// expire records the end of all that has passed its deadline in a stream. Whoever reads the stream
// next applies the change.
func (d *Directory) expire(ctx context.Context, stream string) error {
	_, err := d.commit(ctx, stream, func(c *change) error {
		for _, end := range []func() error{c.expireGrants, c.expireSupportGrants, c.expireInvitations} {
			if err := end(); err != nil {
				return err
			}
		}
		ended, err := c.tx.Exec(ctx, "DELETE FROM credentials WHERE tenant_id = ? AND expires_at > 0 AND expires_at <= ?", stream, c.now)
		if err == nil && ended == 0 && len(c.events) == 0 && !c.heads.tenant.overdue(c.now) {
			return errNoChange
		}
		return err
	})
	return err
}

// Stats are the figures behind the metrics.
type Stats struct {
	CacheHits, CacheMisses uint64
	// OutboxDepth counts batches; one stays for up to a second after SpiceDB has taken it.
	OutboxDepth int
	// OutboxAge is the age of the oldest.
	OutboxAge time.Duration
}

// Stats returns the cache's figures even if the outbox's cannot be read.
func (d *Directory) Stats(ctx context.Context) (Stats, error) {
	s := Stats{CacheHits: d.decisions.hits.Load(), CacheMisses: d.decisions.misses.Load()}
	var oldest *time.Time
	err := sqldb.Each(ctx, d.db, []any{&s.OutboxDepth, &oldest}, func() error { return nil },
		"SELECT COUNT(*), COALESCE(MIN(created_at), 0) FROM outbox")
	if oldest != nil {
		s.OutboxAge = time.Since(*oldest)
	}
	return s, err
}
