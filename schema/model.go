// Package schema owns Ambit's access models: the YAML format that a team writes, the built-in
// models, and the compiler that turns a model into a SpiceDB schema and reads it back.
package schema

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/lists"
)

// The two object types that every model has, beside the resource types it declares.
const (
	Tenant      = "tenant"
	Environment = "environment"
)

// Model is a resolved access model: patterns and inheritance are already expanded, and every name
// refers to something declared. Treat it as read-only; it is shared between goroutines.
type Model struct {
	Format      int    `json:"format"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`

	Permissions []Permission   `json:"permissions"`
	Types       []ResourceType `json:"resource_types,omitempty"`
	// EnvironmentGuards guard the operations on environments.
	EnvironmentGuards ObjectGuards `json:"environment_guards"`

	// Roles is never empty. The first is the owner role.
	Roles       []Role `json:"roles"`
	DefaultRole string `json:"default_role"`
	// SingleOwner lets exactly one person in a tenant hold the owner role.
	SingleOwner bool `json:"single_owner,omitempty"`

	// Groups lets a tenant gather its members in groups, which hold roles, resource roles and grants.
	Groups bool `json:"groups,omitempty"`

	// Conditions may be empty. A permission needs one through RequiredFor, or is held under one through Role.If or ResourceType.OwnerIf.
	Conditions []Condition `json:"conditions,omitempty"`
	// retired are conditions of an earlier model, whose caveats the schema keeps for one stage of a migration.
	retired []Condition

	// Plans may be empty. The first is the default.
	Plans         []Plan         `json:"plans,omitempty"`
	PlatformRoles []PlatformRole `json:"platform_roles,omitempty"`
	// DefaultPlatformRole, if set, is the role of an account that was given none. It carries nothing.
	DefaultPlatformRole string `json:"default_platform_role,omitempty"`
	// SupportRoles are the tenant roles that a support grant may take.
	SupportRoles []string `json:"support_roles,omitempty"`

	// Guards gives the permission, or AnyMember, that each of Ambit's own operations needs. An
	// operation that is absent is open to the owner role only, except ExportAudit: see Guard.
	Guards map[Operation]string `json:"guards,omitempty"`
	Routes []Route              `json:"routes,omitempty"`

	AuthZEN AuthZEN `json:"authzen,omitzero"`
}

// Permission is something a person may be allowed to do, named kind.action.
type Permission struct {
	Name string `json:"name"`
	// TenantLevel permissions hold on the tenant as a whole even for a scoped member.
	TenantLevel bool `json:"tenant_level,omitempty"`
	// Feature is the plan feature that the permission needs, if any.
	Feature string `json:"feature,omitempty"`
	// Conditional is true if a condition bears on it, for anyone.
	Conditional bool `json:"conditional,omitempty"`
}

// Kind is the part of the name before the dot.
func (p Permission) Kind() string {
	kind, _, _ := strings.Cut(p.Name, ".")
	return kind
}

// Role is a named set of permissions, held in a tenant or on one resource.
type Role struct {
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Permissions []string `json:"permissions,omitempty"`
	// If has the permissions that the role has only under a condition. None of them is among Permissions.
	If []Conditional `json:"if,omitempty"`
	// Scopable tenant roles may be limited to some environments.
	Scopable bool `json:"scopable,omitempty"`
	// Level is a tenant role's rank, for a product to show, or 0. It decides nothing.
	Level int `json:"level,omitempty"`
}

// ResourceType is a kind of object that lives in a tenant.
type ResourceType struct {
	Name string `json:"name"`
	// Parents lists where one may live: Tenant, Environment or other resource types.
	Parents []string `json:"parents"`
	// Roles are held on one resource. A creator gets the first.
	Roles []Role `json:"roles,omitempty"`
	// Owner lists the permissions that a resource's owner has on it.
	Owner []string `json:"owner,omitempty"`
	// OwnerIf has those that the owner has only under a condition.
	OwnerIf []Conditional `json:"owner_if,omitempty"`
	// OwnerRoles, unless empty, are tenant roles. Ownership then gives nothing to a member who holds none of them.
	OwnerRoles []string `json:"owner_roles,omitempty"`
	// Grantable lists the permissions, all of this type's kind, that a grant may give.
	Grantable []string     `json:"grantable,omitempty"`
	Guards    ObjectGuards `json:"guards"`
}

// ObjectGuards name the permission that each operation on an object needs. An empty one leaves
// the operation to the owner role.
type ObjectGuards struct {
	View   string `json:"view,omitempty"`
	Create string `json:"create,omitempty"`
	Update string `json:"update,omitempty"`
	Delete string `json:"delete,omitempty"`
	Share  string `json:"share,omitempty"`
}

// Plan is a set of features that a tenant pays for.
type Plan struct {
	Name     string   `json:"name"`
	Features []string `json:"features,omitempty"`
}

// PlatformRole is held across all tenants, by the product's own staff.
type PlatformRole struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// Everything carries every permission in every tenant, every Power, the operations that have
	// no guard, and the management of platform users. Permissions and Powers are then complete.
	Everything  bool     `json:"everything,omitempty"`
	Permissions []string `json:"permissions,omitempty"`
	Powers      []Power  `json:"powers,omitempty"`
}

// Power is something a platform role may do that no tenant's permission covers.
type Power string

// The powers of platform roles.
const (
	ListTenants   Power = "list_tenants"
	ManageTenants Power = "manage_tenants" // create, rename and delete
	ChangePlans   Power = "change_plans"
	Support       Power = "support" // create and hold support grants
)

// Operation is one of Ambit's own operations, which a model may guard with a permission.
type Operation string

// The operations that a model may guard.
const (
	ViewUsers         Operation = "view_users"
	InviteUsers       Operation = "invite_users"
	ChangeAccess      Operation = "change_access"
	RemoveUsers       Operation = "remove_users"
	ResetMFA          Operation = "reset_mfa"
	ManageCredentials Operation = "manage_credentials"
	CreateAPIKey      Operation = "create_api_key"
	ReadAudit         Operation = "read_audit"
	ExportAudit       Operation = "export_audit"
	ManageRoles       Operation = "manage_roles"
	ManageGroups      Operation = "manage_groups"
	ManageConditions  Operation = "manage_conditions"
	RenameTenant      Operation = "rename_tenant"
	DeleteTenant      Operation = "delete_tenant"
	TransferTenant    Operation = "transfer_tenant"
)

// AnyMember is the guard that opens an operation to every member who is not suspended.
const AnyMember = "any_member"

// Route is one row of the gateway's route table.
type Route struct {
	Method string `json:"method"`
	// Path is matched segment by segment; a segment such as :agent_id matches any one.
	Path string `json:"path"`
	// Requires is Public, Authenticated or a permission.
	Requires string `json:"requires"`
	// ResourceType and ResourceParam, when set, name the object on which the permission is asked
	// and the path parameter that holds its ID. Otherwise it is asked on the tenant.
	ResourceType  string `json:"resource_type,omitempty"`
	ResourceParam string `json:"resource_param,omitempty"`
}

// What a route may require, other than a permission.
const (
	Public        = "public"
	Authenticated = "authenticated"
)

func find[T any](list []T, match func(*T) bool) *T {
	for i := range list {
		if match(&list[i]) {
			return &list[i]
		}
	}
	return nil
}

// Permission returns the permission called kind.action or kind:action, or nil.
func (m *Model) Permission(name string) *Permission {
	name = strings.Replace(name, ":", ".", 1)
	return find(m.Permissions, func(p *Permission) bool { return p.Name == name })
}

// Guard returns the permission, or AnyMember, that an operation needs. It is empty for one that is open
// to the owner role only. ExportAudit has the guard of ReadAudit unless the model gives it one.
func (m *Model) Guard(operation Operation) string {
	guard, given := m.Guards[operation]
	if !given && operation == ExportAudit {
		return m.Guards[ReadAudit]
	}
	return guard
}

// Role returns the built-in tenant role with this name, or nil.
func (m *Model) Role(name string) *Role {
	return find(m.Roles, func(r *Role) bool { return r.Name == name })
}

// Type returns the resource type with this name, or nil.
func (m *Model) Type(name string) *ResourceType {
	return find(m.Types, func(t *ResourceType) bool { return t.Name == name })
}

// Plan returns the plan with this name, or nil.
func (m *Model) Plan(name string) *Plan {
	return find(m.Plans, func(p *Plan) bool { return p.Name == name })
}

// PlanNames lists the plans, in the model's order.
func (m *Model) PlanNames() []string {
	return lists.Map(m.Plans, func(p Plan) string { return p.Name })
}

// PlatformRole returns the platform role with this name, or nil.
func (m *Model) PlatformRole(name string) *PlatformRole {
	return find(m.PlatformRoles, func(r *PlatformRole) bool { return r.Name == name })
}

// Role returns the resource role with this name, or nil.
func (t *ResourceType) Role(name string) *Role {
	return find(t.Roles, func(r *Role) bool { return r.Name == name })
}

// Askable reports whether the permission can be asked on objects of a type: the tenant, an
// environment, a resource of the permission's own kind, or one that can hold that kind.
func (m *Model) Askable(p *Permission, objectType string) bool {
	if objectType == Tenant || objectType == Environment {
		return true
	}
	if m.Type(objectType) == nil {
		return false
	}
	seen := append(make([]string, 0, 8), p.Kind())
	for i := 0; i < len(seen); i++ {
		if seen[i] == objectType {
			return true
		}
		if t := m.Type(seen[i]); t != nil {
			for _, parent := range t.Parents {
				if !slices.Contains(seen, parent) {
					seen = append(seen, parent)
				}
			}
		}
	}
	return false
}
