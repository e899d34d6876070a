package consistency

import (
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/ambit-authz/ambit/relations"
)

// progress is what this process knows about one stream.
type progress struct {
	stream string
	// These are locks that a request can give up waiting for.
	applying, snapshotting, following *semaphore.Weighted
	// applied is a version that SpiceDB is known to have reached, or 0.
	applied  atomic.Int64
	snapshot atomic.Pointer[snapshot]
	// view is nil until the stream's first check. It is replaced only with mu held.
	view atomic.Pointer[view]
	// highest is the highest version of any snapshot or view.
	highest atomic.Int64
	// forgotten is the era before which nothing that was learned about the stream holds.
	forgotten atomic.Int64
	demand    demand

	mu sync.Mutex
	// own are this process's changes that are on their way to SpiceDB, in no order.
	own []ownChange
	// backlog is nil unless a copy is being read.
	backlog *backlog
}

// ownChange is a change of one batch, which need not be read back from the outbox.
type ownChange struct {
	relations.Batch
	// platform is the version of the platform in which it was made.
	platform int64
}

func newProgress(stream string) *progress {
	return &progress{stream: stream, applying: semaphore.NewWeighted(1), snapshotting: semaphore.NewWeighted(1), following: semaphore.NewWeighted(1)}
}

// progressOf takes memory for good, so it is not for IDs that a caller made up.
func (s *Store) progressOf(stream string) *progress {
	p, ok := s.progress.Load(stream)
	if !ok {
		p, _ = s.progress.LoadOrStore(stream, newProgress(stream))
	}
	return p.(*progress)
}

// knownProgress returns nil for a stream that this process has had no dealings with.
func (s *Store) knownProgress(stream string) *progress {
	p, _ := s.progress.Load(stream)
	known, _ := p.(*progress)
	return known
}

func (s *Store) allProgress(yield func(*progress) bool) {
	s.progress.Range(func(_, p any) bool { return yield(p.(*progress)) })
}

// raise makes a number at least some value.
func raise(n *atomic.Int64, value int64) {
	for old := n.Load(); old < value && !n.CompareAndSwap(old, value); {
		old = n.Load()
	}
}
