// Package zedname owns the names that the schema compiler and the tuple writer must agree on, and
// the escaping of IDs. Live SpiceDB data depends on every one of them: none may change.
package zedname

import "strings"

// Definitions that every compiled schema has, beside tenant, environment and the resource types.
const (
	User         = "user"
	Platform     = "platform"      // one object, PlatformID, with a relation for each platform role
	SupportGrant = "support_grant" // tenant/grant, with a relation for each support role
	CustomRole   = "custom_role"   // tenant/role, with Includes relations
	RoleHolders  = "role_holders"  // the people who hold one custom role in one place
	Dormant      = "dormant"       // tenant, with a relation for each tenant role; grants nothing
	Invitation   = "invitation"    // a subject of Dormant
	Sequence     = "sequence"      // a tenant, or PlatformStream; fences late writes
	Step         = "step"          // the subject of Sequence
)

// Group is the definition that a model with groups adds. Its objects are tenant/group.
const Group = "group"

// The names that a model with groups adds.
const (
	Member = "member" // Group -> user, and the members of each subgroup
	// InReach is the permission, on the tenant, an environment or a resource, of the active members who have reach there.
	InReach = "in_reach"
	// WithScopeAll is the tenant's permission of the active members whose scope is all.
	WithScopeAll = "with_scope_all"
	// InScope is an environment's permission of the active members who are scoped to it.
	InScope = "in_scope"
)

// OwnerInRole is a resource's permission of its owner while they hold a tenant role that the model asks of owners.
const OwnerInRole = "owner_in_role"

// PlatformID is the ID of the one Platform object.
const PlatformID = "ambit"

// PlatformStream is the ID of the platform's Sequence object. No escaped ID contains a bar.
const PlatformStream = "|platform"

// Relations with fixed names.
const (
	Parent       = "parent"        // environment or resource -> what it lies in
	Owner        = "owner"         // resource -> user
	Staff        = "staff"         // tenant -> Platform, and each SupportGrant (expiring)
	Custom       = "custom"        // tenant or environment -> RoleHolders
	ScopedCustom = "scoped_custom" // tenant -> the RoleHolders of scoped members
	Holder       = "holder"        // RoleHolders -> user
	Role         = "role"          // RoleHolders -> CustomRole
	At           = "at_step"       // Sequence -> Step
)

// Permission is the name of the permission kind.action on every definition that has it.
func Permission(name string) string { return strings.Replace(name, ".", "_", 1) }

// AnyPlan is a permission that needs a plan feature, without that condition.
func AnyPlan(permission string) string { return Permission(permission) + "_any_plan" }

// Outright is a permission on which a condition bears, as it is held without one. It leaves out the plan and all conditions.
func Outright(permission string) string { return Permission(permission) + "_outright" }

// If derives a permission, named kind.action like any other, for those who hold one under a condition. With no
// condition it is the permission itself.
func If(permission, condition string) string {
	if condition == "" {
		return permission
	}
	return permission + "_if_" + condition
}

// OwnerRole derives a tenant-level permission, named kind.action like any other, for those who hold a tenant role that
// the model asks of the owners of a type.
func OwnerRole(resourceType string) string { return resourceType + ".owner_role" }

// Settings is the tenant's relation, to user:*, whose caveat is a condition and whose context is the tenant's settings for it.
func Settings(condition string) string { return "settings_" + condition }

// Condition is the permission that holds, for everyone, where a condition does.
func Condition(condition string) string { return "condition_" + condition }

// Everywhere is the tenant's form of a tenant-level permission without the roles that are scoped: what environments inherit.
func Everywhere(permission string) string { return Permission(permission) + "_everywhere" }

// Scoped is the tenant's relation for members who hold a role in some environments only.
func Scoped(role string) string { return "scoped_" + role }

// Granted is a resource's relation for the people who hold a grant of the permission.
func Granted(permission string) string { return "granted_" + Permission(permission) }

// ForGroups is the twin of a relation that holds people. It holds groups.
func ForGroups(relation string) string { return "group_" + relation }

// Includes is the CustomRole relation, to user:*, that says the role has the permission.
func Includes(permission string) string { return "includes_" + Permission(permission) }

// Plan is the tenant's relation, to user:*, that says it is on the plan.
func Plan(plan string) string { return "plan_" + plan }

// Feature is the permission that holds, for everyone, where the tenant's plan has the feature.
func Feature(feature string) string { return "feature_" + feature }

const hexDigits = "0123456789ABCDEF"

func plain(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_' || c == '-'
}

// Escape writes each byte outside [A-Za-z0-9_-] as =XX.
func Escape(id string) string {
	clean := 0
	for clean < len(id) && plain(id[clean]) {
		clean++
	}
	if clean == len(id) {
		return id
	}
	out := append(make([]byte, 0, len(id)+16), id[:clean]...)
	for _, c := range []byte(id[clean:]) {
		if plain(c) {
			out = append(out, c)
		} else {
			out = append(out, '=', hexDigits[c>>4], hexDigits[c&15])
		}
	}
	return string(out)
}

// Unescape reverses Escape. It reports false for text that Escape never writes.
func Unescape(escaped string) (string, bool) {
	out := make([]byte, 0, len(escaped))
	for i := 0; i < len(escaped); i++ {
		c := escaped[i]
		if !plain(c) {
			if c != '=' || i+2 >= len(escaped) {
				return "", false
			}
			high, low := strings.IndexByte(hexDigits, escaped[i+1]), strings.IndexByte(hexDigits, escaped[i+2])
			if c = byte(high<<4 | low); high < 0 || low < 0 || plain(c) {
				return "", false
			}
			i += 2
		}
		out = append(out, c)
	}
	return string(out), true
}

// AnyConditions is a permission of Sequence that a schema has if its model has conditions. Nobody has the permission.
const AnyConditions = "conditions"

// TheseConditions is another such permission, whose name changes with the conditions.
func TheseConditions(digest string) string { return AnyConditions + "_" + digest }
