package records

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// Role is a tenant role: one of the model's, or a tenant's own.
type Role struct {
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Permissions []string `json:"permissions"`
	// If has what a role of the model has only under a condition.
	If     []schema.Conditional `json:"-"`
	Custom bool                 `json:"custom"`
	// Scopable roles may be limited to some environments.
	Scopable bool `json:"scopable"`
	// Level is the rank that the model gives a role of its own, or 0.
	Level int `json:"-"`
}

// Rights returns all that the role has.
func (r Role) Rights() schema.Rights {
	return schema.Role{Permissions: r.Permissions, If: r.If}.Rights()
}

// CustomRoles reads the tenants' own roles, by name.
var CustomRoles = Table[Role]{
	From: "custom_roles", Columns: "name, permissions, TRUE, TRUE",
	Fields: func(r *Role) []any { return []any{&r.Name, &r.Permissions, &r.Custom, &r.Scopable} },
	Key:    "name",
}

// CustomRole returns one of the tenant's own roles, or nil.
func (r Reader) CustomRole(name string) (*Role, error) {
	return CustomRoles.Find(r, Where("tenant_id = ? AND name = ?", r.Tenant, name))
}

// RoleNames returns the names of some of a model's roles, in their order.
func RoleNames(roles []schema.Role) []string {
	return lists.Map(roles, func(r schema.Role) string { return r.Name })
}

// Roles returns the model's roles in its order, and then the tenant's own by name.
func (r Reader) Roles() ([]Role, error) {
	custom, err := CustomRoles.All(r, Where("tenant_id = ?", r.Tenant))
	return append(lists.Map(r.Model.Roles, BuiltInRole), custom...), err
}

// BuiltInRole returns one of a model's roles as a Role.
func BuiltInRole(role schema.Role) Role {
	return Role{
		Name: role.Name, Description: role.Description, Permissions: append([]string{}, role.Permissions...),
		If: role.If, Scopable: role.Scopable, Level: role.Level,
	}
}

func (r Reader) unknownRole(name string) error {
	roles, err := r.Roles()
	return cmp.Or(err, error(input.Unknown("role", "role", name, lists.Map(roles, func(role Role) string { return role.Name }))))
}
