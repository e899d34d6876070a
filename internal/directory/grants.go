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
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Grant gives a member some permissions on one resource.
type Grant struct {
	ID           string `json:"id"`
	UserID       string `json:"user_id"`
	Resource     Ref    `json:"resource"`
	ResourceName string `json:"resource_name"`
	// Permissions have their full names; see Actions.
	Permissions []string   `json:"permissions"`
	ExpiresAt   *time.Time `json:"expires_at"`
	CreatedAt   time.Time  `json:"created_at"`

	environment string
}

// Actions are the permissions without their kind: "view" for agent.view.
func (g Grant) Actions() []string { return lists.Map(g.Permissions, actionOf) }

func actionOf(permission string) string { return permission[strings.IndexByte(permission, '.')+1:] }

var grantTable = table[Grant]{
	from:    "grants g LEFT JOIN resources r ON r.tenant_id = g.tenant_id AND r.ref = g.ref",
	columns: "g.id, g.user_id, g.ref, r.name, g.permissions, g.expires_at, g.created_at, r.environment_id",
	fields: func(g *Grant) []any {
		return []any{&g.ID, &g.UserID, &g.Resource, &g.ResourceName, &g.Permissions, &g.ExpiresAt, &g.CreatedAt, &g.environment}
	},
	key: "g.id", keyOf: func(g Grant) string { return g.ID },
}

// NewGrant describes a grant. Permissions may be full names or bare actions.
type NewGrant struct {
	Resource    Ref
	Permissions []string
	ExpiresAt   *time.Time
}

// CreateGrant gives a member permissions on a resource within their reach.
func (d *Directory) CreateGrant(ctx context.Context, c *Caller, userID string, in NewGrant) (*Grant, error) {
	return write(ctx, d, c, func(c *change) (*Grant, error) {
		holder, err := c.target(schema.ChangeAccess, userID)
		if err != nil {
			return nil, err
		}
		t, err := c.resourceType("resource_type", in.Resource.Type)
		if err := cmp.Or(err, input.Required("resource_id", in.Resource.ID, input.MaxID)); err != nil {
			return nil, err
		}
		g := &Grant{ID: newID(), UserID: userID, Resource: in.Resource, CreatedAt: c.now}
		if g.Permissions, err = grantable(t, in.Permissions); err != nil {
			return nil, err
		}
		if g.ExpiresAt, err = input.Expiry(in.ExpiresAt, c.now, 0); err != nil {
			return nil, err
		}
		r, err := c.resource(in.Resource)
		if refusal.Is(err, refusal.KindNotFound) {
			return nil, input.Unknown("resource_id", t.Name, in.Resource.ID, nil)
		} else if err != nil {
			return nil, err
		}
		if err := c.coverHolding(holding{ref: r.Ref, granted: g.Permissions}); err != nil {
			return nil, err
		}
		if !holder.held.includes(r.EnvironmentID) {
			e := refusal.Invalid("resource_id", "is in the environment %q, which is out of this person's reach: give them that environment first", r.EnvironmentID)
			e.Code = "out_of_reach"
			return nil, e
		}
		g.ResourceName = r.Name
		c.record(event{kind: "grant.created", user: userID, target: r.Ref, environment: r.EnvironmentID, after: g})
		return g, c.alter(selection{resources: []string{r.key()}}, func() error {
			return c.exec("INSERT INTO grants (id, tenant_id, user_id, ref, permissions, expires_at, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
				g.ID, c.tenant, userID, r.key(), g.Permissions, g.ExpiresAt, c.now)
		})
	})
}

// grantable returns the full names of some permissions, each once, in the order given.
func grantable(t *schema.ResourceType, names []string) ([]string, error) {
	switch {
	case len(t.Grantable) == 0:
		return nil, refusal.Invalid("resource_type", "is %s, on which the model allows no grants", t.Name)
	case len(names) == 0:
		return nil, refusal.Invalid("permissions", "must list at least one of %s", strings.Join(lists.Map(t.Grantable, actionOf), ", "))
	}
	var permissions []string
	for _, name := range names {
		permission := strings.Replace(name, ":", ".", 1)
		if !strings.Contains(permission, ".") {
			permission = t.Name + "." + permission
		}
		if !slices.Contains(t.Grantable, permission) {
			return nil, refusal.Invalid("permissions", "has %.256q, which cannot be granted; choose from %s", name, strings.Join(lists.Map(t.Grantable, actionOf), ", "))
		}
		if !slices.Contains(permissions, permission) {
			permissions = append(permissions, permission)
		}
	}
	return permissions, nil
}

// Grants lists a member's grants, oldest first.
func (d *Directory) Grants(ctx context.Context, c *Caller, userID string, p paging.Page) (paging.List[Grant], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Grant], error) {
		if err := v.permitAbout(userID); err != nil {
			return paging.List[Grant]{}, err
		}
		if _, err := v.user(userID); err != nil {
			return paging.List[Grant]{}, err
		}
		return grantTable.page(v, where("g.tenant_id = ? AND g.user_id = ?", v.tenant, userID), p)
	})
}

// RevokeGrant ends a grant.
func (d *Directory) RevokeGrant(ctx context.Context, c *Caller, userID, id string) error {
	return perform(ctx, d, c, func(c *change) error {
		if err := c.permit(schema.ChangeAccess); err != nil {
			return err
		}
		g, err := grantTable.get(c.view, where("g.id = ? AND g.tenant_id = ? AND g.user_id = ?", id, c.tenant, userID), "grant", id)
		if err != nil {
			return err
		}
		if err := c.coverHolding(holding{ref: g.Resource, granted: g.Permissions}); err != nil {
			return err
		}
		return c.endGrants([]Grant{*g}, "grant.revoked")
	})
}

func (c *change) expireGrants() error {
	due, err := grantTable.all(c.view, where("g.tenant_id = ? AND g.expires_at > 0 AND g.expires_at <= ?", c.tenant, c.now))
	if err != nil || len(due) == 0 {
		return err
	}
	return c.endGrants(due, "grant.expired")
}

func (c *change) endGrants(grants []Grant, eventKind string) error {
	for _, g := range grants {
		c.record(event{kind: eventKind, user: g.UserID, target: g.Resource, environment: g.environment, before: g})
	}
	return c.alter(selection{resources: lists.Map(grants, func(g Grant) string { return g.Resource.key() })}, func() error {
		return c.exec("DELETE FROM grants WHERE id IN list(?)", sqldb.List(lists.Map(grants, grantTable.keyOf)))
	})
}
