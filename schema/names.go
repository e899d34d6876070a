package schema

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
)

// origin is the thing in a model that a SpiceDB name is made from. The zero origin is Ambit itself.
type origin struct {
	kind originKind
	name string
	// within is the resource type of a resource role.
	within string
}

type originKind string

const (
	fromPermission   originKind = "permission"
	fromRole         originKind = "role"
	fromResourceRole originKind = "resource role"
	fromPlatformRole originKind = "platform role"
	fromType         originKind = "resource type"
	fromPlan         originKind = "plan"
	fromFeature      originKind = "feature"
	fromCondition    originKind = "condition"
)

func (o origin) String() string { return "the " + string(o.kind) + " " + yamlfile.Quoted(o.name) }

// SpiceDB's bounds on the names of definitions, relations and permissions.
const minSpiceDBName, maxSpiceDBName = 3, 64

var spiceDBKeywords = []string{"and", "caveat", "definition", "expiration", "nil", "permission", "relation", "self", "with"}

// checkSpiceDBNames lays the model out as the compiler would, and reports each name that SpiceDB
// would refuse or that two things would share, at the declaration it comes from.
func (p *parser) checkSpiceDBNames() {
	types := map[string]origin{}
	for _, d := range layOut(p.model) {
		p.claim(types, d.name, d.origin)
		members := map[string]origin{}
		for _, m := range slices.Concat(d.relations, d.permissions, d.reserved) {
			p.claim(members, m.name, m.origin)
		}
	}
	for _, c := range p.model.Conditions {
		p.claim(types, c.CaveatName(), origin{kind: fromCondition, name: c.Name})
	}
}

func (p *parser) claim(taken map[string]origin, name string, o origin) {
	other, clash := taken[name]
	if !clash {
		taken[name] = o
	} else if p.declaredAt[o] == nil {
		o, other = other, o
	}
	switch at := p.declaredAt[o]; {
	case at == nil:
	case clash && p.declaredAt[other] == nil:
		p.Fail(at, "%s would be %s in SpiceDB, a name that Ambit uses itself: rename it", o, yamlfile.Quoted(name))
	case clash:
		p.Fail(at, "%s and %s (line %d) would both be %s in SpiceDB: rename one", o, other, p.declaredAt[other].Line, yamlfile.Quoted(name))
	case len(name) < minSpiceDBName:
		p.Fail(at, "%s is too short: a name in SpiceDB has at least %d characters", o, minSpiceDBName)
	case len(name) > maxSpiceDBName:
		p.Fail(at, "%s is too long: SpiceDB needs the name %s, and allows %d characters", o, yamlfile.Quoted(name), maxSpiceDBName)
	case slices.Contains(spiceDBKeywords, name):
		p.Fail(at, "%s is a keyword in SpiceDB: rename it", o)
	}
}
