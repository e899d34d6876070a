package client

import (
	"context"
	"encoding/json"
	"io"
	"iter"
	"strconv"
	"time"
)

// Event is one entry of the audit log. A field that it lacks is empty.
type Event struct {
	ID       string `json:"id"`
	TenantID string `json:"tenant_id"`
	// Type is such as "user.removed".
	Type      string    `json:"event_type"`
	CreatedAt time.Time `json:"created_at"`
	// ActorType is "user", "service_key", "operator" or "system".
	ActorType    string `json:"actor_type"`
	ActorID      string `json:"actor_id"`
	CredentialID string `json:"credential_id"`
	// UserID is the person whose access it concerns.
	UserID        string `json:"user_id"`
	Target        Ref    `json:"target"`
	EnvironmentID string `json:"environment_id"`
	// Before and After are JSON objects, or null. Details is set only in an event of your own.
	Before    json.RawMessage `json:"before"`
	After     json.RawMessage `json:"after"`
	Details   json.RawMessage `json:"details"`
	RequestID string          `json:"request_id"`
}

// NewEvent is an action of your own product. Its Type begins with "app.", and the zero Resource is the tenant.
type NewEvent struct {
	Type     string `json:"event_type"`
	UserID   string `json:"user_id,omitempty"`
	Resource Ref    `json:"resource,omitzero"`
	// Details is anything that encoding/json writes as an object.
	Details any `json:"details,omitempty"`
}

// RecordEvent adds an event to the tenant's audit log.
func (c *Client) RecordEvent(ctx context.Context, event NewEvent) (Event, error) {
	return fetch[Event](ctx, c, post(event, "audit"))
}

// AuditQuery selects events from Since up to, but not including, Until. Empty fields match all.
type AuditQuery struct {
	Type, ActorID, UserID string
	Since, Until          time.Time
}

func (q AuditQuery) request() request {
	return get("audit").where("event_type", q.Type).where("actor_id", q.ActorID).where("user_id", q.UserID).at("since", q.Since).at("until", q.Until)
}

// AuditLog lists the tenant's events, newest first. With no tenant it lists the platform's.
func (c *Client) AuditLog(ctx context.Context, among AuditQuery) iter.Seq2[Event, error] {
	return list[Event](ctx, c, among.request())
}

// ExportAuditLog writes those events as CSV. After an error, what it wrote is not the whole file.
func (c *Client) ExportAuditLog(ctx context.Context, among AuditQuery, to io.Writer) error {
	return c.export(ctx, among.request(), to)
}

// FeedQuery says where to read the feed of events. The zero value is its start.
type FeedQuery struct {
	// Cursor is that of the last page that you have handled.
	Cursor string
	// FromNow begins after the newest event, if there is no Cursor.
	FromNow bool
	// Wait is how long Ambit may hold the request while there is no event, up to a minute.
	Wait time.Duration
}

// EventPage is some events, oldest first. Store the Cursor once you have handled them.
type EventPage struct {
	Events []Event
	Cursor string
	// More is true if further events may be waiting already.
	More bool
}

// Events returns the next page of the feed: the events of the client's tenant, or with none of all. It may fail with [ErrCursorExpired].
func (c *Client) Events(ctx context.Context, from FeedQuery) (EventPage, error) {
	r := get("events").where("limit", strconv.Itoa(pageSize)).where("cursor", from.Cursor).where("wait", from.Wait.String())
	if r.long = true; from.FromNow {
		r = r.where("from", "now")
	}
	ctx, cancel := context.WithTimeout(ctx, from.Wait+c.link.timeout)
	defer cancel()
	answer, err := send[[]Event](ctx, c, r)
	if err != nil {
		return EventPage{}, err
	}
	return EventPage{*answer.Data, answer.Meta.NextCursor, answer.Meta.HasMore}, nil
}

// Follow yields the feed's pages as events happen, until its context ends or a request fails. It then yields that error. A page
// may have no event and still a new cursor. A zero Wait means 25 seconds.
func (c *Client) Follow(ctx context.Context, from FeedQuery) iter.Seq2[EventPage, error] {
	if from.Wait == 0 {
		from.Wait = 25 * time.Second
	}
	return func(yield func(EventPage, error) bool) {
		for next := from; ; {
			page, err := c.Events(ctx, next)
			if !yield(page, err) || err != nil {
				return
			}
			next.Cursor = page.Cursor
		}
	}
}
