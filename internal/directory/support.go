package directory

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/schema"
)

const maxSupportGrant = 72 * time.Hour

// isSupportRole is false for a role that carries everything: it may give support grants, and needs none.
func (v *view) isSupportRole(platformRole string) bool {
	role := v.Model.PlatformRole(platformRole)
	return role != nil && !role.Everything && slices.Contains(role.Powers, schema.Support)
}

// NewSupportGrant describes a support grant. An empty UserID is the caller.
type NewSupportGrant struct {
	UserID, Role, Reason string
	ExpiresAt            *time.Time
}

// CreateSupportGrant opens a tenant to support staff. They may do so themselves, or an owner may.
func (d *Directory) CreateSupportGrant(ctx context.Context, c *Caller, in NewSupportGrant) (*records.SupportGrant, error) {
	return write(ctx, d, c, func(c *change) (*records.SupportGrant, error) {
		g := &records.SupportGrant{ID: records.NewID(), TenantID: c.Tenant, UserID: cmp.Or(in.UserID, c.who.user), Role: in.Role, Reason: strings.TrimSpace(in.Reason), CreatedAt: c.Now}
		err := c.empowered(schema.Support, func() error { return cmp.Or(c.enter(), c.requireOwner()) })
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
		if holder == nil || !c.isSupportRole(holder.Role) {
			return nil, refusal.Invalid("user_id", "must name an active account whose platform role may give support")
		}
		g.Email, g.Name, g.ExpiresAt = holder.Email, holder.Name, *expires
		c.record(event{kind: "support_grant.created", user: g.UserID, target: records.Ref{Type: "support_grant", ID: g.ID}, after: g})
		return g, c.alter(records.Selection{Users: []string{g.UserID}}, func() error {
			return c.exec("INSERT INTO support_grants (tenant_id, id, user_id, role, reason, expires_at, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
				c.Tenant, g.ID, g.UserID, g.Role, g.Reason, g.ExpiresAt, c.Now)
		})
	})
}

// SupportGrants lists the grants in force, oldest first. Support staff who name no tenant get those
// of every tenant.
func (d *Directory) SupportGrants(ctx context.Context, c *Caller, p paging.Page) (paging.List[records.SupportGrant], error) {
	return read(ctx, d, c, func(v *view) (paging.List[records.SupportGrant], error) {
		if v.Tenant != "" || !v.hasPower(schema.Support) {
			if err := v.empowered(schema.Support, func() error { return v.permit(schema.ViewUsers) }); err != nil {
				return paging.List[records.SupportGrant]{}, err
			}
		}
		return records.SupportGrants.Page(v.Reader, records.Where("g.expires_at > ?", v.Now).Equal("g.tenant_id", v.Tenant), p)
	})
}

// EndSupportGrant ends a grant early. Its holder may, and so may those who can remove members.
func (d *Directory) EndSupportGrant(ctx context.Context, c *Caller, id string) error {
	return perform(ctx, d, c, func(c *change) error {
		g, err := records.SupportGrants.Get(c.Reader, records.Where("g.tenant_id = ? AND g.id = ?", c.Tenant, id), "support grant", id)
		if err != nil || g.UserID != c.who.user || !c.who.actsAsStaff() {
			if err := cmp.Or(c.permit(schema.RemoveUsers), err); err != nil {
				return err
			}
		}
		return c.endSupportGrants([]records.SupportGrant{*g}, "support_grant.ended")
	})
}

func (c *change) expireSupportGrants() error {
	due, err := records.SupportGrants.All(c.Reader, records.Where("g.tenant_id = ? AND g.expires_at <= ?", c.Tenant, c.Now))
	if err != nil {
		return err
	}
	return c.endSupportGrants(due, "support_grant.expired")
}

// endUnfitSupportGrants ends, in every tenant, the grants that the model or their holder's platform
// role no longer allows.
func (c *change) endUnfitSupportGrants() error {
	return c.endSupportGrantsUnless(func(g records.SupportGrant) bool {
		return c.isSupportRole(g.PlatformRole) && slices.Contains(c.Model.SupportRoles, g.Role)
	})
}

func (c *change) endSupportGrantsUnless(stays func(records.SupportGrant) bool) error {
	all, err := records.SupportGrants.All(c.Reader, records.Where("TRUE"))
	if err != nil {
		return err
	}
	return c.endSupportGrants(slices.DeleteFunc(all, stays), "support_grant.ended")
}

func (c *change) endSupportGrants(grants []records.SupportGrant, eventKind string) error {
	for _, g := range grants {
		c.recordIn(g.TenantID, event{kind: eventKind, user: g.UserID, target: records.Ref{Type: "support_grant", ID: g.ID}, before: g})
		err := c.alterIn([]string{g.TenantID}, records.Selection{Users: []string{g.UserID}}, func() error {
			return c.exec("DELETE FROM support_grants WHERE tenant_id = ? AND id = ?", g.TenantID, g.ID)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
