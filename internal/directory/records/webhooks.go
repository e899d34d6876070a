package records

import (
	"slices"
	"strings"
	"time"
)

// Webhook is an address to which events are sent.
type Webhook struct {
	// TenantID is empty if it gets the events of every tenant, and the platform's.
	ID, TenantID, URL string
	// EventTypes are types, or patterns such as "user.*". With none, it gets every type.
	EventTypes []string
	Active     bool
	CreatedAt  time.Time
	// Secret is set only when the webhook is made.
	Secret string
}

// Webhooks reads webhooks, oldest first.
var Webhooks = Table[Webhook]{
	From: "webhooks", Columns: "id, tenant_id, url, event_types, active, created_at",
	Fields: func(w *Webhook) []any {
		return []any{&w.ID, &w.TenantID, &w.URL, &w.EventTypes, &w.Active, &w.CreatedAt}
	},
	Key: "id", KeyOf: func(w Webhook) string { return w.ID },
}

// Ref names the webhook in the audit log.
func (w *Webhook) Ref() Ref { return Ref{"webhook", w.ID} }

// Wants reports whether the webhook is to be sent an event. It is sent none about itself.
func (w *Webhook) Wants(e AuditEvent) bool {
	return (w.TenantID == "" || w.TenantID == e.Log) && e.Target != w.Ref() &&
		(len(w.EventTypes) == 0 || slices.ContainsFunc(w.EventTypes, func(pattern string) bool { return MatchesEventType(pattern, e.Type) }))
}

// MatchesEventType reports whether a pattern is a type, or ends in a star that stands for the rest of it.
func MatchesEventType(pattern, eventType string) bool {
	start, open := strings.CutSuffix(pattern, "*")
	return pattern == eventType || open && strings.HasPrefix(eventType, start)
}
