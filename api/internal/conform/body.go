package conform

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/ambit-authz/ambit/internal/formats/textfile"
)

// Body checks a JSON body, in any Unicode encoding, against a schema. It returns the same value as
// plain UTF-8 that encoding/json cannot misread, without the nulls that stand for omitted fields.
func Body(schema *openapi3.SchemaRef, data []byte) ([]byte, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("the body cannot be read as text: %w", err)
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, errors.New("the body is empty; send a JSON object")
	}
	w := walker{
		in:  jsontext.NewDecoder(bytes.NewBuffer(text), jsontext.AllowDuplicateNames(true)),
		out: make([]byte, 0, len(text)),
	}
	if err := w.value(resolve(schema), ""); err != nil {
		return nil, syntaxError(text, err)
	}
	if rest := bytes.TrimLeft(text[w.in.InputOffset():], " \t\r\n"); len(rest) > 0 {
		return nil, fmt.Errorf("the body must be one JSON value, but more follows at %s", position(text, len(text)-len(rest)))
	}
	if len(w.problems) > 0 {
		return nil, w.problems
	}
	return w.out, nil
}

func syntaxError(text []byte, err error) error {
	var syntax *jsontext.SyntacticError
	if errors.Is(err, io.ErrUnexpectedEOF) || !errors.As(err, &syntax) {
		return errors.New("the body is not valid JSON: it ends too soon")
	}
	return fmt.Errorf("the body is not valid JSON at %s: %w", position(text, int(syntax.ByteOffset)), syntax.Err)
}

func position(text []byte, offset int) string {
	before := text[:min(offset, len(text))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte("\n"))+1, utf8.RuneCount(line)+1)
}

// walker copies JSON from in to out and notes where it departs from a schema. Its methods return
// only errors of syntax, and out is meaningless once there is a problem.
type walker struct {
	in       *jsontext.Decoder
	out      []byte
	problems Problems
}

var kindNames = map[jsontext.Kind]string{
	'{': "an object", '[': "a list", '"': "a string", '0': "a number", 't': "true", 'f': "false", 'n': "null",
}

var typeNames = map[string]string{
	openapi3.TypeObject: "an object", openapi3.TypeArray: "a list", openapi3.TypeString: "a string",
	openapi3.TypeInteger: "a number", openapi3.TypeBoolean: "true or false",
}

func (w *walker) value(schema *openapi3.Schema, field string) error {
	kind, want := w.in.PeekKind(), schema.Type.Slice()[0]
	switch {
	case kind == '{' && want == openapi3.TypeObject && !isFreeForm(schema):
		return w.object(schema, field)
	case kind == '[' && want == openapi3.TypeArray:
		return w.array(schema, field)
	case kind == '"' && want == openapi3.TypeString:
		return w.text(schema, field)
	}
	raw, err := w.in.ReadValue()
	if err != nil {
		return err
	}
	w.out = append(w.out, raw...)
	switch {
	case kind == '{' && want == openapi3.TypeObject:
		if !raw.IsValid() {
			w.problems.add(field, "has a name more than once")
		}
	case (kind == 't' || kind == 'f') && want == openapi3.TypeBoolean:
	case kind == '0' && want == openapi3.TypeInteger:
		if fault := checkInteger(schema, string(raw)); fault != "" {
			w.problems.add(field, fault)
		}
	case field == "":
		w.problems.add("body", "must be "+typeNames[want]+", not "+kindNames[kind])
	default:
		w.problems.add(field, "must be "+typeNames[want]+", not "+kindNames[kind])
	}
	return nil
}

// isFreeForm is true of an object that may have any members. Whoever reads it checks them.
func isFreeForm(schema *openapi3.Schema) bool {
	return schema.AdditionalProperties.Has != nil && *schema.AdditionalProperties.Has
}

func (w *walker) text(schema *openapi3.Schema, field string) error {
	token, err := w.in.ReadToken()
	if err != nil {
		return err
	}
	text, fault := checkString(schema, token.String())
	if fault != "" {
		w.problems.add(field, fault)
	}
	w.out, err = jsontext.AppendQuote(w.out, text)
	return err
}

func (w *walker) array(schema *openapi3.Schema, field string) error {
	if err := w.copyToken(); err != nil {
		return err
	}
	for i := uint64(0); w.in.PeekKind() != ']'; i++ {
		if schema.MaxItems != nil && i == *schema.MaxItems {
			w.problems.add(field, fmt.Sprintf("must hold at most %d items", i))
		}
		w.separate()
		if err := w.value(resolve(schema.Items), field+"["+strconv.FormatUint(i, 10)+"]"); err != nil {
			return err
		}
	}
	return w.copyToken()
}

func (w *walker) object(schema *openapi3.Schema, field string) error {
	if err := w.copyToken(); err != nil {
		return err
	}
	if field != "" {
		field += "."
	}
	var seen []string
	for w.in.PeekKind() != '}' {
		token, err := w.in.ReadToken()
		if err != nil {
			return err
		}
		name := token.String()
		switch property := schema.Properties[name]; {
		case property == nil:
			if len(w.problems) < maxProblems {
				w.problems.add(field+shorten(name), unknown("field", name, slices.Sorted(maps.Keys(schema.Properties))))
			}
			err = w.in.SkipValue()
		case slices.Contains(seen, name):
			w.problems.add(field+name, "is given more than once")
			err = w.in.SkipValue()
		default:
			seen = append(seen, name)
			err = w.member(schema, name, field+name)
		}
		if err != nil {
			return err
		}
	}
	for _, name := range schema.Required {
		if !slices.Contains(seen, name) {
			w.problems.add(field+name, "is required")
		}
	}
	return w.copyToken()
}

func (w *walker) member(object *openapi3.Schema, name, field string) error {
	property, null := object.Properties[name], w.in.PeekKind() == 'n'
	if null && !property.Value.Nullable && !slices.Contains(object.Required, name) {
		return w.in.SkipValue()
	}
	w.separate()
	w.out = append(strconv.AppendQuote(w.out, name), ':')
	if null && property.Value.Nullable {
		return w.copyToken()
	}
	return w.value(resolve(property), field)
}

// copyToken copies a bracket, a brace or a null.
func (w *walker) copyToken() error {
	token, err := w.in.ReadToken()
	if err == nil {
		w.out = append(w.out, token.String()...)
	}
	return err
}

func (w *walker) separate() {
	if last := w.out[len(w.out)-1]; last != '{' && last != '[' {
		w.out = append(w.out, ',')
	}
}
