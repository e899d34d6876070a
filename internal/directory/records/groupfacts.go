package records

import "github.com/ambit-authz/ambit/relations"

// GroupMembership says that a member is in a group themselves.
type GroupMembership struct{ Group, User string }

// Nesting says that the members of a child belong to a group.
type Nesting struct{ Group, Child string }

func (r *factReader) groups(ids []string) map[string]*Assignment {
	found := make(map[string]*Assignment, len(ids))
	var a Assignment
	var id, environment string
	r.each(`
		SELECT g.id, g.role, g.custom_role, g.scoped, COALESCE(e.environment_id, '')
		FROM groups g LEFT JOIN group_environments e ON e.tenant_id = g.tenant_id AND e.group_id = g.id
		WHERE g.tenant_id = ?`, "g.id", ids, func() {
		if found[id] == nil {
			found[id] = new(a)
		}
		found[id].include(environment)
	}, &id, &a.Role, &a.Custom, &a.Scoped, &environment)
	return found
}

// memberships reads those whose column user_id or group_id is among some values, each with its expiry.
func (r *factReader) memberships(column string, among []string) map[GroupMembership]relations.Expiry {
	found := map[GroupMembership]relations.Expiry{}
	r.addMemberships(found, column, among)
	return found
}

func (r *factReader) addMemberships(found map[GroupMembership]relations.Expiry, column string, among []string) {
	var m GroupMembership
	var expires relations.Expiry
	r.each("SELECT group_id, user_id, expires_at FROM group_members WHERE tenant_id = ?", column, among, func() { found[m] = expires }, &m.Group, &m.User, &expires)
}

// addNestings reads those whose column group_id or child_id is among some values.
func (r *factReader) addNestings(found map[Nesting]bool, column string, among []string) {
	var n Nesting
	r.each("SELECT group_id, child_id FROM subgroups WHERE tenant_id = ? AND "+uncovered, column, among, func() { found[n] = true }, &n.Group, &n.Child)
}

// addOfferedGroups gives each of some offers its groups. It must come after the query that reads the offers.
func (r *factReader) addOfferedGroups(offers map[string]*Offer, ids []string) {
	var id, group string
	r.each("SELECT invitation_id, group_id FROM invitation_groups WHERE tenant_id = ?", "invitation_id", ids, func() {
		if offer := offers[id]; offer != nil {
			offer.Groups = append(offer.Groups, group)
		}
	}, &id, &group)
}
