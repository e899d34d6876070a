// Package feed owns the audit log as one sequence: placing committed events in it, following it from a cursor, the
// product's own events, and deleting those that are past their retention.
//
// An event's ID comes from the time at which its change began, and changes of different tenants commit in any order. A
// reader that went by IDs would therefore pass an event that was yet to commit. So each event gets a position only after
// its commit, from one transaction at a time, and readers go by positions. No change waits for that.
package feed

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Part holds the package's use cases. It is safe for concurrent use.
type Part struct {
	db       *sqldb.DB
	requests *request.Runner
	// retention is how long events are kept, or 0 for ever.
	retention time.Duration
	// placing keeps this process's requests from queueing for the feed's lock with a connection each.
	placing *semaphore.Weighted

	released chan struct{}
	release  func()
}

// New returns the use cases. Call Tend at intervals.
func New(db *sqldb.DB, requests *request.Runner, retention time.Duration) *Part {
	p := &Part{db: db, requests: requests, retention: retention, placing: semaphore.NewWeighted(1), released: make(chan struct{})}
	p.release = sync.OnceFunc(func() { close(p.released) })
	return p
}

// Release answers the requests that are waiting for an event, and lets no more wait. It is for a server that is stopping.
func (p *Part) Release() { p.release() }

// Tend places all events that are waiting, and deletes those that are past the retention. Placing an event costs about as
// much as writing it, so that is left until the feed is first read or a retention is set.
func (p *Part) Tend(ctx context.Context) error {
	if h, err := readHead(ctx, p.db); err != nil || h.last == 0 && p.retention == 0 {
		return err
	}
	for more := true; more; {
		var err error
		if more, err = p.place(ctx); err != nil {
			return err
		}
	}
	return p.trim(ctx)
}
