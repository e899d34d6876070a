// Package authority owns the limit on handing out access. It is one rule: after a person's change,
// nobody holds anything, anywhere or for longer, that this person could not hand out. Nor does a
// person take away what they do not hold. Judge applies the rule to every mutation.
//
// To cover some access is to hold at least as much. The tenant's plan is ignored, and so are the
// conditions that bind everyone and the caller's support grants. A permission that the caller holds only under a
// condition covers nothing but the same permission under the same condition. The package also owns the
// rules that keep a tenant's owner.
package authority

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Exceeds refuses a caller who does not cover what a change concerns.
func Exceeds(format string, args ...any) *refusal.Error {
	return refusal.New(refusal.KindForbidden, "exceeds_own_access", "You cannot hand out or take away more than you hold: "+format+".", args...)
}

func endsSooner(right schema.Right) error {
	return Exceeds("your own %s ends sooner than this would", right)
}

// ErrLacksEnvironment names none, since the caller may not be told which environments there are.
var ErrLacksEnvironment = Exceeds("you lack an environment that this concerns")

// Authority is what a caller holds, as it was when Of was called.
type Authority struct {
	*request.View
	// membership is nil unless the caller acts as a member.
	membership *records.Assignment
	// everywhere is what their platform role carries.
	everywhere schema.Rights
	// coversEverything is true if they have every permission everywhere without any group. Their groups are then not read.
	coversEverything bool
	// roles are their tenant roles. groups has the time until which they are in each of their groups.
	roles  []heldRole
	groups map[string]relations.Expiry

	// These keep what has been read: the permissions of custom roles, where resources lie, and what the
	// caller holds on those resources. With allOwn, own has what they hold in person on any resource.
	customRoles map[string]schema.Rights
	positions   map[records.Ref]records.Position
	own         map[records.Ref][]records.Holding
	allOwn      bool
	passedOn    map[string]passedOn
}

// Of returns the authority of a view's caller.
func Of(v *request.View) (*Authority, error) {
	a := &Authority{
		View: v, customRoles: map[string]schema.Rights{}, groups: map[string]relations.Expiry{}, passedOn: map[string]passedOn{},
		positions: map[records.Ref]records.Position{}, own: map[records.Ref][]records.Holding{},
	}
	if role := v.StaffRole(); role != nil {
		a.everywhere = schema.Outright(role.Permissions)
	}
	if a.coversEverything = v.MayDoEverything(); !v.Who.ActsAsMember() {
		return a, nil
	}
	self, err := v.User(v.Who.User)
	if err != nil {
		return nil, err
	}
	held, err := v.AssignmentOf(self)
	if a.membership, a.roles = &held, []heldRole{{held, forGood}}; err != nil || a.coversEverything {
		return a, err
	}
	if a.coversEverything = a.holdsEverywhere(lists.Map(v.Model.Permissions, func(p schema.Permission) schema.Right { return schema.Right{Permission: p.Name} })); a.coversEverything {
		return a, nil
	}
	return a, a.learnGroups(self)
}

// reaches reports whether the caller's membership includes every environment of an assignment.
func (a *Authority) reaches(other records.Assignment) bool {
	return a.membership != nil && includesScope(*a.membership, other)
}

func includesScope(scope, other records.Assignment) bool {
	return !scope.Scoped || other.Scoped && len(lists.Without(other.Environments, scope.Environments)) == 0
}

// HasEveryEnvironment is false for a scoped member, who may hand out only their own environments.
func (a *Authority) HasEveryEnvironment() bool {
	return a.MayDoEverything() || len(a.everywhere) > 0 || a.reaches(records.Assignment{})
}

// HasEnvironment reports whether the caller may hand out access in an environment.
func (a *Authority) HasEnvironment(id string) bool {
	return a.HasEveryEnvironment() || a.membership != nil && a.membership.Includes(id)
}

// heldRole is a tenant role that the caller has, in person or through a group, within their own scope.
type heldRole struct {
	records.Assignment
	until relations.Expiry
}

// RoleRights returns the rights of the caller's platform role and tenant roles, in any scope.
func (a *Authority) RoleRights() schema.Rights {
	return slices.Concat(append(lists.Map(a.roles, func(role heldRole) schema.Rights { return role.Rights }), a.everywhere)...)
}

// forGood is the deadline of a need that has none.
const forGood relations.Expiry = 0

// now is the deadline of a need that only has to be met at this moment, as that of taking access away.
func (a *Authority) now() relations.Expiry { return relations.Expiry(a.Now.UnixMicro()) }

// holds reports whether the caller has a right until some time: through their platform role, or through a
// tenant role that applies.
func (a *Authority) holds(right schema.Right, until relations.Expiry, applies func(records.Assignment) bool) bool {
	return a.Who.KeyAllows(right.Permission) && (a.everywhere.Cover(right) || slices.ContainsFunc(a.roles, func(role heldRole) bool {
		return !records.Outlasts(until, role.until) && role.Rights.Cover(right) && applies(role.Assignment)
	}))
}

// holdsThroughout reports whether the caller has a right wherever a role in some scope would give it. Several
// of their roles may add up to that.
func (a *Authority) holdsThroughout(right schema.Right, scope records.Assignment, until relations.Expiry) bool {
	return a.holds(right, until, func(own records.Assignment) bool { return scope.Scoped || !own.Scoped }) &&
		!slices.ContainsFunc(scope.Environments, func(id string) bool {
			return !a.holds(right, until, func(own records.Assignment) bool { return own.Includes(id) })
		})
}

func (a *Authority) holdsEverywhere(rights schema.Rights) bool {
	return !slices.ContainsFunc(rights, func(r schema.Right) bool { return !a.holdsThroughout(r, records.Assignment{}, forGood) })
}

// withPermissions looks up the rights of an assignment that has none yet.
func (a *Authority) withPermissions(other records.Assignment) (_ records.Assignment, err error) {
	if other.Rights != nil {
		return other, nil
	}
	if known, ok := a.customRoles[other.Role]; ok && other.Custom {
		other.Rights = known
		return other, nil
	}
	if other, err = a.WithPermissions(other); other.Custom {
		a.customRoles[other.Role] = other.Rights
	}
	return other, err
}

// Cover refuses a caller who does not hold a tenant role in a scope for good.
func (a *Authority) Cover(other records.Assignment) error { return a.coverUntil(other, forGood) }

func (a *Authority) coverUntil(other records.Assignment, until relations.Expiry) error {
	if a.MayDoEverything() {
		return nil
	}
	if !a.reaches(other) && len(a.everywhere) == 0 {
		if other.Scoped {
			return ErrLacksEnvironment
		}
		return Exceeds("you do not have every environment")
	}
	other, err := a.withPermissions(other)
	if err != nil {
		return err
	}
	lacking := slices.DeleteFunc(slices.Clone(other.Rights), func(r schema.Right) bool { return a.holdsThroughout(r, other, until) })
	if len(lacking) > 0 && !slices.ContainsFunc(lacking, func(r schema.Right) bool { return !a.holdsThroughout(r, other, a.now()) }) {
		return endsSooner(lacking[0])
	} else if len(lacking) > 0 {
		return Exceeds("you lack %s", strings.Join(lists.Map(lacking, a.describeLack), ", "))
	}
	// The owner role also opens the operations that have no permission.
	if own := a.membership; other.IsOwner(a.Model) && (own == nil || !own.IsOwner(a.Model) || own.Scoped || a.Who.Narrowed != nil) {
		return Exceeds("you do not have the role %s in full", other.Role)
	}
	return nil
}

// describeLack names a right that the caller lacks, and tells of a role of theirs that has its permission under a condition.
func (a *Authority) describeLack(right schema.Right) string {
	own := a.RoleRights()
	if i := slices.IndexFunc(own, func(r schema.Right) bool { return r.Permission == right.Permission }); i >= 0 && !own.Cover(right) {
		return right.String() + " (which you hold only under the condition " + own[i].Condition + ")"
	}
	return right.String()
}

// Resolve checks the access that a caller wants to give someone against the model and the tenant. A
// scoped caller is refused an environment that does not exist as they are one that they lack.
func Resolve(v *request.View, in records.Access) (records.Assignment, error) {
	resolved, err := v.ResolveAccess(in)
	return resolved, hideEnvironments(v, err)
}

// ResolveForGroup is Resolve for the access of a group, which may have no role and never has the owner role.
func ResolveForGroup(v *request.View, in records.Access) (records.Assignment, error) {
	if owner := v.Model.Roles[0].Name; in.Role == owner {
		return records.Assignment{}, refusal.Invalid("role", "cannot be %s: only a person can hold the owner role", owner)
	}
	resolved, err := v.ResolveGroupAccess(in)
	return resolved, hideEnvironments(v, err)
}

func hideEnvironments(v *request.View, err error) error {
	if !errors.Is(err, records.ErrUnknownEnvironment) {
		return err
	}
	a, failed := Of(v)
	if failed == nil && !a.HasEveryEnvironment() {
		return ErrLacksEnvironment
	}
	return cmp.Or(failed, err)
}
