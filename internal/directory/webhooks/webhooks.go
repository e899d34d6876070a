// Package webhooks owns the addresses to which events are sent, and the sending. A change queues its own deliveries, in
// package request, so that they are committed with it.
//
// Only an admin key may make a webhook, so its address may be any that the operator's network reaches.
package webhooks

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"log/slog"
	"net/url"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

const (
	// maxWebhooks is how many one tenant may have, and how many there may be for all tenants.
	maxWebhooks = 20
	maxURL      = 2048
)

// Part holds the package's use cases. It is safe for concurrent use.
type Part struct {
	db       *sqldb.DB
	requests *request.Runner
	log      *slog.Logger
}

// New returns the use cases. Nothing is sent until Deliver runs.
func New(db *sqldb.DB, requests *request.Runner, log *slog.Logger) *Part {
	return &Part{db, requests, log}
}

// Create makes a webhook for the events of the caller's tenant, or with none for all.
func (p *Part) Create(ctx context.Context, c *request.Caller, address string, eventTypes []string) (*records.Webhook, error) {
	tenant := c.Tenant()
	return change(ctx, p, c, func(c *request.Change) (*records.Webhook, error) {
		w := &records.Webhook{ID: c.NewID(), TenantID: tenant, URL: address, EventTypes: append([]string{}, eventTypes...), Active: true, CreatedAt: c.Now}
		if err := cmp.Or(checkURL(w.URL), checkEventTypes(w.EventTypes)); err != nil {
			return nil, err
		}
		count, err := records.Webhooks.Count(c.Reader, records.Where("tenant_id = ?", tenant))
		if err != nil {
			return nil, err
		}
		if count >= maxWebhooks {
			return nil, refusal.New(refusal.KindConflict, "limit_reached", "There may be %d webhooks for each tenant, and %[1]d for all tenants: delete one first.", maxWebhooks)
		}
		w.Secret = newSecret()
		c.Record(request.Event{Type: events.WebhookCreated, Target: w.Ref(), After: stateOf(w)})
		return w, c.Exec("INSERT INTO webhooks (secret, "+records.Webhooks.Columns+") VALUES (?, ?, ?, ?, ?, ?, ?)",
			p.requests.Keys().Seal(w.Secret, records.WebhookSecrets.At(w.ID)), w.ID, w.TenantID, w.URL, w.EventTypes, w.Active, w.CreatedAt)
	})
}

// change runs a use case under the platform's lock, so that each of a tenant's changes comes wholly before it or after it.
func change[T any](ctx context.Context, p *Part, c *request.Caller, fn func(*request.Change) (T, error)) (T, error) {
	if _, err := request.Read(ctx, p.requests, c, func(v *request.View) (struct{}, error) { return struct{}{}, v.RequireAdminKey() }); err != nil {
		var none T
		return none, err
	}
	return request.Write(ctx, p.requests, c.OnPlatform(), func(ch *request.Change) (none T, _ error) {
		if err := admit(ch.View, c.Tenant()); err != nil {
			return none, err
		}
		return fn(ch)
	})
}

// admit lets in an admin key that names no tenant, or one that exists.
func admit(v *request.View, tenant string) error {
	if err := v.RequireAdminKey(); err != nil || tenant == relations.Platform {
		return err
	}
	_, err := records.Tenants.Get(v.Reader, records.Where("id = ?", tenant), "tenant", tenant)
	return err
}

// forTenant selects the webhooks that get a tenant's events, or with no tenant all.
func forTenant(tenant string) *records.Filter {
	if tenant == relations.Platform {
		return records.Where("TRUE")
	}
	return records.Where("tenant_id IN ('', ?)", tenant)
}

func find(v *request.View, tenant, id string) (*records.Webhook, error) {
	return records.Webhooks.Get(v.Reader, forTenant(tenant).And("id = ?", id), "webhook", id)
}

// List returns webhooks, oldest first.
func (p *Part) List(ctx context.Context, c *request.Caller, page paging.Page) (paging.List[records.Webhook], error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (paging.List[records.Webhook], error) {
		if err := admit(v, v.Tenant); err != nil {
			return paging.List[records.Webhook]{}, err
		}
		return records.Webhooks.Page(v.Reader, forTenant(v.Tenant), page)
	})
}

// Get returns a webhook.
func (p *Part) Get(ctx context.Context, c *request.Caller, id string) (*records.Webhook, error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (*records.Webhook, error) {
		if err := admit(v, v.Tenant); err != nil {
			return nil, err
		}
		return find(v, v.Tenant, id)
	})
}

// Change lists what to change; nil fields stay as they are.
type Change struct {
	URL        *string
	EventTypes *[]string
	Active     *bool
}

// Update changes a webhook. Its pending deliveries stay.
func (p *Part) Update(ctx context.Context, c *request.Caller, id string, in Change) (*records.Webhook, error) {
	tenant := c.Tenant()
	return change(ctx, p, c, func(c *request.Change) (*records.Webhook, error) {
		before, err := find(c.View, tenant, id)
		if err != nil {
			return nil, err
		}
		w := new(*before)
		w.URL, w.EventTypes, w.Active = input.Or(in.URL, w.URL), input.Or(in.EventTypes, w.EventTypes), input.Or(in.Active, w.Active)
		if w.URL == before.URL && slices.Equal(w.EventTypes, before.EventTypes) && w.Active == before.Active {
			return w, request.ErrNoChange
		}
		if err := cmp.Or(checkURL(w.URL), checkEventTypes(w.EventTypes)); err != nil {
			return nil, err
		}
		c.Record(request.Event{Type: events.WebhookUpdated, Target: w.Ref(), Before: stateOf(before), After: stateOf(w)})
		c.WakeCourier()
		return w, c.Exec("UPDATE webhooks SET url = ?, event_types = ?, active = ? WHERE id = ?", w.URL, w.EventTypes, w.Active, id)
	})
}

// Delete deletes a webhook with its deliveries, those that are pending included.
func (p *Part) Delete(ctx context.Context, c *request.Caller, id string) error {
	tenant := c.Tenant()
	_, err := change(ctx, p, c, func(c *request.Change) (*records.Webhook, error) {
		w, err := find(c.View, tenant, id)
		if err != nil {
			return nil, err
		}
		c.Record(request.Event{Type: events.WebhookDeleted, Target: w.Ref(), Before: stateOf(w)})
		return w, c.Exec("DELETE FROM webhooks WHERE id = ?", id)
	})
	return err
}

func newSecret() string {
	key := make([]byte, 32)
	_, _ = rand.Read(key) // It never fails.
	return "whsec_" + base64.StdEncoding.EncodeToString(key)
}

func stateOf(w *records.Webhook) events.Webhook {
	address, _ := url.Parse(w.URL) // It has passed checkURL.
	return events.Webhook{TenantID: w.TenantID, Origin: address.Scheme + "://" + address.Host, EventTypes: w.EventTypes, Active: w.Active}
}

func checkURL(text string) error {
	if err := input.Required("url", text, maxURL); err != nil {
		return err
	}
	address, err := url.Parse(text)
	switch {
	case err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Hostname() == "" || strings.ContainsAny(text, " #"):
		return refusal.Invalid("url", "must be an http or https address without spaces or a fragment, such as https://app.example.com/ambit-events")
	case address.User != nil:
		return refusal.Invalid("url", "must have no user name or password: the signature proves who sends a delivery")
	}
	return nil
}

// checkEventTypes refuses what no event could match, which is most likely a misspelling.
func checkEventTypes(patterns []string) error {
	known := events.Names()
	for i, pattern := range patterns {
		ofApp := events.Type(strings.TrimSuffix(pattern, "*")+"x").IsWellFormedApp() && pattern != events.AppPrefix
		if !ofApp && !slices.ContainsFunc(known, func(name string) bool { return records.MatchesEventType(pattern, name) }) {
			return input.Unknown(fmt.Sprintf("event_types[%d]", i), "event type", pattern, known)
		}
	}
	return nil
}
