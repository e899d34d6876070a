package caveat

import (
	"errors"
	"fmt"
	"maps"

	"github.com/authzed/cel-go/cel"
	celtypes "github.com/authzed/cel-go/common/types"
	"github.com/authzed/spicedb/pkg/caveats/types"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	impl "github.com/authzed/spicedb/pkg/proto/impl/v1"

	"github.com/ambit-authz/ambit/internal/lists"
)

// Program runs a caveat that SpiceDB has compiled, with SpiceDB's own types, functions and conversions. SpiceDB plans
// such a program anew for each check, which costs more than the rest of the check. It is safe for concurrent use.
type Program struct {
	env        *cel.Env
	program    cel.Program
	parameters map[string]types.VariableType
}

// NewProgram plans a caveat.
func NewProgram(definition *core.CaveatDefinition) (_ *Program, err error) {
	var p Program
	if p.parameters, err = types.DecodeParameterTypes(types.Default.TypeSet, definition.GetParameterTypes()); err != nil {
		return nil, err
	}
	if p.env, err = environment(p.parameters); err != nil {
		return nil, err
	}
	var decoded impl.DecodedCaveat
	if err := decoded.UnmarshalVT(definition.GetSerializedExpression()); err != nil {
		return nil, err
	}
	p.program, err = p.env.Program(cel.CheckedExprToAst(decoded.GetCel()), cel.EvalOptions(cel.OptPartialEval))
	return &p, err
}

// Bound is a program with a relationship's stored values, which a request's cannot override.
type Bound struct {
	*Program
	stored map[string]any
	err    error
}

// Bind converts a relationship's stored values once, for any number of runs.
func (p *Program) Bind(stored Values) *Bound {
	b := &Bound{Program: p, stored: map[string]any{}}
	b.err = p.convert(b.stored, stored)
	return b
}

// convert adds the values that the caveat takes to its arguments, unless those have them.
func (p *Program) convert(arguments map[string]any, values Values) (err error) {
	for name, t := range p.parameters {
		_, bound := arguments[name]
		if value, given := values[name]; given && !bound {
			if arguments[name], err = t.ConvertValue(value); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

// Run reports whether the caveat holds for a request. If that depends on values that are absent, it names them.
func (b *Bound) Run(request Values) (holds bool, missing []string, err error) {
	arguments := make(map[string]any, len(b.parameters))
	maps.Copy(arguments, b.stored)
	if err := errors.Join(b.err, b.convert(arguments, request)); err != nil {
		return false, nil, err
	}
	var input any = arguments
	if len(arguments) < len(b.parameters) {
		if input, err = b.env.PartialVars(arguments); err != nil {
			return false, nil, err
		}
	}
	result, _, err := b.program.Eval(input)
	if unknown, ok := result.(*celtypes.Unknown); ok {
		for _, id := range unknown.IDs() {
			trails, _ := unknown.GetAttributeTrails(id)
			missing = append(missing, lists.Map(trails, (*celtypes.AttributeTrail).Variable)...)
		}
		return false, lists.Distinct(missing), nil
	}
	return err == nil && result == celtypes.True, nil, err
}
