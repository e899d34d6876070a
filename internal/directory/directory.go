// Package directory owns the record of tenants, people and resources, the rules for changing it,
// and keeping SpiceDB in step with it.
//
// Every use case takes a Caller and runs its own guard, so the API, the console and the command
// line cannot disagree. docs/architecture.md explains how the parts keep Ambit's guarantees.
package directory

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Options say where a directory keeps its data. It does not close DB or SpiceDB.
type Options struct {
	DB      *sqldb.DB
	SpiceDB *relations.Client
	// CheckAtHead, if set, is a quicker way to ask an in-process SpiceDB about its newest revision.
	CheckAtHead func(ctx context.Context, objectType, objectID, permission, userID string) (bool, error)
	// Model seeds a new installation. It never replaces a live schema.
	Model *schema.Model
	// ServiceKey, if set, is an admin service key that is kept in memory only.
	ServiceKey string
	// DecisionCache is how many decisions to remember; 0 is none. See DefaultDecisionCache.
	DecisionCache int
	Logger        *slog.Logger
}

// Directory is safe for concurrent use.
type Directory struct {
	db          *sqldb.DB
	spicedb     *relations.Client
	checkAtHead func(ctx context.Context, objectType, objectID, permission, userID string) (bool, error)
	seed        *schema.Model
	log         *slog.Logger

	serviceKey *tokenHash
	identities *otter.Cache[identityKey, *identity]
	decisions  *decisionCache
	heads      headSource
	streams    sync.Map // stream ID -> *stream
	lastPin    atomic.Pointer[pin]
	// generation counts the writes that reached the in-process SpiceDB from outside.
	generation atomic.Uint32
	model      atomic.Pointer[liveModel]
	// unusable is set while the live schema is one that Ambit cannot work with.
	unusable atomic.Pointer[refusal.Error]
	// unready is set while the last look at the live schema failed, for any reason.
	unready atomic.Pointer[refusal.Error]

	// signIn is nil in a process that does not serve.
	signIn atomic.Pointer[SignInOptions]

	// running is the context of background work, which stop ends.
	running context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
}

// MinServiceKey is the least length of Options.ServiceKey.
const MinServiceKey = 24

// Open starts a directory. It succeeds while SpiceDB is down or empty; Ready then says what is wrong.
func Open(ctx context.Context, o Options) (*Directory, error) {
	d := &Directory{
		db: o.DB, spicedb: o.SpiceDB, checkAtHead: o.CheckAtHead, seed: o.Model, log: o.Logger,
		identities: otter.Must(&otter.Options[identityKey, *identity]{MaximumSize: 50_000}),
		decisions:  newDecisionCache(o.DecisionCache),
	}
	if d.log == nil {
		d.log = slog.New(slog.DiscardHandler)
	}
	if o.ServiceKey != "" {
		if len(o.ServiceKey) < MinServiceKey {
			return nil, errors.New("the service key must have at least 24 characters")
		}
		d.serviceKey = new(hashToken(o.ServiceKey))
	}
	if d.heads = (&localHeads{db: o.DB, tenants: map[string]*head{}}); o.DB.Shared() {
		d.heads = &sharedHeads{db: o.DB}
	}
	if _, err := d.heads.read(ctx, relations.Platform); err != nil {
		return nil, err
	}
	d.followSchema(ctx)

	d.running, d.stop = context.WithCancel(context.WithoutCancel(ctx))
	d.every(d.running, janitorInterval, d.tidy)
	d.every(d.running, d.schemaInterval(), d.followSchema)
	return d, nil
}

// Close stops the background work. What is left in the outbox is applied after the next Open.
func (d *Directory) Close() {
	d.stop()
	d.workers.Wait()
	d.identities.StopAllGoroutines()
	d.decisions.close()
}

// Ready returns nil if checks can be answered, and otherwise an *Error that says why not.
func (d *Directory) Ready(ctx context.Context) error {
	if _, err := d.heads.read(ctx, relations.Platform); err != nil {
		return refusal.Unavailable("The directory's database cannot be reached.", err)
	}
	if err := d.unready.Load(); err != nil {
		return err
	}
	return nil
}

// OutsideWrite tells the directory that something else wrote to the in-process SpiceDB. When it
// returns, no remembered answer is used again and a new schema is in force.
func (d *Directory) OutsideWrite(ctx context.Context) {
	d.generation.Add(1)
	for _, s := range d.streams.Range {
		s.(*stream).applied.Store(0)
	}
	d.followSchema(ctx)
}
