// Package request owns what every use case runs in: who calls, the View that it reads through, the
// Change that it writes in, the guards that it must pass, and the audit events that it leaves.
//
// A use case calls Read or Write with a function, which first passes a guard. Both start the function
// again if the tenant changes under it.
package request

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// MinServiceKey is the least length of a service key that is given to NewRunner.
const MinServiceKey = 24

// Runner authenticates callers, and runs their requests. It is safe for concurrent use.
type Runner struct {
	db    *sqldb.DB
	store *consistency.Store
	judge Judge
	keys  keyring.Keyring
	log   *slog.Logger

	serviceKey *tokenHash
	identities *otter.Cache[identityKey, *Identity]
	uses       keyUses

	commits, deliveries signal
	withoutWebhooks     atomic.Pointer[withoutWebhooks]
}

// NewRunner returns a runner, which puts every person's mutation before a judge. The service key, unless
// it is empty, is an admin key that is kept in memory only.
func NewRunner(db *sqldb.DB, store *consistency.Store, judge Judge, keys keyring.Keyring, serviceKey string, log *slog.Logger) (*Runner, error) {
	r := &Runner{db: db, store: store, judge: judge, keys: keys, log: log}
	if serviceKey != "" {
		if len(serviceKey) < MinServiceKey {
			return nil, fmt.Errorf("the service key must have at least %d characters", MinServiceKey)
		}
		r.serviceKey = new(hashToken(serviceKey))
	}
	r.identities = otter.Must(&otter.Options[identityKey, *Identity]{MaximumSize: 50_000})
	return r, nil
}

// Close releases the identities that the runner remembers.
func (r *Runner) Close() { r.identities.StopAllGoroutines() }

// HasConfiguredKey reports whether NewRunner was given a service key.
func (r *Runner) HasConfiguredKey() bool { return r.serviceKey != nil }

// Keys encrypt and decrypt the stored secrets.
func (r *Runner) Keys() keyring.Keyring { return r.keys }

// Reader reads the records for work that has no caller. It has no tenant and no model.
func (r *Runner) Reader(ctx context.Context) records.Reader {
	return records.NewReader(ctx, r.db, r.Now())
}

// Now is the time by the clock that all replicas share, against which every deadline is read.
func (r *Runner) Now() time.Time { return r.store.Now() }
