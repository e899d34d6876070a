package directory

import (
	"cmp"
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// target is a member whom the caller is about to change.
type target struct {
	*User
	held access
}

// target passes the guard of an operation, and returns the member that it is for.
func (c *change) target(operation schema.Operation, id string) (target, error) {
	if err := c.permit(operation); err != nil {
		return target{}, err
	}
	u, err := c.user(id)
	if err != nil {
		return target{}, err
	}
	held, err := c.accessOf(u)
	return target{u, held}, err
}

// coveredTarget is target for an operation that concerns all that the member holds.
func (c *change) coveredTarget(operation schema.Operation, id string) (target, error) {
	t, err := c.target(operation, id)
	if err != nil {
		return t, err
	}
	return t, c.coverMember(id, t.held)
}

// AccessChange lists what to change; nil fields stay as they are. EnvironmentIDs replaces the list.
type AccessChange struct {
	Role           *string
	Scope          *Scope
	EnvironmentIDs *[]string
}

// UpdateUser changes a member's role or scope. A scope never widens unless the change says so.
func (d *Directory) UpdateUser(ctx context.Context, c *Caller, id string, in AccessChange) (*User, error) {
	return write(ctx, d, c, func(c *change) (*User, error) {
		t, err := c.target(schema.ChangeAccess, id)
		if err != nil {
			return nil, err
		}
		wanted := Access{Role: input.Or(in.Role, t.Role), Scope: input.Or(in.Scope, t.Scope)}
		if wanted.Scope == ScopeScoped {
			wanted.EnvironmentIDs = t.held.environments
		}
		wanted.EnvironmentIDs = input.Or(in.EnvironmentIDs, wanted.EnvironmentIDs)
		if err := cmp.Or(input.Required("role", wanted.Role, input.MaxID), input.Required("access_scope", string(wanted.Scope), input.MaxID)); err != nil {
			return nil, err
		}
		return c.changeAccess(t, wanted)
	})
}

// AddUserEnvironment gives a scoped member one more environment.
func (d *Directory) AddUserEnvironment(ctx context.Context, c *Caller, id, environmentID string) (*User, error) {
	return write(ctx, d, c, func(c *change) (*User, error) {
		t, err := c.target(schema.ChangeAccess, id)
		if err := cmp.Or(err, input.Required("environment_id", environmentID, input.MaxID)); err != nil {
			return nil, err
		}
		switch _, err := c.environment(environmentID); {
		case refusal.Is(err, refusal.KindNotFound):
			return nil, input.Unknown("environment_id", "environment", environmentID, nil)
		case err != nil:
			return nil, err
		case !t.held.scoped:
			return nil, refusal.New(refusal.KindConflict, "not_scoped", "%q has every environment already: set access_scope to \"scoped\" to choose some.", id)
		case t.held.includes(environmentID):
			return nil, refusal.New(refusal.KindConflict, "already_exists", "%q has the environment %q already.", id, environmentID)
		}
		return c.changeAccess(t, Access{t.Role, ScopeScoped, append(slices.Clone(t.held.environments), environmentID)})
	})
}

// RemoveUserEnvironment takes one environment from a scoped member.
func (d *Directory) RemoveUserEnvironment(ctx context.Context, c *Caller, id, environmentID string) error {
	return perform(ctx, d, c, func(c *change) error {
		t, err := c.target(schema.ChangeAccess, id)
		if err != nil {
			return err
		}
		if !slices.Contains(t.held.environments, environmentID) {
			return refusal.New(refusal.KindNotFound, "not_found", "%q is not scoped to an environment %.256q.", id, environmentID)
		}
		_, err = c.changeAccess(t, Access{t.Role, ScopeScoped, lists.Without(t.held.environments, []string{environmentID})})
		return err
	})
}

func (c *change) changeAccess(t target, wanted Access) (*User, error) {
	next, err := c.resolveAccess(wanted)
	if err != nil {
		return nil, err
	}
	taken, given := t.held, next
	sameRole := taken.sameRole(given)
	if sameRole && taken.scoped && given.scoped {
		taken.environments, given.environments = lists.Without(taken.environments, given.environments), lists.Without(given.environments, taken.environments)
	}
	if err := cmp.Or(c.coverMember(t.ID, taken), c.coverMember(t.ID, given)); err != nil {
		return nil, err
	}
	kind := "user.scope_changed"
	switch {
	case !sameRole:
		kind = "user.role_changed"
		if err := cmp.Or(c.refuseSecondOwner(next), c.requireOtherOwner(t.ID, t.held)); err != nil {
			return nil, err
		}
	case next.scoped == t.held.scoped && slices.Equal(next.environments, t.held.environments):
		return t.User, nil
	}
	if err := c.setAccess(t.ID, next); err != nil {
		return nil, err
	}
	c.record(userEvent(kind, t.ID, t.held.public(), next.public()))
	return c.user(t.ID)
}

func (c *change) setAccess(user string, a access) error {
	return c.alter(selection{users: []string{user}}, func() error {
		err := c.exec("UPDATE members SET role = ?, custom_role = ?, scoped = ? WHERE tenant_id = ? AND user_id = ?", a.role, a.custom, a.scoped, c.tenant, user)
		if err != nil {
			return err
		}
		if err := c.exec("DELETE FROM member_environments WHERE tenant_id = ? AND user_id = ?", c.tenant, user); err != nil {
			return err
		}
		return memberScopes.insert(c, memberScopes.rows(c.tenant, user, a.environments))
	})
}

// SuspendUser stops a member's access and ends their sessions. All they hold is kept for them.
func (d *Directory) SuspendUser(ctx context.Context, c *Caller, id string) (*User, error) {
	return write(ctx, d, c, func(c *change) (*User, error) {
		t, err := c.coveredTarget(schema.RemoveUsers, id)
		if err != nil || t.suspended {
			return t.User, err
		}
		if err := c.requireOtherOwner(id, t.held); err != nil {
			return nil, err
		}
		if err := c.exec("DELETE FROM credentials WHERE tenant_id = ? AND user_id = ? AND kind = ?", c.tenant, id, string(Session)); err != nil {
			return nil, err
		}
		return c.setSuspended(t, true, "user.suspended")
	})
}

// ReinstateUser ends a suspension.
func (d *Directory) ReinstateUser(ctx context.Context, c *Caller, id string) (*User, error) {
	return write(ctx, d, c, func(c *change) (*User, error) {
		t, err := c.coveredTarget(schema.RemoveUsers, id)
		if err != nil || !t.suspended {
			return t.User, err
		}
		return c.setSuspended(t, false, "user.reinstated")
	})
}

func (c *change) setSuspended(t target, suspended bool, kind string) (*User, error) {
	err := c.alter(selection{users: []string{t.ID}}, func() error {
		return c.exec("UPDATE members SET suspended = ? WHERE tenant_id = ? AND user_id = ?", suspended, c.tenant, t.ID)
	})
	if err != nil {
		return nil, err
	}
	after, err := c.user(t.ID)
	if err != nil {
		return nil, err
	}
	type state struct {
		Status Status `json:"status"`
	}
	c.record(userEvent(kind, t.ID, state{t.Status}, state{after.Status}))
	return after, nil
}

// RemoveUser ends a membership, with its sessions, keys, grants, resource roles and ownership.
func (d *Directory) RemoveUser(ctx context.Context, c *Caller, id string) error {
	return perform(ctx, d, c, func(c *change) error {
		t, err := c.coveredTarget(schema.RemoveUsers, id)
		if err != nil {
			return err
		}
		if err := c.requireOtherOwner(id, t.held); err != nil {
			return err
		}
		c.record(userEvent("user.removed", id, memberState{t.Person, t.held.public()}, nil))
		return c.alter(selection{users: []string{id}}, func() error {
			return c.execAll([]string{
				"DELETE FROM credentials WHERE tenant_id = ? AND user_id = ?",
				"UPDATE resources SET owner_id = '' WHERE tenant_id = ? AND owner_id = ?",
				"DELETE FROM members WHERE tenant_id = ? AND user_id = ?",
			}, c.tenant, id)
		})
	})
}

// ResetMFA forgets a member's second factor in this tenant, so that they enrol again.
func (d *Directory) ResetMFA(ctx context.Context, c *Caller, id string) (*User, error) {
	return write(ctx, d, c, func(c *change) (*User, error) {
		t, err := c.coveredTarget(schema.ResetMFA, id)
		if err != nil {
			return nil, err
		}
		t.MFAEnabled = false
		return t.User, c.resetFactor(id)
	})
}
