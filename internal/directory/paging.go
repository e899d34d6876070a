package directory

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"strings"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// The size of a page.
const (
	DefaultLimit = 100
	MaxLimit     = 1000
)

// Page asks for part of a list. The zero value is its first DefaultLimit items.
type Page struct {
	Limit  int
	Cursor string
}

// List is one page. Next is the cursor of the following page, or "" after the last. Total counts
// all pages; lookups leave it zero.
type List[T any] struct {
	Items []T
	Next  string
	Total int
}

// pager is a Page, opened for one list of one tenant.
type pager struct {
	scope string
	limit int
	after string // the last key of the page before
}

func (v *view) pager(p Page, list string) (pager, error) {
	if p.Limit < 0 || p.Limit > MaxLimit {
		return pager{}, invalid("limit", "must be from 1 to %d", MaxLimit)
	}
	opened := pager{scope: v.tenant + "\x00" + list, limit: p.Limit}
	if p.Limit == 0 {
		opened.limit = DefaultLimit
	}
	var ok bool
	if opened.after, ok = openCursor(opened.scope, p.Cursor); !ok {
		e := invalid("cursor", "is not from this list: pass on next_cursor as it came, or leave it out to start again")
		e.Kind, e.Code = Malformed, "invalid_cursor"
		return pager{}, e
	}
	return opened, nil
}

// A cursor is a key with a checksum that ties it to its list. It holds no secret and opens nothing.
const cursorSum = 8

func sealCursor(scope, key string) string {
	sum := sha256.Sum256([]byte(scope + "\x00" + key))
	return base64.RawURLEncoding.EncodeToString(append(sum[:cursorSum], key...))
}

func openCursor(scope, cursor string) (key string, ok bool) {
	if cursor == "" {
		return "", true
	}
	raw, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil || len(raw) <= cursorSum || bytes.IndexByte(raw[cursorSum:], 0) >= 0 {
		return "", false
	}
	key = string(raw[cursorSum:])
	return key, sealCursor(scope, key) == cursor
}

// cut makes a page of items, of which there is one too many if another page follows.
func cut[T any](p pager, items []T, key func(T) string) List[T] {
	if len(items) <= p.limit {
		return List[T]{Items: append([]T{}, items...)}
	}
	return List[T]{Items: items[:p.limit], Next: sealCursor(p.scope, key(items[p.limit-1]))}
}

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
	return f.and(column+` LIKE ? ESCAPE '\'`, "%"+escapeLike.Replace(fold(text))+"%")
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
		err = notFound(what, id)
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
func (t table[T]) page(v *view, f *filter, p Page) (List[T], error) {
	opened, err := v.pager(p, t.from)
	if err != nil {
		return List[T]{}, err
	}
	items, err := t.after(v, *f, opened.after, opened.limit+1)
	if err != nil {
		return List[T]{}, err
	}
	list := cut(opened, items, t.keyOf)
	if list.Total = len(items); list.Next != "" || opened.after != "" {
		list.Total, err = t.count(v, f)
	}
	return list, err
}
