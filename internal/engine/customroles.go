package engine

import (
	"slices"
	"strings"

	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// A custom role is held through an object of the type role_holders, which gives nothing to a user who is not in it. So,
// as with groups, the user's own are found first, and the engine is shown no others.

// holdersOf returns the role_holders objects that a user is in, in person or through a group.
func (c *check) holdersOf(user string) (found []relations.Object) {
	add := func(id string) {
		if o := (relations.Object{Type: zedname.RoleHolders, ID: c.Tenant.tenant + id}); !slices.Contains(found, o) {
			found = append(found, o)
		}
	}
	c.Tenant.each(holdingKind+user+separator+zedname.RoleHolders+"#", c.now, func(rest []byte) {
		_, id, _ := strings.Cut(string(rest), separator)
		add(id)
	})
	for _, p := range c.placements {
		if p.objectType == zedname.RoleHolders {
			add(p.id)
		}
	}
	return found
}

// holdersIn visits those of the user's role_holders objects that are in a relation of an object.
func (c *check) holdersIn(o relations.Object, relation string, visit func(relations.Object)) {
	for _, holders := range c.holders {
		if c.Tenant.owns(o) && c.Tenant.linked(o, relation, holders, c.now) {
			visit(holders)
		}
	}
}

// includer is the relation of a custom role that gives the permission of a question.
func includer(permission string) string {
	return zedname.Includes(strings.TrimSuffix(strings.TrimSuffix(permission, zedname.AnyPlan("")), zedname.Outright("")))
}

// customRoleFootprint lists the relations of some objects that lead to the user's custom roles, and the includer of a
// permission if one of those roles has it.
func (e *Engine) customRoleFootprint(c *check, permission string, lineage []relations.Object) (names []string) {
	var inPlace []relations.Object
	for _, o := range lineage {
		for _, relation := range e.toHolders[o.Type] {
			before := len(inPlace)
			if c.holdersIn(o, relation, func(holders relations.Object) { inPlace = append(inPlace, holders) }); len(inPlace) > before {
				names = append(names, o.Type+"#"+relation)
			}
		}
	}
	relation, included := includer(permission), false
	for _, holders := range inPlace {
		c.Tenant.links(holders, zedname.Role, c.now, func(role relations.Object) {
			included = included || c.Tenant.owns(role) && c.Tenant.holds(wildcard, role, relation, c.now)
		})
	}
	if included {
		names = append(names, zedname.CustomRole+"#"+relation)
	}
	return names
}

// relationsToHolders returns, by type, the relations that hold role_holders objects. It returns nil unless a schema has
// custom roles as the compiler makes them.
func (d definitions) relationsToHolders(aside map[string]bool) map[string][]string {
	found := map[string][]string{}
	for objectType, definition := range d {
		for _, relation := range definition.GetRelation() {
			name, allowed := relation.GetName(), relation.GetTypeInformation().GetAllowedDirectRelations()
			switch {
			case objectType == zedname.RoleHolders && !d.needsHolder(relation),
				objectType == zedname.CustomRole && len(allowed) > 0 && !takesOnly(relation, zedname.User),
				takes(relation, zedname.CustomRole) && (objectType != zedname.RoleHolders || name != zedname.Role):
				return nil
			case !takes(relation, zedname.RoleHolders):
			case aside[objectType] || name == zedname.Parent || !takesOnly(relation, zedname.RoleHolders):
				return nil
			default:
				found[objectType] = append(found[objectType], name)
			}
		}
	}
	return found
}

// needsHolder reports whether a relation or permission of role_holders can include only users who are in the object.
func (d definitions) needsHolder(relation *core.Relation) bool {
	rewrite := relation.GetUsersetRewrite()
	if rewrite == nil {
		return !slices.ContainsFunc(relation.GetTypeInformation().GetAllowedDirectRelations(), func(allowed *core.AllowedRelation) bool {
			return allowed.GetRelation() != tuple.Ellipsis && !isGroupMembers(allowed)
		})
	}
	needed := rewrite.GetIntersection().GetChild()
	if only := rewrite.GetUnion().GetChild(); len(only) == 1 {
		needed = only
	}
	return slices.ContainsFunc(needed, func(operand *core.SetOperation_Child) bool {
		return d.find(zedname.RoleHolders, operand.GetComputedUserset().GetRelation()).GetTypeInformation() != nil
	})
}

func takes(relation *core.Relation, objectType string) bool {
	return slices.ContainsFunc(relation.GetTypeInformation().GetAllowedDirectRelations(), func(allowed *core.AllowedRelation) bool {
		return allowed.GetNamespace() == objectType
	})
}

// takesOnly reports whether a relation takes nothing but objects of a type, or its wildcard.
func takesOnly(relation *core.Relation, objectType string) bool {
	return !slices.ContainsFunc(relation.GetTypeInformation().GetAllowedDirectRelations(), func(allowed *core.AllowedRelation) bool {
		return allowed.GetNamespace() != objectType || allowed.GetPublicWildcard() == nil && allowed.GetRelation() != tuple.Ellipsis
	})
}
