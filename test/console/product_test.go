package console

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

func TestTheLogShowsAProductsOwnEventsWhole(t *testing.T) {
	s := startSite(t, "", server.SignIn{OptionalMFA: true})
	details := object{"id": "inv-7", "name": markup, "kind": "refund", "lines": object{"count": 2}}
	s.acme.As("jdoe").Post("audit", object{"event_type": "app.invoice.paid", "user_id": "tom", "resource": object{"type": "invoice", "id": "7"}, "details": details}).Is(201)
	b := s.browser().follow(s.link("acme", "olivia")).press("Sign in").open("/audit?event=app.invoice.paid")
	b.sees("App invoice paid", "Invoice · Tom", "Jane Doe", "inv-7", "refund", markup, `{"count":2}`).inspect("audit-product")
}

func TestOnlyAListedOriginsPagesCanCallTheAPI(t *testing.T) {
	page := func() string {
		site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<!doctype html><title>A product</title>") }))
		t.Cleanup(site.Close)
		return site.URL
	}
	listed, other := page(), page()
	s := seed(t, ambittest.Start(t, ambittest.Options{Adjust: func(c *server.Config) { c.CORSOrigins = []string{"https://app.example.com", listed + "/"} }}))
	session, b := s.acme.Post("sessions", object{"user_id": "jdoe"}).Is(201).Text("data.token"), s.browser()
	// fetch returns the status and the body, if the browser lets the page have them and the request's ID.
	fetch := func(token, path, body string) string {
		return evaluate[string](b, fmt.Sprintf(`fetch(%q, {method: %[3]q ? "POST" : "GET", body: %[3]q || undefined,
				headers: {Authorization: "Bearer " + %[2]q, "Ambit-Tenant": "acme", "Content-Type": "application/json", "Idempotency-Key": "k"}})
			.then(async (r) => r.headers.get("X-Request-Id") && r.status + " " + await r.text()).catch(() => "blocked")`, s.URL()+path, token, body))
	}
	const check = `{"permission": "agent.update", "resource": {"type": "agent", "id": "sales-bot"}}`

	b.follow(listed)
	require.Regexp(t, `^200 .*"id":"jdoe"`, fetch(session, "/api/v1/me", ""))
	require.Regexp(t, `^200 .*"allowed":true`, fetch(session, "/api/v1/check", check))
	require.Regexp(t, `^401 `, fetch("expired", "/api/v1/me", ""))
	for _, key := range []string{ambittest.ServiceKey, s.CheckKey} {
		require.Regexp(t, `^403 .*must not hold a service key`, fetch(key, "/api/v1/me", ""))
	}
	require.Equal(t, "blocked", fetch(session, "/metrics", ""))

	b.follow(other)
	require.Equal(t, "blocked", fetch(session, "/api/v1/me", ""))
	require.Equal(t, "blocked", fetch(session, "/api/v1/check", check))
}
