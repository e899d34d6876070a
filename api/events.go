package api

import (
	"context"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/feed"
	"github.com/ambit-authz/ambit/internal/lists"
)

// eventRoutes answers the feed, and takes the product's own events.
type eventRoutes struct {
	feed    *feed.Part
	timeout time.Duration
}

func (h eventRoutes) ListEvents(ctx context.Context, r wire.ListEventsRequestObject) (wire.ListEventsResponseObject, error) {
	x, in := exchangeOf(ctx), r.Params
	from := feed.Position{Page: page(in.Limit, in.Cursor), FromNow: in.From == wire.FeedStartNow}
	if in.Wait != "" {
		var err error
		if from.Wait, err = time.ParseDuration(in.Wait); err != nil || from.Wait < 0 || from.Wait > feed.MaxWait {
			return nil, invalid("wait", "must be a time with its unit, from 0s to 60s, such as 25s")
		}
		x.allow(ctx.(*gin.Context), from.Wait+h.timeout)
	}
	next, err := h.feed.Next(x.ctx, x.caller, from)
	if err != nil {
		return nil, err
	}
	x.quiet = true
	meta := x.meta()
	return wire.ListEvents200JSONResponse{
		Data: lists.Map(next.Events, events.MessageOf),
		Meta: wire.FeedMeta{RequestID: meta.RequestID, Timestamp: meta.Timestamp, NextCursor: next.Next, HasMore: next.More},
	}, nil
}

func (h eventRoutes) CreateAuditEvent(ctx context.Context, r wire.CreateAuditEventRequestObject) (wire.CreateAuditEventResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	event, err := h.feed.Record(x.ctx, x.caller, feed.AppEvent{Type: events.Type(in.EventType), UserID: in.UserID, Target: refOf(in.Resource), Details: in.Details})
	if err != nil {
		return nil, err
	}
	return wire.CreateAuditEvent201JSONResponse{Data: events.MessageOf(event), Meta: x.meta()}, nil
}
