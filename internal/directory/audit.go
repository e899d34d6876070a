package directory

import (
	"context"
	"encoding/json"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// AuditEvent records one change, or one decision that was asked with Audit.
type AuditEvent struct {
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

const auditColumns = "id, event_type, created_at, actor_type, actor_id, credential_id, user_id, target, environment_id, before_state, after_state, request_id"

var auditTable = table[AuditEvent]{
	from: "audit_events", columns: auditColumns,
	fields: func(e *AuditEvent) []any {
		return []any{&e.ID, &e.Type, &e.CreatedAt, &e.ActorType, &e.ActorID, &e.CredentialID, &e.UserID, &e.Target, &e.EnvironmentID, &e.Before, &e.After, &e.RequestID}
	},
	key: "id", keyOf: func(e AuditEvent) string { return e.ID }, newestFirst: true,
}

// event is an audit event as a use case states it.
type event struct {
	kind        string
	user        string
	target      Ref
	environment string
	// before and after are stored as JSON, and must hold no secret.
	before, after any
}

func userEvent(kind, user string, before, after any) event {
	return event{kind: kind, user: user, target: Ref{"user", user}, before: before, after: after}
}

// record adds an event to the log of the change's own stream.
func (c *change) record(e event) { c.recordIn(c.tenant, e) }

func (c *change) recordIn(stream string, e event) {
	actorType, actor := "service_key", c.who.credentialID
	switch {
	case c.who.user != "":
		actorType, actor = "user", c.who.user
	case actor == operatorID:
		actorType = "operator"
	case actor == "":
		actorType, actor = "system", "ambit"
	}
	c.events = append(c.events, []any{
		stream, newID(), e.kind, c.now, actorType, actor, c.who.credentialID, e.user, e.target.key(), e.environment,
		stateJSON(e.before), stateJSON(e.after), c.requestID,
	})
}

func stateJSON(state any) string {
	text, err := json.Marshal(state)
	if err != nil {
		panic(err) // states are this package's own plain structs
	}
	return string(text)
}

// flushEvents writes the events recorded so far, which a large change may do as it goes.
func (c *change) flushEvents() error {
	events := c.events
	c.events = nil
	return sqldb.Insert(c.ctx, c.tx, "audit_events (tenant_id, "+auditColumns+")", "", events)
}

// AuditFilter selects events from Since up to, but not including, Until. Empty fields match all.
type AuditFilter struct {
	EventType, ActorID, UserID string
	Since, Until               *time.Time
}

// Audit lists events, newest first. Without a tenant it lists the platform's own.
func (d *Directory) Audit(ctx context.Context, c *Caller, among AuditFilter, p paging.Page) (paging.List[AuditEvent], error) {
	return read(ctx, d, c, func(v *view) (paging.List[AuditEvent], error) {
		f, err := v.readableEvents(among)
		if err != nil {
			return paging.List[AuditEvent]{}, err
		}
		return auditTable.page(v, f, p)
	})
}

// AuditEventTypes lists, by name, the types of the events that Audit would list.
func (d *Directory) AuditEventTypes(ctx context.Context, c *Caller) ([]string, error) {
	return read(ctx, d, c, func(v *view) ([]string, error) {
		f, err := v.readableEvents(AuditFilter{})
		if err != nil {
			return nil, err
		}
		return v.column("SELECT DISTINCT event_type FROM audit_events"+f.String()+" ORDER BY 1", f.args...)
	})
}

// EachAuditEvent visits every event that Audit would list. A refusal comes before the first visit.
func (d *Directory) EachAuditEvent(ctx context.Context, c *Caller, among AuditFilter, visit func(AuditEvent) error) error {
	for last := ""; ; {
		events, err := read(ctx, d, c, func(v *view) ([]AuditEvent, error) {
			f, err := v.readableEvents(among)
			if err != nil {
				return nil, err
			}
			return auditTable.after(v, *f, last, paging.MaxLimit)
		})
		for _, e := range events {
			if last, err = e.ID, visit(e); err != nil {
				break
			}
		}
		if err != nil || len(events) < paging.MaxLimit {
			return err
		}
	}
}

func (v *view) readableEvents(among AuditFilter) (*filter, error) {
	f := where("tenant_id = ?", v.tenant).equal("event_type", among.EventType).equal("actor_id", among.ActorID).equal("user_id", among.UserID)
	if among.Since != nil {
		f.and("created_at >= ?", *among.Since)
	}
	if among.Until != nil {
		f.and("created_at < ?", *among.Until)
	}
	if v.tenant == relations.Platform && v.almighty() {
		return f, nil
	}
	if err := v.enter(); err != nil {
		return nil, err
	}
	guard := v.model.Guards[schema.ReadAudit]
	if guard == "" || guard == schema.AnyMember {
		return f, v.permit(schema.ReadAudit)
	}
	if all, err := v.seesEverywhere(guard); err != nil || all {
		return f, err
	}

	own := where("tenant_id = ?", v.tenant)
	if err := v.keepVisibleEnvironments(own, guard); err != nil {
		return nil, err
	}
	ids, err := v.column("SELECT id FROM environments"+own.String(), own.args...)
	if err == nil && len(ids) == 0 {
		err = v.permit(schema.ReadAudit)
	}
	// An environment does not inherit the history of an earlier one with its ID.
	return f.and(`environment_id IN list(?) AND created_at >= (
		SELECT e.created_at FROM environments e WHERE e.tenant_id = audit_events.tenant_id AND e.id = audit_events.environment_id)`,
		sqldb.List(ids)), err
}
