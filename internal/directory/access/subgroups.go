package access

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// AddSubgroup makes the members of a child belong to a group, and returns the child.
func (s Groups) AddSubgroup(ctx context.Context, c *request.Caller, id, childID string) (*records.Group, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.Group, error) {
		if _, err := editableGroup(c, id); err != nil {
			return nil, err
		}
		child, err := c.Group(childID)
		if err != nil {
			return nil, err
		}
		if there, err := hasSubgroup(c.View, id, childID); err != nil || there {
			return child, err
		}
		if err := checkNesting(c.View, id, childID); err != nil {
			return nil, err
		}
		c.Record(request.Event{Type: events.GroupSubgroupAdded, Target: records.GroupRef(id), After: events.Subgroup{ID: childID}})
		return child, c.Alter(records.Selection{Groups: []string{childID}}, func() error {
			return c.Exec("INSERT INTO subgroups (tenant_id, group_id, child_id, created_at) VALUES (?, ?, ?, ?)", c.Tenant, id, childID, c.Now)
		})
	})
}

func hasSubgroup(v *request.View, id, childID string) (bool, error) {
	return v.Exists("FROM subgroups WHERE tenant_id = ? AND group_id = ? AND child_id = ?", v.Tenant, id, childID)
}

func checkNesting(v *request.View, id, childID string) error {
	if childID == records.Everyone {
		return refusal.Invalid("child_id", "is everyone, which cannot be put in a group: give it resource roles and grants of its own")
	}
	above, err := v.Above(id)
	if err != nil {
		return err
	}
	if chain := above.Chains(id)[childID]; chain != nil {
		return refusal.New(refusal.KindConflict, "cycle", "Groups cannot form a cycle, and this would make one: %s.",
			strings.Join(slices.Concat([]string{childID}, chain), " in "))
	}
	below, err := v.Below(childID)
	if err != nil {
		return err
	}
	if levels := above.Levels(id) + below.Levels(childID); levels > records.MaxGroupLevels {
		return refusal.Invalid("child_id", "would make a chain of %d groups, which is too deep: groups nest at most %d levels", levels, records.MaxGroupLevels)
	}
	return checkChains(v, id, childID, below.From(childID))
}

// checkChains refuses a nesting that gives a child, or one of the groups within it, too many ways into another group.
func checkChains(v *request.View, id, childID string, within []string) error {
	above, err := v.Above(append(slices.Clone(within), id)...)
	if err != nil {
		return err
	}
	above[childID] = append(above[childID], id)
	for _, start := range within {
		if len(above[start]) < 2 { // It has no more ways than its one parent has.
			continue
		}
		if end, chains := above.MostChains(start); chains > records.MaxGroupChains {
			return refusal.Invalid("child_id", "would put %q in %q by %d different chains of groups, and the limit is %d", start, end, chains, records.MaxGroupChains)
		}
	}
	return nil
}

// RemoveSubgroup takes a child out of a group.
func (s Groups) RemoveSubgroup(ctx context.Context, c *request.Caller, id, childID string) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error {
		if _, err := editableGroup(c, id); err != nil {
			return err
		}
		if there, err := hasSubgroup(c.View, id, childID); err != nil || !there {
			return cmp.Or(err, error(refusal.New(refusal.KindNotFound, "not_found", "%.256q is not a direct subgroup of the group %q.", childID, id)))
		}
		c.Record(request.Event{Type: events.GroupSubgroupRemoved, Target: records.GroupRef(id), Before: events.Subgroup{ID: childID}})
		return c.Alter(records.Selection{Groups: []string{childID}}, func() error {
			return c.Exec("DELETE FROM subgroups WHERE tenant_id = ? AND group_id = ? AND child_id = ?", c.Tenant, id, childID)
		})
	})
}

// Subgroups lists, by ID, the groups that are directly in a group.
func (s Groups) Subgroups(ctx context.Context, c *request.Caller, id string, p paging.Page) (paging.List[records.Group], error) {
	return s.neighbours(ctx, c, id, "SELECT child_id FROM subgroups WHERE tenant_id = ? AND group_id = ?", p)
}

// Parents lists, by ID, the groups that a group is directly in.
func (s Groups) Parents(ctx context.Context, c *request.Caller, id string, p paging.Page) (paging.List[records.Group], error) {
	return s.neighbours(ctx, c, id, "SELECT group_id FROM subgroups WHERE tenant_id = ? AND child_id = ?", p)
}

func (s Groups) neighbours(ctx context.Context, c *request.Caller, id, query string, p paging.Page) (paging.List[records.Group], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.Group], error) {
		if _, err := groupFor(v, schema.ViewUsers, id); err != nil {
			return paging.List[records.Group]{}, err
		}
		return pageOfGroups(v, records.Where("tenant_id = ? AND id IN ("+query+")", v.Tenant, v.Tenant, id), p)
	})
}
