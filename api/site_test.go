package api

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
)

var parsedDocument = sync.OnceValues(func() (*openapi3.T, error) { return openapi3.NewLoader().LoadFromData(document) })

// site is a real server on a real directory, with the tenant acme, which ada owns.
type site struct {
	t      testing.TB
	dir    *directory.Directory
	server *server
	web    *httptest.Server
	key    string
	logs   *logBuffer
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

func newSite(t testing.TB) *site {
	t.Helper()
	return siteOn(t, directorytest.Open(t, "default"))
}

func siteOn(t testing.TB, dir *directory.Directory) *site {
	t.Helper()
	s := &site{t: t, dir: dir, key: directorytest.ServiceKey, logs: &logBuffer{}}
	s.restart(Config{})
	s.do("POST /api/v1/tenants", `{"id":"acme","name":"Acme","plan":"enterprise","owner":{"id":"ada","email":"ada@example.com"}}`,
		"Ambit-Tenant", "").is(201)
	return s
}

// restart puts a new server in front of the same directory.
func (s *site) restart(config Config) {
	config.Directory, config.Logger = s.dir, slog.New(slog.NewTextHandler(s.logs, nil))
	handler, err := New(config)
	require.NoError(s.t, err)
	s.server, s.web = handler.(*server), httptest.NewServer(handler)
	s.t.Cleanup(s.web.Close)
}

type answer struct {
	t      testing.TB
	status int
	header http.Header
	body   []byte
}

// request is "METHOD /path" as the admin key in acme. Headers are pairs; an empty value removes one.
func (s *site) request(line string, body io.Reader, headers ...string) *http.Request {
	method, path, _ := strings.Cut(line, " ")
	r, err := http.NewRequestWithContext(s.t.Context(), method, s.web.URL+path, body)
	require.NoError(s.t, err)
	r.Header.Set("Authorization", "Bearer "+s.key)
	r.Header.Set("Ambit-Tenant", "acme")
	for i := 0; i < len(headers); i += 2 {
		if r.Header.Del(headers[i]); headers[i+1] != "" {
			r.Header.Set(headers[i], headers[i+1])
		}
	}
	return r
}

func (s *site) do(line, body string, headers ...string) answer {
	s.t.Helper()
	return s.send(s.request(line, strings.NewReader(body), headers...))
}

func (s *site) send(r *http.Request) answer {
	s.t.Helper()
	response, err := s.web.Client().Do(r)
	require.NoError(s.t, err)
	body, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	require.NoError(s.t, response.Body.Close())
	return answer{t: s.t, status: response.StatusCode, header: response.Header, body: body}
}

func (a answer) is(status int) answer {
	a.t.Helper()
	require.Equal(a.t, status, a.status, "%s", a.body)
	return a
}

// fails requires the status, the code and the envelope.
func (a answer) fails(status int, code string) wire.Error {
	a.t.Helper()
	var envelope wire.ErrorResponse
	decoder := json.NewDecoder(bytes.NewReader(a.is(status).body))
	decoder.DisallowUnknownFields()
	require.NoError(a.t, decoder.Decode(&envelope), "%s", a.body)
	require.Equal(a.t, "application/json", a.header.Get("Content-Type"))
	require.Equal(a.t, code, envelope.Error.Code, "%s", a.body)
	require.NotEmpty(a.t, envelope.Error.Message)
	require.NotNil(a.t, envelope.Error.Details)
	require.Equal(a.t, a.header.Get("X-Request-ID"), envelope.Meta.RequestID)
	return envelope.Error
}

// follows requires that the document declares the answer's status for the operation, and its body.
func (a answer) follows(operation *openapi3.Operation) answer {
	a.t.Helper()
	require.NotNil(a.t, operation.Responses.Status(a.status), "%s answered %d: %s", operation.OperationID, a.status, a.body)
	input := &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{
			Request: &http.Request{}, Route: &routers.Route{Spec: &openapi3.T{OpenAPI: "3.0.3"}, Operation: operation},
		},
		Status: a.status, Header: a.header,
	}
	require.NoError(a.t, openapi3filter.ValidateResponse(a.t.Context(), input.SetBodyBytes(a.body)), operation.OperationID)
	return a
}

func data[T any](a answer) T {
	a.t.Helper()
	require.Less(a.t, a.status, 300, "%s", a.body)
	var envelope struct{ Data T }
	require.NoError(a.t, json.Unmarshal(a.body, &envelope))
	return envelope.Data
}

func metaOf(a answer) wire.ListMeta {
	a.t.Helper()
	var envelope struct{ Meta wire.ListMeta }
	require.NoError(a.t, json.Unmarshal(a.is(200).body, &envelope))
	return envelope.Meta
}
