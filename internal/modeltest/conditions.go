package modeltest

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// settings turns the tenant's own values for conditions into steps.
func (p *parser) settings(n *yaml.Node) {
	for _, e := range p.Entries(n, "settings") {
		c := p.Model.Condition(p.choice(e.Key, "condition", lists.Map(p.Model.Conditions, func(c schema.Condition) string { return c.Name })))
		if c == nil {
			continue
		}
		values := records.Settings{}
		for _, value := range p.Entries(e.Value, "a condition's settings") {
			if s := c.Setting(p.choice(value.Key, "setting", lists.Map(c.Settings, func(s schema.Setting) string { return s.Name }))); s != nil {
				values[s.Name] = caveat.Type(s.Type).FromYAML(value.Value)
			}
		}
		p.step(e.Key, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, err := part.Conditions.Set(ctx, as, c.Name, access.SettingsChange{Values: values})
			return err
		})
	}
}

// situations reads what the file states: at its top, and in each of its cases. A case starts from the top's context and
// statements, and says what differs.
func (p *parser) situations(sections map[string]*yaml.Node, cases []yamlfile.Entry) {
	top := p.situation("", sections, situation{})
	p.all = []situation{top}
	for _, e := range cases {
		p.all = append(p.all, p.situation(e.Key.Value, p.Fields(e.Value, "a case", "context", "allow", "deny"), top))
	}
}

func (p *parser) situation(name string, fields map[string]*yaml.Node, from situation) situation {
	s := situation{name, p.context(fields["context"], from.context), map[cell]statement{}}
	maps.Copy(s.stated, from.stated)
	p.statements(s, fields["allow"], "allow", true)
	p.statements(s, fields["deny"], "deny", false)
	return s
}

// context reads values over those of another context. A null takes one away. Unlike a request, a test may give the time.
func (p *parser) context(n *yaml.Node, from request.Context) request.Context {
	given, reader := request.Context{Values: map[string]json.RawMessage{}, Now: from.Now}, caveat.Reader{Limit: caveat.ContextLimit}
	maps.Copy(given.Values, from.Values)
	declared := lists.Map(p.Model.RequestValues(), func(v schema.RequestValue) string { return v.Name })
	for _, e := range p.Entries(n, "context") {
		name, t := p.choice(e.Key, "request value", append(declared, schema.Now)), caveat.Timestamp
		if v := p.Model.RequestValue(name); v != nil {
			t = caveat.Type(v.Type)
		}
		if delete(given.Values, name); name == "" || yamlfile.Absent(e.Value) {
			continue
		}
		text := t.FromYAML(e.Value)
		value, err := reader.Read(name, t, text)
		switch {
		case err != nil:
			p.Fail(e.Value, "the context's %v", err)
		case name == schema.Now:
			given.Now, _ = time.Parse(time.RFC3339, fmt.Sprint(value))
		default:
			given.Values[name] = text
		}
	}
	return given
}
