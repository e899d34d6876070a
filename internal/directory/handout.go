package directory

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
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
	*view
	// membership is nil unless the caller acts as a member.
	membership *access
	// everywhere is what their platform role carries.
	everywhere []string
}

func (v *view) authority() (*authority, error) {
	a := &authority{view: v}
	if role := v.staffRole(); role != nil {
		a.everywhere = role.Permissions
	}
	if !v.who.actsAsMember() {
		return a, nil
	}
	self, err := v.user(v.who.user)
	if err != nil {
		return nil, err
	}
	held, err := v.accessOf(self)
	a.membership = &held
	return a, err
}

// reaches reports whether the caller's membership includes every environment of an access.
func (a *authority) reaches(other access) bool {
	own := a.membership
	return own != nil && (!own.scoped || other.scoped && len(lists.Without(other.environments, own.environments)) == 0)
}

// holds reports whether the caller has a permission in all of an access's environments.
func (a *authority) holds(permission string, reached bool) bool {
	return a.who.keyAllows(permission) &&
		(slices.Contains(a.everywhere, permission) || reached && slices.Contains(a.membership.permissions, permission))
}

// cover refuses a caller who holds less than a tenant role in a scope.
func (a *authority) cover(other access) error {
	if a.almighty() {
		return nil
	}
	reached := a.reaches(other)
	if !reached && len(a.everywhere) == 0 {
		if other.scoped && a.membership != nil {
			return exceeds("you lack the environments %s", strings.Join(lists.Without(other.environments, a.membership.environments), ", "))
		}
		return exceeds("you do not have every environment")
	}
	lacking := slices.DeleteFunc(slices.Clone(other.permissions), func(p string) bool { return a.holds(p, reached) })
	if len(lacking) > 0 {
		return exceeds("you lack %s", strings.Join(lacking, ", "))
	}
	// The owner role also opens the operations that have no permission.
	if other.isOwner(a.model) {
		if owner, err := passes(a.requireOwner()); err != nil || owner {
			return err
		}
		return exceeds("you do not have the role %s in full", other.role)
	}
	return nil
}

// cover is authority.cover for one use.
func (v *view) cover(other access) error {
	a, err := v.authority()
	if err != nil {
		return err
	}
	return a.cover(other)
}

// coverMember refuses a caller who holds less than a member does in a scope: their role, and what
// they own or were given there.
func (v *view) coverMember(user string, scope access) error {
	if v.almighty() {
		return nil
	}
	a, err := v.authority()
	if err != nil {
		return err
	}
	if err := a.cover(scope); err != nil {
		return err
	}
	reached := a.reaches(scope)
	if !slices.ContainsFunc(v.model.Permissions, func(p schema.Permission) bool { return !a.holds(p.Name, reached) }) {
		return nil
	}
	held, err := v.holdingsOf(user)
	if err != nil {
		return err
	}
	var needs []need
	for _, h := range held {
		if scope.includes(h.environment) {
			for _, permission := range v.permissionsOf(h) {
				if !a.holds(permission, reached) {
					needs = append(needs, need{permission, h.ref})
				}
			}
		}
	}
	return v.coverNeeds(needs)
}

func (v *view) holdingsOf(user string) ([]holding, error) {
	r := factReader{ctx: v.ctx, q: v.q, tenant: v.tenant}
	held := r.holdings(byUser, []string{user})
	return held, r.err
}

// permissionsOf lists what a holding gives on its resource.
func (v *view) permissionsOf(h holding) []string {
	resourceType := v.model.Type(h.ref.Type)
	switch {
	case resourceType == nil:
		return nil
	case h.granted != nil:
		return h.granted
	case h.role == "":
		return resourceType.Owner
	case resourceType.Role(h.role) != nil:
		return resourceType.Role(h.role).Permissions
	}
	return nil
}

// need is a permission on one resource.
type need struct {
	permission string
	on         Ref
}

// coverHolding refuses a caller who lacks, on a resource, something that a holding gives there.
func (v *view) coverHolding(h holding) error {
	return v.coverNeeds(lists.Map(v.permissionsOf(h), func(permission string) need { return need{permission, h.ref} }))
}

func (v *view) coverNeeds(needs []need) error {
	if v.almighty() {
		return nil
	}
	needs = slices.DeleteFunc(needs, func(n need) bool {
		p := v.model.Permission(n.permission)
		return p == nil || !v.model.Askable(p, n.on.Type)
	})
	users := v.subjects(lasting)
	var questions []relations.Question
	for _, n := range needs {
		object := relations.ObjectOf(v.tenant, n.on.Type, n.on.ID)
		for _, user := range users {
			questions = append(questions, relations.Question{Object: object, Permission: onAnyPlan(v.model.Permission(n.permission)), User: user})
		}
	}
	answers, err := v.decideAll(questions)
	if err != nil {
		return err
	}
	for i, n := range needs {
		if !v.who.keyAllows(n.permission) || !slices.Contains(answers[i*len(users):(i+1)*len(users)], true) {
			return exceeds("you lack %s on a %s that this concerns", n.permission, n.on.Type)
		}
	}
	return nil
}

// onAnyPlan is the name in the schema of a permission, less any condition on the plan.
func onAnyPlan(p *schema.Permission) string {
	if p.Feature != "" {
		return zedname.AnyPlan(p.Name)
	}
	return zedname.Permission(p.Name)
}
