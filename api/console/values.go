package console

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/ambit-authz/ambit/internal/caveat"
)

// valueField is the control for a value that a condition takes: a setting, or a value of a request.
type valueField struct {
	// Field is its name in the form, and Text what it holds.
	Field, Text string
	Type        caveat.Type
	// Optional is true if it may be left without a value.
	Optional bool
	// Networks is true if its strings must be networks.
	Networks bool
}

// Rows is the height of the text area, or 0 for a value that one line holds.
func (f valueField) Rows() int {
	const fewest, most = 3, 12
	if container, _ := f.Type.Split(); container == "" && !strings.ContainsAny(f.Text, "\r\n") {
		return 0
	}
	return min(max(fewest, strings.Count(f.Text, "\n")+2), most)
}

// Format says what to type.
func (f valueField) Format() string {
	container, item := f.Type.Split()
	one := cmp.Or(item, f.Type).Describe()
	if f.Networks {
		one = `a network such as "10.0.0.0/8"`
	}
	switch container {
	case caveat.List:
		return "On each line, " + one
	case caveat.Map:
		return "An object in JSON, with " + one + " under each key"
	}
	return words(one)
}

// shownValue is a value for a person to read.
type shownValue struct {
	Absent bool
	// Items are those of a list, or else the value alone. An empty string or list has none.
	Items []string
}

func showValue(t caveat.Type, value json.RawMessage) shownValue {
	text := t.Text(value)
	if text == "" {
		return shownValue{Absent: caveat.IsNull(value)}
	}
	return shownValue{Items: strings.Split(text, "\n")}
}

// lineBreaks undoes what a browser does to the line breaks of a field.
var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n")
