package records

import (
	"encoding/json"
	"time"
)

// AuditEvent records one change, or one decision that was asked with Audit.
type AuditEvent struct {
	// Log is the tenant in whose log it is, or "" for the platform's.
	Log       string    `json:"-"`
	ID        string    `json:"id"`
	Type      string    `json:"event_type"`
	CreatedAt time.Time `json:"created_at"`
	// ActorType is "user", "service_key", "operator" or "system". ActorID is the person or the key.
	ActorType    string `json:"actor_type"`
	ActorID      string `json:"actor_id"`
	CredentialID string `json:"credential_id,omitempty"`
	// UserID is the person whose access the event concerns, if any.
	UserID        string `json:"user_id,omitempty"`
	Target        Ref    `json:"target"`
	EnvironmentID string `json:"environment_id,omitempty"`
	// Before and After are JSON objects, or nil where there is no such state.
	Before    json.RawMessage `json:"before"`
	After     json.RawMessage `json:"after"`
	RequestID string          `json:"request_id,omitempty"`
}

// AboutPerson is the condition for the events that concern one person, in the form that their index serves.
const AboutPerson = "user_id = ? AND user_id <> ''"

// AuditEvents reads the audit log, newest first.
var AuditEvents = Table[AuditEvent]{
	From:    "audit_events",
	Columns: "tenant_id, id, event_type, created_at, actor_type, actor_id, credential_id, user_id, target, environment_id, before_state, after_state, request_id",
	Fields: func(e *AuditEvent) []any {
		return []any{&e.Log, &e.ID, &e.Type, &e.CreatedAt, &e.ActorType, &e.ActorID, &e.CredentialID, &e.UserID, &e.Target, &e.EnvironmentID, &e.Before, &e.After, &e.RequestID}
	},
	Key: "id", KeyOf: func(e AuditEvent) string { return e.ID }, NewestFirst: true,
}
