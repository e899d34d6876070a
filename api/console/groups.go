package console

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type groupRow struct {
	records.Group
	// Size counts its direct members.
	Size int
}

// GroupURL is the address of a group's page, or "" for someone who may not open it.
func (v *visit) GroupURL(id string) string {
	if !v.May(schema.ViewUsers) {
		return ""
	}
	return v.URL("/groups/group", "id", id)
}

func groups(v *visit) error {
	if v.Me.Tenant == nil {
		return errNoTenant
	}
	list, err := v.access.Groups.List(v.ctx, v.caller, strings.TrimSpace(v.Query("q")), v.cursor("after"))
	if err != nil {
		return err
	}
	page, err := v.groupRows("after", list)
	if err := cmp.Or(err, v.noteManaged(nil, lists.Map(list.Items, records.Groups.KeyOf))); err != nil {
		return err
	}
	return v.render("groups", page)
}

func (v *visit) groupRows(parameter string, list paging.List[records.Group]) (rows[groupRow], error) {
	sizes, err := v.access.Groups.Sizes(v.ctx, v.caller, lists.Map(list.Items, records.Groups.KeyOf))
	return rowsAs(v, parameter, list, func(g records.Group) groupRow { return groupRow{g, sizes[g.ID]} }), err
}

// groupAccessFields are the fields for a group's role, which may be none and is never the owner role.
func (v *visit) groupAccessFields(offer *questions.Offer, held records.Access) *accessFields {
	narrowed := *offer
	narrowed.Roles = slices.DeleteFunc(slices.Clone(offer.Roles), func(r records.Role) bool { return r.Name == v.Model.Roles[0].Name })
	return &accessFields{Offer: &narrowed, Chosen: held, Optional: true}
}

func newGroup(v *visit) error {
	if err := offered(v.May(schema.ManageGroups)); err != nil {
		return err
	}
	offer, err := v.offer()
	if err != nil {
		return err
	}
	return v.render("group_new", v.groupAccessFields(offer, v.firstChoice("create", offer, "")))
}

func createGroup(v *visit) error {
	g, err := v.access.Groups.Create(v.ctx, v.caller, v.Field("id"), access.GroupSettings{Name: v.Field("name"), Access: v.postedAccess()})
	if err != nil {
		return err
	}
	next := v.GroupURL(g.ID)
	if next == "" {
		next = v.URL("")
	}
	return v.done(nil, next, g.Name+" is created.")
}

// groupPicker lists the groups but for some, for someone who may view them.
func (v *visit) groupPicker(name, label string, except ...string) (picker, error) {
	p := picker{Name: name, Label: label, Chosen: v.posted(name), Hint: "Group ID", Typed: true}
	if !v.May(schema.ViewUsers) {
		return p, nil
	}
	list, err := v.access.Groups.List(v.ctx, v.caller, "", paging.Page{Limit: maxOptions})
	listed := slices.DeleteFunc(list.Items, func(g records.Group) bool { return slices.Contains(except, g.ID) })
	p.Groups, p.Typed = []optionGroup{{Options: distinctOptions(lists.Map(listed, func(g records.Group) option { return option{g.ID, g.Name} }))}}, list.Next != ""
	return p, err
}

// joinableGroups is groupPicker for the groups in which the viewer may put someone. It is nil if there are none.
func (v *visit) joinableGroups(except ...string) (*picker, error) {
	if !v.May(schema.ManageGroups) || !v.May(schema.ViewUsers) {
		return nil, nil
	}
	p, err := v.groupPicker("group", "Group", append(except, records.Everyone)...)
	if err != nil {
		return nil, err
	}
	options := &p.Groups[0].Options
	covered, err := v.questions.Self.CoveredGroups(v.ctx, v.caller, lists.Map(*options, func(o option) string { return o.Value }))
	if *options = slices.DeleteFunc(*options, func(o option) bool { return !slices.Contains(covered, o.Value) }); p.Empty() {
		return nil, err
	}
	return &p, err
}
