package console

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type groupsPage struct {
	rows[groupRow]
	Bar *bulkBar
}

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
	t := v.table("after", records.ByName)
	list, err := v.access.Groups.List(v.ctx, v.caller, v.search(), t.page())
	if err != nil {
		return err
	}
	page := groupsPage{Bar: v.bar("groups", bulkButton{"delete", "Delete", v.May(schema.ManageGroups)})}
	page.rows, err = v.groupRows(t, list)
	if err := cmp.Or(err, v.noteManaged(nil, lists.Map(list.Items, records.Groups.KeyOf))); err != nil {
		return err
	}
	return v.render("groups", page)
}

func (v *visit) groupRows(t table, list paging.List[records.Group]) (rows[groupRow], error) {
	sizes, err := v.access.Groups.Sizes(v.ctx, v.caller, lists.Map(list.Items, records.Groups.KeyOf))
	return rowsAs(t, list, func(g records.Group) groupRow { return groupRow{g, sizes[g.ID]} }), err
}

// groupAccessFields are the fields for a group's role, which may be none and is never the owner role.
func (v *visit) groupAccessFields(offer *questions.Offer, held records.Access) *accessFields {
	narrowed := *offer
	narrowed.Roles = v.withoutOwner(offer.Roles)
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
	if inNoEnvironment(v.postedAccess()) {
		return errNoEnvironment
	}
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
