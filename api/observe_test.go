package api

import (
	"testing"

	"github.com/stretchr/testify/require"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"

	"github.com/ambit-authz/ambit/api/internal/wire"
)

func TestTheLogHasRequestsAndNoSecrets(t *testing.T) {
	s := newSite(t)
	session := data[wire.Session](s.do("POST /api/v1/sessions", `{"user_id":"ada"}`, "X-Request-ID", "first"))
	s.do("GET /api/v1/users/"+session.Token+"?token="+session.Token, "", "Authorization", "Bearer "+session.Token).is(422)
	s.do("GET /"+session.Token, "").is(404)
	s.do("POST /api/v1/check", `{"user_id":"ada","permission":"user.view"}`, "X-Request-ID", "good-check").is(200)
	s.do("POST /api/v1/check", `{}`, "X-Request-ID", "bad-check").is(422)
	s.web.Close()

	logs := s.logs.String()
	require.Regexp(t, `method=POST route=/api/v1/sessions status=201 took=\S+ request_id=first remote=\S+ tenant=acme\n`, logs)
	require.Contains(t, logs, "bad-check")
	require.NotContains(t, logs, "good-check")
	require.NotContains(t, logs, session.Token)
	require.NotContains(t, logs, s.key)
}

func TestMetrics(t *testing.T) {
	s := newSite(t)
	for _, user := range []string{"ada", "ada", "nobody"} {
		s.do("POST /api/v1/check", `{"user_id":"`+user+`","permission":"user.view"}`).is(200)
	}
	s.do("GET /api/v1/tenants/acme", "").is(200)
	s.do("BREW /acme", "").is(404)

	text := string(s.do("GET /metrics", "", "Authorization", "").is(200).body)
	for _, line := range []string{
		`ambit_http_requests_total{method="POST",route="/api/v1/check",status="200"} 3`,
		`ambit_http_requests_total{method="other",route="unmatched",status="404"} 1`,
		`ambit_http_request_duration_seconds_count{method="GET",route="/api/v1/tenants/:id"} 1`,
		`ambit_decisions_total{decision="allow"} 2`,
		`ambit_decisions_total{decision="deny"} 1`,
		`ambit_decision_cache_hits_total 1`,
	} {
		require.Contains(t, text, line+"\n")
	}
	require.Regexp(t, `(?m)^ambit_outbox_age_seconds \d`, text)
	require.NotContains(t, text, "acme")
}

func TestProbesAndTheDocumentNeedNoCredential(t *testing.T) {
	s := newSite(t)
	doc, err := parsedDocument()
	require.NoError(t, err)
	for _, path := range []string{"/healthz", "/readyz"} {
		s.do("GET "+path, "", "Authorization", "").is(200).follows(doc.Paths.Find(path).Get)
		s.do("HEAD "+path, "", "Authorization", "").is(200)
	}
	require.Equal(t, document, s.do("GET /openapi.yaml", "", "Authorization", "").is(200).body)
}

func TestASpanContinuesTheCallersTrace(t *testing.T) {
	spans := tracetest.NewSpanRecorder()
	s := newSite(t)
	s.restart(Config{TracerProvider: sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(spans))})
	const traceID = "0123456789abcdef0123456789abcdef"
	s.do("GET /api/v1/users/ada", "", "Traceparent", "00-"+traceID+"-0123456789abcdef-01").is(200)
	s.web.Close()

	require.Len(t, spans.Ended(), 1)
	require.Equal(t, "GET /api/v1/users/:id", spans.Ended()[0].Name())
	require.Equal(t, traceID, spans.Ended()[0].SpanContext().TraceID().String())
}
