package records

import (
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Selection names facts of one stream. A user or a resource brings along the ownership, resource
// roles and grants that involve it; a user also brings their support grants and platform role.
type Selection struct {
	Everything, Tenant                                 bool
	Users, Resources, Environments, Roles, Invitations []string
}

// LoadTuples reads the selected facts and returns their tuples.
func LoadTuples(ctx context.Context, q sqldb.Querier, stream string, s Selection) (relations.Set, error) {
	r := factReader{ctx: ctx, q: q, tenant: stream, everything: s.Everything}
	facts := relations.FactsOf(stream)
	var id, name string
	if stream == relations.Platform {
		r.each("SELECT id, platform_role FROM accounts WHERE ? = '' AND platform_role <> '' AND active", "id", s.Users,
			func() { facts.PlatformRole(id, name) }, &id, &name)
		return facts.Tuples, r.err
	}

	if s.Tenant || s.Everything {
		r.each("SELECT plan FROM tenants WHERE id = ?", "id", []string{stream}, func() { facts.Tenant(name) }, &name)
	}
	r.each("SELECT id FROM environments WHERE tenant_id = ?", "id", s.Environments,
		func() { facts.Object(schema.Environment, id, schema.Tenant, stream) }, &id)
	var ref, parent Ref
	r.each("SELECT ref, parent FROM resources WHERE tenant_id = ? AND "+uncovered, "ref", s.Resources,
		func() { facts.Object(ref.Type, ref.ID, parent.Type, parent.ID) }, &ref, &parent)
	r.each("SELECT id, role FROM invitations WHERE tenant_id = ? AND status = 'pending' AND NOT custom_role", "id", s.Invitations,
		func() { facts.Invitation(id, name) }, &id, &name)

	var permissions []string
	r.each("SELECT name, permissions FROM custom_roles WHERE tenant_id = ?", "name", s.Roles,
		func() { facts.CustomRole(name, permissions) }, &name, &permissions)
	const inEnvironments = "SELECT r.name, e.id FROM custom_roles r JOIN environments e ON e.tenant_id = r.tenant_id WHERE r.tenant_id = ?"
	r.each(inEnvironments, "r.name", s.Roles, func() { facts.CustomRoleIn(name, id) }, &name, &id)
	if !s.Everything {
		r.each(inEnvironments, "e.id", s.Environments, func() { facts.CustomRoleIn(name, id) }, &name, &id)
	}

	var user string
	var expires time.Time
	r.each("SELECT g.id, g.user_id, g.role, g.expires_at FROM support_grants g JOIN accounts a ON a.id = g.user_id WHERE g.tenant_id = ? AND a.active",
		"g.user_id", s.Users, func() { facts.SupportGrant(id, user, name, relations.Expiry(expires.UnixMicro())) }, &id, &user, &name, &expires)

	members := map[string]*relations.Member{}
	r.members(members, s.Users)
	for _, member := range members {
		facts.Member(member)
	}
	held := r.holdings(byUser, s.Users)
	if !s.Everything {
		onResources := r.holdings(byResource, s.Resources)
		r.members(members, lists.Without(lists.Distinct(lists.Map(onResources, func(h Holding) string { return h.user })), s.Users))
		held = append(held, onResources...)
	}
	if r.err != nil {
		return nil, r.err
	}
	for _, h := range held {
		if holder := members[h.user]; holder != nil {
			for _, relation := range h.relations() {
				facts.Holding(holder, h.Ref.Type, h.Ref.ID, h.Environment, relation, h.expires)
			}
		}
	}
	return facts.Tuples, nil
}

// uncovered is true of every row, and names a column that no index has. SQLite takes a tenant to have
// ten rows, so it would rather scan all of them in a covering index than look up a list by its key.
const uncovered = "created_at >= 0"

// factReader runs queries on one tenant until one fails.
type factReader struct {
	ctx        context.Context
	q          sqldb.Querier
	tenant     string
	everything bool
	err        error
}

// each visits the rows of a query whose column is among some values. The query takes the tenant.
func (r *factReader) each(query, column string, among []string, visit func(), fields ...any) {
	if r.err != nil || !r.everything && len(among) == 0 {
		return
	}
	args := []any{r.tenant}
	if len(among) == 1 { // planners handle this far better than a list
		query, args = query+" AND "+column+" = ?", append(args, among[0])
	} else if !r.everything {
		query, args = query+" AND "+column+" IN list(?)", append(args, sqldb.List(among))
	}
	r.err = sqldb.Each(r.ctx, r.q, fields, func() error { visit(); return nil }, query, args...)
}

func (r *factReader) members(into map[string]*relations.Member, ids []string) {
	var m relations.Member
	var environment string
	r.each(`
		SELECT m.user_id, m.role, m.custom_role, m.scoped, a.active AND NOT m.suspended, a.platform_role <> '', COALESCE(e.environment_id, '')
		FROM members m JOIN accounts a ON a.id = m.user_id
		LEFT JOIN member_environments e ON e.tenant_id = m.tenant_id AND e.user_id = m.user_id
		WHERE m.tenant_id = ?`, "m.user_id", ids, func() {
		if into[m.ID] == nil {
			into[m.ID] = new(m)
		}
		if environment != "" {
			into[m.ID].Environments = append(into[m.ID].Environments, environment)
		}
	}, &m.ID, &m.Role, &m.CustomRole, &m.Scoped, &m.Active, &m.Staff, &environment)
}

// Holding is one person's ownership of a resource, or else a role or a grant on it.
type Holding struct {
	user        string
	Ref         Ref
	Environment string
	Role        string
	Granted     []string
	expires     relations.Expiry
}

func (h Holding) relations() []string {
	switch {
	case h.Granted != nil:
		return lists.Map(h.Granted, zedname.Granted)
	case h.Role != "":
		return []string{h.Role}
	}
	return []string{zedname.Owner}
}

// holdingKey gives the columns to select holdings by: for ownership, and for roles and grants.
type holdingKey struct{ owned, held string }

var (
	byUser     = holdingKey{"owner_id", "h.user_id"}
	byResource = holdingKey{"ref", "h.ref"}
)

func (r *factReader) holdings(by holdingKey, among []string) []Holding {
	var all []Holding
	var h Holding
	keep := func() { all, h = append(all, h), Holding{} }
	r.each("SELECT owner_id, ref, environment_id FROM resources WHERE tenant_id = ? AND owner_id <> '' AND "+uncovered, by.owned, among,
		keep, &h.user, &h.Ref, &h.Environment)
	// CROSS JOIN makes SQLite start from the few holdings, not from the tenant's many resources.
	const onResources = " h CROSS JOIN resources r WHERE r.tenant_id = h.tenant_id AND r.ref = h.ref AND h.tenant_id = ?"
	r.each("SELECT h.user_id, h.ref, r.environment_id, h.role FROM resource_roles"+onResources+" AND h."+uncovered, by.held, among,
		keep, &h.user, &h.Ref, &h.Environment, &h.Role)
	r.each("SELECT h.user_id, h.ref, r.environment_id, h.permissions, h.expires_at FROM grants"+onResources, by.held, among,
		keep, &h.user, &h.Ref, &h.Environment, &h.Granted, &h.expires)
	return all
}

// NextDeadline is an SQL expression for the time at which the next relationship of the stream
// streams.id expires, or 0.
const NextDeadline = `(SELECT COALESCE(MIN(soonest), 0) FROM (
	SELECT MIN(expires_at) AS soonest FROM grants WHERE tenant_id = streams.id AND expires_at > 0 UNION ALL
	SELECT MIN(expires_at) FROM support_grants WHERE tenant_id = streams.id) AS deadlines)`

// HoldingsOf returns all that a person owns, or was given, on the tenant's resources.
func (r Reader) HoldingsOf(user string) ([]Holding, error) {
	facts := factReader{ctx: r.Ctx, q: r.SQL, tenant: r.Tenant}
	held := facts.holdings(byUser, []string{user})
	return held, facts.err
}

// PermissionsOf lists what a holding gives on its resource.
func (r Reader) PermissionsOf(h Holding) []string {
	resourceType := r.Model.Type(h.Ref.Type)
	switch {
	case resourceType == nil:
		return nil
	case h.Granted != nil:
		return h.Granted
	case h.Role == "":
		return resourceType.Owner
	case resourceType.Role(h.Role) != nil:
		return resourceType.Role(h.Role).Permissions
	}
	return nil
}
