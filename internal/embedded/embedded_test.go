package embedded

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

const documents = `use expiration
definition user {}
definition folder {
	relation viewer: user | user with expiration
	permission view = viewer
}
definition document {
	relation parent: folder
	relation viewer: user
	permission view = viewer + parent->view
}`

var fullyConsistent = &v1.Consistency{Requirement: &v1.Consistency_FullyConsistent{FullyConsistent: true}}

func open(tb testing.TB, opts Options) *SpiceDB {
	tb.Helper()
	if opts.Path == "" {
		opts.Path = filepath.Join(tb.TempDir(), "spicedb.db")
	}
	s, err := Open(tb.Context(), opts)
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, s.Close()) })
	return s
}

func writeSchema(tb testing.TB, s *SpiceDB, text string) {
	tb.Helper()
	_, err := v1.NewSchemaServiceClient(s.Conn()).WriteSchema(tb.Context(), &v1.WriteSchemaRequest{Schema: text})
	require.NoError(tb, err)
}

// updates touches each relationship, or deletes it if it begins with "-".
func updates(rels ...string) *v1.WriteRelationshipsRequest {
	req := &v1.WriteRelationshipsRequest{}
	for _, text := range rels {
		operation := v1.RelationshipUpdate_OPERATION_TOUCH
		text, deleted := strings.CutPrefix(text, "-")
		if deleted {
			operation = v1.RelationshipUpdate_OPERATION_DELETE
		}
		req.Updates = append(req.Updates, &v1.RelationshipUpdate{Operation: operation, Relationship: tuple.ToV1Relationship(tuple.MustParse(text))})
	}
	return req
}

func write(tb testing.TB, s *SpiceDB, rels ...string) *v1.ZedToken {
	tb.Helper()
	reply, err := v1.NewPermissionsServiceClient(s.Conn()).WriteRelationships(tb.Context(), updates(rels...))
	require.NoError(tb, err)
	return reply.GetWrittenAt()
}

func user(id string) *v1.SubjectReference {
	return &v1.SubjectReference{Object: &v1.ObjectReference{ObjectType: "user", ObjectId: id}}
}

func viewRequest(document, userID string, at *v1.Consistency) *v1.CheckPermissionRequest {
	return &v1.CheckPermissionRequest{
		Consistency: at,
		Resource:    &v1.ObjectReference{ObjectType: "document", ObjectId: document},
		Permission:  "view",
		Subject:     user(userID),
	}
}

func mayView(t *testing.T, s *SpiceDB, document, userID string) (bool, error) {
	reply, err := v1.NewPermissionsServiceClient(s.Conn()).CheckPermission(t.Context(), viewRequest(document, userID, fullyConsistent))
	return reply.GetPermissionship() == v1.CheckPermissionResponse_PERMISSIONSHIP_HAS_PERMISSION, err
}

func assertView(t *testing.T, s *SpiceDB, document, userID string, want bool) {
	t.Helper()
	allowed, err := mayView(t, s, document, userID)
	assert.NoError(t, err)
	assert.Equal(t, want, allowed)
}

func receiveAll[T any](t *testing.T, stream grpc.ServerStreamingClient[T], err error) (all []*T) {
	t.Helper()
	require.NoError(t, err)
	for {
		reply, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return all
		}
		require.NoError(t, err)
		all = append(all, reply)
	}
}

func TestChecksSeeEveryWriteThatHasReturned(t *testing.T) {
	s := open(t, Options{})
	writeSchema(t, s, documents)
	write(t, s, "document:plan#parent@folder:work")

	var writers sync.WaitGroup
	for _, name := range []string{"ann", "bob", "cy", "di"} {
		writers.Go(func() {
			for range 15 {
				for _, sign := range []string{"", "-"} {
					_, err := v1.NewPermissionsServiceClient(s.Conn()).WriteRelationships(t.Context(), updates(sign+"folder:work#viewer@user:"+name))
					assert.NoError(t, err)
					assertView(t, s, "plan", name, sign == "")
				}
			}
		})
	}
	writers.Wait()
}

func TestSchemaWriteIsSeenAtOnceButNotAtOldSnapshots(t *testing.T) {
	s := open(t, Options{})
	writeSchema(t, s, documents)
	before := write(t, s, "document:plan#parent@folder:work", "folder:work#viewer@user:ann")
	assertView(t, s, "plan", "ann", true)

	for _, rule := range []string{"viewer", "viewer & parent->view", "nil"} {
		writeSchema(t, s, strings.Replace(documents, "viewer + parent->view", rule, 1))
		assertView(t, s, "plan", "ann", false)
	}

	snapshot := &v1.Consistency{Requirement: &v1.Consistency_AtExactSnapshot{AtExactSnapshot: before}}
	reply, err := v1.NewPermissionsServiceClient(s.Conn()).CheckPermission(t.Context(), viewRequest("plan", "ann", snapshot))
	require.NoError(t, err)
	require.Equal(t, v1.CheckPermissionResponse_PERMISSIONSHIP_HAS_PERMISSION, reply.GetPermissionship())
}

func TestAccessEndsAtItsDeadlineWithoutAWrite(t *testing.T) {
	s := open(t, Options{})
	writeSchema(t, s, documents)
	// On a busy machine the deadline can pass before access is seen. Then try a later one.
	for wait := 100 * time.Millisecond; ; wait *= 2 {
		deadline := time.Now().Add(wait)
		write(t, s, "document:plan#parent@folder:work", "folder:work#viewer@user:ann[expiration:"+deadline.UTC().Format(time.RFC3339Nano)+"]")
		allowed, err := mayView(t, s, "plan", "ann")
		require.NoError(t, err)
		if time.Until(deadline) > time.Millisecond {
			require.True(t, allowed)
			time.Sleep(time.Until(deadline))
			assertView(t, s, "plan", "ann", false)
			return
		}
	}
}

func TestRepeatedTracesAreWhole(t *testing.T) {
	s := open(t, Options{})
	writeSchema(t, s, documents)
	write(t, s, "document:plan#parent@folder:work", "folder:work#viewer@user:ann")
	req := viewRequest("plan", "ann", fullyConsistent)
	req.WithTracing = true
	for range 3 {
		reply, err := v1.NewPermissionsServiceClient(s.Conn()).CheckPermission(t.Context(), req)
		require.NoError(t, err)
		require.Contains(t, reply.GetDebugTrace().GetCheck().GetSubProblems().String(), "folder")
	}
}

func TestInstancesAreSeparateAndDurable(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spicedb.db")
	first, second := open(t, Options{Path: path}), open(t, Options{})
	require.Empty(t, first.GRPCAddr())
	writeSchema(t, first, documents)
	writeSchema(t, second, documents)
	write(t, first, "document:plan#viewer@user:ann")
	assertView(t, first, "plan", "ann", true)
	assertView(t, second, "plan", "ann", false)

	require.NoError(t, first.Close())
	_, err := mayView(t, first, "plan", "ann")
	require.ErrorContains(t, err, "closing")
	assertView(t, open(t, Options{Path: path}), "plan", "ann", true)
}

func TestLargeRequests(t *testing.T) {
	s := open(t, Options{})
	comment := strings.Repeat("// "+strings.Repeat("x", 996)+"\n", 3000)
	writeSchema(t, s, strings.Replace(documents, "definition user", comment+"definition user", 1))
	read, err := v1.NewSchemaServiceClient(s.Conn()).ReadSchema(t.Context(), &v1.ReadSchemaRequest{})
	require.NoError(t, err)
	require.True(t, strings.Contains(read.GetSchemaText(), comment))
	writeSchema(t, s, documents)

	const count = 1500
	bulk := &v1.CheckBulkPermissionsRequest{Consistency: fullyConsistent}
	var rels []string
	for i := range count {
		rels = append(rels, fmt.Sprintf("document:d%d#viewer@user:ann", i), fmt.Sprintf("folder:work#viewer@user:u%d", i))
		bulk.Items = append(bulk.Items, &v1.CheckBulkPermissionsRequestItem{
			Resource: &v1.ObjectReference{ObjectType: "document", ObjectId: fmt.Sprint("d", 2*i)}, Permission: "view", Subject: user("ann"),
		})
	}
	for ; len(rels) > 0; rels = rels[1000:] {
		write(t, s, rels[:1000]...)
	}

	client := v1.NewPermissionsServiceClient(s.Conn())
	checked, err := client.CheckBulkPermissions(t.Context(), bulk)
	require.NoError(t, err)
	require.Len(t, checked.GetPairs(), count)
	for i, pair := range checked.GetPairs() {
		require.Equal(t, 2*i < count, pair.GetItem().GetPermissionship() == v1.CheckPermissionResponse_PERMISSIONSHIP_HAS_PERMISSION, i)
	}
	stored, err := client.ReadRelationships(t.Context(), &v1.ReadRelationshipsRequest{
		RelationshipFilter: &v1.RelationshipFilter{ResourceType: "document", OptionalResourceIdPrefix: "d"},
	})
	require.Len(t, receiveAll(t, stored, err), count)
	subjects, err := client.LookupSubjects(t.Context(), &v1.LookupSubjectsRequest{
		Resource: &v1.ObjectReference{ObjectType: "folder", ObjectId: "work"}, Permission: "view", SubjectObjectType: "user",
	})
	require.Len(t, receiveAll(t, subjects, err), count)
	resources, err := client.LookupResources(t.Context(), &v1.LookupResourcesRequest{ResourceObjectType: "document", Permission: "view", Subject: user("ann")})
	require.Len(t, receiveAll(t, resources, err), count)
}

func TestBadRequestsAreRefusedAndNotLogged(t *testing.T) {
	var log bytes.Buffer
	s := open(t, Options{Logger: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	writeSchema(t, s, documents)
	client := v1.NewPermissionsServiceClient(s.Conn())

	_, err := client.CheckPermission(t.Context(), viewRequest("not an ID", "ann", nil))
	require.Equal(t, codes.InvalidArgument, status.Code(err))
	stream, err := client.ReadRelationships(t.Context(), &v1.ReadRelationshipsRequest{})
	require.NoError(t, err)
	_, err = stream.Recv()
	require.Equal(t, codes.InvalidArgument, status.Code(err))
	unknown := viewRequest("plan", "ann", fullyConsistent)
	unknown.Permission = "shred"
	_, err = client.CheckPermission(t.Context(), unknown)
	require.ErrorContains(t, err, "shred")

	require.NoError(t, s.Close())
	require.Empty(t, log.String())
}

func TestWatchDeliversAndEndsAtClose(t *testing.T) {
	s := open(t, Options{})
	writeSchema(t, s, documents)
	start := write(t, s, "document:plan#viewer@user:ann")
	stream, err := v1.NewWatchServiceClient(s.Conn()).Watch(t.Context(), &v1.WatchRequest{OptionalStartCursor: start})
	require.NoError(t, err)
	write(t, s, "document:plan#viewer@user:bob")
	reply, err := stream.Recv()
	require.NoError(t, err)
	require.Equal(t, "document:plan#viewer@user:bob", tuple.MustV1RelString(reply.GetUpdates()[0].GetRelationship()))

	require.NoError(t, s.Close())
	_, err = stream.Recv()
	require.Error(t, err)
}

func TestListeningNeedsAToken(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spicedb.db")
	_, err := Open(t.Context(), Options{Path: path, GRPCListen: "127.0.0.1:0"})
	require.ErrorContains(t, err, "without a token")

	taken := open(t, Options{GRPCListen: "127.0.0.1:0", GRPCToken: "secret"}).GRPCAddr()
	_, err = Open(t.Context(), Options{Path: path, GRPCListen: taken, GRPCToken: "secret"})
	require.ErrorContains(t, err, taken)
	open(t, Options{Path: path}) // The failed start let go of the file.
}

func TestOutsideCalls(t *testing.T) {
	var writes atomic.Int32
	s := open(t, Options{GRPCListen: "127.0.0.1:0", GRPCToken: "secret", OnOutsideWrite: func() { writes.Add(1) }})
	conn, err := grpc.NewClient(s.GRPCAddr(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, conn.Close()) })
	schemas, permissions := v1.NewSchemaServiceClient(conn), v1.NewPermissionsServiceClient(conn)
	bearing := func(token string) context.Context {
		return metadata.AppendToOutgoingContext(t.Context(), "authorization", "Bearer "+token)
	}
	everything := &v1.RelationshipFilter{ResourceType: "document"}

	for ctx, want := range map[context.Context]codes.Code{
		t.Context(): codes.Unauthenticated, bearing(""): codes.PermissionDenied, bearing("secrets"): codes.PermissionDenied,
	} {
		_, err := schemas.WriteSchema(ctx, &v1.WriteSchemaRequest{Schema: documents})
		require.Equal(t, want, status.Code(err))
		stream, err := permissions.ReadRelationships(ctx, &v1.ReadRelationshipsRequest{RelationshipFilter: everything})
		require.NoError(t, err)
		_, err = stream.Recv()
		require.Equal(t, want, status.Code(err))
	}
	require.Zero(t, writes.Load())

	ctx := bearing("secret")
	_, err = schemas.WriteSchema(ctx, &v1.WriteSchemaRequest{Schema: documents})
	require.NoError(t, err)
	require.EqualValues(t, 1, writes.Load())

	_, err = permissions.WriteRelationships(ctx, updates("document:plan#viewer@user:ann"))
	require.NoError(t, err)
	require.EqualValues(t, 2, writes.Load())
	assertView(t, s, "plan", "ann", true)

	upload, err := permissions.ImportBulkRelationships(ctx)
	require.NoError(t, err)
	require.NoError(t, upload.Send(&v1.ImportBulkRelationshipsRequest{
		Relationships: []*v1.Relationship{tuple.ToV1Relationship(tuple.MustParse("document:plan#viewer@user:bob"))},
	}))
	_, err = upload.CloseAndRecv()
	require.NoError(t, err)
	require.EqualValues(t, 3, writes.Load())
	assertView(t, s, "plan", "bob", true)

	_, err = permissions.DeleteRelationships(ctx, &v1.DeleteRelationshipsRequest{RelationshipFilter: everything})
	require.NoError(t, err)
	require.EqualValues(t, 4, writes.Load())
	assertView(t, s, "plan", "ann", false)

	_, err = permissions.CheckPermission(ctx, viewRequest("plan", "ann", fullyConsistent))
	require.NoError(t, err)
	write(t, s, "document:plan#viewer@user:cy")
	require.EqualValues(t, 4, writes.Load(), "neither a read nor a write from inside is announced")
}
