package request

import (
	"context"
	"errors"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// joint is a change in which several use cases run, one after another.
type joint struct {
	change *Change
	// touched gathers what their mutations touch. Its relationships are worked out once, at the end.
	touched records.Selection
	// altered is true once a mutation has run. SpiceDB then lacks part of what guards must see, and they ask the draft.
	altered bool
	draft   *draft
	// live says whether the tenant existed when the running use case began. recheck is set if it may have changed that.
	live, recheck bool
}

var errOtherStream = refusal.Invalid("path", "leads out of the batch's tenant: a batch changes one tenant, and not the platform")

// Together makes one change of the use cases that fn runs with the caller that it is given: all of them happen, or none does.
// Each sees what those before it did, and passes its own guards. They must stay in the caller's tenant. fn may run more than once.
func Together(ctx context.Context, r *Runner, c *Caller, fn func(*Caller) error) error {
	return Perform(ctx, r, c, func(ch *Change) error {
		if ch.Tenant == relations.Platform {
			return errNoTenant
		}
		if err := ch.RefuseCheckKey(); err != nil {
			return err
		}
		ch.Tx = sqldb.Remembering(ch.Tx)
		ch.SQL = ch.Tx
		j := &joint{change: ch, live: ch.TenantExists()}
		inner := &Caller{key: c.key, requestID: c.requestID, remote: c.remote, first: authentication{who: ch.Who}, pending: c.pending, joint: j}
		inner.key.tenant, ch.joint = ch.Tenant, j
		if err := fn(inner); err != nil || !j.altered {
			return err
		}
		// The stream's lock is held, so what is committed is what there was before.
		before, err := records.LoadFacts(ctx, r.db, ch.Tenant, j.touched)
		if err != nil {
			return err
		}
		after, err := records.LoadFacts(ctx, ch.Tx, ch.Tenant, j.touched)
		if err != nil {
			return err
		}
		return ch.outbox.Queue(ch.Tenant, before.Tuples(), after.Tuples())
	})
}

// RefuseBatch is for a use case that waits for something outside Ambit, which it must not do while a batch holds its locks.
func (c *Caller) RefuseBatch() error {
	if c.joint != nil {
		return refusal.Invalid("path", "is a change that a batch cannot hold, because it may wait for another server")
	}
	return nil
}

// joinIn runs one use case of a joint change.
func joinIn[T any](c *Caller, fn func(*Change) (T, error)) (result T, err error) {
	if err := c.joint.prepare(c.key); err != nil {
		return result, refusal.Public(err)
	}
	if result, err = fn(c.joint.change); errors.Is(err, ErrNoChange) {
		return result, nil
	}
	return result, refusal.Public(err)
}

// prepare leaves the change as a use case would find it alone. An earlier one may have suspended the caller, or made the tenant.
func (j *joint) prepare(key identityKey) (err error) {
	ch := j.change
	ch.answerable = nil
	tenant := key.tenant
	if !ch.Who.Unrestricted() {
		if err := ch.reauthenticate(key); err != nil {
			return err
		}
		tenant = ch.Who.tenant
	}
	if tenant != ch.Tenant {
		return errOtherStream
	}
	if j.recheck {
		j.live, err = ch.Exists("FROM tenants WHERE id = ?", ch.Tenant)
		j.recheck = false
	}
	return err
}

// alter is Change.alter in a joint change. It reads facts only for a verdict, or to keep the draft current.
func (j *joint) alter(m mutation, verdict func(Mutation) error) error {
	touched := m.after
	j.touched.Add(touched)
	j.altered, j.recheck = true, j.recheck || touched.Tenant || touched.Everything
	if verdict == nil {
		j.draft = nil
		return m.run()
	}
	ch := j.change
	before, err := records.LoadFacts(ch.Ctx, ch.Tx, ch.Tenant, m.before)
	if err != nil {
		return err
	}
	if err := m.run(); err != nil {
		return err
	}
	after, err := records.LoadFacts(ch.Ctx, ch.Tx, ch.Tenant, touched)
	if err != nil {
		return err
	}
	if j.draft != nil {
		if err := j.draft.follow(touched, before, after); err != nil {
			return err
		}
	}
	return verdict(Mutation{before, after, m.sweeping})
}
