package api

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/deadline"
	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

const (
	exchangeKey        = "ambit.exchange"
	requestIDHeader    = "X-Request-Id"
	maxRequestIDLength = 128
)

// exchange is the state of one request.
type exchange struct {
	id string
	// ctx is for calls to the directory. Gin reuses its own context, so that one must not leave a handler.
	ctx *deadline.Context
	// caller is set by authenticate.
	caller *request.Caller
	// tenant is for the log of a request that has no caller.
	tenant string
	// body is set by conformBody.
	body []byte
	// withheld is set while an answer must not go to the client.
	withheld *withheld
	// quiet makes a success log at debug level only.
	quiet bool
	// writeError, if it is set, sends a failure in another protocol's form, in place of the envelope.
	writeError func(*gin.Context, *failure)
	// code and cause describe a failure for the log. The cause is never sent.
	code  string
	cause error
}

// exchangeOf takes the *gin.Context, which is also what a generated handler is given.
func exchangeOf(ctx context.Context) *exchange {
	return ctx.Value(exchangeKey).(*exchange)
}

// allow gives the request this long from now, in place of the time it had.
func (x *exchange) allow(c *gin.Context, timeout time.Duration) {
	if x.ctx != nil {
		x.ctx.Release()
	}
	at := time.Now().Add(timeout)
	x.ctx = deadline.New(c.Request.Context(), at)
	if c.Request.ContentLength != 0 {
		// net/http lifts this at the end of the body. It fails only where there is no connection.
		_ = http.NewResponseController(c.Writer).SetReadDeadline(at)
	}
}

func (x *exchange) meta() wire.Meta {
	return wire.Meta{RequestID: x.id, Timestamp: time.Now().UTC().Truncate(time.Millisecond)}
}

// requestID is the caller's own, if it can go unescaped into JSON, a header and a log, or a new one.
func requestID(header http.Header) string {
	if given := header[requestIDHeader]; len(given) > 0 && isRequestID(given[0]) {
		return given[0]
	}
	var random [12]byte
	binary.LittleEndian.PutUint64(random[:], rand.Uint64())
	binary.LittleEndian.PutUint32(random[8:], rand.Uint32())
	return string(hex.AppendEncode(append(make([]byte, 0, 32), "req_"...), random[:]))
}

func isRequestID(id string) bool {
	return id != "" && len(id) <= maxRequestIDLength && !strings.ContainsFunc(id, func(r rune) bool {
		return r <= ' ' || r > '~' || strings.ContainsRune(`"\<>&`, r)
	})
}
