package authzen

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/formats/textfile"
)

// entity is a subject or a resource.
type entity struct {
	Type       string  `json:"type"`
	ID         string  `json:"id"`
	Properties members `json:"properties,omitzero"`
}

type action struct {
	Name       string  `json:"name"`
	Properties members `json:"properties,omitzero"`
}

// question is the part that every request has. What was omitted is nil.
type question struct {
	Subject  *entity `json:"subject"`
	Action   *action `json:"action"`
	Resource *entity `json:"resource"`
	Context  members `json:"context"`
}

// withDefaults replaces whole entities: the specification does not merge their fields.
func (q question) withDefaults(defaults question) question {
	if q.Context == nil {
		q.Context = defaults.Context
	}
	return question{
		Context:  q.Context,
		Subject:  cmp.Or(q.Subject, defaults.Subject),
		Action:   cmp.Or(q.Action, defaults.Action),
		Resource: cmp.Or(q.Resource, defaults.Resource),
	}
}

func (e *entity) requireType(field string) error {
	if e == nil {
		return badRequest("%s is required", field)
	}
	return require(field+".type", e.Type)
}

func (e *entity) requireTypeAndID(field string) error {
	if err := e.requireType(field); err != nil {
		return err
	}
	return require(field+".id", e.ID)
}

func (a *action) requireName() error {
	if a == nil {
		return badRequest("action is required")
	}
	return require("action.name", a.Name)
}

func require(field, value string) error {
	if value == "" {
		return badRequest("%s is required, and must not be empty", field)
	}
	return nil
}

func badRequest(format string, args ...any) *refusal.Error {
	return &refusal.Error{Kind: refusal.KindMalformed, Code: "malformed", Message: fmt.Sprintf(format, args...) + "."}
}

// fieldNames turns the directory's names for fields into the specification's.
var fieldNames = map[string]string{"user_id": "subject.id", "permission": "action.name", "type": "resource.type", "cursor": "page.token"}

// reworded makes a 400 in the specification's terms of the directory's refusal of one field.
func (p *Point) reworded(err error) error {
	e, ok := errors.AsType[*refusal.Error](err)
	if !ok || len(e.Details) != 1 {
		return err
	}
	field := e.Details[0].Field
	if path, isValue := strings.CutPrefix(field, "context."); isValue {
		name, _, _ := strings.Cut(path, "[")
		if declared := p.model.RequestValue(name); declared != nil {
			field = declared.From + path[len(name):]
		}
	}
	return badRequest("%s %s", cmp.Or(fieldNames[field], field), e.Details[0].Message)
}

var kindNames = map[reflect.Kind]string{
	reflect.Struct: "an object", reflect.Map: "an object", reflect.Slice: "an array", reflect.String: "a string", reflect.Uint64: "a whole number, not negative",
}

// decode follows I-JSON, as the specification recommends: names are case-sensitive and unique, and
// broken Unicode is refused. Unknown fields are ignored.
func decode(body []byte, into any) error {
	text, err := textfile.Decode(body)
	if err != nil {
		return badRequest("The body cannot be read as text: %v", err)
	}
	if err = json.Unmarshal(text, into); err == nil {
		return nil
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return badRequest("The body is not valid JSON at byte %d: %v", syntax.ByteOffset, syntax.Err)
	}
	if wrong, ok := errors.AsType[*json.SemanticError](err); ok && wrong.JSONPointer != "" && wrong.GoType != nil {
		return badRequest("%s must be %s", strings.ReplaceAll(string(wrong.JSONPointer[1:]), "/", "."), kindNames[wrong.GoType.Kind()])
	}
	return badRequest("The body must be a JSON object")
}
