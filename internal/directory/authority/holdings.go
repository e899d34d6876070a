package authority

import (
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// need is a right that the caller must have on one resource.
type need struct {
	right schema.Right
	on    records.Place
	// inside is true if they must also have it on whatever lies in the resource, or may come to.
	inside bool
	// until is when they may stop having it, or 0 for never.
	until relations.Expiry
}

// needsOf returns what the caller must have, until some time, to cover a holding.
func (a *Authority) needsOf(h records.Holding, until relations.Expiry) []need {
	return a.needs(a.RightsOf(h), need{on: h.Place, inside: h.Role != "", until: until})
}

// needs returns a need like a pattern for each of some rights, but for those that the caller's
// roles meet and those that mean nothing on the resource.
func (a *Authority) needs(rights schema.Rights, like need) (unmet []need) {
	if was, known := a.positions[like.on.Ref]; known {
		like.on.Environment = was.Environment
	}
	for _, right := range rights {
		p := a.Model.Permission(right.Permission)
		if p != nil && !a.holdsIn(right, like.on.Environment, like.until) && a.Model.Askable(p, like.on.Type) {
			unmet = append(unmet, need{right, like.on, like.inside && a.passesDown(p, like.on.Type), like.until})
		}
	}
	return unmet
}

func (a *Authority) holdsIn(right schema.Right, environment string, until relations.Expiry) bool {
	p := a.Model.Permission(right.Permission)
	return a.holds(right, until, func(own records.Assignment) bool { return own.AppliesIn(p, environment) })
}

// passesDown reports whether a permission can be asked on anything that lies in a resource of a type.
func (a *Authority) passesDown(p *schema.Permission, resourceType string) bool {
	return slices.ContainsFunc(a.Model.Types, func(inner schema.ResourceType) bool {
		return slices.Contains(inner.Parents, resourceType) && a.Model.Askable(p, inner.Name)
	})
}

// CoverHolding refuses a caller who could not give a holding.
func (a *Authority) CoverHolding(h records.Holding) error { return a.meet(a.needsOf(h, h.Expires)) }

// meet refuses a caller whose resource roles, ownership and grants, with those of their groups, do not meet some needs.
func (a *Authority) meet(needs []need) error {
	if len(needs) == 0 || a.MayDoEverything() {
		return nil
	}
	if err := a.learn(lists.Map(needs, func(n need) records.Ref { return n.on.Ref })); err != nil {
		return err
	}
	for _, n := range needs {
		switch {
		case a.meets(n):
		case a.meets(need{n.right, n.on, n.inside, a.now()}), a.holdsIn(n.right, n.on.Environment, a.now()):
			return endsSooner(n.right)
		case a.meets(need{n.right, n.on, false, a.now()}):
			return Exceeds("you have %s on one %s alone, and this also concerns what lies in it", n.right, n.on.Type)
		default:
			return Exceeds("you lack %s on a resource that this concerns", a.describeLack(n.right))
		}
	}
	return nil
}

func (a *Authority) meets(n need) bool {
	if a.membership == nil || !a.membership.Includes(n.on.Environment) || !a.Who.KeyAllows(n.right.Permission) {
		return false
	}
	return slices.ContainsFunc(a.lineage(n.on.Ref), func(ref records.Ref) bool {
		return slices.ContainsFunc(a.own[ref], func(h records.Holding) bool {
			return (h.Role != "" || ref == n.on.Ref && !n.inside) && !records.Outlasts(n.until, h.Expires) &&
				a.RightsOf(h).Cover(n.right) && a.counts(h, n)
		})
	})
}

// lineage returns a resource that has been learned, and the resources that it lies in.
func (a *Authority) lineage(ref records.Ref) (line []records.Ref) {
	for at, known := a.positions[ref]; known; at, known = a.positions[ref] {
		line, ref = append(line, ref), at.Parent
	}
	return line
}

// recall takes up facts from before a mutation, which the database no longer has.
func (a *Authority) recall(before *records.Facts) {
	maps.Copy(a.positions, before.Resources)
	a.keepOwn(before.Holdings)
	a.allOwn = before.Members[a.Who.User] != nil
}

func (a *Authority) keepOwn(holdings []records.Holding) {
	for _, h := range holdings {
		if until, in := a.groups[h.Group]; in || h.User == a.Who.User {
			h.Expires = records.Sooner(h.Expires, until)
			a.own[h.Ref] = append(a.own[h.Ref], h)
		}
	}
}

// learn reads where some resources lie, level by level up to the tenant, and what the caller holds on the way.
func (a *Authority) learn(refs []records.Ref) error {
	for seen := map[records.Ref]bool{}; len(refs) > 0; {
		var level, unknown []records.Ref
		for _, ref := range refs {
			if seen[ref] || a.Model.Type(ref.Type) == nil {
				continue
			}
			seen[ref], level = true, append(level, ref)
			if _, known := a.positions[ref]; !known {
				unknown = append(unknown, ref)
			}
		}
		found, err := a.Positions(unknown)
		if err != nil {
			return err
		}
		if maps.Copy(a.positions, found); !a.allOwn || len(a.groups) > 0 {
			held, err := a.HoldingsOn(unknown)
			if err != nil {
				return err
			}
			a.keepOwn(slices.DeleteFunc(held, func(h records.Holding) bool { return a.allOwn && h.Group == "" }))
		}
		refs = lists.Map(level, func(ref records.Ref) records.Ref { return a.positions[ref].Parent })
	}
	return nil
}
