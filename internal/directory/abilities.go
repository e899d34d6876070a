package directory

import (
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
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
}

// Offer says which tenant roles the caller could give someone, and where.
func (d *Directory) Offer(ctx context.Context, c *Caller) (*Offer, error) {
	return read(ctx, d, c, func(v *view) (*Offer, error) {
		if err := v.enter(); err != nil {
			return nil, err
		}
		a, err := v.authority()
		if err != nil {
			return nil, err
		}
		offer := &Offer{Everywhere: v.almighty() || len(a.everywhere) > 0 || a.reaches(records.Assignment{})}
		if offer.Environments, err = v.offeredEnvironments(offer.Everywhere); err != nil {
			return nil, err
		}
		roles, err := v.Roles()
		if err != nil {
			return nil, err
		}
		for _, role := range roles {
			given := records.Assignment{Role: role.Name, Custom: role.Custom, Permissions: role.Permissions, Scoped: !offer.Everywhere}
			covered, err := passes(a.cover(given))
			if err != nil {
				return nil, err
			}
			if covered && (role.Scopable || offer.Everywhere) && v.refuseSecondOwner(given) == nil {
				offer.Roles = append(offer.Roles, role)
			}
		}
		return offer, nil
	})
}

func (v *view) offeredEnvironments(everywhere bool) ([]records.Environment, error) {
	if !everywhere {
		own, err := records.MemberScopes.Load(v.Reader, []string{v.who.user})
		return own[v.who.user], err
	}
	f := records.Where("tenant_id = ?", v.Tenant)
	if visible, err := passes(v.keepVisibleEnvironments(f, v.Model.EnvironmentGuards.View)); !visible {
		return nil, err
	}
	return records.Environments.After(v.Reader, *f, "", paging.MaxLimit)
}

// Covered returns those of some members who hold no more than the caller, and whom the caller may
// therefore change, suspend or remove, given the guard of that operation.
func (d *Directory) Covered(ctx context.Context, c *Caller, userIDs []string) ([]string, error) {
	return read(ctx, d, c, func(v *view) (covered []string, err error) {
		for _, id := range userIDs {
			if err := v.permitAbout(id); err != nil {
				return nil, err
			}
			u, err := v.User(id)
			if refusal.Is(err, refusal.KindNotFound) {
				continue
			} else if err != nil {
				return nil, err
			}
			held, err := v.AssignmentOf(u)
			if err != nil {
				return nil, err
			}
			if yes, err := passes(v.coverMember(id, held)); err != nil {
				return nil, err
			} else if yes {
				covered = append(covered, id)
			}
		}
		return covered, nil
	})
}

// Includes reports whether the offer has a role in a scope.
func (o *Offer) Includes(role string, scope records.Scope, environments []records.Environment) bool {
	return slices.ContainsFunc(o.Roles, func(r records.Role) bool { return r.Name == role }) &&
		(o.Everywhere || scope == records.ScopeScoped && len(lists.Without(records.EnvironmentIDs(environments), records.EnvironmentIDs(o.Environments))) == 0)
}

// Abilities say which guards of an object the caller passes.
type Abilities struct {
	View, Delete, Share, ChangeOwner bool
	// These are for the tenant. CreateResources holds if it does for any type, there or in one of
	// the caller's environments.
	CreateEnvironment, CreateResources bool
}

// Abilities returns the caller's abilities on each of some objects. They have none on one that does not exist.
func (d *Directory) Abilities(ctx context.Context, c *Caller, objects ...records.Ref) (map[records.Ref]Abilities, error) {
	return read(ctx, d, c, func(v *view) (map[records.Ref]Abilities, error) {
		if err := v.enter(); err != nil {
			return nil, err
		}
		all := map[records.Ref]Abilities{}
		for _, ref := range objects {
			at, err := v.locate(v.OrTenant(ref))
			if err == nil {
				all[ref], err = v.abilitiesAt(at)
			}
			if err != nil && !refusal.Is(err, refusal.KindNotFound) {
				return nil, err
			}
		}
		return all, nil
	})
}

func (v *view) abilitiesAt(at records.Place) (a Abilities, err error) {
	may := func(t term, guard string) (yes bool) {
		if err == nil {
			yes, err = passes(v.require(t, guard, at))
		}
		return yes
	}
	switch t, environments := v.Model.Type(at.Type), v.Model.EnvironmentGuards; {
	case at.Type == schema.Tenant:
		a.CreateEnvironment = may(passing, environments.Create)
		if err == nil {
			a.CreateResources, err = v.createsResources()
		}
	case at.Type == schema.Environment:
		a.View, a.Delete = may(passing, environments.View), may(passing, environments.Delete)
	case t != nil:
		a.View, a.Delete = may(passing, t.Guards.View), may(passing, t.Guards.Delete)
		a.Share, a.ChangeOwner = len(t.Roles) > 0 && may(lasting, t.Guards.Share), may(lasting, t.Guards.Delete)
	}
	return a, err
}

func (v *view) createsResources() (bool, error) {
	own, err := records.MemberScopes.Load(v.Reader, []string{v.who.user})
	if err != nil {
		return false, err
	}
	for _, at := range append(lists.Map(records.EnvironmentIDs(own[v.who.user]), records.EnvironmentPlace), v.WholeTenant()) {
		for _, t := range v.Model.Types {
			if yes, err := passes(v.require(passing, t.Guards.Create, at)); yes || err != nil {
				return yes, err
			}
		}
	}
	return false, nil
}
