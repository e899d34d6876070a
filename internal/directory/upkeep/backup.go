package upkeep

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/feed"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/backup"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// BackupSummary says what a backup holds, and what a restore of it needs.
type BackupSummary struct {
	backup.Summary
	// KeyIDs name the keys that its secrets are encrypted with. ClearSecrets counts those that are not encrypted.
	KeyIDs       []string `json:"secret_key_ids"`
	ClearSecrets int      `json:"unencrypted_secrets"`
}

// Backup writes the directory as it is at one moment. It holds up no change, and needs no SpiceDB and no key.
func (p *Part) Backup(ctx context.Context, out io.Writer, progress Progress) (summary BackupSummary, err error) {
	err = p.db.Snapshot(ctx, func(q sqldb.Querier) error {
		source, err := consistency.StoredSchema(ctx, q)
		if err != nil || source == "" {
			return cmp.Or(err, p.RefuseLostDirectory(), error(refusal.New(refusal.KindConflict, "no_data", "There is nothing to back up: Ambit has never served from this database.")))
		}
		secrets, err := readSecrets(ctx, q)
		if err != nil {
			return err
		}
		summary.KeyIDs = []string{}
		for _, use := range keyUses(secrets, p.requests.Keys()) {
			if use.KeyID == "" {
				summary.ClearSecrets = use.Secrets
			} else {
				summary.KeyIDs = append(summary.KeyIDs, use.KeyID)
			}
		}
		summary.Summary, err = backup.Write(ctx, out, q, source, progress.orNone())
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
	// Keys read the backup's secrets, beside the installation's own. The secrets of LostKeys, which are IDs, are discarded.
	Keys     keyring.Keyring
	LostKeys []string
	// These follow the three stages: rows into the directory, batches into SpiceDB, and comparing the two.
	Rows, Applied, Compared Progress
}

// Restore makes the installation what it was in a backup, model and all. It is one change of the
// platform: other changes wait for it, and a check sees the state before it or after it.
func (p *Part) Restore(ctx context.Context, from *backup.Contents, o RestoreOptions) error {
	if _, err := consistency.UsableModel(from.Schema); err != nil {
		return refusal.New(refusal.KindInvalid, "invalid", "The backup's model cannot be used, so nothing was changed. %v", err)
	}
	keys := p.requests.Keys().With(o.Keys)
	secrets, err := readSecrets(ctx, from.Tables())
	lost := slices.DeleteFunc(slices.Clone(o.LostKeys), keys.Has)
	secrets = slices.DeleteFunc(secrets, func(s storedSecret) bool { return slices.Contains(lost, s.keyID()) })
	if err != nil {
		return refusal.Public(err)
	}
	unreadable := requireKeys(secrets, keys, "The backup", "add --lost-key %s to restore without those secrets")
	secrets = p.outdated(secrets)
	_, err = p.commitOverhaul(ctx, relations.Platform, func(c overhaul) error {
		c.ActAsOperator()
		if !o.Replace {
			if err := c.requireUnused(); err != nil {
				return err
			}
		}
		if unreadable != nil { // This comes second, so that nobody changes the keys of an installation that they turn out to need.
			return unreadable
		}
		return c.restore(from, o.Rows.orNone(), func() error {
			for _, keyID := range lost {
				if _, err := discardSecrets(c.Change, keyID); err != nil {
					return err
				}
			}
			return p.reencrypt(ctx, c.Tx, secrets, keys)
		})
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

// restore calls adoptSecrets once the backup's rows are in the directory.
func (c overhaul) restore(from *backup.Contents, progress Progress, adoptSecrets func() error) error {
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
	if err := adoptSecrets(); err != nil {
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
