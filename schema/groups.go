package schema

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
)

// This file lays out what a model with groups adds to its schema. Each relation that holds people has a twin that
// holds groups. A permission reaches the twins only through an intersection with the members who have reach, so a
// group never widens a member's scope. Reach follows from the relationships that members have anyway, so switching
// groups on moves no data.

const groupMembers = zedname.Group + "#" + zedname.Member

// byGroups is a permission as groups hold it, before any member's scope limits it.
func byGroups(p *form) string { return zedname.Permission(p.Name) + "_by_groups" }

func forGroups(relations []string) []string { return lists.Map(relations, zedname.ForGroups) }

// heldByGroups returns the terms for the groups whose tenant role has a form, on the tenant or on an environment.
func (l *layout) heldByGroups(p *form) []string {
	return append(forGroups(l.groupRoles[p.Name]), p.throughCustom(zedname.Custom, byGroups(p))...)
}

// within returns one term for those who are in any of some terms and also have a reach. It returns none for no
// terms, or in a model without groups.
func (l *layout) within(reach string, terms ...string) []string {
	if !l.Groups || len(terms) == 0 {
		return nil
	}
	anyOf := strings.Join(terms, " + ")
	if len(terms) > 1 {
		anyOf = "(" + anyOf + ")"
	}
	return []string{"(" + anyOf + " & " + reach + ")"}
}

func (l *layout) group() []*definition {
	if !l.Groups {
		return nil
	}
	d := &definition{name: zedname.Group, comment: "A group of a tenant's members. Its ID is tenant/group."}
	d.relation(zedname.Member, origin{}, "Its active members, and the members of its subgroups.", zedname.User, zedname.User+expiration, groupMembers)
	return []*definition{d}
}

// belowOwner returns the roles that a group can hold.
func (l *layout) belowOwner() []Role { return l.Roles[min(1, len(l.Roles)):] }

// membersBy returns the terms for the members who hold a built-in role in one of some relations, or a custom role through another.
func membersBy(roles []string, custom string) []string {
	return append(roles, arrow(custom, zedname.InReach))
}

func (l *layout) groupsOnTenant(d *definition) {
	if !l.Groups {
		return
	}
	d.comment += " A permission's _by_groups form is what groups with the scope all hold, before a member's own scope limits it."
	d.roleRelations(l.belowOwner(), "Groups whose scope is all.", zedname.ForGroups, groupMembers)
	d.roleRelations(l.belowOwner(), "Scoped groups.", func(role string) string { return zedname.ForGroups(zedname.Scoped(role)) }, groupMembers)
	roles := roleNames(commonestFirst(l.Model))
	d.union(zedname.WithScopeAll, origin{}, membersBy(roles, zedname.Custom)...)
	d.union(zedname.InReach, origin{}, slices.Concat([]string{zedname.WithScopeAll}, membersBy(scoped(roles), zedname.ScopedCustom))...)
}

func (l *layout) groupsOnEnvironment(d *definition) {
	if !l.Groups {
		return
	}
	d.roleRelations(l.belowOwner(), "Scoped groups that have this environment.", zedname.ForGroups, groupMembers)
	d.union(zedname.InScope, origin{}, membersBy(roleNames(commonestFirst(l.Model)), zedname.Custom)...)
	d.union(zedname.InReach, origin{}, arrow(zedname.Parent, zedname.WithScopeAll), zedname.InScope)
}

func (l *layout) groupsOnResource(d *definition, t *ResourceType) {
	if !l.Groups {
		return
	}
	heading := "The same for groups. The wildcard is the group everyone, which " + zedname.InReach + " limits to active members."
	twin := func(relation string, o origin) {
		d.relation(zedname.ForGroups(relation), o, heading, groupMembers, groupMembers+expiration, anyUser, anyUser+expiration)
		heading = ""
	}
	for _, role := range t.Roles {
		twin(role.Name, origin{fromResourceRole, role.Name, t.Name})
	}
	for _, name := range t.Grantable {
		twin(zedname.Granted(name), origin{kind: fromPermission, name: name})
	}
	d.union(zedname.InReach, origin{}, arrow(zedname.Parent, zedname.InReach))
}

func (l *layout) groupsOnHolders(d *definition) {
	if !l.Groups {
		return
	}
	groups := zedname.ForGroups(zedname.Holder)
	d.relation(groups, origin{}, "", groupMembers)
	d.union(zedname.InReach, origin{}, zedname.Holder)
	for _, permission := range l.Permissions {
		p := new(formOf(permission))
		d.permissions = append(d.permissions, member{
			name: byGroups(p), origin: p.origin, intersection: true, terms: []string{groups, arrow(zedname.Role, plain(p))},
		})
	}
}
