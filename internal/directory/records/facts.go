package records

import (
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Selection names facts of one stream. A user or a resource brings along the ownership, resource
// roles and grants that involve it; a user also brings their support grants, platform role and groups.
type Selection struct {
	Everything, Tenant                                 bool
	Users, Resources, Environments, Roles, Invitations []string
	// Groups brings the role of each and the groups that it is in, and so costs the same whatever its size. WholeGroups
	// also brings its members, its subgroups and what it holds on resources.
	Groups, WholeGroups []string
	// GroupsOf brings only the groups that some members are in.
	GroupsOf []string
}

// Add widens a selection by another.
func (s *Selection) Add(other Selection) {
	s.Everything, s.Tenant = s.Everything || other.Everything, s.Tenant || other.Tenant
	s.Users, s.Resources, s.Environments = append(s.Users, other.Users...), append(s.Resources, other.Resources...), append(s.Environments, other.Environments...)
	s.Roles, s.Invitations = append(s.Roles, other.Roles...), append(s.Invitations, other.Invitations...)
	s.Groups, s.WholeGroups, s.GroupsOf = append(s.Groups, other.Groups...), append(s.WholeGroups, other.WholeGroups...), append(s.GroupsOf, other.GroupsOf...)
}

// HasOnlyResources reports whether the selection names nothing else.
func (s Selection) HasOnlyResources() bool {
	s.Resources = nil
	return reflect.ValueOf(s).IsZero()
}

// Facts are the selected part of all that bears on who may do what. Both the relationships in
// SpiceDB and what a change hands out are worked out from them, and from nothing else.
type Facts struct {
	// Members are the selected people who are members.
	Members   map[string]*Membership
	Resources map[Ref]Position
	Holdings  []Holding
	// Roles has the permissions of each custom role.
	Roles map[string][]string
	// Invitations are the pending ones, overdue ones included.
	Invitations   map[string]*Offer
	SupportGrants map[string]SupportGrant
	// Groups has the role and scope of each selected group. GroupMembers has the expiry of each membership.
	Groups       map[string]*Assignment
	GroupMembers map[GroupMembership]relations.Expiry
	Nestings     map[Nesting]bool

	stream string
	// plan is nil unless the tenant is selected and exists.
	plan *string
	// conditions has the caveat of each condition that is in use, if the tenant is selected.
	conditions    map[string]relations.Caveat
	platformRoles map[string]string
	environments  []string
	rolesIn       []roleIn
	// holders are those behind Holdings and GroupMembers who are not among Members.
	holders map[string]*Membership
}

// Membership is a member's role and scope, without the role's permissions.
type Membership struct {
	Assignment
	Suspended          bool
	deactivated, staff bool
}

// Position is where a resource lies.
type Position struct {
	Parent      Ref
	Environment string
}

// Offer is what a pending invitation offers, without the role's permissions.
type Offer struct {
	Assignment
	Groups    []string
	ExpiresAt time.Time
}

// roleIn says that a custom role can be held in an environment.
type roleIn struct{ role, environment string }

// Member returns the membership of a person who is behind one of the Holdings or GroupMembers.
func (f *Facts) Member(user string) *Membership {
	if m := f.Members[user]; m != nil {
		return m
	}
	return f.holders[user]
}

// LoadFacts reads the selected facts of a stream.
func LoadFacts(ctx context.Context, q sqldb.Querier, stream string, s Selection) (*Facts, error) {
	r := factReader{ctx: ctx, q: q, tenant: stream, everything: s.Everything}
	f := &Facts{stream: stream, platformRoles: map[string]string{}, Roles: map[string][]string{}, SupportGrants: map[string]SupportGrant{}}
	var id, name string
	if stream == relations.Platform {
		r.each("SELECT id, platform_role FROM accounts WHERE ? = '' AND platform_role <> '' AND active", "id", s.Users,
			func() { f.platformRoles[id] = name }, &id, &name)
		return f, r.run()
	}

	if s.Tenant || s.Everything {
		r.each("SELECT plan FROM tenants WHERE id = ?", "id", []string{stream}, func() { f.plan = new(name) }, &name)
		f.conditions = map[string]relations.Caveat{}
		r.each("SELECT name, caveat FROM tenant_conditions WHERE caveat <> '' AND tenant_id = ?", "tenant_id", []string{stream},
			func() { f.conditions[id] = relations.Caveat(name) }, &id, &name)
	}
	r.each("SELECT id FROM environments WHERE tenant_id = ?", "id", s.Environments, func() { f.environments = append(f.environments, id) }, &id)
	f.Resources, f.Invitations, f.Members = r.positions(s.Resources), r.offers(s.Invitations), r.members(s.Users)

	var permissions []string
	r.each("SELECT name, permissions FROM custom_roles WHERE tenant_id = ?", "name", s.Roles, func() { f.Roles[name] = permissions }, &name, &permissions)
	const inEnvironments = "SELECT r.name, e.id FROM custom_roles r JOIN environments e ON e.tenant_id = r.tenant_id WHERE r.tenant_id = ?"
	keepRoleIn := func() { f.rolesIn = append(f.rolesIn, roleIn{name, id}) }
	r.each(inEnvironments, "r.name", s.Roles, keepRoleIn, &name, &id)

	var g SupportGrant
	r.each("SELECT g.id, g.user_id, g.role, g.expires_at FROM support_grants g JOIN accounts a ON a.id = g.user_id WHERE g.tenant_id = ? AND a.active",
		"g.user_id", s.Users, func() { f.SupportGrants[g.ID] = g }, &g.ID, &g.UserID, &g.Role, &g.ExpiresAt)

	groups := slices.Concat(s.Groups, s.WholeGroups)
	f.Groups, f.GroupMembers, f.Nestings = r.groups(groups), r.memberships("user_id", slices.Concat(s.Users, s.GroupsOf)), map[Nesting]bool{}
	r.addNestings(f.Nestings, "child_id", groups)
	r.groupHoldings(&f.Holdings, "h.group_id", s.WholeGroups)
	if r.holdings(&f.Holdings, byUser, s.Users); s.Everything {
		return f, r.run()
	}
	r.each(inEnvironments, "e.id", s.Environments, keepRoleIn, &name, &id)
	r.holdings(&f.Holdings, byResource, s.Resources)
	r.groupHoldings(&f.Holdings, "h.ref", s.Resources)
	r.addMemberships(f.GroupMembers, "group_id", s.WholeGroups)
	r.addNestings(f.Nestings, "group_id", s.WholeGroups)
	if err := r.run(); err != nil {
		return nil, err
	}
	behind := lists.Map(f.Holdings, func(h Holding) string { return h.User })
	for m := range f.GroupMembers {
		behind = append(behind, m.User)
	}
	f.holders = r.members(lists.Without(lists.Distinct(behind), append([]string{""}, s.Users...)))
	return f, r.run()
}

// uncovered is true of every row, and names a column that no index has. SQLite takes a tenant to have
// ten rows, so it would rather scan all of them in a covering index than look up a list by its key.
const uncovered = "created_at >= 0"

// factReader gathers queries on one tenant, to run them in one round trip. What they read is there only after run.
type factReader struct {
	ctx        context.Context
	q          sqldb.Querier
	tenant     string
	everything bool
	queries    []sqldb.Statement
}

func (r *factReader) run() error {
	queries := r.queries
	if r.queries = nil; len(queries) == 0 {
		return nil
	}
	return r.q.Run(r.ctx, queries...)
}

// each visits the rows of a query whose column is among some values. The query takes the tenant.
func (r *factReader) each(query, column string, among []string, visit func(), fields ...any) {
	if !r.everything && len(among) == 0 {
		return
	}
	args := []any{r.tenant}
	switch {
	case r.everything:
	case len(among) == 1: // planners handle this far better than a list
		query, args = query+" AND "+column+" = ?", append(args, among[0])
	default:
		query, args = query+" AND "+column+" IN list(?)", append(args, sqldb.List(among))
	}
	r.queries = append(r.queries, sqldb.Statement{Query: query, Args: args, Fields: fields, Visit: func() error { visit(); return nil }})
}

func (r *factReader) positions(keys []string) map[Ref]Position {
	found := make(map[Ref]Position, len(keys))
	var ref Ref
	var p Position
	r.each("SELECT ref, parent, environment_id FROM resources WHERE tenant_id = ? AND "+uncovered, "ref", keys,
		func() { found[ref] = p }, &ref, &p.Parent, &p.Environment)
	return found
}

func (r *factReader) members(ids []string) map[string]*Membership {
	found := make(map[string]*Membership, len(ids))
	var m Membership
	var id, environment string
	r.each(`
		SELECT m.user_id, m.role, m.custom_role, m.scoped, m.suspended, NOT a.active, a.platform_role <> '', COALESCE(e.environment_id, '')
		FROM members m JOIN accounts a ON a.id = m.user_id
		LEFT JOIN member_environments e ON e.tenant_id = m.tenant_id AND e.user_id = m.user_id
		WHERE m.tenant_id = ?`, "m.user_id", ids, func() {
		if found[id] == nil {
			found[id] = new(m)
		}
		found[id].include(environment)
	}, &id, &m.Role, &m.Custom, &m.Scoped, &m.Suspended, &m.deactivated, &m.staff, &environment)
	return found
}

func (r *factReader) offers(ids []string) map[string]*Offer {
	found := make(map[string]*Offer, len(ids))
	var o Offer
	var id, environment string
	r.each(`
		SELECT i.id, i.role, i.custom_role, i.scoped, i.expires_at, COALESCE(e.environment_id, '')
		FROM invitations i LEFT JOIN invitation_environments e ON e.tenant_id = i.tenant_id AND e.invitation_id = i.id
		WHERE i.tenant_id = ? AND i.status = 'pending'`, "i.id", ids, func() {
		if found[id] == nil {
			found[id] = new(o)
		}
		found[id].include(environment)
	}, &id, &o.Role, &o.Custom, &o.Scoped, &o.ExpiresAt, &environment)
	r.addOfferedGroups(found, ids)
	return found
}

// Positions returns where each of some resources lies. One that does not exist is left out.
func (r Reader) Positions(refs []Ref) (map[Ref]Position, error) {
	facts := r.factReader()
	found := facts.positions(lists.Map(refs, Ref.Key))
	return found, facts.run()
}

func (r Reader) factReader() *factReader { return &factReader{ctx: r.Ctx, q: r.SQL, tenant: r.Tenant} }
