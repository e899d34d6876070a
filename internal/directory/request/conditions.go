package request

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// A check asks SpiceDB for a permission whole. To say why, or to list who and where, Ambit asks for the parts that the
// schema makes it of: the forms in which it is held, its conditions and its feature.

// form is a permission as it is held outright, or under one condition. It leaves out the plan and the conditions themselves.
type form struct {
	*schema.Permission
	condition string
}

func (f form) name() string {
	switch {
	case f.condition != "":
		return zedname.Permission(zedname.If(f.Name, f.condition))
	case f.Conditional:
		return zedname.Outright(f.Name)
	case f.Feature != "":
		return zedname.AnyPlan(f.Name)
	}
	return zedname.Permission(f.Name)
}

// throughout names what, if it holds on the tenant, holds on all that the tenant has. A tenant-level form itself also
// holds on the tenant through a role that is scoped.
func (f form) throughout() string {
	if f.TenantLevel {
		return zedname.Everywhere(zedname.If(f.Name, f.condition))
	}
	return f.name()
}

// formsUnder returns a permission's outright form, and its forms under some conditions.
func formsUnder(p *schema.Permission, conditions []string) []form {
	return append([]form{{p, ""}}, lists.Map(conditions, func(name string) form { return form{p, name} })...)
}

func (v *View) allForms(p *schema.Permission) []form {
	if !p.Conditional {
		return formsUnder(p, nil)
	}
	return formsUnder(p, v.Model.GivingConditions(p.Name))
}

// Verdict is how a condition fares.
type Verdict struct {
	*schema.Condition
	relations.Outcome
}

// Verdicts are those of several conditions.
type Verdicts []Verdict

// verdicts has SpiceDB evaluate some conditions. A nil context is that of Ambit's own guards.
func (v *View) verdicts(conditions []string, in *relations.Context) (Verdicts, error) {
	if in == nil {
		in = v.guardContext()
	}
	outcomes, err := v.outcomes(conditions, in)
	verdicts := make(Verdicts, len(outcomes))
	for i, outcome := range outcomes {
		verdicts[i] = Verdict{v.Model.Condition(conditions[i]), outcome}
	}
	return verdicts, err
}

// WouldHold reports whether a condition would hold for Ambit's own guards in this request, with other settings.
func (v *View) WouldHold(settings relations.Caveat) (bool, error) {
	return v.store.Try(v.Ctx, v.SQL, v.state, settings, v.guardContext())
}

func (all Verdicts) where(holds bool) Verdicts {
	return slices.DeleteFunc(slices.Clone(all), func(v Verdict) bool { return v.Holds != holds })
}

// Names returns the names of the conditions.
func (all Verdicts) Names() []string { return lists.Map(all, func(v Verdict) string { return v.Name }) }

// terms are what a permission needs in one context, whoever holds it.
type terms struct {
	// required are the conditions that bind everyone, and giving those under which someone holds it.
	required, giving Verdicts
	onPlan           bool
}

func (v *View) termsOf(p *schema.Permission, in *relations.Context) (t terms, err error) {
	if t.onPlan = p.Feature == ""; !t.onPlan {
		tenant := v.WholeTenant().Ref
		t.onPlan, err = v.check(tenant, relations.ForAnyone(v.Object(tenant), zedname.Feature(p.Feature)))
	}
	if err != nil || !p.Conditional {
		return t, err
	}
	required := v.Model.RequiredConditions(p.Name)
	all, err := v.verdicts(append(required, v.Model.GivingConditions(p.Name)...), in)
	if err == nil {
		t.required, t.giving = all[:len(required)], all[len(required):]
	}
	return t, err
}

// forms returns those that allow on these terms.
func (t terms) forms(p *schema.Permission) []form {
	if !t.onPlan || len(t.required.where(false)) > 0 {
		return nil
	}
	return formsUnder(p, t.giving.where(true).Names())
}

// Grounds are the parts of a decision.
type Grounds struct {
	// Outright is true if the person holds the permission other than under a condition. Under has the conditions
	// under which they hold it.
	Outright bool
	Under    Verdicts
	// Required has the conditions that bind everyone.
	Required Verdicts
	// OnPlan is false if the permission needs a feature that the tenant lacks.
	OnPlan bool
}

// Grounds has SpiceDB answer each part of a question.
func (v *View) Grounds(q Question) (g Grounds, err error) {
	t, err := v.termsOf(q.Permission, q.Context)
	if g.Required, g.OnPlan = t.required, t.onPlan; err != nil || !q.Counts(q.Permission) {
		return g, err
	}
	held, err := v.decideEach(q.On, lists.Map(formsUnder(q.Permission, t.giving.Names()), form.name), q.Users)
	if err == nil {
		g.Outright, g.Under = held[0], lists.Keep(t.giving, held[1:])
	}
	return g, err
}

// Held reports whether the person has the permission on some plan and in some context.
func (g Grounds) Held() bool { return g.Outright || len(g.Under) > 0 }

// Obstacles returns the conditions that keep a person from a permission that they hold: each required one that does
// not hold, and then, unless one of them holds, those under which the person has it.
func (g Grounds) Obstacles() Verdicts {
	if g.Outright || len(g.Under.where(true)) > 0 {
		return g.Required.where(false)
	}
	return append(g.Required.where(false), slices.DeleteFunc(slices.Clone(g.Under), func(under Verdict) bool {
		return slices.Contains(g.Required.Names(), under.Name)
	})...)
}

// Allowed puts the parts together as the schema does.
func (g Grounds) Allowed() bool { return g.Held() && g.OnPlan && len(g.Obstacles()) == 0 }

// Without returns the grounds as they would be if a condition did not hold.
func (g Grounds) Without(c *schema.Condition) Grounds {
	fail := func(v Verdict) Verdict {
		v.Holds = v.Holds && v.Name != c.Name
		return v
	}
	g.Under, g.Required = lists.Map(g.Under, fail), lists.Map(g.Required, fail)
	return g
}

// Missing names the absent values without which the question cannot be answered. It is empty if no value would allow.
func (g Grounds) Missing() (names []string) {
	hopeless := func(v Verdict) bool { return !v.Holds && v.Missing == nil }
	hopeful := g.Outright || slices.ContainsFunc(g.Under, func(v Verdict) bool { return !hopeless(v) })
	if !hopeful || !g.OnPlan || slices.ContainsFunc(g.Required, hopeless) {
		return nil
	}
	for _, obstacle := range g.Obstacles() {
		names = append(names, obstacle.Missing...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Missing is Grounds.Missing for a question that has been denied. It asks nothing if no value can be missing.
func (v *View) Missing(q Question) ([]string, error) {
	if !q.Permission.Conditional {
		return nil, nil
	}
	in := v.contextOf(q)
	if !slices.ContainsFunc(v.Model.Conditions, func(c schema.Condition) bool {
		lacksValue := slices.ContainsFunc(c.Request, func(r schema.RequestValue) bool { return in.Values[r.Name] == nil }) ||
			slices.ContainsFunc(c.Settings, func(s schema.Setting) bool { return s.Default == nil })
		return lacksValue && v.Model.BearsOn(&c, q.Permission.Name)
	}) {
		return nil, nil
	}
	g, err := v.Grounds(q)
	return g.Missing(), err
}

// String ends a sentence about a condition, and adds its description.
func (v Verdict) String() string {
	text := "the condition " + v.Name + ", which does not hold."
	switch {
	case v.Holds:
		text = "the condition " + v.Name + ", which holds."
	case v.Failed:
		text = "the condition " + v.Name + ", whose expression failed on these values."
	case v.Missing != nil:
		text = "the condition " + v.Name + ", which has no value for " + strings.Join(v.Missing, " or ") + "."
	}
	if v.Description == "" {
		return text
	}
	return text + " Its rule is this: " + strings.TrimSuffix(v.Description, ".") + "."
}

// Obstruction tells in sentences of the Obstacles to a permission, which someone of some name holds.
func (g Grounds) Obstruction(name, permission string) string {
	return strings.Join(lists.Map(g.Obstacles(), func(obstacle Verdict) string {
		if slices.Contains(g.Required.Names(), obstacle.Name) {
			return permission + " needs " + obstacle.String()
		}
		return name + " has " + permission + " under " + obstacle.String()
	}), " ")
}
