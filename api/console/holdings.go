package console

import (
	"cmp"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// holdings are the grants and resource roles on the page of a person or a group.
type holdings struct {
	Holder records.Holder
	// Grantable and Shareable say whether the model has grants and resource roles at all.
	Grantable, Shareable bool
	Grants               rows[records.Grant]
	ResourceRoles        rows[heldRole]
	Abilities            map[records.Ref]questions.Abilities
	// NewGrant is nil unless the viewer may grant something.
	NewGrant *grantFields
}

type heldRole struct {
	Resource           records.Ref
	ResourceName, Role string
	ExpiresAt          *time.Time
}

type grantFields struct {
	Resource    *picker
	Permissions []permissionGroup
}

// load also learns the viewer's abilities on some other resources.
func (h *holdings) load(v *visit, holder records.Holder, others ...records.Ref) error {
	h.Holder = holder
	h.Grantable = slices.ContainsFunc(v.Model.Types, func(t schema.ResourceType) bool { return len(t.Grantable) > 0 })
	h.Shareable = slices.ContainsFunc(v.Model.Types, func(t schema.ResourceType) bool { return len(t.Roles) > 0 })
	t := v.table("grants")
	grants, err := v.access.Grants.List(v.ctx, v.caller, holder, t.page())
	if err := cmp.Or(err, h.loadRoles(v)); err != nil {
		return err
	}
	if h.Grants = rowsOf(t, grants); h.Grantable && v.May(schema.ChangeAccess) {
		h.NewGrant = v.grantFields()
	}
	h.Abilities, err = v.questions.Self.Abilities(v.ctx, v.caller, slices.Concat(others,
		lists.Map(grants.Items, func(g records.Grant) records.Ref { return g.Resource }),
		lists.Map(h.ResourceRoles.Items, func(r heldRole) records.Ref { return r.Resource }),
	)...)
	return err
}

func (h *holdings) loadRoles(v *visit) error {
	t := v.table("roles")
	if h.Holder.Group != "" {
		held, err := v.access.Resources.RolesOfGroup(v.ctx, v.caller, h.Holder.Group, t.page())
		h.ResourceRoles = rowsAs(t, held, func(g records.ResourceGroup) heldRole {
			return heldRole{g.Resource, g.ResourceName, g.Role, g.ExpiresAt}
		})
		return err
	}
	held, err := v.access.Resources.RolesOf(v.ctx, v.caller, h.Holder.User, t.page())
	h.ResourceRoles = rowsAs(t, held, func(m records.ResourceMember) heldRole {
		return heldRole{m.Resource, m.ResourceName, m.Role, m.ExpiresAt}
	})
	return err
}

func (v *visit) grantFields() *grantFields {
	var types, grantable []string
	for _, t := range v.Model.Types {
		if len(t.Grantable) > 0 {
			types, grantable = append(types, t.Name), append(grantable, t.Grantable...)
		}
	}
	return &grantFields{v.objectPicker("resource", "Resource", types...), v.permissionGroups(func(p *schema.Permission) bool { return slices.Contains(grantable, p.Name) })}
}

// pageHolder is the person or the group whose page a form was sent from.
func (v *visit) pageHolder() records.Holder {
	if v.section == "/groups" {
		return records.Holder{Group: v.Query("id")}
	}
	return records.Holder{User: v.Query("id")}
}

func grant(v *visit) error {
	resource, unclear := v.grantFields().Resource.read()
	expires, err := v.deadline()
	if err = cmp.Or(unclear, err); err == nil {
		in := access.NewGrant{Resource: parseRef(resource), Permissions: v.postedAll("permission"), ExpiresAt: expires}
		_, err = v.access.Grants.Create(v.ctx, v.caller, v.pageHolder(), in)
	}
	return v.done(err, v.Here(), "The grant is made.")
}

func revokeGrant(v *visit) error {
	return v.done(v.access.Grants.Revoke(v.ctx, v.caller, v.pageHolder(), v.posted("grant")), v.Here(), "The grant is revoked.")
}
