package client

import (
	"context"
	"iter"
	"time"
)

// Webhook is an address to which Ambit sends events.
type Webhook struct {
	ID string `json:"id"`
	// TenantID is empty if it gets the events of every tenant.
	TenantID   string    `json:"tenant_id"`
	URL        string    `json:"url"`
	EventTypes []string  `json:"event_types"`
	Active     bool      `json:"active"`
	CreatedAt  time.Time `json:"created_at"`
	// Secret is set only by CreateWebhook. [VerifyWebhook] takes it.
	Secret string `json:"secret"`
}

// WebhookChange changes the fields that are not nil. An empty EventTypes is every type.
type WebhookChange struct {
	URL        *string  `json:"url,omitempty"`
	EventTypes []string `json:"event_types,omitzero"`
	Active     *bool    `json:"active,omitempty"`
}

// Delivery is the sending of one event to one webhook. A field that it lacks is zero.
type Delivery struct {
	ID        string `json:"id"`
	EventID   string `json:"event_id"`
	EventType string `json:"event_type"`
	TenantID  string `json:"tenant_id"`
	// Status is "pending", "succeeded" or "failed".
	Status             string    `json:"status"`
	Attempts           int       `json:"attempts"`
	NextAttemptAt      time.Time `json:"next_attempt_at"`
	LastAttemptAt      time.Time `json:"last_attempt_at"`
	LastResponseStatus int       `json:"last_response_status"`
	LastError          string    `json:"last_error"`
	CreatedAt          time.Time `json:"created_at"`
}

// CreateWebhook has the events of the client's tenant, or with none of all, sent to an address. Each type is such as
// "user.removed" or "user.*". With none, every type is sent.
func (c *Client) CreateWebhook(ctx context.Context, url string, eventTypes ...string) (Webhook, error) {
	return fetch[Webhook](ctx, c, post(WebhookChange{URL: &url, EventTypes: eventTypes}, "webhooks"))
}

// Webhook returns one webhook.
func (c *Client) Webhook(ctx context.Context, id string) (Webhook, error) {
	return fetch[Webhook](ctx, c, get("webhooks", id))
}

// Webhooks lists those that get the events of the client's tenant, or with none all.
func (c *Client) Webhooks(ctx context.Context) iter.Seq2[Webhook, error] {
	return list[Webhook](ctx, c, get("webhooks"))
}

// UpdateWebhook changes a webhook's address or events, or pauses it.
func (c *Client) UpdateWebhook(ctx context.Context, id string, change WebhookChange) (Webhook, error) {
	return fetch[Webhook](ctx, c, patch(change, "webhooks", id))
}

// DeleteWebhook deletes a webhook and its deliveries.
func (c *Client) DeleteWebhook(ctx context.Context, id string) error {
	return c.remove(ctx, "webhooks", id)
}

// Deliveries lists a webhook's deliveries that have a status, or with "" all, newest first.
func (c *Client) Deliveries(ctx context.Context, webhookID, status string) iter.Seq2[Delivery, error] {
	return list[Delivery](ctx, c, get("webhooks", webhookID, "deliveries").where("status", status))
}

// RetryDelivery has a delivery sent again now.
func (c *Client) RetryDelivery(ctx context.Context, webhookID, deliveryID string) (Delivery, error) {
	return fetch[Delivery](ctx, c, post(nil, "webhooks", webhookID, "deliveries", deliveryID, "retry"))
}
