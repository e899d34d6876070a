package schema

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
)

func (p *parser) resources(n *yaml.Node) {
	m := p.model
	declared := slices.DeleteFunc(p.declarations(n, "resources", fromType, ""), func(e yamlfile.Entry) bool {
		builtIn := e.Key.Value == Tenant || e.Key.Value == Environment
		if builtIn {
			p.Fail(e.Key, "every model has the type %q: it cannot be declared", e.Key.Value)
		}
		return builtIn
	})
	places := []string{Tenant, Environment}
	for _, e := range declared {
		places = append(places, e.Key.Value)
	}

	// What a type's roles may name depends on where every type lives, so that is read first.
	fields := make([]map[string]*yaml.Node, len(declared))
	before := p.Failures()
	for i, e := range declared {
		fields[i] = p.Fields(e.Value, "a resource type", "in", "roles", "owner", "grantable", "guards")
		parents := []string{Tenant}
		if in := fields[i]["in"]; !yamlfile.Absent(in) {
			parents = p.Choices(in, "in", "type", places)
		}
		m.Types = append(m.Types, ResourceType{Name: e.Key.Value, Parents: parents})
	}
	if p.misplaced = p.Failures() > before; !p.misplaced {
		rooted := rootedTypes(m.Types)
		for _, e := range declared {
			if !rooted[e.Key.Value] {
				p.Fail(e.Key, `no %s could ever be created: "in" must lead to the tenant or an environment`, yamlfile.Quoted(e.Key.Value))
			}
		}
	}

	scopes := map[string]*scope{}
	for _, place := range places {
		scopes[place] = p.scopeOn(place)
	}
	for i := range m.Types {
		p.resource(&m.Types[i], fields[i], scopes)
	}
}

// rootedTypes finds the types that have a chain of parents up to the tenant.
func rootedTypes(types []ResourceType) set {
	rooted := set{Tenant: true, Environment: true}
	for range types {
		for _, t := range types {
			if slices.ContainsFunc(t.Parents, func(parent string) bool { return rooted[parent] }) {
				rooted[t.Name] = true
			}
		}
	}
	return rooted
}

func (p *parser) resource(t *ResourceType, fields map[string]*yaml.Node, scopes map[string]*scope) {
	on := scopes[t.Name]
	for _, d := range p.roles(p.declarations(fields["roles"], "roles", fromResourceRole, t.Name), on, "inherits", "if") {
		t.Roles = append(t.Roles, d.Role)
	}
	p.owner(t, fields["owner"], on)
	ownKind := p.scopeWhere(t.Name, "cannot be granted on "+yamlfile.Quoted(t.Name)+": a grant gives permissions of the resource's own kind",
		func(permission *Permission) bool { return permission.Kind() == t.Name })
	t.Grantable = ownKind.ordered(p.selection(fields["grantable"], "grantable", ownKind))

	create := p.scopeWhere(t.Name, "cannot guard creation: it cannot be asked on every place where "+yamlfile.Quoted(t.Name)+" lives",
		func(permission *Permission) bool {
			return !slices.ContainsFunc(t.Parents, func(parent string) bool { return !scopes[parent].allowed[permission.Name] })
		})
	t.Guards = p.objectGuards(fields["guards"], "guards", on, create)
}

// owner reads a list of permissions, or a mapping that has one.
func (p *parser) owner(t *ResourceType, n *yaml.Node, on *scope) {
	fields := map[string]*yaml.Node{"permissions": n}
	if n != nil && n.Kind == yaml.MappingNode {
		fields = p.Fields(n, "owner", "permissions", "if", "roles")
	}
	outright := p.selection(fields["permissions"], "owner", on)
	t.Owner, p.ownerRoles[t.Name] = on.ordered(outright), fields["roles"]
	t.OwnerIf = p.resolveConditional(p.conditional(fields["if"], on), outright, on, `take it out of "permissions"`)
}

func (p *parser) rolesOfOwners() {
	for i, t := range p.model.Types {
		n := p.ownerRoles[t.Name]
		if p.model.Types[i].OwnerRoles = p.Choices(n, "roles", "role", roleNames(p.model.Roles)); n != nil && n.Kind == yaml.SequenceNode && len(n.Content) == 0 {
			p.Fail(n, `no owner could hold one of no roles: name some, or leave "roles" out`)
		}
	}
}

// objectGuard is one field of ObjectGuards, under its name in a model file.
type objectGuard struct {
	action     string
	permission *string
}

func (g *ObjectGuards) each() []objectGuard {
	return []objectGuard{{"view", &g.View}, {"create", &g.Create}, {"update", &g.Update}, {"delete", &g.Delete}, {"share", &g.Share}}
}

// objectGuards reads the guards of a type. One that is not given is the type's permission of the
// same name, if the model has it. Creation is asked on the parent, so it may have its own scope.
func (p *parser) objectGuards(n *yaml.Node, what string, on, create *scope) ObjectGuards {
	var guards ObjectGuards
	var actions []string
	for _, guard := range guards.each() {
		actions = append(actions, guard.action)
	}
	given := p.Fields(n, what, actions...)
	for _, guard := range guards.each() {
		s := on
		if guard.action == "create" && create != nil {
			s = create
		}
		name := p.permission(given[guard.action], "a guard", s, ownerOnly)
		if conventional := s.qualify(guard.action); name == "" && s.allowed[conventional] {
			name = conventional
		}
		if name != ownerOnly {
			*guard.permission = name
		}
	}
	return guards
}
