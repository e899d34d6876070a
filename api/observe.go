package api

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/gin-gonic/gin"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
)

// Header values that every answer shares. Nothing writes to them.
var (
	noStore  = []string{"no-store"}
	noSniff  = []string{"nosniff"}
	jsonType = []string{"application/json"}
)

// observe is around every request. It starts the exchange, turns a panic into an answer, and ends
// with the log line, the metrics and the span.
func (s *server) observe(c *gin.Context) {
	start := time.Now()
	x := &exchange{id: requestID(c.Request.Header)}
	c.Set(exchangeKey, x)
	header := c.Writer.Header()
	header[requestIDHeader] = []string{x.id}
	header["Cache-Control"] = noStore
	header["X-Content-Type-Options"] = noSniff

	r := observedRoute(c)
	var span trace.Span
	if s.tracer != nil {
		span = s.startSpan(c, r, x)
	}
	x.allow(c, s.timeout)

	defer func() {
		abort := answerPanic(c, recover())
		x.ctx.Release()
		status, took := c.Writer.Status(), time.Since(start)
		s.metrics.observe(r, status, took)
		s.logRequest(c, r, x, took)
		if span != nil {
			endSpan(span, x, status)
		}
		if abort {
			panic(http.ErrAbortHandler)
		}
	}()
	c.Next()
}

// observedRoute names a request without its path or query, which may hold IDs and tokens, and in
// only so many ways whatever a client sends.
func observedRoute(c *gin.Context) route {
	if path := c.FullPath(); path != "" {
		return route{c.Request.Method, path}
	}
	return route{"other", "unmatched"}
}

// answerPanic reports whether it is too late for an answer, so that the connection must be cut.
func answerPanic(c *gin.Context, recovered any) (abort bool) {
	if recovered == nil {
		return false
	}
	if err, _ := recovered.(error); errors.Is(err, http.ErrAbortHandler) {
		return true
	}
	cause := fmt.Errorf("panic: %v\n%s", recovered, debug.Stack())
	if c.Writer.Written() {
		exchangeOf(c).cause = cause
		return true
	}
	fail(c, &failure{
		status: http.StatusInternalServerError, code: "internal", cause: cause,
		message: "Ambit failed on this request; its log has the cause under the request ID.",
	})
	return false
}

func (s *server) logRequest(c *gin.Context, r route, x *exchange, took time.Duration) {
	ctx, status, level := c.Request.Context(), c.Writer.Status(), slog.LevelInfo
	switch {
	case x.cause != nil && (status < http.StatusBadRequest || status >= http.StatusInternalServerError):
		level = slog.LevelError
	case x.cause != nil, status >= http.StatusInternalServerError:
		level = slog.LevelWarn
	case x.quiet && status < http.StatusBadRequest, status == http.StatusTooManyRequests:
		level = slog.LevelDebug
	}
	if !s.log.Enabled(ctx, level) {
		return
	}
	attrs := []slog.Attr{
		slog.String("method", r.method), slog.String("route", r.path), slog.Int("status", status),
		slog.Duration("took", took), slog.String("request_id", x.id), slog.String("remote", c.Request.RemoteAddr),
	}
	if x.caller != nil {
		x.tenant = x.caller.Tenant()
	}
	if x.tenant != "" {
		attrs = append(attrs, slog.String("tenant", x.tenant))
	}
	if x.code != "" {
		attrs = append(attrs, slog.String("code", x.code))
	}
	if x.cause != nil {
		attrs = append(attrs, slog.String("cause", x.cause.Error()))
	}
	s.log.LogAttrs(ctx, level, "request", attrs...)
}

// startSpan continues the caller's W3C trace, if there is one.
func (s *server) startSpan(c *gin.Context, r route, x *exchange) trace.Span {
	ctx := propagation.TraceContext{}.Extract(c.Request.Context(), propagation.HeaderCarrier(c.Request.Header))
	ctx, span := s.tracer.Start(ctx, r.method+" "+r.path, trace.WithSpanKind(trace.SpanKindServer), trace.WithAttributes(
		attribute.String("http.request.method", r.method),
		attribute.String("http.route", r.path),
		attribute.String("ambit.request_id", x.id),
	))
	c.Request = c.Request.WithContext(ctx)
	return span
}

func endSpan(span trace.Span, x *exchange, status int) {
	span.SetAttributes(attribute.Int("http.response.status_code", status))
	if x.cause != nil || status >= http.StatusInternalServerError {
		span.SetStatus(codes.Error, cmp.Or(x.code, "aborted"))
	}
	span.End()
}
