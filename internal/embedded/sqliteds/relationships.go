package sqliteds

import (
	"context"
	"database/sql"
	"fmt"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/structpb"
)

const (
	rowColumns = keyColumns + ", expires, caveat, caveat_context"

	// These statements take a revision, and then relationshipRow.values or the key that those begin with.
	keyMatches = `resource_type = ?2 AND resource_id = ?3 AND relation = ?4
		AND subject_type = ?5 AND subject_id = ?6 AND subject_relation = ?7`
	insertRelationship = `INSERT INTO relationships (deleted, created, ` + rowColumns + `)
		VALUES (` + never + `, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`
	compareRelationship = `SELECT expires IS ?8 AND caveat IS ?9 AND caveat_context IS ?10
		FROM relationships WHERE ` + keyMatches + ` AND created <= ?1 AND deleted = ` + never
)

// relationshipRow is a relationship in the form of rowColumns.
type relationshipRow struct {
	key           [keySize]string
	expires       sql.NullInt64
	caveat        sql.NullString
	caveatContext []byte
}

func rowOf(rel *tuple.Relationship) (relationshipRow, error) {
	row := relationshipRow{key: keyOf(rel)}
	if rel.OptionalExpiration != nil {
		row.expires = sql.NullInt64{Int64: rel.OptionalExpiration.UnixMicro(), Valid: true}
	}
	if caveat := rel.OptionalCaveat; caveat.GetCaveatName() != "" {
		row.caveat = sql.NullString{String: caveat.GetCaveatName(), Valid: true}
		// Deterministic, so that touching a relationship with the same context is seen to change nothing.
		encoded, err := proto.MarshalOptions{Deterministic: true}.Marshal(caveat.GetContext())
		if err != nil {
			return row, fmt.Errorf("encode the context of caveat %q: %w", caveat.GetCaveatName(), err)
		}
		row.caveatContext = encoded
	}
	return row, nil
}

func (r *relationshipRow) values() []any {
	var caveatContext any
	if len(r.caveatContext) > 0 {
		caveatContext = r.caveatContext
	}
	return []any{r.key[0], r.key[1], r.key[2], r.key[3], r.key[4], r.key[5], r.expires, r.caveat, caveatContext}
}

func (r *relationshipRow) columns() []any {
	return []any{&r.key[0], &r.key[1], &r.key[2], &r.key[3], &r.key[4], &r.key[5], &r.expires, &r.caveat, &r.caveatContext}
}

func (r *relationshipRow) relationship() (tuple.Relationship, error) {
	var rel tuple.Relationship
	rel.Resource = tuple.ObjectAndRelation{ObjectType: r.key[resourceType], ObjectID: r.key[resourceID], Relation: r.key[relation]}
	rel.Subject = tuple.ObjectAndRelation{ObjectType: r.key[subjectType], ObjectID: r.key[subjectID], Relation: r.key[subjectRelation]}
	if r.expires.Valid {
		rel.OptionalExpiration = new(time.UnixMicro(r.expires.Int64).UTC())
	}
	if r.caveat.Valid {
		rel.OptionalCaveat = &core.ContextualizedCaveat{CaveatName: r.caveat.String, Context: &structpb.Struct{}}
		if err := proto.Unmarshal(r.caveatContext, rel.OptionalCaveat.Context); err != nil {
			return rel, fmt.Errorf("decode the context of caveat %q: %w", r.caveat.String, err)
		}
	}
	return rel, nil
}

func (t *transaction) WriteRelationships(ctx context.Context, updates []tuple.RelationshipUpdate) error {
	return t.do(ctx, func() error {
		for i := range updates {
			var err error
			switch update := &updates[i]; update.Operation {
			case tuple.UpdateOperationCreate, tuple.UpdateOperationTouch:
				err = t.put(ctx, &update.Relationship, update.Operation == tuple.UpdateOperationCreate)
			case tuple.UpdateOperationDelete:
				err = t.delete(ctx, &update.Relationship)
			default:
				err = fmt.Errorf("unknown operation %v", update.Operation)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *transaction) BulkLoad(ctx context.Context, source datastore.BulkWriteRelationshipSource) (uint64, error) {
	// Begin first: a transaction that cannot begin is tried again, and the source cannot be rewound.
	if err := t.do(ctx, func() error { return nil }); err != nil {
		return 0, err
	}
	for count := uint64(0); ; count++ {
		rel, err := source.Next(ctx) // It may read through this transaction, so it is called outside do.
		if err != nil {
			return 0, err
		}
		if rel == nil {
			return count, nil
		}
		if err := t.do(ctx, func() error { return t.put(ctx, rel, true) }); err != nil {
			return 0, err
		}
	}
}

func (t *transaction) DeleteRelationships(ctx context.Context, public *v1.RelationshipFilter, opts ...options.DeleteOptionsOption) (deleted uint64, limitReached bool, err error) {
	filter, err := datastore.RelationshipsFilterFromPublicFilter(public)
	if err != nil {
		return 0, false, err
	}
	limit := options.NewDeleteOptionsWithOptionsAndDefaults(opts...).DeleteLimit
	if limit != nil && *limit == 0 {
		limit = nil
	}
	err = t.do(ctx, func() error {
		deleted, err = t.deleteMatching(ctx, filter, limit)
		return err
	})
	return deleted, limit != nil && deleted == *limit, err
}

// The methods below run inside do.

// put stores rel. As in SpiceDB's other datastores, an expired relationship blocks a create until it is collected.
func (t *transaction) put(ctx context.Context, rel *tuple.Relationship, mustBeNew bool) error {
	row, err := rowOf(rel)
	if err != nil {
		return err
	}
	values := row.values()
	args := append([]any{t.revision}, values...)
	inserted, err := t.db.exec(ctx, insertRelationship, args...)
	if err != nil {
		return err
	}
	if inserted == 0 {
		if mustBeNew {
			return datastore.NewCreateRelationshipExistsError(new(*rel))
		}
		var same bool
		if _, err := t.db.row(ctx, compareRelationship, args, &same); err != nil || same {
			return err
		}
		if _, err := t.retire(ctx, "relationships", keyMatches, values[:keySize]...); err != nil {
			return err
		}
		if _, err := t.db.exec(ctx, insertRelationship, args...); err != nil {
			return err
		}
	}
	stored, err := row.relationship() // Watchers are told what readers will see.
	if err != nil {
		return err
	}
	return t.record(ctx, tuple.Touch(stored))
}

func (t *transaction) delete(ctx context.Context, rel *tuple.Relationship) error {
	row := relationshipRow{key: keyOf(rel)}
	existed, err := t.retire(ctx, "relationships", keyMatches, row.values()[:keySize]...)
	if err != nil || !existed {
		return err
	}
	return t.record(ctx, tuple.Delete(*rel))
}

func (t *transaction) deleteMatching(ctx context.Context, filter datastore.RelationshipsFilter, limit *uint64) (uint64, error) {
	s := search{filter: filter}
	if err := s.validate(); err != nil {
		return 0, err
	}
	var deleted uint64
	for deleted < limitOrAll(limit) {
		page, err := s.page(ctx, t.db, t.revision, int(min(limitOrAll(limit)-deleted, pageSize)))
		if err != nil || len(page) == 0 {
			return deleted, err
		}
		for i := range page {
			if err := t.delete(ctx, &page[i]); err != nil {
				return deleted, err
			}
		}
		deleted += uint64(len(page))
		s.after = &page[len(page)-1]
	}
	return deleted, nil
}
