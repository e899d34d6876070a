package records

import (
	"strings"

	"github.com/google/uuid"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Table says how to read a T from the database.
type Table[T any] struct {
	From, Columns string
	Fields        func(*T) []any
	// Key is the column that orders lists, and KeyOf its value.
	Key         string
	KeyOf       func(T) string
	newestFirst bool
}

// Filter is a WHERE clause.
type Filter struct {
	conditions []string
	Args       []any
}

// Where returns a filter with one condition.
func Where(condition string, args ...any) *Filter { return new(Filter).And(condition, args...) }

// And adds a condition.
func (f *Filter) And(condition string, args ...any) *Filter {
	f.conditions, f.Args = append(f.conditions, condition), append(f.Args, args...)
	return f
}

// Equal requires a column to have a value, unless the value is empty.
func (f *Filter) Equal(column, value string) *Filter {
	if value == "" {
		return f
	}
	return f.And(column+" = ?", value)
}

var likeEscaper = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)

// EscapeLike makes text stand for itself in a LIKE pattern whose escape is the backslash.
func EscapeLike(text string) string { return likeEscaper.Replace(text) }

// Containing requires a column of folded text to contain some text, unless that is empty.
func (f *Filter) Containing(column, text string) *Filter {
	if text == "" {
		return f
	}
	return f.And(column+` LIKE ? ESCAPE '\'`, "%"+EscapeLike(input.Fold(text))+"%")
}

func (f *Filter) String() string { return " WHERE " + strings.Join(f.conditions, " AND ") }

func (t Table[T]) query(f *Filter) string {
	return "SELECT " + t.Columns + " FROM " + t.From + f.String()
}

// All returns every match, in the order of the key.
func (t Table[T]) All(r Reader, f *Filter) ([]T, error) {
	return sqldb.All(r.Ctx, r.SQL, t.Fields, t.query(f)+" ORDER BY "+t.Key, f.Args...)
}

// Unordered is All without its order, which can lead SQLite to walk a whole tenant for a few rows.
func (t Table[T]) Unordered(r Reader, f *Filter) ([]T, error) {
	return sqldb.All(r.Ctx, r.SQL, t.Fields, t.query(f), f.Args...)
}

// Find returns the one match, or nil.
func (t Table[T]) Find(r Reader, f *Filter) (*T, error) {
	return sqldb.One(r.Ctx, r.SQL, t.Fields, t.query(f), f.Args...)
}

// Get returns the one match, or a NotFound error.
func (t Table[T]) Get(r Reader, f *Filter, what, id string) (*T, error) {
	found, err := t.Find(r, f)
	if err == nil && found == nil {
		err = refusal.NotFound(what, id)
	}
	return found, err
}

// Count returns the number of matches.
func (t Table[T]) Count(r Reader, f *Filter) (int, error) {
	return sqldb.Value[int](r.Ctx, r.SQL, "SELECT COUNT(*) FROM "+t.From+f.String(), f.Args...)
}

// After returns up to limit matches that follow a key, in the table's order.
func (t Table[T]) After(r Reader, f Filter, key string, limit int) ([]T, error) {
	compare, order := " > ?", " ORDER BY "+t.Key+" LIMIT ?"
	if t.newestFirst {
		compare, order = " < ?", " ORDER BY "+t.Key+" DESC LIMIT ?"
	}
	if key != "" {
		f.And(t.Key+compare, key)
	}
	return sqldb.All(r.Ctx, r.SQL, t.Fields, t.query(&f)+order, append(f.Args, limit)...)
}

// Page returns one page of the matches, with their total.
func (t Table[T]) Page(r Reader, f *Filter, p paging.Page) (paging.List[T], error) {
	opened, err := paging.Open(r.Tenant, t.From, p)
	if err != nil {
		return paging.List[T]{}, err
	}
	items, err := t.After(r, *f, opened.After, opened.Limit+1)
	if err != nil {
		return paging.List[T]{}, err
	}
	list := paging.Cut(opened, items, t.KeyOf)
	if list.Total = len(items); list.Next != "" || opened.After != "" {
		list.Total, err = t.Count(r, f)
	}
	return list, err
}

// NewID returns an ID that sorts after those made before it.
func NewID() string { return uuid.Must(uuid.NewV7()).String() }

// IDOrNew returns an ID, or a new one if it is empty.
func IDOrNew(id string) string {
	if id == "" {
		return NewID()
	}
	return id
}
