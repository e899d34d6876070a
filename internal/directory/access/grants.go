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

// Create gives a member permissions on a resource within their reach. If they have the very same grant,
// as after a retry, it returns that one.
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
		g := &records.Grant{ID: c.NewID(), UserID: userID, Resource: in.Resource, CreatedAt: c.Now}
		if g.Permissions, err = grantable(t, in.Permissions); err != nil {
			return nil, err
		}
		if g.ExpiresAt, err = input.Expiry(in.ExpiresAt, c.Now, 0); err != nil {
			return nil, err
		}
		if known, err := c.Knows(in.Resource); err != nil || !known {
			return nil, cmp.Or(err, error(authority.Exceeds("you have access to no %s", in.Resource)))
		}
		r, err := c.Resource(in.Resource)
		if refusal.Is(err, refusal.KindNotFound) {
			return nil, input.Unknown("resource_id", t.Name, in.Resource.ID, nil)
		} else if err != nil {
			return nil, err
		}
		if !holder.Held.Includes(r.EnvironmentID) {
			e := refusal.Invalid("resource_id", "is in the environment %q, which is out of this person's reach: give them that environment first", r.EnvironmentID)
			e.Code = "out_of_reach"
			return nil, e
		}
		g.ResourceName, g.EnvironmentID = r.Name, r.EnvironmentID
		if same, err := grantsLike(c.View, g); err != nil {
			return nil, err
		} else if len(same) > 0 {
			return &same[0], confirmGrant(c.View, g)
		}
		c.Record(request.Event{Type: "grant.created", UserID: userID, Target: r.Ref, EnvironmentID: r.EnvironmentID, After: g})
		return g, c.Alter(records.Selection{Resources: []string{r.Key()}}, func() error {
			return c.Exec("INSERT INTO grants (id, tenant_id, user_id, ref, permissions, expires_at, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
				g.ID, c.Tenant, userID, r.Key(), g.Permissions, g.ExpiresAt, c.Now)
		})
	})
}

// grantsLike returns the grants that give the same person the same as g does, for as long.
func grantsLike(v *request.View, g *records.Grant) ([]records.Grant, error) {
	found, err := records.Grants.Unordered(v.Reader, records.Where("g.tenant_id = ? AND g.ref = ? AND g.user_id = ? AND g.expires_at = ?",
		v.Tenant, g.Resource.Key(), g.UserID, g.ExpiresAt))
	return slices.DeleteFunc(found, func(other records.Grant) bool {
		return !slices.Equal(lists.Distinct(other.Permissions), lists.Distinct(g.Permissions))
	}), err
}

// confirmGrant answers a caller who repeats a grant as if they had been the first to make it.
func confirmGrant(v *request.View, g *records.Grant) error {
	a, err := authority.Of(v)
	if err != nil {
		return err
	}
	return a.CoverHolding(g.Holding())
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

// List returns a member's grants on the resources that the caller may view, oldest first.
func (s Grants) List(ctx context.Context, c *request.Caller, userID string, p paging.Page) (paging.List[records.Grant], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Grant], error) {
		if err := v.PermitAbout(userID); err != nil {
			return paging.List[records.Grant]{}, err
		}
		if _, err := v.User(userID); err != nil {
			return paging.List[records.Grant]{}, err
		}
		return pageOfHoldings(v, records.Grants, "g", userID, p)
	})
}

// Revoke ends a grant, with any copies of it that retries made under an earlier release.
func (s Grants) Revoke(ctx context.Context, c *request.Caller, userID, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if err := c.Permit(schema.ChangeAccess); err != nil {
			return err
		}
		g, err := records.Grants.Get(c.Reader, records.Where("g.id = ? AND g.tenant_id = ? AND g.user_id = ?", id, c.Tenant, userID), "grant", id)
		if err != nil {
			return err
		}
		same, err := grantsLike(c.View, g)
		if err != nil {
			return err
		}
		return c.EndGrants(same, "grant.revoked")
	})
}
