package schema

import (
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/suggest"
)

const maxPatterns = 1000

type set map[string]bool

// scope is the permissions that may be named in one place of a model.
type scope struct {
	names   []string
	allowed set
	// kind, if set, is the kind that a bare action belongs to.
	kind string
	// refusal ends the message about a permission that exists but is not in this scope.
	refusal string
}

func newScope(names []string, kind, refusal string) *scope {
	s := &scope{names, make(set, len(names)), kind, refusal}
	for _, name := range names {
		s.allowed[name] = true
	}
	return s
}

// ordered lists the chosen permissions in the order of their declaration.
func (s *scope) ordered(chosen set) []string {
	var names []string
	for _, name := range s.names {
		if chosen[name] {
			names = append(names, name)
		}
	}
	return names
}

// qualify turns a name or pattern as it was written into kind.action.
func (s *scope) qualify(text string) string {
	text = strings.Replace(text, ":", ".", 1)
	if s.kind != "" && text != "*" && !strings.Contains(text, ".") {
		return s.kind + "." + text
	}
	return text
}

// scopeWhere is the permissions of the kinds that keep accepts.
func (p *parser) scopeWhere(kind, refusal string, keep func(*Permission) bool) *scope {
	var names []string
	kept := set{}
	for i := range p.model.Permissions {
		permission := &p.model.Permissions[i]
		if _, known := kept[permission.Kind()]; !known {
			kept[permission.Kind()] = keep(permission)
		}
		if kept[permission.Kind()] {
			names = append(names, permission.Name)
		}
	}
	return newScope(names, kind, refusal)
}

// scopeOn is the permissions that can be asked on objects of a type.
func (p *parser) scopeOn(objectType string) *scope {
	return p.scopeWhere(objectType, "cannot be asked on "+yamlfile.Quoted(objectType)+", which neither is nor holds that kind",
		func(permission *Permission) bool { return p.misplaced || p.model.Askable(permission, objectType) })
}

// permission reads the name of one permission in the scope, or one of the words. It returns "" for
// an absent or faulty value.
func (p *parser) permission(n *yaml.Node, what string, s *scope, words ...string) string {
	if !p.Given(n, what) {
		return ""
	}
	switch name := s.qualify(n.Value); {
	case slices.Contains(words, n.Value):
		return n.Value
	case s.allowed[name]:
		return name
	case p.all.allowed[name]:
		p.Fail(n, "%s %s", yamlfile.Quoted(name), s.refusal)
	case strings.HasPrefix(n.Value, "!"):
		p.Fail(n, `to leave a permission out of a role, list it under "except"`)
	case !p.Full():
		known := slices.Concat(words, s.names)
		if !strings.ContainsAny(n.Value, ".:") {
			for i := range known {
				known[i] = strings.TrimPrefix(known[i], s.kind+".")
			}
		}
		p.Unknown(n, "permission", known)
	}
	return ""
}

// selection reads a list of permissions and patterns.
func (p *parser) selection(n *yaml.Node, what string, s *scope) set {
	chosen := set{}
	for _, item := range p.List(n, what) {
		if !strings.Contains(item.Value, "*") {
			if name := p.permission(item, what, s); name != "" {
				chosen[name] = true
			}
			continue
		}
		matches, inScope := p.matching(item, s.qualify(item.Value)), false
		for _, name := range matches {
			if s.allowed[name] {
				chosen[name], inScope = true, true
			}
		}
		if len(matches) > 0 && !inScope {
			p.Fail(item, "%s matches nothing here: %s %s", yamlfile.Quoted(item.Value), yamlfile.Quoted(matches[0]), s.refusal)
		}
	}
	return chosen
}

// matching returns the model's permissions that a pattern matches, and fails if there are none.
func (p *parser) matching(at *yaml.Node, pattern string) []string {
	matches, known := p.patterns[pattern]
	if !known && len(p.patterns) == maxPatterns {
		p.Fail(at, "a model has at most %d different patterns", maxPatterns)
		return nil
	}
	// Only * is special. A pattern has a dot, so that agent* cannot reach into another kind unnoticed.
	if !known && !strings.ContainsAny(pattern, `?[\`) && (pattern == "*" || strings.Contains(pattern, ".")) {
		for _, name := range p.all.names {
			if ok, _ := path.Match(pattern, name); ok { // malformed patterns need [ or \
				matches = append(matches, name)
			}
		}
	}
	p.patterns[pattern] = matches
	if len(matches) == 0 && !p.Full() {
		var near []string
		for _, name := range p.all.names {
			kind, action, _ := strings.Cut(name, ".")
			near = append(near, kind+".*", "*."+action)
		}
		p.Fail(at, "the pattern %s matches no permission%s", yamlfile.Quoted(at.Value), suggest.Hint(pattern, near))
	}
	return matches
}
