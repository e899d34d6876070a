package records

import (
	"cmp"
	"errors"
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

// ScopeOf returns the scope that the column scoped stands for.
func ScopeOf(scoped bool) Scope {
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

// Assignment is an Access with its role looked up.
type Assignment struct {
	Role         string
	Custom       bool
	Rights       schema.Rights
	Scoped       bool
	Environments []string
}

// Access returns the assignment as the API shows it.
func (a Assignment) Access() Access {
	return Access{a.Role, ScopeOf(a.Scoped), lists.Distinct(a.Environments)}
}

// IsOwner reports whether the role is the model's first, which owns a tenant.
func (a Assignment) IsOwner(m *schema.Model) bool { return !a.Custom && a.Role == m.Roles[0].Name }

// Includes reports whether an environment is within reach. The empty one, which is none, always is.
func (a Assignment) Includes(environment string) bool {
	return !a.Scoped || environment == "" || slices.Contains(a.Environments, environment)
}

// include adds an environment, unless it is the empty one.
func (a *Assignment) include(environment string) {
	if environment != "" {
		a.Environments = append(a.Environments, environment)
	}
}

// Within returns the role as a member of some scope has it through a group: in the environments that both scopes cover.
func (a Assignment) Within(scope Assignment) Assignment {
	if !a.Scoped {
		a.Scoped, a.Environments = scope.Scoped, scope.Environments
	} else if scope.Scoped {
		a.Environments = slices.DeleteFunc(slices.Clone(a.Environments), func(id string) bool { return !scope.Includes(id) })
	}
	return a
}

// AppliesIn reports whether the role, if it has a permission, gives it in an environment, or with "" outside them all.
func (a Assignment) AppliesIn(p *schema.Permission, environment string) bool {
	return a.Includes(environment) && (!a.Scoped || environment != "" || p.TenantLevel)
}

// SameRole reports whether two assignments have one role, in whatever scopes.
func (a Assignment) SameRole(b Assignment) bool { return a.Role == b.Role && a.Custom == b.Custom }

// Equal reports whether two assignments have the same role and the same scope.
func (a Assignment) Equal(b Assignment) bool {
	return a.SameRole(b) && a.Scoped == b.Scoped && slices.Equal(lists.Distinct(a.Environments), lists.Distinct(b.Environments))
}

// WithPermissions looks up the rights of a role that someone holds. A role that has left the
// model has none.
func (r Reader) WithPermissions(a Assignment) (Assignment, error) {
	if !a.Custom {
		if role := r.Model.Role(a.Role); role != nil {
			a.Rights = role.Rights()
		}
		return a, nil
	}
	role, err := r.CustomRole(a.Role)
	if role != nil {
		a.Rights = role.Rights()
	}
	return a, err
}

// AssignmentOf returns a member's role and scope, with the role's rights.
func (r Reader) AssignmentOf(u *User) (Assignment, error) {
	return r.WithPermissions(u.Assignment())
}

// ErrUnknownEnvironment is joined to the refusal of an Access that names an environment which the tenant lacks.
var ErrUnknownEnvironment = errors.New("the tenant has no such environment")

// ResolveAccess checks an Access against the model and the tenant.
func (r Reader) ResolveAccess(in Access) (Assignment, error) {
	in.Role = cmp.Or(in.Role, r.Model.DefaultRole)
	return r.ResolveGroupAccess(in)
}

// ResolveGroupAccess is ResolveAccess for a group, for which an empty role is none.
func (r Reader) ResolveGroupAccess(in Access) (Assignment, error) {
	a := Assignment{Role: in.Role, Scoped: in.Scope == ScopeScoped, Environments: lists.Distinct(in.EnvironmentIDs)}
	if err := cmp.Or(input.Choice("access_scope", in.Scope, ScopeAll, ScopeScoped), input.Text("role", a.Role, input.MaxID)); err != nil {
		return a, err
	}
	role := r.Model.Role(a.Role)
	switch {
	case a.Role == "":
	case role == nil:
		custom, err := r.CustomRole(a.Role)
		if err != nil {
			return a, err
		}
		if custom == nil {
			return a, r.unknownRole(a.Role)
		}
		a.Custom, a.Rights = true, custom.Rights()
	case a.Scoped && !role.Scopable:
		return a, refusal.Invalid("access_scope", "must be \"all\" for the role %s, which cannot be limited to environments", a.Role)
	default:
		a.Rights = role.Rights()
	}
	if len(a.Environments) == 0 {
		return a, nil
	}
	if !a.Scoped {
		return a, refusal.Invalid("environment_ids", "needs access_scope \"scoped\"; with \"all\", leave it out")
	}
	for _, id := range a.Environments {
		if err := input.Required("environment_ids", id, input.MaxID); err != nil {
			return a, err
		}
	}
	found, err := r.Column("SELECT id FROM environments WHERE tenant_id = ? AND id IN list(?)", r.Tenant, sqldb.List(a.Environments))
	if missing := lists.Without(a.Environments, found); err == nil && len(missing) > 0 {
		err = errors.Join(input.Unknown("environment_ids", "environment", missing[0], nil), ErrUnknownEnvironment)
	}
	return a, err
}
