package records

import (
	"iter"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Reach says where in a tenant one person has one permission. It lets SQL pick out the objects that a
// list can hold, so that a page costs what it shows, however many others the tenant has.
type Reach struct {
	Permission string
	// All is true if they have it on everything.
	All bool
	// Environments are those in all of which they have it. The empty one stands for what lies in none.
	Environments []string
	// Holder is the member whose resource roles, ownership and grants add to that, or nil.
	Holder *User
	// Groups are those that the holder is in. Their resource roles and grants add to it too.
	Groups []string
	// Conditions are those that hold, of the ones under which a resource role or an owner may have the permission.
	Conditions []string
	// Owning has an entry for each type that asks a role of its owners, unless the holder has that role everywhere. It
	// lists the environments where they do. The empty one stands for what lies in none.
	Owning map[string][]string
}

// IsEmpty reports whether the reach can include nothing.
func (r Reach) IsEmpty() bool { return !r.All && r.Holder == nil && len(r.Environments) == 0 }

// separateEnvironments is how many environments are each worth a query, which an index answers in order.
const separateEnvironments = 16

// Within returns conditions on the table resources, under an alias or none. Each resource of a type
// that is within reach meets exactly one of them.
func (r Reader) Within(reach Reach, t *schema.ResourceType, alias string) (parts []*Filter) {
	if reach.All {
		return []*Filter{Where("TRUE")}
	}
	environment := alias + "environment_id"
	if len(reach.Environments) > separateEnvironments {
		parts = append(parts, Where(environment+" IN list(?)", sqldb.List(reach.Environments)))
	} else {
		parts = lists.Map(reach.Environments, func(id string) *Filter { return Where(environment+" = ?", id) })
	}
	if reach.Holder == nil {
		return parts
	}
	query, args := r.heldQuery(reach, t)
	if query == "" {
		return parts
	}
	// The empty text keeps SQLite from starting at the environments, which may hold far more.
	held := Where(alias+"ref IN ("+query+")", args...).And("NOT ("+environment+" || '' IN list(?))", sqldb.List(reach.Environments))
	if reach.Holder.Scope == ScopeScoped {
		held.And(environment+" || '' IN list(?)", append(sqldb.List{""}, EnvironmentIDs(reach.Holder.Environments)...))
	}
	return append(parts, held)
}

// heldQuery selects resources, those of a type among them, on which the resource roles, ownership or grants
// of the holder or their groups give the permission. It is empty if the model lets none of them.
func (r Reader) heldQuery(reach Reach, t *schema.ResourceType) (query string, args []any) {
	var sources []string
	var roles []*Filter
	for _, above := range r.Model.Types {
		giving := slices.DeleteFunc(slices.Clone(above.Roles), func(role schema.Role) bool { return !role.Rights().Give(reach.Permission, reach.Conditions) })
		if len(giving) > 0 {
			roles = append(roles, TypeIs("", above.Name).And("role IN list(?)", sqldb.List(RoleNames(giving))))
		}
	}
	if len(roles) > 0 {
		var shared string
		for tables, held := range r.holders(reach) {
			held.AndAny(roles)
			shared, args = shared+"SELECT ref FROM "+tables.ResourceRoles+held.String()+" UNION ", append(args, held.Args...)
		}
		sources = append(sources, "WITH RECURSIVE shared (ref) AS ("+shared+
			"SELECT c.ref FROM shared CROSS JOIN resources c WHERE c.tenant_id = ? AND c.parent = shared.ref) SELECT ref FROM shared")
		args = append(args, r.Tenant)
	}
	if t.OwnerRights().Give(reach.Permission, reach.Conditions) {
		owned := OfType(r.Tenant, t.Name).And("owner_id = ?", reach.Holder.ID)
		if environments, limited := reach.Owning[t.Name]; limited {
			owned.And("environment_id || '' IN list(?)", sqldb.List(environments))
		}
		sources, args = append(sources, "SELECT ref FROM resources"+owned.String()), append(args, owned.Args...)
	}
	if slices.Contains(t.Grantable, reach.Permission) {
		for tables, held := range r.holders(reach) {
			held.Listing("permissions", reach.Permission)
			sources, args = append(sources, "SELECT ref FROM "+tables.Grants+held.String()), append(args, held.Args...)
		}
	}
	return strings.Join(sources, " UNION ALL "), args
}

// holders yields the tables of a reach's holder, and those of their groups, each with a filter for their rows.
func (r Reader) holders(reach Reach) iter.Seq2[HolderTables, *Filter] {
	return func(yield func(HolderTables, *Filter) bool) {
		if yield(UserTables, Where("tenant_id = ? AND user_id = ?", r.Tenant, reach.Holder.ID)) && len(reach.Groups) > 0 {
			yield(GroupTables, Where("tenant_id = ? AND group_id IN list(?) AND "+uncovered, r.Tenant, sqldb.List(reach.Groups)))
		}
	}
}

// ReachesAnything reports whether a reach includes an environment, or may include a resource.
func (r Reader) ReachesAnything(reach Reach) (bool, error) {
	if reach.All || len(reach.Environments) > 0 || reach.Holder == nil {
		return reach.All || len(reach.Environments) > 0, nil
	}
	for i := range r.Model.Types {
		if query, args := r.heldQuery(reach, &r.Model.Types[i]); query != "" {
			if some, err := r.Exists("FROM ("+query+") held", args...); err != nil || some {
				return some, err
			}
		}
	}
	return false, nil
}
