package records

import (
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// The queries here count a pending invitation as the member that it would make.

// scopeHolder describes the table of members, of invitations or of groups, as the alias h.
type scopeHolder struct {
	table, key string
	scopes     scopeTable
	current    func(Reader) *Filter
	// groups is the table that puts such a holder in groups. It names the holder as the table of scopes does.
	groups string
}

func inTenant(r Reader) *Filter { return Where("h.tenant_id = ?", r.Tenant) }

var (
	people = []scopeHolder{
		{"members", "user_id", MemberScopes, inTenant, "group_members"},
		{"invitations", "id", InvitationScopes, func(r Reader) *Filter {
			return inTenant(r).And("h.status = 'pending' AND h.expires_at > ?", r.Now)
		}, "invitation_groups"},
	}
	scopeHolders = append([]scopeHolder{{table: "groups", key: "id", scopes: GroupScopes, current: inTenant}}, people...)
)

// link is the condition that ties a holder to its environments, which have the alias e.
func (s scopeHolder) link() string {
	return "e.tenant_id = h.tenant_id AND e." + s.scopes.holder + " = h." + s.key
}

// has is the condition that a holder has an environment, which it takes as an argument.
func (s scopeHolder) has() string {
	return "EXISTS (SELECT 1 FROM " + s.scopes.name + " e WHERE " + s.link() + " AND e.environment_id = ?)"
}

// ExtentOf returns the least scope that includes the scope of every person and group that has a custom role.
func (r Reader) ExtentOf(customRole string) (Assignment, error) {
	extent := Assignment{Role: customRole, Custom: true, Scoped: true}
	for _, s := range scopeHolders {
		holding := func() *Filter { return s.current(r).And("h.role = ? AND h.custom_role", customRole) }
		f := holding().And("NOT h.scoped")
		if everywhere, err := r.Exists("FROM "+s.table+" h"+f.String(), f.Args...); err != nil || everywhere {
			return Assignment{Role: customRole, Custom: true}, err
		}
		f = holding().And(s.link())
		found, err := r.Column("SELECT DISTINCT e.environment_id FROM "+s.table+" h CROSS JOIN "+s.scopes.name+" e"+f.String(), f.Args...)
		if err != nil {
			return extent, err
		}
		extent.Environments = append(extent.Environments, found...)
	}
	return extent, nil
}

// ScopedRoles returns the roles that scoped members and groups have, each with every choice from two
// environments that one of them has.
func (r Reader) ScopedRoles(first, second string) (all []Assignment, err error) {
	for _, s := range scopeHolders {
		f, held := s.current(r).And("h.scoped"), Assignment{Scoped: true}
		var hasFirst, hasSecond bool
		err := sqldb.Each(r.Ctx, r.SQL, []any{&held.Role, &held.Custom, &hasFirst, &hasSecond}, func() error {
			held.Environments = lists.Keep([]string{first, second}, []bool{hasFirst, hasSecond})
			all = append(all, held)
			return nil
		}, "SELECT DISTINCT h.role, h.custom_role, "+s.has()+", "+s.has()+" FROM "+s.table+" h"+f.String(), append([]any{first, second}, f.Args...)...)
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// ScopedGroups are the groups, at any depth, of the scoped members who have one choice from two environments.
type ScopedGroups struct {
	Scope  Assignment
	Groups []string
}

// GroupsOfScoped returns the groups of scoped members, for each choice from two environments that one of them has.
func (r Reader) GroupsOfScoped(first, second string) (all []ScopedGroups, err error) {
	direct := map[[2]bool][]string{}
	for _, s := range people {
		f := s.current(r).And("h.scoped")
		var group string
		var has [2]bool
		err := sqldb.Each(r.Ctx, r.SQL, []any{&group, &has[0], &has[1]}, func() error {
			direct[has] = append(direct[has], group, Everyone)
			return nil
		}, "SELECT DISTINCT COALESCE(g.group_id, '"+Everyone+"'), "+s.has()+", "+s.has()+" FROM "+s.table+" h LEFT JOIN "+s.groups+
			" g ON g.tenant_id = h.tenant_id AND g."+s.scopes.holder+" = h."+s.key+f.String(), append([]any{first, second}, f.Args...)...)
		if err != nil {
			return nil, err
		}
	}
	for has, groups := range direct {
		above, err := r.Above(lists.Distinct(groups)...)
		if err != nil {
			return nil, err
		}
		all = append(all, ScopedGroups{Assignment{Scoped: true, Environments: lists.Keep([]string{first, second}, has[:])}, above.From(groups...)})
	}
	return all, nil
}
