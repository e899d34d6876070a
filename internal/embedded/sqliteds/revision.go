package sqliteds

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
)

// revision is a time in nanoseconds since 1970. Revisions only rise, even if the clock falls back. Unlike a counter,
// they are not issued a second time after a backup is restored.
type revision int64

func revisionAt(t time.Time) revision { return revision(t.UnixNano()) }

func (r revision) String() string   { return strconv.FormatInt(int64(r), 10) }
func (revision) ByteSortable() bool { return false }

func (r revision) Equal(other datastore.Revision) bool {
	o, ok := other.(revision)
	return ok && r == o
}

func (r revision) GreaterThan(other datastore.Revision) bool {
	o, ok := other.(revision)
	return !ok || r > o
}

func (r revision) LessThan(other datastore.Revision) bool {
	o, ok := other.(revision)
	return ok && r < o
}

// head is the newest readable state. It is replaced, never changed.
type head struct {
	revision    revision
	schema      *schema
	schemaSince revision      // schema is the same from this revision on
	replaced    chan struct{} // closed once there is a newer head
}

// publish makes rev the head. The caller holds the write turn.
func (d *Datastore) publish(rev revision, s *schema) {
	old := d.head.Load()
	next := &head{revision: rev, schema: s, schemaSince: old.schemaSince, replaced: make(chan struct{})}
	if s != old.schema {
		next.schemaSince = rev
		d.olderSchema.Store(&schemaSpan{schema: old.schema, first: old.schemaSince, last: rev - 1})
	}
	d.head.Store(next)
	close(old.replaced)
}

// lagging reports whether the head has used up a tenth of its time as a readable revision.
func (d *Datastore) lagging(h *head, now revision) bool {
	return time.Duration(now-h.revision) > d.window/10
}

// catchUp moves a lagging head to the present, so that a revision handed out after a quiet spell does not go stale
// at the next write. Nothing changed in between, so nothing is stored. The caller holds the write turn.
func (d *Datastore) catchUp() {
	if h, now := d.head.Load(), revisionAt(time.Now()); d.lagging(h, now) {
		d.publish(now, h.schema)
	}
}

// HeadRevision includes every write that has returned. It reads memory only and never waits.
func (d *Datastore) HeadRevision(context.Context) (datastore.RevisionWithSchemaHash, error) {
	if d.life.Err() != nil {
		return datastore.RevisionWithSchemaHash{}, errClosed
	}
	if d.lagging(d.head.Load(), revisionAt(time.Now())) {
		select {
		case d.writeTurn <- struct{}{}:
			d.catchUp()
			d.endTurn()
		default: // Whoever has the turn caught up on taking it.
		}
	}
	h := d.head.Load()
	return datastore.RevisionWithSchemaHash{Revision: h.revision, SchemaHash: h.schema.hash()}, nil
}

// OptimizedRevision is the head: an older revision would be no cheaper to read.
func (d *Datastore) OptimizedRevision(ctx context.Context) (datastore.RevisionWithSchemaHash, error) {
	return d.HeadRevision(ctx)
}

// CheckRevision accepts the head, and earlier revisions that are younger than the GC window.
func (d *Datastore) CheckRevision(_ context.Context, rev datastore.Revision) error {
	r, ok := rev.(revision)
	head := d.head.Load().revision
	if !ok || r > head {
		return datastore.NewInvalidRevisionErr(rev, datastore.CouldNotDetermineRevision)
	}
	if r < head && r < revisionAt(time.Now().Add(-d.window)) {
		return datastore.NewInvalidRevisionErr(rev, datastore.RevisionStale)
	}
	return d.intact(r)
}

// intact fails if garbage collection may have removed rows that were visible at r. The floor rises before they go,
// so asking after a read vouches for that read.
func (d *Datastore) intact(r revision) error {
	if int64(r) < d.floor.Load() {
		return datastore.NewInvalidRevisionErr(r, datastore.RevisionStale)
	}
	return nil
}

// RevisionFromString is the inverse of a revision's String.
func (*Datastore) RevisionFromString(text string) (datastore.Revision, error) {
	nanos, err := strconv.ParseInt(text, 10, 64)
	if err != nil || nanos < 0 {
		return datastore.NoRevision, fmt.Errorf("%q is not a revision of this datastore", text)
	}
	return revision(nanos), nil
}
