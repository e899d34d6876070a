package console

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

type auditPage struct {
	Events        rows[auditRow]
	Types         []string
	Actor, Person picker
	Filtered      bool
	ExportURL     string
}

type auditRow struct {
	records.AuditEvent
	// Actor, Person and Subject are what to call the actor, the person concerned and the target.
	Actor, Person, Subject string
	Changes                []fieldChange
}

// fieldChange is a field of an event's states. Before or After is empty where the field was.
type fieldChange struct{ Field, Before, After string }

func eventTitle(eventType string) string { return words(strings.ReplaceAll(eventType, ".", "_")) }

// auditFilter reads the form. Its days are UTC, and both are included.
func (v *visit) auditFilter() (among questions.AuditFilter, err error) {
	among.EventType = v.Query("event")
	for name, bound := range map[string]**time.Time{"from": &among.Since, "to": &among.Until} {
		if text := v.Query(name); text != "" {
			at, err := time.Parse(time.DateOnly, text)
			if err != nil {
				return among, &pageError{http.StatusUnprocessableEntity, "Write a day as 2026-12-31."}
			}
			*bound = &at
		}
	}
	if among.Until != nil {
		*among.Until = among.Until.Add(day)
	}
	if among.ActorID, err = v.personID(v.Query("actor")); err != nil {
		return among, err
	}
	among.UserID, err = v.personID(v.Query("user"))
	return among, err
}

func audit(v *visit) error {
	among, err := v.auditFilter()
	if err != nil {
		return err
	}
	logged, err := v.questions.AuditLog.List(v.ctx, v.caller, among, v.cursor("after"))
	if err != nil {
		return err
	}
	var people []string
	for _, e := range logged.Items {
		people = append(people, e.ActorID, e.UserID)
	}
	names, err := v.names(people...)
	if err != nil {
		return err
	}
	page := auditPage{
		Events:    rowsAs(v, "after", logged, func(e records.AuditEvent) auditRow { return describeEvent(e, names) }),
		Filtered:  among != questions.AuditFilter{},
		ExportURL: v.URL("/audit/export", "event", among.EventType, "actor", among.ActorID, "user", among.UserID, "from", v.Query("from"), "to", v.Query("to")),
	}
	if page.Types, err = v.questions.AuditLog.Types(v.ctx, v.caller); err != nil {
		return err
	}
	if page.Actor, err = v.personPicker("actor", "Done by", v.Query("actor")); err != nil {
		return err
	}
	page.Actor.Blank = "Anyone"
	page.Person = page.Actor
	page.Person.Name, page.Person.Label, page.Person.Chosen = "user", "Concerning", v.Query("user")
	return v.render("audit", page)
}

func exportAudit(v *visit) error {
	among, err := v.auditFilter()
	if err != nil {
		return err
	}
	return v.host.ExportAudit(v.gin, v.caller, among)
}

func describeEvent(e records.AuditEvent, names map[string]string) auditRow {
	row := auditRow{AuditEvent: e, Actor: words(e.ActorType), Person: names[e.UserID]}
	if e.ActorType == "user" {
		row.Actor = names[e.ActorID]
	}
	if events.Type(e.Type).IsApp() { // Ambit does not know which of a product's details matter, and so shows them all.
		details := stateFields(e.After)
		row.Subject = e.Target.ID
		row.Changes = lists.Map(slices.Sorted(maps.Keys(details)), func(name string) fieldChange { return fieldChange{words(name), "", details[name]} })
		return row
	}
	if e.Target == records.ConditionRef(e.Target.ID) {
		row.Subject, row.Changes = words(e.Target.ID), settingChanges(e)
		return row
	}
	before, after := stateFields(e.Before), stateFields(e.After)
	row.Subject = cmp.Or(after["resource_name"], before["resource_name"], after["name"], before["name"], after["email"], before["email"])
	if slices.Contains([]string{"user", "session", "support_grant"}, e.Target.Type) {
		row.Subject, row.Person = cmp.Or(row.Subject, row.Person), ""
	}
	row.Subject = cmp.Or(row.Subject, e.Target.ID)

	fields := maps.Clone(before)
	maps.Copy(fields, after)
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		// Of something made or ended, the row itself says which it is and when.
		whole := len(before) == 0 || len(after) == 0
		if before[name] != after[name] && !slices.Contains(bookkeeping, name) && (!whole || !slices.Contains(identifying, name)) {
			row.Changes = append(row.Changes, fieldChange{words(name), before[name], after[name]})
		}
	}
	return row
}

// settingChanges compares the states of a condition, which have only the tenant's own values.
func settingChanges(e records.AuditEvent) (changes []fieldChange) {
	var before, after struct{ Settings records.Settings }
	_, _ = json.Unmarshal(e.Before, &before), json.Unmarshal(e.After, &after) // as in stateFields
	text := func(value json.RawMessage) string {
		if value == nil {
			return "inherited"
		}
		return cmp.Or(valueText(value), "empty")
	}
	for _, name := range lists.KeysOfBoth(before.Settings, after.Settings) {
		if was, is := before.Settings[name], after.Settings[name]; !bytes.Equal(was, is) {
			changes = append(changes, fieldChange{words(name), text(was), text(is)})
		}
	}
	return changes
}

// The fields that the table leaves to the export.
var (
	bookkeeping = []string{"id", "created_at", "tenant_id", "user_id", "custom", "scopable", "kind"}
	identifying = []string{"type", "name", "email", "resource", "resource_name", "owner_id", "environment_id"}
)

// stateFields writes each field of a state as text. Empty ones are left out.
func stateFields(state json.RawMessage) map[string]string {
	var raw map[string]json.RawMessage
	_ = json.Unmarshal(state, &raw) // a state is an object, or there is none
	fields := map[string]string{}
	for name, value := range raw {
		if text := valueText(value); text != "" {
			fields[name] = text
		}
	}
	return fields
}

func valueText(value json.RawMessage) string {
	var (
		at   *time.Time
		text string
		list []string
		ref  records.Ref
	)
	switch {
	case json.Unmarshal(value, &at) == nil && at != nil:
		return moment(*at)
	case json.Unmarshal(value, &text) == nil:
		return text
	case json.Unmarshal(value, &list) == nil:
		return strings.Join(list, ", ")
	case json.Unmarshal(value, &ref) == nil && ref.Type != "":
		return ref.Type + " " + ref.ID
	}
	return string(value)
}
