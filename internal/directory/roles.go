package directory

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// maxCustomRoles bounds the sets of holders that a check may have to visit.
const maxCustomRoles = 200

// Role is a tenant role: one of the model's, or a tenant's own.
type Role struct {
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Permissions []string `json:"permissions"`
	Custom      bool     `json:"custom"`
	// Scopable roles may be limited to some environments.
	Scopable bool `json:"scopable"`
}

var customRoleTable = table[Role]{
	from: "custom_roles", columns: "name, permissions, TRUE, TRUE",
	fields: func(r *Role) []any { return []any{&r.Name, &r.Permissions, &r.Custom, &r.Scopable} },
	key:    "name",
}

func (v *view) customRole(name string) (*Role, error) {
	return customRoleTable.find(v, where("tenant_id = ? AND name = ?", v.tenant, name))
}

func roleNames(roles []schema.Role) []string {
	return lists.Map(roles, func(r schema.Role) string { return r.Name })
}

// roles returns the model's roles in its order, and then the tenant's own by name.
func (v *view) roles() ([]Role, error) {
	custom, err := customRoleTable.all(v, where("tenant_id = ?", v.tenant))
	return append(lists.Map(v.model.Roles, func(r schema.Role) Role {
		return Role{Name: r.Name, Description: r.Description, Permissions: append([]string{}, r.Permissions...), Scopable: r.Scopable}
	}), custom...), err
}

func (v *view) unknownRole(name string) error {
	roles, err := v.roles()
	return cmp.Or(err, error(input.Unknown("role", "role", name, lists.Map(roles, func(r Role) string { return r.Name }))))
}

// Roles lists the model's roles in its order, and then the tenant's own by name.
func (d *Directory) Roles(ctx context.Context, c *Caller, p paging.Page) (paging.List[Role], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Role], error) {
		opened, err := paging.Open(v.tenant, "roles", p)
		if err := cmp.Or(v.enter(), err); err != nil {
			return paging.List[Role]{}, err
		}
		all, err := v.roles()
		// Keys sort as the roles do: a built-in role's is shorter the earlier it stands.
		key := func(r Role) string {
			if r.Custom {
				return "c" + r.Name
			}
			return "b" + strings.Repeat("-", slices.Index(roleNames(v.model.Roles), r.Name))
		}
		total := len(all)
		list := paging.Cut(opened, slices.DeleteFunc(all, func(r Role) bool { return key(r) <= opened.After }), key)
		list.Total = total
		return list, err
	})
}

// permissionsNamed returns the permissions with some names, each once, in the model's order.
func (v *view) permissionsNamed(names []string) ([]string, error) {
	wanted := map[string]bool{}
	for _, name := range names {
		p, err := v.permission("permissions", name)
		if err != nil {
			return nil, err
		}
		wanted[p.Name] = true
	}
	return slices.DeleteFunc(permissionNames(v.model), func(name string) bool { return !wanted[name] }), nil
}

func permissionNames(m *schema.Model) []string {
	return lists.Map(m.Permissions, func(p schema.Permission) string { return p.Name })
}

func (v *view) permission(field, name string) (*schema.Permission, error) {
	if p := v.model.Permission(name); p != nil {
		return p, nil
	}
	if name == "" {
		return nil, refusal.Invalid(field, "is required")
	}
	return nil, input.Unknown(field, "permission", name, permissionNames(v.model))
}

// PutRole creates a custom role, or replaces its permissions for all who hold it.
func (d *Directory) PutRole(ctx context.Context, c *Caller, name string, permissions []string) (*Role, error) {
	return write(ctx, d, c, func(c *change) (*Role, error) {
		if err := cmp.Or(c.permit(schema.ManageRoles), input.Required("name", name, input.MaxRoleName)); err != nil {
			return nil, err
		}
		after := &Role{Name: name, Custom: true, Scopable: true}
		before, err := c.claimRoleName(name)
		if err != nil {
			return nil, err
		}
		if after.Permissions, err = c.permissionsNamed(permissions); err != nil {
			return nil, err
		}
		kind, concerned := "role.created", after.Permissions
		if before != nil {
			kind, concerned = "role.updated", lists.Distinct(slices.Concat(before.Permissions, after.Permissions))
		}
		if err := c.coverRole(name, concerned); err != nil {
			return nil, err
		}
		if before != nil && slices.Equal(before.Permissions, after.Permissions) {
			return after, nil
		}
		c.record(event{kind: kind, target: Ref{"role", name}, before: before, after: after})
		return after, c.alter(selection{roles: []string{name}}, func() error {
			return c.exec(`INSERT INTO custom_roles (tenant_id, name, permissions) VALUES (?, ?, ?)
				ON CONFLICT (tenant_id, name) DO UPDATE SET permissions = excluded.permissions`, c.tenant, name, after.Permissions)
		})
	})
}

// claimRoleName returns the custom role with a name, or nil if one may be made with it.
func (v *view) claimRoleName(name string) (*Role, error) {
	roles, err := v.roles()
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(name) != name {
		return nil, refusal.Invalid("name", "may not start or end with a space")
	}
	for _, r := range roles {
		switch {
		case r.Custom && r.Name == name:
			return &r, nil
		case strings.EqualFold(r.Name, name):
			return nil, refusal.New(refusal.KindConflict, "name_taken", "There is a role %q already: a custom role's name must differ from every other in more than letter case.", r.Name)
		}
	}
	if len(roles)-len(v.model.Roles) >= maxCustomRoles {
		return nil, refusal.New(refusal.KindConflict, "limit_reached", "A tenant may have at most %d custom roles: delete one first.", maxCustomRoles)
	}
	return nil, nil
}

// coverRole refuses a caller who lacks some permissions anywhere that a custom role is held.
func (v *view) coverRole(name string, permissions []string) error {
	everywhere, err := v.exists("FROM members WHERE tenant_id = ? AND role = ? AND custom_role AND NOT scoped", v.tenant, name)
	if err != nil {
		return err
	}
	environments, err := v.column(`SELECT DISTINCT e.environment_id FROM members m CROSS JOIN member_environments e
		WHERE e.tenant_id = m.tenant_id AND e.user_id = m.user_id AND m.tenant_id = ? AND m.role = ? AND m.custom_role`, v.tenant, name)
	if err != nil {
		return err
	}
	return v.cover(access{role: name, custom: true, permissions: permissions, scoped: !everywhere, environments: environments})
}

// DeleteRole deletes a custom role that nobody holds or is invited to.
func (d *Directory) DeleteRole(ctx context.Context, c *Caller, name string) error {
	return perform(ctx, d, c, func(c *change) error {
		if err := c.permit(schema.ManageRoles); err != nil {
			return err
		}
		role, err := c.customRole(name)
		switch {
		case err != nil:
			return err
		case role == nil && c.model.Role(name) != nil:
			return refusal.New(refusal.KindConflict, "built_in", "The role %q is part of the model, and only a new model can remove it.", name)
		case role == nil:
			return refusal.NotFound("role", name)
		}
		if err := c.coverRole(name, role.Permissions); err != nil {
			return err
		}
		held, err := userTable.count(c.view, where("tenant_id = ? AND role = ? AND custom_role", c.tenant, name))
		if err != nil {
			return err
		}
		offered, err := invitationTable.count(c.view, c.pendingInvitations().and("role = ? AND custom_role AND expires_at > ?", name, c.now))
		if err != nil {
			return err
		}
		if held+offered > 0 {
			return refusal.New(refusal.KindConflict, "in_use", "The role %q is in use (members: %d, pending invitations: %d): give them another first.", name, held, offered)
		}
		c.record(event{kind: "role.deleted", target: Ref{"role", name}, before: role})
		return c.alter(selection{roles: []string{name}}, func() error {
			return c.exec("DELETE FROM custom_roles WHERE tenant_id = ? AND name = ?", c.tenant, name)
		})
	})
}
