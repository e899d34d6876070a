package consistency

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"maps"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// Comparison finds where SpiceDB differs from the directory. It first reads all of SpiceDB once,
// keeping a digest of each stream. Under a stream's lock it then reads that stream again only if its
// digest is not the directory's.
type Comparison struct {
	// SchemaMissing is true if SpiceDB had no schema.
	SchemaMissing bool
	// Streams are those that either side knows. The platform is the first.
	Streams []string

	outline *relations.Outline
	digests map[string]digest
	// homeless are the tuples whose IDs belong to no stream.
	homeless relations.Set
}

// digest sums up a set of tuples, in any order.
type digest struct{ count, sum uint64 }

var digestSeed = maphash.MakeSeed()

func (d digest) with(t relations.Tuple, expires relations.Expiry) digest {
	return digest{d.count + 1, d.sum + maphash.Comparable(digestSeed, relations.Update{Tuple: t, Expires: expires})}
}

// streamOf returns the stream that a tuple belongs to, unless its IDs could not be Ambit's.
func streamOf(t relations.Tuple) (stream string, ok bool) {
	stream, ok = t.Stream()
	return stream, ok && input.Text("", stream, input.MaxTenantID) == nil
}

// Compare begins a comparison. A SpiceDB with no schema is given the directory's copy if rewriteSchema
// is set, and otherwise has no streams to compare.
func (s *Store) Compare(ctx context.Context, rewriteSchema bool) (*Comparison, error) {
	source, err := s.spicedb.ReadSchema(ctx)
	if err != nil {
		return nil, err
	}
	c := &Comparison{SchemaMissing: source == "", digests: map[string]digest{}, homeless: relations.Set{}}
	if c.SchemaMissing {
		if !rewriteSchema {
			return c, nil
		}
		if source, err = StoredSchema(ctx, s.db); err != nil || source == "" {
			return nil, cmp.Or(err, error(ErrNoModel))
		}
		if err := s.spicedb.WriteSchema(ctx, source); err != nil {
			return nil, err
		}
	}
	if _, err := UsableModel(source); err != nil {
		return nil, err
	}
	c.outline = relations.OutlineOf(source)
	err = s.spicedb.ReadAll(ctx, relations.Latest, c.outline, func(t relations.Tuple, expires relations.Expiry) {
		if stream, ok := streamOf(t); ok {
			c.digests[stream] = c.digests[stream].with(t, expires)
		} else {
			c.homeless[t] = expires
		}
	})
	if err != nil {
		return nil, err
	}
	stored, err := sqldb.Column[string](ctx, s.db, "SELECT id FROM streams")
	c.Streams = lists.Distinct(slices.AppendSeq(stored, maps.Keys(c.digests)))
	return c, err
}

// Difference is how SpiceDB differs from the directory in one stream.
type Difference struct {
	// Wanted counts the tuples that the directory calls for.
	Wanted int
	// Updates would make SpiceDB agree. A deletion stands for a stray tuple, and any other for a missing one.
	Updates []relations.Update

	wanted relations.Set
	delta  *delta
}

// Difference compares a transaction's stream with the tuples that it should have. It takes over the set.
func (c *Comparison) Difference(t *Tx, wanted relations.Set) (*Difference, error) {
	// A stream that cannot catch up shows as a wrong fence below.
	if err := t.store.catchUp(t.ctx, t.state); err != nil && !errors.Is(err, errDiverged) {
		return nil, err
	}
	maps.DeleteFunc(wanted, func(tuple relations.Tuple, expires relations.Expiry) bool {
		return !c.outline.Takes(relations.Update{Tuple: tuple, Expires: expires})
	})
	d := &Difference{Wanted: len(wanted), wanted: wanted}
	if version := t.state.tenant.version; version != 0 {
		wanted[relations.Fence(t.stream, version)] = 0
	}
	var expected digest
	for tuple, expires := range wanted {
		expected = expected.with(tuple, expires)
	}
	if expected == c.digests[t.stream] && (t.stream != relations.Platform || len(c.homeless) == 0) {
		return d, nil
	}
	var err error
	if d.delta, err = c.deltaTo(t, t.state.tenant, wanted); err != nil {
		return nil, err
	}
	d.Updates = d.delta.sorted()
	return d, nil
}

// Mend has the transaction remove a difference, which has at least one update.
func (c *Comparison) Mend(t *Tx, d *Difference) (err error) {
	wrongFence := slices.ContainsFunc(d.Updates, func(u relations.Update) bool {
		_, homeless := c.homeless[u.Tuple]
		return u.Object.Type == zedname.Sequence && !homeless
	})
	if t.deltas[t.stream] = d.delta; wrongFence {
		if t.deltas[t.stream], err = c.restart(t, d.wanted); err != nil {
			return err
		}
	}
	// A repair may alter answers in ways that no other change does. Deleting a tuple that never
	// exists tells each replica to keep none of its decisions.
	never := relations.Fence(t.stream, 0)
	t.deltas[t.stream].updates[never] = relations.Update{Tuple: never, Delete: true}
	return nil
}

// deltaTo returns the updates that would give a stream the wanted tuples, from the state that it should have in SpiceDB.
func (c *Comparison) deltaTo(t *Tx, from *streamState, wanted relations.Set) (*delta, error) {
	at, err := t.store.revisionAt(t.ctx, from)
	if err != nil {
		return nil, err
	}
	found, err := t.store.spicedb.ReadStream(t.ctx, at, c.outline, t.stream)
	if err != nil {
		return nil, err
	}
	if t.stream == relations.Platform {
		maps.Copy(found, c.homeless)
	}
	d := newDelta(from)
	d.queue(found, wanted)
	// SpiceDB hides a tuple that has expired, a moment before the directory removes its fact.
	now := relations.Expiry(t.store.Now().Add(time.Second).UnixMicro())
	maps.DeleteFunc(d.updates, func(_ relations.Tuple, u relations.Update) bool {
		_, there := found[u.Tuple]
		return !there && u.Expires != 0 && u.Expires <= now
	})
	return d, nil
}

// restart gives a new history to a stream whose own SpiceDB does not share. No check trusts the
// stream until the returned delta has been applied.
func (c *Comparison) restart(t *Tx, wanted relations.Set) (*delta, error) {
	if _, err := t.Exec(t.ctx, "DELETE FROM outbox WHERE stream = ?", t.stream); err != nil {
		return nil, err
	}
	version, err := t.store.derail(t.ctx, t.state.tenant)
	if err != nil {
		return nil, err
	}
	delete(wanted, relations.Fence(t.stream, t.state.tenant.version))
	wanted[relations.Fence(t.stream, version)] = 0
	d, err := c.deltaTo(t, &streamState{id: t.stream, version: version}, wanted)
	if err != nil {
		return nil, err
	}
	d.advance = true
	return d, nil
}

// derail moves a stream in SpiceDB to a new, partial version, where no check trusts it and no batch
// of its outbox can land. The caller holds the stream's lock.
func (s *Store) derail(ctx context.Context, stream *streamState) (int64, error) {
	version, _, err := s.spicedb.Position(ctx, relations.Latest, stream.id)
	if err != nil {
		return 0, err
	}
	version = versionAfter(max(version, stream.version), s.Now()) + 1
	if err := s.spicedb.Unfence(ctx, stream.id); err != nil {
		return 0, err
	}
	_, err = s.spicedb.Write(ctx, relations.Batch{Stream: stream.id, Position: version})
	s.progressOf(stream.id).applied.Store(0)
	return version, err
}
