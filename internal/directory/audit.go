package directory

import (
	"context"
	"encoding/json"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// event is an audit event as a use case states it.
type event struct {
	kind        string
	user        string
	target      records.Ref
	environment string
	// before and after are stored as JSON, and must hold no secret.
	before, after any
}

func userEvent(kind, user string, before, after any) event {
	return event{kind: kind, user: user, target: records.Ref{Type: "user", ID: user}, before: before, after: after}
}

// record adds an event to the log of the change's own stream.
func (c *change) record(e event) { c.recordIn(c.Tenant, e) }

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
		stream, records.NewID(), e.kind, c.Now, actorType, actor, c.who.credentialID, e.user, e.target.Key(), e.environment,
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
	return sqldb.Insert(c.Ctx, c.tx, "audit_events (tenant_id, "+records.AuditEvents.Columns+")", "", events)
}

// AuditFilter selects events from Since up to, but not including, Until. Empty fields match all.
type AuditFilter struct {
	EventType, ActorID, UserID string
	Since, Until               *time.Time
}

// Audit lists events, newest first. Without a tenant it lists the platform's own.
func (d *Directory) Audit(ctx context.Context, c *Caller, among AuditFilter, p paging.Page) (paging.List[records.AuditEvent], error) {
	return read(ctx, d, c, func(v *view) (paging.List[records.AuditEvent], error) {
		f, err := v.readableEvents(among)
		if err != nil {
			return paging.List[records.AuditEvent]{}, err
		}
		return records.AuditEvents.Page(v.Reader, f, p)
	})
}

// AuditEventTypes lists, by name, the types of the events that Audit would list.
func (d *Directory) AuditEventTypes(ctx context.Context, c *Caller) ([]string, error) {
	return read(ctx, d, c, func(v *view) ([]string, error) {
		f, err := v.readableEvents(AuditFilter{})
		if err != nil {
			return nil, err
		}
		return v.Column("SELECT DISTINCT event_type FROM audit_events"+f.String()+" ORDER BY 1", f.Args...)
	})
}

// EachAuditEvent visits every event that Audit would list. A refusal comes before the first visit.
func (d *Directory) EachAuditEvent(ctx context.Context, c *Caller, among AuditFilter, visit func(records.AuditEvent) error) error {
	for last := ""; ; {
		events, err := read(ctx, d, c, func(v *view) ([]records.AuditEvent, error) {
			f, err := v.readableEvents(among)
			if err != nil {
				return nil, err
			}
			return records.AuditEvents.After(v.Reader, *f, last, paging.MaxLimit)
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

func (v *view) readableEvents(among AuditFilter) (*records.Filter, error) {
	f := records.Where("tenant_id = ?", v.Tenant).Equal("event_type", among.EventType).Equal("actor_id", among.ActorID).Equal("user_id", among.UserID)
	if among.Since != nil {
		f.And("created_at >= ?", *among.Since)
	}
	if among.Until != nil {
		f.And("created_at < ?", *among.Until)
	}
	if v.Tenant == relations.Platform && v.almighty() {
		return f, nil
	}
	if err := v.enter(); err != nil {
		return nil, err
	}
	guard := v.Model.Guards[schema.ReadAudit]
	if guard == "" || guard == schema.AnyMember {
		return f, v.permit(schema.ReadAudit)
	}
	if all, err := v.seesEverywhere(guard); err != nil || all {
		return f, err
	}

	own := records.Where("tenant_id = ?", v.Tenant)
	if err := v.keepVisibleEnvironments(own, guard); err != nil {
		return nil, err
	}
	ids, err := v.Column("SELECT id FROM environments"+own.String(), own.Args...)
	if err == nil && len(ids) == 0 {
		err = v.permit(schema.ReadAudit)
	}
	// An environment does not inherit the history of an earlier one with its ID.
	return f.And(`environment_id IN list(?) AND created_at >= (
		SELECT e.created_at FROM environments e WHERE e.tenant_id = audit_events.tenant_id AND e.id = audit_events.environment_id)`,
		sqldb.List(ids)), err
}
