// Package paging owns how a list is cut into pages, and the cursors that lead from one to the next.
package paging

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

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
	Order  Order
}

// Order sorts a list by something other than its key. The zero value is the list's own order.
type Order struct {
	// By is one of the orders that the list offers, or "" for its own.
	By       string
	Reversed bool
}

// List is one page. Next is the cursor of the following page, or "" after the last. Total counts
// all pages; lookups leave it zero.
type List[T any] struct {
	Items []T
	Next  string
	Total int
	// Previous is the cursor of the page before. It is "" on the first page, and in a list that goes only forward.
	Previous string
}

// With returns a list's place and total with other items.
func With[T, U any](list List[T], items []U) List[U] {
	return List[U]{Items: items, Next: list.Next, Total: list.Total, Previous: list.Previous}
}

// Pager is a Page, opened for one list of one tenant.
type Pager struct {
	scope string
	Limit int
	// After is the last key of the page before, or "" for the first page.
	After string
	// Backward is true for a Previous cursor. The list is then walked in reverse, and After is the first key of the page that follows.
	Backward bool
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
	if p.Order != (Order{}) {
		opened.scope += fmt.Sprint("\x00", p.Order)
	}
	var ok bool
	if opened.After, ok = openCursor(opened.scope, p.Cursor); ok {
		return opened, nil
	}
	if opened.After, opened.Backward = openCursor(opened.scope+backward, p.Cursor); !opened.Backward {
		return Pager{}, ErrCursor
	}
	return opened, nil
}

// backward ends the scope of a Previous cursor.
const backward = "\x00backward"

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

// CutEitherWay is Cut for a list that heeds Pager.Backward, and gives the items in the order in which it walked them.
func CutEitherWay[T any](p Pager, items []T, key func(T) string) List[T] {
	more := len(items) > p.Limit
	list := List[T]{Items: append([]T{}, items[:min(len(items), p.Limit)]...)}
	if len(items) == 0 {
		return list
	}
	earlier, later := p.After != "", more
	if p.Backward {
		slices.Reverse(list.Items)
		earlier, later = more, true
	}
	if earlier {
		list.Previous = sealCursor(p.scope+backward, key(list.Items[0]))
	}
	if later {
		list.Next = sealCursor(p.scope, key(list.Items[len(list.Items)-1]))
	}
	return list
}

// Among returns a page of a whole list that is in the order of its keys.
func Among[T any](p Pager, all []T, key func(T) string) List[T] {
	at, found := slices.BinarySearchFunc(all, p.After, func(item T, after string) int { return strings.Compare(key(item), after) })
	walked := all[at:]
	if p.Backward {
		walked = slices.Clone(all[max(0, at-p.Limit-1):at])
		slices.Reverse(walked)
	} else if found {
		walked = walked[1:]
	}
	list := CutEitherWay(p, walked, key)
	list.Total = len(all)
	return list
}
