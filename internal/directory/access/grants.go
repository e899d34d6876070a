package access

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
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

// scopeOf returns where a holder can be given grants: within a member's reach, or for a group anywhere. The error is NotFound if there is no such holder.
func scopeOf(v *request.View, holder records.Holder) (records.Assignment, error) {
	if holder.Group != "" {
		_, err := v.Group(holder.Group)
		return records.Assignment{}, err
	}
	member, err := v.User(holder.User)
	if err != nil {
		return records.Assignment{}, err
	}
	return member.Assignment(), nil
}

// Create gives a member or a group permissions on a resource. If the holder has the very same grant, as after a retry,
// it returns that one.
func (s Grants) Create(ctx context.Context, c *request.Caller, holder records.Holder, in NewGrant) (*records.Grant, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Grant, error) {
		if err := c.Permit(schema.ChangeAccess); err != nil {
			return nil, err
		}
		scope, err := scopeOf(c.View, holder)
		if err != nil {
			return nil, err
		}
		t, err := c.ResourceType("resource_type", in.Resource.Type)
		if err := cmp.Or(err, input.Required("resource_id", in.Resource.ID, input.MaxID)); err != nil {
			return nil, err
		}
		g := &records.Grant{ID: c.NewID(), UserID: holder.User, GroupID: holder.Group, Resource: in.Resource, CreatedAt: c.Now}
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
		if !scope.Includes(r.EnvironmentID) {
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
		c.Record(request.Event{Type: events.GrantCreated, UserID: holder.User, Target: r.Ref, EnvironmentID: r.EnvironmentID, After: g})
		return g, c.Alter(records.Selection{Resources: []string{r.Key()}}, func() error {
			return c.Exec("INSERT INTO "+holder.Tables().Grants+" (id, tenant_id, "+holder.Tables().Column+", ref, permissions, expires_at, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)",
				g.ID, c.Tenant, holder.HolderID(), r.Key(), g.Permissions, g.ExpiresAt, c.Now)
		})
	})
}

// grantsLike returns the grants that give the same holder the same as g does, for as long.
func grantsLike(v *request.View, g *records.Grant) ([]records.Grant, error) {
	table, f := v.GrantsOf(g.Holding().Holder)
	found, err := table.Unordered(v.Reader, f.And("g.ref = ? AND g.expires_at = ?", g.Resource.Key(), g.ExpiresAt))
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

// List returns the grants of a member or a group on the resources that the caller may view, oldest first.
func (s Grants) List(ctx context.Context, c *request.Caller, holder records.Holder, p paging.Page) (paging.List[records.Grant], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Grant], error) {
		if err := v.PermitAbout(holder.User); err != nil {
			return paging.List[records.Grant]{}, err
		}
		if _, err := scopeOf(v, holder); err != nil {
			return paging.List[records.Grant]{}, err
		}
		table, f := v.GrantsOf(holder)
		if own := holder == (records.Holder{User: v.Who.User}); !own {
			if err := v.KeepVisibleResources(f); err != nil {
				return paging.List[records.Grant]{}, err
			}
		}
		return table.Page(v.Reader, f, p)
	})
}

// Revoke ends a grant, with any copies of it that retries made under an earlier release.
func (s Grants) Revoke(ctx context.Context, c *request.Caller, holder records.Holder, id string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if err := c.Permit(schema.ChangeAccess); err != nil {
			return err
		}
		table, f := c.GrantsOf(holder)
		g, err := table.Get(c.Reader, f.And("g.id = ?", id), "grant", id)
		if err != nil {
			return err
		}
		same, err := grantsLike(c.View, g)
		if err != nil {
			return err
		}
		return c.EndGrants(same, events.GrantRevoked)
	})
}
