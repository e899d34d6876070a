// Package paging owns how a list is cut into pages, and the cursors that lead from one to the next.
package paging

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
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

// Pager is a Page, opened for one list of one tenant.
type Pager struct {
	scope string
	Limit int
	// After is the last key of the page before, or "" for the first page.
	After string
}

// ErrCursor refuses a cursor that another list gave, or none did.
var ErrCursor = func() *refusal.Error {
	e := refusal.Invalid("cursor", "is not from this list: pass on next_cursor as it came, or leave it out to start again")
	e.Kind, e.Code = refusal.KindMalformed, "invalid_cursor"
	return e
}()

// Open checks a request for a page of the named list.
func Open(tenant, list string, p Page) (Pager, error) {
	if p.Limit < 0 || p.Limit > MaxLimit {
		return Pager{}, refusal.Invalid("limit", "must be from 1 to %d", MaxLimit)
	}
	opened := Pager{scope: scopeOf(tenant, list), Limit: p.Limit}
	if p.Limit == 0 {
		opened.Limit = DefaultLimit
	}
	var ok bool
	if opened.After, ok = openCursor(opened.scope, p.Cursor); !ok {
		return Pager{}, ErrCursor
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

// CursorAfter returns the cursor of the page that follows a key in the named list.
func CursorAfter(tenant, list, key string) string { return sealCursor(scopeOf(tenant, list), key) }

func scopeOf(tenant, list string) string { return tenant + "\x00" + list }

// Cut makes a page of items, of which there is one too many if another page follows.
func Cut[T any](p Pager, items []T, key func(T) string) List[T] {
	if len(items) <= p.Limit {
		return List[T]{Items: append([]T{}, items...)}
	}
	return List[T]{Items: items[:p.Limit], Next: sealCursor(p.scope, key(items[p.Limit-1]))}
}
