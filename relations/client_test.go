package relations_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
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

// Two replicas may send the same relationships in different orders. PostgreSQL then ends one of the two
// transactions as a deadlock, which SpiceDB does not try again.
func TestAWriteOutlivesADeadlockInSpiceDBsDatabase(t *testing.T) {
	server := testenv.StartSpiceDB(t, testenv.StartPostgres(t, "deadlock_timeout=20ms").Database(t))
	conn, err := relations.Dial(server.Endpoint, server.Token, true)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, conn.Close()) })
	model, err := schema.Load("default")
	require.NoError(t, err)
	require.NoError(t, relations.New(conn).WriteSchema(t.Context(), schema.Compile(model)))

	for round := range 12 {
		var forwards []relations.Update
		for i := range 900 {
			forwards = append(forwards, relations.Update{Tuple: relations.Fence(fmt.Sprint("shared-", round, "-", i), 2)})
		}
		backwards := slices.Clone(forwards)
		slices.Reverse(backwards)
		var replicas errgroup.Group
		for i, updates := range [][]relations.Update{forwards, backwards} {
			replicas.Go(func() error {
				_, err := relations.New(conn).Write(t.Context(), relations.Batch{Stream: fmt.Sprint("own-", round, "-", i), Position: 2, Updates: updates})
				return err
			})
		}
		require.NoError(t, replicas.Wait())
	}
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
