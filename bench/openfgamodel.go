package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/authzed/spicedb/pkg/caveats"
	caveattypes "github.com/authzed/spicedb/pkg/caveats/types"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/schemadsl/compiler"
	"github.com/authzed/spicedb/pkg/tuple"
)

// These types are the JSON form of an OpenFGA model.
type (
	fgaType struct {
		Type      string                `json:"type"`
		Relations map[string]fgaUserset `json:"relations"`
		Metadata  struct {
			Relations map[string]fgaDirect `json:"relations"`
		} `json:"metadata"`
	}
	fgaDirect struct {
		Subjects []fgaSubject `json:"directly_related_user_types"`
	}
	fgaSubject struct {
		Type      string  `json:"type"`
		Relation  string  `json:"relation,omitempty"`
		Wildcard  fgaFlag `json:"wildcard,omitzero"`
		Condition string  `json:"condition,omitempty"`
	}
	fgaUserset struct {
		This         fgaFlag     `json:"this,omitzero"`
		Computed     fgaRelation `json:"computedUserset,omitzero"`
		Arrow        fgaArrow    `json:"tupleToUserset,omitzero"`
		Union        fgaOperands `json:"union,omitzero"`
		Intersection fgaOperands `json:"intersection,omitzero"`
	}
	fgaRelation struct {
		Relation string `json:"relation"`
	}
	fgaArrow struct {
		Via    fgaRelation `json:"tupleset"`
		Target fgaRelation `json:"computedUserset"`
	}
	fgaOperands struct {
		Child []fgaUserset `json:"child"`
	}
	fgaCondition struct {
		Name       string                  `json:"name"`
		Expression string                  `json:"expression"`
		Parameters map[string]fgaParameter `json:"parameters"`
	}
	fgaParameter struct {
		Type string         `json:"type_name"`
		Of   []fgaParameter `json:"generic_types,omitempty"`
	}
	// fgaFlag is set by an empty object.
	fgaFlag *struct{}
)

// openfgaModel translates a SpiceDB schema one declaration at a time. It leaves out expiry, which
// OpenFGA would need a condition for.
func openfgaModel(zed string) ([]byte, error) {
	compiled, err := compiler.Compile(compiler.InputSchema{Source: "schema", SchemaString: zed}, compiler.AllowUnprefixedObjectType())
	if err != nil {
		return nil, err
	}
	var types []fgaType
	for _, definition := range compiled.ObjectDefinitions {
		t := fgaType{Type: definition.GetName(), Relations: map[string]fgaUserset{}}
		t.Metadata.Relations = map[string]fgaDirect{}
		for _, relation := range definition.GetRelation() {
			name := relation.GetName()
			if relation.GetUsersetRewrite() == nil {
				t.Relations[name], t.Metadata.Relations[name] = fgaUserset{This: &struct{}{}}, fgaSubjects(relation)
			} else if t.Relations[name], err = fgaExpression(relation.GetUsersetRewrite()); err != nil {
				return nil, fmt.Errorf("%s#%s: %w", t.Type, name, err)
			}
		}
		types = append(types, t)
	}
	conditions := map[string]fgaCondition{}
	for _, definition := range compiled.CaveatDefinitions {
		if conditions[definition.GetName()], err = fgaCaveat(definition); err != nil {
			return nil, fmt.Errorf("%s: %w", definition.GetName(), err)
		}
	}
	return json.Marshal(struct {
		Version    string                  `json:"schema_version"`
		Types      []fgaType               `json:"type_definitions"`
		Conditions map[string]fgaCondition `json:"conditions,omitempty"`
	}{"1.1", types, conditions})
}

// fgaCaveat keeps the expression as it is, since both products take CEL.
func fgaCaveat(definition *core.CaveatDefinition) (fgaCondition, error) {
	condition := fgaCondition{Name: definition.GetName(), Parameters: map[string]fgaParameter{}}
	for name, reference := range definition.GetParameterTypes() {
		condition.Parameters[name] = fgaParameterOf(reference)
	}
	parameters, err := caveattypes.DecodeParameterTypes(caveattypes.Default.TypeSet, definition.GetParameterTypes())
	if err != nil {
		return condition, err
	}
	compiled, err := caveats.DeserializeCaveatWithDefaultTypeSet(definition.GetSerializedExpression(), parameters)
	if err != nil {
		return condition, err
	}
	condition.Expression, err = compiled.ExprString()
	return condition, err
}

func fgaParameterOf(reference *core.CaveatTypeReference) fgaParameter {
	parameter := fgaParameter{Type: "TYPE_NAME_" + strings.ToUpper(reference.GetTypeName())}
	for _, child := range reference.GetChildTypes() {
		parameter.Of = append(parameter.Of, fgaParameterOf(child))
	}
	return parameter
}

func fgaSubjects(relation *core.Relation) (direct fgaDirect) {
	for _, allowed := range relation.GetTypeInformation().GetAllowedDirectRelations() {
		subject := fgaSubject{Type: allowed.GetNamespace(), Condition: allowed.GetRequiredCaveat().GetCaveatName()}
		if allowed.GetPublicWildcard() != nil {
			subject.Wildcard = &struct{}{}
		} else if allowed.GetRelation() != tuple.Ellipsis {
			subject.Relation = allowed.GetRelation()
		}
		if !slices.Contains(direct.Subjects, subject) {
			direct.Subjects = append(direct.Subjects, subject)
		}
	}
	return direct
}

func fgaExpression(rewrite *core.UsersetRewrite) (fgaUserset, error) {
	var operands fgaOperands
	for _, child := range slices.Concat(rewrite.GetUnion().GetChild(), rewrite.GetIntersection().GetChild()) {
		operand, err := fgaOperand(child)
		if err != nil {
			return operand, err
		}
		operands.Child = append(operands.Child, operand)
	}
	switch {
	case len(operands.Child) == 0:
		return fgaUserset{}, fmt.Errorf("cannot translate %v", rewrite)
	case len(operands.Child) == 1:
		return operands.Child[0], nil
	case rewrite.GetUnion() != nil:
		return fgaUserset{Union: operands}, nil
	}
	return fgaUserset{Intersection: operands}, nil
}

func fgaOperand(child *core.SetOperation_Child) (fgaUserset, error) {
	if computed := child.GetComputedUserset(); computed != nil {
		return fgaUserset{Computed: fgaRelation{computed.GetRelation()}}, nil
	}
	if arrow := child.GetTupleToUserset(); arrow != nil {
		return fgaUserset{Arrow: fgaArrow{fgaRelation{arrow.GetTupleset().GetRelation()}, fgaRelation{arrow.GetComputedUserset().GetRelation()}}}, nil
	}
	return fgaExpression(child.GetUsersetRewrite())
}
