package api

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/conform"
	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/scim"
	"github.com/ambit-authz/ambit/internal/suggest"
)

// statusClientGone is nginx's code for a client that hung up. It keeps those out of the 503s.
const statusClientGone = 499

var statusOfKind = map[refusal.Kind]int{
	refusal.KindMalformed:       http.StatusBadRequest,
	refusal.KindUnauthenticated: http.StatusUnauthorized,
	refusal.KindForbidden:       http.StatusForbidden,
	refusal.KindNotFound:        http.StatusNotFound,
	refusal.KindConflict:        http.StatusConflict,
	refusal.KindGone:            http.StatusGone,
	refusal.KindTooLarge:        http.StatusRequestEntityTooLarge,
	refusal.KindInvalid:         http.StatusUnprocessableEntity,
	refusal.KindUnavailable:     http.StatusServiceUnavailable,
}

// failure is an error as HTTP shows it. All but cause is sent.
type failure struct {
	status        int
	code, message string
	details       []wire.ErrorDetail
	cause         error
	// fault is set for an error of SCIM that has a type.
	fault scim.Fault
}

func (f *failure) Error() string { return f.message }

// malformed makes a 400 of an error whose text is for the caller.
func malformed(err error) error {
	text := err.Error()
	return &failure{status: http.StatusBadRequest, code: "malformed", message: strings.ToUpper(text[:1]) + text[1:] + "."}
}

// invalid makes a 422 that blames one field. The message continues a sentence that starts with it.
func invalid(field, message string) error {
	return nonconforming(conform.Problems{{Field: field, Message: message}})
}

// nonconforming makes a 422 or a 400 of an error from package conform.
func nonconforming(err error) error {
	problems, ok := errors.AsType[conform.Problems](err)
	if !ok {
		return malformed(err)
	}
	return &failure{
		status: http.StatusUnprocessableEntity, code: "invalid", message: problems.Error() + ".",
		details: lists.Map(problems, func(p conform.Problem) wire.ErrorDetail { return wire.ErrorDetail{Field: p.Field, Message: p.Message} }),
	}
}

// failureOf parts what the caller may see of any error from what only the log may.
func failureOf(err error) *failure {
	if f, ok := errors.AsType[*failure](err); ok {
		return f
	}
	if e, ok := errors.AsType[*refusal.Error](err); ok && statusOfKind[e.Kind] != 0 {
		return &failure{
			status: statusOfKind[e.Kind], code: e.Code, message: e.Message, cause: e.Cause,
			details: lists.Map(e.Details, func(d refusal.Detail) wire.ErrorDetail { return wire.ErrorDetail(d) }),
		}
	}
	return &failure{
		status: http.StatusServiceUnavailable, code: "unavailable", cause: err,
		message: "Ambit cannot answer just now; its log says why. Try again.",
	}
}

// fail ends a request with an error in the envelope. If part of an answer has gone out, it cuts the
// connection instead, so that the part cannot pass for the whole.
func fail(c *gin.Context, err error) {
	x, f := exchangeOf(c), failureOf(err)
	if c.Abort(); x.withheld != nil {
		x.withheld.err = err
		return
	}
	if f.status == http.StatusServiceUnavailable && errors.Is(c.Request.Context().Err(), context.Canceled) {
		f = &failure{status: statusClientGone, code: "canceled", message: "The client closed the connection."}
	}
	x.code, x.cause = f.code, f.cause
	if c.Writer.Written() {
		panic(http.ErrAbortHandler)
	}
	switch f.status {
	case http.StatusUnauthorized:
		c.Header("WWW-Authenticate", `Bearer realm="ambit"`)
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		c.Header("Retry-After", "1")
	case http.StatusRequestEntityTooLarge, http.StatusRequestTimeout:
		c.Header("Connection", "close")
	}
	if x.writeError != nil {
		x.writeError(c, f)
	} else {
		writeJSON(c, f.status, wire.ErrorResponse{
			Error: wire.Error{Code: f.code, Message: f.message, Details: orEmpty(f.details)},
			Meta:  x.meta(),
		})
	}
	if f.status == http.StatusRequestEntityTooLarge {
		linger(c)
	}
}

// writeJSON sends an envelope with its length, so that a client has all of it at the first flush.
func writeJSON(c *gin.Context, status int, envelope any) {
	writeJSONAs(c, status, jsonType[0], envelope)
}

func writeJSONAs(c *gin.Context, status int, mediaType string, envelope any) {
	body, err := json.Marshal(envelope)
	if err != nil {
		panic(err) // envelopes are plain generated structs
	}
	c.Header("Content-Length", strconv.Itoa(len(body)+1))
	c.Data(status, mediaType, append(body, '\n'))
}

func (s *server) noRoute(c *gin.Context) error {
	var paths []string
	for r := range s.contract {
		if !strings.Contains(r.path, ":") {
			paths = append(paths, r.path)
		}
	}
	slices.Sort(paths)
	hint := suggest.Hint(c.Request.URL.Path, paths)
	if prefixed := prefix + c.Request.URL.Path; slices.Contains(paths, prefixed) {
		hint = " (did you mean " + strconv.Quote(prefixed) + "?)"
	}
	return &failure{status: http.StatusNotFound, code: "no_route", message: "There is no such route" + hint + ". /openapi.yaml lists them all."}
}

// noMethod runs after Gin has set the Allow header.
func noMethod(c *gin.Context) error {
	return &failure{
		status: http.StatusMethodNotAllowed, code: "method_not_allowed",
		message: "This route takes only " + c.Writer.Header().Get("Allow") + ".",
	}
}
