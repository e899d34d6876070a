package schema

import (
	"cmp"
	"encoding/json"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/suggest"
)

var (
	validValueName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]{0,63}$`)
	validFrom      = regexp.MustCompile(`^((context|(subject|action|resource)\.properties)(\.[^.\s]+)+|(subject|resource)\.(type|id)|action\.name)$`)

	// celKeywords cannot name a value: CEL reserves them, or has a type of that name.
	celKeywords = strings.Fields(`as break const continue else false for function if import in let loop namespace null package return true var void while
		bool bytes double int list map null_type optional_type string type uint`)
)

// valueNames are the request values and settings that the conditions so far have declared.
type valueNames struct {
	declaredAt map[string]*yaml.Node
	// defaults holds the defaults of request values to their limit.
	defaults caveat.Reader
}

func (p *parser) conditions(n *yaml.Node) {
	names := &valueNames{map[string]*yaml.Node{}, caveat.Reader{Limit: caveat.DefaultsLimit}}
	for _, e := range p.declarations(n, "conditions", fromCondition, "") {
		p.model.Conditions = append(p.model.Conditions, p.condition(e, names))
	}
}

func (p *parser) condition(e yamlfile.Entry, names *valueNames) Condition {
	keys := []string{"description", "request", "settings", "when", "required_for"}
	if p.carried {
		keys = append(keys, "caveat")
	}
	fields := p.Fields(e.Value, "a condition", keys...)
	p.Require(e.Key, fields, "when")
	c := Condition{
		Name: e.Key.Value, Description: p.description(fields["description"]),
		RequiredFor: p.all.ordered(p.selection(fields["required_for"], "required_for", p.all)),
	}
	if p.Given(fields["caveat"], "caveat") {
		c.Caveat = fields["caveat"].Value
	}
	before, declared := p.Failures(), map[string]*yaml.Node{}
	for _, value := range p.valueEntries(fields["request"], "request", declared) {
		if v := p.requestValue(value, names); v.Name != Now {
			c.Request = append(c.Request, v)
		}
	}
	values := map[string][]*yaml.Node{}
	for _, setting := range p.valueEntries(fields["settings"], "settings", declared) {
		c.Settings = append(c.Settings, p.setting(setting, names, values))
	}
	if when := fields["when"]; p.Given(when, "when") && p.Failures() == before {
		p.expression(&c, when, declared)
		p.checkSettings(&c, fields["settings"], values)
	}
	return c
}

// valueEntries reads a mapping whose keys name values, and notes where each is declared.
func (p *parser) valueEntries(n *yaml.Node, key string, declared map[string]*yaml.Node) []yamlfile.Entry {
	all := p.boundedEntries(n, key)
	for _, e := range all {
		switch name := e.Key.Value; {
		case !validValueName.MatchString(name):
			p.Fail(e.Key, "%s is not a valid name: use at most 64 letters, digits and underscores, with no digit first", yamlfile.Quoted(name))
		case slices.Contains(celKeywords, name) || slices.Contains(spiceDBKeywords, name):
			p.Fail(e.Key, "%s is a keyword in CEL or in SpiceDB: rename it", yamlfile.Quoted(name))
		}
		declared[e.Key.Value] = e.Key
	}
	return all
}

// typed reads a value's declaration, which is a type, or a mapping that has one. The type is empty if it is faulty.
func (p *parser) typed(e yamlfile.Entry, what string, keys ...string) (caveat.Type, map[string]*yaml.Node) {
	fields := map[string]*yaml.Node{"type": e.Value}
	if e.Value.Kind == yaml.MappingNode {
		fields = p.Fields(e.Value, what, append([]string{"type", "default"}, keys...)...)
	}
	if p.Require(e.Key, fields, "type"); !p.Given(fields["type"], "a type") {
		return "", fields
	}
	t := caveat.Type(strings.ReplaceAll(fields["type"].Value, " ", ""))
	if !t.Valid() {
		scalars := lists.Strings(caveat.Scalars)
		p.Fail(fields["type"], "unknown type %s%s: the types are %s, list<T> and map<T>",
			yamlfile.Quoted(string(t)), suggest.Hint(string(t), scalars), strings.Join(scalars, ", "))
		return "", fields
	}
	return t, fields
}

// value reads a value of a type as JSON. It is empty if the value is absent or faulty.
func (p *parser) value(n *yaml.Node, name string, t caveat.Type, reader *caveat.Reader, together string) json.RawMessage {
	if yamlfile.Absent(n) || t == "" {
		return nil
	}
	text := t.FromYAML(n)
	if _, err := reader.Read(name, t, text); err != nil {
		p.failValue(n, err, together)
		return nil
	}
	return text
}

func (p *parser) failValue(n *yaml.Node, err error, together string) {
	fault := caveat.FaultOf(err)
	p.Fail(n, "%s %s", cmp.Or(fault.Path, together), fault.Problem)
}

func (p *parser) requestValue(e yamlfile.Entry, names *valueNames) RequestValue {
	t, fields := p.typed(e, "a request value", "from")
	v, other, reader := RequestValue{Name: e.Key.Value, Type: string(t), From: "context." + e.Key.Value}, p.model.RequestValue(e.Key.Value), &names.defaults
	if other != nil {
		reader = &caveat.Reader{Limit: caveat.DefaultsLimit} // Its default has been counted.
	}
	v.Default = p.value(fields["default"], v.Name, t, reader, "the defaults of all request values")
	if from := fields["from"]; p.Given(from, "from") {
		if v.From = from.Value; !validFrom.MatchString(v.From) {
			p.Fail(from, "from must be context.NAME, subject.properties.NAME, action.properties.NAME or resource.properties.NAME, "+
				"or else subject.type, subject.id, action.name, resource.type or resource.id")
		}
	}
	switch first := names.declaredAt[v.Name]; {
	case t == "":
	case v.Name == Now:
		if t != caveat.Timestamp || len(fields) > 1 {
			p.Fail(e.Key, "%q is the time of the request, a timestamp that Ambit supplies: it needs no declaration", Now)
		}
	case v.Name == IP && t != caveat.IPAddress && t != caveat.String:
		p.Fail(e.Key, "%q is the client's address, which Ambit supplies at the gateway: its type must be ipaddress or string", IP)
	case first == nil:
		names.declaredAt[v.Name] = e.Key
	case other == nil:
		p.Fail(e.Key, "%s is a setting (line %d), which no request may supply: rename one", yamlfile.Quoted(v.Name), first.Line)
	case !reflect.DeepEqual(*other, v):
		p.Fail(e.Key, "%s is declared otherwise on line %d: a request has one value of each name, so its type, default and from must be the same",
			yamlfile.Quoted(v.Name), first.Line)
	}
	return v
}

const allSettings = "a condition's settings"

// setting also notes the nodes of the setting's values.
func (p *parser) setting(e yamlfile.Entry, names *valueNames, values map[string][]*yaml.Node) Setting {
	t, fields := p.typed(e, "a setting", "plans", "tenant_editable", "description")
	s := Setting{
		Name: e.Key.Value, Type: string(t), Description: p.description(fields["description"]),
		TenantEditable: p.Flag(fields["tenant_editable"], "tenant_editable"),
	}
	read := func(n *yaml.Node) json.RawMessage {
		text := p.value(n, s.Name, t, &caveat.Reader{Limit: caveat.SettingsLimit}, allSettings)
		if text != nil {
			values[s.Name] = append(values[s.Name], n)
		}
		return text
	}
	s.Default = read(fields["default"])
	for _, plan := range p.Entries(fields["plans"], "plans") {
		if p.model.Plan(plan.Key.Value) == nil {
			p.Unknown(plan.Key, "plan", p.model.PlanNames())
		} else if text := read(plan.Value); text != nil {
			if s.Plans == nil {
				s.Plans = map[string]json.RawMessage{}
			}
			s.Plans[plan.Key.Value] = text
		}
	}
	switch first := names.declaredAt[s.Name]; {
	case s.Name == Now || s.Name == IP:
		p.Fail(e.Key, "Ambit supplies %q with a request, so it cannot be a setting: rename it", s.Name)
	case first == nil:
		names.declaredAt[s.Name] = e.Key
	case p.model.RequestValue(s.Name) != nil || !slices.ContainsFunc(p.model.Conditions, func(c Condition) bool { return c.Setting(s.Name) != nil }):
		p.Fail(e.Key, "%s is a request value (line %d), and no request may supply a setting: rename one", yamlfile.Quoted(s.Name), first.Line)
	}
	return s
}

func (p *parser) expression(c *Condition, when *yaml.Node, declared map[string]*yaml.Node) {
	c.When, c.UsesNow = strings.TrimSpace(when.Value), true
	found := caveat.Analyze(c.When, c.parameters())
	indent := len([]rune(when.Value[:strings.Index(when.Value, c.When)]))
	for _, mistake := range found.Mistakes {
		p.Fail(p.Within(when, indent+mistake.Offset), "%s", mistake.Message)
	}
	if len(found.Mistakes) > 0 {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(declared)) {
		if name != Now && !slices.Contains(found.Used, name) {
			p.Fail(declared[name], "%s is declared, but \"when\" does not use it, and SpiceDB refuses that", yamlfile.Quoted(name))
		}
	}
	c.UsesNow = slices.Contains(found.Used, Now)
	for i, s := range c.Settings {
		c.Settings[i].Networks = slices.Contains(found.Networks, s.Name) && (s.Type == "string" || s.Type == "list<string>")
	}
}

// checkSettings checks what can be known only of a whole condition: which settings hold networks, and their size on each plan.
func (p *parser) checkSettings(c *Condition, at *yaml.Node, values map[string][]*yaml.Node) {
	for _, s := range c.Settings {
		for _, n := range values[s.Name] {
			if err := s.Check(caveat.Type(s.Type).FromYAML(n)); err != nil {
				p.failValue(n, err, allSettings)
			}
		}
	}
	for _, plan := range append(p.model.PlanNames(), "") {
		if _, err := c.StoredContext(plan, nil); err != nil {
			p.failValue(at, err, allSettings)
		}
	}
}

// conditionalDraft is an "if" as it is written, before "except" and inheritance are applied.
type conditionalDraft struct {
	// has lists, for each condition, the permissions that are held under it.
	has map[string]set
	// spelled has the items that are no patterns, by their permission.
	spelled map[string]*yaml.Node
}

// conditional reads an "if".
func (p *parser) conditional(n *yaml.Node, s *scope) conditionalDraft {
	d := conditionalDraft{map[string]set{}, map[string]*yaml.Node{}}
	for _, e := range p.Entries(n, "if") {
		if p.model.Condition(e.Key.Value) == nil {
			p.Unknown(e.Key, "condition", lists.Map(p.model.Conditions, func(c Condition) string { return c.Name }))
			continue
		}
		d.has[e.Key.Value] = p.selection(e.Value, "a condition's permissions", s)
		for _, item := range p.List(e.Value, "a condition's permissions") {
			if name := s.qualify(item.Value); s.allowed[name] {
				d.spelled[name] = item
			}
		}
	}
	return d
}

func (d conditionalDraft) inherit(from conditionalDraft, except set) {
	for condition, permissions := range from.has {
		if d.has[condition] == nil {
			d.has[condition] = set{}
		}
		for name := range permissions {
			if !except[name] {
				d.has[condition][name] = true
			}
		}
	}
}

// resolveConditional leaves out what is held outright. It refuses an item that would thereby mean nothing, since its
// author probably meant the condition to restrict the permission.
func (p *parser) resolveConditional(d conditionalDraft, outright set, s *scope, advice string) (all []Conditional) {
	for name, item := range d.spelled {
		if outright[name] {
			p.Fail(item, "%s is also held without a condition, so this one would restrict nothing: %s", yamlfile.Quoted(name), advice)
		}
	}
	for _, c := range p.model.Conditions {
		if permissions := slices.DeleteFunc(s.ordered(d.has[c.Name]), func(name string) bool { return outright[name] }); len(permissions) > 0 {
			all = append(all, Conditional{c.Name, permissions})
		}
	}
	return all
}

// markConditional sets Permission.Conditional.
func (p *parser) markConditional() {
	for i := range p.model.Conditions {
		for _, name := range p.model.BoundBy(&p.model.Conditions[i]) {
			p.model.Permission(name).Conditional = true
		}
	}
}
