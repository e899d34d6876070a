package records

import (
	"encoding/binary"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/ambit-authz/ambit/internal/directory/paging"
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
		return &Filter{slices.Concat(f.conditions, other.conditions), slices.Concat(f.Args, other.Args)}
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
	return f.Containing("CASE WHEN search = '' THEN lower("+id+" || '\n' || name) ELSE search END", text)
}

func (f *Filter) condition() string { return strings.Join(f.conditions, " AND ") }

func (f *Filter) String() string { return " WHERE " + f.condition() }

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
	order := " ORDER BY " + t.Key
	if t.NewestFirst {
		order += " DESC"
	}
	switch {
	case key == "":
	case t.NewestFirst:
		f.And(t.Key+" < ?", key)
	default:
		f.above(t.Key, key)
	}
	return sqldb.All(r.Ctx, r.SQL, t.Fields, t.query(&f)+order+" LIMIT ?", append(f.Args, limit)...)
}

// above requires a column to be greater than some text. If the filter begins with such a bound, as those of TypeIs do, it
// raises that one. Given two, SQLite may seek by the lower, and walk from there past every earlier page.
func (f *Filter) above(column, text string) {
	if !strings.HasPrefix(f.condition(), column+" > ? AND ") {
		f.And(column+" > ?", text)
		return
	}
	f.Args = slices.Clone(f.Args)
	f.Args[0] = max(f.Args[0].(string), text)
}

// AfterIn is After for the matches of several filters, no two of which match one row.
func (t Table[T]) AfterIn(r Reader, parts []*Filter, key string, limit int) (items []T, err error) {
	for _, part := range parts {
		found, err := t.After(r, *part, key, limit)
		if err != nil {
			return nil, err
		}
		items = append(items, found...)
	}
	if len(parts) > 1 {
		slices.SortFunc(items, func(a, b T) int { return strings.Compare(t.KeyOf(a), t.KeyOf(b)) })
	}
	return items[:min(len(items), limit)], nil
}

// Page returns one page of the matches, with their total.
func (t Table[T]) Page(r Reader, f *Filter, p paging.Page) (paging.List[T], error) {
	return t.PageIn(r, []*Filter{f}, p)
}

// PageIn is Page for the matches of several filters, no two of which match one row.
func (t Table[T]) PageIn(r Reader, parts []*Filter, p paging.Page) (paging.List[T], error) {
	opened, err := paging.Open(r.Tenant, t.From, p)
	if err != nil {
		return paging.List[T]{}, err
	}
	items, err := t.AfterIn(r, parts, opened.After, opened.Limit+1)
	if err != nil {
		return paging.List[T]{}, err
	}
	list := paging.Cut(opened, items, t.KeyOf)
	if list.Next == "" && opened.After == "" {
		list.Total = len(items)
		return list, nil
	}
	for _, part := range parts {
		count, err := t.Count(r, part)
		if err != nil {
			return list, err
		}
		list.Total += count
	}
	return list, nil
}

// CursorAfter returns the cursor of the page that follows an item.
func (t Table[T]) CursorAfter(r Reader, item T) string {
	return paging.CursorAfter(r.Tenant, t.From, t.KeyOf(item))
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
