package directory

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/request"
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
	err := errors.Join(d.expireDue(ctx), d.store.EmptyOutbox(ctx), d.SignIn.ForgetExpired(ctx))
	if err != nil && ctx.Err() == nil && d.unready.Load() == nil {
		d.log.Warn("background work failed, and will be tried again", "error", err)
	}
}

func (d *Directory) expireDue(ctx context.Context) error {
	now := time.Now()
	streams, err := sqldb.Column[string](ctx, d.db, `
		SELECT id FROM streams WHERE deadline > 0 AND deadline <= ? UNION
		SELECT tenant_id FROM invitations WHERE status = 'pending' AND expires_at <= ? UNION
		SELECT tenant_id FROM credentials WHERE expires_at > 0 AND expires_at <= ?`, now, now, now)
	for _, stream := range streams {
		if err := d.expireStream(ctx, stream); err != nil {
			return err
		}
	}
	return err
}

// expireStream records the end of all that has passed its deadline in a stream. Whoever reads the
// stream next applies the change.
func (d *Directory) expireStream(ctx context.Context, stream string) error {
	_, err := d.commitOverhaul(ctx, stream, func(c overhaul) error {
		if err := c.ExpireGrants(); err != nil {
			return err
		}
		if err := access.ExpireInvitations(c.Change); err != nil {
			return err
		}
		found, err := credentials.DeleteExpired(c.Change)
		if err == nil && !found && c.Uneventful() {
			return request.ErrNoChange
		}
		return err
	})
	return err
}

// Stats returns the figures behind the metrics: those of the cache even if the outbox's cannot be read.
func (d *Directory) Stats(ctx context.Context) (consistency.Stats, error) { return d.store.Stats(ctx) }
