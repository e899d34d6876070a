package client

import (
	"bytes"
	"context"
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
	"unicode/utf8"
)

const (
	pageSize = 500
	// maxAnswer is far above the largest page, and bounds what a wrong server can make the client hold.
	maxAnswer = 64 << 20
)

// request is one call under /api/v1. The path's segments are not yet escaped.
type request struct {
	method string
	path   []string
	query  url.Values
	body   any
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

// envelope is every answer's shape. Data is nil if the answer has none.
type envelope[T any] struct {
	Data  *T     `json:"data"`
	Error *Error `json:"error"`
	Meta  struct {
		RequestID  string `json:"request_id"`
		NextCursor string `json:"next_cursor"`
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

// send returns a successful answer, which has data unless the request was a DELETE.
func send[T any](ctx context.Context, c *Client, r request) (answer envelope[T], err error) {
	outgoing, err := c.encode(ctx, r)
	if err != nil {
		return answer, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	response, err := c.link.http.Do(outgoing)
	if err != nil {
		return answer, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusNoContent && r.method == http.MethodDelete {
		return answer, nil
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	if err != nil {
		return answer, fmt.Errorf("%w: reading the answer: %w", ErrUnavailable, err)
	}
	readable, succeeded := json.Unmarshal(body, &answer) == nil, response.StatusCode < http.StatusMultipleChoices
	switch {
	case readable && !succeeded && answer.Error != nil && answer.Meta.RequestID != "":
		answer.Error.Status, answer.Error.RequestID = response.StatusCode, answer.Meta.RequestID
		return answer, answer.Error
	case !readable || !succeeded || answer.Data == nil:
		return answer, fmt.Errorf("%w: %s answered %s, and not in Ambit's format", ErrUnavailable, c.link.base, response.Status)
	case response.StatusCode == http.StatusAccepted && c.onPending != nil:
		c.onPending(answer.Meta.RequestID)
	}
	return answer, nil
}

func (c *Client) encode(ctx context.Context, r request) (*http.Request, error) {
	if slices.Contains(r.path, "") {
		return nil, fmt.Errorf("an ID in /%s is empty", strings.Join(r.path, "/"))
	}
	address := c.link.base
	for _, segment := range r.path {
		address += "/" + escape(segment)
	}
	if len(r.query) > 0 {
		address += "?" + r.query.Encode()
	}
	var body io.Reader
	if r.body != nil {
		if !validText(reflect.ValueOf(r.body)) {
			return nil, errors.New("IDs and names must be UTF-8 text")
		}
		text, err := json.Marshal(r.body)
		if err != nil {
			return nil, err
		}
		body = bytes.NewReader(text)
	}
	outgoing, err := http.NewRequestWithContext(ctx, r.method, address, body)
	if err != nil {
		return nil, err
	}
	outgoing.Header.Set("Authorization", c.link.authorization)
	if body != nil {
		outgoing.Header.Set("Content-Type", "application/json")
	}
	return outgoing, errors.Join(setID(outgoing.Header, tenantHeader, c.tenant), setID(outgoing.Header, actorHeader, c.actor))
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
	case reflect.Pointer:
		return v.IsNil() || validText(v.Elem())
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
