package api

import (
	"bytes"
	"cmp"
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/internal/directory/request"
)

// withheld takes a handler's answer, or its error, in place of the client. Batches and idempotency keys need an answer before
// its change is committed, and the client must not have it until afterwards.
type withheld struct {
	gin.ResponseWriter
	status int
	body   bytes.Buffer
	err    error
}

// withhold returns what run would have answered.
func withhold(c *gin.Context, run func() error) (request.Answer, error) {
	x, w := exchangeOf(c), &withheld{ResponseWriter: c.Writer}
	c.Writer, x.withheld = w, w
	defer func() { c.Writer, x.withheld = w.ResponseWriter, nil }()
	err := run()
	return request.Answer{Status: w.Status(), Body: w.body.Bytes()}, cmp.Or(err, w.err)
}

// nextOf runs the rest of a request's handlers, whose errors go to fail.
func nextOf(c *gin.Context) func() error {
	return func() error {
		c.Next()
		return nil
	}
}

func (w *withheld) WriteHeader(status int) { w.status = status }

func (w *withheld) WriteHeaderNow() {}

func (w *withheld) Write(text []byte) (int, error) { return w.body.Write(text) }

func (w *withheld) WriteString(text string) (int, error) { return w.body.WriteString(text) }

func (w *withheld) Status() int { return cmp.Or(w.status, http.StatusOK) }

// Unwrap lets a handler set the connection's deadlines.
func (w *withheld) Unwrap() http.ResponseWriter { return w.ResponseWriter }
