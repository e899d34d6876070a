package imports

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// guardsOf returns the guards of a type that a row may have.
func guardsOf(m *schema.Model, objectType string) schema.ObjectGuards {
	if t := m.Type(objectType); t != nil {
		return t.Guards
	}
	return m.EnvironmentGuards
}

// mayCreateAnything refuses a caller who could not create a single object, before their file is read.
func mayCreateAnything(v *request.View) error {
	if err := v.Enter(); err != nil {
		return err
	}
	for _, objectType := range importedTypes(v.Model) {
		reach, err := v.GuardReach(guardsOf(v.Model, objectType).Create)
		if _, err := request.Passes(err); err != nil {
			return err
		}
		if somewhere, err := v.ReachesAnything(reach); err != nil || somewhere {
			return err
		}
	}
	return refusal.Forbidden("This needs the permission to create an environment or a resource of some type.")
}

// passesThroughout reports whether the caller passes a guard on everything in an environment. That
// spares a check for each object in it.
func (r *resourceImport) passesThroughout(guard, environment string) (bool, error) {
	reach, known := r.reaches[guard]
	if !known {
		var err error
		reach, err = r.GuardReach(guard)
		if _, err := request.Passes(err); err != nil {
			return false, err
		}
		r.reaches[guard] = reach
	}
	return reach.All || slices.Contains(reach.Environments, environment), nil
}

func (r *resourceImport) knows(object *records.Resource) (bool, error) {
	if passes, err := r.passesThroughout(guardsOf(r.Model, object.Type).View, object.EnvironmentID); err != nil || passes {
		return passes, err
	}
	return r.Knows(object.Ref)
}

// rights say whether the caller may create objects of a type at a site, and whether those may be
// given an owner, which they may not under a support grant.
type rights struct{ refused, noOwner error }

type rightsKey struct {
	objectType     string
	anchor         records.Ref
	newEnvironment bool
}

func (r *resourceImport) rightsAt(in *site, objectType string) rights {
	guard := guardsOf(r.Model, objectType).Create
	permission := r.Model.Permission(guard)
	if r.Who.Unrestricted() || slices.Contains(in.gained, guard) && permission.Feature == "" && !permission.Conditional && r.Who.KeyAllows(guard) {
		return rights{}
	}
	throughout, err := r.passesThroughout(guard, in.environment)
	if err != nil || throughout && !r.Who.ActsAsStaff() {
		return rights{refused: err}
	}
	key := rightsKey{objectType, in.anchor.Ref, in.environment != in.anchor.Environment}
	may, known := r.rights[key]
	if known {
		return may
	}
	may = rights{inColumn("type", r.Require(guard, in.anchor)), inColumn("owner_id", r.RequireWithoutSupport(guard, in.anchor))}
	if key.newEnvironment && !throughout && may.refused == nil {
		may.refused = inColumn("type", refusal.Forbidden("This needs the permission %s in every environment.", guard))
	}
	if may.noOwner != nil && !refusal.Is(may.noOwner, refusal.KindForbidden) {
		may.refused = may.noOwner
	}
	r.rights[key] = may
	return may
}
