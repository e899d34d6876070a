package engine

import (
	"bytes"
	"slices"
	"strings"

	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// SpiceDB's engine looks for a user from the top down: through every group in a relation, and every group in those.
// Here the user's groups are found first, from the bottom up, and the engine is shown only the relationships of those
// groups. The others could lead to the user in no way, so the answer is the same, and its cost follows the number of
// groups that the user is in.

// wildcard stands for the group everyone. It sorts before the short ID of any other.
const wildcard = "*"

// keyedByGroup is true of the types of object whose relationships with groups are searched by the group, since a
// check does not come to such an object by a chain of parents.
func keyedByGroup(objectType string) bool {
	return objectType == zedname.Group || objectType == zedname.RoleHolders
}

// placement is a group's place in a relation of an object that is keyedByGroup. Its IDs are short.
type placement struct{ group, objectType, relation, id string }

// ancestry is the groups that one user is in, at any depth.
type ancestry struct {
	// groups has their short IDs in order, after the wildcard.
	groups     []string
	placements []placement
}

// onlyEveryone is the ancestry of a user who is in no group of their own.
var onlyEveryone = ancestry{groups: []string{wildcard}}

func (r *Relationships) ancestryOf(user string, now relations.Expiry) ancestry {
	a := ancestry{groups: append(make([]string, 0, 16), wildcard)}
	r.each(holdingKind+user+separator+zedname.Group+"#"+zedname.Member+separator, now, func(id []byte) { a.groups = append(a.groups, string(id)) })
	for i := 1; i < len(a.groups); i++ {
		r.each(placementKind+a.groups[i]+separator, now, func(rest []byte) {
			name, id, _ := strings.Cut(string(rest), separator)
			objectType, relation, _ := strings.Cut(name, "#")
			a.placements = append(a.placements, placement{a.groups[i], objectType, relation, id})
			if objectType == zedname.Group && relation == zedname.Member && !slices.Contains(a.groups, id) {
				a.groups = append(a.groups, id)
			}
		})
	}
	slices.Sort(a.groups)
	return a
}

// GroupsOf returns the groups that a user is in at any depth, whether or not a membership has expired.
func (r *Relationships) GroupsOf(user relations.Object) []relations.Object {
	var groups []relations.Object
	for _, id := range r.ancestryOf(user.ID, 0).groups[1:] {
		groups = append(groups, relations.Object{Type: zedname.Group, ID: r.tenant + id})
	}
	return groups
}

func (r *Relationships) sharePrefix(o relations.Object) string {
	return shareKind + o.Type + separator + r.shortID(o) + separator
}

// shares visits each relation of an object in which one of some groups is. Both lists are in order, so it skips
// ahead in each, and its cost follows the shorter.
func (r *Relationships) shares(o relations.Object, groups []string, now relations.Expiry, visit func(group, relation string)) {
	prefix := r.sharePrefix(o)
	for again := true; again && len(groups) > 0; {
		skipped := 0
		again = false
		r.entries.ascend(prefix+groups[0], func(key []byte, expires uint64) bool {
			rest, ok := cutPrefix(key, prefix)
			if !ok {
				return false
			}
			group, relation, _ := bytes.Cut(rest, []byte(separator))
			for len(groups) > 0 && groups[0] < string(group) {
				groups = groups[1:]
			}
			switch {
			case len(groups) == 0:
				return false
			case groups[0] != string(group):
				skipped++
				again = skipped == blockEntries // A new search is quicker than reading on.
			case inForce(expires, now):
				visit(groups[0], string(relation))
			}
			return !again
		})
	}
}

// groupsIn visits those of the user's groups that are in a relation of an object.
func (c *check) groupsIn(o relations.Object, relation string, visit func(group relations.Object)) {
	found := func(group string) { visit(relations.Object{Type: zedname.Group, ID: c.Tenant.tenant + group}) }
	switch {
	case len(c.groups) <= 1 || !c.Tenant.owns(o):
	case keyedByGroup(o.Type):
		for _, p := range c.placements {
			if p.id == c.Tenant.shortID(o) && p.objectType == o.Type && p.relation == relation {
				found(p.group)
			}
		}
	default:
		c.Tenant.shares(o, c.groups[1:], c.now, func(group, in string) {
			if in == relation {
				found(group)
			}
		})
	}
}

// groupFootprint lists, in order, the relations that the user's groups are in on some objects, or on any that is keyedByGroup.
func (c *check) groupFootprint(lineage []relations.Object) (names []string) {
	for _, p := range c.placements {
		if p.objectType != zedname.Group { // Whoever is in a group at all has that relation in their own footprint.
			names = append(names, p.objectType+"#"+p.relation)
		}
	}
	for _, o := range lineage {
		if c.Tenant.hasShares && c.Tenant.owns(o) && (len(c.groups) > 1 || sharesWithEveryone(o.Type)) {
			c.Tenant.shares(o, c.groups, c.now, func(_, relation string) { names = append(names, o.Type+"#"+relation) })
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func isGroupMembers(allowed *core.AllowedRelation) bool {
	return allowed.GetNamespace() == zedname.Group && allowed.GetRelation() == zedname.Member
}

func takesGroups(relation *core.Relation) bool {
	return slices.ContainsFunc(relation.GetTypeInformation().GetAllowedDirectRelations(), isGroupMembers)
}

// hasGroups reports whether a schema has groups as the compiler makes them: their members are users, and the members of other groups.
func (d definitions) hasGroups() bool {
	members := d.find(zedname.Group, zedname.Member)
	return takesGroups(members) && !slices.ContainsFunc(members.GetTypeInformation().GetAllowedDirectRelations(), func(allowed *core.AllowedRelation) bool {
		return !isGroupMembers(allowed) && allowed.GetRelation() != tuple.Ellipsis
	})
}
