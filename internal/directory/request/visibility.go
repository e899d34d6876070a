package request

import (
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// A person knows of an object if they have any permission on it, under any condition, since a check could then tell them
// that it exists. To a person who does not, Ambit answers as it would if there were no such object.

// KnowsAll reports whether the caller knows of every object of a type that the tenant has or may get.
func (v *View) KnowsAll(objectType string) (bool, error) {
	if v.Who.User == "" || v.MayDoEverything() || objectType == schema.Tenant {
		return true, nil
	}
	if all, err := v.hasAnyPermission(objectType, v.WholeTenant().Ref, form.throughout); err != nil || all {
		return all, err
	}
	return Passes(v.RequireOwner())
}

// Knows reports whether the caller may be told whether an object exists, and where it lies.
func (v *View) Knows(ref records.Ref) (bool, error) {
	if all, err := v.KnowsAll(ref.Type); err != nil || all {
		return all, err
	}
	return v.hasAnyPermission(ref.Type, ref, form.name)
}

// hasAnyPermission asks whether the caller has, on an object, some form of any permission that can be asked on a type.
func (v *View) hasAnyPermission(objectType string, on records.Ref, name func(form) string) (bool, error) {
	who, usual := v.OwnSubject(), v.Model.EnvironmentGuards.View
	if t := v.Model.Type(objectType); t != nil {
		usual = t.Guards.View
	}
	if p := v.Model.Permission(usual); p != nil && who.Counts(p) {
		if allowed, err := v.decideAny(on, lists.Map(v.allForms(p), name), who.Users); err != nil || allowed {
			return allowed, err
		}
	}
	var forms []form
	for i := range v.Model.Permissions {
		if p := &v.Model.Permissions[i]; who.Counts(p) && v.Model.Askable(p, objectType) {
			forms = append(forms, v.allForms(p)...)
		}
	}
	return v.decideAny(on, lists.Map(forms, name), who.Users)
}

// RequireKnown refuses a caller who does not know of an object, in the same words whether it exists or not.
func (v *View) RequireKnown(ref records.Ref) error {
	known, err := v.Knows(ref)
	if err != nil || known {
		return err
	}
	return Unknown(ref)
}

// Unknown is the refusal of RequireKnown.
func Unknown(ref records.Ref) error {
	return refusal.Forbidden("You have access to no %s %.256q.", ref.Type, ref.ID)
}
