package console

import (
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
)

// reviewShown is how many of a person's holdings of each sort the table lists. The export has all.
const reviewShown = 5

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

func review(v *visit) error {
	if v.Me.Tenant == nil {
		return errNoTenant
	}
	list, err := v.questions.Reviews.List(v.ctx, v.caller, v.cursor("after"))
	if err != nil {
		return err
	}
	return v.render("review", rowsAs(v, "after", list, func(e questions.ReviewEntry) reviewRow {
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
	}))
}

func trim[T any](list *[]T) (omitted int) {
	omitted = max(0, len(*list)-reviewShown)
	*list = (*list)[:len(*list)-omitted]
	return omitted
}

func exportReview(v *visit) error { return v.host.ExportReview(v.gin, v.caller) }
