package access

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// SupportGrants are the use cases for support grants.
type SupportGrants struct{ requests *request.Runner }

const maxSupportGrant = 72 * time.Hour

// isSupportRole is false for a role that carries everything: it may give support grants, and needs none.
func isSupportRole(v *request.View, platformRole string) bool {
	role := v.Model.PlatformRole(platformRole)
	return role != nil && !role.Everything && slices.Contains(role.Powers, schema.Support)
}

// NewSupportGrant describes a support grant. An empty UserID is the caller.
type NewSupportGrant struct {
	UserID, Role, Reason string
	ExpiresAt            *time.Time
}

// Create opens a tenant to support staff. They may do so themselves, or an owner may. If the very same
// grant exists, as after a retry, it returns that one.
func (s SupportGrants) Create(ctx context.Context, c *request.Caller, in NewSupportGrant) (*records.SupportGrant, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.SupportGrant, error) {
		g := &records.SupportGrant{ID: c.NewID(), TenantID: c.Tenant, UserID: cmp.Or(in.UserID, c.Who.User), Role: in.Role, Reason: strings.TrimSpace(in.Reason), CreatedAt: c.Now}
		err := c.RequirePowerOr(schema.Support, func() error { return cmp.Or(c.Enter(), c.RequireOwner()) })
		if err := cmp.Or(err, input.Required("user_id", g.UserID, input.MaxID), input.Required("reason", g.Reason, input.MaxName)); err != nil {
			return nil, err
		}
		if !slices.Contains(c.Model.SupportRoles, g.Role) {
			return nil, input.Unknown("role", "support role", g.Role, c.Model.SupportRoles)
		}
		if in.ExpiresAt == nil {
			return nil, refusal.Invalid("expires_at", "is required")
		}
		expires, err := input.Expiry(in.ExpiresAt, c.Now, maxSupportGrant)
		if err != nil {
			return nil, err
		}
		holder, err := records.Accounts.Find(c.Reader, records.Where("id = ? AND active", g.UserID))
		if err != nil {
			return nil, err
		}
		if holder == nil || !isSupportRole(c.View, holder.Role) {
			return nil, refusal.Invalid("user_id", "must name an active account whose platform role may give support")
		}
		g.Email, g.Name, g.ExpiresAt = holder.Email, holder.Name, *expires
		same, err := records.SupportGrants.Find(c.Reader, records.Where("g.tenant_id = ? AND g.user_id = ? AND g.role = ? AND g.reason = ? AND g.expires_at = ?",
			c.Tenant, g.UserID, g.Role, g.Reason, g.ExpiresAt))
		if err != nil || same != nil {
			return same, err
		}
		c.Record(request.Event{Type: events.SupportGrantCreated, UserID: g.UserID, Target: records.Ref{Type: "support_grant", ID: g.ID}, After: g})
		return g, c.Alter(records.Selection{Users: []string{g.UserID}}, func() error {
			return c.Exec("INSERT INTO support_grants (tenant_id, id, user_id, role, reason, expires_at, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
				c.Tenant, g.ID, g.UserID, g.Role, g.Reason, g.ExpiresAt, c.Now)
		})
	})
}

// List returns the grants in force, oldest first. Support staff who name no tenant get those
// of every tenant.
func (s SupportGrants) List(ctx context.Context, c *request.Caller, p paging.Page) (paging.List[records.SupportGrant], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.SupportGrant], error) {
		if v.Tenant != "" || !v.HasPower(schema.Support) {
			if err := v.RequirePowerOr(schema.Support, func() error { return v.Permit(schema.ViewUsers) }); err != nil {
				return paging.List[records.SupportGrant]{}, err
			}
		}
		return records.SupportGrants.Page(v.Reader, records.Where("g.expires_at > ?", v.Now).Equal("g.tenant_id", v.Tenant), p)
	})
}

// End ends a grant early. Its holder may, and so may those who can remove members.
func (s SupportGrants) End(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		g, err := records.SupportGrants.Get(c.Reader, records.Where("g.tenant_id = ? AND g.id = ?", c.Tenant, id), "support grant", id)
		if err != nil || g.UserID != c.Who.User || !c.Who.ActsAsStaff() {
			if err := cmp.Or(c.Permit(schema.RemoveUsers), err); err != nil {
				return err
			}
		}
		return c.EndSupportGrants([]records.SupportGrant{*g}, events.SupportGrantEnded)
	})
}

// endUnfitSupportGrants ends, in every tenant, the grants that the model or their holder's platform
// role no longer allows.
func endUnfitSupportGrants(c *request.Change) error {
	return EndSupportGrantsUnless(c, func(g records.SupportGrant) bool {
		return isSupportRole(c.View, g.PlatformRole) && slices.Contains(c.Model.SupportRoles, g.Role)
	})
}

// EndSupportGrantsUnless ends the support grants of every tenant, other than those that stay.
func EndSupportGrantsUnless(c *request.Change, stays func(records.SupportGrant) bool) error {
	all, err := records.SupportGrants.All(c.Reader, records.Where("TRUE"))
	if err != nil {
		return err
	}
	return c.EndSupportGrants(slices.DeleteFunc(all, stays), events.SupportGrantEnded)
}
