// Package conform owns the checking of requests against the OpenAPI document. It is stricter than
// encoding/json, which ignores letter case, keeps the last of two equal names and replaces broken
// text, and it reports every faulty field in words that say what to send instead.
package conform

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/ambit-authz/ambit/internal/suggest"
)

const (
	// maxProblems and maxEcho keep an answer small however large the request.
	maxProblems = 20
	maxEcho     = 64
)

// Problem is one fault in a well-formed request.
type Problem struct {
	// Field is a query parameter, or a path in the body such as checks[2].resource.id.
	Field string
	// Message continues a sentence that starts with the field: "is required".
	Message string
}

// Problems is the error for a well-formed request that the document does not allow. Any other error
// from this package means that the request is malformed.
type Problems []Problem

func (p Problems) Error() string {
	text := p[0].Field + " " + p[0].Message
	if len(p) > 1 {
		text += "; details lists the other faults"
	}
	return text
}

func (p *Problems) add(field, message string) {
	if len(*p) < maxProblems {
		*p = append(*p, Problem{Field: field, Message: message})
	}
}

// shorten cuts text that came from the request to a length fit to repeat.
func shorten(text string) string {
	if len(text) <= maxEcho {
		return text
	}
	end := maxEcho
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + "…"
}

// unknown words the fault of a field or parameter that is not among those known.
func unknown(what, name string, known []string) string {
	message := "is not a known " + what
	if hint := suggest.Hint(name, known); hint != "" {
		return message + hint
	}
	if len(known) == 0 {
		return message + "; this route takes none"
	}
	return message + "; use " + strings.Join(known, ", ")
}

// checkString returns the text in the form that Go's decoders read, or what is wrong with it.
func checkString(schema *openapi3.Schema, text string) (canonical, fault string) {
	switch {
	case text == "" && schema.MinLength > 0:
		return "", "must not be empty"
	case schema.Format == "date-time":
		var at time.Time
		text = strings.ToUpper(text)
		if at.UnmarshalText([]byte(text)) != nil {
			return "", "must be an RFC 3339 time with a zone, such as 2030-01-31T09:00:00Z"
		}
	case len(schema.Enum) > 0 && !slices.Contains(schema.Enum, any(text)):
		choices := make([]string, len(schema.Enum))
		for i, choice := range schema.Enum {
			choices[i] = fmt.Sprint(choice)
		}
		return "", "must be one of " + strings.Join(choices, ", ") + suggest.Hint(text, choices)
	}
	return text, ""
}

// checkInteger returns what is wrong with the digits, if anything.
func checkInteger(schema *openapi3.Schema, digits string) (fault string) {
	n, err := strconv.Atoi(digits)
	if err == nil && (schema.Min == nil || float64(n) >= *schema.Min) && (schema.Max == nil || float64(n) <= *schema.Max) {
		return ""
	}
	if schema.Min != nil && schema.Max != nil {
		return fmt.Sprintf("must be a whole number from %.0f to %.0f", *schema.Min, *schema.Max)
	}
	return "must be a whole number in the documented range"
}

// resolve looks through the allOf that OpenAPI 3.0 needs to describe a reference.
func resolve(ref *openapi3.SchemaRef) *openapi3.Schema {
	if len(ref.Value.AllOf) == 1 {
		return resolve(ref.Value.AllOf[0])
	}
	return ref.Value
}
