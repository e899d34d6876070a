package console

import (
	"cmp"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type personPage struct {
	member
	holdings
	// Access is nil unless the viewer may change it.
	Access *accessFields
	// Heir is true if the viewer may transfer the tenant to this person.
	Heir  bool
	Owned rows[ownedResource]

	Groups rows[personGroup]
	// NewGroup is nil unless the viewer may put them in a group.
	NewGroup *picker

	// Credentials is true if the viewer may see sessions and keys, and Revocable if they may end them.
	Credentials, Revocable bool
	Sessions, Keys         rows[credentials.Credential]
	// Links are the person's accounts at the tenant's providers, which only an owner sees.
	Links []signon.Link
}

type ownedResource struct {
	records.Resource
	// Environment names the one that it lies in, if any.
	Environment string
}

type personGroup struct {
	records.UserGroup
	// Through names the group of their own that leads to this one.
	Through   string
	ExpiresAt *time.Time
	Removable bool
}

// PersonURL is the address of a member's page, or "" if the viewer may not open it.
func (v *visit) PersonURL(id string) string {
	if !v.May(schema.ViewUsers) && (v.Me.User == nil || id != v.Me.ID) {
		return ""
	}
	return v.URL("/team/person", "id", id)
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
		page.Access = &accessFields{Offer: offer, Chosen: v.chosenAccess(offer, u.Assignment().Access(), u.Environments)}
	}
	if err := cmp.Or(page.loadHoldings(v), page.loadGroups(v), page.loadCredentials(v), v.noteManaged([]string{u.ID}, nil)); err != nil {
		return err
	}
	if v.Owns() {
		if page.Links, err = v.signOn.LinksOf(v.ctx, v.caller, u.ID); err != nil {
			return err
		}
	}
	return v.render("person", page)
}

func (p *personPage) loadHoldings(v *visit) error {
	t := v.table("owned", records.ByName)
	owned, unlisted := v.access.Resources.OwnedBy(v.ctx, v.caller, p.ID, t.page())
	environmentOf := func(r records.Resource) records.Ref { return records.EnvironmentPlace(r.EnvironmentID).Ref }
	names, err := v.names(lists.Map(owned.Items, environmentOf)...)
	if err := cmp.Or(unlisted, err); err != nil {
		return err
	}
	p.Owned = rowsAs(t, owned, func(r records.Resource) ownedResource { return ownedResource{r, names.Of(environmentOf(r))} })
	return p.load(v, records.Holder{User: p.ID}, lists.Map(owned.Items, func(r records.Resource) records.Ref { return r.Ref })...)
}

func (p *personPage) loadGroups(v *visit) error {
	if !v.Model.Groups {
		return nil
	}
	t := v.table("groups")
	list, unlisted := v.access.Groups.Of(v.ctx, v.caller, p.ID, t.page())
	names, err := v.names(lists.Map(list.Items, func(g records.UserGroup) records.Ref { return records.GroupRef(g.Chain[0]) })...)
	if err := cmp.Or(unlisted, err); err != nil {
		return err
	}
	var direct, removable []string
	for _, g := range list.Items {
		if names[records.GroupRef(g.ID)] = g.Name; g.Direct && g.ID != records.Everyone {
			direct = append(direct, g.ID)
		}
	}
	if p.Covered && v.May(schema.ManageGroups) {
		if removable, err = v.questions.Self.CoveredGroups(v.ctx, v.caller, direct); err != nil {
			return err
		}
	}
	p.Groups = rowsAs(t, list, func(g records.UserGroup) personGroup {
		return personGroup{g.Within(&p.User), names.Of(records.GroupRef(g.Chain[0])), records.DeadlineOf(g.Until), slices.Contains(removable, g.ID)}
	})
	p.NewGroup = v.joinableGroupPicker("group", direct...)
	return nil
}

func (p *personPage) loadCredentials(v *visit) error {
	self := v.Me.User != nil && p.ID == v.Me.ID
	p.Credentials, p.Revocable = self || v.May(schema.ManageCredentials), self || p.Covered
	if !p.Credentials {
		return nil
	}
	ofSessions, ofKeys := v.table("sessions"), v.table("keys")
	sessions, sessionsErr := v.credentials.Sessions.List(v.ctx, v.caller, p.ID, ofSessions.page())
	keys, err := v.credentials.APIKeys.List(v.ctx, v.caller, p.ID, ofKeys.page())
	p.Sessions, p.Keys = rowsOf(ofSessions, sessions), rowsOf(ofKeys, keys)
	return cmp.Or(sessionsErr, err)
}

func changeAccess(v *visit) error {
	a := v.postedAccess()
	u, err := v.access.Users.Get(v.ctx, v.caller, v.Query("id"))
	switch {
	case err != nil:
		return err
	case v.confirmed():
	case v.isOwnerRole(a.Role) && !u.Assignment().IsOwner(v.Model):
		return v.askAboutOwner(u.Called())
	case inNoEnvironment(a) && !inNoEnvironment(u.Assignment().Access()):
		return v.ask("Leave "+u.Called()+" without an environment?", "No environment is ticked, so they lose their access in every one.", "Save")
	}
	_, err = v.access.Users.Update(v.ctx, v.caller, v.Query("id"), access.UserChange{Role: &a.Role, Scope: &a.Scope, EnvironmentIDs: &a.EnvironmentIDs})
	return v.done(err, v.Here(), "The role and scope are saved.")
}

func transfer(v *visit) error {
	id, name, err := v.postedMember()
	if err != nil {
		return err
	}
	owner, next := words(v.Model.Roles[0].Name), words(access.SecondRole(v.Model).Role)
	if !v.confirmed() {
		return v.ask("Transfer ownership to "+name+"?", "They get the role "+owner+", and the owner who steps down gets the role "+next+".", "Transfer ownership")
	}
	_, err = v.access.Tenants.Transfer(v.ctx, v.caller, v.caller.Tenant(), id)
	return v.done(err, v.URL(""), name+" now has the role "+owner+".")
}

func endSession(v *visit) error {
	return v.done(v.credentials.Sessions.Revoke(v.ctx, v.caller, v.posted("session")), v.Here(), "The session is ended.")
}
