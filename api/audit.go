package api

import (
	"context"
	"encoding/json"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// auditRoutes answers the route of the audit log, in pages or as a file.
type auditRoutes struct {
	events questions.AuditLog
	files  exporter
}

func (h auditRoutes) ListAuditEvents(ctx context.Context, r wire.ListAuditEventsRequestObject) (wire.ListAuditEventsResponseObject, error) {
	x, in := exchangeOf(ctx), r.Params
	among := questions.AuditFilter{EventType: in.EventType, ActorID: in.ActorID, UserID: in.UserID, Since: in.Since, Until: in.Until}
	if in.Format == wire.FormatCsv {
		return nil, h.exportAudit(ctx.(*gin.Context), among)
	}
	list, err := h.events.List(x.ctx, x.caller, among, page(in.Limit, in.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListAuditEvents200JSONResponse{Data: lists.Map(list.Items, events.MessageOf), Meta: listMeta(x, list)}, nil
}

var auditColumns = []string{
	"id", "created_at", "event_type", "actor_type", "actor_id", "credential_id", "user_id",
	"target_type", "target_id", "environment_id", "before", "after", "request_id",
}

func (h auditRoutes) exportAudit(c *gin.Context, among questions.AuditFilter) error {
	return h.files.export(c, "audit.csv", auditColumns, func(ctx context.Context, write func(...string) error) error {
		return h.events.Export(ctx, exchangeOf(c).caller, among, func(e records.AuditEvent) error {
			return write(e.ID, e.CreatedAt.UTC().Format(time.RFC3339Nano), e.Type, e.ActorType, e.ActorID, e.CredentialID, e.UserID,
				e.Target.Type, e.Target.ID, e.EnvironmentID, stateCell(e.Before), stateCell(e.After), e.RequestID)
		})
	})
}

func stateCell(state json.RawMessage) string {
	if string(state) == "null" {
		return ""
	}
	return string(state)
}
