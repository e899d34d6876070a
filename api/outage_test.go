package api

import (
	"context"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
	"github.com/ambit-authz/ambit/relations"
)

// link is a connection to SpiceDB that a test can cut.
type link struct {
	grpc.ClientConnInterface
	cut atomic.Bool
}

func (l *link) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	if l.cut.Load() {
		return status.Error(codes.Unavailable, "private detail")
	}
	return l.ClientConnInterface.Invoke(ctx, method, request, reply, options...)
}

func optionsWithLink(t *testing.T) (directory.Options, *link) {
	spicedb, err := embedded.Open(t.Context(), embedded.Options{Path: filepath.Join(t.TempDir(), "spicedb.db")})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, spicedb.Close()) })
	options, l := directorytest.Options(t, "default"), &link{ClientConnInterface: spicedb.Conn()}
	options.SpiceDB = relations.New(l)
	return options, l
}

func TestChangesAre202AndChecks503WhileSpiceDBIsAway(t *testing.T) {
	options, link := optionsWithLink(t)
	s, operations := siteOn(t, directorytest.Start(t, options)), apiOperations(t)
	s.do("POST /api/v1/users", `{"id":"old","role":"viewer"}`).is(201)

	link.cut.Store(true)
	created := s.do("POST /api/v1/users", `{"id":"new","role":"viewer"}`).is(202).follows(operations["POST /api/v1/users"])
	require.Equal(t, "new", data[wire.User](created).ID)
	s.do("DELETE /api/v1/users/old", "").is(202).follows(operations["DELETE /api/v1/users/{id}"])
	s.do("POST /api/v1/users", `{"id":"new"}`).fails(409, "already_exists")
	for _, route := range checkingRoutes {
		a := s.do(route, `{"user_id":"old","permission":"agent.view"}`)
		require.NotContains(t, a.fails(503, "unavailable").Message, "private")
		require.NotEmpty(t, a.header.Get("Retry-After"))
	}
	require.Regexp(t, `(?m)^ambit_outbox_depth [1-9]`, string(s.do("GET /metrics", "").body))
}

func TestARepeatIs202ForAsLongAsItsChangeIsPending(t *testing.T) {
	options, link := optionsWithLink(t)
	s := siteOn(t, directorytest.Start(t, options))
	s.do("POST /api/v1/users", `{"id":"old"}`).is(201)
	repeat := func(created, deleted, batch int) {
		t.Helper()
		require.Equal(t, "new", data[wire.User](s.do("POST /api/v1/users", `{"id":"new"}`, idempotencyHeader, "a").is(created)).ID)
		s.do("DELETE /api/v1/users/old", "", idempotencyHeader, "b").is(deleted).follows(apiOperations(t)["DELETE /api/v1/users/{id}"])
		results := data[[]wire.BatchResult](s.do("POST /api/v1/batch", `{"operations":[{"method":"POST","path":"/users","body":{"id":"third"}}]}`, idempotencyHeader, "c").is(batch))
		require.Equal(t, 201, results[0].Status)
		s.do("POST /api/v1/audit", `{"event_type":"app.needs_no_spicedb"}`, idempotencyHeader, "d").is(201)
	}
	link.cut.Store(true)
	repeat(202, 202, 202)
	repeat(202, 202, 202)
	link.cut.Store(false)
	repeat(201, 204, 200)
}

func TestReadinessSaysWhyNot(t *testing.T) {
	options, link := optionsWithLink(t)
	link.cut.Store(true)
	dir, err := directory.Open(t.Context(), options)
	require.NoError(t, err)
	t.Cleanup(dir.Close)
	s := &site{t: t, dir: dir, logs: &logBuffer{}}
	s.restart(Config{})

	require.Contains(t, s.do("GET /readyz", "").fails(503, "unavailable").Message, "SpiceDB")
	s.do("GET /healthz", "").is(200)
}
