package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// A condition is the caveat of one relationship of the tenant, so its result is the same wherever a check meets it.
// Each is therefore run once, before the check, and the engine is shown the relationships of those that hold.

// Met is a set of conditions that hold. Questions that differ only in their contexts, and meet the same
// conditions, have the same answer.
type Met uint64

// maxConditions is the most that Met can tell apart. A model has no more.
const maxConditions = 64

// settings is a tenant's relationship with a caveat.
type settings struct {
	caveat relations.Caveat
	// bound is the caveat with its stored context, as the engine that last ran it has it.
	bound atomic.Pointer[caveat.Bound]
}

// learnConditions finds the relations of the tenant that take a caveat, and plans the caveats.
func (e *Engine) learnConditions(caveats []*core.CaveatDefinition) (err error) {
	for _, relation := range e.whole[schema.Tenant].GetRelation() {
		if slices.ContainsFunc(relation.GetTypeInformation().GetAllowedDirectRelations(), hasCaveat) {
			e.conditions = append(e.conditions, relation.GetName())
		}
	}
	if len(e.conditions) > maxConditions {
		return fmt.Errorf("the schema has more than %d conditions", maxConditions)
	}
	e.programs = map[string]*caveat.Program{}
	for _, definition := range caveats {
		if e.programs[definition.GetName()], err = caveat.NewProgram(definition); err != nil {
			return err
		}
	}
	return nil
}

func hasCaveat(allowed *core.AllowedRelation) bool { return allowed.GetRequiredCaveat() != nil }

var errUnknownCaveat = errors.New("a relationship has a caveat that the schema lacks")

// Outcome runs one of a tenant's conditions.
func (e *Engine) Outcome(w World, condition string, in *relations.Context) (relations.Outcome, error) {
	return e.run(w, zedname.Settings(condition), in)
}

func (e *Engine) run(w World, relation string, in *relations.Context) (relations.Outcome, error) {
	stored := w.Tenant.settings[relation]
	if stored == nil {
		return relations.Outcome{Holds: w.Tenant.holds(wildcard, w.Tenant.root(), relation, w.now())}, nil
	}
	program, bound := e.programs[stored.caveat.Name()], stored.bound.Load()
	if program == nil {
		return relations.Outcome{}, errUnknownCaveat
	}
	if bound == nil || bound.Program != program {
		bound = program.Bind(stored.caveat.Stored())
		stored.bound.Store(bound)
	}
	holds, missing, err := bound.Run(in.Values)
	return relations.Outcome{Holds: holds, Missing: missing, Failed: err != nil}, nil
}

// Try reports whether a caveat that no relationship has would hold in a context.
func (e *Engine) Try(c relations.Caveat, in *relations.Context) bool {
	program := e.programs[c.Name()]
	if program == nil {
		return false
	}
	holds, _, _ := program.Bind(c.Stored()).Run(in.Values)
	return holds
}

// Met runs the conditions that a question can come to, in its context.
func (e *Engine) Met(w World, q relations.Question) (met Met, err error) {
	if q.Context == nil {
		return 0, nil
	}
	reached := e.conditionsOf(tuple.RR(q.Object.Type, q.Permission))
	for i, relation := range e.conditions {
		if reached&(1<<i) == 0 {
			continue
		}
		outcome, err := e.run(w, relation, q.Context)
		if err != nil {
			return 0, err
		}
		if outcome.Holds {
			met |= 1 << i
		}
	}
	return met, nil
}

// conditionsOf returns the conditions that a check of a permission can come to.
func (e *Engine) conditionsOf(permission tuple.RelationReference) Met {
	if known, ok := e.reached.Load(permission); ok {
		return known.(Met)
	}
	visited := map[tuple.RelationReference]bool{}
	e.whole.reach(permission, visited)
	var reached Met
	for i, relation := range e.conditions {
		if visited[tuple.RR(schema.Tenant, relation)] {
			reached |= 1 << i
		}
	}
	e.reached.Store(permission, reached)
	return reached
}

// reach marks a relation or permission, and all that it is made of.
func (d definitions) reach(from tuple.RelationReference, visited map[tuple.RelationReference]bool) {
	if !visited[from] {
		visited[from] = true
		d.reachWithin(from.ObjectType, d.find(from.ObjectType, from.Relation).GetUsersetRewrite(), visited)
	}
}

func (d definitions) reachWithin(objectType string, expression *core.UsersetRewrite, visited map[tuple.RelationReference]bool) {
	for _, branch := range cmp.Or(expression.GetUnion(), expression.GetIntersection()).GetChild() {
		if other := branch.GetComputedUserset(); other != nil {
			d.reach(tuple.RR(objectType, other.GetRelation()), visited)
		}
		arrow := branch.GetTupleToUserset()
		for _, allowed := range d.find(objectType, arrow.GetTupleset().GetRelation()).GetTypeInformation().GetAllowedDirectRelations() {
			d.reach(tuple.RR(allowed.GetNamespace(), arrow.GetComputedUserset().GetRelation()), visited)
		}
		d.reachWithin(objectType, branch.GetUsersetRewrite(), visited)
	}
}

// conditionFootprint lists the relations of the conditions that hold.
func (e *Engine) conditionFootprint(met Met) (names []string) {
	for i, relation := range e.conditions {
		if met&(1<<i) != 0 {
			names = append(names, schema.Tenant+"#"+relation)
		}
	}
	return names
}

// awaitsCaveat reports whether the wildcard is in a relation of an object by a caveat that is not known to hold.
func (c *check) awaitsCaveat(o relations.Object, relation string) bool {
	return o.Type == schema.Tenant && strings.HasPrefix(relation, zedname.Settings("")) && c.Tenant.settings[relation] != nil &&
		!c.footprint.has(schema.Tenant, relation)
}
