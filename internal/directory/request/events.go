package request

import (
	"cmp"
	"encoding/json"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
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
	return Event{Type: eventType, UserID: user, Target: records.UserRef(user), Before: before, After: after}
}

// GroupMemberEvent returns an event about a person, whose target is one of their groups.
func GroupMemberEvent(eventType events.Type, m records.GroupMembership, before, after *events.Membership) Event {
	return Event{Type: eventType, UserID: m.User, Target: records.GroupRef(m.Group), Before: before, After: after}
}

// Record adds an event to the log of the change's own stream, and returns it as it will be stored.
func (c *Change) Record(e Event) records.AuditEvent { return c.RecordIn(c.Tenant, e) }

// RecordIn is Record for the log of any stream.
func (c *Change) RecordIn(stream string, e Event) records.AuditEvent {
	actorType, actor := "service_key", c.Who.CredentialID
	switch {
	case c.Who.User != "":
		actorType, actor = "user", c.Who.User
	case c.Who.Kind == identityProvider:
		actorType = string(identityProvider)
	case actor == operatorID:
		actorType = "operator"
	case actor == "":
		actorType, actor = "system", "ambit"
	}
	recorded := records.AuditEvent{
		Log: stream, ID: c.NewID(), Type: string(e.Type), CreatedAt: c.Now, ActorType: actorType, ActorID: actor, CredentialID: c.Who.CredentialID,
		UserID: e.UserID, Target: e.Target, EnvironmentID: e.EnvironmentID, Before: stateJSON(e.Before), After: stateJSON(e.After), RequestID: c.requestID,
	}
	c.events = append(c.events, recorded)
	return recorded
}

// stateJSON returns nil where there is no state.
func stateJSON(state any) json.RawMessage {
	text, err := json.Marshal(state)
	if err != nil {
		panic(err) // states are the directory's own plain structs, or JSON that has been checked
	}
	if string(text) == "null" {
		return nil
	}
	return text
}

// StoredState is a state as the audit log's columns have it.
func StoredState(state json.RawMessage) string { return cmp.Or(string(state), "null") }

// FlushEvents writes the events recorded so far, which a large change may do as it goes.
func (c *Change) FlushEvents() error {
	recorded := c.events
	if c.events = nil; len(recorded) == 0 {
		return nil
	}
	err := sqldb.Insert(c.Ctx, c.Tx, "audit_events ("+records.AuditEvents.Columns+")", "", lists.Map(recorded, func(e records.AuditEvent) []any {
		return []any{
			e.Log, e.ID, e.Type, e.CreatedAt, e.ActorType, e.ActorID, e.CredentialID, e.UserID, e.Target.Key(), e.EnvironmentID,
			StoredState(e.Before), StoredState(e.After), e.RequestID,
		}
	}))
	if err != nil {
		return err
	}
	return c.queueDeliveries(recorded)
}
