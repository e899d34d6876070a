package consistency

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// This file holds the steps of a restore, which is one transaction of the platform that replaces every stream's facts.

// Diverged reports whether SpiceDB holds a history of the transaction's stream that is not the directory's.
func (t *Tx) Diverged() bool {
	return errors.Is(t.store.catchUp(t.ctx, t.state), errDiverged) || errors.Is(t.store.RequireOwnData(t.ctx), ErrDirectoryLost)
}

// AddStreams makes sure that some tenants have streams, and returns them with every stream that is live.
// Streams themselves are never restored: their versions must only ever rise, for the fence and the caches.
func (t *Tx) AddStreams(tenants []string) (all []string, err error) {
	err = sqldb.Insert(t.ctx, t.Tx, "streams (id)", "ON CONFLICT (id) DO NOTHING", lists.Map(tenants, func(id string) []any { return []any{id} }))
	if err != nil {
		return nil, err
	}
	live, err := sqldb.Column[string](t.ctx, t.Tx, "SELECT id FROM streams WHERE live")
	return lists.Distinct(slices.Concat(live, tenants)), err
}

// RestoreSchema gives SpiceDB a schema even if that drops relationships, and gives the platform a new
// version even if the schema is the live one. A schema cannot roll back with the transaction.
func (t *Tx) RestoreSchema(source string) error {
	t.deltas[relations.Platform].advance = true
	live, err := t.readSchema()
	if err != nil || live == source {
		return err
	}
	if err = t.writeSchema(source); !errors.Is(err, relations.ErrRejected) {
		return err
	}
	from, unusable := UsableModel(live)
	if unusable != nil {
		return refusal.New(refusal.KindConflict, "in_use", "SpiceDB holds relationships under a schema that is not Ambit's, so nothing was changed. %v", err)
	}
	to, err := UsableModel(source)
	if err != nil {
		return err
	}
	// Eviction does the work of the stages, but for the one that frees the name of a caveat which cannot be changed.
	stages, first := schema.Stages(from, to), source
	if len(stages) > 2 {
		first = schema.Compile(stages[1])
	}
	if err := t.evict(relations.OutlineOf(live), relations.OutlineOf(first)); err != nil {
		return err
	}
	if err := t.writeSchema(first); err != nil || first == source {
		return err
	}
	return t.writeSchema(source)
}

// evict deletes the tuples that keep SpiceDB from taking the next schema. Their streams are first
// put out of step, so that checks there fail, rather than deny, until they are mended.
func (t *Tx) evict(live, next *relations.Outline) error {
	if err := t.drainOutbox(func(err error) bool { return errors.Is(err, errDiverged) }); err != nil {
		return fmt.Errorf("apply the outbox: %w", err)
	}
	unfit := map[string][]relations.Update{}
	err := t.store.spicedb.ReadAll(t.ctx, relations.Latest, live, func(tuple relations.Tuple, expires relations.Expiry) {
		if !next.Takes(relations.Update{Tuple: tuple, Expires: expires}) {
			stream, ok := streamOf(tuple)
			if !ok {
				stream = relations.Platform
			}
			unfit[stream] = append(unfit[stream], relations.Update{Tuple: tuple, Delete: true})
		}
	})
	if err != nil {
		return err
	}
	for stream, deletions := range unfit {
		found, err := readStreams(t.ctx, t.Tx, stream)
		if err != nil {
			return err
		}
		version, err := t.store.derail(t.ctx, found.of(stream).tenant)
		if err != nil {
			return err
		}
		for batch := range slices.Chunk(deletions, relations.MaxBatch) {
			if _, err := t.store.spicedb.Write(t.ctx, relations.Batch{Stream: stream, After: version, Position: version, Updates: batch}); err != nil {
				return err
			}
		}
	}
	return nil
}

// ApplyRestored applies the whole outbox, and reports after each batch. It passes over the streams
// that are out of step, which a Comparison can then mend.
func (s *Store) ApplyRestored(ctx context.Context, report func(done, total int)) error {
	// Each batch stands in for a state of its stream, to be caught up with in turn. The platform sorts first.
	batches, err := sqldb.All(ctx, s.db, func(to *streamState) []any { return []any{&to.id, &to.version} },
		"SELECT stream, position FROM outbox ORDER BY stream, position")
	if err != nil {
		return err
	}
	diverged := map[string]bool{}
	for i, batch := range batches {
		if !diverged[batch.id] && !diverged[relations.Platform] {
			err := s.applyUpTo(ctx, &batch)
			if diverged[batch.id] = errors.Is(err, errDiverged); err != nil && !diverged[batch.id] {
				return err
			}
		}
		report(i+1, len(batches))
	}
	return nil
}
