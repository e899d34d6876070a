package relations_test

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// startServer connects to a new SpiceDB server, which has no schema.
func startServer(t *testing.T) grpc.ClientConnInterface {
	server := testenv.StartSpiceDB(t, testenv.Database(t))
	conn, err := relations.Dial(server.Endpoint, server.Token, true)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, conn.Close()) })
	return conn
}

// A caller starts again after ErrRejected, with a new revision.
func TestARevisionOfAnotherDatabaseIsRejected(t *testing.T) {
	model, err := schema.Load("default")
	require.NoError(t, err)
	start := func() grpc.ClientConnInterface {
		conn := startServer(t)
		require.NoError(t, relations.New(conn).WriteSchema(t.Context(), schema.Compile(model)))
		return conn
	}
	oldConn, newConn := start(), start()
	q := relations.ForAnyone(relations.ObjectOf("acme", schema.Tenant, ""), "user_view")
	answer, err := v1.NewPermissionsServiceClient(oldConn).CheckPermission(t.Context(), &v1.CheckPermissionRequest{
		Consistency: &v1.Consistency{Requirement: &v1.Consistency_FullyConsistent{FullyConsistent: true}},
		Resource:    &v1.ObjectReference{ObjectType: "tenant", ObjectId: "acme"}, Permission: "user_view",
		Subject: &v1.SubjectReference{Object: &v1.ObjectReference{ObjectType: "user", ObjectId: "ada"}},
	})
	require.NoError(t, err)
	_, err = relations.New(newConn).Check(t.Context(), relations.Revision(answer.GetCheckedAt().GetToken()), q)
	require.ErrorIs(t, err, relations.ErrRejected)
}

// SpiceDB lets calls that overlap share one reading of its newest revision, so a plain read may miss a write that has returned.
func TestASchemaIsReadBackWhileOthersAreReading(t *testing.T) {
	spicedb := relations.New(startServer(t))

	ctx, stop := context.WithCancel(t.Context())
	var others sync.WaitGroup
	defer others.Wait()
	defer stop()
	for range 16 {
		others.Go(func() {
			for ctx.Err() == nil {
				_, _ = spicedb.Head(ctx)
			}
		})
	}
	for i := range 60 {
		text := fmt.Sprintf("// Write %d.\ndefinition user {}", i)
		require.NoError(t, spicedb.WriteSchema(ctx, text))
		live, err := spicedb.ReadBackSchema(ctx, text)
		require.NoError(t, err)
		require.Equal(t, text, live)
	}
	stop()

	live, err := spicedb.ReadBackSchema(t.Context(), "definition replaced {}")
	require.NoError(t, err)
	require.Equal(t, "// Write 59.\ndefinition user {}", live, "a schema that another has replaced is not awaited without end")
}

// countingConn counts the calls that it passes on.
type countingConn struct {
	grpc.ClientConnInterface
	calls int
}

func (c *countingConn) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	c.calls++
	return c.ClientConnInterface.Invoke(ctx, method, request, reply, options...)
}

// If SpiceDB saw a difference between a schema and the text that it was written from, every migration would wait for nothing.
func TestEachModelsSchemaIsReadBackAtOnce(t *testing.T) {
	models, err := filepath.Glob("../examples/*/model.yaml")
	require.NoError(t, err)
	for _, name := range append(models, "default") {
		model, err := schema.Load(name)
		require.NoError(t, err)
		server, err := embedded.Open(t.Context(), embedded.Options{Path: filepath.Join(t.TempDir(), "spicedb.db")})
		require.NoError(t, err)
		t.Cleanup(func() { require.NoError(t, server.Close()) })
		conn := &countingConn{ClientConnInterface: server.Conn()}
		spicedb, text := relations.New(conn), schema.Compile(model)
		require.NoError(t, spicedb.WriteSchema(t.Context(), text))
		_, err = spicedb.ReadBackSchema(t.Context(), text)
		require.NoError(t, err)
		require.Equal(t, 3, conn.calls, "%s takes a write, a read and a comparison", name)
	}
}
