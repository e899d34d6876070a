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
	e, ok := c.lookup(footprintScope(subject))
	if !ok && c.unfilled.Load() > 0 && c.worthKeeping(subject, at) {
		if err := c.readFootprintsAhead(ctx, at, subject); err != nil {
			return Footprint{}, err
		}
		e, ok = c.lookup(footprintScope(subject))
	}
	if ok && c.changed.last(subject) <= min(e.at, at) {
		return Footprint{e.packed}, nil
	}
	var footprint Footprint
	err := snapshot{c.Datastore, at}.read(ctx, func(db *statements, at revision) (err error) {
		footprint, err = readFootprint(ctx, db, at, subject)
		return err
	})
	if err == nil && c.worthKeeping(subject, at) {
		c.keep(footprintScope(subject), entry{at, footprint.pairs})
	}
	return footprint, err
}

func footprintScope(subject tuple.ObjectAndRelation) scope {
	return scope{relation: subject.Relation, subjectType: subject.ObjectType, subjectID: subject.ObjectID}
}

// footprintOf takes resource types and relations in any order, with repeats.
func footprintOf(seen [][2]string) Footprint {
	slices.SortFunc(seen, func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
	text := make([]byte, 0, 128)
	for _, pair := range slices.Compact(seen) {
		text = appendFields(text, pair[:]...)
	}
	return Footprint{packed(text)}
}

// readFootprint has a cost that is bounded by the number of types.
func readFootprint(ctx context.Context, db *statements, at revision, subject tuple.ObjectAndRelation) (Footprint, error) {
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
			return Footprint{}, err
		}
	}
	return footprintOf(seen), nil
}

// readFootprintsAhead is readAhead for footprints. It stops at a subject with too many rows, and leaves that one out.
func (c *Cached) readFootprintsAhead(ctx context.Context, at revision, first tuple.ObjectAndRelation) error {
	const query = `SELECT subject_id, subject_relation, resource_type, relation FROM relationships INDEXED BY by_subject
		WHERE subject_type = ? AND (subject_id, subject_relation) >= (?, ?) AND deleted > ? ORDER BY subject_id, subject_relation`
	var (
		whole        = map[tuple.ObjectAndRelation]Footprint{}
		current, row = first, first
		pair         [2]string
		seen         [][2]string // of the current subject
		rows         int
	)
	err := snapshot{c.Datastore, at}.read(ctx, func(db *statements, at revision) error {
		args := []any{first.ObjectType, first.ObjectID, first.Relation, at}
		return db.each(ctx, query, args, []any{&row.ObjectID, &row.Relation, &pair[0], &pair[1]}, func() (bool, error) {
			if row != current {
				if _, cached := c.lookup(footprintScope(row)); cached || rows >= readAheadRows {
					return false, nil
				}
				whole[current] = footprintOf(seen)
				current, seen = row, seen[:0]
			}
			rows, seen = rows+1, append(seen, pair)
			return len(seen) < maxFootprintRows, nil
		})
	})
	if err != nil {
		return err
	}
	if len(seen) < maxFootprintRows {
		whole[current] = footprintOf(seen)
	}
	for subject, footprint := range whole {
		c.keep(footprintScope(subject), entry{at, footprint.pairs})
	}
	return nil
}
