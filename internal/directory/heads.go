package directory

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// head is the committed state of a stream. It never changes; a change makes a new one.
type head struct {
	id       string
	version  int64
	epoch    int64
	deadline int64
	live     bool
	// recent, if known, says which decisions the last changes could not have altered.
	recent *footprints
}

const headColumns = "id, version, epoch, deadline, live"

func (h *head) fields() []any { return []any{&h.id, &h.version, &h.epoch, &h.deadline, &h.live} }

// overdue reports whether a grant has expired and not yet been removed.
func (h *head) overdue(now time.Time) bool { return h.deadline != 0 && h.deadline <= now.UnixMicro() }

// heads are the platform's head and a tenant's, as they stood at one moment. Outside any tenant,
// both are the platform's.
type heads struct{ platform, tenant *head }

type headSet map[string]*head

func readHeads(ctx context.Context, q sqldb.Querier, tenants ...string) (headSet, error) {
	rows, err := sqldb.All(ctx, q, (*head).fields,
		"SELECT "+headColumns+" FROM streams WHERE id IN list(?)", sqldb.List(append(tenants, relations.Platform)))
	set := make(headSet, len(rows))
	for i := range rows {
		set[rows[i].id] = &rows[i]
	}
	if err == nil && set[relations.Platform] == nil {
		err = errors.New("the directory has lost its platform stream")
	}
	return set, err
}

func (s headSet) of(tenant string) heads {
	if s[tenant] == nil {
		return heads{s[relations.Platform], &head{id: tenant}}
	}
	return heads{s[relations.Platform], s[tenant]}
}

// headSource is where a request learns what it must see.
type headSource interface {
	// read returns heads that include every change acknowledged before the call.
	read(ctx context.Context, tenant string) (heads, error)
	// publish tells of a committed change, before any of it reaches SpiceDB.
	publish(changed []*delta)
}

// localHeads keeps the heads in memory, for a process that is its database's only writer. Changes
// must be published in the order of their commits.
type localHeads struct {
	db      *sqldb.DB
	mu      sync.RWMutex
	tenants headSet
}

func (l *localHeads) read(ctx context.Context, tenant string) (heads, error) {
	l.mu.RLock()
	h := heads{l.tenants[relations.Platform], l.tenants[tenant]}
	l.mu.RUnlock()
	for h.tenant == nil {
		stored, err := readHeads(ctx, l.db, tenant)
		if err != nil {
			return heads{}, err
		}
		h = l.remember(stored.of(tenant))
	}
	return h, nil
}

// remember keeps heads that were read from the database. It returns none while memory and database
// disagree about the platform, whose change may have touched this tenant as well.
func (l *localHeads) remember(stored heads) heads {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tenants[relations.Platform] == nil {
		l.tenants[relations.Platform] = stored.platform
	}
	platform, id := l.tenants[relations.Platform], stored.tenant.id
	switch {
	case l.tenants[id] != nil:
		return heads{platform, l.tenants[id]}
	case platform.epoch != stored.platform.epoch:
		return heads{}
	case stored.tenant.epoch != 0: // IDs that never named a tenant take no memory
		l.tenants[id] = stored.tenant
	}
	return heads{platform, stored.tenant}
}

func (l *localHeads) publish(changed []*delta) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, change := range changed {
		next := *change.head
		if last := l.tenants[next.id]; last != nil && last.epoch == next.epoch-1 && change.spilled == 0 {
			next.recent = footprintsAfter(last, next.version, change.updates)
		}
		l.tenants[next.id] = &next
	}
}

// sharedHeads reads the heads from a database that other processes write too. Requests that arrive
// while a query runs share the next one; they cannot share the running one, which may be too old.
type sharedHeads struct {
	db      *sqldb.DB
	mu      sync.Mutex
	next    *headQuery
	running bool
}

type headQuery struct {
	tenants []string
	done    chan struct{}
	found   headSet
	err     error
}

const headTimeout = 5 * time.Second

func (s *sharedHeads) read(ctx context.Context, tenant string) (heads, error) {
	s.mu.Lock()
	if s.next == nil {
		s.next = &headQuery{done: make(chan struct{})}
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
		return heads{}, ctx.Err()
	}
}

func (s *sharedHeads) run() {
	for {
		s.mu.Lock()
		query := s.next
		s.next, s.running = nil, query != nil
		s.mu.Unlock()
		if query == nil {
			return
		}
		ctx, cancel := context.WithTimeout(context.Background(), headTimeout)
		query.found, query.err = readHeads(ctx, s.db, query.tenants...)
		cancel()
		close(query.done)
	}
}

func (*sharedHeads) publish([]*delta) {}
