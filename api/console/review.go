package console

import "github.com/ambit-authz/ambit/internal/directory/questions"

// reviewShown is how many of a person's holdings of each sort the table lists. The export has all.
const reviewShown = 5

type reviewRow struct {
	questions.ReviewEntry
	// Omitted counts the holdings that were cut from the entry.
	Omitted int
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
		row := reviewRow{ReviewEntry: e}
		row.Omitted = trim(&row.Grants) + trim(&row.ResourceRoles) + trim(&row.Owns)
		return row
	}))
}

func trim[T any](list *[]T) (omitted int) {
	omitted = max(0, len(*list)-reviewShown)
	*list = (*list)[:len(*list)-omitted]
	return omitted
}

func exportReview(v *visit) error { return v.host.ExportReview(v.gin, v.caller) }
