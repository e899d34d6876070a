package request

import (
	"encoding/json"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Event is an audit event as a use case states it.
type Event struct {
	Type          events.Type
	UserID        string
	Target        records.Ref
	EnvironmentID string
	// Before and After are stored as JSON, and must hold no secret.
	Before, After any
}

// UserEvent returns an event whose target is a person.
func UserEvent(eventType events.Type, user string, before, after any) Event {
	return Event{Type: eventType, UserID: user, Target: records.Ref{Type: "user", ID: user}, Before: before, After: after}
}

// GroupMemberEvent returns an event about a person, whose target is one of their groups.
func GroupMemberEvent(eventType events.Type, m records.GroupMembership, before, after *events.Membership) Event {
	return Event{Type: eventType, UserID: m.User, Target: records.GroupRef(m.Group), Before: before, After: after}
}

// Record adds an event to the log of the change's own stream.
func (c *Change) Record(e Event) { c.RecordIn(c.Tenant, e) }

// RecordIn adds an event to the log of any stream.
func (c *Change) RecordIn(stream string, e Event) {
	actorType, actor := "service_key", c.Who.CredentialID
	switch {
	case c.Who.User != "":
		actorType, actor = "user", c.Who.User
	case actor == operatorID:
		actorType = "operator"
	case actor == "":
		actorType, actor = "system", "ambit"
	}
	c.events = append(c.events, []any{
		stream, c.NewID(), string(e.Type), c.Now, actorType, actor, c.Who.CredentialID, e.UserID, e.Target.Key(), e.EnvironmentID,
		stateJSON(e.Before), stateJSON(e.After), c.requestID,
	})
}

func stateJSON(state any) string {
	text, err := json.Marshal(state)
	if err != nil {
		panic(err) // states are the directory's own plain structs
	}
	return string(text)
}

// flushEvents writes the events recorded so far, which a large change may do as it goes.
func (c *Change) flushEvents() error {
	rows := c.events
	c.events = nil
	return sqldb.Insert(c.Ctx, c.Tx, "audit_events (tenant_id, "+records.AuditEvents.Columns+")", "", rows)
}
