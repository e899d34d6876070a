// Package consistency owns keeping SpiceDB in step with the directory: versions, the outbox, the
// fence, snapshots, the relationship cache, remembered decisions and the live model. It knows
// relationships and tenants, and nothing of members, roles or callers.
//
// A stream is one tenant's history of changes, or the platform's. Its version rises with each change
// to its relationships. docs/architecture.md explains how these keep Ambit's guarantees.
package consistency

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Options say which two stores to keep in step. Closing a Store closes neither of them.
type Options struct {
	DB      *sqldb.DB
	SpiceDB *relations.Client
	// InProcess says that SpiceDB calls NoteOutsideWrite itself. For a server, run Watch.
	InProcess bool
	// Seed is the model of a new installation, or nil. It never replaces a live schema.
	Seed *schema.Model
	// DecisionCache is how many decisions to remember; 0 is none.
	DecisionCache int
	// RelationshipCache is how many bytes of relationships to keep in memory; 0 is none.
	RelationshipCache int64
	// NextDeadline is an SQL expression for the time at which the next fact of the stream streams.id
	// expires, or 0. It is part of the statement that ends a change, which saves a round trip.
	NextDeadline string
	Logger       *slog.Logger
}

// Store is the directory's database and SpiceDB, used as one. It is safe for concurrent use.
type Store struct {
	db           *sqldb.DB
	spicedb      *relations.Client
	inProcess    bool
	seed         *schema.Model
	nextDeadline string
	log          *slog.Logger

	states   stateSource
	turns    *turns
	progress sync.Map // stream ID -> *progress
	platform *progress
	// skew is that of the last state that was read.
	skew atomic.Int64

	decisions    *decisionCache
	copies       relationshipCache
	lastSnapshot atomic.Pointer[snapshot]
	era          atomic.Int64
	forgetting   sync.Mutex
	watch        watch
	janitor      janitor

	model atomic.Pointer[liveModel]
	// unusable is set while the live schema is one that Ambit cannot work with.
	unusable atomic.Pointer[refusal.Error]

	// fills read copies, until life ends.
	fills errgroup.Group
	life  context.Context
	stop  context.CancelFunc
}

// Open needs the database to answer, but not SpiceDB.
func Open(ctx context.Context, o Options) (*Store, error) {
	s := &Store{db: o.DB, spicedb: o.SpiceDB, inProcess: o.InProcess, seed: o.Seed, nextDeadline: o.NextDeadline, log: o.Logger}
	s.turns, s.platform = newTurns(o.DB.Shared()), s.progressOf(relations.Platform)
	s.copies.bound, s.copies.streams = o.RelationshipCache, s.allProgress
	if s.states = (&localStates{db: o.DB, tenants: map[string]*streamState{}}); o.DB.Shared() {
		s.states = &sharedStates{db: o.DB}
	}
	if _, err := s.State(ctx, relations.Platform); err != nil {
		return nil, err
	}
	s.decisions = newDecisionCache(o.DecisionCache)
	s.fills.SetLimit(maxFills)
	s.life, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	return s, nil
}

// Close releases the caches. What is left in the outbox is applied after the next Open.
func (s *Store) Close() {
	s.stop()
	_ = s.fills.Wait() // They return no error.
	s.decisions.close()
}

// State returns a state that includes every change acknowledged before the call, by any replica.
func (s *Store) State(ctx context.Context, tenant string) (State, error) {
	if !s.db.Shared() {
		return s.states.read(ctx, tenant)
	}
	// A version that was known before the query and is not in its answer was lost, as in a failover.
	p := cmp.Or(s.knownProgress(tenant), s.platform)
	platformWas, tenantWas := s.platform.highest.Load(), p.highest.Load()
	state, err := s.states.read(ctx, tenant)
	switch {
	case err != nil:
		return state, err
	case state.platform.version < platformWas:
		s.forget(s.platform)
	case p != s.platform && state.tenant.version < tenantWas:
		s.forget(p)
	}
	s.skew.Store(int64(state.skew))
	return state, nil
}

// Now is State.Now for work that has no state.
func (s *Store) Now() time.Time { return time.Now().Add(time.Duration(s.skew.Load())) }
