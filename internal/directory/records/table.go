package records

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Table says how to read a T from the database.
type Table[T any] struct {
	From, Columns string
	Fields        func(*T) []any
	// Key is the column that orders lists, and KeyOf its value.
	Key         string
	KeyOf       func(T) string
	NewestFirst bool
	// Orders are the other orders in which a page can be asked for. Each is an SQL expression whose text sorts that way.
	Orders map[string]string
}

// Filter is a WHERE clause.
type Filter struct {
	conditions []string
	Args       []any
	// from, unless empty, stands in for the table's From.
	from string
}

// Where returns a filter with one condition.
func Where(condition string, args ...any) *Filter { return new(Filter).And(condition, args...) }

// And adds a condition.
func (f *Filter) And(condition string, args ...any) *Filter {
	f.conditions, f.Args = append(f.conditions, condition), append(f.Args, args...)
	return f
}

// From has the filter read from other rows than those of its table, which must have the same columns.
func (f *Filter) From(source string) *Filter {
	f.from = source
	return f
}

// Equal requires a column to have a value, unless the value is empty.
func (f *Filter) Equal(column, value string) *Filter {
	if value == "" {
		return f
	}
	return f.And(column+" = ?", value)
}

// AndAny requires one of some other filters to match. With none, nothing does.
func (f *Filter) AndAny(others []*Filter) *Filter {
	alternatives, args := []string{"FALSE"}, []any{}
	for _, other := range others {
		alternatives, args = append(alternatives, other.condition()), append(args, other.Args...)
	}
	return f.And("("+strings.Join(alternatives, " OR ")+")", args...)
}

// Split returns, for each of some other filters, one that requires both it and f.
func (f *Filter) Split(others []*Filter) []*Filter {
	return lists.Map(others, func(other *Filter) *Filter {
		return &Filter{slices.Concat(f.conditions, other.conditions), slices.Concat(f.Args, other.Args), f.from}
	})
}

var likeEscaper = strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`)

func (f *Filter) like(column, part string) *Filter {
	return f.And(column+` LIKE ? ESCAPE '\'`, "%"+likeEscaper.Replace(part)+"%")
}

// Listing requires a column that holds a list of permissions to have one.
func (f *Filter) Listing(column, permission string) *Filter {
	return f.like(column, `"`+permission+`"`)
}

// Containing requires a column that holds the form of fold.Search to contain some text, unless that is empty.
func (f *Filter) Containing(column, text string) *Filter {
	if text == "" {
		return f
	}
	return f.like(column, fold.Search(text))
}

// Named is Containing for a table whose column search holds fold.NameSearch. id is an SQL expression for the ID.
func (f *Filter) Named(id, text string) *Filter {
	return f.Containing(NameSearch(id), text)
}

// NameSearch is an SQL expression for the text in which Named looks.
func NameSearch(id string) string {
	return "CASE WHEN search = '' THEN lower(" + id + " || '\n' || name) ELSE search END"
}

func (f *Filter) condition() string { return strings.Join(f.conditions, " AND ") }

func (f *Filter) String() string { return " WHERE " + f.condition() }

// source is the FROM and the WHERE of a query on a table.
func (f *Filter) source(table string) string { return " FROM " + cmp.Or(f.from, table) + f.String() }

func (f *Filter) count(r Reader, table string) (int, error) {
	return sqldb.Value[int](r.Ctx, r.SQL, "SELECT COUNT(*)"+f.source(table), f.Args...)
}

func (t Table[T]) query(f *Filter) string {
	return "SELECT " + t.Columns + f.source(t.From)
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
	return f.count(r, t.From)
}

// NewID returns an ID that sorts after those made before it.
func NewID() string { return uuid.Must(uuid.NewV7()).String() }

// IDAt is NewID by another clock. Of those with one time, one with a higher number sorts later.
func IDAt(now time.Time, number uint32) string {
	id := uuid.Must(uuid.NewRandom())
	// These are the 48 bits of milliseconds, the version, and the 12 bits of a fraction that RFC 9562 allows.
	binary.BigEndian.PutUint64(id[:], uint64(now.UnixMilli())<<16|0x7000|uint64(now.Nanosecond()%1e6)>>8)
	binary.BigEndian.PutUint32(id[8:], 1<<31|number)
	return id.String()
}

// IDOrNew returns an ID, or a new one if it is empty.
func IDOrNew(id string) string {
	if id == "" {
		return NewID()
	}
	return id
}
