package directory

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
)

// view is one attempt at one request: who asks, in which tenant, and what they must see.
type view struct {
	records.Reader
	d     *Directory
	who   *identity
	state consistency.State
}

const (
	// maxAttempts bounds how often a request starts again because of consistency.ErrOvertaken.
	maxAttempts = 12
	// authenticationLife bounds how long after Authenticate its state may serve a use case, so that a
	// client cannot hold on to an old state by sending its body slowly.
	authenticationLife = 100 * time.Millisecond
)

func pause(attempt int) { time.Sleep(time.Duration(attempt*attempt) * time.Millisecond) }

// read runs a use case on a view of the caller's tenant. fn may run more than once.
func read[T any](ctx context.Context, d *Directory, c *Caller, fn func(*view) (T, error)) (T, error) {
	now := time.Now()
	for attempt := 0; ; attempt++ {
		var result T
		v, err := d.view(ctx, c, now)
		if err == nil {
			if result, err = fn(v); err == nil {
				return result, nil
			}
		}
		if !errors.Is(err, consistency.ErrOvertaken) || attempt == maxAttempts {
			var zero T
			return zero, refusal.Public(err)
		}
		pause(attempt)
		if errors.Is(err, errOverdue) {
			now = time.Now()
		}
	}
}

func (d *Directory) view(ctx context.Context, c *Caller, now time.Time) (*view, error) {
	s := c.first
	if s.who == nil || c.firstUsed.Swap(true) || now.Sub(s.at) > authenticationLife {
		var err error
		if s, err = d.authenticate(ctx, c.key); err != nil {
			return nil, err
		}
	}
	if err := d.store.Unusable(); err != nil {
		return nil, err
	}
	// A passed deadline is a change that has yet to be applied.
	if s.state.Overdue(now) {
		if err := d.expire(ctx, s.who.tenant); err != nil {
			return nil, err
		}
		return nil, consistency.ErrOvertaken
	}
	model, err := d.store.Model(ctx, d.db, s.state)
	if err != nil {
		return nil, err
	}
	return &view{Reader: records.Reader{Ctx: ctx, SQL: d.db, Tenant: s.who.tenant, Model: model, Now: now}, d: d, who: s.who, state: s.state}, nil
}
