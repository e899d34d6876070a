package records

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Everyone is the ID of the group that holds every active member.
const Everyone = relations.Everyone

// Group gathers some of a tenant's members. What it holds counts as if each of them held it, within their own scope.
type Group struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Role is empty for a group without a tenant role.
	Role         string        `json:"role"`
	CustomRole   bool          `json:"custom_role"`
	Scope        Scope         `json:"access_scope"`
	Environments []Environment `json:"environments"`
	CreatedAt    time.Time     `json:"created_at"`
}

// GroupRef names a group in the audit log.
func GroupRef(id string) Ref { return Ref{"group", id} }

// Assignment is the group's role and scope, without the role's permissions.
func (g *Group) Assignment() Assignment {
	return Assignment{Role: g.Role, Custom: g.CustomRole, Scoped: g.Scope == ScopeScoped, Environments: EnvironmentIDs(g.Environments)}
}

// Groups reads groups, by ID. Reader.WithGroupEnvironments adds their environments.
var Groups = Table[Group]{
	From: "groups", Columns: "id, name, role, custom_role, " + scopeColumn + ", created_at",
	Fields: func(g *Group) []any { return []any{&g.ID, &g.Name, &g.Role, &g.CustomRole, &g.Scope, &g.CreatedAt} },
	Key:    "id", KeyOf: func(g Group) string { return g.ID },
	Orders: map[string]string{ByName: foldedName, ByRole: "lower(role) || '\t' || " + foldedName},
}

// WithGroupEnvironments fills in the environments of groups.
func (r Reader) WithGroupEnvironments(groups []Group) (err error) {
	var scoped []string
	for _, g := range groups {
		if g.Scope == ScopeScoped {
			scoped = append(scoped, g.ID)
		}
	}
	var scopes map[string][]Environment
	if len(scoped) > 0 {
		scopes, err = GroupScopes.Load(r, scoped)
	}
	for i := range groups {
		groups[i].Environments = append([]Environment{}, scopes[groups[i].ID]...)
	}
	return err
}

// GroupsNamed returns, by ID, those of some groups that exist.
func (r Reader) GroupsNamed(ids []string) (map[string]*Group, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	found, err := Groups.Unordered(r, Where("tenant_id = ? AND id IN list(?)", r.Tenant, sqldb.List(ids)))
	if err != nil {
		return nil, err
	}
	byID := make(map[string]*Group, len(found))
	for i := range found {
		byID[found[i].ID] = &found[i]
	}
	return byID, r.WithGroupEnvironments(found)
}

// EnvironmentsOfGroups returns the IDs of the environments to which any of some groups is scoped.
func (r Reader) EnvironmentsOfGroups(ids []string) ([]string, error) {
	return r.Column("SELECT DISTINCT environment_id FROM group_environments WHERE tenant_id = ? AND group_id IN list(?)", r.Tenant, sqldb.List(ids))
}

var errNoGroups = refusal.New(refusal.KindConflict, "no_groups", `The model has no groups: apply one with "groups: true".`)

// RequireGroups refuses a request about groups under a model that has none.
func (r Reader) RequireGroups() error {
	if !r.Model.Groups {
		return errNoGroups
	}
	return nil
}

// Group returns one of the tenant's groups, or a NotFound error.
func (r Reader) Group(id string) (*Group, error) {
	if err := r.RequireGroups(); err != nil {
		return nil, err
	}
	g, err := Groups.Get(r, Where("tenant_id = ? AND id = ?", r.Tenant, id), "group", id)
	if err != nil {
		return nil, err
	}
	one := []Group{*g}
	err = r.WithGroupEnvironments(one)
	return &one[0], err
}

// MaxOfferedGroups is how many groups an invitation, or a row of an import, may name.
const MaxOfferedGroups = 100

// ResolveGroups checks the groups that a field of the input names for someone to join. It leaves out Everyone.
func (r Reader) ResolveGroups(field string, ids []string) ([]string, error) {
	switch {
	case len(ids) == 0:
		return nil, nil
	case !r.Model.Groups:
		return nil, refusal.Invalid(field, "must be empty, since the model has no groups")
	case len(ids) > MaxOfferedGroups:
		return nil, refusal.Invalid(field, "names %d groups, and may name at most %d", len(ids), MaxOfferedGroups)
	}
	ids = lists.Without(lists.Distinct(ids), []string{Everyone})
	for _, id := range ids {
		if err := input.Required(field, id, input.MaxID); err != nil {
			return nil, err
		}
	}
	found, err := r.Column("SELECT id FROM groups WHERE tenant_id = ? AND id IN list(?)", r.Tenant, sqldb.List(ids))
	if missing := lists.Without(ids, found); err == nil && len(missing) > 0 {
		err = input.Unknown(field, "group", missing[0], nil)
	}
	return ids, err
}

// GroupMember is a member of the tenant who is in a group.
type GroupMember struct {
	Person
	Status Status
	// Direct is false for someone who is in the group only through a subgroup. They have no ExpiresAt and no CreatedAt.
	Direct               bool
	ExpiresAt, CreatedAt *time.Time
}

// GroupMembers reads those who are in a group themselves, by ID. A filter calls the table of memberships h.
var GroupMembers = Table[GroupMember]{
	From:    "group_members h JOIN members m USING (tenant_id, user_id)",
	Columns: "user_id, m.email, m.name, " + StatusColumn + ", TRUE, h.expires_at, h.created_at",
	Fields: func(m *GroupMember) []any {
		return []any{&m.ID, &m.Email, &m.Name, &m.Status, &m.Direct, &m.ExpiresAt, &m.CreatedAt}
	},
	Key: "h.user_id", KeyOf: func(m GroupMember) string { return m.ID },
	Orders: map[string]string{ByName: personName},
}

// GroupMember returns a person's own membership of a group, or nil.
func (r Reader) GroupMember(group, user string) (*GroupMember, error) {
	return GroupMembers.Find(r, Where("h.tenant_id = ? AND h.group_id = ? AND h.user_id = ?", r.Tenant, group, user))
}

// ResourceGroup is a group's role on one resource.
type ResourceGroup struct {
	GroupID      string     `json:"group_id"`
	Name         string     `json:"name"`
	Resource     Ref        `json:"resource"`
	ResourceName string     `json:"resource_name"`
	Role         string     `json:"role"`
	ExpiresAt    *time.Time `json:"expires_at"`
	CreatedAt    time.Time  `json:"created_at"`

	// EnvironmentID is the ID of the one that the resource lies in, if any.
	EnvironmentID string `json:"-"`
}

// ResourceGroups reads the roles that groups hold on resources, by group ID. A filter calls their table h, and that of
// their resources r.
var ResourceGroups = Table[ResourceGroup]{
	From: `group_resource_roles h
		LEFT JOIN groups g ON g.tenant_id = h.tenant_id AND g.id = h.group_id
		LEFT JOIN resources r ON r.tenant_id = h.tenant_id AND r.ref = h.ref`,
	Columns: "h.group_id, g.name, h.ref, r.name, h.role, h.expires_at, h.created_at, r.environment_id",
	Fields: func(g *ResourceGroup) []any {
		return []any{&g.GroupID, &g.Name, &g.Resource, &g.ResourceName, &g.Role, &g.ExpiresAt, &g.CreatedAt, &g.EnvironmentID}
	},
	Key: "h.group_id", KeyOf: func(g ResourceGroup) string { return g.GroupID },
}

// ResourceGroup returns a group's role on a resource, or nil.
func (r Reader) ResourceGroup(ref Ref, group string) (*ResourceGroup, error) {
	return ResourceGroups.Find(r, Where("h.tenant_id = ? AND h.ref = ? AND h.group_id = ?", r.Tenant, ref.Key(), group))
}
