package engine

import (
	"cmp"
	"slices"

	"github.com/authzed/spicedb/pkg/namespace"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

// prune removes the branches of a permission that end only in relations which are not in the check's footprint.
// SpiceDB's cost follows the number of branches it visits, and most of them name roles that a given user lacks.
//
// SpiceDB still follows each relationship that allows anything. Without exclusions, removing a branch can only take
// access away, so even a mistake here could not grant any. It returns nil, meaning the whole schema, if the
// permission is unknown or reaches more than unions, intersections, plain arrows, plain subjects and groups.
func (e *Engine) prune(wanted pruning) definitions {
	p := pruner{Engine: e, footprint: wanted.footprint, kept: definitions{}, live: map[tuple.RelationReference]bool{}}
	objectType, permission := wanted.objectType, wanted.permission
	if e.toHolders != nil && !e.aside[objectType] {
		p.includer = includer(permission)
	}
	if p.whole.find(objectType, permission) == nil {
		return nil
	}
	if !p.visit(objectType, permission) {
		p.keep(objectType, &core.Relation{Name: permission, UsersetRewrite: nothing()})
	}
	if p.unsupported {
		return nil
	}
	return p.kept
}

type pruner struct {
	*Engine
	footprint   footprint
	kept        definitions
	live        map[tuple.RelationReference]bool // for each name visited, whether it might include the user
	unsupported bool
	// includer, unless empty, is the one relation of a custom role that the footprint tells of.
	includer string
}

func (d definitions) find(objectType, name string) *core.Relation {
	for _, relation := range d[objectType].GetRelation() {
		if relation.GetName() == name {
			return relation
		}
	}
	return nil
}

func (p *pruner) definition(objectType string) *core.NamespaceDefinition {
	if p.kept[objectType] == nil {
		p.kept[objectType] = &core.NamespaceDefinition{Name: objectType}
	}
	return p.kept[objectType]
}

// keep adds a relation unless one of its name is there already.
func (p *pruner) keep(objectType string, relation *core.Relation) {
	definition := p.definition(objectType)
	if !slices.ContainsFunc(definition.Relation, func(r *core.Relation) bool { return r.GetName() == relation.GetName() }) {
		definition.Relation = append(definition.Relation, relation)
	}
}

// visit reports whether a relation or permission might include the user, and keeps it if so.
func (p *pruner) visit(objectType, name string) bool {
	key := tuple.RR(objectType, name)
	if live, visited := p.live[key]; visited {
		return live
	}
	relation := p.whole.find(objectType, name)
	if relation == nil {
		return false
	}
	p.live[key] = true // A permission that refers to itself is assumed to be live meanwhile.

	if relation.GetUsersetRewrite() == nil {
		if p.live[key] = p.mayHold(objectType, relation); p.live[key] {
			p.keep(objectType, relation)
		}
		return p.live[key]
	}

	rewrite := p.rewrite(objectType, relation.GetUsersetRewrite())
	p.live[key] = rewrite != nil
	permission := &core.Relation{Name: name, UsersetRewrite: cmp.Or(rewrite, nothing())}
	if only := rewrite.GetUnion().GetChild(); len(only) == 1 && only[0].GetComputedUserset() != nil {
		permission.AliasingRelation = only[0].GetComputedUserset().GetRelation() // It saves SpiceDB a dispatch.
	}
	// Kept even if it is dead, as a branch that was told otherwise meanwhile still names it.
	p.keep(objectType, permission)
	return p.live[key]
}

func (p *pruner) mayHold(objectType string, relation *core.Relation) bool {
	live := p.footprint.has(objectType, relation.GetName())
	// A footprint has a share only if it is on the check's object or on what that lies in.
	sharesKnown := p.hasGroups && !p.aside[objectType]
	for _, allowed := range relation.GetTypeInformation().GetAllowedDirectRelations() {
		switch {
		case allowed.GetPublicWildcard() != nil && objectType == zedname.CustomRole && relation.GetName() == p.includer:
		case allowed.GetPublicWildcard() != nil && objectType == schema.Tenant && hasCaveat(allowed):
		case allowed.GetPublicWildcard() != nil:
			live = live || !sharesKnown || !sharesWithEveryone(objectType)
		case allowed.GetRelation() == tuple.Ellipsis:
		case isGroupMembers(allowed) && (sharesKnown || p.hasGroups && keyedByGroup(objectType)):
			p.visit(zedname.Group, zedname.Member)
		default:
			p.unsupported = true
		}
	}
	return live
}

// rewrite returns the live part of an expression, or nil if it has none.
func (p *pruner) rewrite(objectType string, expression *core.UsersetRewrite) *core.UsersetRewrite {
	operation := cmp.Or(expression.GetUnion(), expression.GetIntersection())
	if operation == nil {
		p.unsupported = true
		return nil
	}
	live := &core.SetOperation{}
	for _, branch := range operation.GetChild() {
		branch := p.branch(objectType, branch)
		switch inner := branch.GetUsersetRewrite().GetUnion().GetChild(); {
		case branch == nil:
		case len(inner) == 1, len(inner) > 1 && expression.GetUnion() != nil: // SpiceDB starts a goroutine for each level.
			live.Child = append(live.Child, inner...)
		default:
			live.Child = append(live.Child, branch)
		}
	}
	switch {
	case expression.GetUnion() != nil && len(live.Child) > 0:
		return &core.UsersetRewrite{RewriteOperation: &core.UsersetRewrite_Union{Union: live}}
	case expression.GetIntersection() != nil && len(live.Child) == len(operation.GetChild()):
		return &core.UsersetRewrite{RewriteOperation: &core.UsersetRewrite_Intersection{Intersection: live}}
	default:
		return nil
	}
}

// branch returns the live part of one operand, or nil if it has none.
func (p *pruner) branch(objectType string, branch *core.SetOperation_Child) *core.SetOperation_Child {
	live := false
	switch b := branch.GetChildType().(type) {
	case *core.SetOperation_Child_ComputedUserset:
		live = p.visit(objectType, b.ComputedUserset.GetRelation())
		// Another permission of the same object is written out in place, which saves SpiceDB a dispatch.
		if other := p.kept.find(objectType, b.ComputedUserset.GetRelation()).GetUsersetRewrite(); live && other != nil {
			return namespace.Rewrite(other)
		}
	case *core.SetOperation_Child_TupleToUserset:
		live = p.arrow(objectType, b.TupleToUserset.GetTupleset().GetRelation(), b.TupleToUserset.GetComputedUserset().GetRelation())
	case *core.SetOperation_Child_UsersetRewrite:
		if nested := p.rewrite(objectType, b.UsersetRewrite); nested != nil {
			return namespace.Rewrite(nested)
		}
	case *core.SetOperation_Child_XNil:
	default:
		p.unsupported = true
	}
	if !live {
		return nil
	}
	return branch
}

// arrow reports whether via->target might include the user, on any type that via allows.
func (p *pruner) arrow(objectType, via, target string) (live bool) {
	if slices.Contains(p.toHolders[objectType], via) && !p.footprint.has(objectType, via) {
		return false
	}
	relation := p.whole.find(objectType, via)
	for _, allowed := range relation.GetTypeInformation().GetAllowedDirectRelations() {
		p.definition(allowed.GetNamespace()) // SpiceDB passes over a type that lacks the target.
		live = p.visit(allowed.GetNamespace(), target) || live
	}
	if live {
		p.keep(objectType, relation)
	}
	return live
}

// nothing is the expression nil.
func nothing() *core.UsersetRewrite { return namespace.Union(namespace.Nil()) }
