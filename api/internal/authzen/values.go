package authzen

import (
	stdjson "encoding/json"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// members are those of a JSON object, not yet read: an entity's properties, or a request's context.
type members map[string]jsontext.Value

// at returns the value at a path such as "address.country", or nil if there is none.
func (m members) at(path string) jsontext.Value {
	name, rest, nested := strings.Cut(path, ".")
	if !nested {
		return m[name]
	}
	var inner members
	if json.Unmarshal(m[name], &inner) != nil {
		return nil
	}
	return inner.at(rest)
}

// contextOf picks from a question the values that the model's conditions name. It ignores the rest.
func (p *Point) contextOf(q question) (given request.Context) {
	for _, declared := range p.values {
		if value := q.at(declared.From); value != nil {
			if given.Values == nil {
				given.Values = map[string]stdjson.RawMessage{}
			}
			given.Values[declared.Name] = stdjson.RawMessage(value)
		}
	}
	return given
}

// at returns the value at a request value's "from", or nil if there is none.
func (q question) at(from string) jsontext.Value {
	switch part, path, _ := strings.Cut(from, "."); {
	case part == "context":
		return q.Context.at(path)
	case part == "subject":
		return q.Subject.at(path)
	case part == "resource":
		return q.Resource.at(path)
	case q.Action == nil:
		return nil
	case path == "name":
		return textValue(q.Action.Name)
	default:
		return q.Action.Properties.at(strings.TrimPrefix(path, "properties."))
	}
}

func (e *entity) at(path string) jsontext.Value {
	switch path {
	case "type":
		return textValue(e.Type)
	case "id":
		return textValue(e.ID)
	}
	return e.Properties.at(strings.TrimPrefix(path, "properties."))
}

func textValue(text string) jsontext.Value {
	if text == "" {
		return nil
	}
	return jsontext.Value(caveat.Encode(text))
}
