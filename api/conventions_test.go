package api

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/api/internal/throttle"
	"github.com/ambit-authz/ambit/api/internal/wire"
)

func TestIDsAreDecodedExactlyOnce(t *testing.T) {
	s := newSite(t)
	ids := []string{"a/b", "a%2Fb", "100%", "%25", "a+b c", ".", "..", "auth0|1", "a.b+c@example.com", "invite", "zoë?#;,", "a|/b"}
	everyByte := func(id string) (encoded string) {
		for _, b := range []byte(id) {
			encoded += fmt.Sprintf("%%%02x", b)
		}
		return encoded
	}
	for _, id := range ids {
		quoted, err := json.Marshal(id)
		require.NoError(t, err)
		s.do("POST /api/v1/tenants", fmt.Sprintf(`{"id":%s,"name":"T","owner":{"id":%[1]s}}`, quoted), "Ambit-Tenant", "").is(201)
		for _, encoded := range []string{url.PathEscape(id), everyByte(id)} {
			as := []string{"Ambit-Tenant", encoded, "Ambit-Actor", encoded}
			require.Equal(t, id, data[wire.Tenant](s.do("GET /api/v1/tenants/"+encoded, "", as...)).ID)
			require.Equal(t, id, data[wire.User](s.do("GET /api/v1/users/"+encoded, "", as...)).ID)
			require.Equal(t, id, data[wire.User](s.do("POST /api/v1/users/"+encoded+"/reset-mfa", "", as[:2]...)).ID)
		}
	}

	// Browsers and curl leave a bar as it is.
	r := s.request("GET /", nil, "Ambit-Tenant", "a|%2Fb")
	r.URL.Opaque = "/api/v1/users/a|%2Fb"
	require.Equal(t, "a|/b", data[wire.User](s.send(r)).ID)

	require.Contains(t, s.do("GET /api/v1/users", "", "Ambit-Tenant", "100%").fails(400, "malformed").Message, "Ambit-Tenant")
	s.do("GET /api/v1/users/%FF", "").fails(400, "malformed")
	s.do("GET /api/v1/users/a%00", "").fails(422, "invalid")
	s.do("GET /api/v1/users//grants", "").fails(422, "invalid")
}

func TestAnActorIsNeverDropped(t *testing.T) {
	s := newSite(t)
	for _, actors := range [][]string{{""}, {"ada", "other"}} {
		r := s.request("GET /api/v1/users", nil)
		r.Header["Ambit-Actor"] = actors
		require.Contains(t, s.send(r).fails(400, "malformed").Message, "Ambit-Actor")
	}
}

func TestQueries(t *testing.T) {
	s := newSite(t)
	for query, says := range map[string]string{
		"users?limit=0":         "limit must be a whole number from 1 to 1000",
		"users?limit=1001":      "limit must be a whole number from 1 to 1000",
		"users?limit=ten":       "limit must be a whole number from 1 to 1000",
		"users?limit=1&limit=2": "limit is given more than once",
		"users?limt=1":          `limt is not a known query parameter (did you mean "limit"?)`,
		"users?status=gone":     "status must be one of active, suspended",
		"users?q=%00":           "q must not hold control characters",
		"me?verbose=1":          "verbose is not a known query parameter; this route takes none",
		"audit?since=yesterday": "since must be an RFC 3339 time",
	} {
		require.Contains(t, s.do("GET /api/v1/"+query, "").fails(422, "invalid").Message, says)
	}
	s.do("GET /api/v1/users?q=%zz", "").fails(400, "malformed")
	s.do("GET /api/v1/users?limit=&cursor=", "").is(200)
	require.NotEmpty(t, data[[]wire.AuditEvent](s.do("GET /api/v1/audit?since=2020-01-01T00:00:00+02:00", "")))
	require.Empty(t, data[[]wire.AuditEvent](s.do("GET /api/v1/audit?until=2020-01-01T00:00:00Z", "")))
}

func TestPaging(t *testing.T) {
	s := newSite(t)
	for _, id := range []string{"b", "c"} {
		s.do("POST /api/v1/users", `{"id":"`+id+`"}`).is(201)
	}
	first := s.do("GET /api/v1/users?limit=2", "")
	require.Equal(t, 3, *metaOf(first).Total)
	require.Len(t, data[[]wire.User](first), 2)
	last := s.do("GET /api/v1/users?limit=2&cursor="+metaOf(first).NextCursor, "")
	require.Len(t, data[[]wire.User](last), 1)
	require.NotContains(t, string(last.body), "next_cursor")

	none := s.do("GET /api/v1/environments", "")
	require.Contains(t, string(none.body), `"data":[]`)
	require.Zero(t, *metaOf(none).Total)
}

func TestNullClearsAnOwnerAndOmissionKeepsIt(t *testing.T) {
	s := newSite(t)
	s.do("POST /api/v1/resources/agent", `{"id":"bot","owner_id":"ada"}`).is(201)
	owner := func(change string) *string {
		return data[wire.Resource](s.do("PATCH /api/v1/resources/agent/bot", change)).OwnerID
	}
	for _, none := range []string{`null`, `""`} {
		require.Equal(t, new("ada"), owner(`{"name":"Bot"}`))
		require.Nil(t, owner(`{"owner_id":`+none+`}`))
		require.Equal(t, new("ada"), owner(`{"owner_id":"ada","name":null}`))
	}
}

func TestUnknownRoutesAndMethods(t *testing.T) {
	s := newSite(t)
	for _, path := range []string{"/api/v1/user", "/api/v1/users/", "/users"} {
		require.Contains(t, s.do("GET "+path, "").fails(404, "no_route").Message, `did you mean "/api/v1/users"`)
	}
	a := s.do("GET /api/v1/check", "")
	a.fails(405, "method_not_allowed")
	require.Equal(t, "POST", a.header.Get("Allow"))
	s.do("PUT /api/v1/sessions/refresh", "").fails(405, "method_not_allowed")
}

func TestHeadersAndRequestIDs(t *testing.T) {
	s := newSite(t)
	const check = `{"user_id":"ada","permission":"user.view"}`
	for _, line := range append([]string{"GET /healthz", "GET /nowhere"}, checkingRoutes...) {
		for given, echoed := range map[string]bool{"trace-1:a/b": true, "": false, `a"b`: false, "a b": false, strings.Repeat("a", 129): false} {
			a := s.do(line, check, "X-Request-ID", given)
			var envelope struct{ Meta wire.Meta }
			require.NoError(t, json.Unmarshal(a.body, &envelope))
			require.Equal(t, a.header.Get("X-Request-ID"), envelope.Meta.RequestID)
			require.WithinDuration(t, time.Now(), envelope.Meta.Timestamp, time.Minute)
			if echoed {
				require.Equal(t, given, envelope.Meta.RequestID)
			} else {
				require.Regexp(t, `^req_[0-9a-f]{24}$`, envelope.Meta.RequestID)
			}
			require.Equal(t, "application/json", a.header.Get("Content-Type"))
			require.Equal(t, "no-store", a.header.Get("Cache-Control"))
			require.Equal(t, "nosniff", a.header.Get("X-Content-Type-Options"))
		}
	}
}

func TestOnlyFailedAuthenticationIsThrottled(t *testing.T) {
	s := newSite(t)
	s.server.failures = throttle.New(5, time.Hour)
	for range 5 {
		s.do("GET /api/v1/me", "", "Authorization", "Bearer wrong").is(401)
	}
	a := s.do("GET /api/v1/me", "", "Authorization", "Bearer wrong")
	a.fails(429, "too_many_failures")
	require.NotEmpty(t, a.header.Get("Retry-After"))
	s.do("GET /api/v1/me", "").is(200)
	s.do("GET /api/v1/me", "", "Authorization", "bearer  "+s.key).is(200)
	s.do("GET /api/v1/me", "", "Authorization", "").is(401)
}

func TestCausesAreLoggedAndNotSent(t *testing.T) {
	s := newSite(t)
	s.server.engine.GET("/panics", func(*gin.Context) { panic("private detail 1") })
	s.server.engine.GET("/fails", handle(func(*gin.Context) error { return errors.New("private detail 2") }))
	s.server.engine.GET("/fails-late", handle(func(c *gin.Context) error {
		c.String(200, "half")
		c.Writer.Flush()
		return errors.New("private detail 3")
	}))

	require.NotContains(t, s.do("GET /panics", "").fails(500, "internal").Message, "private")
	a := s.do("GET /fails", "")
	require.NotContains(t, a.fails(503, "unavailable").Message, "private")
	require.NotEmpty(t, a.header.Get("Retry-After"))

	response, err := s.web.Client().Do(s.request("GET /fails-late", nil))
	require.NoError(t, err)
	_, err = io.ReadAll(response.Body)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.NoError(t, response.Body.Close())

	s.web.Close()
	for n := 1; n <= 3; n++ {
		require.Contains(t, s.logs.String(), fmt.Sprint("private detail ", n))
	}
}

func TestARequestThatOutlastsItsTimeIs503(t *testing.T) {
	s := newSite(t)
	s.restart(Config{RequestTimeout: time.Nanosecond})
	s.do("GET /api/v1/users", "").is(503)
}
