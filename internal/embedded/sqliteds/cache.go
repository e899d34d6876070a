package sqliteds

import (
	"context"
	"hash/maphash"
	"slices"
	"sync/atomic"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/maypok86/otter/v2"
)

const (
	// maxObjectRows and maxRelationRows are the most relationships cached as one object and as one relation.
	maxObjectRows   = 32
	maxRelationRows = 128
	// readAheadRows is about how many relationships are read when a cache that is still filling misses an object.
	readAheadRows = 64
	// entryOverhead is about what the cache spends on an entry besides its packed text.
	entryOverhead = 112
)

// Cached is a Datastore that answers the queries of a check from memory. It gives the same answers at every revision.
//
// Nothing is ever invalidated. An entry says at which revision it was read, and the changeClock says when a relation
// last changed: the entry serves a read of that relation if the change precedes both of them.
type Cached struct {
	*Datastore
	entries *otter.Cache[uint64, entry]
	// unfilled is the capacity less all that was ever stored. Once it is spent, reading ahead could evict what is in use.
	unfilled atomic.Int64
}

// NewCached wraps store in a cache of about maxBytes. Writes through either are seen by both.
func NewCached(store *Datastore, maxBytes uint64) *Cached {
	c := &Cached{Datastore: store, entries: otter.Must(&otter.Options[uint64, entry]{
		MaximumWeight: maxBytes,
		Weigher:       func(_ uint64, e entry) uint32 { return e.weight() },
	})}
	c.unfilled.Store(int64(maxBytes))
	return c
}

// SnapshotReader reads the data as of rev, through the cache.
func (c *Cached) SnapshotReader(rev datastore.Revision) datastore.Reader {
	r := &cachedReader{cache: c, snapshot: snapshot{c.Datastore, ownRevision(rev)}}
	r.reader = reader{&r.snapshot}
	return r
}

type cachedReader struct {
	reader
	cache    *Cached
	snapshot snapshot
}

// scope is what one entry holds: an object, one relation of it, or one subject's part in that relation.
// With no object, it is a subject's Footprint.
type scope struct {
	objectType, objectID   string
	relation               string
	subjectType, subjectID string
}

func (s scope) filter() datastore.RelationshipsFilter {
	filter := datastore.RelationshipsFilter{
		OptionalResourceType:     s.objectType,
		OptionalResourceIds:      []string{s.objectID},
		OptionalResourceRelation: s.relation,
	}
	if s.subjectID != "" {
		filter.OptionalSubjectsSelectors = []datastore.SubjectsSelector{
			{OptionalSubjectType: s.subjectType, OptionalSubjectIds: []string{s.subjectID}},
		}
	}
	return filter
}

// QueryRelationships uses the cache for an unordered query of one relation on known objects.
func (r *cachedReader) QueryRelationships(ctx context.Context, filter datastore.RelationshipsFilter, opts ...options.QueryOptionsOption) (datastore.RelationshipIterator, error) {
	if !cacheable(&filter, options.NewQueryOptionsWithOptions(opts...)) {
		return r.reader.QueryRelationships(ctx, filter, opts...)
	}
	var found []tuple.Relationship
	for i, id := range filter.OptionalResourceIds {
		if slices.Contains(filter.OptionalResourceIds[:i], id) {
			continue
		}
		resource := tuple.ObjectAndRelation{ObjectType: filter.OptionalResourceType, ObjectID: id, Relation: filter.OptionalResourceRelation}
		var (
			served bool
			err    error
		)
		found, served, err = r.appendCached(ctx, found, resource, filter.OptionalSubjectsSelectors)
		if err != nil {
			return nil, err
		}
		if !served {
			return r.reader.QueryRelationships(ctx, filter, opts...)
		}
	}
	if len(found) == 0 {
		return func(func(tuple.Relationship, error) bool) {}, nil
	}
	return iterateOver(found), nil
}

func iterateOver(rels []tuple.Relationship) datastore.RelationshipIterator {
	return func(yield func(tuple.Relationship, error) bool) {
		for _, rel := range rels {
			if !yield(rel, nil) {
				return
			}
		}
	}
}

func cacheable(f *datastore.RelationshipsFilter, o *options.QueryOptions) bool {
	return f.OptionalResourceType != "" && f.OptionalResourceRelation != "" &&
		len(f.OptionalResourceIds) > 0 && f.OptionalResourceIDPrefix == "" &&
		f.OptionalCaveatNameFilter.Option == datastore.CaveatFilterOptionNone &&
		f.OptionalExpirationOption == datastore.ExpirationFilterOptionNone &&
		o.Sort == options.Unsorted && o.Limit == nil && o.After == nil && o.BeforeOrEqual == nil
}

// appendCached appends the selected relationships of one resource, from the widest scope that is small enough to
// cache. It reports false if the query has to go to the file.
func (r *cachedReader) appendCached(ctx context.Context, found []tuple.Relationship, resource tuple.ObjectAndRelation, selectors []datastore.SubjectsSelector) (_ []tuple.Relationship, served bool, err error) {
	if !r.cache.worthKeeping(resource, r.snapshot.at) {
		return nil, false, nil
	}

	s := scope{objectType: resource.ObjectType, objectID: resource.ObjectID}
	rows, whole, err := r.rowsOf(ctx, s, resource, maxObjectRows)
	if err == nil && !whole {
		s.relation = resource.Relation
		rows, whole, err = r.rowsOf(ctx, s, resource, maxRelationRows)
	}
	if err != nil {
		return nil, false, err
	}
	if whole {
		return rows.appendSelected(found, resource, selectors), true, nil
	}

	// A check names its subject, and perhaps the wildcard. A query for more is better served by one statement.
	subjectType, ids := commonSubjects(selectors)
	if len(ids) == 0 || len(ids) > 2 || slices.Contains(ids, "") {
		return nil, false, nil
	}
	for _, id := range slices.Compact(ids) {
		s.subjectType, s.subjectID = subjectType, id
		if rows, whole, err = r.rowsOf(ctx, s, resource, maxRelationRows); err != nil || !whole {
			return nil, false, err
		}
		found = rows.appendSelected(found, resource, selectors)
	}
	return found, true, nil
}

// rowsOf returns the relationships in a scope, of which those of resource are right for the reader's revision.
// It reports false if the scope is unpackable.
func (r *cachedReader) rowsOf(ctx context.Context, s scope, resource tuple.ObjectAndRelation, limit int) (_ packed, whole bool, err error) {
	e, ok := r.cache.lookup(s)
	if !ok && s.relation == "" && r.cache.unfilled.Load() > 0 {
		if err := r.readAhead(ctx, s); err != nil {
			return "", false, err
		}
		e, ok = r.cache.lookup(s)
	}
	if ok {
		if e.at == unpackable {
			return "", false, nil
		}
		// The clock is read after the entry, so it has noted every change that the entry includes.
		if r.cache.changed.last(resource) <= min(e.at, r.snapshot.at) {
			return e.packed, true, nil
		}
	}

	rels, err := r.page(ctx, search{filter: s.filter()}, limit+1)
	if err != nil {
		return "", false, err
	}
	e = entryOf(rels, limit, r.snapshot.at)
	r.cache.keep(s, e)
	return e.packed, e.at != unpackable, nil
}

// readAhead caches an object along with those that follow it in the index, up to one that is cached already. Finding
// the first costs as much as reading several more.
func (r *cachedReader) readAhead(ctx context.Context, first scope) error {
	from := &tuple.Relationship{}
	from.Resource = tuple.ObjectAndRelation{ObjectType: first.objectType, ObjectID: first.objectID}
	onward := search{filter: datastore.RelationshipsFilter{OptionalResourceType: first.objectType}, after: from}

	var (
		scopes  = []scope{first}
		entries []entry
		rels    []tuple.Relationship // of the last scope
		rows    int
	)
	err := r.read(ctx, func(db *statements, at revision) error {
		return onward.each(ctx, db, at, func(rel tuple.Relationship) bool {
			if s := (scope{objectType: first.objectType, objectID: rel.Resource.ObjectID}); s != scopes[len(scopes)-1] {
				if _, cached := r.cache.lookup(s); cached || rows >= readAheadRows {
					return false
				}
				scopes, entries, rels = append(scopes, s), append(entries, entryOf(rels, maxObjectRows, at)), rels[:0]
			}
			rows, rels = rows+1, append(rels, rel)
			return len(rels) <= maxObjectRows
		})
	})
	if err != nil {
		return err
	}
	for i, e := range append(entries, entryOf(rels, maxObjectRows, r.snapshot.at)) {
		r.cache.keep(scopes[i], e)
	}
	return nil
}

// worthKeeping is false for a revision that is outdated for this resource or subject, or not committed yet.
func (c *Cached) worthKeeping(end tuple.ObjectAndRelation, at revision) bool {
	return c.changed.last(end) <= at && at <= c.head.Load().revision
}

// keep stores e under the hash of its scope, with the scope itself in front of its text to tell collisions apart.
func (c *Cached) keep(s scope, e entry) {
	e.packed = packed(appendFields(make([]byte, 0, 128), s.objectType, s.objectID, s.relation, s.subjectType, s.subjectID)) + e.packed
	c.unfilled.Add(-int64(e.weight()))
	c.entries.Set(maphash.Comparable(hashSeed, s), e)
}

func (c *Cached) lookup(s scope) (entry, bool) {
	e, ok := c.entries.GetIfPresent(maphash.Comparable(hashSeed, s))
	p := &e.packed
	ok = ok && s == scope{p.next(), p.next(), p.next(), p.next(), p.next()}
	return e, ok
}
