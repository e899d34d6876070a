package schema

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
)

// This file lays out what conditions add to a schema. A condition depends on the tenant and the request, and not on
// the way by which a person holds a permission. So each way stays a plain union, and the conditions are applied once,
// on the object asked about.

// form is a permission as it is laid out: one of the model's, as it is held outright, or one that is derived.
// A derived form comes of built-in roles and ownership alone, and follows scopes, groups and nesting like any other.
type form struct {
	Permission
	origin  origin
	derived bool
}

func formOf(p Permission) form { return form{Permission: p, origin: originOf(&p)} }

// formsOf lists each permission, after the forms in which it is held under a condition. It ends with the form
// that tells who may use their ownership, for each type that asks a role of its owners.
func formsOf(m *Model) (forms []form) {
	for _, p := range m.Permissions {
		if p.Conditional {
			for _, condition := range m.GivingConditions(p.Name) {
				forms = append(forms, form{Permission{Name: zedname.If(p.Name, condition), TenantLevel: p.TenantLevel}, originOf(&p), true})
			}
		}
		forms = append(forms, formOf(p))
	}
	for _, t := range m.Types {
		if t.OwnerRoles != nil {
			forms = append(forms, form{Permission{Name: zedname.OwnerRole(t.Name), TenantLevel: true}, origin{kind: fromType, name: t.Name}, true})
		}
	}
	return forms
}

// formNames names the forms that some rights are.
func formNames(rights Rights) []string {
	return lists.Map(rights, func(r Right) string { return zedname.If(r.Permission, r.Condition) })
}

// formsOfRole names the forms that a tenant role has as a member's or a group's.
func (m *Model) formsOfRole(role Role) []string {
	names := formNames(role.Rights())
	for _, t := range m.Types {
		if slices.Contains(t.OwnerRoles, role.Name) {
			names = append(names, zedname.OwnerRole(t.Name))
		}
	}
	return names
}

// throughCustom returns the term by which a form is held through custom roles, if it can be.
func (f *form) throughCustom(relation, permission string) []string {
	if f.derived {
		return nil
	}
	return []string{arrow(relation, permission)}
}

// underConditions adds a permission as it is asked, less any plan feature, from the forms in which it is held.
func (l *layout) underConditions(d *definition, p *form) {
	ways := []string{plain(p)}
	for _, condition := range l.GivingConditions(p.Name) {
		ways = append(ways, "("+zedname.Permission(zedname.If(p.Name, condition))+" & "+zedname.Condition(condition)+")")
	}
	asked := member{name: planFree(p), origin: p.origin, terms: ways, public: true}
	if required := l.RequiredConditions(p.Name); required != nil {
		if len(ways) > 1 {
			ways = []string{"(" + strings.Join(ways, " + ") + ")"}
		}
		asked.terms, asked.intersection = append(ways, lists.Map(required, zedname.Condition)...), true
	}
	d.permissions = append(d.permissions, asked)
}

// conditionsOnTenant adds the relation that holds the tenant's settings for each condition.
func (l *layout) conditionsOnTenant(d *definition) {
	heading := "The tenant's settings for each condition, as the context of one relationship."
	all := slices.Concat(l.Conditions, l.retired)
	for i, c := range all {
		subject := anyUser + " with " + c.CaveatName()
		if first := slices.IndexFunc(all, func(other Condition) bool { return other.Name == c.Name }); first < i {
			shared := find(d.relations, func(r *member) bool { return r.name == zedname.Settings(c.Name) })
			shared.terms = append(shared.terms, subject)
			continue
		}
		d.relation(zedname.Settings(c.Name), origin{kind: fromCondition, name: c.Name}, heading, subject)
		heading = ""
	}
	for _, c := range l.Conditions {
		d.condition(c.Name, zedname.Settings(c.Name))
	}
	if l.Conditions != nil {
		d.comment += " A permission on which a condition bears has an _outright form, and an _if_ form for each condition under which " +
			"a role or an owner has it. These say who holds it, and leave out the plan and all conditions."
	}
}

// conditionsOfParent lets an object ask the conditions that bear on some forms.
func (l *layout) conditionsOfParent(d *definition, forms []form) {
	for i, c := range l.Conditions {
		if slices.ContainsFunc(forms, func(f form) bool { return f.Conditional && l.BearsOn(&l.Conditions[i], f.Name) }) {
			d.condition(c.Name, arrow(zedname.Parent, zedname.Condition(c.Name)))
		}
	}
}

func (d *definition) condition(name, term string) {
	d.permissions = append(d.permissions, member{name: zedname.Condition(name), origin: origin{kind: fromCondition, name: name}, terms: []string{term}, public: true})
}

// ownerTerm returns the term for a resource's owner, and adds the permission that it names if the owner needs a role.
func (d *definition) ownerTerm(t *ResourceType) string {
	if t.OwnerRoles == nil {
		return zedname.Owner
	}
	d.permissions = append(d.permissions, member{
		name: zedname.OwnerInRole, intersection: true, terms: []string{zedname.Owner, zedname.Permission(zedname.OwnerRole(t.Name))},
	})
	return zedname.OwnerInRole
}

// markConditions adds the permissions by whose names Ambit can tell, at any revision, which conditions the schema had then.
func (l *layout) markConditions(d *definition) {
	if l.Conditions == nil {
		return
	}
	digest := sha256.New()
	for i, c := range l.Conditions {
		c.Description, c.Settings = "", lists.Map(c.Settings, func(s Setting) Setting { s.Description = ""; return s })
		digest.Write(caveat.Encode([]any{c, l.BoundBy(&l.Conditions[i])}))
	}
	d.comment += " Nobody has its permissions: their names tell Ambit whether it has taken up the schema's conditions yet."
	for _, name := range []string{zedname.AnyConditions, zedname.TheseConditions(hex.EncodeToString(digest.Sum(nil)[:6]))} {
		d.permissions = append(d.permissions, member{name: name, public: true})
	}
}
