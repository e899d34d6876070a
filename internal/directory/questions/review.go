package questions

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Reviews list all that each member holds.
type Reviews struct{ requests *request.Runner }

// ReviewEntry is one member, with all that they hold on the resources that the caller may view.
type ReviewEntry struct {
	records.User
	Owns   []Found
	Groups []records.UserGroup

	// given has what each person and group of the entry's page was given. Its entries share it.
	given map[records.Holder]*given
	// roles has the rights of each tenant role, for Conditional.
	roles map[string]schema.Rights
	model *schema.Model
}

type given struct {
	grants []records.Grant
	roles  []HeldRole
}

// HeldRole is a role on a resource. GroupID is set if a group holds it.
type HeldRole struct {
	Resource                                   records.Ref
	ResourceName, EnvironmentID, Role, GroupID string
	ExpiresAt                                  *time.Time
}

// Grants returns the member's own grants, and then those of their groups where the member has reach. One of a group
// ends when the membership does, if that is sooner.
func (e ReviewEntry) Grants() []records.Grant {
	return gather(e, func(g *given) []records.Grant { return g.grants }, func(g *records.Grant) (string, **time.Time) { return g.EnvironmentID, &g.ExpiresAt })
}

// ResourceRoles is Grants for roles on resources.
func (e ReviewEntry) ResourceRoles() []HeldRole {
	return gather(e, func(g *given) []HeldRole { return g.roles }, func(r *HeldRole) (string, **time.Time) { return r.EnvironmentID, &r.ExpiresAt })
}

func gather[T any](e ReviewEntry, of func(*given) []T, fields func(*T) (environment string, deadline **time.Time)) []T {
	all, scope := append([]T{}, of(e.given[records.Holder{User: e.ID}])...), e.Assignment()
	for _, g := range e.Groups {
		for _, held := range of(e.given[records.Holder{Group: g.ID}]) {
			if environment, deadline := fields(&held); scope.Includes(environment) {
				*deadline = sooner(*deadline, g.Until)
				all = append(all, held)
			}
		}
	}
	return all
}

func sooner(deadline *time.Time, other relations.Expiry) *time.Time {
	return records.DeadlineOf(records.Sooner(records.ExpiryOf(deadline), other))
}

// throughGroups is at most how many grants and resource roles the member has through groups.
func (e ReviewEntry) throughGroups() (count int) {
	for _, g := range e.Groups {
		held := e.given[records.Holder{Group: g.ID}]
		count += len(held.grants) + len(held.roles)
	}
	return count
}

// maxThroughGroups ends a page early. Every member of a group repeats all that the group holds.
const maxThroughGroups = 50_000

// reviewed passes the guard of a review, and selects its members.
func reviewed(v *request.View, among records.UserFilter) (*records.Filter, error) {
	if err := v.Permit(schema.ViewUsers); err != nil {
		return nil, err
	}
	return v.UsersAmong(among)
}

// List returns the access of each member who matches. By ID, which is its own order, a page may end early.
func (s Reviews) List(ctx context.Context, c *request.Caller, among records.UserFilter, p paging.Page) (paging.List[ReviewEntry], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (list paging.List[ReviewEntry], err error) {
		members, err := reviewed(v, among)
		if err != nil {
			return list, err
		}
		users, err := records.Users.Page(v.Reader, members, p)
		if err != nil {
			return list, err
		}
		entries, err := review(v, users.Items)
		if err != nil {
			return list, err
		}
		for i, count := 0, 0; i < len(entries)-1 && p.Order == (paging.Order{}); i++ {
			if count += entries[i].throughGroups(); count >= maxThroughGroups {
				entries = entries[:i+1]
				users.Next = paging.CursorAfter(v.Tenant, records.Users.From, entries[i].ID)
			}
		}
		return paging.With(users, entries), nil
	})
}

func review(v *request.View, users []records.User) ([]ReviewEntry, error) {
	if err := v.WithEnvironments(users); err != nil {
		return nil, err
	}
	groups, err := v.GroupsOf(users...)
	if err != nil {
		return nil, err
	}
	roles, err := rightsOfRoles(v.Reader)
	if err != nil {
		return nil, err
	}
	entries, byID, all := make([]ReviewEntry, len(users)), map[string]*ReviewEntry{}, map[records.Holder]*given{}
	var groupIDs []string
	for i, u := range users {
		entries[i] = ReviewEntry{User: u, Groups: groups[u.ID], given: all, roles: roles, model: v.Model}
		byID[u.ID], all[records.Holder{User: u.ID}] = &entries[i], new(given)
		for _, g := range groups[u.ID] {
			if holder := (records.Holder{Group: g.ID}); all[holder] == nil {
				all[holder], groupIDs = new(given), append(groupIDs, g.ID)
			}
		}
	}
	ids := sqldb.List(lists.Map(users, records.Users.KeyOf))
	owning := records.Where("tenant_id = ? AND owner_id IN list(?)", v.Tenant, ids)
	if err := cmp.Or(givenToPeople(v, ids, all), givenToGroups(v, groupIDs, all), v.KeepVisibleHoldings(owning, "owner_id")); err != nil {
		return nil, err
	}
	var owner string
	var owned Found
	return entries, sqldb.Each(v.Ctx, v.SQL, []any{&owner, &owned.Ref, &owned.Name}, func() error {
		byID[owner].Owns = append(byID[owner].Owns, owned)
		return nil
	}, "SELECT owner_id, ref, name FROM resources r"+owning.String()+" ORDER BY 1, 2", owning.Args...)
}

func givenToPeople(v *request.View, ids sqldb.List, all map[records.Holder]*given) error {
	granted := records.Where("g.tenant_id = ? AND g.user_id IN list(?)", v.Tenant, ids)
	shared := records.Where("h.tenant_id = ? AND h.user_id IN list(?)", v.Tenant, ids)
	if err := cmp.Or(v.KeepVisibleHoldings(granted, "g.user_id"), v.KeepVisibleHoldings(shared, "h.user_id")); err != nil {
		return err
	}
	byResource := records.ResourceMembers
	byResource.Key = "h.user_id, h.ref"
	roles, err := byResource.All(v.Reader, shared)
	for _, m := range roles {
		held := all[records.Holder{User: m.UserID}]
		held.roles = append(held.roles, HeldRole{m.Resource, m.ResourceName, m.EnvironmentID, m.Role, "", m.ExpiresAt})
	}
	return cmp.Or(err, addGrants(v, records.Grants, granted, all))
}

func givenToGroups(v *request.View, ids sqldb.List, all map[records.Holder]*given) error {
	if len(ids) == 0 {
		return nil
	}
	granted := records.Where("g.tenant_id = ? AND g.group_id IN list(?)", v.Tenant, ids)
	shared := records.Where("h.tenant_id = ? AND h.group_id IN list(?)", v.Tenant, ids)
	if err := cmp.Or(v.KeepVisibleResources(granted), v.KeepVisibleResources(shared)); err != nil {
		return err
	}
	byResource := records.ResourceGroups
	byResource.Key = "h.group_id, h.ref"
	roles, err := byResource.All(v.Reader, shared)
	for _, g := range roles {
		held := all[records.Holder{Group: g.GroupID}]
		held.roles = append(held.roles, HeldRole{g.Resource, g.ResourceName, g.EnvironmentID, g.Role, g.GroupID, g.ExpiresAt})
	}
	return cmp.Or(err, addGrants(v, records.GroupGrants, granted, all))
}

func addGrants(v *request.View, table records.Table[records.Grant], f *records.Filter, all map[records.Holder]*given) error {
	grants, err := table.All(v.Reader, f)
	for _, g := range grants {
		held := all[g.Holding().Holder]
		held.grants = append(held.grants, g)
	}
	return err
}
