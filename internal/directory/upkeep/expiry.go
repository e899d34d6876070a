package upkeep

import (
	"context"
	"errors"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Tidy ends what has expired, and tends the outbox.
func (p *Part) Tidy(ctx context.Context) error {
	return errors.Join(p.expireDue(ctx), p.store.Tidy(ctx))
}

func (p *Part) expireDue(ctx context.Context) error {
	now := p.store.Now()
	streams, err := sqldb.Column[string](ctx, p.db, `
		SELECT id FROM streams WHERE deadline > 0 AND deadline <= ? UNION
		SELECT tenant_id FROM invitations WHERE status = 'pending' AND expires_at <= ? UNION
		SELECT tenant_id FROM credentials WHERE expires_at > 0 AND expires_at <= ?`, now, now, now)
	for _, stream := range streams {
		if err := p.expireStream(ctx, stream); err != nil {
			return err
		}
	}
	return err
}

// expireStream records the end of all that has passed its deadline in a stream. Whoever reads the
// stream next applies the change.
func (p *Part) expireStream(ctx context.Context, stream string) error {
	_, err := p.commitOverhaul(ctx, stream, func(c overhaul) error {
		if err := c.ExpireAccess(); err != nil {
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
