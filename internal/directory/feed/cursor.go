package feed

import (
	"context"
	"fmt"
	"hash/crc32"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// cursor is the point up to which a reader has had the feed.
type cursor struct {
	history, position int64
	// mark is a checksum of the ID of the event at the position. It shows up a database that was put back to an earlier
	// state by other means than a restore, and has given the position to another event since.
	mark uint32
}

const listName, cursorForm = "events", "%d.%d.%d"

func markOf(eventID string) uint32 { return crc32.ChecksumIEEE([]byte(eventID)) }

func (h head) start() cursor { return cursor{history: h.history, position: h.trimmed} }

func (h head) end() cursor { return cursor{h.history, h.last, markOf(h.lastID)} }

func (c cursor) text(tenant string) string {
	return paging.CursorAfter(tenant, listName, fmt.Sprintf(cursorForm, c.history, c.position, c.mark))
}

// cursorOf returns nil for a first request.
func cursorOf(opened paging.Pager) (*cursor, error) {
	if opened.After == "" {
		return nil, nil
	}
	var c cursor
	if _, err := fmt.Sscanf(opened.After, cursorForm, &c.history, &c.position, &c.mark); err != nil {
		return nil, paging.ErrCursor
	}
	return &c, nil
}

const startAgain = " Get a cursor with from=now, bring your own data in step with Ambit's lists, and go on from that cursor."

var (
	errRestored = refusal.New(refusal.KindGone, "cursor_expired", "This cursor is from before a restore, which may have undone events that you have had."+startAgain)
	errTrimmed  = refusal.New(refusal.KindGone, "cursor_expired", "This cursor is older than the retention of the audit log, so events after it have been deleted."+startAgain)
)

// check refuses a cursor from which the feed would not go on without a gap.
func (c cursor) check(ctx context.Context, q sqldb.Querier, h head) error {
	switch {
	case c.history != h.history || c.position > h.last:
		return errRestored
	case c.position < h.trimmed:
		return errTrimmed
	}
	id, err := sqldb.Value[string](ctx, q, "SELECT id FROM audit_events WHERE position > 0 AND position = ?", c.position)
	if err == nil && id != "" && markOf(id) != c.mark {
		return errRestored
	}
	return err
}
