package directory

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// This file keeps one rule: nobody hands out, or takes away, more than they hold. The plan is
// ignored, and so are support grants.

func exceeds(format string, args ...any) *refusal.Error {
	return refusal.New(refusal.KindForbidden, "exceeds_own_access", "You cannot hand out or take away more than you hold: "+format+".", args...)
}

// authority is what the caller holds across the tenant, as opposed to on single resources.
type authority struct {
	*request.View
	// membership is nil unless the caller acts as a member.
	membership *records.Assignment
	// everywhere is what their platform role carries.
	everywhere []string
}

func authorityOf(v *request.View) (*authority, error) {
	a := &authority{View: v}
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

// reaches reports whether the caller's membership includes every environment of an access.
func (a *authority) reaches(other records.Assignment) bool {
	own := a.membership
	return own != nil && (!own.Scoped || other.Scoped && len(lists.Without(other.Environments, own.Environments)) == 0)
}

// holds reports whether the caller has a permission in all of an access's environments.
func (a *authority) holds(permission string, reached bool) bool {
	return a.Who.KeyAllows(permission) &&
		(slices.Contains(a.everywhere, permission) || reached && slices.Contains(a.membership.Permissions, permission))
}

// cover refuses a caller who holds less than a tenant role in a scope.
func (a *authority) cover(other records.Assignment) error {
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

// cover is authority.cover for one use.
func cover(v *request.View, other records.Assignment) error {
	a, err := authorityOf(v)
	if err != nil {
		return err
	}
	return a.cover(other)
}

// coverMember refuses a caller who holds less than a member does in a scope: their role, and what
// they own or were given there.
func coverMember(v *request.View, user string, scope records.Assignment) error {
	if v.MayDoEverything() {
		return nil
	}
	a, err := authorityOf(v)
	if err != nil {
		return err
	}
	if err := a.cover(scope); err != nil {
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

// need is a permission on one resource.
type need struct {
	permission string
	on         records.Ref
}

// coverHolding refuses a caller who lacks, on a resource, something that a holding gives there.
func coverHolding(v *request.View, h records.Holding) error {
	return coverNeeds(v, lists.Map(v.PermissionsOf(h), func(permission string) need { return need{permission, h.Ref} }))
}

func coverNeeds(v *request.View, needs []need) error {
	if v.MayDoEverything() {
		return nil
	}
	needs = slices.DeleteFunc(needs, func(n need) bool {
		p := v.Model.Permission(n.permission)
		return p == nil || !v.Model.Askable(p, n.on.Type)
	})
	users := v.UsersWithoutSupport()
	var questions []relations.Question
	for _, n := range needs {
		object := relations.ObjectOf(v.Tenant, n.on.Type, n.on.ID)
		for _, user := range users {
			questions = append(questions, relations.Question{Object: object, Permission: request.OnAnyPlan(v.Model.Permission(n.permission)), User: user})
		}
	}
	answers, err := v.DecideAll(questions)
	if err != nil {
		return err
	}
	for i, n := range needs {
		if !v.Who.KeyAllows(n.permission) || !slices.Contains(answers[i*len(users):(i+1)*len(users)], true) {
			return exceeds("you lack %s on a %s that this concerns", n.permission, n.on.Type)
		}
	}
	return nil
}
