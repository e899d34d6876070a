// Package authority owns the limits on handing out access: nobody gives, or takes away, more than they
// hold, and a tenant keeps its owner. To cover some access is to hold at least as much. The tenant's
// plan is ignored, and so are the caller's support grants.
package authority

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

func exceeds(format string, args ...any) *refusal.Error {
	return refusal.New(refusal.KindForbidden, "exceeds_own_access", "You cannot hand out or take away more than you hold: "+format+".", args...)
}

// Authority is what the caller holds across the tenant, as opposed to on single resources.
type Authority struct {
	*request.View
	// membership is nil unless the caller acts as a member.
	membership *records.Assignment
	// everywhere is what their platform role carries.
	everywhere []string
}

// Of returns the authority of a view's caller.
func Of(v *request.View) (*Authority, error) {
	a := &Authority{View: v}
	if role := v.StaffRole(); role != nil {
		a.everywhere = role.Permissions
	}
	if !v.Who.ActsAsMember() {
		return a, nil
	}
	self, err := v.User(v.Who.User)
	if err != nil {
		return nil, err
	}
	held, err := v.AssignmentOf(self)
	a.membership = &held
	return a, err
}

// reaches reports whether the caller's membership includes every environment of an assignment.
func (a *Authority) reaches(other records.Assignment) bool {
	own := a.membership
	return own != nil && (!own.Scoped || other.Scoped && len(lists.Without(other.Environments, own.Environments)) == 0)
}

// HasEveryEnvironment is false for a scoped member, who may hand out only their own environments.
func (a *Authority) HasEveryEnvironment() bool {
	return a.MayDoEverything() || len(a.everywhere) > 0 || a.reaches(records.Assignment{})
}

// holds reports whether the caller has a permission in all of an assignment's environments.
func (a *Authority) holds(permission string, reached bool) bool {
	return a.Who.KeyAllows(permission) &&
		(slices.Contains(a.everywhere, permission) || reached && slices.Contains(a.membership.Permissions, permission))
}

// Cover refuses a caller who holds less than a tenant role in a scope.
func (a *Authority) Cover(other records.Assignment) error {
	if a.MayDoEverything() {
		return nil
	}
	reached := a.reaches(other)
	if !reached && len(a.everywhere) == 0 {
		if other.Scoped && a.membership != nil {
			return exceeds("you lack the environments %s", strings.Join(lists.Without(other.Environments, a.membership.Environments), ", "))
		}
		return exceeds("you do not have every environment")
	}
	lacking := slices.DeleteFunc(slices.Clone(other.Permissions), func(p string) bool { return a.holds(p, reached) })
	if len(lacking) > 0 {
		return exceeds("you lack %s", strings.Join(lacking, ", "))
	}
	// The owner role also opens the operations that have no permission.
	if other.IsOwner(a.Model) {
		if owner, err := request.Passes(a.RequireOwner()); err != nil || owner {
			return err
		}
		return exceeds("you do not have the role %s in full", other.Role)
	}
	return nil
}

// Cover is Authority.Cover for one use.
func Cover(v *request.View, other records.Assignment) error {
	a, err := Of(v)
	if err != nil {
		return err
	}
	return a.Cover(other)
}

// OfferAccess resolves the access of someone new, and checks that the caller may hand it out.
func OfferAccess(v *request.View, in records.Access) (records.Assignment, error) {
	a, err := v.ResolveAccess(in)
	if err != nil {
		return a, err
	}
	return a, cmp.Or(Cover(v, a), RefuseSecondOwner(v, a))
}

// RefuseSecondOwner refuses the owner role in a model whose tenants have only one owner.
func RefuseSecondOwner(v *request.View, a records.Assignment) error {
	if v.Model.SingleOwner && a.IsOwner(v.Model) {
		return refusal.New(refusal.KindConflict, "single_owner", "A tenant has exactly one %s: transfer the tenant instead.", a.Role)
	}
	return nil
}

// CoverInvitation refuses a caller who could not have sent an invitation.
func CoverInvitation(v *request.View, i *records.Invitation) error {
	offered, err := v.WithPermissions(i.Assignment())
	if err != nil {
		return err
	}
	return Cover(v, offered)
}

// CoverRole refuses a caller who lacks some permissions anywhere that a custom role is held.
func CoverRole(v *request.View, name string, permissions []string) error {
	everywhere, err := v.Exists("FROM members WHERE tenant_id = ? AND role = ? AND custom_role AND NOT scoped", v.Tenant, name)
	if err != nil {
		return err
	}
	environments, err := v.Column(`SELECT DISTINCT e.environment_id FROM members m CROSS JOIN member_environments e
		WHERE e.tenant_id = m.tenant_id AND e.user_id = m.user_id AND m.tenant_id = ? AND m.role = ? AND m.custom_role`, v.Tenant, name)
	if err != nil {
		return err
	}
	return Cover(v, records.Assignment{Role: name, Custom: true, Permissions: permissions, Scoped: !everywhere, Environments: environments})
}
