package consistency

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Tx is a transaction that holds its stream's lock. Its rows and its outbox entries are committed together.
//
// A tenant's transaction shares the platform's lock. The platform's holds it alone, and so may alter
// any tenant.
type Tx struct {
	sqldb.Tx
	ctx    context.Context
	store  *Store
	stream string
	state  State
	now    time.Time
	deltas map[string]*delta
	// schemaWritten is the last schema that the transaction gave SpiceDB, if any.
	schemaWritten string
}

// Stream is the tenant whose lock the transaction holds, or relations.Platform.
func (t *Tx) Stream() string { return t.stream }

// State is the state in which the transaction found its stream.
func (t *Tx) State() State { return t.state }

// Now is when the transaction got its lock, as precisely as the database stores times.
func (t *Tx) Now() time.Time { return t.now }

// delta is what a change does to one stream.
type delta struct {
	stream *streamState // before the change, and after it once finished
	// updates are by their bare tuples, so that a new caveat replaces the old one in a single update.
	updates map[relations.Tuple]relations.Update
	// advance gives the stream a new version even if no tuple changes.
	advance bool
	// spilled is the version of the last batch that Spill stored, or 0. updates holds only what follows it.
	spilled int64
	// only is the batch of a finished change that has just one.
	only *relations.Batch
}

func newDelta(stream *streamState) *delta {
	return &delta{stream: stream, updates: map[relations.Tuple]relations.Update{}}
}

// ErrNoChange ends a transaction that turned out to have nothing to do. Commit takes it for success.
var ErrNoChange = errors.New("nothing to change")

// Committed is a change that is safe in the database, and may have yet to reach SpiceDB.
type Committed struct {
	deltas []*delta
	// platform is the platform's stream after the change.
	platform *streamState
}

// Commit runs fn under a stream's lock. When it returns, every later State includes the change, and
// whoever reads SpiceDB in such a state first applies it. fn may run more than once.
func (s *Store) Commit(ctx context.Context, stream string, fn func(*Tx) error) (Committed, error) {
	// On a local database the turn is the stream's lock. On a shared one it only keeps a queue from
	// taking every connection, and tenants that do not exist have one between them.
	queue := stream
	if s.db.Shared() && s.knownProgress(stream) == nil {
		if state, err := s.State(ctx, stream); err != nil || !state.tenant.live {
			queue = relations.Platform
		}
	}
	release, err := s.turns.take(ctx, queue)
	if err != nil {
		return Committed{}, err
	}
	defer release()

	var change Committed
	err = s.db.WriteLate(ctx, func(tx sqldb.Tx) (err error) {
		t := &Tx{Tx: tx, ctx: ctx, store: s, stream: stream, deltas: map[string]*delta{}}
		if err := t.begin(); err != nil {
			return err
		}
		if err := fn(t); err != nil {
			return err
		}
		change, err = t.finish()
		return err
	})
	if errors.Is(err, ErrNoChange) {
		return Committed{}, nil
	} else if err != nil {
		return Committed{}, err
	}
	s.advanceViews(change)
	s.states.publish(change.deltas)
	return change, nil
}

// advanceViews spares this process's views the reading of its own change from the outbox.
func (s *Store) advanceViews(change Committed) {
	for _, d := range change.deltas {
		if p := s.knownProgress(d.stream.id); p != nil && d.only != nil {
			if v := p.view.Load(); v != nil && v.version == d.only.After {
				s.advance(p, State{platform: change.platform, tenant: d.stream}, []relations.Batch{*d.only})
			}
		}
	}
}

// HasOneWriter reports whether the database writes one transaction at a time, whatever its stream.
func (s *Store) HasOneWriter() bool { return !s.db.Shared() }

// begin takes the database's locks, and reads the stream. A local database needs none: there the
// transaction holds up no other tenant until it writes.
func (t *Tx) begin() error {
	if t.store.db.Shared() {
		if err := t.LockAll(t.ctx, t.stream == relations.Platform); err != nil {
			return err
		}
		if err := t.claimRow(); err != nil {
			return err
		}
	}
	found, err := readStreams(t.ctx, t.Tx, t.stream)
	if err == nil && found.rows[t.stream] == nil {
		err = t.claimRow()
	}
	t.state = found.of(t.stream)
	t.now = t.state.Now().UTC().Truncate(time.Microsecond)
	t.deltas[t.stream] = newDelta(t.state.tenant)
	return err
}

// claimRow locks the stream's row, and makes it for a tenant that is about to be created.
func (t *Tx) claimRow() error {
	// An update whose condition fails still locks its row, and writes no new one.
	return t.Send(t.ctx, "INSERT INTO streams (id) VALUES (?) ON CONFLICT (id) DO UPDATE SET epoch = streams.epoch WHERE FALSE", t.stream)
}

// Queue has the outbox turn some tuples of a stream into others.
func (t *Tx) Queue(stream string, before, after relations.Set) error {
	if t.deltas[stream] == nil {
		found, err := readStreams(t.ctx, t.Tx, stream)
		if err != nil {
			return err
		}
		t.deltas[stream] = newDelta(found.of(stream).tenant)
	}
	t.deltas[stream].queue(before, after)
	return nil
}

// AltersRelationships reports whether the transaction has anything for SpiceDB so far.
func (t *Tx) AltersRelationships() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(t.deltas)), func(d *delta) bool { return d.advance || len(d.updates) > 0 })
}

// queue adds the updates that turn one set of tuples into another.
func (d *delta) queue(before, after relations.Set) {
	for t := range before {
		if _, kept := after[t]; !kept {
			d.updates[t.Bare()] = relations.Update{Tuple: t, Delete: true}
		}
	}
	for t, expires := range after {
		if old, had := before[t]; !had || old != expires {
			d.updates[t.Bare()] = relations.Update{Tuple: t, Expires: expires}
		}
	}
}

// Spill moves what a large change has queued for its own stream out of memory, into the outbox.
func (t *Tx) Spill() error {
	d := t.deltas[t.stream]
	for batch := range slices.Chunk(d.sorted(), relations.MaxBatch) {
		follows := max(d.stream.version, d.spilled)
		d.spilled, d.advance = nextPartial(follows, t.now), true
		if err := t.storeBatch(relations.Batch{Stream: t.stream, After: follows, Position: d.spilled, Updates: batch}); err != nil {
			return err
		}
	}
	clear(d.updates)
	return nil
}

// sorted orders the updates so that each batch of a large change stays within a few pages of SpiceDB's index.
func (d *delta) sorted() []relations.Update {
	return slices.SortedFunc(maps.Values(d.updates), func(a, b relations.Update) int {
		return cmp.Or(cmp.Compare(a.Object.Type, b.Object.Type), cmp.Compare(a.Object.ID, b.Object.ID))
	})
}

// finish stores the outbox entries and the new state of each stream that the change touched.
func (t *Tx) finish() (change Committed, err error) {
	change.platform = t.state.platform
	for stream, d := range t.deltas {
		version := d.stream.version
		if d.advance = d.advance || len(d.updates) > 0; d.advance {
			last, err := t.enqueue(stream, max(version, d.spilled), d.sorted())
			if err != nil {
				return change, err
			}
			if last.After == version {
				d.only = &last
			}
			version = last.Position
		}
		d.stream, err = sqldb.One(t.ctx, t.Tx, (*streamState).fields, `
			UPDATE streams SET version = ?, epoch = epoch + 1, deadline = `+t.store.nextDeadline+`,
				live = (id = '' OR EXISTS (SELECT 1 FROM tenants t WHERE t.id = streams.id))
			WHERE id = ? RETURNING `+streamColumns, version, stream)
		if err != nil {
			return change, err
		}
		if change.deltas = append(change.deltas, d); stream == relations.Platform {
			change.platform = d.stream
		}
	}
	return change, nil
}
