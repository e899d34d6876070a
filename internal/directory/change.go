package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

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
	requestID string
	deltas    map[string]*delta
	events    [][]any
}

// delta is what a change does to one stream.
type delta struct {
	head    *head // before the change, and after it once finished
	updates map[relations.Tuple]relations.Update
	// advance gives the stream a new version even if no tuple changes.
	advance bool
	// spilled is the position of the last batch that spill stored, or 0. updates holds only what follows it.
	spilled int64
}

var errOverdue = fmt.Errorf("a deadline passed: %w", errMoved)

// errNoChange ends a transaction that turned out to have nothing to do.
var errNoChange = errors.New("nothing to change")

// write runs a use case that changes the caller's tenant, or the platform if they name none. The
// credential is checked again under the lock. fn may run more than once.
func write[T any](ctx context.Context, d *Directory, c *Caller, fn func(*change) (T, error)) (T, error) {
	return read(ctx, d, c, func(v *view) (result T, err error) {
		changed, err := d.commit(ctx, v.tenant, func(ch *change) error {
			ch.requestID, ch.who = c.requestID, v.who
			if err := ch.reauthenticate(c.key); err != nil {
				return err
			}
			live, err := d.modelAt(ctx, ch.tx, ch.heads.platform)
			if err != nil {
				return err
			}
			ch.model = live.Model
			result, err = fn(ch)
			return err
		})
		if err != nil {
			return result, err
		}
		if err := d.applyAll(ctx, changed); err != nil {
			d.log.Warn("a change is recorded but not yet in SpiceDB", "tenant", v.tenant, "request_id", c.requestID, "error", err)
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
	if c.who, err = loadIdentity(c.ctx, c.tx, key); err != nil {
		return err
	}
	if c.who.user != "" && c.heads.tenant.overdue(c.now) {
		return errOverdue
	}
	return c.who.usable(c.now)
}

// maintain runs a change that Ambit makes of its own accord, and applies it. It has no model.
func (d *Directory) maintain(ctx context.Context, stream string, fn func(*change) error) error {
	changed, err := d.commit(ctx, stream, fn)
	if err != nil {
		return err
	}
	return d.applyAll(ctx, changed)
}

// commit runs fn under a stream's lock, and publishes the new heads.
func (d *Directory) commit(ctx context.Context, stream string, fn func(*change) error) (changed []*delta, err error) {
	// On a shared database this keeps a busy tenant's queue from taking every connection. On a local
	// one, all changes pass one gate, so that they are published in the order of their commits.
	queue := relations.Platform
	if h, err := d.heads.read(ctx, stream); d.db.Shared() && err == nil && h.tenant.live {
		queue = stream
	}
	turn := d.stream(queue).writing
	if err := turn.enter(ctx); err != nil {
		return nil, err
	}
	defer turn.leave()

	err = d.db.Write(ctx, func(tx sqldb.Tx) error {
		c := &change{tx: tx, deltas: map[string]*delta{}}
		c.view = &view{ctx: ctx, d: d, q: tx, who: &identity{kind: AdminKey, tenant: stream}, tenant: stream}
		if err := c.lock(); err != nil {
			return err
		}
		if err := fn(c); err != nil {
			return err
		}
		changed, err = c.finish()
		return err
	})
	if errors.Is(err, errNoChange) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	d.heads.publish(changed)
	return changed, nil
}

func (c *change) lock() error {
	if err := c.tx.LockAll(c.ctx, c.tenant == relations.Platform); err != nil {
		return err
	}
	// This takes the row's lock, and makes the row for a tenant that is about to be created.
	if err := c.exec("INSERT INTO streams (id) VALUES (?) ON CONFLICT (id) DO UPDATE SET epoch = streams.epoch", c.tenant); err != nil {
		return err
	}
	found, err := readHeads(c.ctx, c.tx, c.tenant)
	c.heads, c.now = found.of(c.tenant), time.Now().UTC().Truncate(time.Microsecond)
	c.deltas[c.tenant] = newDelta(c.heads.tenant)
	return err
}

func newDelta(h *head) *delta {
	return &delta{head: h, updates: map[relations.Tuple]relations.Update{}}
}

func (c *change) exec(query string, args ...any) error {
	_, err := c.tx.Exec(c.ctx, query, args...)
	return err
}

// alter runs a mutation of the change's own stream; see alterIn.
func (c *change) alter(touched selection, mutate func() error) error {
	return c.alterIn([]string{c.tenant}, touched, mutate)
}

// alterIn runs a mutation, and queues the difference that it makes to the tuples of the selected
// facts in each stream. No use case works out tuples for itself.
func (c *change) alterIn(streams []string, touched selection, mutate func() error) error {
	before := make([]relations.Set, len(streams))
	for i, stream := range streams {
		var err error
		if before[i], err = loadTuples(c.ctx, c.tx, stream, touched); err != nil {
			return err
		}
	}
	if err := mutate(); err != nil {
		return err
	}
	for i, stream := range streams {
		after, err := loadTuples(c.ctx, c.tx, stream, touched)
		if err != nil {
			return err
		}
		if c.deltas[stream] == nil {
			found, err := readHeads(c.ctx, c.tx, stream)
			if err != nil {
				return err
			}
			c.deltas[stream] = newDelta(found.of(stream).tenant)
		}
		c.deltas[stream].queue(before[i], after)
	}
	return nil
}

// queue adds the updates that turn one set of tuples into another.
func (d *delta) queue(before, after relations.Set) {
	for t := range before {
		if _, kept := after[t]; !kept {
			d.updates[t] = relations.Update{Tuple: t, Delete: true}
		}
	}
	for t, expires := range after {
		if old, had := before[t]; !had || old != expires {
			d.updates[t] = relations.Update{Tuple: t, Expires: expires}
		}
	}
}

func (c *change) finish() ([]*delta, error) {
	if err := c.flushEvents(); err != nil {
		return nil, err
	}
	for stream, d := range c.deltas {
		version, err := d.head.version, error(nil)
		if d.advance = d.advance || len(d.updates) > 0; d.advance {
			if version, err = enqueue(c.ctx, c.tx, stream, max(version, d.spilled), d.sorted()); err != nil {
				return nil, err
			}
		}
		d.head, err = sqldb.One(c.ctx, c.tx, (*head).fields, `
			UPDATE streams SET version = ?, epoch = epoch + 1,
				live = (id = '' OR EXISTS (SELECT 1 FROM tenants t WHERE t.id = streams.id)),
				deadline = (SELECT COALESCE(MIN(soonest), 0) FROM (
					SELECT MIN(expires_at) AS soonest FROM grants WHERE tenant_id = ? AND expires_at > 0 UNION ALL
					SELECT MIN(expires_at) FROM support_grants WHERE tenant_id = ?) AS deadlines)
			WHERE id = ? RETURNING `+headColumns, version, stream, stream, stream)
		if err != nil {
			return nil, err
		}
	}
	return slices.Collect(maps.Values(c.deltas)), nil
}

// spill moves what a large change has done so far out of memory, into the audit log and the outbox.
func (c *change) spill() error {
	d := c.deltas[c.tenant]
	for batch := range slices.Chunk(d.sorted(), relations.MaxBatch) {
		follows := max(d.head.version, d.spilled)
		d.spilled, d.advance = nextPartial(follows), true
		if err := storeBatch(c.ctx, c.tx, relations.Batch{Stream: c.tenant, After: follows, Position: d.spilled, Updates: batch}); err != nil {
			return err
		}
	}
	clear(d.updates)
	return c.flushEvents()
}

// sorted orders the updates so that each batch of a large change stays within a few pages of SpiceDB's index.
func (d *delta) sorted() []relations.Update {
	return slices.SortedFunc(maps.Values(d.updates), func(a, b relations.Update) int {
		return cmp.Or(cmp.Compare(a.Object.Type, b.Object.Type), cmp.Compare(a.Object.ID, b.Object.ID))
	})
}

// applyAll brings SpiceDB up to a committed change.
func (d *Directory) applyAll(ctx context.Context, changed []*delta) error {
	for _, change := range changed {
		if !change.advance {
			continue
		}
		h, err := d.heads.read(ctx, relations.Platform)
		if err == nil {
			err = d.catchUp(ctx, heads{h.platform, change.head})
		}
		if err != nil {
			return err
		}
	}
	return nil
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
