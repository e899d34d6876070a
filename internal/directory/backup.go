package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/backup"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Backup writes the directory as it is at one moment. It holds up no change, and needs no SpiceDB.
func (d *Directory) Backup(ctx context.Context, out io.Writer, progress Progress) (summary backup.Summary, err error) {
	err = d.db.Snapshot(ctx, func(q sqldb.Querier) error {
		source, err := sqldb.Value[string](ctx, q, "SELECT source FROM live_schema")
		if err != nil || source == "" {
			return cmp.Or(err, error(refusal.New(refusal.KindConflict, "no_data", "There is nothing to back up: Ambit has never served from this database.")))
		}
		summary, err = backup.Write(ctx, out, q, source, progress.orNone())
		return err
	})
	return summary, err
}

func (p Progress) orNone() Progress {
	if p == nil {
		return func(int, int) {}
	}
	return p
}

// RestoreOptions qualify Restore.
type RestoreOptions struct {
	// Replace allows the loss of what the installation holds.
	Replace bool
	// These follow the three stages: rows into the directory, batches into SpiceDB, and comparing the two.
	Rows, Applied, Compared Progress
}

// Restore makes the installation what it was in a backup, model and all. It is one change of the
// platform: other changes wait for it, and a check sees the state before it or after it.
func (d *Directory) Restore(ctx context.Context, from *backup.Contents, o RestoreOptions) error {
	if _, err := usableModel(from.Schema); err != nil {
		return refusal.New(refusal.KindInvalid, "invalid", "The backup's model cannot be used, so nothing was changed. %v", err)
	}
	_, err := d.commit(ctx, relations.Platform, func(c *change) error {
		c.who.credentialID = operatorID
		if !o.Replace {
			if err := c.requireUnused(); err != nil {
				return err
			}
		}
		return c.restore(from, o.Rows.orNone())
	})
	if refused, ok := errors.AsType[*refusal.Error](err); ok {
		return refused
	} else if sqldb.CannotWrite(err) {
		return refusal.Public(err)
	} else if err != nil {
		return refusal.Unavailable("The restore did not finish: run it again.", err)
	}
	if err := d.reconcileRestored(ctx, o.Applied.orNone(), o.Compared); err != nil {
		return refusal.Unavailable("The directory is restored, but SpiceDB does not match it yet: run `ambit repair`.", err)
	}
	return nil
}

func (c *change) requireUnused() error {
	tenants, err := sqldb.Value[int](c.ctx, c.tx, "SELECT COUNT(*) FROM tenants")
	if err != nil {
		return err
	}
	people, err := c.exists("FROM accounts")
	if err != nil {
		return err
	}
	if tenants > 0 || people {
		return refusal.New(refusal.KindConflict, "in_use", "This installation is in use (tenants: %d). Add --replace to lose all that it holds.", tenants)
	}
	if errors.Is(c.d.catchUp(c.ctx, c.heads), errDiverged) {
		return refusal.New(refusal.KindConflict, "in_use", "SpiceDB holds the relationships of another directory. Add --replace to lose them.")
	}
	return nil
}

func (c *change) restore(from *backup.Contents, progress Progress) error {
	// The streams are not restored: their positions must only ever rise, for the fence and the caches.
	tenants, err := from.TenantIDs(c.ctx)
	if err != nil {
		return err
	}
	err = sqldb.Insert(c.ctx, c.tx, "streams (id)", "ON CONFLICT (id) DO NOTHING", lists.Map(tenants, func(id string) []any { return []any{id} }))
	if err != nil {
		return err
	}
	live, err := c.column("SELECT id FROM streams WHERE live")
	if err != nil {
		return err
	}
	err = c.alterIn(lists.Distinct(slices.Concat(live, tenants)), selection{everything: true}, func() error {
		return from.Replace(c.ctx, c.tx, progress)
	})
	if err != nil {
		return err
	}
	c.deltas[relations.Platform].advance = true
	type state struct {
		BackedUpAt time.Time `json:"backed_up_at"`
	}
	c.record(event{kind: "backup.restored", target: Ref{"backup", from.CreatedAt.Format(time.RFC3339)}, after: state{from.CreatedAt}})
	// SpiceDB's schema cannot roll back with the transaction, so it comes last.
	if err := c.restoreSchema(from.Schema); err != nil {
		return err
	}
	_, err = c.adoptSchema()
	return err
}

func (c *change) restoreSchema(source string) error {
	live, err := c.d.spicedb.ReadSchema(c.ctx)
	if err != nil || live == source {
		return err
	}
	if err = c.d.spicedb.WriteSchema(c.ctx, source); !errors.Is(err, relations.ErrRejected) {
		return err
	}
	if _, unusable := usableModel(live); unusable != nil {
		return refusal.New(refusal.KindConflict, "in_use", "SpiceDB holds relationships under a schema that is not Ambit's, so nothing was changed. %v", err)
	}
	if err := c.evict(relations.OutlineOf(live), relations.OutlineOf(source)); err != nil {
		return err
	}
	return c.d.spicedb.WriteSchema(c.ctx, source)
}

// evict deletes the tuples that keep SpiceDB from taking the next schema. Their streams are first
// put out of step, so that checks there fail, rather than deny, until they are reconciled.
func (c *change) evict(live, next *relations.Outline) error {
	if err := c.drainOutbox(func(err error) bool { return errors.Is(err, errDiverged) }); err != nil {
		return fmt.Errorf("apply the outbox: %w", err)
	}
	unfit := map[string][]relations.Update{}
	err := c.d.spicedb.ReadAll(c.ctx, relations.Latest, live, func(t relations.Tuple, expires relations.Expiry) {
		if !next.Takes(relations.Update{Tuple: t, Expires: expires}) {
			stream, ok := t.Stream()
			if !ok || input.Text("", stream, input.MaxTenantID) != nil {
				stream = relations.Platform
			}
			unfit[stream] = append(unfit[stream], relations.Update{Tuple: t, Delete: true})
		}
	})
	if err != nil {
		return err
	}
	for stream, deletions := range unfit {
		found, err := readHeads(c.ctx, c.tx, stream)
		if err != nil {
			return err
		}
		position, err := c.d.derail(c.ctx, found.of(stream).tenant)
		if err != nil {
			return err
		}
		for batch := range slices.Chunk(deletions, relations.MaxBatch) {
			if _, err := c.d.spicedb.Write(c.ctx, relations.Batch{Stream: stream, After: position, Position: position, Updates: batch}); err != nil {
				return err
			}
		}
	}
	return nil
}

// reconcileRestored applies the restore's outbox, and then repairs the streams that were out of step.
func (d *Directory) reconcileRestored(ctx context.Context, applied, compared Progress) error {
	// Each batch stands in for a head, to be caught up with in turn. The platform sorts first.
	batches, err := sqldb.All(ctx, d.db, func(h *head) []any { return []any{&h.id, &h.version} },
		"SELECT stream, position FROM outbox ORDER BY stream, position")
	if err != nil {
		return err
	}
	diverged := map[string]bool{}
	for i, batch := range batches {
		if !diverged[batch.id] && !diverged[relations.Platform] {
			err := d.apply(ctx, &batch)
			if diverged[batch.id] = errors.Is(err, errDiverged); err != nil && !diverged[batch.id] {
				return err
			}
		}
		applied(i+1, len(batches))
	}
	_, err = d.Repair(ctx, compared)
	return err
}
