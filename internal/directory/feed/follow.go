package feed

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

const (
	// MaxWait is the longest that a request may wait for an event.
	MaxWait = time.Minute
	// A waiting request looks for other replicas' events this often, and at its own process's no more often than that.
	lookInterval, leastInterval = 250 * time.Millisecond, 10 * time.Millisecond
	// patience is how long a request goes on placing a backlog in which it has found nothing.
	patience = 2 * time.Second
	// fromNowPatience is how long it goes on if it needs the end of the backlog.
	fromNowPatience = 8 * time.Second
)

var errBacklog = refusal.Unavailable("Ambit is still adding earlier events to the feed, so it cannot yet say where now is. Try again in a minute.", nil)

// Position says where to go on, and how long to wait there for an event.
type Position struct {
	paging.Page
	// FromNow begins after the newest event, if there is no cursor.
	FromNow bool
	Wait    time.Duration
}

// Page is some events, oldest first. Next is never empty.
type Page struct {
	Events []records.AuditEvent
	Next   string
	// More is true if further events may be waiting already.
	More bool
}

// Next returns the events that follow a position: those of the caller's tenant, or with none all. It has every change that
// was acknowledged before the call, unless More is true.
func (p *Part) Next(ctx context.Context, c *request.Caller, from Position) (Page, error) {
	for began := time.Now(); ; {
		committed := p.requests.NextCommit()
		page, err := request.Read(ctx, p.requests, c, func(v *request.View) (Page, error) { return p.look(v, from) })
		left := from.Wait - time.Since(began)
		switch {
		case err != nil || len(page.Events) > 0:
			return page, err
		case page.More && time.Since(began) < max(patience, from.Wait):
		case left <= 0 || !p.pause(ctx, committed, left):
			return page, refusal.Public(ctx.Err())
		}
		from.Cursor = page.Next
	}
}

// pause waits until there may be a new event, for some time at most. It reports false if the request should end.
func (p *Part) pause(ctx context.Context, committed <-chan struct{}, longest time.Duration) bool {
	time.Sleep(min(leastInterval, longest))
	select {
	case <-committed:
	case <-time.After(min(lookInterval, longest)):
	case <-p.released:
		return false
	case <-ctx.Done():
		return false
	}
	return true
}

func (p *Part) look(v *request.View, from Position) (page Page, err error) {
	opened, err := paging.Open(v.Tenant, listName, from.Page)
	if err := cmp.Or(v.RequireAdminKey(), err); err != nil {
		return page, err
	}
	if v.Tenant != relations.Platform {
		if err := v.RequireTenant(); err != nil {
			return page, err
		}
	}
	after, err := cursorOf(opened)
	if err != nil {
		return page, err
	}
	backlog, err := p.place(v.Ctx)
	for began := time.Now(); backlog && err == nil && after == nil && from.FromNow; {
		if time.Since(began) > fromNowPatience {
			return page, errBacklog
		}
		backlog, err = p.place(v.Ctx)
	}
	if err != nil {
		return page, err
	}
	err = p.db.Snapshot(v.Ctx, func(q sqldb.Querier) error {
		h, err := readHead(v.Ctx, q)
		switch {
		case err != nil:
			return err
		case after != nil:
			err = after.check(v.Ctx, q, h)
		case from.FromNow:
			after = new(h.end())
		default:
			after = new(h.start())
		}
		if err == nil {
			page, err = pageAfter(v, q, h, *after, opened.Limit)
		}
		return err
	})
	page.More = page.More || backlog
	return page, err
}

// placed is an event with its position.
type placed struct {
	records.AuditEvent
	position int64
}

func pageAfter(v *request.View, q sqldb.Querier, h head, after cursor, limit int) (page Page, err error) {
	// SQLite seeks by the first bound, and needs the second to use the index.
	f := records.Where("position > ? AND position > 0 AND NOT "+events.IsCopySQL, after.position).Equal("tenant_id", v.Tenant)
	found, err := sqldb.All(v.Ctx, q, func(e *placed) []any { return append(records.AuditEvents.Fields(&e.AuditEvent), &e.position) },
		"SELECT "+records.AuditEvents.Columns+", position FROM audit_events"+f.String()+" ORDER BY position LIMIT ?", append(f.Args, limit+1)...)
	// A cursor that passes other tenants' events too does not fall behind the retention while its own tenant is quiet.
	next := h.end()
	if page.More = len(found) > limit; page.More {
		found = found[:limit]
		next = cursor{h.history, found[limit-1].position, markOf(found[limit-1].ID)}
	}
	page.Events, page.Next = lists.Map(found, func(e placed) records.AuditEvent { return e.AuditEvent }), next.text(v.Tenant)
	return page, err
}
