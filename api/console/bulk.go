package console

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

// bulkBar is the form that acts on the ticked rows of one table. Its Name is that of the form, and the ID of its element.
type bulkBar struct {
	Name    string
	Fields  []field
	Buttons []bulkButton
}

// bulkButton is one of a bar's actions.
type bulkButton struct {
	Action, Label string
	shown         bool
}

// bar returns nil if the person is offered none of the actions.
func (v *visit) bar(name string, buttons ...bulkButton) *bulkBar {
	buttons = lists.Keep(buttons, lists.Map(buttons, func(b bulkButton) bool { return b.shown }))
	if len(buttons) == 0 {
		return nil
	}
	return &bulkBar{name, v.Do(name), buttons}
}

// tick is the box of one row. Its value carries the row's name for the page that asks, after a tab, which no ID holds.
type tick struct{ Form, Value, Name string }

// Tick returns the box for a row.
func (b *bulkBar) Tick(key, name string) tick { return tick{b.Name, key + "\t" + name, name} }

type tickedRow struct{ Key, Name string }

// bulkAction is something to do to several rows. A page first lists them and asks, and then all are changed or none is.
type bulkAction struct {
	// Heading and Done have a %s for the number of rows and their noun.
	Heading, Consequence, Button, Done string
	Danger                             bool
	// Picker or Roles is what the page asks for besides, if anything.
	Picker *picker
	Roles  []records.Role
	// apply changes one row. chosen is the key from the Picker, or the role.
	apply func(c *request.Caller, key, chosen string) error
	// spare, if set, reports whether a row needs nothing, because the change of another takes it along.
	spare func(key string, ticked []tickedRow) (bool, error)
}

type bulkPage struct {
	bulkAction
	Rows   []tickedRow
	Fields []field
}

var (
	errNothingTicked = &pageError{http.StatusUnprocessableEntity, "Tick at least one row first."}
	errTooManyTicked = &pageError{http.StatusUnprocessableEntity, fmt.Sprintf("Tick at most %d rows at once.", pageSize)}
)

// inBulk handles a bar. The nouns name one row and several. actions returns nil for an action that it does not know.
func inBulk(one, many string, actions func(v *visit, action string) (*bulkAction, error)) handler {
	return func(v *visit) error {
		ticked := lists.Map(v.postedAll("row"), func(value string) (row tickedRow) {
			row.Key, row.Name, _ = strings.Cut(value, "\t")
			return row
		})
		action, err := actions(v, v.posted("action"))
		switch {
		case err != nil:
			return err
		case action == nil:
			return errBadForm
		case len(ticked) == 0:
			return errNothingTicked
		case len(ticked) > pageSize:
			return errTooManyTicked
		}
		counted := count(len(ticked), one, many)
		if v.confirmed() {
			blamed, err := action.run(v, ticked)
			if err == nil || endsSession(err) {
				return v.done(err, v.Here(), fmt.Sprintf(action.Done, counted))
			}
			v.Problem = "Nothing was changed. " + blamed + v.refuse(err)
		}
		action.Heading = fmt.Sprintf(action.Heading, counted)
		return v.render("bulk", bulkPage{*action, ticked, v.resent("role", bulkField, bulkField+choiceSuffix)})
	}
}

// bulkField is the name of an action's Picker.
const bulkField = "chosen"

// run returns, with a refusal, the start of a sentence that names the row at fault.
func (a *bulkAction) run(v *visit, ticked []tickedRow) (blamed string, err error) {
	chosen := v.posted("role")
	if a.Picker != nil {
		if chosen, err = a.Picker.read(); err != nil {
			return "", err
		}
	}
	var needed []tickedRow
	for _, row := range ticked {
		spared := false
		if a.spare != nil {
			if spared, err = a.spare(row.Key, ticked); err != nil {
				return row.Name + ": ", err
			}
		}
		if !spared {
			needed = append(needed, row)
		}
	}
	err = request.Together(v.ctx, v.requests, v.caller, func(c *request.Caller) error {
		for _, row := range needed {
			if err := a.apply(c, row.Key, chosen); err != nil {
				blamed = row.Name + ": "
				return err
			}
		}
		return nil
	})
	return blamed, err
}

// outcome drops the result of a use case.
func outcome[T any](_ T, err error) error { return err }
