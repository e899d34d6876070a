package ambittest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Response is an answer, read whole. Its methods end the test when it is not as they expect.
//
// A field is a dotted path from the top of the body, such as "data.environments.0.id".
type Response struct {
	Status int
	Header http.Header
	Body   []byte

	t       testing.TB
	request string
	decoded any
}

// String gives the request and the start of the answer, for messages.
func (r *Response) String() string {
	return fmt.Sprintf("%s answered %d %.1500s", r.request, r.Status, r.Body)
}

// Is requires a status.
func (r *Response) Is(status int) *Response {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("want %d, but %s", status, r)
	}
	return r
}

// Field returns a value as encoding/json decodes it, or nil if there is none.
func (r *Response) Field(field string) any {
	r.t.Helper()
	if r.decoded == nil {
		require.NoError(r.t, json.Unmarshal(r.Body, &r.decoded), "%s", r)
	}
	return descend(r.decoded, field)
}

func descend(value any, field string) any {
	for name := range strings.SplitSeq(field, ".") {
		switch container := value.(type) {
		case JSON:
			value = container[name]
		case []any:
			index, err := strconv.Atoi(name)
			if err != nil || index >= len(container) {
				return nil
			}
			value = container[index]
		default:
			return nil
		}
	}
	return value
}

// Text returns a field that must be a string.
func (r *Response) Text(field string) string {
	r.t.Helper()
	text, ok := r.Field(field).(string)
	if !ok {
		r.t.Fatalf("want text in %s, but %s", field, r)
	}
	return text
}

// Has requires that a field is what want would be as JSON.
func (r *Response) Has(field string, want any) *Response {
	r.t.Helper()
	encoded, err := json.Marshal(want)
	require.NoError(r.t, err)
	var wanted any
	require.NoError(r.t, json.Unmarshal(encoded, &wanted))
	require.Equal(r.t, wanted, r.Field(field), "%s in: %s", field, r)
	return r
}

// Column returns one string field of each item of a list that answered 200.
func (r *Response) Column(field string) []string {
	r.t.Helper()
	items, ok := r.Is(http.StatusOK).Field("data").([]any)
	if !ok {
		r.t.Fatalf("want a list, but %s", r)
	}
	column := make([]string, len(items))
	for i, item := range items {
		if column[i], ok = descend(item, field).(string); !ok {
			r.t.Fatalf("want text in data.%d.%s, but %s", i, field, r)
		}
	}
	return column
}

// Data decodes the data of an answer that succeeded.
func Data[T any](r *Response) T {
	r.t.Helper()
	if r.Status/100 != 2 {
		r.t.Fatalf("want a success, but %s", r)
	}
	var envelope struct{ Data T }
	require.NoError(r.t, json.Unmarshal(r.Body, &envelope), "%s", r)
	return envelope.Data
}
