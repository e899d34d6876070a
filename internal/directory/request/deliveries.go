package request

import (
	"encoding/json"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// queueDeliveries gives each webhook a delivery of those events that it wants, in the change's own transaction. Webhooks are
// made and changed under the platform's lock, so none can come between the reading and the commit.
func (c *Change) queueDeliveries(recorded []records.AuditEvent) error {
	if none, err := c.hasNoWebhooks(); err != nil || none {
		return err
	}
	logs := lists.Distinct(append(lists.Map(recorded, func(e records.AuditEvent) string { return e.Log }), relations.Platform))
	webhooks, err := records.Webhooks.Unordered(c.Reader, records.Where("tenant_id IN short_list(?) AND active", sqldb.List(logs)))
	if err != nil || len(webhooks) == 0 {
		return err
	}
	var rows [][]any
	for _, e := range recorded {
		var body string
		for _, w := range webhooks {
			if !w.Wants(e) || events.IsCopy(e) {
				continue
			}
			if body == "" {
				body = DeliveryBody(e)
			}
			rows, c.delivers = append(rows, []any{w.ID, e.ID, events.TenantOf(e), e.Type, body, c.Now, c.Now}), true
		}
	}
	return sqldb.Insert(c.Ctx, c.Tx, "webhook_deliveries (webhook_id, id, tenant_id, event_type, body, created_at, due_at)", "", rows)
}

// withoutWebhooks says that there was no webhook after some number of the platform's changes.
type withoutWebhooks struct {
	platformChanges int64
	seen            time.Time
}

// hasNoWebhooks spares an installation without any a query for each change. What it has seen is trusted only briefly, because
// a database that lost changes in a failover can reach the same number again.
func (c *Change) hasNoWebhooks() (bool, error) {
	if c.outbox.Stream() == relations.Platform { // This change may have made one.
		return false, nil
	}
	changes, _ := c.state.Changes()
	if last := c.runner.withoutWebhooks.Load(); last != nil && last.platformChanges == changes && time.Since(last.seen) < time.Second {
		return true, nil
	}
	some, err := c.Exists("FROM webhooks")
	if err == nil && !some {
		c.runner.withoutWebhooks.Store(&withoutWebhooks{changes, time.Now()})
	}
	return !some, err
}

// DeliveryBody is what a webhook is sent for an event.
func DeliveryBody(e records.AuditEvent) string {
	body, err := json.Marshal(events.MessageOf(e))
	if err != nil {
		panic(err) // its states were made by json.Marshal
	}
	return string(body)
}

// WakeCourier is for a change that makes a delivery due without queueing one.
func (c *Change) WakeCourier() { c.delivers = true }
