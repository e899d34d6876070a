package records

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Resource is an object of one of the model's types.
type Resource struct {
	Ref
	Name   string `json:"name"`
	Parent Ref    `json:"parent"`
	// EnvironmentID is the environment that it lies in at any depth. It and OwnerID may be empty.
	EnvironmentID string    `json:"environment_id"`
	OwnerID       string    `json:"owner_id"`
	CreatedAt     time.Time `json:"created_at"`
}

// Place is the resource, and the environment that it lies in.
func (r *Resource) Place() Place { return Place{r.Ref, r.EnvironmentID} }

// Resources reads resources, by type and ID.
var Resources = Table[Resource]{
	From: "resources", Columns: "ref, name, parent, environment_id, owner_id, created_at",
	Fields: func(r *Resource) []any {
		return []any{&r.Ref, &r.Name, &r.Parent, &r.EnvironmentID, &r.OwnerID, &r.CreatedAt}
	},
	Key: "ref", KeyOf: func(r Resource) string { return r.Key() },
	Orders: map[string]string{
		ByName: foldedName, ByType: "substr(ref, 1, instr(ref, ':')) || " + foldedName, ByCreation: TimeOrder("created_at"),
		AsInTree: "CASE WHEN ref = '" + schema.Environment + ":' || environment_id THEN '0' ELSE '1' END || " + foldedName,
	},
}

// OfType selects a tenant's resources of one type.
func OfType(tenant, resourceType string) *Filter {
	return TypeIs("", resourceType).And("tenant_id = ?", tenant)
}

// TypeIs selects the rows whose column ref, under an alias such as "r." or none, is of a type. The
// semicolon is the byte after the colon.
func TypeIs(alias, resourceType string) *Filter {
	return Where(alias+"ref > ? AND "+alias+"ref < ?", resourceType+":", resourceType+";")
}

// Resource returns one of the tenant's resources, or a NotFound error.
func (r Reader) Resource(ref Ref) (*Resource, error) {
	return Resources.Get(r, Where("tenant_id = ? AND ref = ?", r.Tenant, ref.Key()), ref.Type, ref.ID)
}

// ResourceType looks up the type that a field of the input names.
func (r Reader) ResourceType(field, name string) (*schema.ResourceType, error) {
	if t := r.Model.Type(name); t != nil {
		return t, nil
	}
	return nil, input.Unknown(field, "resource type", name, lists.Map(r.Model.Types, func(t schema.ResourceType) string { return t.Name }))
}

// MaxNesting is how deep resources may lie in each other. It keeps every check within SpiceDB's
// default limit of 50 steps.
const MaxNesting = 16

// Depth counts the resources from an object up to its environment or tenant, itself included.
func (r Reader) Depth(ref Ref) (int, error) {
	depth := 0
	for ; ref.Type != schema.Tenant && ref.Type != schema.Environment; depth++ {
		found, err := r.Resource(ref)
		if err != nil {
			return 0, err
		}
		ref = found.Parent
	}
	return depth, nil
}

// Subtree returns the keys of a resource and all that lies in it, level by level.
func (r Reader) Subtree(root Ref) (levels [][]string, err error) {
	for level := []string{root.Key()}; len(level) > 0 && err == nil; {
		levels = append(levels, level)
		level, err = r.Column("SELECT ref FROM resources WHERE tenant_id = ? AND parent IN list(?)", r.Tenant, sqldb.List(level))
	}
	return levels, err
}

// ResourceMember is a member's role on one resource.
type ResourceMember struct {
	UserID       string     `json:"user_id"`
	Email        string     `json:"email"`
	Name         string     `json:"name"`
	Resource     Ref        `json:"resource"`
	ResourceName string     `json:"resource_name"`
	Role         string     `json:"role"`
	ExpiresAt    *time.Time `json:"expires_at"`
	CreatedAt    time.Time  `json:"created_at"`

	// EnvironmentID is the ID of the one that the resource lies in, if any.
	EnvironmentID string `json:"-"`
}

// ResourceMembers reads the roles held on resources, by user ID. A filter calls their table h, and that
// of their resources r.
var ResourceMembers = Table[ResourceMember]{
	From: `resource_roles h
		LEFT JOIN members m ON m.tenant_id = h.tenant_id AND m.user_id = h.user_id
		LEFT JOIN resources r ON r.tenant_id = h.tenant_id AND r.ref = h.ref`,
	Columns: "h.user_id, m.email, m.name, h.ref, r.name, h.role, h.expires_at, h.created_at, r.environment_id",
	Fields: func(m *ResourceMember) []any {
		return []any{&m.UserID, &m.Email, &m.Name, &m.Resource, &m.ResourceName, &m.Role, &m.ExpiresAt, &m.CreatedAt, &m.EnvironmentID}
	},
	Key: "h.user_id", KeyOf: func(m ResourceMember) string { return m.UserID },
}

// ResourceMember returns a person's role on a resource, or nil.
func (r Reader) ResourceMember(ref Ref, user string) (*ResourceMember, error) {
	return ResourceMembers.Find(r, Where("h.tenant_id = ? AND h.ref = ? AND h.user_id = ?", r.Tenant, ref.Key(), user))
}
