package console

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// matrix is a table of roles against permissions.
type matrix struct {
	// Type is the resource type that the roles are held on, or "" for tenant roles.
	Type   string
	Roles  []column
	Groups []permissionGroup
}

type column struct {
	records.Role
	// EditURL is set for a custom role that the viewer may change.
	EditURL string
	// CopyURL is set for a tenant role, if the viewer may make roles.
	CopyURL string
	// Ownership is true of the column for a resource's owner, who may need one of the tenant roles Needs.
	Ownership bool
	Needs     []string
}

// Has reports whether the role has a permission outright.
func (c column) Has(permission string) bool { return slices.Contains(c.Permissions, permission) }

// Under names the conditions under any of which the role has a permission.
func (c column) Under(permission string) (conditions []string) {
	for _, given := range c.If {
		if slices.Contains(given.Permissions, permission) {
			conditions = append(conditions, given.Condition)
		}
	}
	return conditions
}

// roles returns all of the tenant's roles, which always fit in one page.
func (v *visit) roles() ([]records.Role, error) {
	list, err := v.access.Roles.List(v.ctx, v.caller, paging.Page{Limit: paging.MaxLimit})
	return list.Items, err
}

// role returns the zero Role if there is none such.
func (v *visit) role(name string, custom bool) (records.Role, error) {
	all, err := v.roles()
	if at := slices.IndexFunc(all, func(r records.Role) bool { return r.Name == name && r.Custom == custom }); at >= 0 {
		return all[at], nil
	}
	return records.Role{}, err
}

func roles(v *visit) error {
	offer, err := v.offer()
	if err != nil {
		return err
	}
	all, err := v.roles()
	if err != nil {
		return err
	}
	matrices := []matrix{{Groups: v.permissionGroups(anyPermission), Roles: lists.Map(all, func(r records.Role) column {
		c := column{Role: r}
		if v.May(schema.ManageRoles) {
			if c.CopyURL = v.URL("/roles/edit", "from", r.Name); r.Custom && offer.Includes(r.Name, records.ScopeScoped, nil) {
				c.EditURL = v.URL("/roles/edit", "name", r.Name)
			}
		}
		return c
	})}}
	for _, t := range v.Model.Types {
		if len(t.Roles)+len(t.OwnerRights()) > 0 {
			matrices = append(matrices, v.resourceMatrix(t))
		}
	}
	return v.render("roles", matrices)
}

func (v *visit) resourceMatrix(t schema.ResourceType) matrix {
	columns := lists.Map(t.Roles, func(r schema.Role) column {
		return column{Role: records.Role{Name: r.Name, Description: r.Description, Permissions: r.Permissions, If: r.If}}
	})
	if len(t.OwnerRights()) > 0 {
		columns = append(columns, column{Role: records.Role{Name: "owner", Permissions: t.Owner, If: t.OwnerIf}, Ownership: true, Needs: t.OwnerRoles})
	}
	return matrix{t.Name, columns, v.permissionGroups(func(p *schema.Permission) bool {
		return slices.ContainsFunc(columns, func(c column) bool { return c.Rights().Mention(p.Name) })
	})}
}

// permissionFields are a box for each of some permissions.
type permissionFields struct {
	Groups []permissionGroup
	Chosen []string
}

// Has reports whether a permission is chosen.
func (f permissionFields) Has(permission string) bool { return slices.Contains(f.Chosen, permission) }

// heldOutright is the test for what may go into a custom role, which would give it without any condition.
func heldOutright(rights schema.Rights, permission string) bool { return rights.Give(permission, nil) }

type rolePage struct {
	permissionFields
	// Name is what a new role's field starts with.
	Name string
	// LeftOut are the permissions of a copied role that a custom role of the viewer's cannot have.
	LeftOut []string
}

// copy starts a new role from one that exists.
func (p *rolePage) copy(v *visit, name string) error {
	all, err := v.roles()
	at := slices.IndexFunc(all, func(r records.Role) bool { return r.Name == name })
	if err != nil || at < 0 {
		return cmp.Or(err, error(&pageError{http.StatusNotFound, "There is no role with this name to copy."}))
	}
	var allowed []string
	for _, group := range p.Groups {
		allowed = append(allowed, lists.Map(group.Permissions, func(held permission) string { return held.Name })...)
	}
	p.Name, p.Chosen = "Copy of "+words(name), lists.Without(all[at].Permissions, lists.Without(all[at].Permissions, allowed))
	p.LeftOut = lists.Without(lists.Distinct(lists.Map(all[at].Rights(), func(r schema.Right) string { return r.Permission })), p.Chosen)
	return nil
}

func roleEditor(v *visit) (err error) {
	if err := offered(v.May(schema.ManageRoles)); err != nil {
		return err
	}
	var fields rolePage
	if fields.Groups, err = v.heldPermissions(heldOutright); err != nil {
		return err
	}
	if name := v.Query("name"); name != "" {
		role, err := v.role(name, true)
		if err != nil {
			return err
		}
		if !role.Custom {
			return &pageError{http.StatusNotFound, "There is no custom role with this name."}
		}
		fields.Chosen = role.Permissions
	} else if from := v.Query("from"); from != "" {
		if err := fields.copy(v, from); err != nil {
			return err
		}
	}
	if v.Sent("save") {
		fields.Name, fields.Chosen = v.Field("name"), v.postedAll("permission")
	}
	return v.render("role", fields)
}

func saveRole(v *visit) error {
	name := v.Query("name")
	if name == "" {
		name = v.Field("name")
		// PutRole would replace it, which nobody means by "New role".
		if existing, err := v.role(name, true); err != nil {
			return err
		} else if existing.Custom {
			return &pageError{http.StatusConflict, "There is a role with this name already."}
		}
	}
	_, err := v.access.Roles.Put(v.ctx, v.caller, name, v.postedAll("permission"))
	return v.done(err, v.URL("/roles"), "The role "+words(name)+" is saved.")
}

func deleteRole(v *visit) error {
	name := v.Query("name")
	if !v.confirmed() {
		return v.ask("Delete the role "+words(name)+"?", "A role can be deleted only when nobody holds it or is invited to it.", "Delete")
	}
	return v.done(v.access.Roles.Delete(v.ctx, v.caller, name), v.URL("/roles"), "The role "+words(name)+" is deleted.")
}
