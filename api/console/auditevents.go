package console

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

type auditRow struct {
	records.AuditEvent
	// Actor, Person and Subject are what to call the actor, the person concerned and the target.
	Actor, Person, Subject string
	Changes                []fieldChange
}

// fieldChange is a field of an event's states. Before or After is empty where the field was.
type fieldChange struct{ Field, Before, After string }

func eventTitle(eventType string) string { return words(strings.ReplaceAll(eventType, ".", "_")) }

// naming says what to call a person, a group or an object.
type naming func(records.Ref) string

// describeEvents puts events in words. It goes through them twice, first to learn which names to read.
func (v *visit) describeEvents(logged []records.AuditEvent) ([]auditRow, error) {
	var mentioned []records.Ref
	lists.Map(logged, naming(func(ref records.Ref) string {
		mentioned = append(mentioned, ref)
		return ref.ID
	}).event)
	names, err := v.names(mentioned...)
	return lists.Map(logged, naming(names.Of).event), err
}

func (called naming) event(e records.AuditEvent) auditRow {
	row := auditRow{AuditEvent: e, Actor: words(e.ActorType), Person: called(records.UserRef(e.UserID)), Subject: called(e.Target)}
	if e.ActorType == "user" {
		row.Actor = called(records.UserRef(e.ActorID))
	}
	before, after := stateFields(e.Before), stateFields(e.After)
	switch {
	case events.Type(e.Type).IsApp(): // Ambit does not know what a product's details mean, and so shows them all as they are.
		row.Changes = lists.Map(slices.Sorted(maps.Keys(after)), func(name string) fieldChange { return fieldChange{words(name), "", valueText(after[name])} })
		return row
	case e.Target == records.ConditionRef(e.Target.ID):
		row.Subject, row.Changes = words(e.Target.ID), settingChanges(e)
		return row
	}
	// The name that it had at the time comes first, and is there even if it has since been deleted.
	var stated string
	for _, field := range []string{"resource_name", "name", "email"} {
		stated = cmp.Or(stated, valueText(after[field]), valueText(before[field]))
	}
	if slices.Contains([]string{"user", "session", "support_grant"}, e.Target.Type) {
		stated, row.Person = cmp.Or(stated, row.Person), ""
	}
	row.Subject = cmp.Or(stated, row.Subject)

	// Of something made or ended, the row itself says which it is and when.
	whole := len(before) == 0 || len(after) == 0
	for _, name := range lists.KeysOfBoth(before, after) {
		if !bytes.Equal(before[name], after[name]) && !slices.Contains(bookkeeping, name) && (!whole || !slices.Contains(identifying, name)) {
			label := words(cmp.Or(namedFields[name].label, name))
			row.Changes = append(row.Changes, fieldChange{label, called.value(name, before[name]), called.value(name, after[name])})
		}
	}
	return row
}

// The fields that the table leaves to the export.
var (
	bookkeeping = []string{"id", "created_at", "tenant_id", "user_id", "custom", "scopable", "kind"}
	identifying = []string{"type", "name", "email", "resource", "resource_name", "owner_id", "environment_id", "group_id"}
)

// namedField is a field of Ambit's own events that holds one ID or several.
type namedField struct {
	label string
	write func(called naming, item string) string
}

var namedFields = map[string]namedField{
	"owner_id": {"owner", naming.person}, "members": {"", naming.person},
	"environment_id": {"environment", naming.environment}, "environment_ids": {"environments", naming.environment},
	"group_id": {"group", naming.group}, "group_ids": {"groups", naming.group}, "child_id": {"subgroup", naming.group},
	"groups": {"", naming.group}, "parents": {"", naming.group}, "subgroups": {"", naming.group}, "group_mappings": {"", naming.mapping},
	"contents": {"", naming.object}, "owned": {"", naming.object}, "grants": {"", naming.holding}, "resource_roles": {"", naming.holding},
}

func (called naming) person(id string) string      { return called(records.UserRef(id)) }
func (called naming) environment(id string) string { return called(records.EnvironmentPlace(id).Ref) }
func (called naming) group(id string) string       { return called(records.GroupRef(id)) }
func (called naming) object(key string) string     { return called(parseRef(key)) }

// holding writes "agent:bot (view, update)".
func (called naming) holding(item string) string {
	at := strings.LastIndex(item, " (")
	if at < 0 {
		return item
	}
	return called.object(item[:at]) + item[at:]
}

// mapping writes "Admins => admins", which has a provider's group and then one of the tenant's.
func (called naming) mapping(item string) string {
	theirs, id, _ := strings.Cut(item, " => ")
	return theirs + " → " + called.group(id)
}

// listedItems is how many items of a list of IDs the table shows. The export has all.
const listedItems = 10

func (called naming) value(field string, value json.RawMessage) string {
	var ref records.Ref
	if json.Unmarshal(value, &ref) == nil && ref.Type != "" {
		return called(ref)
	}
	write := namedFields[field].write
	if write == nil || value == nil {
		return valueText(value)
	}
	items := []string{valueText(value)}
	_ = json.Unmarshal(value, &items) // Otherwise it is the one ID.
	text := strings.Join(lists.Map(items[:min(len(items), listedItems)], func(item string) string { return write(called, item) }), ", ")
	if more := len(items) - listedItems; more > 0 {
		text += " and " + number(more) + " more"
	}
	return text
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

// stateFields returns the fields of a state, but for the empty ones.
func stateFields(state json.RawMessage) (fields map[string]json.RawMessage) {
	_ = json.Unmarshal(state, &fields) // a state is an object, or there is none
	maps.DeleteFunc(fields, func(_ string, value json.RawMessage) bool { return valueText(value) == "" })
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
