package relations

import "github.com/ambit-authz/ambit/internal/zedname"

// Everyone is the ID of the group that holds every active member. It has no object: what it holds is given to the
// wildcard, and the schema limits that to the members who have reach.
const Everyone = "everyone"

// Group states that a group exists, and its tenant role unless that has no name.
func (f *Facts) Group(id string, role TenantRole) {
	if id == Everyone {
		return
	}
	group := f.object(zedname.Group, id)
	f.reserve(zedname.Group, group)
	if role.Name != "" {
		f.placeRole(role, func(object Object, relation string) {
			f.Tuples.add(relatedToMembers(object, zedname.ForGroups(relation), group), 0)
		})
	}
}

// GroupMember states that a member is in a group. It gives no tuple while they are inactive.
func (f *Facts) GroupMember(m *Member, group string, expires Expiry) {
	if m.Active {
		f.give(f.object(zedname.Group, group), zedname.Member, m.ID, m.Staff, AsMember, expires)
	}
}

// Subgroup states that the members of a child belong to a group.
func (f *Facts) Subgroup(group, child string) {
	f.Tuples.add(relatedToMembers(f.object(zedname.Group, group), zedname.Member, f.object(zedname.Group, child)), 0)
}

// GroupHolding states that a group holds a role or a grant on a resource. The relation is the one that a person would be in.
func (f *Facts) GroupHolding(group, resourceType, id, relation string, expires Expiry) {
	held := relatedToMembers(f.object(resourceType, id), zedname.ForGroups(relation), f.object(zedname.Group, group))
	if group == Everyone {
		held = related(held.Object, held.Relation, everyone)
	}
	f.Tuples.add(held, expires)
}
