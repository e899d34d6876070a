package api

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/ambit-authz/ambit/api/internal/wire"
)

// checkingRoutes take the same body: the first by the fast reader, the second by the general one.
var checkingRoutes = []string{"POST /api/v1/check", "POST /api/v1/check/explain"}

func TestMalformedBodies(t *testing.T) {
	s := newSite(t)
	for body, says := range map[string]string{
		``:                                  "empty",
		`{"permission":"user.view"`:         "ends too soon",
		"{\n  \"permission\": user.view\n}": "line 2, column 17",
		`{"permission":"user.view",}`:       "not valid JSON",
		`{"permission":"user.view"} {}`:     "more follows at line 1, column 28",
		"{\"permission\":\"a\xff\"}":        "UTF-8",
		`{"permission":"a\ud800"}`:          "surrogate",
		`{"other":"a\udc00"}`:               "surrogate",
		`{"other":1,"permission":}`:         "not valid JSON",
		`permission=user.view`:              "line 1, column 1",
		strings.Repeat("[", 500_000):        "not valid JSON",
	} {
		for _, route := range checkingRoutes {
			require.Contains(t, s.do(route, body).fails(400, "malformed").Message, says)
		}
	}
	s.do("POST /api/v1/check", "x", "Content-Encoding", "gzip").fails(400, "malformed")
}

func TestInvalidBodiesNameTheField(t *testing.T) {
	s := newSite(t)
	for _, c := range []struct{ route, body, field, says string }{
		{"check", `{"permission":"user.view","userId":"ada"}`, "userId", `did you mean "user_id"`},
		{"check", `{"permission":"user.view","User_ID":"ada"}`, "User_ID", `did you mean "user_id"`},
		{"check", `{"permission":"user.view","colour":1}`, "colour", "use audit, context, permission, resource, user_id"},
		{"check", `{"permission":"user.view","user_id":"a","user_id":"ada"}`, "user_id", "more than once"},
		{"check", `{"permission":"user.view","user_id":"a","user\u005fid":"ada"}`, "user_id", "more than once"},
		{"check", `{"permission":"user.view","user_id":7}`, "user_id", "must be a string, not a number"},
		{"check", `{"permission":"user.view","user_id":""}`, "user_id", "must not be empty"},
		{"check", `{"permission":"user.view","audit":"true"}`, "audit", "true or false"},
		{"check", `{"permission":"agent.view","resource":{}}`, "resource.type", "is required"},
		{"check", `{"permission":"agent.view","resource":"agent:a"}`, "resource", "must be an object"},
		{"check", `{"user_id":"ada"}`, "permission", "is required"},
		{"check", `{"permission":null}`, "permission", "not null"},
		{"check", `[]`, "body", "must be an object, not a list"},
		{"check/bulk", `{"checks":[{"permission":"a.b"},{"permission":"a.b","resource":{"type":"agent","ID":"a"}}]}`, "checks[1].resource.ID", `"id"`},
		{"check/bulk", `{"checks":[` + strings.Repeat(`{"permission":"a.b"},`, 1000) + `{"permission":"a.b"}]}`, "checks", "at most 1000"},
		{"lookup/users", `{"permission":"user.view","limit":1.5}`, "limit", "whole number from 1 to 1000"},
		{"lookup/users", `{"permission":"user.view","limit":0}`, "limit", "whole number from 1 to 1000"},
		{"users", `{"id":"x","access_scope":"Scoped"}`, "access_scope", `did you mean "scoped"`},
		{"users", `{"id":"x","environment_ids":[null]}`, "environment_ids[0]", "not null"},
		{"sessions", `{"user_id":"ada","expires_at":"2030-01-01"}`, "expires_at", "RFC 3339"},
		{"sessions", `{"user_id":"ada","expires_at":"0001-01-01T00:00:00Z"}`, "expires_at", "future"},
		{"users/ada/reset-mfa", `{"force":true}`, "force", "takes none"},
	} {
		failure := s.do("POST /api/v1/"+c.route, c.body).fails(422, "invalid")
		require.Len(t, failure.Details, 1, c.body)
		require.Equal(t, c.field, failure.Details[0].Field)
		require.Contains(t, failure.Details[0].Message, c.says)
		if c.route == "check" {
			require.Equal(t, failure, s.do("POST /api/v1/check/explain", c.body).fails(422, "invalid"))
		}
	}
}

func TestAnErrorStaysSmall(t *testing.T) {
	s := newSite(t)
	field := `"` + strings.Repeat("é", 500) + `":1,`
	a := s.do("POST /api/v1/check", "{"+strings.Repeat(field, 900)+`"permission":"user.view"}`)
	require.Len(t, a.fails(422, "invalid").Details, 20)
	require.Less(t, len(a.body), 5000)
}

func TestBodiesAsPeopleSendThem(t *testing.T) {
	s := newSite(t)
	s.do("POST /api/v1/users", `{"id":"zoë","role":"viewer"}`).is(201)
	const plain = `{"user_id":"zoë","permission":"agent.view"}`
	bodies := []string{
		plain,
		"\uFEFF" + plain + "\r\n",
		`{"user_id":"zo\u00eb","permission":"agent:view","resource":null,"audit":null}`,
	}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			body, err := unicode.UTF16(order, mark).NewEncoder().String(plain)
			require.NoError(t, err)
			bodies = append(bodies, body)
		}
	}
	for _, body := range bodies {
		for _, contentType := range []string{"", "application/json; charset=utf-8", "application/x-www-form-urlencoded"} {
			for _, route := range checkingRoutes {
				require.True(t, data[wire.Decision](s.do(route, body, "Content-Type", contentType)).Allowed, "%q", body)
			}
		}
	}

	// .NET escapes the plus of a zone offset, which time.Time's own decoder refuses.
	at := time.Now().Add(time.Hour).Truncate(time.Second).In(time.FixedZone("", 2*3600))
	escaped := strings.Replace(at.Format(time.RFC3339), "+", `\u002B`, 1)
	session := data[wire.Session](s.do("POST /api/v1/sessions", `{"user_id":"ada","expires_at":"`+escaped+`"}`))
	require.True(t, at.Equal(session.ExpiresAt), "%v", session.ExpiresAt)
}

func TestTheBodyLimit(t *testing.T) {
	s := newSite(t)
	const check = `{"user_id":"ada","permission":"user.view"}`
	full := check + strings.Repeat(" ", 1<<20-len(check))
	for _, route := range checkingRoutes {
		s.do(route, full).is(200)
		s.do(route, full+" ").fails(413, "too_large")
		unsized := io.MultiReader(strings.NewReader(full), strings.NewReader(" "))
		s.send(s.request(route, unsized)).fails(413, "too_large")
	}
}

// sendRaw announces a body of one length, writes another, and only then reads the answer.
func (s *site) sendRaw(announced int, body string) int {
	conn, err := net.Dial("tcp", s.web.Listener.Addr().String())
	require.NoError(s.t, err)
	defer func() { require.NoError(s.t, conn.Close()) }()
	_, err = fmt.Fprintf(conn, "POST /api/v1/check HTTP/1.1\r\nHost: ambit\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n%s",
		s.key, announced, body)
	require.NoError(s.t, err)
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NoError(s.t, err)
	_, err = io.Copy(io.Discard, response.Body)
	require.NoError(s.t, err)
	require.NoError(s.t, response.Body.Close())
	return response.StatusCode
}

func TestALargeBodyIsRefusedBeforeItArrives(t *testing.T) {
	require.Equal(t, 413, newSite(t).sendRaw(1<<30, "{"))
}

func TestAClientThatSendsEverythingFirstStillReadsTheRefusal(t *testing.T) {
	require.Equal(t, 413, newSite(t).sendRaw(12<<20, strings.Repeat(" ", 12<<20)))
}

func TestAStalledBodyTimesOut(t *testing.T) {
	s := newSite(t)
	s.do("POST /api/v1/check", `{"user_id":"ada","permission":"user.view"}`).is(200)
	s.restart(Config{RequestTimeout: 500 * time.Millisecond})
	require.Equal(t, 408, s.sendRaw(100, "{"))
}
