package access

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// destination returns a parent in which the caller may create a resource of a type, and which has
// room for so many levels below it.
func destination(v *request.View, t *schema.ResourceType, parent records.Ref, levels int) (records.Place, error) {
	parent = v.OrTenant(parent)
	if !slices.Contains(t.Parents, parent.Type) {
		return records.Place{}, refusal.Invalid("parent", "must be of type %s to hold a resource of type %s, not %.256q", strings.Join(t.Parents, " or "), t.Name, parent.Type)
	}
	if err := input.Required("parent.id", parent.ID, input.MaxID); err != nil {
		return records.Place{}, err
	}
	if err := v.RequireKnown(parent); err != nil {
		return records.Place{}, err
	}
	at, err := v.Locate(parent)
	if refusal.Is(err, refusal.KindNotFound) && parent.Type == schema.Tenant {
		return records.Place{}, refusal.Invalid("parent", "names the %s, but the request is for the tenant %q", parent, v.Tenant)
	} else if refusal.Is(err, refusal.KindNotFound) {
		return records.Place{}, refusal.Invalid("parent", "names the %s, which does not exist in this tenant", parent)
	} else if err != nil {
		return records.Place{}, err
	}
	if err := v.Require(t.Guards.Create, at); err != nil {
		return records.Place{}, err
	}
	depth, err := v.Depth(parent)
	if err == nil && depth+levels > records.MaxNesting {
		err = refusal.Invalid("parent", "is too deep: resources nest at most %d levels", records.MaxNesting)
	}
	return at, err
}

// planMove checks a move, and returns the keys of what moves and the environment that it moves to.
func planMove(v *request.View, t *schema.ResourceType, r *records.Resource, parent records.Ref) (moving []string, environment string, err error) {
	if err := v.Require(t.Guards.Delete, r.Place()); err != nil {
		return nil, "", err
	}
	levels, err := v.Subtree(r.Ref)
	if err != nil {
		return nil, "", err
	}
	moving = slices.Concat(levels...)
	var circular error
	if slices.Contains(moving, parent.Key()) {
		circular = refusal.Invalid("parent", "is the resource itself, or lies in it")
	}
	to, err := destination(v, t, parent, len(levels))
	return moving, to.Environment, cmp.Or(circular, err)
}
