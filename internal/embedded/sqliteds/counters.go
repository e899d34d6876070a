package sqliteds

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/authzed/spicedb/pkg/datastore"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
)

func (r reader) LookupCounters(ctx context.Context) ([]datastore.RelationshipCounter, error) {
	var (
		counters   []datastore.RelationshipCounter
		name       string
		value      int
		computedAt sql.NullInt64
		filter     []byte
	)
	const query = `SELECT name, value, computed_at, filter FROM counters WHERE created <= ?1 AND deleted > ?1 ORDER BY name`
	err := r.read(ctx, func(db *statements, at revision) error {
		return db.each(ctx, query, []any{at}, []any{&name, &value, &computedAt, &filter}, func() (bool, error) {
			counter := datastore.RelationshipCounter{
				Name:               name,
				Filter:             &core.RelationshipFilter{},
				Count:              value,
				ComputedAtRevision: datastore.NoRevision,
			}
			if computedAt.Valid {
				counter.ComputedAtRevision = revision(computedAt.Int64)
			}
			if err := counter.Filter.UnmarshalVT(filter); err != nil {
				return false, fmt.Errorf("decode the filter of counter %q: %w", name, err)
			}
			counters = append(counters, counter)
			return true, nil
		})
	})
	return counters, err
}

func (r reader) CountRelationships(ctx context.Context, name string) (int, error) {
	counters, err := r.LookupCounters(ctx)
	if err != nil {
		return 0, err
	}
	for _, counter := range counters {
		if counter.Name != name {
			continue
		}
		filter, err := datastore.RelationshipsFilterFromCoreFilter(counter.Filter)
		if err != nil {
			return 0, err
		}
		return r.count(ctx, filter)
	}
	return 0, datastore.NewCounterNotRegisteredErr(name)
}

func (t *transaction) RegisterCounter(ctx context.Context, name string, filter *core.RelationshipFilter) error {
	encoded, err := filter.MarshalVT()
	if err != nil {
		return fmt.Errorf("encode the filter of counter %q: %w", name, err)
	}
	const insert = `INSERT INTO counters (name, deleted, created, filter)
		VALUES (?, ` + never + `, ?, coalesce(?, x'')) ON CONFLICT DO NOTHING`
	var inserted int64
	err = t.do(ctx, func() error {
		inserted, err = t.db.exec(ctx, insert, name, t.revision, encoded)
		return err
	})
	if err == nil && inserted == 0 {
		return datastore.NewCounterAlreadyRegisteredErr(name, filter)
	}
	return err
}

func (t *transaction) UnregisterCounter(ctx context.Context, name string) (err error) {
	var existed bool
	err = t.do(ctx, func() error {
		existed, err = t.retire(ctx, "counters", "name = ?2", name)
		return err
	})
	if err == nil && !existed {
		return datastore.NewCounterNotRegisteredErr(name)
	}
	return err
}

// StoreCounterValue keeps no history: the value already says at which revision it was true.
func (t *transaction) StoreCounterValue(ctx context.Context, name string, value int, computedAt datastore.Revision) (err error) {
	at, known := computedAt.(revision)
	const update = `UPDATE counters SET value = ?, computed_at = ? WHERE name = ? AND deleted = ` + never
	var updated int64
	err = t.do(ctx, func() error {
		updated, err = t.db.exec(ctx, update, value, sql.NullInt64{Int64: int64(at), Valid: known}, name)
		return err
	})
	if err == nil && updated == 0 {
		return datastore.NewCounterNotRegisteredErr(name)
	}
	return err
}
