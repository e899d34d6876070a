// Package reference owns the page at /docs: the OpenAPI document as HTML that needs no network, and a script only for its search.
package reference

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed search.js
	script string
)

// Page is the reference, and the Content-Security-Policy that allows what it uses.
type Page struct {
	HTML   []byte
	Policy string
}

type section struct {
	*openapi3.Tag
	Operations []operation
}

type operation struct {
	*openapi3.Operation
	Method, Path, Guard, Example string
	Inputs, Body                 []field
	Answers                      []field
	// position is where the document has it. The loader does not keep the order.
	position int
}

// Words are what the search finds an operation by, beside its heading. They leave out the descriptions of its
// parameters and answers, which most operations share.
func (op operation) Words() string {
	words := []string{op.OperationID, op.Description, op.Guard}
	for _, f := range slices.Concat(op.Inputs, op.Body) {
		words = append(words, f.Name)
	}
	return strings.Join(words, " ")
}

// field is a row of a table: a parameter, a property or an answer.
type field struct {
	Name, Note, Description string
	Type                    template.HTML
}

type namedType struct {
	Name, Description string
	Values            []string
	Fields            []field
}

// Render makes the page of an OpenAPI document.
func Render(document []byte) (Page, error) {
	doc, err := openapi3.NewLoader().LoadFromData(document)
	if err != nil {
		return Page{}, err
	}
	page, err := template.New("page").Funcs(template.FuncMap{"prose": prose, "lower": strings.ToLower}).Parse(layout)
	if err != nil {
		return Page{}, err
	}
	introduction, conventions, _ := strings.Cut(doc.Info.Description, "\n- ")
	var html bytes.Buffer
	err = page.Execute(&html, struct {
		Style        template.CSS
		Script       template.JS
		Introduction string
		Conventions  []string
		Sections     []section
		Types        []namedType
	}{template.CSS(style), template.JS(script), introduction, strings.Split(conventions, "\n- "), sections(doc, document), types(doc)})
	return Page{html.Bytes(), "default-src 'none'; frame-ancestors 'none'; style-src " + hashSource(style) + "; script-src " + hashSource(script)}, err
}

// hashSource is how a policy allows one inline text.
func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func sections(doc *openapi3.T, document []byte) (all []section) {
	byTag := map[string][]operation{}
	for address, item := range doc.Paths.Map() {
		for method, described := range item.Operations() {
			op := describe(described, slices.Concat(item.Parameters, described.Parameters))
			op.Method, op.Path, op.position = method, address, bytes.Index(document, []byte("operationId: "+op.OperationID+"\n"))
			byTag[op.Tags[0]] = append(byTag[op.Tags[0]], op)
		}
	}
	for _, tag := range doc.Tags {
		slices.SortFunc(byTag[tag.Name], func(a, b operation) int { return cmp.Compare(a.position, b.position) })
		all = append(all, section{tag, byTag[tag.Name]})
	}
	return all
}

func describe(described *openapi3.Operation, parameters openapi3.Parameters) operation {
	op := operation{Operation: described}
	op.Guard, _ = described.Extensions["x-guard"].(string)
	for _, p := range parameters {
		op.Inputs = append(op.Inputs, field{p.Value.Name, p.Value.In, p.Value.Description, typeOf(p.Value.Schema)})
	}
	if body := described.RequestBody; body != nil {
		if media := body.Value.Content["application/json"]; media == nil {
			op.Body = []field{{Name: "(the file)", Note: "required", Type: "text/csv"}}
		} else if op.Body = fieldsOf(media.Schema.Value); media.Schema.Value.Example != nil {
			example, _ := json.MarshalIndent(media.Schema.Value.Example, "", "  ") // it was read from JSON
			op.Example = string(example)
		}
	}
	answers := described.Responses.Map()
	for _, status := range slices.Sorted(maps.Keys(answers)) {
		answer := field{Name: status, Description: *answers[status].Value.Description}
		if media := answers[status].Value.Content["application/json"]; media != nil {
			answer.Type = typeOf(media.Schema)
		}
		op.Answers = append(op.Answers, answer)
	}
	return op
}

// types lists the named schemas, less the envelopes, which typeOf spells out in place.
func types(doc *openapi3.T) (all []namedType) {
	for _, name := range slices.Sorted(maps.Keys(doc.Components.Schemas)) {
		if schema := doc.Components.Schemas[name].Value; schema.Properties["meta"] == nil {
			t := namedType{Name: name, Description: schema.Description, Fields: fieldsOf(schema)}
			for _, value := range schema.Enum {
				t.Values = append(t.Values, fmt.Sprint(value))
			}
			all = append(all, t)
		}
	}
	return all
}

// fieldsOf lists an object's properties, the required ones first.
func fieldsOf(schema *openapi3.Schema) (fields []field) {
	for _, part := range schema.AllOf {
		fields = append(fields, fieldsOf(part.Value)...)
	}
	for i, name := range slices.Concat(schema.Required, slices.Sorted(maps.Keys(schema.Properties))) {
		property := schema.Properties[name]
		if i < len(schema.Required) {
			fields = append(fields, field{name, "required", property.Value.Description, typeOf(property)})
		} else if !slices.Contains(schema.Required, name) {
			fields = append(fields, field{name, "", property.Value.Description, typeOf(property)})
		}
	}
	return fields
}

func typeOf(ref *openapi3.SchemaRef) (html template.HTML) {
	switch schema, name := ref.Value, template.HTML(template.HTMLEscapeString(path.Base(ref.Ref))); {
	case schema.Properties["meta"] != nil:
		var parts []string
		for _, f := range fieldsOf(schema) {
			parts = append(parts, template.HTMLEscapeString(f.Name)+": "+string(f.Type))
		}
		html = template.HTML("{" + strings.Join(parts, ", ") + "}")
	case ref.Ref != "":
		html = `<a href="#type-` + name + `">` + name + "</a>"
	case schema.Items != nil:
		html = "[" + typeOf(schema.Items) + "]"
	case len(schema.AllOf) == 1:
		html = typeOf(schema.AllOf[0])
	default:
		html = template.HTML(template.HTMLEscapeString(cmp.Or(schema.Format, strings.Join(schema.Type.Slice(), " or "))))
	}
	if ref.Value.Nullable {
		html += " or null"
	}
	return html
}

var codeSpan = regexp.MustCompile("`([^`]*)`")

// prose shows the one piece of Markdown that the document uses within a line.
func prose(text string) template.HTML {
	return template.HTML(codeSpan.ReplaceAllString(template.HTMLEscapeString(text), "<code>$1</code>"))
}
