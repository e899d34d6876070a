package chaos_test

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
	"github.com/ambit-authz/ambit/relations"
)

const writeMethod = v1.PermissionsService_WriteRelationships_FullMethodName

// relay stands between Ambit and SpiceDB, and can keep writes back as a slow network would. It reads
// no message: an Empty carries every field as an unknown one.
type relay struct {
	addr    string
	spicedb *grpc.ClientConn

	mu      sync.Mutex
	holding bool
	waiting int
	// abandoned are the writes whose callers have given up.
	abandoned []*emptypb.Empty
}

func startRelay(t *testing.T, to *testenv.SpiceDB) *relay {
	conn, err := relations.Dial(to.Endpoint, to.Token, true)
	require.NoError(t, err)
	r := &relay{addr: testenv.FreeAddr(t), spicedb: conn}
	listener, err := net.Listen("tcp", r.addr)
	require.NoError(t, err)
	server := grpc.NewServer(grpc.UnknownServiceHandler(r.pass))
	go func() { _ = server.Serve(listener) }() // it ends with Stop
	t.Cleanup(func() {
		server.Stop()
		require.NoError(t, conn.Close())
	})
	return r
}

// pass relays a call that has one request, as all of Ambit's do.
func (r *relay) pass(_ any, caller grpc.ServerStream) error {
	ctx, request := caller.Context(), new(emptypb.Empty)
	method, _ := grpc.MethodFromServerStream(caller)
	if err := caller.RecvMsg(request); err != nil {
		return err
	}
	if method == writeMethod && r.keep(ctx, request) {
		return ctx.Err()
	}
	call, err := r.spicedb.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true}, method)
	if err == nil {
		err = call.SendMsg(request)
	}
	for err == nil {
		response := new(emptypb.Empty)
		if err = call.RecvMsg(response); err == nil {
			err = caller.SendMsg(response)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// keep holds a write until its caller gives up, if writes are being held.
func (r *relay) keep(ctx context.Context, write *emptypb.Empty) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.holding {
		return false
	}
	r.waiting++
	r.mu.Unlock()
	<-ctx.Done()
	r.mu.Lock()
	r.waiting--
	r.abandoned = append(r.abandoned, write)
	return true
}

func (r *relay) hold(on bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.holding = on
}

func (r *relay) state() (waiting int, abandoned []*emptypb.Empty) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.waiting, slices.Clone(r.abandoned)
}

// One late write arrives while its stream is still waiting for it, and lands although its sender
// has given up. The others arrive after newer changes, and must do nothing.
func TestWritesAreDeliveredAfterTheirTimeout(t *testing.T) {
	t.Parallel()
	in := distributed(t)
	relay := startRelay(t, in.spicedb)
	in.variables = append(in.variables, "AMBIT_SPICEDB_ENDPOINT="+relay.addr)
	tr := startTraffic(t, in.serve(2))
	deliver := func(write *emptypb.Empty) error {
		return relay.spicedb.Invoke(t.Context(), writeMethod, write, new(emptypb.Empty))
	}

	var late []*emptypb.Empty
	var landed int
	for range times(1, 5) {
		earlier := len(late)
		relay.hold(true)
		tr.await("writes to time out", func() bool {
			_, late = relay.state()
			return len(late) >= earlier+2
		})
		// A write may have been a repeat of one that got through just before the others were held.
		if slices.ContainsFunc(late[earlier:], func(write *emptypb.Empty) bool { return deliver(write) == nil }) {
			landed++
		}
		relay.hold(false)
		tr.await("the other writes to time out", func() (none bool) {
			var waiting int
			waiting, late = relay.state()
			return waiting == 0
		})
		tr.recovery()
		tr.flow()
		for _, write := range late {
			require.ErrorContains(t, deliver(write), "precondition")
		}
	}
	t.Logf("%d writes timed out; %d landed late, and all were refused when delivered after newer changes", len(late), landed)
	require.Positive(t, tr.pending.Load(), "a change that SpiceDB has not taken answers 202")
	tr.judge()
}
