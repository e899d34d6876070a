package sqliteds

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	"github.com/authzed/spicedb/pkg/tuple"
)

// column is one of the six that identify a relationship.
type column int

const (
	resourceType column = iota
	resourceID
	relation
	subjectType
	subjectID
	subjectRelation
	keySize
)

var columnNames = strings.Split(keyColumns, ", ")

func keyOf(rel *tuple.Relationship) [keySize]string {
	return [keySize]string{
		rel.Resource.ObjectType, rel.Resource.ObjectID, rel.Resource.Relation,
		rel.Subject.ObjectType, rel.Subject.ObjectID, rel.Subject.Relation,
	}
}

// index is one of the two orders in which relationships are stored.
type index struct {
	name    string
	columns []column
}

var (
	byResource = index{"sqlite_autoindex_relationships_1", []column{resourceType, resourceID, relation, subjectType, subjectID, subjectRelation}}
	bySubject  = index{"by_subject", []column{subjectType, subjectID, subjectRelation, resourceType, resourceID, relation}}
)

// search is a query for relationships, which it turns into SQL.
type search struct {
	filter      datastore.RelationshipsFilter
	sort        options.SortOrder
	after, upTo *tuple.Relationship // bounds in the search's order; may be nil
}

func (s search) validate() error {
	if s.sort == options.Unsorted && (s.after != nil || s.upTo != nil) {
		return datastore.ErrCursorsWithoutSorting
	}
	if s.filter.OptionalResourceIDPrefix != "" && len(s.filter.OptionalResourceIds) > 0 {
		return errors.New("cannot filter by both resource IDs and an ID prefix")
	}
	// Prefixes are matched literally here, but SpiceDB's contract is to refuse what SQL's LIKE would not.
	if strings.Contains(s.filter.OptionalResourceIDPrefix, "%") {
		return errors.New("prefix cannot contain the percent sign")
	}
	return nil
}

// index is chosen here, as SQLite's planner has no statistics to choose by.
func (s search) index() index {
	f := s.filter
	_, subjectIDs := commonSubjects(f.OptionalSubjectsSelectors)
	switch {
	case f.OptionalResourceType != "" && len(f.OptionalResourceIds) > 0 && (f.OptionalResourceRelation != "" || len(subjectIDs) == 0):
		return byResource
	case len(subjectIDs) > 0, s.sort == options.BySubject && f.OptionalResourceIDPrefix == "":
		return bySubject
	default:
		return byResource
	}
}

// order is total even when no order was asked for, because each page resumes after the last row of the one before.
func (s search) order() []column {
	switch s.sort {
	case options.ByResource:
		return byResource.columns
	case options.BySubject:
		return bySubject.columns
	default:
		return s.index().columns
	}
}

// commonSubjects returns the type that all selectors name, if they do, and then their IDs, if each names some.
func commonSubjects(selectors []datastore.SubjectsSelector) (objectType string, ids []string) {
	if len(selectors) == 0 || selectors[0].OptionalSubjectType == "" {
		return "", nil
	}
	objectType = selectors[0].OptionalSubjectType
	everyHasIDs := true
	for _, selector := range selectors {
		if selector.OptionalSubjectType != objectType {
			return "", nil
		}
		everyHasIDs = everyHasIDs && len(selector.OptionalSubjectIds) > 0
		ids = append(ids, selector.OptionalSubjectIds...)
	}
	if !everyHasIDs {
		return objectType, nil
	}
	return objectType, ids
}

// each visits the results until visit returns false. The SQL has no LIMIT, as SQLite prepares a statement anew when
// that is rebound.
func (s search) each(ctx context.Context, db *statements, at revision, visit func(tuple.Relationship) bool) error {
	var row relationshipRow
	query, args := s.query(at)
	return db.each(ctx, query, args, row.columns(), func() (bool, error) {
		rel, err := row.relationship()
		return err == nil && visit(rel), err
	})
}

// page returns the first size results.
func (s search) page(ctx context.Context, db *statements, at revision, size int) (page []tuple.Relationship, err error) {
	err = s.each(ctx, db, at, func(rel tuple.Relationship) bool {
		page = append(page, rel)
		return len(page) < size
	})
	return page, err
}

func (s search) query(at revision) (string, []any) {
	from, args := s.from(at)
	return "SELECT " + rowColumns + from + " ORDER BY " + columnList(s.order()), args
}

// from returns the FROM and WHERE clauses.
func (s search) from(at revision) (string, []any) {
	f := s.filter
	var where conditions
	where.add("created <= ? AND deleted > ?", at, at)
	where.add("(expires IS NULL OR expires > ?)", time.Now().UnixMicro())
	where.equal(resourceType, f.OptionalResourceType)
	where.oneOf(resourceID, f.OptionalResourceIds)
	where.equal(relation, f.OptionalResourceRelation)
	where.subjects(f.OptionalSubjectsSelectors)

	if prefix := f.OptionalResourceIDPrefix; prefix != "" {
		// Given two lower bounds, SQLite might seek to the wrong one, so leave this one out if the cursor implies it.
		implied := s.after != nil && s.order()[0] == resourceType &&
			s.after.Resource.ObjectType == f.OptionalResourceType && s.after.Resource.ObjectID >= prefix
		if !implied {
			where.add("resource_id >= ?", prefix)
		}
		where.add("resource_id < ?", prefix+"\xff") // No text holds this byte.
	}
	where.bound(s.order(), ">", s.after)
	where.bound(s.order(), "<=", s.upTo)

	switch f.OptionalCaveatNameFilter.Option {
	case datastore.CaveatFilterOptionHasMatchingCaveat:
		where.add("caveat = ?", f.OptionalCaveatNameFilter.CaveatName)
	case datastore.CaveatFilterOptionNoCaveat:
		where.add("caveat IS NULL")
	case datastore.CaveatFilterOptionNone:
	}
	switch f.OptionalExpirationOption {
	case datastore.ExpirationFilterOptionHasExpiration:
		where.add("expires IS NOT NULL")
	case datastore.ExpirationFilterOptionNoExpiration:
		where.add("expires IS NULL")
	case datastore.ExpirationFilterOptionNone:
	}
	return " FROM relationships INDEXED BY " + s.index().name + " WHERE " + where.String(), where.args
}

func columnList(columns []column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = columnNames[c]
	}
	return strings.Join(names, ", ")
}

// conditions is a conjunction in SQL. An empty value or list adds no condition.
type conditions struct {
	terms  []string
	args   []any
	pinned [keySize]string // the one value that a column is held to, if any
}

func (w *conditions) String() string {
	if len(w.terms) == 0 {
		return "TRUE"
	}
	return strings.Join(w.terms, " AND ")
}

func (w *conditions) add(term string, args ...any) {
	w.terms = append(w.terms, term)
	w.args = append(w.args, args...)
}

func (w *conditions) equal(c column, value string) {
	if value != "" {
		w.add(columnNames[c]+" = ?", value)
		w.pinned[c] = value
	}
}

func (w *conditions) oneOf(c column, values []string) {
	switch len(values) {
	case 0:
	case 1:
		w.add(columnNames[c]+" = ?", values[0])
		w.pinned[c] = values[0]
	default:
		// One argument, so that lists of every length share a prepared statement.
		list, _ := json.Marshal(values) // Strings always encode.
		w.add(columnNames[c]+" IN (SELECT value FROM json_each(?))", string(list))
	}
}

func (w *conditions) subjects(selectors []datastore.SubjectsSelector) {
	if len(selectors) == 0 {
		return
	}
	if len(selectors) == 1 {
		w.subject(selectors[0])
		return
	}
	// An index cannot serve the alternatives, but it can serve what they have in common.
	objectType, ids := commonSubjects(selectors)
	w.equal(subjectType, objectType)
	w.oneOf(subjectID, ids)

	var alternatives conditions
	for _, selector := range selectors {
		var one conditions
		one.subject(selector)
		alternatives.add(one.String(), one.args...)
	}
	w.add("("+strings.Join(alternatives.terms, " OR ")+") IS TRUE", alternatives.args...)
}

func (w *conditions) subject(selector datastore.SubjectsSelector) {
	w.equal(subjectType, selector.OptionalSubjectType)
	w.oneOf(subjectID, selector.OptionalSubjectIds)

	relations := selector.RelationFilter
	if relations.OnlyNonEllipsisRelations {
		w.add("subject_relation != ?", tuple.Ellipsis)
		return
	}
	var allowed []string
	if relations.IncludeEllipsisRelation {
		allowed = append(allowed, tuple.Ellipsis)
	}
	if relations.NonEllipsisRelation != "" {
		allowed = append(allowed, relations.NonEllipsisRelation)
	}
	w.oneOf(subjectRelation, allowed)
}

// bound compares rows with a cursor. Leading columns that are pinned to the cursor's values are left out: only then
// does SQLite seek to the cursor instead of scanning up to it.
func (w *conditions) bound(order []column, operator string, cursor *tuple.Relationship) {
	if cursor == nil {
		return
	}
	key := keyOf(cursor)
	for len(order) > 1 && key[order[0]] != "" && w.pinned[order[0]] == key[order[0]] {
		order = order[1:]
	}
	args := make([]any, len(order))
	for i, c := range order {
		args[i] = key[c]
	}
	w.add("("+columnList(order)+") "+operator+" (?"+strings.Repeat(", ?", len(order)-1)+")", args...)
}
