package console

import (
	"cmp"
	"net/http"
	"strconv"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/schema"
)

// reviewShown is how many of a person's holdings of each sort the table lists. The export has all.
const reviewShown = 5

type reviewPage struct {
	rows[reviewRow]
	Roles []records.Role
	// Group is nil unless the model has groups.
	Environment, Group *picker
	Filtered           bool
	ExportURL          string
}

type reviewRow struct {
	records.User
	Groups        []records.UserGroup
	Grants        []records.Grant
	ResourceRoles []questions.HeldRole
	Owns          []questions.Found
	GroupNames    map[string]string
	// Omitted counts the holdings that were cut from the entry.
	Omitted int
	// Conditional is the access that depends on a condition, less MoreConditional entries.
	Conditional     []questions.ConditionalAccess
	MoreConditional int
}

func (v *visit) reviewPage() *reviewPage {
	page := &reviewPage{Environment: v.objectPicker("environment", "Has reach in", schema.Environment).orNone("Any environment")}
	if v.Model.Groups {
		page.Group = v.groupPicker("group", "In the group").orNone("Any group")
	}
	return page
}

func (p *reviewPage) filter(v *visit) (records.UserFilter, error) {
	among := v.userFilter()
	among.WithoutMFA = v.Query("mfa") == "off"
	days, err := strconv.ParseUint(cmp.Or(v.Query("absent"), "0"), 10, 16)
	if err != nil {
		return among, &pageError{http.StatusUnprocessableEntity, "Choose from the list how long they have not signed in."}
	}
	among.AbsentFor = time.Duration(days) * day
	environment, unclear := p.Environment.read()
	if among.EnvironmentID = parseRef(environment).ID; p.Group != nil {
		among.GroupID, err = p.Group.read()
	}
	return among, cmp.Or(unclear, err)
}

func review(v *visit) (err error) {
	if v.Me.Tenant == nil {
		return errNoTenant
	}
	if err := offered(v.May(schema.ViewUsers)); err != nil {
		return err
	}
	page := v.reviewPage()
	if page.Roles, err = v.roles(); err != nil {
		return err
	}
	among, err := page.filter(v)
	if err != nil {
		return v.showUnclear(err, "review", page)
	}
	t := v.table("after", records.ByName)
	list, err := v.questions.Reviews.List(v.ctx, v.caller, among, t.page())
	if err != nil {
		return err
	}
	page.rows, page.Filtered = rowsAs(t, list, summarize), among != records.UserFilter{}
	var environment string
	if among.EnvironmentID != "" {
		environment = records.EnvironmentPlace(among.EnvironmentID).Key()
	}
	page.ExportURL = v.URL("/review/export", "q", among.Search, "role", among.Role, "status", string(among.Status),
		"environment", environment, "group", among.GroupID, "mfa", v.Query("mfa"), "absent", v.Query("absent"))
	return v.render("review", page)
}

func summarize(e questions.ReviewEntry) reviewRow {
	row := reviewRow{User: e.User, Grants: e.Grants(), ResourceRoles: e.ResourceRoles(), Owns: e.Owns, GroupNames: map[string]string{}}
	for _, g := range e.Groups {
		if row.GroupNames[g.ID] = g.Name; g.ID != records.Everyone {
			row.Groups = append(row.Groups, g)
		}
	}
	row.Omitted = trim(&row.Groups) + trim(&row.Grants) + trim(&row.ResourceRoles) + trim(&row.Owns)
	row.Conditional = e.Conditional()
	row.MoreConditional = trim(&row.Conditional)
	return row
}

func trim[T any](list *[]T) (omitted int) {
	omitted = max(0, len(*list)-reviewShown)
	*list = (*list)[:len(*list)-omitted]
	return omitted
}

func exportReview(v *visit) error {
	among, err := v.reviewPage().filter(v)
	if err != nil {
		return err
	}
	return v.host.ExportReview(v.gin, v.caller, among)
}
