package schema

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/suggest"
)

const (
	maxRoutes     = 2000
	maxPathLength = 512
)

var (
	methods        = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
	literalSegment = regexp.MustCompile(`^[A-Za-z0-9._~!$&'()+,=@-][A-Za-z0-9._~!$&'()+,=@:-]*$`)
	paramSegment   = regexp.MustCompile(`^:[A-Za-z_][A-Za-z0-9_]*$`)
)

// shape is what decides which requests a route matches.
type shape struct {
	at       *yaml.Node
	method   string
	segments []string
}

func (p *parser) routes(n *yaml.Node) {
	var shapes []shape
	scopes := map[string]*scope{"": p.all}
	for i, e := range p.Entries(n, "routes") {
		if i == maxRoutes {
			p.Fail(e.Key, "a model has at most %d routes", maxRoutes)
			return
		}
		s, ok := p.shape(e.Key)
		if !ok {
			continue
		}
		for _, earlier := range shapes {
			if s.conflicts(earlier) {
				p.Fail(e.Key, "this route conflicts with %s on line %d: some requests match both, and neither is more specific",
					yamlfile.Quoted(earlier.at.Value), earlier.at.Line)
				break
			}
		}
		shapes = append(shapes, s)

		route := Route{Method: s.method, Path: "/" + strings.Join(s.segments, "/")}
		fields := map[string]*yaml.Node{"requires": e.Value}
		if e.Value.Kind == yaml.MappingNode {
			fields = p.Fields(e.Value, "a route", "requires", "resource_type", "resource_param")
		}
		if yamlfile.Absent(fields["requires"]) {
			p.Fail(e.Key, "say what this route requires: %s, %s or a permission", Public, Authenticated)
		}
		route.ResourceType, route.ResourceParam = p.routeResource(s, fields["resource_type"], fields["resource_param"])
		if scopes[route.ResourceType] == nil {
			scopes[route.ResourceType] = p.scopeOn(route.ResourceType)
		}
		route.Requires = p.permission(fields["requires"], "requires", scopes[route.ResourceType], Public, Authenticated)
		if route.ResourceType != "" && (route.Requires == Public || route.Requires == Authenticated) {
			p.Fail(fields["requires"], "a route that names a resource must require a permission")
		}
		p.model.Routes = append(p.model.Routes, route)
	}
}

func (p *parser) shape(n *yaml.Node) (shape, bool) {
	words := strings.Fields(n.Value)
	switch {
	case len(words) != 2 || !strings.HasPrefix(words[1], "/"):
		p.Fail(n, `a route is a method and a path, as in "GET /v1/agents/:agent_id"`)
		return shape{}, false
	case !slices.Contains(methods, words[0]):
		p.Unknown(&yaml.Node{Line: n.Line, Column: n.Column, Value: words[0]}, "method", methods)
		return shape{}, false
	case len(words[1]) > maxPathLength:
		p.Fail(n, "a path is at most %d bytes", maxPathLength)
		return shape{}, false
	case words[1] == "/":
		return shape{at: n, method: words[0]}, true
	}
	segments := strings.Split(words[1][1:], "/")
	for i, segment := range segments {
		switch {
		case segment == "" || segment == "." || segment == "..":
			p.Fail(n, `a path cannot end in a slash or have an empty, "." or ".." segment`)
		case !literalSegment.MatchString(segment) && !paramSegment.MatchString(segment):
			p.Fail(n, "the segment %s is neither plain text nor a parameter such as :agent_id", yamlfile.Quoted(segment))
		case isParam(segment) && slices.Contains(segments[:i], segment):
			p.Fail(n, "the parameter %s appears twice in this path", yamlfile.Quoted(segment))
		default:
			continue
		}
		return shape{}, false
	}
	return shape{n, words[0], segments}, true
}

func isParam(segment string) bool { return segment[0] == ':' }

// conflicts reports whether some request matches both routes while neither is more specific: has a
// literal wherever the other has one, and somewhere else too.
func (s shape) conflicts(other shape) bool {
	if len(s.segments) != len(other.segments) || s.method != other.method {
		return false
	}
	var narrower, wider bool
	for i, mine := range s.segments {
		switch theirs := other.segments[i]; {
		case isParam(mine) && isParam(theirs):
		case isParam(theirs):
			narrower = true
		case isParam(mine):
			wider = true
		case mine != theirs:
			return false
		}
	}
	return narrower == wider
}

func (p *parser) routeResource(s shape, typeNode, paramNode *yaml.Node) (objectType, param string) {
	if yamlfile.Absent(typeNode) != yamlfile.Absent(paramNode) {
		p.Fail(s.at, "resource_type and resource_param go together: give both or neither")
	}
	if p.Given(typeNode, "resource_type") {
		types := []string{Environment}
		for _, t := range p.model.Types {
			types = append(types, t.Name)
		}
		if slices.Contains(types, typeNode.Value) {
			objectType = typeNode.Value
		} else {
			p.Unknown(typeNode, "type", types)
		}
	}
	if p.Given(paramNode, "resource_param") {
		var params []string
		for _, segment := range s.segments {
			if isParam(segment) {
				params = append(params, segment[1:])
			}
		}
		if param = strings.TrimPrefix(paramNode.Value, ":"); !slices.Contains(params, param) {
			p.Fail(paramNode, "the path has no parameter %s%s", yamlfile.Quoted(param), suggest.Hint(param, params))
		}
	}
	return objectType, param
}
