package access

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// Roles are the use cases for tenant roles.
type Roles struct{ requests *request.Runner }

// maxCustomRoles bounds the sets of holders that a check may have to visit.
const maxCustomRoles = 200

// List returns the model's roles in its order, and then the tenant's own by name.
func (s Roles) List(ctx context.Context, c *request.Caller, p paging.Page) (paging.List[records.Role], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Role], error) {
		opened, err := paging.Open(v.Tenant, "roles", p)
		if err := cmp.Or(v.Enter(), err); err != nil {
			return paging.List[records.Role]{}, err
		}
		all, err := v.Roles()
		// Keys sort as the roles do: a built-in role's is shorter the earlier it stands.
		key := func(r records.Role) string {
			if r.Custom {
				return "c" + r.Name
			}
			return "b" + strings.Repeat("-", slices.Index(records.RoleNames(v.Model.Roles), r.Name))
		}
		return paging.Among(opened, all, key), err
	})
}

// Put creates a custom role, or replaces its permissions for all who hold it.
func (s Roles) Put(ctx context.Context, c *request.Caller, name string, permissions []string) (*records.Role, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Role, error) {
		if err := cmp.Or(c.Permit(schema.ManageRoles), input.Required("name", name, input.MaxRoleName)); err != nil {
			return nil, err
		}
		after := &records.Role{Name: name, Custom: true, Scopable: true}
		before, err := claimRoleName(c.View, name)
		if err != nil {
			return nil, err
		}
		if after.Permissions, err = c.PermissionsNamed(permissions); err != nil {
			return nil, err
		}
		kind := events.RoleCreated
		if before != nil {
			kind = events.RoleUpdated
		}
		if before != nil && slices.Equal(before.Permissions, after.Permissions) {
			return after, nil
		}
		c.Record(request.Event{Type: kind, Target: records.Ref{Type: "role", ID: name}, Before: before, After: after})
		return after, c.Alter(records.Selection{Roles: []string{name}}, func() error {
			return c.Exec(`INSERT INTO custom_roles (tenant_id, name, permissions) VALUES (?, ?, ?)
				ON CONFLICT (tenant_id, name) DO UPDATE SET permissions = excluded.permissions`, c.Tenant, name, after.Permissions)
		})
	})
}

// claimRoleName returns the custom role with a name, or nil if one may be made with it.
func claimRoleName(v *request.View, name string) (*records.Role, error) {
	roles, err := v.Roles()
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
	if len(roles)-len(v.Model.Roles) >= maxCustomRoles {
		return nil, refusal.New(refusal.KindConflict, "limit_reached", "A tenant may have at most %d custom roles: delete one first.", maxCustomRoles)
	}
	return nil, nil
}

// Delete deletes a custom role that no person or group holds, and nobody is invited to.
func (s Roles) Delete(ctx context.Context, c *request.Caller, name string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if err := c.Permit(schema.ManageRoles); err != nil {
			return err
		}
		role, err := c.CustomRole(name)
		switch {
		case err != nil:
			return err
		case role == nil && c.Model.Role(name) != nil:
			return refusal.New(refusal.KindConflict, "built_in", "The role %q is part of the model, and only a new model can remove it.", name)
		case role == nil:
			return refusal.NotFound("role", name)
		}
		err = c.Alter(records.Selection{Roles: []string{name}}, func() error {
			return c.Exec("DELETE FROM custom_roles WHERE tenant_id = ? AND name = ?", c.Tenant, name)
		})
		if err != nil {
			return err
		}
		held, err := records.Users.Count(c.Reader, records.Where("tenant_id = ? AND role = ? AND custom_role", c.Tenant, name))
		if err != nil {
			return err
		}
		offered, err := records.Invitations.Count(c.Reader, c.PendingInvitations().And("role = ? AND custom_role AND expires_at > ?", name, c.Now))
		if err != nil {
			return err
		}
		groups, err := records.Groups.Count(c.Reader, records.Where("tenant_id = ? AND role = ? AND custom_role", c.Tenant, name))
		if err != nil {
			return err
		}
		if held+offered+groups > 0 {
			return refusal.New(refusal.KindConflict, "in_use", "The role %q is in use (members: %d, pending invitations: %d, groups: %d): give them another first.",
				name, held, offered, groups)
		}
		if joinable, err := c.Exists("FROM sso_connections WHERE tenant_id = ? AND join_role = ?", c.Tenant, name); err != nil || joinable {
			return cmp.Or(err, error(refusal.New(refusal.KindConflict, "in_use", "New people join with the role %q through single sign-on: have an owner choose another there first.", name)))
		}
		c.Record(request.Event{Type: events.RoleDeleted, Target: records.Ref{Type: "role", ID: name}, Before: role})
		return nil
	})
}
