package relations_test

import (
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// A caller starts again after ErrRejected, with a new revision.
func TestARevisionOfAnotherDatabaseIsRejected(t *testing.T) {
	model, err := schema.Load("default")
	require.NoError(t, err)
	start := func() grpc.ClientConnInterface {
		server := testenv.StartSpiceDB(t, testenv.Database(t))
		conn, err := relations.Dial(server.Endpoint, server.Token, true)
		require.NoError(t, err)
		t.Cleanup(func() { require.NoError(t, conn.Close()) })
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
