package questions

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

// An import of users reads the first six of these columns, the status and the groups.
var (
	reviewColumns = []string{
		"id", "email", "name", "role", "access_scope", "environments", "status", "mfa_enabled", "last_login", "created_at", "grants", "resource_roles", "owns",
	}
	groupColumns     = []string{"groups", "inherited_groups", "group_roles"}
	conditionColumns = []string{"conditional"}
	allColumns       = slices.Concat(reviewColumns, groupColumns, conditionColumns)
)

// Columns returns the titles for EachRow. There are some for groups and for conditions only in a model that has them.
func (s Reviews) Columns(ctx context.Context, c *request.Caller) ([]string, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) ([]string, error) {
		columns := reviewColumns
		if v.Model.Groups {
			columns = slices.Concat(columns, groupColumns)
		}
		if len(v.Model.Conditions) > 0 {
			columns = slices.Concat(columns, conditionColumns)
		}
		return columns, nil
	})
}

// EachRow visits the access review of the members who match, as the rows of a table with some Columns. A refusal comes before the first visit.
func (s Reviews) EachRow(ctx context.Context, c *request.Caller, among records.UserFilter, columns []string, visit func(cells ...string) error) error {
	wanted := lists.Map(allColumns, func(title string) bool { return slices.Contains(columns, title) })
	for last := ""; ; {
		entries, err := request.Read(ctx, s.requests, c, func(v *request.View) ([]ReviewEntry, error) {
			members, err := reviewed(v, among)
			if err != nil {
				return nil, err
			}
			users, err := records.Users.After(v.Reader, *members, last, paging.MaxLimit)
			if err != nil {
				return nil, err
			}
			return review(v, users)
		})
		for _, e := range entries {
			if last, err = e.ID, e.eachRow(func(cells ...string) error { return visit(lists.Keep(cells, wanted)...) }); err != nil {
				break
			}
		}
		if err != nil || len(entries) < paging.MaxLimit {
			return err
		}
	}
}

// heldCells returns the items of each cell that lists what a member holds.
func (e ReviewEntry) heldCells() [][]string {
	var direct, inherited, roles []string
	for _, g := range e.Groups {
		until := untilCell(records.DeadlineOf(g.Until))
		if g.Role != "" {
			role := g.RoleOf(&e.User)
			if role.Scoped {
				role.Role += " in [" + strings.Join(role.Environments, ", ") + "]"
			}
			roles = append(roles, role.Role+until+viaCell(g.ID))
		}
		if until != "" {
			until = " (" + strings.TrimSpace(until) + ")"
		}
		if !g.Direct {
			inherited = append(inherited, g.ID+until)
		} else if g.ID != records.Everyone {
			direct = append(direct, g.ID+until)
		}
	}
	return [][]string{
		lists.Map(e.Grants(), func(g records.Grant) string {
			return g.Resource.Key() + " (" + strings.Join(g.Actions(), ", ") + untilCell(g.ExpiresAt) + viaCell(g.GroupID) + ")"
		}),
		lists.Map(e.ResourceRoles(), func(r HeldRole) string {
			return r.Resource.Key() + " (" + r.Role + untilCell(r.ExpiresAt) + viaCell(r.GroupID) + ")"
		}),
		lists.Map(e.Owns, Found.Key), direct, inherited, roles, lists.Map(e.Conditional(), ConditionalAccess.String),
	}
}

func untilCell(deadline *time.Time) string {
	if deadline == nil {
		return ""
	}
	return " until " + timeCell(deadline)
}

func viaCell(group string) string {
	if group == "" {
		return ""
	}
	return " via " + group
}

// eachRow visits one row, or several for someone who holds more than a spreadsheet's cell takes.
func (e ReviewEntry) eachRow(visit func(cells ...string) error) error {
	held := e.heldCells()
	for more := true; more; {
		more = false
		cells := []string{
			e.ID, e.Email, e.Name, e.Role, string(e.Scope), strings.Join(records.EnvironmentIDs(e.Environments), "; "),
			string(e.Status), fmt.Sprint(e.MFAEnabled), timeCell(e.LastLogin), timeCell(&e.CreatedAt),
		}
		for i, list := range held {
			taken := fitInCell(list)
			cells, held[i] = append(cells, strings.Join(list[:taken], "; ")), list[taken:]
			more = more || len(held[i]) > 0
		}
		if err := visit(cells...); err != nil {
			return err
		}
	}
	return nil
}

// fitInCell counts the items that fit in one cell. Excel cuts a cell short at 32,767 characters.
func fitInCell(items []string) int {
	room := 32_000
	for i, item := range items {
		if room -= len(item) + len("; "); room < 0 {
			return max(i, 1)
		}
	}
	return len(items)
}

func timeCell(at *time.Time) string {
	if at == nil {
		return ""
	}
	return at.UTC().Format(time.RFC3339)
}
