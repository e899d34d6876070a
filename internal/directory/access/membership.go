package access

import (
	"cmp"
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// UserChange lists what to change; nil fields stay as they are. EnvironmentIDs replaces the list.
type UserChange struct {
	Role           *string
	Scope          *records.Scope
	EnvironmentIDs *[]string
}

// appliedTo returns the access that the change asks for.
func (in UserChange) appliedTo(held records.Assignment) records.Access {
	wanted := records.Access{Role: input.Or(in.Role, held.Role), Scope: input.Or(in.Scope, records.ScopeOf(held.Scoped))}
	if wanted.Scope == records.ScopeScoped {
		wanted.EnvironmentIDs = held.Environments
	}
	wanted.EnvironmentIDs = input.Or(in.EnvironmentIDs, wanted.EnvironmentIDs)
	return wanted
}

// Update changes a member's role or scope. A scope never widens unless the change says so.
func (s Users) Update(ctx context.Context, c *request.Caller, id string, in UserChange) (*records.User, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.User, error) {
		t, err := authority.MemberFor(c, schema.ChangeAccess, id)
		if err != nil {
			return nil, err
		}
		wanted := in.appliedTo(t.Held)
		if err := cmp.Or(input.Required("role", wanted.Role, input.MaxID), input.Required("access_scope", string(wanted.Scope), input.MaxID)); err != nil {
			return nil, err
		}
		return ChangeAccess(c, t, wanted)
	})
}

// AddEnvironment gives a scoped member one more environment.
func (s Users) AddEnvironment(ctx context.Context, c *request.Caller, id, environmentID string) (*records.User, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.User, error) {
		t, err := authority.MemberFor(c, schema.ChangeAccess, id)
		if err := cmp.Or(err, input.Required("environment_id", environmentID, input.MaxID)); err != nil {
			return nil, err
		}
		a, err := authority.Of(c.View)
		if err != nil {
			return nil, err
		}
		switch _, err := c.Environment(environmentID); {
		case !a.HasEnvironment(environmentID):
			return nil, authority.ErrLacksEnvironment
		case refusal.Is(err, refusal.KindNotFound):
			return nil, input.Unknown("environment_id", "environment", environmentID, nil)
		case err != nil:
			return nil, err
		case !t.Held.Scoped:
			return nil, refusal.New(refusal.KindConflict, "not_scoped", "%q has every environment already: set access_scope to \"scoped\" to choose some.", id)
		case t.Held.Includes(environmentID):
			return nil, refusal.New(refusal.KindConflict, "already_exists", "%q has the environment %q already.", id, environmentID)
		}
		return ChangeAccess(c, t, records.Access{Role: t.Role, Scope: records.ScopeScoped, EnvironmentIDs: append(slices.Clone(t.Held.Environments), environmentID)})
	})
}

// RemoveEnvironment takes one environment from a scoped member.
func (s Users) RemoveEnvironment(ctx context.Context, c *request.Caller, id, environmentID string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		t, err := authority.MemberFor(c, schema.ChangeAccess, id)
		if err != nil {
			return err
		}
		if !slices.Contains(t.Held.Environments, environmentID) {
			return refusal.New(refusal.KindNotFound, "not_found", "%q is not scoped to an environment %.256q.", id, environmentID)
		}
		_, err = ChangeAccess(c, t, records.Access{Role: t.Role, Scope: records.ScopeScoped, EnvironmentIDs: lists.Without(t.Held.Environments, []string{environmentID})})
		return err
	})
}

// ChangeAccess gives a member a role and a scope, unless the tenant would lose its last active owner.
func ChangeAccess(c *request.Change, t authority.Member, wanted records.Access) (*records.User, error) {
	next, err := authority.Resolve(c.View, wanted)
	if err != nil || next.Equal(t.Held) {
		return t.User, err
	}
	if err := setAccess(c, t.ID, next); err != nil {
		return nil, err
	}
	kind := events.UserScopeChanged
	if !next.SameRole(t.Held) {
		kind = events.UserRoleChanged
		if err := cmp.Or(authority.RefuseSecondOwner(c.View, next), authority.RequireOtherOwner(c.View, t.ID, t.Held)); err != nil {
			return nil, err
		}
	}
	c.Record(request.UserEvent(kind, t.ID, t.Held.Access(), next.Access()))
	return c.User(t.ID)
}

func setAccess(c *request.Change, user string, a records.Assignment) error {
	return c.Alter(records.Selection{Users: []string{user}}, func() error {
		err := c.Exec("UPDATE members SET role = ?, custom_role = ?, scoped = ? WHERE tenant_id = ? AND user_id = ?", a.Role, a.Custom, a.Scoped, c.Tenant, user)
		if err != nil {
			return err
		}
		return records.MemberScopes.Replace(c.Ctx, c.Tx, c.Tenant, user, a.Environments)
	})
}

// Suspend stops a member's access and ends their sessions. All they hold is kept for them.
func (s Users) Suspend(ctx context.Context, c *request.Caller, id string) (*records.User, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.User, error) {
		t, err := authority.MemberFor(c, schema.RemoveUsers, id)
		if err != nil {
			return nil, err
		}
		return Suspend(c, t)
	})
}

// Suspend suspends a member, unless they are the last active owner.
func Suspend(c *request.Change, t authority.Member) (*records.User, error) {
	if t.Suspended {
		return t.User, nil
	}
	after, err := setSuspended(c, t, true, events.UserSuspended)
	if err != nil {
		return nil, err
	}
	if err := authority.RequireOtherOwner(c.View, t.ID, t.Held); err != nil {
		return nil, err
	}
	return after, c.Exec("DELETE FROM credentials WHERE tenant_id = ? AND user_id = ? AND kind = ?", c.Tenant, t.ID, string(request.Session))
}

// Reinstate ends a suspension.
func (s Users) Reinstate(ctx context.Context, c *request.Caller, id string) (*records.User, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.User, error) {
		t, err := authority.MemberFor(c, schema.RemoveUsers, id)
		if err != nil {
			return nil, err
		}
		return Reinstate(c, t)
	})
}

// Reinstate ends a member's suspension, if they have one.
func Reinstate(c *request.Change, t authority.Member) (*records.User, error) {
	if !t.Suspended {
		return t.User, nil
	}
	return setSuspended(c, t, false, events.UserReinstated)
}

func setSuspended(c *request.Change, t authority.Member, suspended bool, kind events.Type) (*records.User, error) {
	err := c.Alter(records.Selection{Users: []string{t.ID}}, func() error {
		return c.Exec("UPDATE members SET suspended = ? WHERE tenant_id = ? AND user_id = ?", suspended, c.Tenant, t.ID)
	})
	if err != nil {
		return nil, err
	}
	after, err := c.User(t.ID)
	if err != nil {
		return nil, err
	}
	c.Record(request.UserEvent(kind, t.ID, events.Standing{Status: t.Status}, events.Standing{Status: after.Status}))
	return after, nil
}
