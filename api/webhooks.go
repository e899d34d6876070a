package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/webhooks"
	"github.com/ambit-authz/ambit/internal/lists"
)

// webhookRoutes answers the routes about webhooks and their deliveries.
type webhookRoutes struct{ webhooks *webhooks.Part }

func (h webhookRoutes) CreateWebhook(ctx context.Context, r wire.CreateWebhookRequestObject) (wire.CreateWebhookResponseObject, error) {
	x := exchangeOf(ctx)
	webhook, err := h.webhooks.Create(x.ctx, x.caller, r.Body.URL, r.Body.EventTypes)
	if err != nil {
		return nil, err
	}
	return wire.CreateWebhook201JSONResponse{Data: wireWebhook(*webhook), Meta: x.meta()}, nil
}

func (h webhookRoutes) ListWebhooks(ctx context.Context, r wire.ListWebhooksRequestObject) (wire.ListWebhooksResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.webhooks.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListWebhooks200JSONResponse{Data: lists.Map(list.Items, wireWebhook), Meta: listMeta(x, list)}, nil
}

func (h webhookRoutes) GetWebhook(ctx context.Context, r wire.GetWebhookRequestObject) (wire.GetWebhookResponseObject, error) {
	x := exchangeOf(ctx)
	webhook, err := h.webhooks.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetWebhook200JSONResponse{Data: wireWebhook(*webhook), Meta: x.meta()}, nil
}

func (h webhookRoutes) UpdateWebhook(ctx context.Context, r wire.UpdateWebhookRequestObject) (wire.UpdateWebhookResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	webhook, err := h.webhooks.Update(x.ctx, x.caller, r.ID, webhooks.Change{URL: in.URL, EventTypes: in.EventTypes, Active: in.Active})
	if err != nil {
		return nil, err
	}
	return wire.UpdateWebhook200JSONResponse{Data: wireWebhook(*webhook), Meta: x.meta()}, nil
}

func (h webhookRoutes) DeleteWebhook(ctx context.Context, r wire.DeleteWebhookRequestObject) (wire.DeleteWebhookResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteWebhook204Response{}, h.webhooks.Delete(x.ctx, x.caller, r.ID)
}

func (h webhookRoutes) ListDeliveries(ctx context.Context, r wire.ListDeliveriesRequestObject) (wire.ListDeliveriesResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.webhooks.Deliveries(x.ctx, x.caller, r.ID, webhooks.Status(r.Params.Status), page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListDeliveries200JSONResponse{Data: lists.Map(list.Items, wireDelivery), Meta: listMeta(x, list)}, nil
}

func (h webhookRoutes) RetryDelivery(ctx context.Context, r wire.RetryDeliveryRequestObject) (wire.RetryDeliveryResponseObject, error) {
	x := exchangeOf(ctx)
	delivery, err := h.webhooks.Retry(x.ctx, x.caller, r.ID, r.DeliveryID)
	if err != nil {
		return nil, err
	}
	return wire.RetryDelivery200JSONResponse{Data: wireDelivery(*delivery), Meta: x.meta()}, nil
}

func wireWebhook(w records.Webhook) wire.Webhook {
	return wire.Webhook{
		ID: w.ID, TenantID: orNull(w.TenantID), URL: w.URL, EventTypes: orEmpty(w.EventTypes), Active: w.Active, CreatedAt: w.CreatedAt, Secret: w.Secret,
	}
}

func wireDelivery(d webhooks.Delivery) wire.Delivery {
	return wire.Delivery{
		ID: d.ID, EventID: d.ID, EventType: d.EventType, TenantID: orNull(d.TenantID), Status: wire.DeliveryStatus(d.Status), Attempts: d.Attempts,
		NextAttemptAt: d.DueAt, LastAttemptAt: d.AttemptedAt, LastResponseStatus: orNull(d.ResponseStatus), LastError: orNull(d.Error), CreatedAt: d.CreatedAt,
	}
}
