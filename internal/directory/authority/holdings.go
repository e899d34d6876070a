package authority

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
)

// need is a permission on one resource.
type need struct {
	permission string
	on         records.Ref
}

// CoverHolding refuses a caller who lacks, on a resource, something that a holding gives there.
func CoverHolding(v *request.View, h records.Holding) error {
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

// KeyPermissions checks that the caller holds each permission somewhere in the tenant.
func KeyPermissions(v *request.View, names []string) ([]string, error) {
	switch {
	case names == nil && v.Who.Narrowed != nil:
		return nil, exceeds("a narrowed key makes only keys that list some of its own permissions")
	case names == nil:
		return nil, nil
	case len(names) == 0:
		return nil, refusal.Invalid("permissions", "must list at least one permission; leave it out for a key with all of the person's rights")
	}
	wanted, err := v.PermissionsNamed(names)
	if err != nil {
		return nil, err
	}
	a, err := Of(v)
	if err != nil {
		return nil, err
	}
	held, err := v.HoldingsOf(v.Who.User)
	if err != nil {
		return nil, err
	}
	lacking := slices.DeleteFunc(slices.Clone(wanted), func(permission string) bool {
		return v.Who.KeyAllows(permission) && (slices.Contains(a.membership.Permissions, permission) ||
			slices.ContainsFunc(held, func(h records.Holding) bool { return slices.Contains(v.PermissionsOf(h), permission) }))
	})
	if len(lacking) > 0 {
		return nil, exceeds("you lack %s", strings.Join(lacking, ", "))
	}
	return wanted, nil
}
