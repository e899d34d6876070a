package caveat

import (
	"encoding/json"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/lists"
)

// This file turns values as people write them into JSON, which a Reader then checks. The type tells what was meant:
// 007 is a number or a string, as the type has it.

// FromYAML reads a value in a model or a test.
func (t Type) FromYAML(n *yaml.Node) json.RawMessage { return Encode(t.yamlValue(n)) }

func (t Type) yamlValue(n *yaml.Node) any {
	_, item := t.Split()
	switch {
	case n.Kind == yaml.SequenceNode:
		return lists.Map(n.Content, item.yamlValue)
	case n.Kind == yaml.MappingNode:
		object := map[string]any{}
		for pair := range slices.Chunk(n.Content, 2) {
			object[pair[0].Value] = item.yamlValue(pair[1])
		}
		return object
	case n.Tag == "!!null":
		return nil
	}
	var value any
	if t.isText() || !slices.Contains([]string{"!!bool", "!!int", "!!float"}, n.Tag) || n.Decode(&value) != nil || Encode(value) == nil {
		return n.Value
	}
	return value
}

// FromText reads a value from a command line or a form. A list is JSON, or has commas or line breaks between its items.
func (t Type) FromText(text string) json.RawMessage {
	container, item := t.Split()
	trimmed := strings.TrimSpace(text)
	switch {
	case t == String:
		return Encode(text)
	case container == List && !strings.HasPrefix(trimmed, "["):
		items := []json.RawMessage{}
		for part := range strings.FieldsFuncSeq(trimmed, isSeparator) {
			if part = strings.TrimSpace(part); part != "" {
				items = append(items, item.FromText(part))
			}
		}
		return Encode(items)
	case !t.isText() && json.Valid([]byte(trimmed)):
		return json.RawMessage(trimmed)
	}
	return Encode(trimmed)
}

func isSeparator(r rune) bool { return r == ',' || r == '\n' || r == '\r' }

// Text writes a value for a person to read and to edit, so that FromText gives it back. A list has an item on each line, if it can.
func (t Type) Text(value json.RawMessage) string {
	value = Canonical(value)
	var plain string
	var items []json.RawMessage
	switch container, item := t.Split(); {
	case t.isText() && json.Unmarshal(value, &plain) == nil:
		return plain
	case container == List && json.Unmarshal(value, &items) == nil:
		if lines := strings.Join(lists.Map(items, item.Text), "\n"); string(t.FromText(lines)) == string(value) {
			return lines
		}
	}
	return string(value)
}
