package records

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

func (r Reader) permission(field, name string) (*schema.Permission, error) {
	if p := r.Model.Permission(name); p != nil {
		return p, nil
	}
	if name == "" {
		return nil, refusal.Invalid(field, "is required")
	}
	return nil, input.Unknown(field, "permission", name, permissionNames(r.Model))
}

// AskedPermission looks up a permission that must be askable on a type.
func (r Reader) AskedPermission(name, objectType string) (*schema.Permission, error) {
	p, err := r.permission("permission", name)
	if err == nil && !r.Model.Askable(p, objectType) {
		err = refusal.Invalid("permission", "is %s, which cannot be asked on a resource of type %s: ask it on the tenant, on an environment, or on what is or can hold a %s",
			p.Name, objectType, p.Kind())
	}
	return p, err
}

// PermissionsNamed returns the permissions with some names, each once, in the model's order.
func (r Reader) PermissionsNamed(names []string) ([]string, error) {
	wanted := map[string]bool{}
	for _, name := range names {
		p, err := r.permission("permissions", name)
		if err != nil {
			return nil, err
		}
		wanted[p.Name] = true
	}
	return slices.DeleteFunc(permissionNames(r.Model), func(name string) bool { return !wanted[name] }), nil
}

func permissionNames(m *schema.Model) []string {
	return lists.Map(m.Permissions, func(p schema.Permission) string { return p.Name })
}

// ActionOf returns a permission without its kind: "view" for agent.view.
func ActionOf(permission string) string { return permission[strings.IndexByte(permission, '.')+1:] }
