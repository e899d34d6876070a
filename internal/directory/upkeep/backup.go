package upkeep

import (
	"cmp"
	"context"
	"errors"
	"io"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/feed"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/backup"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Backup writes the directory as it is at one moment. It holds up no change, and needs no SpiceDB.
func (p *Part) Backup(ctx context.Context, out io.Writer, progress Progress) (summary backup.Summary, err error) {
	err = p.db.Snapshot(ctx, func(q sqldb.Querier) error {
		source, err := consistency.StoredSchema(ctx, q)
		if err != nil || source == "" {
			return cmp.Or(err, p.RefuseLostDirectory(), error(refusal.New(refusal.KindConflict, "no_data", "There is nothing to back up: Ambit has never served from this database.")))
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
func (p *Part) Restore(ctx context.Context, from *backup.Contents, o RestoreOptions) error {
	if _, err := consistency.UsableModel(from.Schema); err != nil {
		return refusal.New(refusal.KindInvalid, "invalid", "The backup's model cannot be used, so nothing was changed. %v", err)
	}
	_, err := p.commitOverhaul(ctx, relations.Platform, func(c overhaul) error {
		c.ActAsOperator()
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
	if err := p.reconcileRestored(ctx, o.Applied.orNone(), o.Compared); err != nil {
		return refusal.Unavailable("The directory is restored, but SpiceDB does not match it yet: run `ambit repair`.", err)
	}
	return nil
}

func (c overhaul) requireUnused() error {
	tenants, err := sqldb.Value[int](c.Ctx, c.Tx, "SELECT COUNT(*) FROM tenants")
	if err != nil {
		return err
	}
	people, err := c.Exists("FROM accounts")
	if err != nil {
		return err
	}
	if tenants > 0 || people {
		return refusal.New(refusal.KindConflict, "in_use", "This installation is in use (tenants: %d). Add --replace to lose all that it holds.", tenants)
	}
	if c.stores.Diverged() {
		return refusal.New(refusal.KindConflict, "in_use", "SpiceDB holds the relationships of another directory. Add --replace to lose them.")
	}
	return nil
}

func (c overhaul) restore(from *backup.Contents, progress Progress) error {
	tenants, err := from.TenantIDs(c.Ctx)
	if err != nil {
		return err
	}
	streams, err := c.stores.AddStreams(tenants)
	if err != nil {
		return err
	}
	err = c.AlterIn(streams, records.Selection{Everything: true}, func() error {
		return feed.Restart(c.Change, func() error { return from.Replace(c.Ctx, c.Tx, progress) })
	})
	if err != nil {
		return err
	}
	c.Record(request.Event{Type: events.BackupRestored, Target: records.Ref{Type: "backup", ID: from.CreatedAt.Format(time.RFC3339)}, After: events.Backup{BackedUpAt: from.CreatedAt}})
	// SpiceDB's schema cannot roll back with the transaction, so it comes last.
	if err := c.stores.RestoreSchema(from.Schema); err != nil {
		return err
	}
	_, err = c.adoptSchema()
	return err
}

// reconcileRestored applies the restore's outbox, and then repairs the streams that were out of step.
func (p *Part) reconcileRestored(ctx context.Context, applied, compared Progress) error {
	if err := p.store.ApplyRestored(ctx, applied); err != nil {
		return err
	}
	_, err := p.Repair(ctx, compared)
	return err
}
