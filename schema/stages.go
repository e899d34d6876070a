package schema

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/caveat"
)

// Stages returns the models whose schemas lead from a live model's to the next one's, which is the last. Each decides as
// the next model does. Ambit must take up each one before the following is written.
//
// More than one is needed because SpiceDB drops no caveat that a relationship uses, and never lets a caveat lose a
// parameter or change one's type. So a caveat outlives its condition by a stage, and one that cannot be changed is
// replaced by way of another name.
func Stages(live, next *Model) []*Model {
	detour, needed := *next, false
	detour.Conditions = slices.Clone(next.Conditions)
	for i, c := range detour.Conditions {
		if old := live.Condition(c.Name); old != nil && old.CaveatName() == c.Name && !c.extends(old) {
			detour.Conditions[i].Caveat, needed = c.Name+"_changing", true
		}
	}
	if !needed {
		return retiring(live, next)
	}
	return append(retiring(live, &detour), retiring(&detour, next)...)
}

// extends reports whether a condition has every parameter of another, with the same type.
func (c *Condition) extends(old *Condition) bool {
	kept := c.parameters()
	return !slices.ContainsFunc(old.parameters(), func(p caveat.Parameter) bool {
		return !slices.ContainsFunc(kept, func(k caveat.Parameter) bool { return k.Name == p.Name && k.Type == p.Type })
	})
}

func retiring(from, to *Model) []*Model {
	stage := *to
	stage.retired = slices.DeleteFunc(slices.Clone(from.Conditions), func(old Condition) bool {
		c := to.Condition(old.Name)
		return c != nil && c.CaveatName() == old.CaveatName()
	})
	if len(stage.retired) == 0 {
		return []*Model{to}
	}
	return []*Model{&stage, to}
}
