package directory_test

import (
	"context"
	"sync"
	"sync/atomic"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// link is a connection to SpiceDB that can hold writes back, as a slow network does.
type link struct {
	grpc.ClientConnInterface
	mu sync.Mutex
	// passing is how many more writes get through while holding.
	holding bool
	passing int
	held    []*v1.WriteRelationshipsRequest
	pause   atomic.Pointer[pause]
	// staleSchema is the answer to the next staleReads reads of the schema.
	staleSchema *v1.ReadSchemaResponse
	staleReads  int
}

func (l *link) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	if write, ok := request.(*v1.WriteRelationshipsRequest); ok && l.keep(write) {
		return status.Error(codes.DeadlineExceeded, "held back by the test")
	}
	if read, ok := reply.(*v1.ReadSchemaResponse); ok && l.answerStale(read) {
		return nil
	}
	l.pause.Load().wait(ctx, method)
	return l.ClientConnInterface.Invoke(ctx, method, request, reply, options...)
}

// lag answers some reads with an earlier schema, as a busy server does just after a write.
func (l *link) lag(schema *v1.ReadSchemaResponse, reads int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.staleSchema, l.staleReads = schema, reads
}

func (l *link) answerStale(read *v1.ReadSchemaResponse) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.staleReads == 0 {
		return false
	}
	l.staleReads--
	read.SchemaText, read.ReadAt = l.staleSchema.GetSchemaText(), l.staleSchema.GetReadAt()
	return true
}

func (l *link) keep(write *v1.WriteRelationshipsRequest) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.passing--; !l.holding || l.passing >= 0 {
		return false
	}
	l.held = append(l.held, write)
	return true
}

func (l *link) holdAfter(writes int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.holding, l.passing = true, writes
}

// release lets new writes through again, and returns those that were held.
func (l *link) release() []*v1.WriteRelationshipsRequest {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.holding = false
	return l.held
}

func (l *link) NewStream(ctx context.Context, desc *grpc.StreamDesc, method string, options ...grpc.CallOption) (grpc.ClientStream, error) {
	l.pause.Load().wait(ctx, method)
	return l.ClientConnInterface.NewStream(ctx, desc, method, options...)
}

// pause makes the calls of one method wait until it ends. Each is announced in arrived.
type pause struct {
	method         string
	arrived, ended chan struct{}
}

func (l *link) pauseCalls(method string) *pause {
	p := &pause{method, make(chan struct{}, 1000), make(chan struct{})}
	l.pause.Store(p)
	return p
}

func (p *pause) wait(ctx context.Context, method string) {
	if p != nil && p.method == method {
		p.arrived <- struct{}{}
		select {
		case <-p.ended:
		case <-ctx.Done():
		}
	}
}
