package directory

import (
	"context"
	"fmt"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// change is a view inside a transaction that holds its stream's lock. Its rows, audit events and
// outbox entries are committed together.
//
// A tenant's change shares the platform's lock. A platform change holds it alone, and so may alter
// any tenant.
type change struct {
	*view
	tx        sqldb.Tx
	outbox    *consistency.Tx
	requestID string
	events    [][]any
}

var errOverdue = fmt.Errorf("a deadline passed: %w", consistency.ErrOvertaken)

// errNoChange ends a transaction that turned out to have nothing to do.
var errNoChange = consistency.ErrNoChange

// write runs a use case that changes the caller's tenant, or the platform if they name none. The
// credential is checked again under the lock. fn may run more than once.
func write[T any](ctx context.Context, d *Directory, c *Caller, fn func(*change) (T, error)) (T, error) {
	return read(ctx, d, c, func(v *view) (result T, err error) {
		committed, err := d.commit(ctx, v.Tenant, func(ch *change) error {
			ch.requestID, ch.who = c.requestID, v.who
			if err := ch.reauthenticate(c.key); err != nil {
				return err
			}
			if ch.Model, err = d.store.Model(ctx, ch.tx, ch.state); err != nil {
				return err
			}
			result, err = fn(ch)
			return err
		})
		if err != nil {
			return result, err
		}
		if err := d.store.Apply(ctx, committed); err != nil {
			d.log.Warn("a change is recorded but not yet in SpiceDB", "tenant", v.Tenant, "request_id", c.requestID, "error", err)
			c.pending.Store(true)
		}
		return result, nil
	})
}

// perform is write for a use case that returns nothing.
func perform(ctx context.Context, d *Directory, c *Caller, fn func(*change) error) error {
	_, err := write(ctx, d, c, func(ch *change) (struct{}, error) { return struct{}{}, fn(ch) })
	return err
}

// onPlatform is the caller for a platform-wide use case, whatever tenant they named.
func (c *Caller) onPlatform() *Caller { return c.In(relations.Platform) }

func (c *change) reauthenticate(key identityKey) (err error) {
	if key.builtIn != "" && key.actor == "" {
		return nil
	}
	if c.who, err = loadIdentity(c.Ctx, c.tx, key); err != nil {
		return err
	}
	if c.who.user != "" && c.state.Overdue(c.Now) {
		return errOverdue
	}
	return c.who.usable(c.Now)
}

// maintain runs a change that Ambit makes of its own accord, and applies it. It has no model.
func (d *Directory) maintain(ctx context.Context, stream string, fn func(*change) error) error {
	committed, err := d.commit(ctx, stream, fn)
	if err != nil {
		return err
	}
	return d.store.Apply(ctx, committed)
}

// commit runs a change that Ambit makes of its own accord. Whoever reads the stream next applies it.
func (d *Directory) commit(ctx context.Context, stream string, fn func(*change) error) (consistency.Committed, error) {
	return d.store.Commit(ctx, stream, func(tx *consistency.Tx) error { return d.within(ctx, tx, fn) })
}

// within runs fn as the change of a transaction. Until fn says otherwise, Ambit itself is its actor.
func (d *Directory) within(ctx context.Context, tx *consistency.Tx, fn func(*change) error) error {
	who := &identity{kind: AdminKey, tenant: tx.Stream()}
	reader := records.Reader{Ctx: ctx, SQL: tx.Tx, Tenant: tx.Stream(), Now: tx.Now()}
	c := &change{tx: tx.Tx, outbox: tx, view: &view{Reader: reader, d: d, who: who, state: tx.State()}}
	if err := fn(c); err != nil {
		return err
	}
	return c.flushEvents()
}

func (c *change) exec(query string, args ...any) error {
	_, err := c.tx.Exec(c.Ctx, query, args...)
	return err
}

// alter runs a mutation of the change's own stream; see alterIn.
func (c *change) alter(touched records.Selection, mutate func() error) error {
	return c.alterIn([]string{c.Tenant}, touched, mutate)
}

// alterIn runs a mutation, and queues the difference that it makes to the tuples of the selected
// facts in each stream. No use case works out tuples for itself.
func (c *change) alterIn(streams []string, touched records.Selection, mutate func() error) error {
	before := make([]relations.Set, len(streams))
	for i, stream := range streams {
		var err error
		if before[i], err = records.LoadTuples(c.Ctx, c.tx, stream, touched); err != nil {
			return err
		}
	}
	if err := mutate(); err != nil {
		return err
	}
	for i, stream := range streams {
		after, err := records.LoadTuples(c.Ctx, c.tx, stream, touched)
		if err != nil {
			return err
		}
		if err := c.outbox.Queue(stream, before[i], after); err != nil {
			return err
		}
	}
	return nil
}

// spill moves what a large change has done so far out of memory, into the outbox and the audit log.
func (c *change) spill() error {
	if err := c.outbox.Spill(); err != nil {
		return err
	}
	return c.flushEvents()
}

// execAll runs statements that take the same arguments.
func (c *change) execAll(queries []string, args ...any) error {
	for _, query := range queries {
		if err := c.exec(query, args...); err != nil {
			return err
		}
	}
	return nil
}
