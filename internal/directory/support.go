package directory

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/schema"
)

const maxSupportGrant = 72 * time.Hour

// SupportGrant lets one of the platform's support staff into a tenant, in a role, for a while.
type SupportGrant struct {
	ID        string    `json:"id"`
	TenantID  string    `json:"tenant_id"`
	UserID    string    `json:"user_id"`
	Email     string    `json:"email"`
	Name      string    `json:"name"`
	Role      string    `json:"role"`
	Reason    string    `json:"reason"`
	ExpiresAt time.Time `json:"expires_at"`
	CreatedAt time.Time `json:"created_at"`

	platformRole string
}

var supportGrantTable = table[SupportGrant]{
	from:    "support_grants g JOIN accounts a ON a.id = g.user_id",
	columns: "g.id, g.tenant_id, g.user_id, a.email, a.name, g.role, g.reason, g.expires_at, g.created_at, a.platform_role",
	fields: func(g *SupportGrant) []any {
		return []any{&g.ID, &g.TenantID, &g.UserID, &g.Email, &g.Name, &g.Role, &g.Reason, &g.ExpiresAt, &g.CreatedAt, &g.platformRole}
	},
	key: "g.id", keyOf: func(g SupportGrant) string { return g.ID },
}

// isSupportRole is false for a role that carries everything: it may give support grants, and needs none.
func (v *view) isSupportRole(platformRole string) bool {
	role := v.model.PlatformRole(platformRole)
	return role != nil && !role.Everything && slices.Contains(role.Powers, schema.Support)
}

// NewSupportGrant describes a support grant. An empty UserID is the caller.
type NewSupportGrant struct {
	UserID, Role, Reason string
	ExpiresAt            *time.Time
}

// CreateSupportGrant opens a tenant to support staff. They may do so themselves, or an owner may.
func (d *Directory) CreateSupportGrant(ctx context.Context, c *Caller, in NewSupportGrant) (*SupportGrant, error) {
	return write(ctx, d, c, func(c *change) (*SupportGrant, error) {
		g := &SupportGrant{ID: newID(), TenantID: c.tenant, UserID: cmp.Or(in.UserID, c.who.user), Role: in.Role, Reason: strings.TrimSpace(in.Reason), CreatedAt: c.now}
		err := c.empowered(schema.Support, func() error { return cmp.Or(c.enter(), c.requireOwner()) })
		if err := cmp.Or(err, input.Required("user_id", g.UserID, input.MaxID), input.Required("reason", g.Reason, input.MaxName)); err != nil {
			return nil, err
		}
		if !slices.Contains(c.model.SupportRoles, g.Role) {
			return nil, input.Unknown("role", "support role", g.Role, c.model.SupportRoles)
		}
		if in.ExpiresAt == nil {
			return nil, refusal.Invalid("expires_at", "is required")
		}
		expires, err := input.Expiry(in.ExpiresAt, c.now, maxSupportGrant)
		if err != nil {
			return nil, err
		}
		holder, err := accountTable.find(c.view, where("id = ? AND active", g.UserID))
		if err != nil {
			return nil, err
		}
		if holder == nil || !c.isSupportRole(holder.Role) {
			return nil, refusal.Invalid("user_id", "must name an active account whose platform role may give support")
		}
		g.Email, g.Name, g.ExpiresAt = holder.Email, holder.Name, *expires
		c.record(event{kind: "support_grant.created", user: g.UserID, target: Ref{"support_grant", g.ID}, after: g})
		return g, c.alter(selection{users: []string{g.UserID}}, func() error {
			return c.exec("INSERT INTO support_grants (tenant_id, id, user_id, role, reason, expires_at, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
				c.tenant, g.ID, g.UserID, g.Role, g.Reason, g.ExpiresAt, c.now)
		})
	})
}

// SupportGrants lists the grants in force, oldest first. Support staff who name no tenant get those
// of every tenant.
func (d *Directory) SupportGrants(ctx context.Context, c *Caller, p paging.Page) (paging.List[SupportGrant], error) {
	return read(ctx, d, c, func(v *view) (paging.List[SupportGrant], error) {
		if v.tenant != "" || !v.hasPower(schema.Support) {
			if err := v.empowered(schema.Support, func() error { return v.permit(schema.ViewUsers) }); err != nil {
				return paging.List[SupportGrant]{}, err
			}
		}
		return supportGrantTable.page(v, where("g.expires_at > ?", v.now).equal("g.tenant_id", v.tenant), p)
	})
}

// EndSupportGrant ends a grant early. Its holder may, and so may those who can remove members.
func (d *Directory) EndSupportGrant(ctx context.Context, c *Caller, id string) error {
	return perform(ctx, d, c, func(c *change) error {
		g, err := supportGrantTable.get(c.view, where("g.tenant_id = ? AND g.id = ?", c.tenant, id), "support grant", id)
		if err != nil || g.UserID != c.who.user || !c.who.actsAsStaff() {
			if err := cmp.Or(c.permit(schema.RemoveUsers), err); err != nil {
				return err
			}
		}
		return c.endSupportGrants([]SupportGrant{*g}, "support_grant.ended")
	})
}

func (c *change) expireSupportGrants() error {
	due, err := supportGrantTable.all(c.view, where("g.tenant_id = ? AND g.expires_at <= ?", c.tenant, c.now))
	if err != nil {
		return err
	}
	return c.endSupportGrants(due, "support_grant.expired")
}

// endUnfitSupportGrants ends, in every tenant, the grants that the model or their holder's platform
// role no longer allows.
func (c *change) endUnfitSupportGrants() error {
	return c.endSupportGrantsUnless(func(g SupportGrant) bool {
		return c.isSupportRole(g.platformRole) && slices.Contains(c.model.SupportRoles, g.Role)
	})
}

func (c *change) endSupportGrantsUnless(stays func(SupportGrant) bool) error {
	all, err := supportGrantTable.all(c.view, where("TRUE"))
	if err != nil {
		return err
	}
	return c.endSupportGrants(slices.DeleteFunc(all, stays), "support_grant.ended")
}

func (c *change) endSupportGrants(grants []SupportGrant, eventKind string) error {
	for _, g := range grants {
		c.recordIn(g.TenantID, event{kind: eventKind, user: g.UserID, target: Ref{"support_grant", g.ID}, before: g})
		err := c.alterIn([]string{g.TenantID}, selection{users: []string{g.UserID}}, func() error {
			return c.exec("DELETE FROM support_grants WHERE tenant_id = ? AND id = ?", g.TenantID, g.ID)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
