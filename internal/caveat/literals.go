package caveat

import (
	"fmt"
	"net/netip"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // Conditions may name time zones, and the container image has no files of them.

	"github.com/authzed/cel-go/cel"
	"github.com/authzed/cel-go/common/ast"
	celtypes "github.com/authzed/cel-go/common/types"
)

// literals reports the values written in an expression that have the right type, but would make it fail whenever it ran.
type literals struct{}

func (literals) Name() string { return "ambit.literals" }

func (literals) Validate(_ *cel.Env, _ cel.ValidatorConfig, checked *ast.AST, issues *cel.Issues) {
	for _, node := range ast.MatchDescendants(ast.NavigateAST(checked), ast.KindMatcher(ast.CallKind)) {
		call := node.AsCall()
		if len(call.Args()) == 0 {
			continue
		}
		last := call.Args()[len(call.Args())-1]
		if text, isText := last.AsLiteral().(celtypes.String); isText {
			if wanted, fits := form(call.FunctionName(), string(text)); !fits {
				issues.ReportErrorAtID(last.ID(), "%s needs %s, not %q", call.FunctionName(), wanted, string(text))
			}
		}
		for _, operand := range []ast.Expr{call.Target(), last} {
			if call.FunctionName() == "isSubtreeOf" && operand.Kind() == ast.MapKind {
				issues.ReportErrorAtID(operand.ID(), "SpiceDB's isSubtreeOf fails on a map that is written in the expression: make this map a setting's default")
			}
		}
	}
}

const aNetwork = `a network such as "10.0.0.0/8", or "10.1.2.3/32" for one address`

var offsetFromUTC = regexp.MustCompile(`^[+-]?([01]?\d|2[0-3]):[0-5]?\d$`)

// form describes the text that a function takes as its last argument, and reports whether a text is of that form.
func form(function, text string) (wanted string, fits bool) {
	var err error
	switch {
	case function == "in_cidr":
		_, err = netip.ParsePrefix(text)
		wanted = aNetwork
	case function == "duration":
		_, err = time.ParseDuration(text)
		wanted = descriptions[Duration]
	case function == "timestamp":
		_, err = time.Parse(time.RFC3339, text)
		wanted = descriptions[Timestamp]
	case function == "matches":
		_, err = regexp.Compile(text)
		wanted = fmt.Sprintf("a regular expression in RE2's syntax (%v)", err)
	case strings.HasPrefix(function, "get") && !offsetFromUTC.MatchString(text): // Such as getHours.
		_, err = time.LoadLocation(text)
		wanted = `a time zone such as "Europe/Berlin" or "+01:00"`
	}
	return wanted, err == nil
}
