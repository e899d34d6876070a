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
	NewOwner *picker
	// NewParent is nil for an environment.
	NewParent *picker

	// People have Permission on it. They are listed for those who may view users.
	People      rows[records.Person]
	Permission  string
	Permissions []permissionGroup
	// Own are the viewer's permissions on it.
	Own []string

	Roles     []schema.Role
	Members   rows[records.ResourceMember]
	NewMember *picker
	Groups    rows[records.ResourceGroup]
	NewGroup  *picker
}

type typeCount struct {
	Type  string
	Total int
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
	if p.Above, err = v.trail(&p.Resource); err != nil {
		return err
	}
	for _, t := range v.Model.Types {
		if !slices.Contains(t.Parents, p.Type) {
			continue
		}
		inside, err := v.access.Resources.List(v.ctx, v.caller, access.ResourceFilter{Type: t.Name, Parent: p.Ref}, paging.Page{Limit: 1})
		if optional(err) != nil {
			return err
		}
		if inside.Total > 0 {
			p.Contents = append(p.Contents, typeCount{t.Name, inside.Total})
		}
	}
	p.Owner, err = v.nameOfPerson(p.OwnerID)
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
	table := v.table("after")
	asked := questions.Check{Permission: p.Permission, Resource: p.Ref, Context: request.Context{OwnAddress: true}}
	people, err := v.questions.Lookups.Holders(v.ctx, v.caller, asked, table.page())
	p.People = rowsOf(table, people)
	return err
}

func (p *objectPage) loadMembers(v *visit) (err error) {
	t := v.Model.Type(p.Type)
	if t == nil {
		return nil
	}
	p.NewMember, p.NewOwner, p.NewParent = v.memberPicker("user", "Person"), v.ownerPicker().holding(p.OwnerID), v.parentPicker(t)
	if p.Roles = t.Roles; len(p.Roles) == 0 {
		return nil
	}
	table := v.table("members")
	members, err := v.access.Resources.Members(v.ctx, v.caller, p.Ref, table.page())
	p.Members = rowsOf(table, members)
	return err
}

func (p *objectPage) loadGroups(v *visit) (err error) {
	if !v.Model.Groups || len(p.Roles) == 0 {
		return nil
	}
	t := v.table("groups")
	groups, err := v.access.Resources.Groups(v.ctx, v.caller, p.Ref, t.page())
	p.Groups, p.NewGroup = rowsOf(t, groups), v.groupPicker("group", "Group")
	return optional(err)
}
