package api

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/ambit-authz/ambit/internal/directory/request"
)

const (
	idempotencyHeader = "Idempotency-Key"
	replayedHeader    = "Idempotent-Replayed"
	maxIdempotencyKey = 255
)

// repeatable comes between conformBody and a generated handler.
func (s *server) repeatable(c *gin.Context) error {
	if c.Request.Header[idempotencyHeader] == nil || !s.contract.operation(c).changes {
		return nil
	}
	defer c.Abort()
	body := func() ([]byte, error) {
		// Another order of the same fields is the same request.
		body := jsontext.Value(bytes.Clone(exchangeOf(c).body))
		if len(body) == 0 {
			return nil, nil
		}
		err := body.Format(jsontext.ReorderRawObjects(true))
		return body, err
	}
	return s.once(c, body, nextOf(c))
}

// admitRepeater lets a request that was refused for its credential go on to once, if it repeats the change that ended that credential.
func (s *server) admitRepeater(c *gin.Context, tenant string, refused error) bool {
	x, key := exchangeOf(c), c.GetHeader(idempotencyHeader)
	if key != "" && s.contract.operation(c).changes && failureOf(refused).status == http.StatusUnauthorized {
		x.caller = s.requests.Repeater(x.ctx, request.Presented{Token: bearerToken(c.Request.Header), Tenant: tenant, RequestID: x.id}, key)
	}
	return x.caller != nil
}

// once runs a handler, unless its request has an idempotency key and has been answered before. body returns the request's.
func (s *server) once(c *gin.Context, body func() ([]byte, error), handler func() error) error {
	x, keys := exchangeOf(c), c.Request.Header[idempotencyHeader]
	if keys == nil {
		return handler()
	}
	if len(keys) > 1 || keys[0] == "" || len(keys[0]) > maxIdempotencyKey || strings.ContainsFunc(keys[0], func(r rune) bool { return r < ' ' || r > '~' }) {
		return malformed(errors.New("the Idempotency-Key header must be given once, with 1 to 255 ASCII characters, such as a random UUID"))
	}
	caller := x.caller
	answer, repeated, err := s.requests.Once(x.ctx, caller, request.Repeatable{
		Token: bearerToken(c.Request.Header), Key: keys[0],
		Digest: func() ([]byte, error) {
			text, err := body()
			digest := sha256.New()
			_, _ = fmt.Fprintf(digest, "%s %q %q %q %s", c.Request.Method, c.FullPath(), c.Request.URL.Path, c.Request.URL.RawQuery, text)
			return digest.Sum(nil), err
		},
		Handle: func(holding *request.Caller) (request.Answer, error) {
			x.caller = holding
			defer func() { x.caller = caller }()
			return withhold(c, handler)
		},
	})
	if err != nil {
		return err
	}
	if repeated {
		c.Header(replayedHeader, "true")
	}
	switch {
	case answer.Status == http.StatusNoContent && caller.Pending():
		writePending(c)
	case answer.Status == http.StatusNoContent:
		c.Status(answer.Status)
	default:
		if caller.Pending() {
			answer.Status = http.StatusAccepted
		}
		c.Header("Content-Length", strconv.Itoa(len(answer.Body)))
		c.Data(answer.Status, jsonType[0], answer.Body)
	}
	return nil
}
