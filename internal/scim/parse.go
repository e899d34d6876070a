package scim

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	grammar "github.com/scim2/filter-parser/v2"
)

// maxExpression is the length of the longest filter or path.
const maxExpression = 8 << 10

var (
	stringLiteral = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	// selection is a filter between brackets. Entra ID may follow it with a comparison, as in emails[type eq "work"].value eq "x".
	selection    = regexp.MustCompile(`\[([^\[\]]*)\](?:\.([\w$-]+ +(?:[Pp][Rr]\b|\w\w +[^ )]+)))?`)
	filteredPath = regexp.MustCompile(`^([^\[\]]+)\[([^\[\]]*)\](?:\.([\w$-]+))?$`)
)

// expression is a filter or a path in the form that the parser is given, with each string replaced by its number in literals.
// The parser does not decode strings, and refuses some escapes. Nor does it take more than two terms between brackets, so it is given
// those as filters of their own.
type expression struct {
	kind       *Kind
	outline    string
	literals   []string
	selections []grammar.Expression
	// fault is that of every error.
	fault Fault
}

func newExpression(k *Kind, text string, fault Fault) (e expression, err error) {
	e = expression{kind: k, fault: fault}
	if len(text) > maxExpression {
		return e, badRequest(fault, "A filter or a path may have %d bytes.", maxExpression)
	}
	e.outline = stringLiteral.ReplaceAllStringFunc(strings.TrimSpace(text), func(literal string) string {
		var value string
		if json.Unmarshal([]byte(literal), &value) != nil {
			err = badRequest(fault, "%.100s is not a JSON string: write a backslash as \\\\.", literal)
		}
		e.literals = append(e.literals, value)
		return `"` + strconv.Itoa(len(e.literals)-1) + `"`
	})
	return e, err
}

// ParseFilter reads a filter of the kind's resources.
func (k *Kind) ParseFilter(text string) (*Filter, error) {
	e, err := newExpression(k, text, InvalidFilter)
	if err != nil {
		return nil, err
	}
	var unreadable error
	outline := selection.ReplaceAllStringFunc(e.outline, func(match string) string {
		parts := selection.FindStringSubmatch(match)
		if parts[2] != "" {
			parts[1] = "(" + parts[1] + ") and " + parts[2]
		}
		inner, err := parseOutline(parts[1])
		e.selections, unreadable = append(e.selections, inner), cmp.Or(unreadable, err)
		return "[selection eq " + strconv.Itoa(len(e.selections)-1) + "]"
	})
	parsed, err := parseOutline(outline)
	if err != nil || unreadable != nil {
		return nil, badRequest(InvalidFilter, "The filter %.200q cannot be read. One that can is: %s eq \"kim\".", text, k.Title.name)
	}
	return e.compile(parsed, nil)
}

func parseOutline(outline string) (grammar.Expression, error) {
	return grammar.ParseFilterNumber([]byte(strings.TrimSpace(outline)))
}

// pathParser parses each outline once, since a large PATCH repeats one with many IDs.
type pathParser struct{ outlines map[string]grammar.Expression }

func (p *pathParser) parse(k *Kind, text string) (t target, _ error) {
	if !strings.Contains(text, "[") {
		if t.attribute, t.part = k.locate(text); t.attribute == nil {
			return t, unknownAttribute(k, InvalidPath, text)
		}
		return t, nil
	}
	e, err := newExpression(k, text, InvalidPath)
	if err != nil {
		return t, err
	}
	if p.outlines == nil {
		p.outlines = map[string]grammar.Expression{}
	}
	parts := filteredPath.FindStringSubmatch(e.outline)
	if parts != nil && p.outlines[parts[2]] == nil {
		p.outlines[parts[2]], err = parseOutline(parts[2])
	}
	if parts == nil || err != nil {
		return t, badRequest(InvalidPath, "The path %.200q cannot be read.", text)
	}
	chosen, err := e.compileWithin(parts[1], p.outlines[parts[2]])
	if err != nil {
		return t, err
	}
	t.attribute, t.filter = chosen.attribute, chosen.operands[0]
	if t.part = t.attribute.Part(parts[3]); t.part == nil && parts[3] != "" {
		return t, unknownAttribute(k, InvalidPath, text)
	}
	return t, nil
}

func unknownAttribute(k *Kind, fault Fault, path string) error {
	return badRequest(fault, "A %s has no attribute %.200q. /Schemas lists those that it has.", k.Name, path)
}

// compile looks the names of a parsed filter up. Between brackets, they are parts of the attribute before those.
func (e expression) compile(parsed grammar.Expression, enclosing *Attribute) (*Filter, error) {
	f, operands := &Filter{}, []grammar.Expression{}
	switch parsed := parsed.(type) {
	case *grammar.AttributeExpression:
		return e.comparison(parsed, enclosing)
	case *grammar.LogicalExpression:
		f.operator, operands = operator(parsed.Operator), append(operands, parsed.Left, parsed.Right)
	case *grammar.NotExpression:
		f.operator, operands = not, append(operands, parsed.Expression)
	case *grammar.ValuePath:
		// ParseFilter has put a selection's number between every pair of brackets that the parser takes.
		number, _ := strconv.Atoi(fmt.Sprint(parsed.ValueFilter.(*grammar.AttributeExpression).CompareValue))
		return e.compileWithin(parsed.AttributePath.String(), e.selections[number])
	}
	for _, operand := range operands {
		compiled, err := e.compile(operand, enclosing)
		if err != nil {
			return nil, err
		}
		f.operands = append(f.operands, compiled)
	}
	return f, nil
}

// compileWithin makes the filter that some entry of an attribute matches another.
func (e expression) compileWithin(path string, parsed grammar.Expression) (*Filter, error) {
	a, part := e.kind.locate(path)
	if a == nil || part != nil || a.dataType != typeComplex {
		return nil, unknownAttribute(e.kind, e.fault, path+"[...]")
	}
	inner, err := e.compile(parsed, a)
	return &Filter{operator: within, attribute: a, operands: []*Filter{inner}}, err
}

func (e expression) comparison(parsed *grammar.AttributeExpression, enclosing *Attribute) (*Filter, error) {
	f, path := &Filter{operator: operator(parsed.Operator)}, parsed.AttributePath.String()
	if enclosing != nil {
		path = enclosing.name + "." + path
	}
	if f.attribute, f.part = e.kind.locate(path); f.attribute == nil {
		return nil, unknownAttribute(e.kind, e.fault, path)
	}
	f.part = cmp.Or(f.part, f.attribute.leaf())
	negated := parsed.Operator == grammar.NE
	if negated {
		f.operator = equal
	}
	if parsed.CompareValue == nil && f.operator == equal { // To be null is to be absent.
		f.operator, negated = present, !negated
	}
	if f.operator != present {
		if err := e.setValue(f, parsed); err != nil {
			return nil, err
		}
	}
	if negated {
		return &Filter{operator: not, operands: []*Filter{f}}, nil
	}
	return f, nil
}

func (e expression) setValue(f *Filter, parsed *grammar.AttributeExpression) error {
	f.value = fmt.Sprint(parsed.CompareValue)
	if number, isString := parsed.CompareValue.(string); isString {
		i, err := strconv.Atoi(number)
		if err != nil || i < 0 || i >= len(e.literals) {
			return badRequest(e.fault, "A string in the filter is not closed.")
		}
		f.value = e.literals[i]
	}
	_, notATime := time.Parse(time.RFC3339, f.value)
	switch {
	case f.part == nil || parsed.CompareValue == nil:
		return badRequest(e.fault, "%s cannot be compared in that way.", f.attribute.name)
	case f.part.dataType == typeDateTime && notATime != nil:
		return badRequest(e.fault, "%s is compared with a time such as \"2026-01-31T09:00:00Z\".", f.part.name)
	case f.part.dataType == typeBoolean:
		if f.value = strings.ToLower(f.value); f.operator != equal || f.value != "true" && f.value != "false" {
			return badRequest(e.fault, "%s is compared only by eq or ne, with true or false.", f.part.name)
		}
	}
	f.value = f.part.unwrap(f.value)
	return nil
}
