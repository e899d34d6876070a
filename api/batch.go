package api

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

// batchRoutes answers batches. Each operation goes through the handler that it would have alone, on a router of its own
// that neither authenticates nor logs.
type batchRoutes struct {
	server     *server
	operations *gin.Engine
}

// step is one operation on its way through that router.
type step struct {
	exchange *exchange
	answer   request.Answer
	err      error
}

type stepKey struct{}

var errNoOperation = invalid("path", "is no change that a batch can hold with this method. A path is written as in the manual, such as /users/kim")

// mountOperations gives that router the handlers that an operation can have.
func (h batchRoutes) mountOperations(routes wire.StrictServerInterface) {
	h.operations.Use(func(c *gin.Context) {
		s := c.Request.Context().Value(stepKey{}).(*step)
		c.Set(exchangeKey, s.exchange)
		s.answer, s.err = withhold(c, nextOf(c))
	})
	h.operations.NoRoute(handle(func(*gin.Context) error { return errNoOperation }))
	admit := func(c *gin.Context) error {
		if !h.server.contract.operation(c).changes || c.FullPath() == prefix+"/batch" {
			return errNoOperation
		}
		return h.server.conformAddress(c)
	}
	mountGenerated(h.operations.Group("", handle(admit), handle(h.server.conformBody)), routes)
}

func (h batchRoutes) Batch(ctx context.Context, r wire.BatchRequestObject) (wire.BatchResponseObject, error) {
	x, results := exchangeOf(ctx), make([]wire.BatchResult, len(r.Body.Operations))
	var failed error
	err := request.Together(x.ctx, h.server.requests, x.caller, func(caller *request.Caller) (err error) {
		failed = nil
		for i, operation := range r.Body.Operations {
			if results[i], err = h.perform(&exchange{id: x.id, ctx: x.ctx, caller: caller}, operation); err != nil {
				failed = blame(i, err)
				return err
			}
		}
		return nil
	})
	if err != nil {
		if failed != nil {
			return nil, failed
		}
		return nil, err
	}
	return wire.Batch200JSONResponse{Data: results, Meta: x.meta()}, nil
}

var changeMethods = []string{http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

func (h batchRoutes) perform(x *exchange, operation wire.BatchOperation) (result wire.BatchResult, err error) {
	if !slices.Contains(changeMethods, operation.Method) {
		return result, invalid("method", "must be one of "+strings.Join(changeMethods, ", ")+": a batch holds only changes")
	}
	address, err := url.ParseRequestURI(prefix + operation.Path)
	if err != nil {
		return result, invalid("path", "must have its IDs percent-encoded: write a percent sign as %25")
	}
	s := &step{exchange: x}
	r := &http.Request{
		Method: operation.Method, URL: address, Header: http.Header{},
		Body: io.NopCloser(bytes.NewReader(operation.Body)), ContentLength: int64(len(operation.Body)),
	}
	h.operations.ServeHTTP(nowhere{}, withRawPath(r.WithContext(context.WithValue(x.ctx, stepKey{}, s))))
	if s.err != nil || len(s.answer.Body) == 0 {
		return wire.BatchResult{Status: s.answer.Status}, s.err
	}
	err = json.Unmarshal(s.answer.Body, &result) // The envelope's data is the result's.
	result.Status = s.answer.Status
	return result, err
}

// blame makes an operation's failure the batch's.
func blame(index int, err error) error {
	f, name := *failureOf(err), fmt.Sprintf("operations[%d]", index)
	f.details = lists.Map(f.details, func(d wire.ErrorDetail) wire.ErrorDetail {
		if !slices.Contains([]string{"method", "path", "body"}, d.Field) {
			d.Field = "body." + d.Field
		}
		d.Field = name + "." + d.Field
		return d
	})
	if len(f.details) == 0 {
		f.details = []wire.ErrorDetail{{Field: name, Message: f.message}}
	}
	f.message = name + ": " + f.message
	return &f
}

// nowhere stands in for the connection of an operation, whose answer is withheld.
type nowhere struct{}

func (nowhere) Header() http.Header { return http.Header{} }

func (nowhere) Write(text []byte) (int, error) { return len(text), nil }

func (nowhere) WriteHeader(int) {}
