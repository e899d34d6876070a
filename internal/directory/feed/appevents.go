package feed

import (
	"cmp"
	"context"
	"encoding/json"
	"regexp"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

const maxDetails = 16 << 10

// targetType has no colon, which parts a target's type from its ID where it is stored.
var targetType = regexp.MustCompile(`^[A-Za-z0-9_.-]{1,64}$`)

// AppEvent is an action of the product's own. Ambit need not know its person or its target, which may be gone by now.
type AppEvent struct {
	Type   events.Type
	UserID string
	Target records.Ref
	// Details is a JSON object, or nil.
	Details json.RawMessage
}

// Record adds a product's event to a tenant's log. Only the product's backend may, so that a member cannot make up its history.
func (p *Part) Record(ctx context.Context, c *request.Caller, in AppEvent) (records.AuditEvent, error) {
	return request.Write(ctx, p.requests, c, func(c *request.Change) (none records.AuditEvent, _ error) {
		if c.Who.Kind != request.AdminKey {
			return none, refusal.Forbidden("This needs an admin service key, which may act for a person with Ambit-Actor.")
		}
		target := c.OrTenant(in.Target)
		if err := cmp.Or(c.Enter(), in.check(target)); err != nil {
			return none, err
		}
		at, err := c.Locate(target)
		if refusal.Is(err, refusal.KindNotFound) {
			at = records.Place{}
		} else if err != nil {
			return none, err
		}
		return c.Record(request.Event{Type: in.Type, UserID: in.UserID, Target: target, EnvironmentID: at.Environment, After: in.Details}), nil
	})
}

func (in AppEvent) check(target records.Ref) error {
	switch {
	case !in.Type.IsWellFormedApp():
		return refusal.Invalid("event_type", `must be %q and then letters, digits, dots, hyphens or underscores, up to 128 in all, such as "app.report_exported"`, events.AppPrefix)
	case !targetType.MatchString(target.Type):
		return refusal.Invalid("resource.type", "must be up to 64 letters, digits, dots, hyphens or underscores")
	case len(in.Details) > maxDetails:
		return refusal.Invalid("details", "has %d bytes, and may have at most %d", len(in.Details), maxDetails)
	}
	return cmp.Or(input.Text("user_id", in.UserID, input.MaxID), input.Required("resource.id", target.ID, input.MaxID))
}
