package access

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// Grants are the use cases for grants.
type Grants struct{ requests *request.Runner }

// NewGrant describes a grant. Permissions may be full names or bare actions.
type NewGrant struct {
	Resource    records.Ref
	Permissions []string
	ExpiresAt   *time.Time
}

// Create gives a member permissions on a resource within their reach.
func (s Grants) Create(ctx context.Context, c *request.Caller, userID string, in NewGrant) (*records.Grant, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Grant, error) {
		holder, err := authority.MemberFor(c, schema.ChangeAccess, userID)
		if err != nil {
			return nil, err
		}
		t, err := c.ResourceType("resource_type", in.Resource.Type)
		if err := cmp.Or(err, input.Required("resource_id", in.Resource.ID, input.MaxID)); err != nil {
			return nil, err
		}
		g := &records.Grant{ID: records.NewID(), UserID: userID, Resource: in.Resource, CreatedAt: c.Now}
		if g.Permissions, err = grantable(t, in.Permissions); err != nil {
			return nil, err
		}
		if g.ExpiresAt, err = input.Expiry(in.ExpiresAt, c.Now, 0); err != nil {
			return nil, err
		}
		r, err := c.Resource(in.Resource)
		if refusal.Is(err, refusal.KindNotFound) {
			return nil, input.Unknown("resource_id", t.Name, in.Resource.ID, nil)
		} else if err != nil {
			return nil, err
		}
		if err := authority.CoverHolding(c.View, records.Holding{Ref: r.Ref, Granted: g.Permissions}); err != nil {
			return nil, err
		}
		if !holder.Held.Includes(r.EnvironmentID) {
			e := refusal.Invalid("resource_id", "is in the environment %q, which is out of this person's reach: give them that environment first", r.EnvironmentID)
			e.Code = "out_of_reach"
			return nil, e
		}
		g.ResourceName = r.Name
		c.Record(request.Event{Type: "grant.created", UserID: userID, Target: r.Ref, EnvironmentID: r.EnvironmentID, After: g})
		return g, c.Alter(records.Selection{Resources: []string{r.Key()}}, func() error {
			return c.Exec("INSERT INTO grants (id, tenant_id, user_id, ref, permissions, expires_at, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
				g.ID, c.Tenant, userID, r.Key(), g.Permissions, g.ExpiresAt, c.Now)
		})
	})
}

// grantable returns the full names of some permissions, each once, in the order given.
func grantable(t *schema.ResourceType, names []string) ([]string, error) {
	switch {
	case len(t.Grantable) == 0:
		return nil, refusal.Invalid("resource_type", "is %s, on which the model allows no grants", t.Name)
	case len(names) == 0:
		return nil, refusal.Invalid("permissions", "must list at least one of %s", strings.Join(lists.Map(t.Grantable, records.ActionOf), ", "))
	}
	var permissions []string
	for _, name := range names {
		permission := strings.Replace(name, ":", ".", 1)
		if !strings.Contains(permission, ".") {
			permission = t.Name + "." + permission
		}
		if !slices.Contains(t.Grantable, permission) {
			return nil, refusal.Invalid("permissions", "has %.256q, which cannot be granted; choose from %s", name, strings.Join(lists.Map(t.Grantable, records.ActionOf), ", "))
		}
		if !slices.Contains(permissions, permission) {
			permissions = append(permissions, permission)
		}
	}
	return permissions, nil
}

// List returns a member's grants, oldest first.
func (s Grants) List(ctx context.Context, c *request.Caller, userID string, p paging.Page) (paging.List[records.Grant], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Grant], error) {
		if err := v.PermitAbout(userID); err != nil {
			return paging.List[records.Grant]{}, err
		}
		if _, err := v.User(userID); err != nil {
			return paging.List[records.Grant]{}, err
		}
		return records.Grants.Page(v.Reader, records.Where("g.tenant_id = ? AND g.user_id = ?", v.Tenant, userID), p)
	})
}

// Revoke ends a grant.
func (s Grants) Revoke(ctx context.Context, c *request.Caller, userID, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if err := c.Permit(schema.ChangeAccess); err != nil {
			return err
		}
		g, err := records.Grants.Get(c.Reader, records.Where("g.id = ? AND g.tenant_id = ? AND g.user_id = ?", id, c.Tenant, userID), "grant", id)
		if err != nil {
			return err
		}
		if err := authority.CoverHolding(c.View, records.Holding{Ref: g.Resource, Granted: g.Permissions}); err != nil {
			return err
		}
		return c.EndGrants([]records.Grant{*g}, "grant.revoked")
	})
}
