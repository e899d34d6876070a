package feed

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// perTransaction is how many events are placed, or deleted, at a time.
const perTransaction = 500

// head is the one row of the table feed.
type head struct {
	history       int64
	last, trimmed int64
	lastID        string
}

const headColumns = "history, last_position, trimmed, last_id"

func queryHead(ctx context.Context, q sqldb.Querier, query string) (head, error) {
	h, err := sqldb.One(ctx, q, func(h *head) []any { return []any{&h.history, &h.last, &h.trimmed, &h.lastID} }, query)
	if err != nil {
		return head{}, err
	}
	if h == nil {
		return head{}, errors.New("the directory has lost the row of its table feed")
	}
	return *h, nil
}

func readHead(ctx context.Context, q sqldb.Querier) (head, error) {
	return queryHead(ctx, q, "SELECT "+headColumns+" FROM feed")
}

// lockHead holds up every other transaction that would place or delete events.
func lockHead(ctx context.Context, tx sqldb.Tx) (head, error) {
	return queryHead(ctx, tx, "UPDATE feed SET trimmed = trimmed RETURNING "+headColumns)
}

func (h head) store(ctx context.Context, tx sqldb.Tx) error {
	return tx.Send(ctx, "UPDATE feed SET history = ?, last_position = ?, trimmed = ?, last_id = ?", h.history, h.last, h.trimmed, h.lastID)
}

// place gives positions to the oldest of the committed events that have none, and reports whether more may be waiting.
func (p *Part) place(ctx context.Context) (more bool, err error) {
	if err := p.placing.Acquire(ctx, 1); err != nil {
		return false, err
	}
	defer p.placing.Release(1)
	const waiting = "SELECT tenant_id, id FROM audit_events WHERE position = 0 ORDER BY id LIMIT ?"
	type key struct{ log, id string }
	fields := func(k *key) []any { return []any{&k.log, &k.id} }
	if first, err := sqldb.One(ctx, p.db, fields, waiting, 1); err != nil || first == nil {
		return false, err
	}
	err = p.db.Write(ctx, func(tx sqldb.Tx) error {
		h, err := lockHead(ctx, tx)
		if err != nil {
			return err
		}
		keys, err := sqldb.All(ctx, tx, fields, waiting, perTransaction)
		if more = len(keys) == perTransaction; err != nil {
			return err
		}
		for _, k := range keys {
			h.last, h.lastID = h.last+1, k.id
			if err := tx.Send(ctx, "UPDATE audit_events SET position = ? WHERE tenant_id = ? AND id = ?", h.last, k.log, k.id); err != nil {
				return err
			}
		}
		return h.store(ctx, tx)
	})
	return more, err
}

// trim deletes from the start of the feed, so that one position says what is gone.
func (p *Part) trim(ctx context.Context) error {
	if p.retention == 0 {
		return nil
	}
	cutoff := p.requests.Now().Add(-p.retention)
	for {
		if through, err := oldThrough(ctx, p.db, cutoff, 1); err != nil || through == 0 {
			return err
		}
		err := p.db.Write(ctx, func(tx sqldb.Tx) error {
			h, err := lockHead(ctx, tx)
			if err != nil {
				return err
			}
			if h.trimmed, err = oldThrough(ctx, tx, cutoff, perTransaction); err != nil || h.trimmed == 0 {
				return err
			}
			if err := tx.Send(ctx, "DELETE FROM audit_events WHERE position > 0 AND position <= ?", h.trimmed); err != nil {
				return err
			}
			return h.store(ctx, tx)
		})
		if err != nil {
			return err
		}
	}
}

// oldThrough returns the position up to which the first few events are all older than a time, or 0.
func oldThrough(ctx context.Context, q sqldb.Querier, cutoff time.Time, few int) (through int64, err error) {
	var position int64
	var created time.Time
	old := true
	err = sqldb.Each(ctx, q, []any{&position, &created}, func() error {
		if old = old && created.Before(cutoff); old {
			through = position
		}
		return nil
	}, "SELECT position, created_at FROM audit_events WHERE position > 0 ORDER BY position LIMIT ?", few)
	return through, err
}

// Restart begins a new history with the events that replace puts in the log. No earlier cursor is then accepted.
func Restart(c *request.Change, replace func() error) error {
	old, err := lockHead(c.Ctx, c.Tx)
	if err != nil {
		return err
	}
	if err := replace(); err != nil {
		return err
	}
	h := head{history: max(old.history+1, c.Now.UnixMicro())}
	err = sqldb.Each(c.Ctx, c.Tx, []any{&h.last, &h.lastID}, func() error { return nil },
		"SELECT position, id FROM audit_events WHERE position > 0 ORDER BY position DESC LIMIT 1")
	if err != nil {
		return err
	}
	return h.store(c.Ctx, c.Tx)
}
