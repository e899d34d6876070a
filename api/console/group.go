package console

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type groupPage struct {
	records.Group
	holdings
	// Everyone is true of the group that takes no role, members or subgroups.
	Everyone bool
	// Changeable is true if the viewer may manage groups, and holds all that this one passes on.
	Changeable bool
	Access     *accessFields

	Members rows[records.GroupMember]
	// Removable are the members who hold no more than the viewer.
	Removable              []string
	Subgroups, Parents     rows[groupRow]
	NewMember, NewSubgroup *picker
	Bar                    *bulkBar
}

// CanRemove reports whether the viewer may take a member out of the group.
func (p *groupPage) CanRemove(m records.GroupMember) bool {
	return p.Changeable && m.Direct && slices.Contains(p.Removable, m.ID)
}

func group(v *visit) error {
	offer, err := v.offer()
	if err != nil {
		return err
	}
	g, err := v.access.Groups.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	page := &groupPage{Group: *g, Everyone: g.ID == records.Everyone}
	if v.May(schema.ManageGroups) && !page.Everyone {
		covered, err := v.questions.Self.CoveredGroups(v.ctx, v.caller, []string{g.ID})
		if err != nil {
			return err
		}
		if page.Changeable = len(covered) > 0; page.Changeable {
			page.Access = v.groupAccessFields(offer, v.chosenAccess(offer, g.Assignment().Access(), g.Environments))
		}
	}
	if err := cmp.Or(page.loadMembers(v), page.loadNesting(v), page.load(v, records.Holder{Group: g.ID}), v.noteManaged(nil, []string{g.ID})); err != nil {
		return err
	}
	return v.render("group", page)
}

func (p *groupPage) loadMembers(v *visit) error {
	t := v.table("members", records.ByName)
	members, err := v.access.Groups.Members(v.ctx, v.caller, p.ID, v.Query("nested") != "", t.page())
	if p.Members = rowsOf(t, members); err != nil || !p.Changeable {
		return err
	}
	p.NewMember, p.Bar = v.memberPicker("user", "Person"), v.bar("members", bulkButton{"remove", "Take out of the group", true})
	p.Removable, err = v.questions.Self.Covered(v.ctx, v.caller, lists.Map(members.Items, records.GroupMembers.KeyOf))
	return err
}

func (p *groupPage) loadNesting(v *visit) error {
	below, above := v.table("subgroups", records.ByName), v.table("parents", records.ByName)
	children, childrenErr := v.access.Groups.Subgroups(v.ctx, v.caller, p.ID, below.page())
	parents, err := v.access.Groups.Parents(v.ctx, v.caller, p.ID, above.page())
	if err := cmp.Or(childrenErr, err); err != nil {
		return err
	}
	p.NewSubgroup = v.groupPicker("child", "Group", p.ID, records.Everyone)
	p.Subgroups, childrenErr = v.groupRows(below, children)
	p.Parents, err = v.groupRows(above, parents)
	return cmp.Or(childrenErr, err)
}

func changeGroup(v *visit) error {
	a := v.postedAccess()
	if inNoEnvironment(a) && !v.confirmed() {
		return v.ask("Leave the group without an environment?", "No environment is ticked, so its role will apply in none.", "Save")
	}
	_, err := v.access.Groups.Update(v.ctx, v.caller, v.Query("id"), access.GroupChange{
		Name: new(v.Field("name")), UserChange: access.UserChange{Role: &a.Role, Scope: &a.Scope, EnvironmentIDs: &a.EnvironmentIDs},
	})
	return v.done(err, v.Here(), "The group is saved.")
}

func deleteGroup(v *visit) error {
	g, err := v.access.Groups.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	if !v.confirmed() {
		return v.ask("Delete "+g.Name+"?", "Its members and subgroups stay, and lose at once what they had through it. This cannot be undone.", "Delete")
	}
	return v.done(v.access.Groups.Delete(v.ctx, v.caller, g.ID), v.URL("/groups"), g.Name+" is deleted.")
}

// joinGroup and leaveGroup serve the pages of both a group and a person.
func joinGroup(v *visit) error {
	user, unclearUser := v.memberPicker("user", "Person").read()
	group, unclearGroup := v.groupPicker("group", "Group").read()
	deadline, err := v.deadline()
	if err := cmp.Or(unclearUser, unclearGroup, err); err != nil {
		return err
	}
	member, err := v.access.Groups.SetMember(v.ctx, v.caller, group, user, deadline)
	if err != nil {
		return err
	}
	return v.done(nil, v.Here(), member.Called()+" is in the group.")
}

func leaveGroup(v *visit) error {
	id, name, err := v.postedMember()
	if err == nil {
		err = v.access.Groups.RemoveMember(v.ctx, v.caller, v.posted("group"), id)
	}
	return v.done(err, v.Here(), name+" is taken out of the group.")
}

func addSubgroup(v *visit) error {
	child, err := v.groupPicker("child", "Group").read()
	if err == nil {
		_, err = v.access.Groups.AddSubgroup(v.ctx, v.caller, v.Query("id"), child)
	}
	return v.done(err, v.Here(), "The subgroup is added.")
}

func removeSubgroup(v *visit) error {
	return v.done(v.access.Groups.RemoveSubgroup(v.ctx, v.caller, v.Query("id"), v.posted("child")), v.Here(), "The subgroup is taken out.")
}
