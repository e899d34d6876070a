// Package embedded runs SpiceDB inside this process, on one SQLite file.
//
// It owns the wiring only: decisions are SpiceDB's, and storage is package sqliteds. It opens no port unless asked
// to, and never connects to anything.
package embedded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"

	"github.com/authzed/spicedb/pkg/datalayer"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/test/bufconn"

	"github.com/ambit-authz/ambit/internal/embedded/sqliteds"
)

const (
	// maxDepth bounds the steps on one path of a check. It is a SpiceDB server's default, so both ways to run agree.
	maxDepth = 50
	// maxMessageBytes leaves room for SpiceDB's own limits (a 4 MiB schema, 10,000 bulk checks) to apply first.
	maxMessageBytes = 64 << 20
	pipeBytes       = 256 << 10
)

// Options configures Open.
type Options struct {
	// Path is the SQLite file. It is created if it is missing; its folder must exist.
	Path string
	// GRPCListen, if set, is the TCP address on which SpiceDB's API is served to holders of GRPCToken.
	GRPCListen, GRPCToken string
	// Logger receives faults. Nil discards them.
	Logger *slog.Logger
	// OnOutsideWrite is called after each write that came in through GRPCListen, before its reply is sent.
	OnOutsideWrite func()
}

// SpiceDB is one running instance. Its methods are safe for concurrent use.
type SpiceDB struct {
	store *sqliteds.Datastore
	conn  *grpc.ClientConn
	addr  string

	servers []*grpc.Server
	serving sync.WaitGroup
	closing sync.Once
	closed  error
}

// Open starts SpiceDB on the file at opts.Path. The context bounds the start only.
func Open(ctx context.Context, opts Options) (*SpiceDB, error) {
	if opts.GRPCListen != "" && opts.GRPCToken == "" {
		return nil, fmt.Errorf("SpiceDB's API cannot listen on %s without a token", opts.GRPCListen)
	}
	opts.Logger = cmp.Or(opts.Logger, slog.New(slog.DiscardHandler))

	store, err := sqliteds.Open(ctx, opts.Path, sqliteds.Options{Logger: opts.Logger})
	if err != nil {
		return nil, err
	}
	s := &SpiceDB{store: store}
	if err := s.start(ctx, opts); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *SpiceDB) start(ctx context.Context, opts Options) error {
	api, err := loadServices()
	if err != nil {
		return fmt.Errorf("start SpiceDB: %w", err)
	}

	pipe := bufconn.Listen(pipeBytes)
	s.serve(api.newServer(datalayer.NewDataLayer(s.store), opts.Logger), pipe, opts.Logger)
	s.conn, err = dialPipe(pipe)
	if err != nil {
		return fmt.Errorf("connect to SpiceDB: %w", err)
	}

	if opts.GRPCListen == "" {
		return nil
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", opts.GRPCListen)
	if err != nil {
		return fmt.Errorf("serve SpiceDB's API: %w", err)
	}
	s.addr = listener.Addr().String()
	s.serve(api.newOutsideServer(s.store, opts), listener, opts.Logger)
	return nil
}

func (s *SpiceDB) serve(server *grpc.Server, listener net.Listener, logger *slog.Logger) {
	s.servers = append(s.servers, server)
	s.serving.Go(func() {
		if err := server.Serve(listener); err != nil && !errors.Is(err, grpc.ErrServerStopped) {
			logger.Error("SpiceDB's API stopped", "address", listener.Addr().String(), "error", err)
		}
	})
}

func dialPipe(pipe *bufconn.Listener) (*grpc.ClientConn, error) {
	return grpc.NewClient("passthrough:///spicedb",
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return pipe.DialContext(ctx) }),
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessageBytes)),
		grpc.WithIdleTimeout(0),
	)
}

// Conn is an in-process connection to the Permissions, Schema and Watch services. It needs no token.
func (s *SpiceDB) Conn() grpc.ClientConnInterface { return s.conn }

// GRPCAddr is the address that Options.GRPCListen was bound to, or "" if there is none.
func (s *SpiceDB) GRPCAddr() string { return s.addr }

// Close cancels the calls in progress, waits for them and closes the file. Calling it again does nothing.
func (s *SpiceDB) Close() error {
	s.closing.Do(func() {
		for _, server := range s.servers {
			server.Stop()
		}
		s.serving.Wait()
		if s.conn != nil {
			s.closed = s.conn.Close()
		}
		s.closed = errors.Join(s.closed, s.store.Close())
	})
	return s.closed
}
