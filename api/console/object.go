package console

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

type objectPage struct {
	records.Resource
	questions.Abilities
	// Above is what it lies in, from the outside in.
	Above    []records.Resource
	Contents []typeCount
	Owner    string
	NewOwner picker

	// People have Permission on it. They are listed for those who may view users.
	People      rows[records.Person]
	Permission  string
	Permissions []permissionGroup
	// Own are the viewer's permissions on it.
	Own []string

	Roles     []schema.Role
	Members   rows[records.ResourceMember]
	NewMember picker
	Groups    rows[records.ResourceGroup]
	NewGroup  picker
}

func (v *visit) queriedRef() records.Ref {
	return records.Ref{Type: v.Query("type"), ID: v.Query("id")}
}

func object(v *visit) error {
	r, err := v.object(v.queriedRef())
	if err != nil {
		return err
	}
	if r.Type == schema.Tenant {
		return v.redirect(v.ObjectURL(r.Ref))
	}
	page := &objectPage{Resource: *r}
	if err := cmp.Or(page.loadPlace(v), page.loadAccess(v), page.loadMembers(v), page.loadGroups(v)); err != nil {
		return err
	}
	return v.render("object", page)
}

func (p *objectPage) loadPlace(v *visit) (err error) {
	if p.Above, err = v.ancestry(p.Parent); err != nil {
		return err
	}
	p.Above = slices.DeleteFunc(p.Above, func(r records.Resource) bool { return r.Type == schema.Tenant })
	slices.Reverse(p.Above)
	for _, t := range v.Model.Types {
		if !slices.Contains(t.Parents, p.Type) {
			continue
		}
		inside, err := v.objects(t.Name, p.Ref, paging.Page{Limit: 1})
		if optional(err) != nil {
			return err
		}
		if inside.Total > 0 {
			p.Contents = append(p.Contents, typeCount{t.Name, inside.Total})
		}
	}
	names, err := v.names(p.OwnerID)
	p.Owner = names[p.OwnerID]
	return err
}

func (p *objectPage) loadAccess(v *visit) error {
	abilities, err := v.questions.Self.Abilities(v.ctx, v.caller, p.Ref)
	if err != nil {
		return err
	}
	p.Abilities = abilities[p.Ref]
	if !v.May(schema.ViewUsers) {
		p.Own, err = v.questions.Lookups.Permissions(v.ctx, v.caller, "", p.Ref, request.Context{OwnAddress: true})
		return err
	}
	p.Permissions = v.permissionGroups(func(asked *schema.Permission) bool { return v.Model.Askable(asked, p.Type) })
	if len(p.Permissions) == 0 {
		return nil
	}
	guards := v.Model.EnvironmentGuards
	if t := v.Model.Type(p.Type); t != nil {
		guards = t.Guards
	}
	p.Permission = p.Permissions[0].Permissions[0].Name
	if view := v.Model.Permission(guards.View); view != nil && v.Model.Askable(view, p.Type) {
		p.Permission = view.Name
	}
	p.Permission = cmp.Or(v.Query("permission"), p.Permission)
	people, err := v.questions.Lookups.Users(v.ctx, v.caller, p.Permission, p.Ref, request.Context{OwnAddress: true}, v.cursor("after"))
	p.People = rowsOf(v, "after", people)
	return err
}

func (p *objectPage) loadMembers(v *visit) (err error) {
	t := v.Model.Type(p.Type)
	if t == nil {
		return nil
	}
	if p.Share || p.ChangeOwner {
		if p.NewMember, err = v.personPicker("user", "Person", v.posted("user")); err != nil {
			return err
		}
		p.NewOwner = p.NewMember
		p.NewOwner.Name, p.NewOwner.Label, p.NewOwner.Chosen, p.NewOwner.Blank = "owner", "Owner", p.OwnerID, "Nobody"
	}
	if p.Roles = t.Roles; len(p.Roles) == 0 {
		return nil
	}
	members, err := v.access.Resources.Members(v.ctx, v.caller, p.Ref, v.cursor("members"))
	p.Members = rowsOf(v, "members", members)
	return err
}

func (p *objectPage) loadGroups(v *visit) (err error) {
	if !v.Model.Groups || len(p.Roles) == 0 {
		return nil
	}
	if p.Share {
		if p.NewGroup, err = v.groupPicker("group", "Group"); err != nil {
			return err
		}
	}
	groups, err := v.access.Resources.Groups(v.ctx, v.caller, p.Ref, v.cursor("groups"))
	p.Groups = rowsOf(v, "groups", groups)
	return optional(err)
}

func (v *visit) postedRef() records.Ref {
	return records.Ref{Type: v.posted("type"), ID: v.posted("id")}
}

func share(v *visit) error {
	id, err := v.personID(v.posted("user"))
	deadline, malformed := v.deadline()
	if err = cmp.Or(err, malformed); err == nil {
		_, err = v.access.Resources.SetMember(v.ctx, v.caller, v.queriedRef(), id, access.ResourceRole{Role: v.posted("role"), ExpiresAt: deadline})
	}
	return v.done(err, v.Here(), "The role is given.")
}

func shareWithGroup(v *visit) error {
	deadline, err := v.deadline()
	if err == nil {
		_, err = v.access.Resources.SetGroup(v.ctx, v.caller, v.queriedRef(), v.posted("group"), access.ResourceRole{Role: v.posted("role"), ExpiresAt: deadline})
	}
	return v.done(err, v.Here(), "The role is given.")
}

func unshare(v *visit) error {
	if group := v.posted("group"); group != "" {
		return v.done(v.access.Resources.RemoveGroup(v.ctx, v.caller, v.postedRef(), group), v.Here(), "The role is revoked.")
	}
	return v.done(v.access.Resources.RemoveMember(v.ctx, v.caller, v.postedRef(), v.posted("user")), v.Here(), "The role is revoked.")
}

func changeOwner(v *visit) error {
	owner, err := v.personID(v.posted("owner"))
	if err != nil {
		return err
	}
	r, err := v.access.Resources.Update(v.ctx, v.caller, v.postedRef(), access.ResourceChange{OwnerID: &owner})
	if err != nil {
		return err
	}
	if owner == "" {
		return v.done(nil, v.Here(), r.Name+" has no owner now.")
	}
	return v.done(nil, v.Here(), "The owner of "+r.Name+" is saved.")
}

func deleteObject(v *visit) error {
	r, err := v.object(v.queriedRef())
	switch {
	case err != nil:
		return err
	case r.Type == schema.Environment && !v.confirmed():
		return v.ask("Delete "+r.Name+"?", "It is taken out of everyone’s scope. An environment must be empty to be deleted.", "Delete")
	case r.Type == schema.Environment:
		err = v.access.Environments.Delete(v.ctx, v.caller, r.ID)
	case !v.confirmed():
		return v.ask("Delete "+r.Name+"?", "Everything in it is deleted too, with all grants and roles on them. This cannot be undone.", "Delete")
	default:
		err = v.access.Resources.Delete(v.ctx, v.caller, r.Ref)
	}
	return v.done(err, v.URL("/resources"), r.Name+" is deleted.")
}
