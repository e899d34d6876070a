package embedded

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"

	"github.com/authzed/spicedb/pkg/datalayer"
	"github.com/authzed/spicedb/pkg/middleware/consistency"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// newServer serves the services on data. Interceptors in opts run before its own.
func (s services) newServer(data datalayer.DataLayer, logger *slog.Logger, opts ...grpc.ServerOption) *grpc.Server {
	faults := faultLog{logger}
	const foreignTokens = consistency.TreatMismatchingTokensAsFullConsistency
	server := grpc.NewServer(append(opts,
		grpc.MaxRecvMsgSize(maxMessageBytes),
		grpc.WaitForHandlers(true),
		grpc.ChainUnaryInterceptor(
			faults.unary,
			datalayer.UnaryServerInterceptor(data),
			consistency.UnaryServerInterceptor("", foreignTokens),
			validateUnary,
		),
		grpc.ChainStreamInterceptor(
			faults.stream,
			datalayer.StreamServerInterceptor(data),
			consistency.StreamServerInterceptor("", foreignTokens),
			validateStream,
		),
	)...)
	for desc, service := range s {
		server.RegisterService(desc, service)
	}
	return server
}

// validateUnary runs the interceptors that a SpiceDB service brings along, which validate its requests.
func validateUnary(ctx context.Context, req any, info *grpc.UnaryServerInfo, next grpc.UnaryHandler) (any, error) {
	if service, ok := info.Server.(interface {
		UnaryInterceptor() grpc.UnaryServerInterceptor
	}); ok {
		return service.UnaryInterceptor()(ctx, req, info, next)
	}
	return next(ctx, req)
}

// validateStream is validateUnary for streams.
func validateStream(srv any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	if service, ok := srv.(interface {
		StreamInterceptor() grpc.StreamServerInterceptor
	}); ok {
		return service.StreamInterceptor()(srv, stream, info, next)
	}
	return next(srv, stream)
}

// faultLog logs the calls that failed through no mistake of the caller, and turns a panic into such a failure.
// SpiceDB's own logger stays as it starts: silent.
type faultLog struct{ logger *slog.Logger }

func (f faultLog) unary(ctx context.Context, req any, info *grpc.UnaryServerInfo, next grpc.UnaryHandler) (_ any, err error) {
	defer f.record(ctx, info.FullMethod, &err)
	return next(ctx, req)
}

func (f faultLog) stream(srv any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler) (err error) {
	defer f.record(stream.Context(), info.FullMethod, &err)
	return next(srv, stream)
}

func (f faultLog) record(ctx context.Context, method string, err *error) {
	if cause := recover(); cause != nil {
		f.logger.Error("SpiceDB panicked", "method", method, "panic", fmt.Sprint(cause), "stack", string(debug.Stack()))
		*err = status.Error(codes.Internal, "SpiceDB panicked; see the server's log")
		return
	}
	code := status.Code(*err)
	if (code == codes.Internal || code == codes.Unknown || code == codes.Unavailable) && ctx.Err() == nil {
		f.logger.Warn("SpiceDB call failed", "method", method, "error", *err)
	}
}
