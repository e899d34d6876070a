package directory

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// maxNesting is how deep resources may lie in each other. It keeps every check within SpiceDB's
// default limit of 50 steps.
const maxNesting = 16

// destination returns a parent in which the caller may create a resource of a type, and which has
// room for so many levels below it.
func (v *view) destination(t *schema.ResourceType, parent Ref, levels int) (place, error) {
	parent = v.orTenant(parent)
	if !slices.Contains(t.Parents, parent.Type) {
		return place{}, refusal.Invalid("parent", "must be of type %s to hold a resource of type %s, not %.256q", strings.Join(t.Parents, " or "), t.Name, parent.Type)
	}
	if err := input.Required("parent.id", parent.ID, input.MaxID); err != nil {
		return place{}, err
	}
	at, err := v.locate(parent)
	if refusal.Is(err, refusal.KindNotFound) {
		return place{}, refusal.Invalid("parent", "names the %s, which does not exist in this tenant", parent)
	} else if err != nil {
		return place{}, err
	}
	if err := v.require(passing, t.Guards.Create, at); err != nil {
		return place{}, err
	}
	depth, err := v.depth(parent)
	if err == nil && depth+levels > maxNesting {
		err = refusal.Invalid("parent", "is too deep: resources nest at most %d levels", maxNesting)
	}
	return at, err
}

// depth counts the resources from an object up to its environment or tenant, itself included.
func (v *view) depth(ref Ref) (int, error) {
	depth := 0
	for ; ref.Type != schema.Tenant && ref.Type != schema.Environment; depth++ {
		r, err := v.resource(ref)
		if err != nil {
			return 0, err
		}
		ref = r.Parent
	}
	return depth, nil
}

// subtree returns the keys of a resource and all that lies in it, level by level.
func (v *view) subtree(root Ref) (levels [][]string, err error) {
	for level := []string{root.key()}; len(level) > 0 && err == nil; {
		levels = append(levels, level)
		level, err = v.column("SELECT ref FROM resources WHERE tenant_id = ? AND parent IN list(?)", v.tenant, sqldb.List(level))
	}
	return levels, err
}

// planMove checks a move, and returns the keys of what moves and the environment that it moves to.
func (v *view) planMove(t *schema.ResourceType, r *Resource, parent Ref) (moving []string, environment string, err error) {
	if err := v.require(passing, t.Guards.Delete, r.place()); err != nil {
		return nil, "", err
	}
	levels, err := v.subtree(r.Ref)
	if err != nil {
		return nil, "", err
	}
	moving = slices.Concat(levels...)
	var circular error
	if slices.Contains(moving, parent.key()) {
		circular = refusal.Invalid("parent", "is the resource itself, or lies in it")
	}
	to, err := v.destination(t, parent, len(levels))
	return moving, to.environment, cmp.Or(circular, err)
}
