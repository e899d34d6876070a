package conform

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/getkin/kin-openapi/openapi3"
)

// Query checks a query string against an operation's parameters. It returns it without the
// parameters that are empty, which count as omitted where mayBeEmpty says so.
func Query(parameters openapi3.Parameters, query string) (string, error) {
	values, err := url.ParseQuery(query)
	if err != nil {
		return "", fmt.Errorf("the query string is malformed (%w); percent-encode its values", err)
	}
	var problems Problems
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if len(problems) == maxProblems {
			break
		}
		value := values.Get(name)
		switch parameter := parameters.GetByInAndName(openapi3.ParameterInQuery, name); {
		case !utf8.ValidString(name) || !utf8.ValidString(value):
			return "", fmt.Errorf("the query parameter %q is not UTF-8", shorten(name))
		case parameter == nil:
			problems.add(shorten(name), unknown("query parameter", name, queryNames(parameters)))
		case len(values[name]) > 1:
			problems.add(name, "is given more than once")
		case value == "" && mayBeEmpty(resolve(parameter.Schema)):
			values.Del(name)
		default:
			canonical, fault := checkParameter(resolve(parameter.Schema), value)
			if fault != "" {
				problems.add(name, fault)
			}
			values.Set(name, canonical)
		}
	}
	if len(problems) > 0 {
		return "", problems
	}
	return values.Encode(), nil
}

// mayBeEmpty is false for a boolean, since whoever sends a bare dry_run does not mean false, and for
// a parameter with a least length, which is how the contract marks one whose absence widens an answer.
func mayBeEmpty(schema *openapi3.Schema) bool {
	return !schema.Type.Is(openapi3.TypeBoolean) && schema.MinLength == 0
}

func checkParameter(schema *openapi3.Schema, value string) (canonical, fault string) {
	switch {
	case strings.ContainsFunc(value, unicode.IsControl):
		return "", "must not hold control characters"
	case schema.Type.Is(openapi3.TypeInteger):
		return value, checkInteger(schema, value)
	case schema.Type.Is(openapi3.TypeBoolean) && value != "true" && value != "false":
		return "", "must be true or false"
	case schema.Format == "date-time":
		// The plus of a zone offset arrives as a space unless the caller encoded it.
		value = strings.ReplaceAll(value, " ", "+")
	}
	return checkString(schema, value)
}

func queryNames(parameters openapi3.Parameters) []string {
	var names []string
	for _, parameter := range parameters {
		if parameter.Value.In == openapi3.ParameterInQuery {
			names = append(names, parameter.Value.Name)
		}
	}
	return names
}
