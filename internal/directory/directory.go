// Package directory owns opening Ambit's record of tenants, people and resources, and running its
// background work. The use cases are in the packages below it, which it puts together.
//
// Every use case runs its own guard, so the API, the console and the command line cannot disagree.
// docs/architecture.md says what each part owns.
package directory

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/feed"
	"github.com/ambit-authz/ambit/internal/directory/imports"
	"github.com/ambit-authz/ambit/internal/directory/provisioning"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/directory/webhooks"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/outbound"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// DefaultDecisionCache takes about 70 MB when full.
const DefaultDecisionCache = 250_000

// DefaultRelationshipCache holds about six million relationships with short IDs, or two million with UUIDs.
const DefaultRelationshipCache = 128 << 20

// Options say where a directory keeps its data. It does not close DB or SpiceDB.
type Options struct {
	DB      *sqldb.DB
	SpiceDB *relations.Client
	// InProcess says that SpiceDB reports each write by anything else to Upkeep.OutsideWrite.
	InProcess bool
	// Model seeds a new installation. It never replaces a live schema.
	Model *schema.Model
	// ServiceKey, if set, is an admin service key that is kept in memory only.
	ServiceKey string
	// Keys encrypt the stored secrets. Without any, those are stored in clear.
	Keys keyring.Keyring
	// DecisionCache is how many decisions to remember; 0 is none. See DefaultDecisionCache.
	DecisionCache int
	// RelationshipCache is how many bytes of relationships to keep in memory; 0 is none. See DefaultRelationshipCache.
	RelationshipCache int64
	// SignIn is empty in a process that does not serve.
	SignIn signin.Options
	// ProviderNetworks are those in which a tenant's identity provider may lie, although they are not public.
	ProviderNetworks outbound.Policy
	// Serves is false in a process that runs one command. Such a process sends no webhooks.
	Serves bool
	// AuditRetention is how long audit events are kept; 0 is for ever.
	AuditRetention time.Duration
	Logger         *slog.Logger
}

// Directory holds the parts, which are safe for concurrent use. Give a handler only those that it uses.
type Directory struct {
	// Requests authenticates the callers that the other parts take.
	Requests     *request.Runner
	Access       access.Part
	Credentials  credentials.Part
	Questions    questions.Part
	SignIn       *signin.Part
	SignOn       *signon.Part
	Provisioning *provisioning.Part
	Imports      *imports.Part
	Feed         *feed.Part
	Webhooks     *webhooks.Part
	Upkeep       *upkeep.Part

	store *consistency.Store
	log   *slog.Logger

	// stop ends the background work.
	stop    context.CancelFunc
	workers sync.WaitGroup
}

// Open starts a directory. It succeeds while SpiceDB is down or empty; Upkeep.Ready then says what is wrong.
func Open(ctx context.Context, o Options) (d *Directory, err error) {
	d = &Directory{log: cmp.Or(o.Logger, slog.New(slog.DiscardHandler))}
	d.store, err = consistency.Open(ctx, consistency.Options{
		DB: o.DB, SpiceDB: o.SpiceDB, InProcess: o.InProcess, Seed: o.Model,
		DecisionCache: o.DecisionCache, RelationshipCache: o.RelationshipCache, NextDeadline: records.NextDeadline, Logger: d.log,
	})
	if err != nil {
		return nil, err
	}
	if d.Requests, err = request.NewRunner(o.DB, d.store, authority.Judge, o.Keys, o.ServiceKey, d.log); err != nil {
		d.store.Close()
		return nil, err
	}
	d.SignIn = signin.New(o.DB, d.Requests, o.SignIn, d.log)
	d.SignOn = signon.New(o.DB, d.Requests, d.SignIn, o.ProviderNetworks, d.log)
	d.Provisioning = provisioning.New(o.DB, d.Requests, o.SignIn.PublicURL)
	d.Access = access.New(d.Requests, d.SignIn.Delivery())
	d.Credentials = credentials.New(d.Requests)
	d.Questions = questions.New(d.Requests)
	d.Imports = imports.New(d.Requests, d.SignIn.Delivery())
	d.Feed = feed.New(o.DB, d.Requests, o.AuditRetention)
	d.Webhooks = webhooks.New(o.DB, d.Requests, d.log)
	d.Upkeep = upkeep.New(o.DB, d.store, d.Requests, d.log)
	d.Upkeep.FollowSchema(ctx)

	ctx, d.stop = context.WithCancel(context.WithoutCancel(ctx))
	if d.SignIn.SendsMail() {
		d.workers.Go(func() { d.SignIn.SendMail(ctx) })
	}
	if !o.InProcess && (o.DecisionCache > 0 || o.RelationshipCache > 0) {
		d.workers.Go(func() { d.store.Watch(ctx) })
	}
	if o.Serves {
		d.workers.Go(func() { d.Webhooks.Deliver(ctx) })
		d.every(ctx, janitorInterval, d.chores(d.Feed.Tend, d.Webhooks.ForgetEnded, d.SignOn.ForgetExpired, d.Requests.ForgetAnswers))
	}
	d.every(ctx, janitorInterval, d.chores(d.Upkeep.Tidy, d.SignIn.ForgetExpired, d.Requests.RecordKeyUses))
	d.every(ctx, schemaInterval(o), d.Upkeep.FollowSchema)
	return d, nil
}

// Close stops the background work. What is left in the outbox is applied after the next Open.
func (d *Directory) Close() {
	d.stop()
	d.workers.Wait()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = d.Requests.RecordKeyUses(ctx) // a time of last use is not worth failing the shutdown for
	d.Requests.Close()
	d.store.Close()
}
