package request

import (
	"context"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Grants and support grants end at their deadlines. A request that finds one overdue records its end
// before it asks SpiceDB anything, so ending them is part of running a request.

// expire records the end of a stream's overdue grants. Whoever reads the stream next applies the change.
func (r *Runner) expire(ctx context.Context, stream string) error {
	_, err := r.commit(ctx, stream, func(c *Change) error {
		if err := c.ExpireGrants(); err != nil || !c.Uneventful() {
			return err
		}
		return ErrNoChange
	})
	return err
}

// ExpireGrants ends the stream's grants and support grants whose deadlines have passed.
func (c *Change) ExpireGrants() error {
	grants, err := records.Grants.All(c.Reader, records.Where("g.tenant_id = ? AND g.expires_at > 0 AND g.expires_at <= ?", c.Tenant, c.Now))
	if err == nil && len(grants) > 0 {
		err = c.EndGrants(grants, "grant.expired")
	}
	if err != nil {
		return err
	}
	supportGrants, err := records.SupportGrants.All(c.Reader, records.Where("g.tenant_id = ? AND g.expires_at <= ?", c.Tenant, c.Now))
	if err != nil {
		return err
	}
	return c.EndSupportGrants(supportGrants, "support_grant.expired")
}

// Uneventful reports whether the change has no event to record, and no passed deadline to clear.
func (c *Change) Uneventful() bool { return len(c.events) == 0 && !c.state.Overdue(c.Now) }

// EndGrants deletes some of the tenant's grants, and records an event of a type for each.
func (c *Change) EndGrants(grants []records.Grant, eventType string) error {
	for _, g := range grants {
		c.Record(Event{Type: eventType, UserID: g.UserID, Target: g.Resource, EnvironmentID: g.EnvironmentID, Before: g})
	}
	return c.Alter(records.Selection{Resources: lists.Map(grants, func(g records.Grant) string { return g.Resource.Key() })}, func() error {
		return c.Exec("DELETE FROM grants WHERE id IN list(?)", sqldb.List(lists.Map(grants, records.Grants.KeyOf)))
	})
}

// EndSupportGrants deletes some support grants, and records an event of a type for each.
func (c *Change) EndSupportGrants(grants []records.SupportGrant, eventType string) error {
	for _, g := range grants {
		c.RecordIn(g.TenantID, Event{Type: eventType, UserID: g.UserID, Target: records.Ref{Type: "support_grant", ID: g.ID}, Before: g})
		err := c.AlterIn([]string{g.TenantID}, records.Selection{Users: []string{g.UserID}}, func() error {
			return c.Exec("DELETE FROM support_grants WHERE tenant_id = ? AND id = ?", g.TenantID, g.ID)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
