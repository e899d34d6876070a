package request

import (
	"context"
	"errors"
	"net/netip"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// View is one attempt at one request: who asks, in which tenant, and what they must see.
type View struct {
	records.Reader
	Who *Identity

	store *consistency.Store
	state consistency.State
	// remote is the caller's address and port. forGuards keeps the context that is made of it.
	remote    string
	forGuards *relations.Context
	// absent is true of a person who is not making the request. Guards then take every condition to hold.
	absent bool
	// joint is nil unless the view is part of a joint change.
	joint *joint
}

const (
	// MaxAttempts bounds how often a request starts again because of consistency.ErrOvertaken.
	MaxAttempts = 12
	// authenticationLife bounds how long after Authenticate its state may serve a use case, so that a
	// client cannot hold on to an old state by sending its body slowly.
	authenticationLife = 100 * time.Millisecond
)

// ErrOvertaken is for a use case that finds that its answers disagree, because a change came between them. It is then run again.
var ErrOvertaken = consistency.ErrOvertaken

func pause(attempt int) { time.Sleep(time.Duration(attempt*attempt) * time.Millisecond) }

// Read runs a use case on a view of the caller's tenant. fn may run more than once.
func Read[T any](ctx context.Context, r *Runner, c *Caller, fn func(*View) (T, error)) (T, error) {
	if c.joint != nil {
		return joinIn(c, func(ch *Change) (T, error) { return fn(ch.View) })
	}
	var now time.Time
	for attempt := 0; ; attempt++ {
		var result T
		v, err := r.view(ctx, c, &now)
		if err == nil {
			if result, err = fn(v); err == nil {
				return result, nil
			}
		}
		if !errors.Is(err, consistency.ErrOvertaken) || attempt == MaxAttempts {
			var zero T
			return zero, refusal.Public(err)
		}
		if errors.Is(err, consistency.ErrSchemaAhead) {
			pause(3 * attempt) // That makes 4.5 seconds in all, in which a replica looks at the schema six times.
		} else {
			pause(attempt)
		}
		if errors.Is(err, errOverdue) {
			now = time.Time{}
		}
	}
}

// view sets the time of a request if it is zero. Later attempts keep it, so that new deadlines cannot hold them up for good.
func (r *Runner) view(ctx context.Context, c *Caller, now *time.Time) (*View, error) {
	s := c.first
	if s.who == nil || c.firstUsed.Swap(true) || time.Since(s.at) > authenticationLife {
		var err error
		if s, err = r.authenticate(ctx, c.key); err != nil {
			return nil, err
		}
	}
	if err := r.store.Unusable(); err != nil {
		return nil, err
	}
	if now.IsZero() {
		*now = s.state.Now()
	}
	// A passed deadline is a change that has yet to be applied.
	if s.state.Overdue(*now) {
		if err := r.expire(ctx, s.who.tenant); err != nil {
			return nil, err
		}
		return nil, consistency.ErrOvertaken
	}
	model, err := r.store.Model(ctx, r.db, s.state)
	if err != nil {
		return nil, err
	}
	reader := records.Reader{Ctx: ctx, SQL: r.db, Tenant: s.who.tenant, Model: model, Now: *now}
	return &View{Reader: reader, store: r.store, Who: s.who, state: s.state, remote: c.remote}, nil
}

// As returns the view that a person would have now with a kind of credential. It does not refuse
// one who is deactivated or suspended; Identity.Usable does. The request is not theirs, so its guards ask what they
// hold, and not whether conditions hold.
func (v *View) As(kind CredentialKind, user string) (*View, error) {
	other := *v
	other.Who, other.absent = &Identity{Kind: kind, tenant: v.Tenant, User: user}, true
	_, err := other.Who.loadState(v.Ctx, v.SQL, tokenHash{})
	return &other, err
}

// Address is where the request comes from. It is zero for an operator's.
func (v *View) Address() netip.Addr { return addressOf(v.remote) }

// TenantExists reports whether the view's tenant has been created, and not deleted.
func (v *View) TenantExists() bool {
	if v.joint != nil {
		return v.joint.live
	}
	return v.state.Live()
}

// Locate finds an object of any type. The error is NotFound if it does not exist.
func (v *View) Locate(ref records.Ref) (records.Place, error) {
	switch ref.Type {
	case schema.Tenant:
		if ref.ID != v.Tenant || !v.TenantExists() {
			return records.Place{}, refusal.NotFound(ref.Type, ref.ID)
		}
		return v.WholeTenant(), nil
	case schema.Environment:
		_, err := v.Environment(ref.ID)
		return records.EnvironmentPlace(ref.ID), err
	}
	r, err := v.Resource(ref)
	if err != nil {
		return records.Place{}, err
	}
	return r.Place(), nil
}

// SessionKind is the kind of session that belongs to the view's stream.
func (v *View) SessionKind() CredentialKind {
	if v.Tenant == relations.Platform {
		return PlatformSession
	}
	return Session
}
