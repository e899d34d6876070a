package console

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type personPage struct {
	member
	// Access is nil unless the viewer may change it, and NewGrant unless they may grant something.
	Access   *accessFields
	NewGrant *grantFields
	// Heir is true if the viewer may transfer the tenant to this person.
	Heir bool

	// Grantable and Shareable say whether the model has grants and resource roles at all.
	Grantable, Shareable bool
	Grants               rows[records.Grant]
	ResourceRoles        rows[records.ResourceMember]
	Owned                rows[records.Resource]
	Abilities            map[records.Ref]questions.Abilities

	// Credentials is true if the viewer may see sessions and keys, and Revocable if they may end them.
	Credentials, Revocable bool
	Sessions, Keys         rows[credentials.Credential]
}

type grantFields struct {
	Resource    picker
	Permissions []permissionGroup
}

func person(v *visit) error {
	offer, err := v.offer()
	if err != nil {
		return err
	}
	u, err := v.access.Users.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	covered, err := v.questions.Self.Covered(v.ctx, v.caller, []string{u.ID})
	if err != nil {
		return err
	}
	page := &personPage{member: v.member(*u, offer, len(covered) > 0)}
	page.Heir = v.May(schema.TransferTenant) && u.Status == records.StatusActive && u.Role != v.Model.Roles[0].Name
	if page.Covered && v.May(schema.ChangeAccess) && offer.Includes(u.Role, u.Scope, u.Environments) {
		page.Access = v.accessFieldsOf(u, offer)
	}
	if err := cmp.Or(page.loadHoldings(v), page.loadGrantFields(v), page.loadCredentials(v)); err != nil {
		return err
	}
	return v.render("person", page)
}

func (v *visit) accessFieldsOf(u *records.User, offer *questions.Offer) *accessFields {
	fields := &accessFields{offer, records.Access{Role: u.Role, Scope: u.Scope, EnvironmentIDs: records.EnvironmentIDs(u.Environments)}}
	// An environment with no box would be taken away on saving.
	for _, e := range u.Environments {
		if !slices.Contains(records.EnvironmentIDs(offer.Environments), e.ID) {
			offer.Environments = append(offer.Environments, e)
		}
	}
	if v.Sent("access") {
		fields.Chosen = v.postedAccess()
	}
	return fields
}

func (p *personPage) loadHoldings(v *visit) error {
	grants, grantsErr := v.access.Grants.List(v.ctx, v.caller, p.ID, v.cursor("grants"))
	held, heldErr := v.access.Resources.RolesOf(v.ctx, v.caller, p.ID, v.cursor("roles"))
	owned, err := v.access.Resources.OwnedBy(v.ctx, v.caller, p.ID, v.cursor("owned"))
	if err := cmp.Or(grantsErr, heldErr, err); err != nil {
		return err
	}
	p.Grants, p.ResourceRoles, p.Owned = rowsOf(v, "grants", grants), rowsOf(v, "roles", held), rowsOf(v, "owned", owned)
	p.Grantable = slices.ContainsFunc(v.Model.Types, func(t schema.ResourceType) bool { return len(t.Grantable) > 0 })
	p.Shareable = slices.ContainsFunc(v.Model.Types, func(t schema.ResourceType) bool { return len(t.Roles) > 0 })
	p.Abilities, err = v.questions.Self.Abilities(v.ctx, v.caller, slices.Concat(
		lists.Map(grants.Items, func(g records.Grant) records.Ref { return g.Resource }),
		lists.Map(held.Items, func(m records.ResourceMember) records.Ref { return m.Resource }),
		lists.Map(owned.Items, func(r records.Resource) records.Ref { return r.Ref }),
	)...)
	return err
}

func (p *personPage) loadGrantFields(v *visit) error {
	if !v.May(schema.ChangeAccess) {
		return nil
	}
	var types, grantable []string
	for _, t := range v.Model.Types {
		if len(t.Grantable) > 0 {
			types, grantable = append(types, t.Name), append(grantable, t.Grantable...)
		}
	}
	resource, err := v.objectPicker("resource", "Resource", v.posted("resource"), types)
	if len(resource.Groups) > 0 {
		p.NewGrant = &grantFields{resource, v.permissionGroups(func(p *schema.Permission) bool { return slices.Contains(grantable, p.Name) })}
	}
	return err
}

func (p *personPage) loadCredentials(v *visit) error {
	self := v.Me.User != nil && p.ID == v.Me.ID
	p.Credentials, p.Revocable = self || v.May(schema.ManageCredentials), self || p.Covered
	if !p.Credentials {
		return nil
	}
	sessions, sessionsErr := v.credentials.Sessions.List(v.ctx, v.caller, p.ID, v.cursor("sessions"))
	keys, err := v.credentials.APIKeys.List(v.ctx, v.caller, p.ID, v.cursor("keys"))
	p.Sessions, p.Keys = rowsOf(v, "sessions", sessions), rowsOf(v, "keys", keys)
	return cmp.Or(sessionsErr, err)
}

func changeAccess(v *visit) error {
	a := v.postedAccess()
	_, err := v.access.Users.Update(v.ctx, v.caller, v.Query("id"), access.UserChange{Role: &a.Role, Scope: &a.Scope, EnvironmentIDs: &a.EnvironmentIDs})
	return v.done(err, v.Here(), "The role and scope are saved.")
}

func transfer(v *visit) error {
	id, name, err := v.postedMember()
	if err != nil {
		return err
	}
	owner, next := words(v.Model.Roles[0].Name), words(v.Model.Roles[min(1, len(v.Model.Roles)-1)].Name)
	if !v.confirmed() {
		return v.ask("Transfer ownership to "+name+"?", "They get the role "+owner+", and the owner who steps down gets the role "+next+".", "Transfer ownership")
	}
	_, err = v.access.Tenants.Transfer(v.ctx, v.caller, v.caller.Tenant(), id)
	return v.done(err, v.URL(""), name+" now has the role "+owner+".")
}

func grant(v *visit) error {
	expires, err := v.deadline()
	if err == nil {
		in := access.NewGrant{Resource: parseRef(v.posted("resource")), Permissions: v.postedAll("permission"), ExpiresAt: expires}
		_, err = v.access.Grants.Create(v.ctx, v.caller, v.Query("id"), in)
	}
	return v.done(err, v.Here(), "The grant is made.")
}

func revokeGrant(v *visit) error {
	return v.done(v.access.Grants.Revoke(v.ctx, v.caller, v.Query("id"), v.posted("grant")), v.Here(), "The grant is revoked.")
}

func endSession(v *visit) error {
	return v.done(v.credentials.Sessions.Revoke(v.ctx, v.caller, v.posted("session")), v.Here(), "The session is ended.")
}
