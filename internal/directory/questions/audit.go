package questions

import (
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// AuditLog lists audit events.
type AuditLog struct{ requests *request.Runner }

// AuditFilter selects events from Since up to, but not including, Until. Empty fields match all.
type AuditFilter struct {
	EventType, ActorID, UserID string
	Since, Until               *time.Time
}

// List returns events, newest first. Without a tenant it lists the platform's own.
func (s AuditLog) List(ctx context.Context, c *request.Caller, among AuditFilter, p paging.Page) (paging.List[records.AuditEvent], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.AuditEvent], error) {
		f, err := readableEvents(v, among)
		if err != nil {
			return paging.List[records.AuditEvent]{}, err
		}
		return records.AuditEvents.Page(v.Reader, f, p)
	})
}

// Types lists, by name, the types of the events that List would return.
func (s AuditLog) Types(ctx context.Context, c *request.Caller) ([]string, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) ([]string, error) {
		f, err := readableEvents(v, AuditFilter{})
		if err != nil {
			return nil, err
		}
		// Each step goes straight to the next type in the index, past all the events of the last.
		f.And("event_type = types.name")
		return v.Column(`WITH RECURSIVE types (name) AS (
			SELECT MIN(event_type) FROM audit_events WHERE tenant_id = ? UNION ALL
			SELECT (SELECT MIN(event_type) FROM audit_events WHERE tenant_id = ? AND event_type > name) FROM types WHERE name IS NOT NULL)
			SELECT name FROM types WHERE EXISTS (SELECT 1 FROM audit_events`+f.String()+") ORDER BY 1", append([]any{v.Tenant, v.Tenant}, f.Args...)...)
	})
}

// Export visits every event that List would return and that the caller may export. A refusal comes
// before the first visit.
func (s AuditLog) Export(ctx context.Context, c *request.Caller, among AuditFilter, visit func(records.AuditEvent) error) error {
	for last := ""; ; {
		events, err := request.Read(ctx, s.requests, c, func(v *request.View) ([]records.AuditEvent, error) {
			f, err := exportableEvents(v, among)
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

func readableEvents(v *request.View, among AuditFilter) (*records.Filter, error) {
	f := records.Where("tenant_id = ?", v.Tenant).Equal("event_type", among.EventType).Equal("actor_id", among.ActorID)
	if among.UserID != "" {
		f.And(records.AboutPerson, among.UserID)
	}
	if among.Since != nil {
		f.And("created_at >= ?", *among.Since)
	}
	if among.Until != nil {
		f.And("created_at < ?", *among.Until)
	}
	return f, keepPermittedEvents(v, f, schema.ReadAudit)
}

func exportableEvents(v *request.View, among AuditFilter) (*records.Filter, error) {
	f, err := readableEvents(v, among)
	if err != nil || v.Model.Guard(schema.ExportAudit) == v.Model.Guard(schema.ReadAudit) {
		return f, err
	}
	return f, keepPermittedEvents(v, f, schema.ExportAudit)
}

// keepPermittedEvents narrows a filter to the environments in which the caller passes an operation's
// guard, unless they pass it everywhere.
func keepPermittedEvents(v *request.View, f *records.Filter, operation schema.Operation) error {
	if v.Tenant == relations.Platform && v.MayDoEverything() {
		return nil
	}
	if err := v.Enter(); err != nil {
		return err
	}
	reach, err := v.GuardReach(v.Model.Guard(operation))
	if err != nil || reach.All {
		return err
	}
	environments := lists.Without(reach.Environments, []string{""})
	// An environment does not inherit the history of an earlier one with its ID.
	f.And(`environment_id IN list(?) AND created_at >= (
		SELECT e.created_at FROM environments e WHERE e.tenant_id = audit_events.tenant_id AND e.id = audit_events.environment_id)`,
		sqldb.List(environments))
	if len(environments) == 0 {
		return v.Permit(operation)
	}
	return nil
}
