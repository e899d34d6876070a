package consistency

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// State is what a request must see: the platform's stream and one tenant's, as they stood at one
// moment. Outside any tenant, both are the platform's.
type State struct {
	platform, tenant *streamState
	// skew is how far the database's clock was ahead of this process's. It errs low, by the time that the reply took.
	skew time.Duration
}

// Now is the time by the database's clock, which all replicas share. Every deadline is read against it.
func (s State) Now() time.Time { return time.Now().Add(s.skew) }

// Live reports whether the tenant exists.
func (s State) Live() bool { return s.tenant.live }

// Overdue reports whether a fact of the tenant has expired and not yet been removed.
func (s State) Overdue(now time.Time) bool {
	return s.tenant.deadline != 0 && s.tenant.deadline <= now.UnixMicro()
}

// PlatformVersion is the version of the platform's stream.
func (s State) PlatformVersion() int64 { return s.platform.version }

// Changes counts the changes of each stream, those that left its version alone included.
func (s State) Changes() (platform, tenant int64) { return s.platform.changes, s.tenant.changes }

// streamState is a row of the table streams. It never changes; a change makes a new one.
type streamState struct {
	id      string
	version int64
	// changes counts every change, with or without tuples. Its column is named epoch.
	changes  int64
	deadline int64
	live     bool
}

const streamColumns = "id, version, epoch, deadline, live"

func (s *streamState) fields() []any {
	return []any{&s.id, &s.version, &s.changes, &s.deadline, &s.live}
}

// streamStates are some streams, and the platform's, as one query found them.
type streamStates struct {
	rows map[string]*streamState
	skew time.Duration
}

func readStreams(ctx context.Context, q sqldb.Querier, tenants ...string) (streamStates, error) {
	// A pooler can move a connection to a standby, so each reading of versions asks where it ran.
	var standby bool
	var clock *time.Time
	rows, err := sqldb.All(ctx, q, func(s *streamState) []any { return append(s.fields(), &standby, &clock) },
		"SELECT "+streamColumns+", is_standby(), server_time() FROM streams WHERE id IN short_list(?)", sqldb.List(append(tenants, relations.Platform)))
	if standby {
		return streamStates{}, sqldb.ErrStandby
	}
	set := streamStates{rows: make(map[string]*streamState, len(rows))}
	if clock != nil {
		set.skew = time.Until(*clock)
	}
	for i := range rows {
		set.rows[rows[i].id] = &rows[i]
	}
	if err == nil && set.rows[relations.Platform] == nil {
		err = errors.New("the directory has lost its platform stream")
	}
	return set, err
}

func (s streamStates) of(tenant string) State {
	state := State{s.rows[relations.Platform], s.rows[tenant], s.skew}
	if state.tenant == nil {
		state.tenant = &streamState{id: tenant}
	}
	return state
}

// stateSource is where a request learns what it must see.
type stateSource interface {
	// read returns a state that includes every change acknowledged before the call.
	read(ctx context.Context, tenant string) (State, error)
	// publish tells of a committed change, before any of it reaches SpiceDB.
	publish(changed []*delta)
}

// localStates keeps the states in memory, for a process that is its database's only writer. Each
// stream's changes must be published in the order of their commits.
type localStates struct {
	db      *sqldb.DB
	mu      sync.RWMutex
	tenants map[string]*streamState
}

func (l *localStates) read(ctx context.Context, tenant string) (State, error) {
	l.mu.RLock()
	state := State{platform: l.tenants[relations.Platform], tenant: l.tenants[tenant]}
	l.mu.RUnlock()
	for state.tenant == nil {
		stored, err := readStreams(ctx, l.db, tenant)
		if err != nil {
			return State{}, err
		}
		state = l.remember(stored.of(tenant))
	}
	return state, nil
}

// remember keeps a state that was read from the database. It returns none while memory and database
// disagree about the platform, whose change may have touched this tenant as well.
func (l *localStates) remember(stored State) State {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tenants[relations.Platform] == nil {
		l.tenants[relations.Platform] = stored.platform
	}
	platform, id := l.tenants[relations.Platform], stored.tenant.id
	switch {
	case l.tenants[id] != nil:
		return State{platform: platform, tenant: l.tenants[id]}
	case platform.changes != stored.platform.changes:
		return State{}
	case stored.tenant.changes != 0: // IDs that never named a tenant take no memory
		l.tenants[id] = stored.tenant
	}
	return State{platform: platform, tenant: stored.tenant}
}

func (l *localStates) publish(changed []*delta) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, change := range changed {
		l.tenants[change.stream.id] = change.stream
	}
}

// sharedStates reads the states from a database that other processes write too. Requests that arrive
// while a query runs share the next one; they cannot share the running one, which may be too old.
type sharedStates struct {
	db      *sqldb.DB
	mu      sync.Mutex
	next    *stateQuery
	running bool
}

type stateQuery struct {
	tenants []string
	done    chan struct{}
	found   streamStates
	err     error
}

const stateTimeout = 5 * time.Second

func (s *sharedStates) read(ctx context.Context, tenant string) (State, error) {
	s.mu.Lock()
	if s.next == nil {
		s.next = &stateQuery{done: make(chan struct{})}
	}
	query := s.next
	query.tenants = append(query.tenants, tenant)
	if !s.running {
		s.running = true
		go s.run()
	}
	s.mu.Unlock()
	select {
	case <-query.done:
		return query.found.of(tenant), query.err
	case <-ctx.Done():
		return State{}, ctx.Err()
	}
}

func (s *sharedStates) run() {
	for {
		s.mu.Lock()
		query := s.next
		s.next, s.running = nil, query != nil
		s.mu.Unlock()
		if query == nil {
			return
		}
		ctx, cancel := context.WithTimeout(context.Background(), stateTimeout)
		query.found, query.err = readStreams(ctx, s.db, query.tenants...)
		cancel()
		close(query.done)
	}
}

func (*sharedStates) publish([]*delta) {}
