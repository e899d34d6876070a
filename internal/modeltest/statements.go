package modeltest

import (
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// statements reads "allow" or "deny": for each person, objects and the permissions on them. What is
// read later overrides what was read before.
func (p *parser) statements(s situation, n *yaml.Node, section string, allowed bool) {
	for _, who := range p.Entries(n, section) {
		person := p.choice(who.Key, "person", p.people)
		for _, e := range p.Entries(who.Value, "what to "+section) {
			objects := p.selected(e.Key)
			for _, item := range p.List(e.Value, "permissions") {
				permissions, applies := p.matching(item), false
				for _, permission := range permissions {
					for _, object := range objects {
						if p.Model.Askable(&permission, object.Type) {
							s.stated[cell{person, permission.Name, object}], applies = statement{allowed, item.Line}, true
						}
					}
				}
				if !applies && len(permissions) > 0 && len(objects) > 0 {
					p.Fail(item, "%s cannot be asked on %s, which neither is nor holds that kind", yamlfile.Quoted(item.Value), yamlfile.Quoted(e.Key.Value))
				}
			}
		}
	}
}

// selected returns the objects that a key stands for: "everywhere", "every TYPE", "within OBJECT",
// or one object.
func (p *parser) selected(key *yaml.Node) []records.Ref {
	where := func(keep func(records.Ref) bool) []records.Ref {
		return slices.DeleteFunc(slices.Clone(p.objects), func(object records.Ref) bool { return !keep(object) })
	}
	word, rest, _ := strings.Cut(key.Value, " ")
	switch rest = strings.TrimSpace(rest); {
	case key.Value == "everywhere", word == "within" && rest == schema.Tenant:
		return p.objects
	case word == "every":
		objects := where(func(object records.Ref) bool { return object.Type == rest })
		if len(objects) == 0 {
			p.Fail(key, "this test has no object of type %s", yamlfile.Quoted(rest))
		}
		return objects
	case word == "within":
		top, _ := p.object(key, rest)
		return where(func(object records.Ref) bool { return slices.Contains(p.lineage(object), top) })
	}
	if object, ok := p.object(key, key.Value); ok {
		return []records.Ref{object}
	}
	return nil
}

func permissionName(permission schema.Permission) string { return permission.Name }

// matching returns the permissions that a name or a pattern stands for.
func (p *parser) matching(n *yaml.Node) (matches []schema.Permission) {
	pattern := strings.Replace(n.Value, ":", ".", 1)
	// As in a model, only * is special, and a pattern other than "*" has a dot.
	if !strings.ContainsAny(pattern, `?[\`) && (pattern == "*" || strings.Contains(pattern, ".")) {
		for _, permission := range p.Model.Permissions {
			if ok, _ := path.Match(pattern, permission.Name); ok { // a malformed pattern needs [ or \
				matches = append(matches, permission)
			}
		}
	}
	if len(matches) == 0 && strings.Contains(pattern, "*") {
		p.Fail(n, "the pattern %s matches no permission", yamlfile.Quoted(n.Value))
	} else if len(matches) == 0 {
		p.Unknown(n, "permission", lists.Map(p.Model.Permissions, permissionName))
	}
	return matches
}
