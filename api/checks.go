package api

import (
	"bytes"
	"context"
	"encoding/json"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/conform"
	"github.com/ambit-authz/ambit/api/internal/plaincheck"
	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
)

// maxPooled keeps one large request from holding its memory for good.
const maxPooled = 64 << 10

// checkBuffers hold a check's body, and then its answer.
var checkBuffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// checkRoutes answers checks and explanations.
type checkRoutes struct {
	checks   questions.Checks
	contract contract
	metrics  *metrics
}

func releaseBuffer(buffer *bytes.Buffer) {
	if buffer.Cap() <= maxPooled {
		buffer.Reset()
		checkBuffers.Put(buffer)
	}
}

// check is written by hand, without reflection, because apps call it on each of their own requests.
func (h checkRoutes) check(c *gin.Context) error {
	x, buffer := exchangeOf(c), checkBuffers.Get().(*bytes.Buffer)
	defer releaseBuffer(buffer)
	request, err := readChecks(h, c, buffer, plaincheck.One)
	if err != nil {
		return err
	}
	decision, err := h.checks.Check(x.ctx, x.caller, checkOf(request))
	if err != nil {
		return err
	}
	answer := append(buffer.AvailableBuffer(), `{"data":`...)
	return x.sendDecisions(c, h.appendDecision(answer, decision))
}

func (h checkRoutes) checkBulk(c *gin.Context) error {
	x, buffer := exchangeOf(c), checkBuffers.Get().(*bytes.Buffer)
	defer releaseBuffer(buffer)
	request, err := readChecks(h, c, buffer, plaincheck.Bulk)
	if err != nil {
		return err
	}
	decisions, err := h.checks.CheckAll(x.ctx, x.caller, checksOf(request))
	if err != nil {
		return err
	}
	answer := append(buffer.AvailableBuffer(), `{"data":[`...)
	for i, decision := range decisions {
		if i > 0 {
			answer = append(answer, ',')
		}
		answer = h.appendDecision(answer, decision)
	}
	return x.sendDecisions(c, append(answer, ']'))
}

// readChecks tries the plain reader, and leaves whatever that declines to the one that every other
// route uses, so that errors are the same. It leaves the buffer empty.
func readChecks[T any](h checkRoutes, c *gin.Context, buffer *bytes.Buffer, plain func([]byte) (T, bool)) (request T, err error) {
	defer buffer.Reset()
	if err := readBody(c, buffer, maxBody); err != nil {
		return request, err
	}
	if request, ok := plain(buffer.Bytes()); ok {
		return request, nil
	}
	canonical, err := conform.Body(h.contract.operation(c).body, buffer.Bytes())
	if err != nil {
		return request, nonconforming(err)
	}
	general := new(T)
	err = json.Unmarshal(canonical, general)
	return *general, err
}

func checkOf(in wire.CheckRequest) questions.Check {
	return questions.Check{UserID: in.UserID, Permission: in.Permission, Resource: refOf(in.Resource), Context: contextOf(in.Context), Audit: in.Audit}
}

func contextOf(values wire.Values) request.Context { return request.Context{Values: values} }

func checksOf(in wire.BulkCheckRequest) questions.Bulk {
	return questions.Bulk{Checks: lists.Map(in.Checks, checkOf), Shared: contextOf(in.Context)}
}

// appendDecision relies on the names of values, which never need escaping.
func (h checkRoutes) appendDecision(answer []byte, decision questions.Decision) []byte {
	h.metrics.decided(decision.Allowed)
	if answer = strconv.AppendBool(append(answer, `{"allowed":`...), decision.Allowed); len(decision.Missing) > 0 {
		answer = append(answer, `,"missing":["`+strings.Join(decision.Missing, `","`)+`"]`...)
	}
	return append(answer, '}')
}

// sendDecisions ends an envelope that has its data. A request ID never needs escaping.
func (x *exchange) sendDecisions(c *gin.Context, answer []byte) error {
	meta := x.meta()
	answer = append(append(answer, `,"meta":{"request_id":"`...), meta.RequestID...)
	answer = meta.Timestamp.AppendFormat(append(answer, `","timestamp":"`...), time.RFC3339Nano)
	x.quiet = true
	c.Writer.Header()["Content-Type"] = jsonType
	_, err := c.Writer.Write(append(answer, "\"}}\n"...))
	return err
}

func (h checkRoutes) ExplainCheck(ctx context.Context, r wire.ExplainCheckRequestObject) (wire.ExplainCheckResponseObject, error) {
	x := exchangeOf(ctx)
	why, err := h.checks.Explain(x.ctx, x.caller, checkOf(*r.Body))
	if err != nil {
		return nil, err
	}
	h.metrics.decided(why.Allowed)
	return wire.ExplainCheck200JSONResponse{Meta: x.meta(), Data: wire.Explanation{
		Allowed: why.Allowed, Reason: wire.Reason(why.Reason), Message: why.Message, Path: lists.Map(why.Path, relations.Tuple.String),
		Groups: lists.Map(why.Groups, records.Groups.KeyOf), Conditions: why.Conditions, Missing: why.Missing,
	}}, nil
}
