package api

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
)

// discard is a ResponseWriter that keeps only the status.
type discard struct {
	header http.Header
	status int
}

func (d *discard) Header() http.Header         { return d.header }
func (d *discard) Write(p []byte) (int, error) { return len(p), nil }
func (d *discard) WriteHeader(status int)      { d.status = status }

// BenchmarkHandler times a cached check, without the network, beside the two routes that bound it.
func BenchmarkHandler(b *testing.B) {
	s := newSite(b)
	s.do("POST /api/v1/resources/agent", `{"id":"sales-bot"}`).is(201)
	const check = `{"user_id":"ada","permission":"agent.update","resource":{"type":"agent","id":"sales-bot"}}`
	bare := gin.New()
	bare.POST("/api/v1/check", func(c *gin.Context) {
		if c.ShouldBindJSON(new(wire.CheckRequest)) == nil {
			c.JSON(http.StatusOK, wire.Decision{Allowed: true})
		}
	})
	for _, route := range []struct {
		name       string
		handler    http.Handler
		line, body string
	}{
		{"check", s.server, "POST /api/v1/check", check},
		{"bare", bare, "POST /api/v1/check", check},
		{"healthz", s.server, "GET /healthz", ""},
	} {
		b.Run(route.name, func(b *testing.B) {
			body, w := strings.NewReader(route.body), &discard{header: http.Header{}}
			r := s.request(route.line, body)
			r.Body = io.NopCloser(body)
			b.ReportAllocs()
			for b.Loop() {
				body.Reset(route.body)
				clear(w.header)
				if route.handler.ServeHTTP(w, r); w.status != http.StatusOK {
					b.Fatalf("status %d", w.status)
				}
			}
		})
	}
}
