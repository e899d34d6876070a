package client

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const pageSize = 500

// request is one call under /api/v1. The path's segments are not yet escaped.
type request struct {
	method string
	path   []string
	query  url.Values
	body   any
	// recorded is true of a check that goes into the audit log. It takes no idempotency key, and so is not retried.
	recorded bool
	// long is true of a request that only its context bounds.
	long bool
}

func get(path ...string) request { return request{method: http.MethodGet, path: path} }

func post(body any, path ...string) request {
	return request{method: http.MethodPost, path: path, body: body}
}

func put(body any, path ...string) request {
	return request{method: http.MethodPut, path: path, body: body}
}

func patch(body any, path ...string) request {
	return request{method: http.MethodPatch, path: path, body: body}
}

// where adds a filter to a list, unless its value is empty.
func (r request) where(name, value string) request {
	if value != "" {
		query := url.Values{}
		maps.Copy(query, r.query)
		query.Set(name, value)
		r.query = query
	}
	return r
}

// at is where for a time, unless that is zero.
func (r request) at(name string, t time.Time) request {
	if t.IsZero() {
		return r
	}
	return r.where(name, t.Format(time.RFC3339Nano))
}

// envelope is every answer's shape. Data is nil if the answer has none.
type envelope[T any] struct {
	Data  *T     `json:"data"`
	Error *Error `json:"error"`
	Meta  struct {
		RequestID  string `json:"request_id"`
		NextCursor string `json:"next_cursor"`
		HasMore    bool   `json:"has_more"`
	} `json:"meta"`
}

// fetch returns the data of a request's answer.
func fetch[T any](ctx context.Context, c *Client, r request) (data T, err error) {
	answer, err := send[T](ctx, c, r)
	if err != nil {
		return data, err
	}
	return *answer.Data, nil
}

func (c *Client) remove(ctx context.Context, path ...string) error {
	_, err := send[struct{}](ctx, c, request{method: http.MethodDelete, path: path})
	return err
}

// list iterates over a list that takes its cursor in the query.
func list[T any](ctx context.Context, c *Client, r request) iter.Seq2[T, error] {
	return pages[T](ctx, c, func(cursor string) request { return r.where("limit", strconv.Itoa(pageSize)).where("cursor", cursor) })
}

// listOf is list for one person. An empty ID would otherwise list everybody's.
func listOf[T any](ctx context.Context, c *Client, r request, userID string) iter.Seq2[T, error] {
	if userID == "" {
		return func(yield func(T, error) bool) { yield(*new(T), fmt.Errorf("%w: the user's ID is empty", ErrInvalid)) }
	}
	return list[T](ctx, c, r.where("user_id", userID))
}

// pages yields each item of each page. After a failure it yields the error, once, and ends.
func pages[T any](ctx context.Context, c *Client, page func(cursor string) request) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for cursor := ""; ; {
			answer, err := send[[]T](ctx, c, page(cursor))
			if err != nil {
				var none T
				yield(none, err)
				return
			}
			for _, item := range *answer.Data {
				if !yield(item, nil) {
					return
				}
			}
			if cursor = answer.Meta.NextCursor; cursor == "" {
				return
			}
		}
	}
}

// Collect gathers all of a list. It returns the whole list or an error, never a part.
func Collect[T any](items iter.Seq2[T, error]) ([]T, error) {
	all := []T{}
	for item, err := range items {
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, nil
}

func (r request) escapedPath() (string, error) {
	if slices.Contains(r.path, "") {
		return "", fmt.Errorf("an ID in /%s is empty", strings.Join(r.path, "/"))
	}
	var path strings.Builder
	for _, segment := range r.path {
		path.WriteString("/" + escape(segment))
	}
	return path.String(), nil
}

// file is a body that is sent as it is.
type file []byte

func (r request) content() (body []byte, contentType string, err error) {
	if table, ok := r.body.(file); ok {
		return table, "application/octet-stream", nil
	}
	if !validText(reflect.ValueOf(r.body)) {
		return nil, "", errors.New("IDs and names must be UTF-8 text")
	}
	body, err = json.Marshal(r.body)
	return body, "application/json", err
}

func (c *Client) encode(ctx context.Context, r request) (*http.Request, error) {
	path, err := r.escapedPath()
	if err != nil {
		return nil, err
	}
	if len(r.query) > 0 {
		path += "?" + r.query.Encode()
	}
	header := http.Header{"Authorization": {c.link.authorization}}
	var body io.Reader
	if r.body != nil {
		content, contentType, err := r.content()
		if err != nil {
			return nil, err
		}
		body = bytes.NewReader(content)
		header.Set("Content-Type", contentType)
	}
	outgoing, err := http.NewRequestWithContext(ctx, r.method, c.link.base+path, body)
	if err != nil {
		return nil, err
	}
	outgoing.Header = header
	switch {
	case !r.changes():
	case c.key == nil:
		header.Set(keyHeader, rand.Text())
	case *c.key == "" || strings.ContainsFunc(*c.key, unicode.IsControl):
		return nil, errors.New("the idempotency key is empty or has control characters")
	default:
		header.Set(keyHeader, *c.key)
	}
	return outgoing, errors.Join(setID(header, tenantHeader, c.tenant), setID(header, actorHeader, c.actor))
}

// changes is false of a read, a check and a lookup.
func (r request) changes() bool {
	return r.method != http.MethodGet && r.path[0] != "check" && r.path[0] != "lookup"
}

func setID(header http.Header, name string, id *string) error {
	if id == nil {
		return nil
	}
	if *id == "" {
		return fmt.Errorf("the ID for %s is empty", name)
	}
	header.Set(name, escape(*id))
	return nil
}

// escape percent-encodes an ID. Those made of dots would otherwise be steps in the path.
func escape(id string) string {
	if id == "." || id == ".." {
		return strings.Repeat("%2E", len(id))
	}
	return url.PathEscape(id)
}

// validText reports whether every string in a value is UTF-8. encoding/json would replace the
// bytes that are not, and so turn one ID into another.
func validText(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.String:
		return utf8.ValidString(v.String())
	case reflect.Pointer, reflect.Interface:
		return v.IsNil() || validText(v.Elem())
	case reflect.Map:
		for key, value := range v.Seq2() {
			if !validText(key) || !validText(value) {
				return false
			}
		}
	case reflect.Slice:
		for i := range v.Len() {
			if !validText(v.Index(i)) {
				return false
			}
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); field.CanInterface() && !validText(field) {
				return false
			}
		}
	}
	return true
}
