package schema

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
)

// A compiled schema carries its model between these lines, in the comments of this definition.
const (
	carrier     = "ambit_model"
	beginMarker = "BEGIN AMBIT MODEL"
	endMarker   = "END AMBIT MODEL"
)

// writeCarried writes the model as a model file in JSON, with patterns and inheritance expanded.
// JSON survives SpiceDB's stripping of indentation, and is YAML, so one parser checks both forms.
func writeCarried(out *strings.Builder, m *Model) {
	for line := range strings.SplitSeq(beginMarker+"\n"+carried(m).String()+"\n"+endMarker, "\n") {
		fmt.Fprintf(out, "// %s\n", line)
	}
}

// Marshal returns a model file that Parse reads as the same model. It is in JSON, with patterns and inheritance expanded.
func Marshal(m *Model) []byte { return []byte(carried(m).String() + "\n") }

func carried(m *Model) object {
	var top object
	top.set("format", strconv.Itoa(m.Format))
	top.text("name", m.Name)
	top.text("description", m.Description)
	carriedPermissions(&top, m)
	top.object("conditions", carriedConditions(m))

	var resources object
	for _, t := range m.Types {
		var o object
		o.list("in", t.Parents)
		o.object("roles", carriedRoles(t.Roles))
		carriedOwner(&o, t)
		o.list("grantable", t.Grantable)
		o.object("guards", carriedGuards(m, t.Name, t.Guards))
		resources.set(t.Name, o.String())
	}
	top.object("resources", resources)
	top.object("environment_guards", carriedGuards(m, Environment, m.EnvironmentGuards))
	top.object("roles", carriedRoles(m.Roles))
	top.text("default_role", m.DefaultRole)
	top.flag("single_owner", m.SingleOwner)
	top.flag("groups", m.Groups)

	var platform object
	for _, role := range m.PlatformRoles {
		var o object
		o.text("description", role.Description)
		if o.flag("everything", role.Everything); !role.Everything {
			o.list("permissions", role.Permissions)
			o.list("powers", lists.Strings(role.Powers))
		}
		platform.set(role.Name, o.String())
	}
	top.object("platform_roles", platform)
	top.text("default_platform_role", m.DefaultPlatformRole)
	top.list("support_roles", m.SupportRoles)

	var guards, routes object
	for _, operation := range allOperations {
		if guard, given := m.Guards[operation]; given {
			guards.text(string(operation), cmp.Or(guard, ownerOnly))
		}
	}
	top.object("guards", guards)
	for _, route := range m.Routes {
		key := route.Method + " " + route.Path
		if route.ResourceType == "" {
			routes.text(key, route.Requires)
			continue
		}
		var o object
		o.text("requires", route.Requires)
		o.text("resource_type", route.ResourceType)
		o.text("resource_param", route.ResourceParam)
		routes.object(key, o)
	}
	top.object("routes", routes)
	top.object("authzen", carriedAuthZEN(m.AuthZEN))
	return top
}

func carriedPermissions(top *object, m *Model) {
	var kinds, tenantLevel []string
	actions, needing := map[string][]string{}, map[string][]string{}
	for _, p := range m.Permissions {
		kind, action, _ := strings.Cut(p.Name, ".")
		if actions[kind] == nil {
			kinds = append(kinds, kind)
		}
		actions[kind] = append(actions[kind], action)
		if p.TenantLevel {
			tenantLevel = append(tenantLevel, p.Name)
		}
		if p.Feature != "" {
			needing[p.Feature] = append(needing[p.Feature], p.Name)
		}
	}
	var permissions, features, plans object
	for _, kind := range kinds {
		permissions.list(kind, actions[kind])
	}
	featureNames := slices.Collect(maps.Keys(needing))
	for _, plan := range m.Plans {
		plans.set(plan.Name, jsonList(plan.Features))
		featureNames = append(featureNames, plan.Features...)
	}
	slices.Sort(featureNames)
	for _, feature := range slices.Compact(featureNames) {
		features.set(feature, jsonList(needing[feature]))
	}
	top.object("permissions", permissions)
	top.list("tenant_level", tenantLevel)
	top.object("features", features)
	top.object("plans", plans)
}

func carriedRoles(roles []Role) object {
	var all object
	for _, role := range roles {
		var o object
		o.text("description", role.Description)
		o.flag("scopable", role.Scopable)
		if role.Level != 0 {
			o.set("level", strconv.Itoa(role.Level))
		}
		o.list("permissions", role.Permissions)
		o.object("if", carriedIf(role.If))
		all.set(role.Name, o.String())
	}
	return all
}

func carriedIf(all []Conditional) (o object) {
	for _, c := range all {
		o.list(c.Condition, c.Permissions)
	}
	return o
}

// carriedOwner keeps to the list that earlier releases read, if that says it all.
func carriedOwner(resource *object, t ResourceType) {
	if t.OwnerIf == nil && t.OwnerRoles == nil {
		resource.list("owner", t.Owner)
		return
	}
	var o object
	o.list("permissions", t.Owner)
	o.object("if", carriedIf(t.OwnerIf))
	o.list("roles", t.OwnerRoles)
	resource.object("owner", o)
}

func carriedConditions(m *Model) (all object) {
	for _, c := range m.Conditions {
		var o, request, settings object
		for _, v := range c.Request {
			var value object
			value.text("type", v.Type)
			value.value("default", v.Default)
			value.text("from", v.From)
			request.object(v.Name, value)
		}
		for _, s := range c.Settings {
			var setting, plans object
			for _, plan := range m.Plans {
				plans.value(plan.Name, s.Plans[plan.Name])
			}
			setting.text("description", s.Description)
			setting.text("type", s.Type)
			setting.value("default", s.Default)
			setting.object("plans", plans)
			setting.flag("tenant_editable", s.TenantEditable)
			settings.object(s.Name, setting)
		}
		o.text("description", c.Description)
		o.object("request", request)
		o.object("settings", settings)
		o.text("when", c.When)
		o.list("required_for", c.RequiredFor)
		o.text("caveat", c.Caveat)
		all.object(c.Name, o)
	}
	return all
}

func carriedGuards(m *Model, kind string, guards ObjectGuards) object {
	var o object
	for _, guard := range guards.each() {
		name := *guard.permission
		if name == "" && m.Permission(kind+"."+guard.action) != nil {
			name = ownerOnly
		}
		o.text(guard.action, name)
	}
	return o
}

// object is the members of a JSON object, already encoded. Unlike a map it keeps their order, which
// a model gives meaning. Its typed methods leave out empty values.
type object []string

func (o *object) set(key, encoded string) { *o = append(*o, jsonString(key)+": "+encoded) }

func (o *object) text(key, value string) {
	if value != "" {
		o.set(key, jsonString(value))
	}
}

func (o *object) flag(key string, value bool) {
	if value {
		o.set(key, "true")
	}
}

func (o *object) list(key string, values []string) {
	if len(values) > 0 {
		o.set(key, jsonList(values))
	}
}

func (o *object) value(key string, value json.RawMessage) {
	var out strings.Builder
	for _, c := range string(value) {
		writePrintable(&out, c)
	}
	if len(value) > 0 {
		o.set(key, out.String())
	}
}

func (o *object) object(key string, value object) {
	if len(value) > 0 {
		o.set(key, value.String())
	}
}

func (o object) String() string { return enclose("{", separated(o, ","), "}") }

func jsonList(values []string) string {
	items := make([]string, len(values))
	for i, value := range values {
		items[i] = jsonString(value)
	}
	return enclose("[", fill(separated(items, ","), commentWidth), "]")
}

// enclose puts lines between brackets: on one line if they fit, and otherwise indented.
func enclose(opening string, lines []string, closing string) string {
	if one := strings.Join(lines, " "); len(one) <= commentWidth-20 && !strings.Contains(one, "\n") {
		return opening + one + closing
	}
	return opening + strings.ReplaceAll("\n"+strings.Join(lines, "\n"), "\n", "\n  ") + "\n" + closing
}

// jsonString escapes only what JSON and YAML both must, since descriptions are meant to be read.
func jsonString(text string) string {
	var out strings.Builder
	out.WriteByte('"')
	for _, c := range text {
		if c == '"' || c == '\\' {
			out.WriteByte('\\')
		}
		writePrintable(&out, c)
	}
	out.WriteByte('"')
	return out.String()
}

// writePrintable escapes a character that YAML would refuse, or take for a line break.
func writePrintable(out *strings.Builder, c rune) {
	if c < ' ' || c == '\u2028' || c == '\u2029' || yamlfile.Unprintable(c) {
		fmt.Fprintf(out, `\u%04x`, c)
	} else {
		out.WriteRune(c)
	}
}
