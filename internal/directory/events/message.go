package events

import (
	"encoding/json"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/schema"
)

// Message is an event as the API answers it and as a webhook is sent it.
type Message struct {
	ID            string          `json:"id"`
	TenantID      *string         `json:"tenant_id"`
	Type          Type            `json:"event_type"`
	CreatedAt     time.Time       `json:"created_at"`
	ActorType     string          `json:"actor_type"`
	ActorID       string          `json:"actor_id"`
	CredentialID  *string         `json:"credential_id"`
	UserID        *string         `json:"user_id"`
	Target        records.Ref     `json:"target"`
	EnvironmentID *string         `json:"environment_id"`
	Before        json.RawMessage `json:"before"`
	After         json.RawMessage `json:"after"`
	Details       json.RawMessage `json:"details,omitempty"`
	RequestID     *string         `json:"request_id"`
}

// MessageOf returns the published form of an event.
func MessageOf(e records.AuditEvent) Message {
	m := Message{
		ID: e.ID, TenantID: orNull(TenantOf(e)), Type: Type(e.Type), CreatedAt: e.CreatedAt,
		ActorType: e.ActorType, ActorID: e.ActorID, CredentialID: orNull(e.CredentialID),
		UserID: orNull(e.UserID), Target: e.Target, EnvironmentID: orNull(e.EnvironmentID),
		Before: e.Before, After: e.After, RequestID: orNull(e.RequestID),
	}
	if m.Type.IsApp() {
		m.Details = e.After
	}
	return m
}

// TenantOf is the tenant in whose log an event is, or else the one that an event of the platform is about, or else "".
func TenantOf(e records.AuditEvent) string {
	if e.Log == "" && e.Target.Type == schema.Tenant {
		return e.Target.ID
	}
	return e.Log
}

// IsCopy is true of the platform's record of a tenant's creation. The tenant's log has it too, so the feed and webhooks leave it out.
func IsCopy(e records.AuditEvent) bool { return e.Log == "" && Type(e.Type) == TenantCreated }

// IsCopySQL is IsCopy for a row of audit_events.
const IsCopySQL = "(tenant_id = '' AND event_type = 'tenant.created')"

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
