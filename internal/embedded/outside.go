package embedded

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"strings"

	"github.com/authzed/spicedb/pkg/datalayer"
	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	"github.com/authzed/spicedb/pkg/middleware/serverversion"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

// newOutsideServer is the server for other programs, such as zed. Every call needs the token.
func (s services) newOutsideServer(store datastore.Datastore, opts Options) *grpc.Server {
	if opts.OnOutsideWrite != nil {
		store = announcingStore{store, opts.OnOutsideWrite}
	}
	token := bearerToken(sha256.Sum256([]byte(opts.GRPCToken)))
	return s.newServer(datalayer.NewDataLayer(store), opts.Logger,
		grpc.ChainUnaryInterceptor(token.unary, serverversion.UnaryServerInterceptor(true)),
		grpc.ChainStreamInterceptor(token.stream, serverversion.StreamServerInterceptor(true)),
	)
}

// announcingStore reports each commit. Every kind of write passes through it, whichever method asked for it.
type announcingStore struct {
	datastore.Datastore
	announce func()
}

func (s announcingStore) ReadWriteTx(ctx context.Context, fn datastore.TxUserFunc, opts ...options.RWTOptionsOption) (datastore.Revision, error) {
	revision, err := s.Datastore.ReadWriteTx(ctx, fn, opts...)
	if err == nil {
		s.announce()
	}
	return revision, err
}

// bearerToken is the token's hash, so that comparing takes the same time whatever the length of a guess.
type bearerToken [sha256.Size]byte

func (t bearerToken) verify(ctx context.Context) error {
	for _, header := range metadata.ValueFromIncomingContext(ctx, "authorization") {
		scheme, token, _ := strings.Cut(header, " ")
		if !strings.EqualFold(scheme, "bearer") {
			continue
		}
		if given := sha256.Sum256([]byte(token)); subtle.ConstantTimeCompare(given[:], t[:]) == 1 {
			return nil
		}
		return status.Error(codes.PermissionDenied, "the bearer token is wrong")
	}
	return status.Error(codes.Unauthenticated, "a bearer token is required")
}

func (t bearerToken) unary(ctx context.Context, req any, _ *grpc.UnaryServerInfo, next grpc.UnaryHandler) (any, error) {
	if err := t.verify(ctx); err != nil {
		return nil, err
	}
	return next(ctx, req)
}

func (t bearerToken) stream(srv any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	if err := t.verify(stream.Context()); err != nil {
		return err
	}
	return next(srv, stream)
}
