package ambittest

import (
	"context"
	"errors"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

var contract struct {
	once     sync.Once
	document *openapi3.T
	err      error
}

// Contract returns api/openapi.yaml, which callers must not change.
func Contract(t testing.TB) *openapi3.T {
	t.Helper()
	contract.once.Do(func() {
		contract.document, contract.err = openapi3.NewLoader().LoadFromFile(filepath.Join(testenv.Root(t), "api", "openapi.yaml"))
	})
	if contract.err != nil {
		t.Fatal(contract.err)
	}
	return contract.document
}

// conforms returns an error if an answer is not one that the document declares for the request.
func conforms(t testing.TB, request *http.Request, r *Response) error {
	document, path := Contract(t), request.URL.EscapedPath()
	operation := OperationOf(t, request)
	if operation == nil {
		if strings.HasPrefix(path, "/api/v1/") && r.Status < http.StatusBadRequest {
			return errors.New("openapi.yaml has no such operation")
		}
		return nil
	}
	input := &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{
			Request: request, Route: &routers.Route{Spec: document, Operation: operation},
		},
		Status: r.Status, Header: r.Header,
		Options: &openapi3filter.Options{
			IncludeResponseStatus: true,
			// The document says no more of these than their type, and the validator would have to parse them.
			ExcludeResponseBody: r.Status == http.StatusOK && strings.HasPrefix(r.Header.Get("Content-Type"), "text/"),
		},
	}
	return openapi3filter.ValidateResponse(context.Background(), input.SetBodyBytes(r.Body))
}

// OperationOf returns the document's operation for a request, or nil. It matches the path as it was sent, since an ID may
// hold an encoded slash. Of two templates that fit, the one with fewer parameters wins.
func OperationOf(t testing.TB, request *http.Request) (best *openapi3.Operation) {
	segments := strings.Split(request.URL.EscapedPath(), "/")
	fewest := len(segments)
	for template, item := range Contract(t).Paths.Map() {
		operation, parameters := item.Operations()[request.Method], strings.Count(template, "{")
		if operation != nil && parameters < fewest && fits(strings.Split(template, "/"), segments) {
			best, fewest = operation, parameters
		}
	}
	return best
}

func fits(template, segments []string) bool {
	if len(template) != len(segments) {
		return false
	}
	for i, part := range template {
		if part != segments[i] && !strings.HasPrefix(part, "{") {
			return false
		}
	}
	return true
}
