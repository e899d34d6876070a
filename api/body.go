package api

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/conform"
)

const (
	maxBody = 1 << 20

	// How much of a refused body is thrown away, and for how long, before the connection closes.
	maxLinger  = 32 << 20
	lingerTime = 2 * time.Second
)

// noFields is the schema of a POST or a PUT that takes no body: clients often send {} all the same.
var noFields = openapi3.NewObjectSchema().NewRef()

// readBody appends the body to a buffer. Content-Type is not consulted: no route takes two kinds of
// body, and none is authenticated by a cookie that a form on another site could use.
func readBody(c *gin.Context, into *bytes.Buffer, limit int64) error {
	r := c.Request
	if encoding := r.Header["Content-Encoding"]; len(encoding) > 0 && encoding[0] != "identity" {
		return malformed(errors.New("the body has a Content-Encoding; send it uncompressed"))
	}
	if r.ContentLength > limit {
		return tooLarge(limit)
	}
	var body io.Reader = r.Body
	if r.ContentLength < 0 {
		body = io.LimitReader(body, limit+1)
	}
	switch n, err := into.ReadFrom(body); {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return &failure{status: http.StatusRequestTimeout, code: "body_timeout", message: "The body took too long to arrive."}
	case err != nil:
		return malformed(errors.New("the body was cut short"))
	case n > limit:
		return tooLarge(limit)
	}
	return nil
}

func tooLarge(limit int64) error {
	return &failure{
		status: http.StatusRequestEntityTooLarge, code: "too_large",
		message: fmt.Sprintf("The body is over the limit of %d MiB; send less at a time.", limit>>20),
	}
}

// linger sends the refusal at once, and then discards what else arrives for a moment. Many clients
// read nothing until they have sent everything, and would otherwise see only a broken connection.
func linger(c *gin.Context) {
	c.Writer.Flush()
	if http.NewResponseController(c.Writer).SetReadDeadline(time.Now().Add(lingerTime)) == nil {
		_, _ = io.CopyN(io.Discard, c.Request.Body, maxLinger) // the connection closes however this ends
	}
}

// conformBody leaves generated code a body that the document allows and encoding/json cannot misread.
func (s *server) conformBody(c *gin.Context) error {
	op := s.contract.operation(c)
	if op.body == nil && c.Request.Method != http.MethodPost && c.Request.Method != http.MethodPut {
		return nil
	}
	var body bytes.Buffer
	if err := readBody(c, &body, maxBody); err != nil {
		return err
	}
	text := body.Bytes()
	if trimmed := bytes.TrimSpace(text); (op.body == nil || op.optional) && (len(trimmed) == 0 || string(trimmed) == "null") {
		text = []byte("{}")
	}
	canonical, err := conform.Body(cmp.Or(op.body, noFields), text)
	if err != nil {
		return nonconforming(err)
	}
	c.Request.Body, exchangeOf(c).body = io.NopCloser(bytes.NewReader(canonical)), canonical
	return nil
}

// requireSameID is for a PUT, which takes the body of a POST and so may name its ID twice.
func requireSameID(inBody, inPath string) error {
	if inBody != "" && inBody != inPath {
		return invalid("id", "differs from the ID in the path: leave it out")
	}
	return nil
}
