package relations

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

// Facts turns the facts of one stream into tuples. Writes, verification and repair all go through
// it. No method looks at the permission table, which is why a new schema needs no new tuples.
type Facts struct {
	tenant string
	Tuples Set
}

// FactsOf starts an empty set of facts about a tenant, or about the Platform.
func FactsOf(stream string) *Facts { return &Facts{tenant: stream, Tuples: Set{}} }

// Member is a person's place in a tenant.
type Member struct {
	ID         string
	Role       string
	CustomRole bool
	// Scoped members reach only their Environments.
	Scoped       bool
	Environments []string
	// Active is false for a suspended member and for a deactivated account.
	Active bool
	// Staff is true for a person with a platform role.
	Staff bool
}

// reaches reports whether an environment, or with "" the part of the tenant outside all
// environments, is open to the member.
func (m *Member) reaches(environment string) bool {
	return !m.Scoped || environment == "" || slices.Contains(m.Environments, environment)
}

var platformObject = Object{zedname.Platform, zedname.PlatformID}

func (f *Facts) object(objectType, id string) Object { return ObjectOf(f.tenant, objectType, id) }

func (f *Facts) root() Object { return f.object(schema.Tenant, "") }

func (f *Facts) link(object Object, relation string, subject Object) {
	f.Tuples.add(related(object, relation, subject), 0)
}

// give relates a person to an object, and their facet too if they are staff.
func (f *Facts) give(object Object, relation, user string, staff bool, facet Facet, expires Expiry) {
	f.Tuples.add(related(object, relation, UserOf(user, Whole)), expires)
	if staff {
		f.Tuples.add(related(object, relation, UserOf(user, facet)), expires)
	}
}

// reserve keeps SpiceDB from dropping a role that nobody is using just now.
func (f *Facts) reserve(role string, holder Object) {
	f.link(Object{zedname.Dormant, f.root().ID}, role, holder)
}

// PlatformRole states that an active account holds a platform role.
func (f *Facts) PlatformRole(user, role string) {
	f.give(platformObject, role, user, true, AsPlatform, 0)
}

// Tenant states that the tenant exists. The plan is empty in a model without plans.
func (f *Facts) Tenant(plan string) {
	f.link(f.root(), zedname.Staff, platformObject)
	if plan != "" {
		f.link(f.root(), zedname.Plan(plan), everyone)
	}
}

// Object states that an environment or a resource exists, and what it lies in.
func (f *Facts) Object(objectType, id, parentType, parentID string) {
	f.link(f.object(objectType, id), zedname.Parent, f.object(parentType, parentID))
}

// Member states a person's tenant role.
func (f *Facts) Member(m *Member) {
	if m.Active {
		f.placeRole(TenantRole{m.Role, m.CustomRole, m.Scoped, m.Environments}, func(object Object, relation string) {
			f.give(object, relation, m.ID, m.Staff, AsMember, 0)
		})
	} else if !m.CustomRole {
		f.reserve(m.Role, UserOf(m.ID, Whole))
	}
}

// TenantRole is a built-in or custom role in a scope.
type TenantRole struct {
	Name           string
	Custom, Scoped bool
	Environments   []string
}

// placeRole visits each relation in which a person who holds a role is.
func (f *Facts) placeRole(role TenantRole, give func(object Object, relation string)) {
	switch {
	case role.Custom && !role.Scoped:
		give(f.holders(role.Name, holdersEverywhere), zedname.Holder)
	case role.Custom:
		give(f.holders(role.Name, holdersScoped), zedname.Holder)
		for _, environment := range role.Environments {
			give(f.holdersIn(role.Name, environment), zedname.Holder)
		}
	case !role.Scoped:
		give(f.root(), role.Name)
	default:
		give(f.root(), zedname.Scoped(role.Name))
		for _, environment := range role.Environments {
			give(f.object(schema.Environment, environment), role.Name)
		}
	}
}

// Holding states that a member owns a resource, or holds a role or a grant on it. It gives no
// tuple while the member is inactive or the resource's environment is out of their reach.
func (f *Facts) Holding(m *Member, resourceType, id, environment, relation string, expires Expiry) {
	if m.Active && m.reaches(environment) {
		f.give(f.object(resourceType, id), relation, m.ID, m.Staff, AsMember, expires)
	}
}

// Invitation states that a pending invitation offers a built-in role.
func (f *Facts) Invitation(id, role string) { f.reserve(role, f.object(zedname.Invitation, id)) }

// SupportGrant states that an active account holds a support grant.
func (f *Facts) SupportGrant(id, user, role string, expires Expiry) {
	grant := f.object(zedname.SupportGrant, id)
	f.Tuples.add(related(f.root(), zedname.Staff, grant), expires)
	f.give(grant, role, user, true, AsSupport, expires)
}

// CustomRole states a custom role's permissions.
func (f *Facts) CustomRole(name string, permissions []string) {
	for _, permission := range permissions {
		f.link(f.object(zedname.CustomRole, name), zedname.Includes(permission), everyone)
	}
	f.giveRole(f.root(), zedname.Custom, name, f.holders(name, holdersEverywhere))
	f.giveRole(f.root(), zedname.ScopedCustom, name, f.holders(name, holdersScoped))
}

// CustomRoleIn states that a custom role can be held in an environment.
func (f *Facts) CustomRoleIn(name, environment string) {
	f.giveRole(f.object(schema.Environment, environment), zedname.Custom, name, f.holdersIn(name, environment))
}

func (f *Facts) giveRole(place Object, relation, role string, holders Object) {
	f.link(place, relation, holders)
	f.link(holders, zedname.Role, f.object(zedname.CustomRole, role))
}

// The ends of the IDs of role_holders objects.
const (
	holdersEverywhere = "|all"
	holdersScoped     = "|scoped"
)

func (f *Facts) holders(role, where string) Object {
	return Object{zedname.RoleHolders, f.object(zedname.CustomRole, role).ID + where}
}

const maxObjectID = 1024 // SpiceDB's limit

func (f *Facts) holdersIn(role, environment string) Object {
	holders := f.holders(role, "|in/"+zedname.Escape(environment))
	if len(holders.ID) > maxObjectID {
		sum := sha256.Sum256([]byte(environment))
		return f.holders(role, "|in_sha256/"+hex.EncodeToString(sum[:]))
	}
	return holders
}
