package caveat

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/authzed/cel-go/cel"
	"github.com/authzed/cel-go/checker"
	"github.com/authzed/cel-go/common/ast"
	celtypes "github.com/authzed/cel-go/common/types"
	"github.com/authzed/spicedb/pkg/caveats/types"
	"github.com/authzed/spicedb/pkg/schemadsl/compiler"
	"github.com/authzed/spicedb/pkg/schemadsl/generator"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/suggest"
)

// Parameter is a name that an expression may use.
type Parameter struct {
	Name string
	Type Type
	// Limit is the one that its values are held to.
	Limit Limit
}

// Mistake is a fault in an expression.
type Mistake struct {
	// Offset counts the characters of the expression that come before the fault.
	Offset  int
	Message string
}

// Analysis is what Analyze found out about an expression.
type Analysis struct {
	// Mistakes is empty if SpiceDB takes the expression, with the parameters that it uses.
	Mistakes []Mistake
	// Used names the parameters that the expression mentions. Networks names those that it passes to in_cidr, whole or item by item.
	Used, Networks []string
}

// MaxCost bounds CEL's estimate of the steps that an expression takes on the largest values. SpiceDB itself sets no bound.
// It lets a list of the request be compared with a list of the settings, item by item, and no more.
const MaxCost = 1_000_000

var undeclared = regexp.MustCompile(`^undeclared reference to '([^']*)'`)

// Analyze checks an expression as SpiceDB would, and bounds its cost.
func Analyze(expression string, parameters []Parameter) (found Analysis) {
	fail := func(format string, args ...any) Analysis {
		return Analysis{Mistakes: []Mistake{{0, fmt.Sprintf(format, args...)}}}
	}
	declared := map[string]types.VariableType{}
	for _, p := range parameters {
		declared[p.Name] = p.Type.inSpiceDB()
	}
	env, err := environment(declared, cel.ASTValidators(literals{}))
	if err != nil {
		return fail("%v", err)
	}
	checked, issues := env.Compile(expression)
	if issues.Err() != nil {
		return Analysis{Mistakes: lists.Map(issues.Errors(), func(e *cel.Error) Mistake { return mistakeOf(e, expression, parameters) })}
	}
	if checked.OutputType() != cel.BoolType {
		return fail("the expression must be true or false, but has the type %s", checked.OutputType())
	}
	if cost, err := env.EstimateCost(checked, sizes(parameters)); err != nil || cost.Max > MaxCost {
		return fail("the expression could take more than %d steps on the largest values that Ambit accepts: put fewer loops inside one another", MaxCost)
	}

	for _, name := range ast.MatchDescendants(ast.NavigateAST(checked.NativeRep()), ast.KindMatcher(ast.IdentKind)) {
		if origin, direct := originOf(name); direct && slices.ContainsFunc(parameters, func(p Parameter) bool { return p.Name == origin }) {
			found.Used = append(found.Used, origin)
		}
		if call, ok := name.Parent(); ok && call.Kind() == ast.CallKind && call.AsCall().FunctionName() == "in_cidr" && call.AsCall().Args()[0].ID() == name.ID() {
			origin, _ := originOf(name)
			found.Networks = append(found.Networks, origin)
		}
	}
	used := slices.DeleteFunc(slices.Clone(parameters), func(p Parameter) bool { return !slices.Contains(found.Used, p.Name) })
	if len(used) == 0 {
		return fail("the expression uses no request value, no setting and not now, so it always gives the same result")
	}
	if !survivesSchema(expression, used, checked) {
		return fail("SpiceDB cannot read this expression inside a schema: leave out comments, and strings that hold a double quote or a line break")
	}
	return found
}

// originOf returns a name itself, or for the variable of a loop the name of what the loop runs over.
func originOf(name ast.NavigableExpr) (origin string, direct bool) {
	for inner := name; ; {
		outer, ok := inner.Parent()
		if !ok {
			return name.AsIdent(), true
		}
		if outer.Kind() == ast.ComprehensionKind {
			if loop := outer.AsComprehension(); loop.IterVar() == name.AsIdent() && loop.IterRange().ID() != inner.ID() {
				return loop.IterRange().AsIdent(), false
			}
		}
		inner = outer
	}
}

func mistakeOf(e *cel.Error, expression string, parameters []Parameter) Mistake {
	m := Mistake{Offset: max(0, e.Location.Column()), Message: e.Message}
	for i, line := range strings.Split(expression, "\n") {
		if i+1 < e.Location.Line() {
			m.Offset += len([]rune(line)) + 1
		}
	}
	if name := undeclared.FindStringSubmatch(e.Message); name != nil {
		hint := suggest.Hint(name[1], lists.Map(parameters, func(p Parameter) string { return p.Name }))
		m.Message = fmt.Sprintf("%q is no function, and is not declared under \"request\" or \"settings\"%s", name[1], hint)
	}
	return m
}

func (t Type) inSpiceDB() types.VariableType {
	name, children := string(t), []types.VariableType(nil)
	if container, item := t.Split(); container != "" {
		name, children = container, []types.VariableType{item.inSpiceDB()}
	}
	built, err := types.Default.BuildType(name, children)
	if err != nil {
		return types.Default.AnyType
	}
	return *built
}

// declared is how a schema writes a type. SpiceDB checks a uint as an int and then runs it as a uint, so that "n + 1" would
// always fail and "n + 1u" would not compile. A uint is therefore an int there, and Ambit itself refuses a negative one.
func (t Type) declared() string { return strings.ReplaceAll(string(t), string(Uint), string(Int)) }

// environment is the one in which SpiceDB compiles and runs a caveat.
func environment(parameters map[string]types.VariableType, options ...cel.EnvOption) (*cel.Env, error) {
	base, err := types.Default.BaseCelEnvironment()
	if err != nil {
		return nil, err
	}
	for name, t := range parameters {
		options = append(options, cel.Variable(name, t.CelType()))
	}
	return base.Extend(options...)
}

// sizes tells CEL's estimator how large values can be.
type sizes []Parameter

// itemLength stands for the length of a string in a list or a map. They share one limit, so that few can be longer.
const itemLength = 64

func (s sizes) EstimateSize(node checker.AstNode) *checker.SizeEstimate {
	limit, path := SettingsLimit, node.Path()
	if i := slices.IndexFunc(s, func(p Parameter) bool { return len(path) > 0 && p.Name == path[0] }); i >= 0 {
		limit = s[i].Limit
	}
	switch kind := node.Type().Kind(); {
	case kind == celtypes.ListKind || kind == celtypes.MapKind || kind == celtypes.DynKind:
		return &checker.SizeEstimate{Max: uint64(limit.Items)}
	case kind != celtypes.StringKind && kind != celtypes.BytesKind:
		return &checker.SizeEstimate{Max: 1}
	case len(path) == 1:
		return &checker.SizeEstimate{Max: uint64(limit.Bytes)}
	}
	return &checker.SizeEstimate{Max: itemLength}
}

func (sizes) EstimateCallCost(string, string, *checker.AstNode, []checker.AstNode) *checker.CallEstimate {
	return nil
}

// Declaration writes a caveat for a schema.
func Declaration(name string, parameters []Parameter, expression string) string {
	signature := lists.Map(parameters, func(p Parameter) string { return p.Name + " " + p.Type.declared() })
	return fmt.Sprintf("caveat %s(%s) {\n\t%s\n}\n", name, strings.Join(signature, ", "), strings.ReplaceAll(expression, "\n", "\n\t"))
}

// survivesSchema reports whether an expression stays the same when SpiceDB reads it in a schema, prints that schema,
// and reads it again. The schema's own lexer knows less of strings than CEL does.
func survivesSchema(expression string, parameters []Parameter, checked *cel.Ast) bool {
	want, err := cel.AstToString(checked)
	text := Declaration("trial", parameters, expression)
	for i := 0; i < 2 && err == nil; i++ {
		text, err = reprinted(text)
	}
	_, body, _ := strings.Cut(text, "{")
	return err == nil && slices.Equal(strings.Fields(body), append(strings.Fields(want), "}"))
}

func reprinted(text string) (string, error) {
	compiled, err := compiler.Compile(compiler.InputSchema{Source: "schema", SchemaString: text}, compiler.AllowUnprefixedObjectType())
	if err != nil {
		return "", err
	}
	if len(compiled.OrderedDefinitions) != 1 || len(compiled.CaveatDefinitions) != 1 {
		return "", errors.New("the text is not one caveat")
	}
	text, _, err = generator.GenerateCaveatSource(compiled.CaveatDefinitions[0], types.Default.TypeSet)
	return text, err
}
