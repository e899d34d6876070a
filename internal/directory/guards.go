package directory

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

var (
	errCheckOnly = refusal.Forbidden("A check key may only check and look up: use an admin key.")
	errNoTenant  = refusal.New(refusal.KindMalformed, "tenant_required", "Name the tenant in the Ambit-Tenant header.")
	errOutsider  = refusal.New(refusal.KindForbidden, "not_a_member", "This person has no access to this tenant.")
)

// term says whether what an operation does can outlast it as access. Support grants count only for
// what cannot.
type term bool

const (
	passing term = false
	lasting term = true
)

// staffRole is the platform role that the caller's credential carries, or nil.
func (v *view) staffRole() *schema.PlatformRole {
	if !v.who.actsAsStaff() {
		return nil
	}
	return v.Model.PlatformRole(v.who.platformRole)
}

// almighty is true for an admin key with no actor, and for a platform role that carries everything.
func (v *view) almighty() bool {
	role := v.staffRole()
	return v.who.unrestricted() || role != nil && role.Everything
}

func (v *view) hasPower(power schema.Power) bool {
	role := v.staffRole()
	return v.who.unrestricted() || role != nil && slices.Contains(role.Powers, power)
}

func (v *view) requirePower(power schema.Power) error {
	if !v.hasPower(power) {
		return refusal.Forbidden("This needs an admin service key, or a platform role with the power %s.", power)
	}
	return nil
}

func (v *view) requireAdminKey() error {
	if !v.who.unrestricted() {
		return refusal.Forbidden("This needs an admin service key, without Ambit-Actor.")
	}
	return nil
}

// requireTenant checks that a tenant is named and exists.
func (v *view) requireTenant() error {
	if v.Tenant == relations.Platform {
		return errNoTenant
	}
	if !v.state.Live() {
		return refusal.NotFound("tenant", v.Tenant)
	}
	return nil
}

// enter lets in those who have any business in the tenant. Others do not learn whether it exists.
func (v *view) enter() error {
	role := v.staffRole()
	switch {
	case v.who.kind == CheckKey:
		return errCheckOnly
	case v.Tenant == relations.Platform, v.who.unrestricted(), v.who.actsAsMember(), role != nil && len(role.Permissions) > 0:
		return v.requireTenant()
	case role != nil:
		supporting, err := v.Exists("FROM support_grants WHERE tenant_id = ? AND user_id = ?", v.Tenant, v.who.user)
		if err != nil || supporting {
			return err
		}
	}
	return errOutsider
}

// subjects are the users, in SpiceDB, whose rights add up to the caller's.
func (v *view) subjects(t term) []relations.Object {
	facets := []relations.Facet{relations.Whole}
	switch {
	case v.who.platformRole == "":
	case v.who.kind.tenantBound():
		facets = []relations.Facet{relations.AsMember}
	case v.who.kind == PlatformSession && t == lasting:
		facets = []relations.Facet{relations.AsPlatform}
	case v.who.kind == PlatformSession:
		facets = []relations.Facet{relations.AsPlatform, relations.AsSupport}
	case t == lasting:
		facets = []relations.Facet{relations.AsMember, relations.AsPlatform}
	}
	return lists.Map(facets, func(f relations.Facet) relations.Object { return relations.UserOf(v.who.user, f) })
}

// keyAllows is false for a permission that a narrowed API key leaves out.
func (i *identity) keyAllows(permission string) bool {
	return i.narrowed == nil || slices.Contains(i.narrowed, permission)
}

// may reports whether the caller has a permission at a place.
func (v *view) may(t term, permission string, at records.Place) (bool, error) {
	if v.who.unrestricted() || !v.who.keyAllows(permission) {
		return v.who.unrestricted(), nil
	}
	return v.decideAny(v.Object(v.AskableAt(permission, at)), zedname.Permission(permission), v.subjects(t))
}

func (v *view) decideAny(object relations.Object, permission string, users []relations.Object) (bool, error) {
	for _, user := range users {
		if allowed, err := v.d.store.Check(v.Ctx, v.state, relations.Question{Object: object, Permission: permission, User: user}); err != nil || allowed {
			return allowed, err
		}
	}
	return false, nil
}

// require refuses a caller who does not pass a guard of the model at a place.
func (v *view) require(t term, guard string, at records.Place) error {
	switch guard {
	case "":
		return v.requireOwner()
	case schema.AnyMember:
		if v.who.actsAsMember() || v.almighty() {
			return nil
		}
		return errOutsider
	}
	allowed, err := v.may(t, guard, at)
	switch {
	case err != nil || allowed:
		return err
	case !v.who.keyAllows(guard):
		return refusal.Forbidden("This needs the permission %s, which this API key leaves out.", guard)
	case t == lasting && v.who.actsAsStaff():
		return refusal.Forbidden("This needs the permission %s on %s, and not through a support grant.", guard, at.Ref)
	}
	return refusal.Forbidden("This needs the permission %s on %s.", guard, at.Ref)
}

// requireOwner guards what the model gives no guard.
func (v *view) requireOwner() error {
	if v.almighty() {
		return nil
	}
	owner := v.Model.Roles[0].Name
	if v.who.actsAsMember() && v.who.narrowed == nil {
		is, err := v.Exists("FROM members WHERE tenant_id = ? AND user_id = ? AND role = ? AND NOT custom_role AND NOT scoped", v.Tenant, v.who.user, owner)
		if err != nil || is {
			return err
		}
	}
	return refusal.Forbidden("This needs the role %s, and cannot be done with a narrowed API key.", owner)
}

// permit lets the caller into the tenant for one of Ambit's own operations.
func (v *view) permit(operation schema.Operation) error {
	if err := v.enter(); err != nil {
		return err
	}
	t := lasting
	if operation == schema.ViewUsers || operation == schema.ReadAudit || operation == schema.RenameTenant {
		t = passing
	}
	return v.require(t, v.Model.Guards[operation], v.WholeTenant())
}

// permitAbout lets people read about themselves, and those who may view users about anyone.
func (v *view) permitAbout(user string) error {
	if user != "" && user == v.who.user {
		return v.enter()
	}
	return v.permit(schema.ViewUsers)
}

// passes turns a guard's refusal into false.
func passes(err error) (bool, error) {
	if refusal.Is(err, refusal.KindForbidden) {
		return false, nil
	}
	return err == nil, err
}

// seesEverywhere reports whether the caller has a permission on everything in the tenant. What holds
// on the tenant holds below it, except in the environments that a scoped member lacks.
func (v *view) seesEverywhere(permission string) (bool, error) {
	if everywhere, err := v.may(passing, permission, v.WholeTenant()); err != nil || !everywhere || !v.who.actsAsMember() {
		return everywhere, err
	}
	scoped, err := v.Exists("FROM members WHERE tenant_id = ? AND user_id = ? AND scoped", v.Tenant, v.who.user)
	if err != nil || !scoped || !v.who.actsAsStaff() {
		return !scoped, err
	}
	staff := []relations.Object{relations.UserOf(v.who.user, relations.AsPlatform), relations.UserOf(v.who.user, relations.AsSupport)}
	return v.decideAny(v.Object(v.WholeTenant().Ref), zedname.Permission(permission), staff)
}

// keepVisible narrows a filter on a table to the rows where the caller passes a guard. The columns
// give each row's key, ref and environment.
func (v *view) keepVisible(f *records.Filter, guard, from, key, placeColumns string) error {
	if guard == "" || guard == schema.AnyMember {
		return v.require(passing, guard, v.WholeTenant())
	}
	if all, err := v.seesEverywhere(guard); err != nil || all {
		return err
	}
	type row struct {
		key string
		records.Place
	}
	rows, err := sqldb.All(v.Ctx, v.SQL, func(r *row) []any { return []any{&r.key, &r.Ref, &r.Environment} },
		"SELECT "+key+", "+placeColumns+" FROM "+from+f.String(), f.Args...)
	if err != nil {
		return err
	}
	self, permission := v.ownSubject(), v.Model.Permission(guard)
	allowed, err := v.answer(lists.Map(rows, func(r row) asked { return asked{self, permission, v.AskableAt(guard, r.Place)} }))
	f.And(key+" IN list(?)", sqldb.List(lists.Map(lists.Keep(rows, allowed), func(r row) string { return r.key })))
	return err
}
