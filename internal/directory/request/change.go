package request

import (
	"context"
	"fmt"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Change is a view inside a transaction that holds its stream's lock. Its rows, audit events and
// outbox entries are committed together.
//
// A tenant's change shares the platform's lock. A platform change holds it alone, and so may alter
// any tenant.
type Change struct {
	*View
	Tx sqldb.Tx

	outbox *consistency.Tx
	runner *Runner
	// answerable, if set, is who must be able to hand out what the change does, in place of the caller.
	answerable *View
	requestID  string
	events     []records.AuditEvent
	ids        uint32
	// delivers is true if the change has something for a webhook. bulk counts the objects that RequireRoomFor has let in.
	delivers bool
	bulk     int
}

var errOverdue = fmt.Errorf("a deadline passed: %w", consistency.ErrOvertaken)

// ErrNoChange ends a transaction that turned out to have nothing to do.
var ErrNoChange = consistency.ErrNoChange

// Write runs a use case that changes the caller's tenant, or the platform if they name none. The
// credential is checked again under the lock. fn may run more than once.
func Write[T any](ctx context.Context, r *Runner, c *Caller, fn func(*Change) (T, error)) (T, error) {
	if c.joint != nil {
		return joinIn(c, fn)
	}
	return Read(ctx, r, c, func(v *View) (result T, err error) {
		change := func(ch *Change) (err error) {
			ch.requestID, ch.Who, ch.remote = c.requestID, v.Who, v.remote
			if err := ch.reauthenticate(c.key); err != nil {
				return err
			}
			if ch.Model, err = r.store.Model(ctx, ch.Tx, ch.state); err != nil {
				return err
			}
			result, err = fn(ch)
			return err
		}
		if c.hold != nil {
			err = c.hold.begin(ctx, r, v.Tenant, change)
			return result, err
		}
		committed, err := r.commit(ctx, v.Tenant, change)
		if err == nil {
			r.apply(ctx, c, committed)
		}
		return result, err
	})
}

// apply brings SpiceDB up to a caller's change, or else leaves the change pending.
func (r *Runner) apply(ctx context.Context, c *Caller, committed consistency.Committed) {
	if err := r.store.Apply(ctx, committed); err != nil {
		r.log.Warn("a change is recorded but not yet in SpiceDB", "tenant", c.Tenant(), "request_id", c.requestID, "error", err)
		c.pending.Store(true)
	}
}

// Perform is Write for a use case that returns nothing.
func Perform(ctx context.Context, r *Runner, c *Caller, fn func(*Change) error) error {
	_, err := Write(ctx, r, c, func(ch *Change) (struct{}, error) { return struct{}{}, fn(ch) })
	return err
}

func (c *Change) reauthenticate(key identityKey) (err error) {
	if key.builtIn != "" && key.actor == "" {
		return nil
	}
	if c.Who, err = loadIdentity(c.Ctx, c.Tx, key, c.Now); err != nil {
		return err
	}
	if c.Who.User != "" && c.state.Overdue(c.Now) {
		return errOverdue
	}
	return c.Who.Usable(c.Now)
}

// Maintain runs a change that Ambit makes of its own accord, and applies it. It has no model.
func (r *Runner) Maintain(ctx context.Context, stream string, fn func(*Change) error) error {
	committed, err := r.commit(ctx, stream, fn)
	if err != nil {
		return err
	}
	return r.store.Apply(ctx, committed)
}

// commit runs a change that Ambit makes of its own accord. Whoever reads the stream next applies it.
func (r *Runner) commit(ctx context.Context, stream string, fn func(*Change) error) (consistency.Committed, error) {
	var made *Change
	committed, err := r.store.Commit(ctx, stream, func(tx *consistency.Tx) error {
		return r.Within(ctx, tx, func(c *Change) error {
			made = c
			return fn(c)
		})
	})
	if err == nil {
		if r.commits.raise(); made.delivers {
			r.deliveries.raise()
		}
	}
	return committed, err
}

// Within runs fn as the change of a transaction. Until fn says otherwise, Ambit itself is its actor.
func (r *Runner) Within(ctx context.Context, tx *consistency.Tx, fn func(*Change) error) error {
	who := &Identity{Kind: AdminKey, tenant: tx.Stream()}
	reader := records.Reader{Ctx: ctx, SQL: tx.Tx, Tenant: tx.Stream(), Now: tx.Now()}
	c := &Change{Tx: tx.Tx, outbox: tx, runner: r, View: &View{Reader: reader, store: r.store, Who: who, state: tx.State()}}
	if err := fn(c); err != nil {
		return err
	}
	return c.FlushEvents()
}

// NewID returns an ID that sorts after those of the stream's earlier changes, whichever replica made them.
func (c *Change) NewID() string {
	c.ids++
	return records.IDAt(c.outbox.Now(), c.ids)
}

// Exec runs a statement in the change's transaction. One that changes who may do what belongs inside Alter.
func (c *Change) Exec(query string, args ...any) error {
	return c.Tx.Send(c.Ctx, query, args...)
}

// SchemaTakes reports whether the live schema has room for a relationship.
func (c *Change) SchemaTakes(u relations.Update) (bool, error) { return c.outbox.Takes(u) }

// Spill moves what a large change has done so far out of memory, into the outbox and the audit log.
func (c *Change) Spill() error {
	if err := c.outbox.Spill(); err != nil {
		return err
	}
	return c.FlushEvents()
}

// ExecAll runs statements that take the same arguments.
func (c *Change) ExecAll(queries []string, args ...any) error {
	for _, query := range queries {
		if err := c.Exec(query, args...); err != nil {
			return err
		}
	}
	return nil
}

// ActAsOperator names the operator as the actor of a change that no caller made.
func (c *Change) ActAsOperator() {
	c.Who = &Identity{Kind: AdminKey, CredentialID: operatorID, tenant: c.Tenant}
}

// ActAsSignedIn names a person who is signing in to the change's stream as its actor.
func (c *Change) ActAsSignedIn(user, requestID string) {
	c.Who, c.requestID = &Identity{Kind: c.SessionKind(), tenant: c.Tenant, User: user}, requestID
}

// ActAsProvider names the tenant's identity provider as the actor, by the ID of its connection or of its SCIM token. An owner
// set it up, so what it hands out is not judged. It cannot give an account an address.
func (c *Change) ActAsProvider(id string) {
	c.Who = &Identity{Kind: identityProvider, CredentialID: id, tenant: c.Tenant}
}

// Operate is Maintain for a change that an operator asks for. It needs no model, and so works while
// SpiceDB is down or its schema unusable.
func (r *Runner) Operate(ctx context.Context, stream string, fn func(*Change) error) error {
	return refusal.Public(r.Maintain(ctx, stream, func(c *Change) error {
		c.ActAsOperator()
		return fn(c)
	}))
}

// InTenant runs part of a change of the platform as if it were one tenant's. It can ask SpiceDB nothing.
func (c *Change) InTenant(tenant string, fn func(*Change) error) error {
	own := c.Tenant
	defer func() { c.Tenant = own }()
	c.Tenant = tenant
	return fn(c)
}
