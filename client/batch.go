package client

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
)

// Operation is one change of a batch. [Put], [Post], [Patch] and [Delete] make one from a route's body and the segments of
// its path, which they escape:
//
//	client.Put(client.NewUser{Access: client.Access{Role: "viewer"}}, "users", userID)
type Operation struct{ request request }

// Put returns an operation with that method. The body may be nil.
func Put(body any, path ...string) Operation { return Operation{put(body, path...)} }

// Post returns an operation with that method. The body may be nil.
func Post(body any, path ...string) Operation { return Operation{post(body, path...)} }

// Patch returns an operation with that method.
func Patch(body any, path ...string) Operation { return Operation{patch(body, path...)} }

// Delete returns an operation with that method.
func Delete(path ...string) Operation {
	return Operation{request{method: http.MethodDelete, path: path}}
}

// Result is what one operation of a batch answered. Data is JSON, and null for a deletion.
type Result struct {
	Status int             `json:"status"`
	Data   json.RawMessage `json:"data"`
}

// Batch makes up to 1,000 changes in the client's tenant, in order, all or none. [Error.Operation] says which one failed.
func (c *Client) Batch(ctx context.Context, operations ...Operation) ([]Result, error) {
	type encoded struct {
		Method string `json:"method"`
		Path   string `json:"path"`
		Body   any    `json:"body,omitempty"`
	}
	body := struct {
		Operations []encoded `json:"operations"`
	}{make([]encoded, len(operations))}
	for i, operation := range operations {
		path, err := operation.request.escapedPath()
		if err != nil {
			return nil, fmt.Errorf("%w: operations[%d]: %w", ErrInvalid, i, err)
		}
		body.Operations[i] = encoded{operation.request.method, path, operation.request.body}
	}
	return fetch[[]Result](ctx, c, post(body, "batch"))
}
