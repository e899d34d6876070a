package modeldiff

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// Setting is a value that differs between the models, in words for a person to read.
type Setting struct {
	// Name is a phrase such as "level of agent.view" or "guard of invite_users".
	Name string `json:"name"`
	Old  string `json:"old"`
	New  string `json:"new"`
}

// What a Setting shows where a model says nothing.
const (
	none      = "none"
	ownerOnly = "owner_only"
)

type settings []Setting

func (s *settings) note(name, old, next string) {
	if old != next {
		*s = append(*s, Setting{name, cmp.Or(old, none), cmp.Or(next, none)})
	}
}

func (s *settings) guard(operation, old, next string) {
	s.note("guard of "+operation, cmp.Or(old, ownerOnly), cmp.Or(next, ownerOnly))
}

func (s *settings) objectGuards(objectType string, old, next schema.ObjectGuards) {
	s.guard("viewing "+objectType, old.View, next.View)
	s.guard("creating "+objectType, old.Create, next.Create)
	s.guard("updating "+objectType, old.Update, next.Update)
	s.guard("deleting "+objectType, old.Delete, next.Delete)
	s.guard("sharing "+objectType, old.Share, next.Share)
}

func (s *settings) condition(old, next *schema.Condition) {
	s.note("expression of "+next.Name, strings.Join(strings.Fields(old.When), " "), strings.Join(strings.Fields(next.When), " "))
	s.note("permissions that require "+next.Name, sorted(old.RequiredFor), sorted(next.RequiredFor))
	before, after := valuesOf(old), valuesOf(next)
	for _, name := range lists.KeysOfBoth(before, after) {
		s.note(name+" of "+next.Name, before[name], after[name])
	}
}

// valuesOf describes each request value and setting of a condition.
func valuesOf(c *schema.Condition) map[string]string {
	all := map[string]string{}
	withDefault := func(declared string, value json.RawMessage) string {
		if value == nil {
			return declared
		}
		return declared + ", by default " + string(value)
	}
	for _, v := range c.Request {
		all["request value "+v.Name] = withDefault(v.Type, v.Default) + ", at " + v.From
	}
	for _, setting := range c.Settings {
		text := withDefault(setting.Type, setting.Default)
		for _, plan := range slices.Sorted(maps.Keys(setting.Plans)) {
			text += ", on " + plan + " " + string(setting.Plans[plan])
		}
		if setting.TenantEditable {
			text += ", tenant-editable"
		}
		all["setting "+setting.Name] = text
	}
	return all
}

func compareSettings(old, next *schema.Model) []Setting {
	var s settings
	s.note("owner role", roleAt(old.Roles, 0), roleAt(next.Roles, 0))
	s.note("role of a previous owner", roleAt(old.Roles, 1), roleAt(next.Roles, 1))
	s.note("default role", old.DefaultRole, next.DefaultRole)
	s.note("single owner", strconv.FormatBool(old.SingleOwner), strconv.FormatBool(next.SingleOwner))
	s.note("use of groups", strconv.FormatBool(old.Groups), strconv.FormatBool(next.Groups))
	s.note("default platform role", old.DefaultPlatformRole, next.DefaultPlatformRole)
	s.note("default plan", defaultPlan(old), defaultPlan(next))
	for _, p := range next.Permissions {
		if was := old.Permission(p.Name); was != nil {
			s.note("level of "+p.Name, level(*was), level(p))
			s.note("feature of "+p.Name, was.Feature, p.Feature)
		}
	}
	for _, role := range next.Roles {
		if was := old.Role(role.Name); was != nil {
			s.note("role "+role.Name+" is scopable", strconv.FormatBool(was.Scopable), strconv.FormatBool(role.Scopable))
			s.note("level of role "+role.Name, rank(*was), rank(role))
		}
	}
	for _, t := range next.Types {
		if was := old.Type(t.Name); was != nil {
			s.note("parents of "+t.Name, sorted(was.Parents), sorted(t.Parents))
			s.note("creator's role on "+t.Name, roleAt(was.Roles, 0), roleAt(t.Roles, 0))
			s.objectGuards(t.Name, was.Guards, t.Guards)
		}
	}
	s.objectGuards(schema.Environment, old.EnvironmentGuards, next.EnvironmentGuards)
	for _, plan := range next.Plans {
		if was := old.Plan(plan.Name); was != nil {
			s.note("features of plan "+plan.Name, sorted(was.Features), sorted(plan.Features))
		}
	}
	for _, role := range next.PlatformRoles {
		if was := old.PlatformRole(role.Name); was != nil {
			s.note("powers of "+role.Name, powers(*was), powers(role))
		}
	}
	for _, operation := range lists.KeysOfBoth(old.Guards, next.Guards) {
		s.guard(string(operation), old.Guard(operation), next.Guard(operation))
	}
	for i := range next.Conditions {
		if was := old.Condition(next.Conditions[i].Name); was != nil {
			s.condition(was, &next.Conditions[i])
		}
	}
	s.note("use of short action names in AuthZEN", strconv.FormatBool(old.AuthZEN.ShortActions), strconv.FormatBool(next.AuthZEN.ShortActions))
	s.note("subject types in AuthZEN", sorted(old.AuthZEN.SubjectTypes), sorted(next.AuthZEN.SubjectTypes))
	s.note("kinds that AuthZEN asks on the tenant", sorted(old.AuthZEN.OnTenant), sorted(next.AuthZEN.OnTenant))
	oldRoutes, nextRoutes := routes(old), routes(next)
	for _, route := range lists.KeysOfBoth(oldRoutes, nextRoutes) {
		s.note("route "+route, oldRoutes[route], nextRoutes[route])
	}
	return s
}

func roleAt(roles []schema.Role, i int) string {
	if i >= len(roles) {
		return ""
	}
	return roles[i].Name
}

func defaultPlan(m *schema.Model) string {
	if len(m.Plans) == 0 {
		return ""
	}
	return m.Plans[0].Name
}

func level(p schema.Permission) string {
	if p.TenantLevel {
		return schema.Tenant
	}
	return schema.Environment
}

func rank(role schema.Role) string {
	if role.Level == 0 {
		return ""
	}
	return strconv.Itoa(role.Level)
}

func powers(role schema.PlatformRole) string {
	if role.Everything {
		return "everything"
	}
	return sorted(role.Powers)
}

func routes(m *schema.Model) map[string]string {
	all := map[string]string{}
	for _, route := range m.Routes {
		requires := route.Requires
		if route.ResourceType != "" {
			requires += " on " + route.ResourceType + " :" + route.ResourceParam
		}
		all[route.Method+" "+route.Path] = requires
	}
	return all
}

func sorted[T ~string](values []T) string {
	names := lists.Strings(values)
	slices.Sort(names)
	return strings.Join(names, ", ")
}
