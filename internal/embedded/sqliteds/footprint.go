package sqliteds

import (
	"context"
	"slices"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/tuple"
)

// maxFootprintRows is how many relationships of one subject are read before the rest of a type is assumed.
const maxFootprintRows = 64

// Footprint lists the relations, by resource type, in which one subject appears on any object. It may list too many,
// never too few. Subjects that appear in the same relations have equal footprints.
type Footprint struct{ pairs packed } // resource type and relation, where "" is every relation

// Has reports whether the subject may be in this relation of some object of this type.
func (f Footprint) Has(resourceType, relation string) bool {
	for p := f.pairs; p != ""; {
		if t, r := p.next(), p.next(); t == resourceType && (r == relation || r == "") {
			return true
		}
	}
	return false
}

// Footprint returns the footprint of subject as of rev.
func (c *Cached) Footprint(ctx context.Context, rev datastore.Revision, subject tuple.ObjectAndRelation) (Footprint, error) {
	at := ownRevision(rev)
	s := scope{relation: subject.Relation, subjectType: subject.ObjectType, subjectID: subject.ObjectID}
	if e, ok := c.lookup(s); ok && c.changed.last(subject) <= min(e.at, at) {
		return Footprint{e.packed}, nil
	}
	var pairs []string
	err := snapshot{c.Datastore, at}.read(ctx, func(db *statements, at revision) (err error) {
		pairs, err = readFootprint(ctx, db, at, subject)
		return err
	})
	if err != nil {
		return Footprint{}, err
	}
	footprint := Footprint{packed(appendFields(nil, pairs...))}
	if c.worthKeeping(subject, at) {
		c.keep(s, entry{at, footprint.pairs})
	}
	return footprint, nil
}

// readFootprint returns types and relations in turn, sorted. Its cost is bounded by the number of types.
func readFootprint(ctx context.Context, db *statements, at revision, subject tuple.ObjectAndRelation) ([]string, error) {
	const query = `SELECT resource_type, relation FROM relationships INDEXED BY by_subject
		WHERE subject_type = ? AND subject_id = ? AND subject_relation = ? AND resource_type > ? AND deleted > ?`
	var (
		seen             [][2]string
		objectType, name string
	)
	for rows := maxFootprintRows; rows == maxFootprintRows; {
		rows = 0
		// Rows that are expired, or newer than at, are let in: the index alone then answers.
		args := []any{subject.ObjectType, subject.ObjectID, subject.Relation, objectType, at}
		err := db.each(ctx, query, args, []any{&objectType, &name}, func() (bool, error) {
			if rows++; rows == maxFootprintRows {
				name = ""
			}
			seen = append(seen, [2]string{objectType, name})
			return rows < maxFootprintRows, nil
		})
		if err != nil {
			return nil, err
		}
	}
	slices.SortFunc(seen, func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
	var pairs []string
	for _, pair := range slices.Compact(seen) {
		pairs = append(pairs, pair[:]...)
	}
	return pairs, nil
}
