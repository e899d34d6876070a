package console

import (
	"errors"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/schema"
)

// lockoutWarning is the data of the page that asks before settings that would shut out the person who saves them.
type lockoutWarning struct {
	Message string
	// Undo is the command with which the operator lets them in again.
	Undo string
	// Ahead sends the form again, confirmed. Back returns to it, with what was typed.
	Ahead, Back []field
}

func refusedAs(err error, code string) bool {
	e, ok := errors.AsType[*refusal.Error](err)
	return ok && e.Code == code
}

func (v *visit) warnOfLockout(c *schema.Condition, refused error) error {
	var typed []string
	for _, name := range slices.Sorted(maps.Keys(v.gin.Request.PostForm)) {
		if name != "csrf" && name != "do" {
			typed = append(typed, name, v.posted(name))
		}
	}
	return v.render("lockout", lockoutWarning{
		Message: v.refuse(refused), Undo: "ambit conditions reset --tenant " + shellWord(v.Me.Tenant.ID) + " " + c.Name,
		Ahead: append(v.Do("save", typed...), field{"confirmed", "yes"}), Back: v.Do("revise", typed...),
	})
}

// LockedOut reports whether only a condition keeps the person from the conditions' settings. Every page then says so,
// since the console would otherwise seem to have lost its pages for no reason. Any other error is the page's to meet.
func (v *visit) LockedOut() bool {
	if len(v.Model.Conditions) == 0 || v.Me.Tenant == nil || v.May(schema.ManageConditions) {
		return false
	}
	_, err := v.access.Conditions.List(v.ctx, v.caller, paging.Page{Limit: 1})
	return refusedAs(err, string(questions.ConditionFailed))
}
