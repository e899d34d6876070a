package records

import (
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Tuples returns the relationships that follow from the facts.
func (f *Facts) Tuples() relations.Set {
	stated := relations.FactsOf(f.stream)
	for user, role := range f.platformRoles {
		stated.PlatformRole(user, role)
	}
	if f.plan != nil {
		stated.Tenant(*f.plan)
	}
	for name, settings := range f.conditions {
		stated.Condition(name, settings)
	}
	for _, id := range f.environments {
		stated.Object(schema.Environment, id, schema.Tenant, f.stream)
	}
	for ref, at := range f.Resources {
		stated.Object(ref.Type, ref.ID, at.Parent.Type, at.Parent.ID)
	}
	for id, offer := range f.Invitations {
		if !offer.Custom {
			stated.Invitation(id, offer.Role)
		}
	}
	for name, permissions := range f.Roles {
		stated.CustomRole(name, permissions)
	}
	for _, in := range f.rolesIn {
		stated.CustomRoleIn(in.role, in.environment)
	}
	for id, g := range f.SupportGrants {
		stated.SupportGrant(id, g.UserID, g.Role, relations.Expiry(g.ExpiresAt.UnixMicro()))
	}
	for id, m := range f.Members {
		stated.Member(m.member(id))
	}
	for _, h := range f.Holdings {
		for _, relation := range h.relations() {
			if h.Group != "" {
				stated.GroupHolding(h.Group, h.Type, h.ID, relation, h.Expires)
			} else if holder := f.Member(h.User); holder != nil {
				stated.Holding(holder.member(h.User), h.Type, h.ID, h.Environment, relation, h.Expires)
			}
		}
	}
	f.stateGroups(stated)
	return stated.Tuples
}

func (f *Facts) stateGroups(stated *relations.Facts) {
	for id, g := range f.Groups {
		stated.Group(id, relations.TenantRole{Name: g.Role, Custom: g.Custom, Scoped: g.Scoped, Environments: g.Environments})
	}
	for n := range f.Nestings {
		stated.Subgroup(n.Group, n.Child)
	}
	for m, expires := range f.GroupMembers {
		if member := f.Member(m.User); member != nil {
			stated.GroupMember(member.member(m.User), m.Group, expires)
		}
	}
}

func (m *Membership) member(id string) *relations.Member {
	return &relations.Member{
		ID: id, Role: m.Role, CustomRole: m.Custom, Scoped: m.Scoped, Environments: m.Environments,
		Active: !m.Suspended && !m.deactivated, Staff: m.staff,
	}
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
