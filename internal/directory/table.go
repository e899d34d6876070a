package directory

import (
	"strings"

	"github.com/google/uuid"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// table says how to read a T from the database.
type table[T any] struct {
	from, columns string
	fields        func(*T) []any
	// key is the column that orders lists, and keyOf its value.
	key         string
	keyOf       func(T) string
	newestFirst bool
}

// filter is a WHERE clause.
type filter struct {
	conditions []string
	args       []any
}

func where(condition string, args ...any) *filter { return new(filter).and(condition, args...) }

func (f *filter) and(condition string, args ...any) *filter {
	f.conditions, f.args = append(f.conditions, condition), append(f.args, args...)
	return f
}

// equal requires a column to have a value, unless the value is empty.
func (f *filter) equal(column, value string) *filter {
	if value == "" {
		return f
	}
	return f.and(column+" = ?", value)
}

var escapeLike = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)

// containing requires a column of folded text to contain some text, unless that is empty.
func (f *filter) containing(column, text string) *filter {
	if text == "" {
		return f
	}
	return f.and(column+` LIKE ? ESCAPE '\'`, "%"+escapeLike.Replace(input.Fold(text))+"%")
}

func (f *filter) String() string { return " WHERE " + strings.Join(f.conditions, " AND ") }

func (t table[T]) query(f *filter) string {
	return "SELECT " + t.columns + " FROM " + t.from + f.String()
}

func (t table[T]) all(v *view, f *filter) ([]T, error) {
	return sqldb.All(v.ctx, v.q, t.fields, t.query(f)+" ORDER BY "+t.key, f.args...)
}

// unordered is all without its order, which can lead SQLite to walk a whole tenant for a few rows.
func (t table[T]) unordered(v *view, f *filter) ([]T, error) {
	return sqldb.All(v.ctx, v.q, t.fields, t.query(f), f.args...)
}

// find returns the one match, or nil.
func (t table[T]) find(v *view, f *filter) (*T, error) {
	return sqldb.One(v.ctx, v.q, t.fields, t.query(f), f.args...)
}

// get returns the one match, or a NotFound error.
func (t table[T]) get(v *view, f *filter, what, id string) (*T, error) {
	found, err := t.find(v, f)
	if err == nil && found == nil {
		err = refusal.NotFound(what, id)
	}
	return found, err
}

func (t table[T]) count(v *view, f *filter) (int, error) {
	return sqldb.Value[int](v.ctx, v.q, "SELECT COUNT(*) FROM "+t.from+f.String(), f.args...)
}

// after returns up to limit matches that follow a key, in the table's order.
func (t table[T]) after(v *view, f filter, key string, limit int) ([]T, error) {
	compare, order := " > ?", " ORDER BY "+t.key+" LIMIT ?"
	if t.newestFirst {
		compare, order = " < ?", " ORDER BY "+t.key+" DESC LIMIT ?"
	}
	if key != "" {
		f.and(t.key+compare, key)
	}
	return sqldb.All(v.ctx, v.q, t.fields, t.query(&f)+order, append(f.args, limit)...)
}

// page returns one page of the matches, with their total.
func (t table[T]) page(v *view, f *filter, p paging.Page) (paging.List[T], error) {
	opened, err := paging.Open(v.tenant, t.from, p)
	if err != nil {
		return paging.List[T]{}, err
	}
	items, err := t.after(v, *f, opened.After, opened.Limit+1)
	if err != nil {
		return paging.List[T]{}, err
	}
	list := paging.Cut(opened, items, t.keyOf)
	if list.Total = len(items); list.Next != "" || opened.After != "" {
		list.Total, err = t.count(v, f)
	}
	return list, err
}

// newID returns an ID that sorts after those made before it.
func newID() string { return uuid.Must(uuid.NewV7()).String() }

func idOrNew(id string) string {
	if id == "" {
		return newID()
	}
	return id
}
