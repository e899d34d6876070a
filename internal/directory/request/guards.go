package request

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

var (
	errCheckOnly = refusal.Forbidden("A check key may only check and look up: use an admin key.")
	errNoTenant  = refusal.New(refusal.KindMalformed, "tenant_required", "Name the tenant in the Ambit-Tenant header.")
	errOutsider  = refusal.New(refusal.KindForbidden, "not_a_member", "This person has no access to this tenant.")
)

// supportRule says whether the caller's support grants count. They do not for an operation whose
// effect can outlast them as access, such as giving someone a role.
type supportRule bool

const (
	withSupport    supportRule = true
	withoutSupport supportRule = false
)

// StaffRole is the platform role that the caller's credential carries, or nil.
func (v *View) StaffRole() *schema.PlatformRole {
	if !v.Who.ActsAsStaff() {
		return nil
	}
	return v.Model.PlatformRole(v.Who.PlatformRole)
}

// MayDoEverything is true for an admin key with no actor, and for a platform role that carries everything.
func (v *View) MayDoEverything() bool {
	role := v.StaffRole()
	return v.Who.Unrestricted() || role != nil && role.Everything
}

// HasPower is true for an admin key with no actor, and for a platform role that has a power.
func (v *View) HasPower(power schema.Power) bool {
	role := v.StaffRole()
	return v.Who.Unrestricted() || role != nil && slices.Contains(role.Powers, power)
}

// RequirePower refuses a caller who lacks a power.
func (v *View) RequirePower(power schema.Power) error {
	if !v.HasPower(power) {
		return refusal.Forbidden("This needs an admin service key, or a platform role with the power %s.", power)
	}
	return nil
}

// RequireAdminKey refuses everyone but an admin key with no actor.
func (v *View) RequireAdminKey() error {
	if !v.Who.Unrestricted() {
		return refusal.Forbidden("This needs an admin service key, without Ambit-Actor.")
	}
	return nil
}

// RequireTenant checks that a tenant is named and exists.
func (v *View) RequireTenant() error {
	if v.Tenant == relations.Platform {
		return errNoTenant
	}
	if !v.TenantExists() {
		return refusal.NotFound("tenant", v.Tenant)
	}
	return nil
}

// Enter lets in those who have any business in the tenant. Others do not learn whether it exists.
func (v *View) Enter() error {
	role := v.StaffRole()
	switch {
	case v.Who.Kind == CheckKey:
		return errCheckOnly
	case v.Tenant == relations.Platform, v.Who.Unrestricted(), v.Who.ActsAsMember(), role != nil && len(role.Permissions) > 0:
		return v.RequireTenant()
	case role != nil:
		supporting, err := v.Exists("FROM support_grants WHERE tenant_id = ? AND user_id = ?", v.Tenant, v.Who.User)
		if err != nil || supporting {
			return err
		}
	}
	return errOutsider
}

// subjects are the users, in SpiceDB, whose rights add up to the caller's.
func (v *View) subjects(rule supportRule) []relations.Object {
	facets := []relations.Facet{relations.Whole}
	switch {
	case v.Who.PlatformRole == "" && v.Who.Kind != PlatformSession:
	case v.Who.Kind.tenantBound():
		facets = []relations.Facet{relations.AsMember}
	case v.Who.Kind == PlatformSession && rule == withoutSupport:
		facets = []relations.Facet{relations.AsPlatform}
	case v.Who.Kind == PlatformSession:
		facets = []relations.Facet{relations.AsPlatform, relations.AsSupport}
	case rule == withoutSupport:
		facets = []relations.Facet{relations.AsMember, relations.AsPlatform}
	}
	return lists.Map(facets, func(f relations.Facet) relations.Object { return relations.UserOf(v.Who.User, f) })
}

// guardQuestion asks whether the caller has a permission at a place.
func (v *View) guardQuestion(rule supportRule, permission string, at records.Place) Question {
	return Question{Subject{ID: v.Who.User, Users: v.subjects(rule), narrowed: v.Who.Narrowed}, v.Model.Permission(permission), v.AskableAt(permission, at)}
}

// may reports whether the caller passes a guard's question. If conditions alone stand in their way, the error says which.
func (v *View) may(q Question) (bool, error) {
	allowed, err := v.Answer(q)
	if err != nil || allowed || !q.Permission.Conditional {
		return allowed, err
	}
	g, err := v.Grounds(q)
	if err != nil || !g.Held() || !g.OnPlan || v.absent || g.Allowed() {
		return err == nil && g.Held() && g.OnPlan, err
	}
	return false, refusal.New(refusal.KindForbidden, "condition_failed", "A condition stands in the way. %s", g.Obstruction("This person", q.Permission.Name))
}

// Require refuses a caller who does not pass a guard of the model at a place.
func (v *View) Require(guard string, at records.Place) error {
	return v.require(withSupport, guard, at)
}

// RequireWithoutSupport is Require for an operation whose effect can outlast a support grant as
// access. The caller's support grants do not count.
func (v *View) RequireWithoutSupport(guard string, at records.Place) error {
	return v.require(withoutSupport, guard, at)
}

func (v *View) require(rule supportRule, guard string, at records.Place) error {
	switch guard {
	case "":
		return v.RequireOwner()
	case schema.AnyMember:
		if v.Who.ActsAsMember() || v.MayDoEverything() {
			return nil
		}
		return errOutsider
	}
	if v.Who.Unrestricted() {
		return nil
	}
	allowed, err := v.may(v.guardQuestion(rule, guard, at))
	switch {
	case err != nil || allowed:
		return err
	case !v.Who.KeyAllows(guard):
		return refusal.Forbidden("This needs the permission %s, which this API key leaves out.", guard)
	case rule == withoutSupport && v.Who.ActsAsStaff():
		return refusal.Forbidden("This needs the permission %s on %s, and not through a support grant.", guard, at.Ref)
	}
	return refusal.Forbidden("This needs the permission %s on %s.", guard, at.Ref)
}

// RequireOwner guards what the model gives no guard.
func (v *View) RequireOwner() error {
	if v.MayDoEverything() {
		return nil
	}
	owner := v.Model.Roles[0].Name
	if v.Who.ActsAsMember() && v.Who.Narrowed == nil {
		is, err := v.Exists("FROM members WHERE tenant_id = ? AND user_id = ? AND role = ? AND NOT custom_role AND NOT scoped", v.Tenant, v.Who.User, owner)
		if err != nil || is {
			return err
		}
	}
	return refusal.Forbidden("This needs the role %s, and cannot be done with a narrowed API key.", owner)
}

// PermitOwner lets the caller into the tenant for what amounts to signing in as anyone there.
func (v *View) PermitOwner() error {
	if err := v.Enter(); err != nil {
		return err
	}
	return v.RequireOwner()
}

// Permit lets the caller into the tenant for one of Ambit's own operations.
func (v *View) Permit(operation schema.Operation) error {
	if err := v.Enter(); err != nil {
		return err
	}
	rule := withoutSupport
	if slices.Contains([]schema.Operation{schema.ViewUsers, schema.ReadAudit, schema.ExportAudit, schema.RenameTenant}, operation) {
		rule = withSupport
	}
	return v.require(rule, v.Model.Guard(operation), v.WholeTenant())
}

// PermitSettings is Permit for the settings of conditions. It lets in staff who may do everything whatever the conditions
// say, so that they can undo any setting.
func (v *View) PermitSettings() error {
	if v.MayDoEverything() {
		return v.RequireTenant()
	}
	return v.Permit(schema.ManageConditions)
}

// PermitAbout lets people read about themselves, and those who may view users about anyone.
func (v *View) PermitAbout(user string) error {
	if user != "" && user == v.Who.User {
		return v.Enter()
	}
	return v.Permit(schema.ViewUsers)
}

// Passes turns a guard's refusal into false.
func Passes(err error) (bool, error) {
	if refusal.Is(err, refusal.KindForbidden) {
		return false, nil
	}
	return err == nil, err
}

// RefuseCheckKey refuses a key that may only check and look up.
func (v *View) RefuseCheckKey() error {
	if v.Who.Kind == CheckKey {
		return errCheckOnly
	}
	return nil
}

// RequireEverything refuses a caller for whom MayDoEverything is false.
func (v *View) RequireEverything() error {
	if !v.MayDoEverything() {
		return refusal.Forbidden("This needs an admin service key, or a platform role that carries everything.")
	}
	return nil
}

// RequirePowerOr lets in staff with a power; anyone else must pass another guard.
func (v *View) RequirePowerOr(power schema.Power, otherwise func() error) error {
	if v.HasPower(power) {
		return v.RequireTenant()
	}
	return otherwise()
}

// MayAskAboutOthers lets in service keys, and people who may view users.
func (v *View) MayAskAboutOthers() error {
	if v.Tenant == relations.Platform {
		return errNoTenant
	}
	if v.Who.User == "" {
		return nil
	}
	return v.Permit(schema.ViewUsers)
}

// MayViewUsers reports whether the caller may be told who is a member.
func (v *View) MayViewUsers() (bool, error) { return Passes(v.Permit(schema.ViewUsers)) }
