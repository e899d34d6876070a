package console

import (
	"bytes"
	"net/http"
	"slices"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// A setting has up to three fields in its condition's form, whose names are one of these and its own.
const (
	settingField = "setting."
	// shownField has the text with which the control started. A setting that still has it is not sent on, so that it
	// stays inherited, and does not undo what someone else has saved since.
	shownField = "shown."
	resetField = "reset."
)

var errNoCondition = &pageError{http.StatusNotFound, "The model has no such condition."}

type conditionCard struct {
	*schema.Condition
	// Given are the permissions that some role or owner has under it.
	Given    []string
	Rows     []settingRow
	Editable bool
}

type settingRow struct {
	access.SettingValue
	InForce, Fallback shownValue
	// ByPlan is true if the Fallback is the plan's value, and not the default.
	ByPlan  bool
	Control valueField
	// Shown is the text of the shownField, and Reset whether the resetField is ticked.
	Shown string
	Reset bool
}

func conditions(v *visit) error {
	switch {
	case len(v.Model.Conditions) == 0:
		return errNoPage
	case v.Me.Tenant == nil:
		return errNoTenant
	}
	list, err := v.access.Conditions.List(v.ctx, v.caller, paging.Page{})
	if err != nil {
		return err
	}
	return v.render("conditions", lists.Map(list.Items, v.conditionCard))
}

func (v *visit) conditionCard(c access.Condition) conditionCard {
	card := conditionCard{Condition: c.Condition}
	for _, name := range c.Permissions {
		if slices.Contains(v.Model.GivingConditions(name), c.Name) {
			card.Given = append(card.Given, name)
		}
	}
	for _, s := range c.Values {
		card.Rows, card.Editable = append(card.Rows, v.settingRow(s, v.posted("condition") == c.Name)), card.Editable || s.Editable
	}
	return card
}

// settingRow has what was typed for the setting, if its form was sent.
func (v *visit) settingRow(s access.SettingValue, sent bool) settingRow {
	t := caveat.Type(s.Type)
	row := settingRow{
		SettingValue: s, InForce: showValue(t, s.Value), Fallback: showValue(t, s.Inherited), ByPlan: s.Plans[v.Me.Tenant.Plan] != nil,
		Control: valueField{Field: settingField + s.Name, Text: t.Text(s.Value), Type: t, Optional: caveat.IsNull(s.Value), Networks: s.Networks},
		Shown:   t.Text(s.Value),
	}
	if typed, there := v.typedSetting(s.Name); sent && there {
		row.Control.Text, row.Shown, row.Reset = typed, v.posted(shownField+s.Name), v.posted(resetField+s.Name) != ""
	}
	return row
}

func (v *visit) typedSetting(name string) (text string, there bool) {
	return lineBreaks.Replace(v.posted(settingField + name)), v.postedAll(settingField+name) != nil
}

// postedSettings returns those of a condition's settings that the form changes.
func (v *visit) postedSettings(c *schema.Condition) access.SettingsChange {
	change := access.SettingsChange{Values: records.Settings{}, Typed: map[string]string{}, Caution: access.KeepEverything}
	if v.confirmed() {
		change.Caution = access.Confirmed
	}
	for _, s := range c.Settings {
		t, shown := caveat.Type(s.Type), lineBreaks.Replace(v.posted(shownField+s.Name))
		if v.posted(resetField+s.Name) != "" {
			change.Values[s.Name] = nil
		} else if typed, there := v.typedSetting(s.Name); there && !bytes.Equal(t.FromText(typed), t.FromText(shown)) {
			change.Typed[s.Name] = typed
		}
	}
	return change
}

func saveCondition(v *visit) error {
	c := v.Model.Condition(v.posted("condition"))
	if c == nil {
		return errNoCondition
	}
	change, sentence := v.postedSettings(c), "The settings of "+words(c.Name)+" are saved."
	if len(change.Values)+len(change.Typed) == 0 {
		sentence = "No setting of " + words(c.Name) + " was changed."
	}
	_, err := v.access.Conditions.Set(v.ctx, v.caller, c.Name, change)
	if refusedAs(err, access.CodeLockout) {
		return v.warnOfLockout(c, err)
	}
	return v.done(err, v.Here(), sentence)
}
