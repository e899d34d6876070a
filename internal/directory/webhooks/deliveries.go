package webhooks

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// keptFor is how long a delivery that has ended is kept after its last attempt.
const keptFor = 14 * 24 * time.Hour

// Status says how far a delivery has come.
type Status string

// A delivery has failed once all its attempts have.
const (
	Pending   Status = "pending"
	Succeeded Status = "succeeded"
	Failed    Status = "failed"
)

const statusColumn = "CASE WHEN due_at > 0 THEN 'pending' WHEN last_error = '' THEN 'succeeded' ELSE 'failed' END"

// Delivery is the sending of one event to one webhook. It has the event's ID.
type Delivery struct {
	ID, TenantID, EventType string
	Status                  Status
	Attempts                int
	DueAt, AttemptedAt      *time.Time
	// ResponseStatus is 0 unless the receiver answered the last attempt, and Error is empty unless that failed.
	ResponseStatus int
	Error          string
	CreatedAt      time.Time
}

var deliveries = records.Table[Delivery]{
	From:    "webhook_deliveries",
	Columns: "id, tenant_id, event_type, " + statusColumn + ", attempts, due_at, attempted_at, response_status, last_error, created_at",
	Fields: func(d *Delivery) []any {
		return []any{&d.ID, &d.TenantID, &d.EventType, &d.Status, &d.Attempts, &d.DueAt, &d.AttemptedAt, &d.ResponseStatus, &d.Error, &d.CreatedAt}
	},
	Key: "id", KeyOf: func(d Delivery) string { return d.ID }, NewestFirst: true,
}

// deliveriesOf selects a webhook's deliveries: those of a tenant's events, or with no tenant all.
func deliveriesOf(v *request.View, tenant, webhook string) (*records.Filter, error) {
	_, err := find(v, tenant, webhook)
	return records.Where("webhook_id = ?", webhook).Equal("tenant_id", tenant), err
}

// Deliveries lists a webhook's deliveries, newest first. An empty status is any.
func (p *Part) Deliveries(ctx context.Context, c *request.Caller, webhook string, status Status, page paging.Page) (paging.List[Delivery], error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (paging.List[Delivery], error) {
		f, err := deliveriesOf(v, v.Tenant, webhook)
		if err := cmp.Or(admit(v, v.Tenant), err, input.Choice("status", status, Pending, Succeeded, Failed)); err != nil {
			return paging.List[Delivery]{}, err
		}
		return deliveries.Page(v.Reader, f.Equal(statusColumn, string(status)), page)
	})
}

// Retry makes a delivery due now, whatever its status. One that has had all its attempts gets one more.
func (p *Part) Retry(ctx context.Context, c *request.Caller, webhook, id string) (*Delivery, error) {
	tenant := c.Tenant()
	return change(ctx, p, c, func(c *request.Change) (*Delivery, error) {
		f, err := deliveriesOf(c.View, tenant, webhook)
		if err != nil {
			return nil, err
		}
		f.And("id = ?", id)
		if err := c.Exec("UPDATE webhook_deliveries SET due_at = ?"+f.String(), append([]any{c.Now}, f.Args...)...); err != nil {
			return nil, err
		}
		c.WakeCourier()
		return deliveries.Get(c.Reader, f, "delivery", id)
	})
}

// ForgetEnded deletes the deliveries that have been kept long enough.
func (p *Part) ForgetEnded(ctx context.Context) error {
	return sqldb.Prune(ctx, p.db, "webhook_deliveries", "webhook_id, id", "due_at = 0 AND attempted_at < ?", p.requests.Now().Add(-keptFor))
}
