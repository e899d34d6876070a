package relations

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
)

// callTimeout bounds one call to SpiceDB. A write that passes it may still land; see Client.Write.
const callTimeout = 10 * time.Second

// Client talks to one SpiceDB.
type Client struct {
	permissions v1.PermissionsServiceClient
	schemas     v1.SchemaServiceClient
	watches     v1.WatchServiceClient
	writes      writeQueue
	// These are the server's limits on one call, once it has refused a larger one.
	maxUpdates, maxRead, maxExport atomic.Int64
}

// New returns a client on a connection, which the caller keeps and closes.
func New(conn grpc.ClientConnInterface) *Client {
	c := &Client{permissions: v1.NewPermissionsServiceClient(conn), schemas: v1.NewSchemaServiceClient(conn), watches: v1.NewWatchServiceClient(conn)}
	c.writes.send, c.writes.patience = c.send, writePatience
	c.maxUpdates.Store(MaxBatch + fenceUpdates)
	c.maxRead.Store(readPage)
	c.maxExport.Store(readPage)
	return c
}

// retryReads has gRPC repeat the calls that change nothing when a server goes away.
const retryReads = `{
  "loadBalancingConfig": [{"round_robin": {}}],
  "methodConfig": [{
    "name": [
      {"service": "authzed.api.v1.PermissionsService", "method": "CheckPermission"},
      {"service": "authzed.api.v1.PermissionsService", "method": "CheckBulkPermissions"},
      {"service": "authzed.api.v1.PermissionsService", "method": "ReadRelationships"},
      {"service": "authzed.api.v1.PermissionsService", "method": "LookupSubjects"},
      {"service": "authzed.api.v1.SchemaService", "method": "DiffSchema"},
      {"service": "authzed.api.v1.SchemaService", "method": "ReadSchema"}],
    "retryPolicy": {"maxAttempts": 3, "initialBackoff": "0.05s", "maxBackoff": "0.5s",
      "backoffMultiplier": 3, "retryableStatusCodes": ["UNAVAILABLE"]}}]}`

// Dial prepares a connection to a SpiceDB server, over TLS unless plaintext is set. It does not
// wait for the server, and reconnects by itself.
func Dial(endpoint, token string, plaintext bool) (*grpc.ClientConn, error) {
	transport := credentials.NewTLS(&tls.Config{MinVersion: tls.VersionTLS12})
	if plaintext {
		transport = insecure.NewCredentials()
	}
	return grpc.NewClient(endpoint,
		grpc.WithTransportCredentials(transport),
		grpc.WithPerRPCCredentials(bearer{"authorization": "Bearer " + token}),
		grpc.WithDisableServiceConfig(),
		grpc.WithDefaultServiceConfig(retryReads),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(64<<20)),
		// A connection that has gone silent is given up, so that calls go to the other nodes or to a new connection.
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 5 * time.Second}),
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: time.Second},
			MinConnectTimeout: 5 * time.Second,
		}))
}

type bearer map[string]string

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return b, nil
}

func (bearer) RequireTransportSecurity() bool { return false }

// Revision is a ZedToken. Reads at one see exactly that moment; reads at Latest see the newest.
type Revision string

// Latest asks for a fully consistent read. A SpiceDB server lets calls that overlap share one reading of its
// newest revision, so such a read may miss a write that returned a moment before.
const Latest Revision = ""

func (r Revision) consistency() *v1.Consistency {
	if r == Latest {
		return &v1.Consistency{Requirement: &v1.Consistency_FullyConsistent{FullyConsistent: true}}
	}
	return &v1.Consistency{Requirement: &v1.Consistency_AtExactSnapshot{AtExactSnapshot: &v1.ZedToken{Token: string(r)}}}
}

// ErrRejected marks a request that SpiceDB understood and refused, most often because it does not
// fit the live schema. Repeating it unchanged will not help.
var ErrRejected = errors.New("SpiceDB rejected the request")

// rejection is ErrRejected with SpiceDB's own words and details.
type rejection struct{ status *status.Status }

func (r rejection) Error() string              { return ErrRejected.Error() + ": " + r.status.Message() }
func (r rejection) Unwrap() error              { return ErrRejected }
func (r rejection) GRPCStatus() *status.Status { return r.status }

func failure(err error) error {
	switch s := status.Convert(err); s.Code() {
	case codes.OK:
		return nil
	case codes.InvalidArgument, codes.FailedPrecondition, codes.OutOfRange:
		if reasonOf(err).GetReason() == v1.ErrorReason_ERROR_REASON_CAVEAT_EVALUATION_ERROR.String() {
			return ErrExpression // SpiceDB's own words may quote the request's values.
		}
		return rejection{s}
	case codes.Unknown: // SpiceDB has no code for a revision from before its database was made anew.
		if strings.Contains(s.Message(), "references a different datastore instance") {
			return rejection{s}
		}
	}
	return fmt.Errorf("SpiceDB: %w", err)
}

// reasonOf returns the details that SpiceDB gave with an error, or nil.
func reasonOf(err error) *errdetails.ErrorInfo {
	for _, detail := range status.Convert(err).Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok {
			return info
		}
	}
	return nil
}

// learnLimit lowers a limit to the one that an error states under some name, if it states one.
func learnLimit(limit *atomic.Int64, err error, name string) {
	if stated, _ := strconv.ParseInt(reasonOf(err).GetMetadata()[name], 10, 64); stated > 0 && stated < limit.Load() {
		limit.Store(stated)
	}
}

// receive passes each message of a stream to visit, until that fails.
func receive[T any](stream grpc.ServerStreamingClient[T], visit func(*T) error) error {
	for {
		message, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return failure(err)
		}
		if err := visit(message); err != nil {
			return err
		}
	}
}
