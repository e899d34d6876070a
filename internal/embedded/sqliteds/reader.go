package sqliteds

import (
	"context"
	"math"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	"github.com/authzed/spicedb/pkg/tuple"
)

// pageSize is the most relationships read with one statement. An iterator holds no connection between pages, so its
// consumer may be slow, or query in turn.
const pageSize = 1000

// view is a state of the data: a committed snapshot, or that of a transaction in progress.
type view interface {
	// read calls fn with the statements and the revision that show this state.
	read(ctx context.Context, fn func(db *statements, at revision) error) error
	schema(ctx context.Context) (*schema, error)
}

// reader implements datastore.Reader on any view.
type reader struct{ view }

// snapshot is the view of a committed revision.
type snapshot struct {
	store *Datastore
	at    revision
}

// SnapshotReader reads the data as of rev. Relationships expire by the clock, whatever the revision.
func (d *Datastore) SnapshotReader(rev datastore.Revision) datastore.Reader { return d.reader(rev) }

func (d *Datastore) reader(rev datastore.Revision) reader {
	return reader{snapshot{d, ownRevision(rev)}}
}

// ownRevision maps another datastore's revision to one below every floor, at which reads fail.
func ownRevision(rev datastore.Revision) revision {
	if r, ok := rev.(revision); ok {
		return r
	}
	return -1
}

func (s snapshot) read(_ context.Context, fn func(*statements, revision) error) error {
	if s.store.life.Err() != nil {
		return errClosed
	}
	if err := fn(s.store.file.readers, s.at); err != nil {
		return err
	}
	return s.store.intact(s.at)
}

func (s snapshot) schema(ctx context.Context) (*schema, error) { return s.store.schemaAt(ctx, s.at) }

func (r reader) QueryRelationships(ctx context.Context, filter datastore.RelationshipsFilter, opts ...options.QueryOptionsOption) (datastore.RelationshipIterator, error) {
	o := options.NewQueryOptionsWithOptions(opts...)
	return r.iterate(ctx, search{filter: filter, sort: o.Sort, after: o.After, upTo: o.BeforeOrEqual}, o.Limit)
}

func (r reader) ReverseQueryRelationships(ctx context.Context, subjects datastore.SubjectsFilter, opts ...options.ReverseQueryOptionsOption) (datastore.RelationshipIterator, error) {
	o := options.NewReverseQueryOptionsWithOptions(opts...)
	filter := datastore.RelationshipsFilter{OptionalSubjectsSelectors: []datastore.SubjectsSelector{subjects.AsSelector()}}
	if o.ResRelation != nil {
		filter.OptionalResourceType = o.ResRelation.Namespace
		filter.OptionalResourceRelation = o.ResRelation.Relation
	}
	return r.iterate(ctx, search{filter: filter, sort: o.SortForReverse, after: o.AfterForReverse}, o.LimitForReverse)
}

func (r reader) iterate(ctx context.Context, s search, limit *uint64) (datastore.RelationshipIterator, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	return func(yield func(tuple.Relationship, error) bool) {
		s, left := s, limitOrAll(limit)
		for left > 0 {
			size := int(min(left, pageSize))
			page, err := r.page(ctx, s, size)
			if err != nil {
				yield(tuple.Relationship{}, err)
				return
			}
			for _, rel := range page {
				if !yield(rel, nil) {
					return
				}
			}
			if len(page) < size {
				return
			}
			s.after, left = &page[size-1], left-uint64(size)
		}
	}, nil
}

func limitOrAll(limit *uint64) uint64 {
	if limit == nil {
		return math.MaxUint64
	}
	return *limit
}

func (r reader) page(ctx context.Context, s search, size int) (page []tuple.Relationship, err error) {
	err = r.read(ctx, func(db *statements, at revision) error {
		page, err = s.page(ctx, db, at, size)
		return err
	})
	return page, err
}

func (r reader) count(ctx context.Context, filter datastore.RelationshipsFilter) (count int, err error) {
	err = r.read(ctx, func(db *statements, at revision) error {
		from, args := search{filter: filter}.from(at)
		_, err := db.row(ctx, "SELECT count(*)"+from, args, &count)
		return err
	})
	return count, err
}
