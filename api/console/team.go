package console

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type teamPage struct {
	Members                    rows[member]
	Invitations                rows[pendingInvitation]
	Roles                      []records.Role
	Filtered                   bool
	MembersBar, InvitationsBar *bulkBar
}

// member is a person with what the viewer may do to them.
type member struct {
	records.User
	// RoleChoices, unless empty, are the roles that they can be given in their present scope.
	RoleChoices []records.Role
	// Covered is true if they hold no more than the viewer.
	Covered bool
	Actions []memberAction
}

// memberAction is a form with nothing but a button.
type memberAction struct {
	Label  string
	Fields []field
	Danger bool
}

func team(v *visit) (err error) {
	var page teamPage
	offer, err := v.offer()
	if err != nil {
		return err
	}
	if page.Invitations, err = v.pendingInvitations(offer); err != nil {
		return err
	}
	invites := v.May(schema.InviteUsers)
	page.InvitationsBar = v.bar("invitations", bulkButton{"resend", "Resend", invites && v.signIn.SendsMail()}, bulkButton{"revoke", "Revoke", invites})
	if !v.May(schema.ViewUsers) {
		return v.render("team", page)
	}
	t, among := v.table("after", records.ByName), v.userFilter()
	list, err := v.access.Users.List(v.ctx, v.caller, among, t.page())
	if err != nil {
		return err
	}
	ids := lists.Map(list.Items, records.Users.KeyOf)
	covered, err := v.questions.Self.Covered(v.ctx, v.caller, ids)
	if err := cmp.Or(err, v.noteManaged(ids, nil)); err != nil {
		return err
	}
	if page.Roles, err = v.roles(); err != nil {
		return err
	}
	page.Filtered, page.MembersBar = among != records.UserFilter{}, v.membersBar()
	page.Members = rowsAs(t, list, func(u records.User) member { return v.member(u, offer, slices.Contains(covered, u.ID)) })
	return v.render("team", page)
}

// userFilter reads the fields that Team and the access review share.
func (v *visit) userFilter() records.UserFilter {
	return records.UserFilter{Search: v.search(), Role: v.Query("role"), Status: records.Status(v.Query("status"))}
}

func (v *visit) offer() (*questions.Offer, error) {
	if v.Me.Tenant == nil {
		return nil, errNoTenant
	}
	return v.questions.Self.Offer(v.ctx, v.caller)
}

// member leaves out the quick ways for someone to lock themselves out.
func (v *visit) member(u records.User, offer *questions.Offer, covered bool) member {
	m, other := member{User: u, Covered: covered}, u.ID != v.Me.ID
	if !covered {
		return m
	}
	if other && v.May(schema.ChangeAccess) && offer.Includes(u.Role, u.Scope, u.Environments) {
		m.RoleChoices = slices.DeleteFunc(slices.Clone(offer.Roles), func(r records.Role) bool { return u.Scope == records.ScopeScoped && !r.Scopable })
	}
	removes := other && v.May(schema.RemoveUsers)
	for _, action := range []struct {
		form, label   string
		shown, danger bool
	}{
		{"reset-mfa", "Reset MFA", u.MFAEnabled && v.May(schema.ResetMFA), false},
		{"suspend", "Suspend", removes && u.Status == records.StatusActive, false},
		{"reinstate", "Reinstate", removes && u.Status == records.StatusSuspended, false},
		{"remove", "Remove", removes, true},
		{"remove", "Leave", !other && u.Role != v.Model.Roles[0].Name, true},
	} {
		if action.shown {
			m.Actions = append(m.Actions, memberAction{action.label, v.Do(action.form, "user", u.ID), action.danger})
		}
	}
	return m
}

func changeRole(v *visit) error {
	if v.isOwnerRole(v.posted("role")) && !v.confirmed() {
		_, name, err := v.postedMember()
		if err != nil {
			return err
		}
		return v.askAboutOwner(name)
	}
	u, err := v.access.Users.Update(v.ctx, v.caller, v.posted("user"), access.UserChange{Role: new(v.posted("role"))})
	if err != nil {
		return err
	}
	return v.done(nil, v.Here(), u.Called()+" now has the role "+words(u.Role)+".")
}

// postedMember returns the ID that a form names, and what to call that member.
func (v *visit) postedMember() (id, name string, err error) {
	id = v.posted("user")
	name, err = v.nameOfPerson(id)
	return id, name, err
}

const (
	suspensionMeans = "They lose all access at once and are signed out. Their role, groups, grants and keys are kept until you reinstate them."
	removalMeans    = "Their sessions, keys, groups, grants, resource roles and ownership end at once. Inviting them again restores none of these."
)

func suspend(v *visit) error {
	id, name, err := v.postedMember()
	if err != nil {
		return err
	}
	if !v.confirmed() {
		return v.ask("Suspend "+name+"?", suspensionMeans, "Suspend")
	}
	_, err = v.access.Users.Suspend(v.ctx, v.caller, id)
	return v.done(err, v.Here(), name+" is suspended.")
}

func reinstate(v *visit) error {
	id, name, err := v.postedMember()
	if err == nil {
		_, err = v.access.Users.Reinstate(v.ctx, v.caller, id)
	}
	return v.done(err, v.Here(), name+" is reinstated.")
}

func resetMFA(v *visit) error {
	id, name, err := v.postedMember()
	if err != nil {
		return err
	}
	if !v.confirmed() {
		return v.ask("Reset MFA for "+name+"?", "Their authenticator stops working here, and they set up a new one at their next sign-in. Make sure that it is they who asked.", "Reset MFA")
	}
	_, err = v.signIn.ResetMFA(v.ctx, v.caller, id)
	return v.done(err, v.Here(), name+" will set up MFA again at their next sign-in.")
}

func remove(v *visit) error {
	id, name, err := v.postedMember()
	if err != nil {
		return err
	}
	if id == v.Me.ID {
		return leave(v)
	}
	if !v.confirmed() {
		return v.ask("Remove "+name+"?", removalMeans, "Remove")
	}
	return v.done(v.access.Users.Remove(v.ctx, v.caller, id), v.URL("/team"), name+" is removed.")
}

func leave(v *visit) error {
	if !v.confirmed() {
		return v.ask("Leave "+v.Me.Tenant.Name+"?", "Your sessions, keys, groups, grants, resource roles and ownership end at once. To come back, you need a new invitation.", "Leave")
	}
	if err := v.access.Users.Remove(v.ctx, v.caller, v.Me.ID); err != nil {
		return err
	}
	v.clearSession()
	return v.done(nil, signInPath, "You have left.")
}
