// Package upkeep owns the work on an installation as a whole: backup and restore, verifying and
// repairing SpiceDB, migrating the model, following the live schema, and clearing what has expired.
package upkeep

import (
	"context"
	"log/slog"
	"sync/atomic"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Part holds the operator's use cases, which take no caller. It is safe for concurrent use.
type Part struct {
	db       *sqldb.DB
	store    *consistency.Store
	requests *request.Runner
	log      *slog.Logger

	// unready is set while the last look at the live schema failed, for any reason.
	unready atomic.Pointer[refusal.Error]
}

// New returns the use cases. Call FollowSchema before the first request, and then it and Tidy at intervals.
func New(db *sqldb.DB, store *consistency.Store, requests *request.Runner, log *slog.Logger) *Part {
	return &Part{db: db, store: store, requests: requests, log: log}
}

// Stats returns the figures behind the metrics: those of the cache even if the outbox's cannot be read.
func (p *Part) Stats(ctx context.Context) (consistency.Stats, error) { return p.store.Stats(ctx) }
