package questions

import (
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// This file asks the guards without acting, so that the console offers only what would be accepted.

// Offer is the access that a caller may hand out.
type Offer struct {
	Roles []records.Role
	// Everywhere is false for a scoped member, who may hand out only Environments.
	Everywhere bool
	// Environments has at most MaxLimit.
	Environments []records.Environment
	// Rights are those of the caller's roles, in person or through groups, in any scope.
	Rights schema.Rights
}

// Offer says which tenant roles the caller could give someone, and where.
func (s Self) Offer(ctx context.Context, c *request.Caller) (*Offer, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*Offer, error) {
		if err := v.Enter(); err != nil {
			return nil, err
		}
		a, err := authority.Of(v)
		if err != nil {
			return nil, err
		}
		offer := &Offer{Everywhere: a.HasEveryEnvironment(), Rights: a.RoleRights()}
		if offer.Environments, err = offeredEnvironments(v, offer.Everywhere); err != nil {
			return nil, err
		}
		roles, err := v.Roles()
		if err != nil {
			return nil, err
		}
		for _, role := range roles {
			given := records.Assignment{Role: role.Name, Custom: role.Custom, Rights: role.Rights(), Scoped: !offer.Everywhere}
			covered, err := request.Passes(a.Cover(given))
			if err != nil {
				return nil, err
			}
			if covered && (role.Scopable || offer.Everywhere) && authority.RefuseSecondOwner(v, given) == nil {
				offer.Roles = append(offer.Roles, role)
			}
		}
		return offer, nil
	})
}

func offeredEnvironments(v *request.View, everywhere bool) ([]records.Environment, error) {
	if !everywhere {
		own, err := records.MemberScopes.Load(v.Reader, []string{v.Who.User})
		return own[v.Who.User], err
	}
	f := records.Where("tenant_id = ?", v.Tenant)
	if visible, err := request.Passes(v.KeepVisibleEnvironments(f)); !visible {
		return nil, err
	}
	return records.Environments.After(v.Reader, *f, "", paging.MaxLimit)
}

// Covered returns those of some members who hold no more than the caller, and whom the caller may
// therefore change, suspend or remove, given the guard of that operation.
func (s Self) Covered(ctx context.Context, c *request.Caller, userIDs []string) ([]string, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) ([]string, error) {
		about := v.Who.User
		if slices.ContainsFunc(userIDs, func(id string) bool { return id != about }) {
			about = ""
		}
		if err := v.PermitAbout(about); err != nil {
			return nil, err
		}
		users, err := v.UsersNamed(userIDs)
		if err != nil {
			return nil, err
		}
		a, err := authority.Of(v)
		if err != nil {
			return nil, err
		}
		refusals, err := a.CoverMembers(users...)
		return slices.DeleteFunc(lists.Map(users, records.Users.KeyOf), func(id string) bool { return refusals[id] != nil }), err
	})
}

// CoveredGroups returns those of some groups in which the caller may put someone for good, given the guard of that operation.
func (s Self) CoveredGroups(ctx context.Context, c *request.Caller, ids []string) ([]string, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (covered []string, err error) {
		if err := v.Permit(schema.ManageGroups); err != nil {
			return nil, err
		}
		a, err := authority.Of(v)
		for i := 0; i < len(ids) && err == nil; i++ {
			var yes bool
			if yes, err = request.Passes(a.CoverGroup(ids[i], 0)); yes {
				covered = append(covered, ids[i])
			}
		}
		return covered, err
	})
}

// Includes reports whether the offer has a role in a scope.
func (o *Offer) Includes(role string, scope records.Scope, environments []records.Environment) bool {
	return slices.ContainsFunc(o.Roles, func(r records.Role) bool { return r.Name == role }) &&
		(o.Everywhere || scope == records.ScopeScoped && len(lists.Without(records.EnvironmentIDs(environments), records.EnvironmentIDs(o.Environments))) == 0)
}

// Abilities say which guards of an object the caller passes.
type Abilities struct {
	View, Rename, Delete, Share, ChangeOwner bool
	// Move holds for taking it away. Putting it somewhere else has a guard there.
	Move bool
	// These are for the tenant. CreateResources holds if it does for any type, there or in one of
	// the caller's environments.
	CreateEnvironment, CreateResources bool
}

// Abilities returns the caller's abilities on each of some objects. They have none on one that does not exist.
func (s Self) Abilities(ctx context.Context, c *request.Caller, objects ...records.Ref) (map[records.Ref]Abilities, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (map[records.Ref]Abilities, error) {
		if err := v.Enter(); err != nil {
			return nil, err
		}
		all := map[records.Ref]Abilities{}
		for _, ref := range objects {
			at, err := v.Locate(v.OrTenant(ref))
			if err == nil {
				all[ref], err = abilitiesAt(v, at)
			}
			if err != nil && !refusal.Is(err, refusal.KindNotFound) {
				return nil, err
			}
		}
		return all, nil
	})
}

func abilitiesAt(v *request.View, at records.Place) (a Abilities, err error) {
	may := func(require func(string, records.Place) error, guard string) (yes bool) {
		if err == nil {
			yes, err = request.Passes(require(guard, at))
		}
		return yes
	}
	switch t, environments := v.Model.Type(at.Type), v.Model.EnvironmentGuards; {
	case at.Type == schema.Tenant:
		a.CreateEnvironment = may(v.Require, environments.Create)
		if err == nil {
			a.CreateResources, err = createsResources(v)
		}
	case at.Type == schema.Environment:
		a.View, a.Delete = may(v.Require, environments.View), may(v.Require, environments.Delete)
		a.Rename = may(v.Require, environments.Update)
	case t != nil:
		a.View, a.Delete = may(v.Require, t.Guards.View), may(v.Require, t.Guards.Delete)
		a.Rename, a.Move = may(v.Require, t.Guards.Update), a.Delete && !slices.Equal(t.Parents, []string{schema.Tenant})
		a.Share, a.ChangeOwner = len(t.Roles) > 0 && may(v.RequireWithoutSupport, t.Guards.Share), may(v.RequireWithoutSupport, t.Guards.Delete)
	}
	return a, err
}

func createsResources(v *request.View) (bool, error) {
	own, err := records.MemberScopes.Load(v.Reader, []string{v.Who.User})
	if err != nil {
		return false, err
	}
	for _, at := range append(lists.Map(records.EnvironmentIDs(own[v.Who.User]), records.EnvironmentPlace), v.WholeTenant()) {
		for _, t := range v.Model.Types {
			if yes, err := request.Passes(v.Require(t.Guards.Create, at)); yes || err != nil {
				return yes, err
			}
		}
	}
	return false, nil
}
