package authority

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// Member is a member whom the caller is about to change.
type Member struct {
	*records.User
	Held records.Assignment
}

// MemberFor passes the guard of an operation, and returns the member that it is for.
func MemberFor(c *request.Change, operation schema.Operation, id string) (Member, error) {
	if err := c.Permit(operation); err != nil {
		return Member{}, err
	}
	u, err := c.User(id)
	if err != nil {
		return Member{}, err
	}
	held, err := c.AssignmentOf(u)
	return Member{u, held}, err
}

// CoveredMemberFor is MemberFor for an operation that concerns all that the member holds.
func CoveredMemberFor(c *request.Change, operation schema.Operation, id string) (Member, error) {
	t, err := MemberFor(c, operation, id)
	if err != nil {
		return t, err
	}
	return t, CoverMember(c.View, id, t.Held)
}

// CoverMember refuses a caller who holds less than a member does in a scope: their role, and what
// they own or were given there.
func CoverMember(v *request.View, user string, scope records.Assignment) error {
	if v.MayDoEverything() {
		return nil
	}
	a, err := Of(v)
	if err != nil {
		return err
	}
	if err := a.Cover(scope); err != nil {
		return err
	}
	reached := a.reaches(scope)
	if !slices.ContainsFunc(v.Model.Permissions, func(p schema.Permission) bool { return !a.holds(p.Name, reached) }) {
		return nil
	}
	held, err := v.HoldingsOf(user)
	if err != nil {
		return err
	}
	var needs []need
	for _, h := range held {
		if scope.Includes(h.Environment) {
			for _, permission := range v.PermissionsOf(h) {
				if !a.holds(permission, reached) {
					needs = append(needs, need{permission, h.Ref})
				}
			}
		}
	}
	return coverNeeds(v, needs)
}

// RequireOtherOwner refuses to let a member stop being an owner if no active one would be left.
func RequireOtherOwner(v *request.View, user string, held records.Assignment) error {
	if !held.IsOwner(v.Model) {
		return nil
	}
	other, err := v.Exists(`FROM members m JOIN accounts a ON a.id = m.user_id
		WHERE m.tenant_id = ? AND m.role = ? AND m.user_id <> ? AND NOT m.custom_role AND NOT m.suspended AND a.active`, v.Tenant, held.Role, user)
	if err != nil || other {
		return err
	}
	return refusal.New(refusal.KindConflict, "last_owner", "A tenant always keeps an active %s: transfer it to someone else first.", held.Role)
}
