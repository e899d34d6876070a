package upkeep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// refuseUnsoundRoles refuses a migration that would leave people with roles as no request could: a tenant
// with no active owner or with too many, a role limited to environments that must not be, or a group with the owner role.
func refuseUnsoundRoles(r records.Reader, next *schema.Model, moves map[string]string) (err error) {
	var problems []string
	count := func(problem, from string, args ...any) {
		if err != nil {
			return
		}
		var n int
		if n, err = sqldb.Value[int](r.Ctx, r.SQL, "SELECT COUNT(*) FROM "+from, args...); n > 0 {
			problems = append(problems, fmt.Sprintf("%s (%d)", problem, n))
		}
	}
	was, owner := r.Model.Roles[0].Name, next.Roles[0].Name
	// owners are the live roles whose holders will have the owner role.
	var owners sqldb.List
	for _, role := range r.Model.Roles {
		becomes := cmp.Or(moves[role.Name], role.Name)
		if becomes == owner {
			owners = append(owners, role.Name)
			count("groups with the owner role "+owner, "groups WHERE role = ? AND NOT custom_role", role.Name)
		}
		// A role that merely stops being scopable leaves its holders as they are.
		if becomes == owner && role.Name != was || becomes != role.Name && role.Name != was && !next.Role(becomes).Scopable {
			what := " with the role " + becomes + " limited to some environments"
			count("members"+what, "members WHERE role = ? AND NOT custom_role AND scoped", role.Name)
			count("groups"+what, "groups WHERE role = ? AND NOT custom_role AND scoped", role.Name)
			count("pending invitations"+what, "invitations WHERE role = ? AND NOT custom_role AND scoped AND status = 'pending'", role.Name)
		}
	}
	if !slices.Contains(owners, was) {
		count("tenants with no active "+owner, `tenants t WHERE NOT EXISTS (SELECT 1 FROM members m JOIN accounts a ON a.id = m.user_id
			WHERE m.tenant_id = t.id AND m.role IN list(?) AND NOT m.custom_role AND NOT m.suspended AND a.active)`, owners)
	}
	if next.SingleOwner && (!r.Model.SingleOwner || !slices.Equal(owners, []string{was})) {
		count("tenants with more than one "+owner,
			"(SELECT 1 FROM members WHERE role IN list(?) AND NOT custom_role GROUP BY tenant_id HAVING COUNT(*) > 1) AS several", owners)
	}
	if err != nil || len(problems) == 0 {
		return err
	}
	return refusal.New(refusal.KindConflict, "in_use", "The migration would leave %s. Change their roles first.", strings.Join(problems, "; "))
}
