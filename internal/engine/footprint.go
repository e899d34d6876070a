package engine

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// footprint lists the relations through which a check could find its user, as "type#relation", each between
// separators. It may list too many, never too few. Most checks share one of a few footprints.
type footprint string

func (f footprint) has(objectType, relation string) bool {
	return strings.Contains(string(f), separator+objectType+"#"+relation+separator)
}

// footprintOf starts from the relations that the user is in on any object. Of a type that a check can come to only
// by going from its object to that object's parent, and so on, it keeps those that the user is in along that way.
// It adds the same for the user's groups and custom roles, which it leaves in the check, and the conditions that hold.
// It fails if the way is too long.
func (e *Engine) footprintOf(c *check, q relations.Question) (_ footprint, ok bool) {
	user, lineage := q.User, c.lineage(q.Object)
	text, inGroups, inHolders := append(make([]byte, 0, 128), separator...), false, false
	for _, stream := range []*Relationships{c.Tenant, c.Platform} {
		stream.relationsOf(user.ID, func(objectType, relation string) {
			inGroups, inHolders = inGroups || objectType == zedname.Group, inHolders || objectType == zedname.RoleHolders
			heldOn := func(o relations.Object) bool {
				return o.Type == objectType && stream.owns(o) && stream.holds(user.ID, o, relation, c.now)
			}
			if e.aside[objectType] || slices.ContainsFunc(lineage, heldOn) {
				text = append(append(append(append(text, objectType...), '#'), relation...), separator...)
			}
		})
	}
	names := e.conditionFootprint(c.Met)
	if e.hasGroups {
		if c.ancestry = onlyEveryone; inGroups {
			c.ancestry = c.Tenant.ancestryOf(user.ID, c.now)
		}
		names = append(names, c.groupFootprint(lineage)...)
	}
	if e.toHolders != nil && (inHolders || inGroups) {
		c.holders = c.holdersOf(user.ID)
		names = append(names, e.customRoleFootprint(c, q.Permission, lineage)...)
	}
	for _, name := range names {
		text = append(append(text, name...), separator...)
	}
	return footprint(text), lineage != nil
}

// lineage returns an object and all that it lies in, or nil if there are more than Ambit ever nests.
func (c *check) lineage(object relations.Object) []relations.Object {
	const most = 64
	found := append(make([]relations.Object, 0, 4), object)
	for i := 0; i < len(found); i++ {
		c.ownerOf(found[i]).links(found[i], zedname.Parent, c.now, func(parent relations.Object) { found = append(found, parent) })
		if len(found) > most {
			return nil
		}
	}
	return found
}

// typesAside returns the types that a check can come to other than by a chain of parents from its object.
func typesAside(schema definitions) map[string]bool {
	aside := map[string]bool{}
	for known := -1; known < len(aside); {
		known = len(aside)
		for objectType, definition := range schema {
			for _, relation := range definition.GetRelation() {
				for _, subject := range relation.GetTypeInformation().GetAllowedDirectRelations() {
					if relation.GetName() != zedname.Parent || aside[objectType] {
						aside[subject.GetNamespace()] = true
					}
				}
			}
		}
	}
	return aside
}
