package directory

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Scope says how much of a tenant a role applies to.
type Scope string

// The scopes.
const (
	ScopeAll    Scope = "all"
	ScopeScoped Scope = "scoped"
)

func scopeOf(scoped bool) Scope {
	if scoped {
		return ScopeScoped
	}
	return ScopeAll
}

// Access is a tenant role in a scope. For a new member, an empty role is the model's default and an
// empty scope is ScopeAll.
type Access struct {
	Role           string   `json:"role"`
	Scope          Scope    `json:"access_scope"`
	EnvironmentIDs []string `json:"environment_ids"`
}

// access is an Access with its role looked up.
type access struct {
	role         string
	custom       bool
	permissions  []string
	scoped       bool
	environments []string // sorted
}

func (a access) public() Access {
	return Access{a.role, scopeOf(a.scoped), lists.Distinct(a.environments)}
}

func (a access) isOwner(m *schema.Model) bool { return !a.custom && a.role == m.Roles[0].Name }

func (a access) includes(environment string) bool {
	return !a.scoped || environment == "" || slices.Contains(a.environments, environment)
}

func (a access) sameRole(b access) bool { return a.role == b.role && a.custom == b.custom }

// withPermissions looks up the permissions of a role that someone holds. A role that has left the
// model has none.
func (v *view) withPermissions(a access) (access, error) {
	if !a.custom {
		if role := v.model.Role(a.role); role != nil {
			a.permissions = role.Permissions
		}
		return a, nil
	}
	role, err := v.customRole(a.role)
	if role != nil {
		a.permissions = role.Permissions
	}
	return a, err
}

func (v *view) accessOf(u *User) (access, error) {
	return v.withPermissions(access{role: u.Role, custom: u.CustomRole, scoped: u.Scope == ScopeScoped, environments: idsOf(u.Environments)})
}

// resolveAccess checks an Access against the model and the tenant.
func (v *view) resolveAccess(in Access) (access, error) {
	a := access{role: cmp.Or(in.Role, v.model.DefaultRole), scoped: in.Scope == ScopeScoped, environments: lists.Distinct(in.EnvironmentIDs)}
	if err := cmp.Or(input.Choice("access_scope", in.Scope, ScopeAll, ScopeScoped), input.Text("role", a.role, input.MaxID)); err != nil {
		return a, err
	}
	role := v.model.Role(a.role)
	switch {
	case role == nil:
		custom, err := v.customRole(a.role)
		if err != nil {
			return a, err
		}
		if custom == nil {
			return a, v.unknownRole(a.role)
		}
		a.custom, a.permissions = true, custom.Permissions
	case a.scoped && !role.Scopable:
		return a, refusal.Invalid("access_scope", "must be \"all\" for the role %s, which cannot be limited to environments", a.role)
	default:
		a.permissions = role.Permissions
	}
	if len(a.environments) == 0 {
		return a, nil
	}
	if !a.scoped {
		return a, refusal.Invalid("environment_ids", "needs access_scope \"scoped\"; with \"all\", leave it out")
	}
	for _, id := range a.environments {
		if err := input.Required("environment_ids", id, input.MaxID); err != nil {
			return a, err
		}
	}
	found, err := v.column("SELECT id FROM environments WHERE tenant_id = ? AND id IN list(?)", v.tenant, sqldb.List(a.environments))
	if missing := lists.Without(a.environments, found); err == nil && len(missing) > 0 {
		err = input.Unknown("environment_ids", "environment", missing[0], nil)
	}
	return a, err
}

// offerAccess resolves the access of someone new, and checks that the caller may hand it out.
func (v *view) offerAccess(in Access) (access, error) {
	a, err := v.resolveAccess(in)
	if err != nil {
		return a, err
	}
	return a, cmp.Or(v.cover(a), v.refuseSecondOwner(a))
}

func (v *view) refuseSecondOwner(a access) error {
	if v.model.SingleOwner && a.isOwner(v.model) {
		return refusal.New(refusal.KindConflict, "single_owner", "A tenant has exactly one %s: transfer the tenant instead.", a.role)
	}
	return nil
}

// requireOtherOwner refuses to let a member stop being an owner if no active one would be left.
func (v *view) requireOtherOwner(user string, held access) error {
	if !held.isOwner(v.model) {
		return nil
	}
	other, err := v.exists(`FROM members m JOIN accounts a ON a.id = m.user_id
		WHERE m.tenant_id = ? AND m.role = ? AND m.user_id <> ? AND NOT m.custom_role AND NOT m.suspended AND a.active`, v.tenant, held.role, user)
	if err != nil || other {
		return err
	}
	return refusal.New(refusal.KindConflict, "last_owner", "A tenant always keeps an active %s: transfer it to someone else first.", held.role)
}
