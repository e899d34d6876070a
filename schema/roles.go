package schema

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
)

// draft is a role as it is written, before inheritance is applied.
type draft struct {
	Role
	fields      map[string]*yaml.Node
	inherits    []*yaml.Node
	has, except set
	conditional conditionalDraft
	resolved    bool
}

// roles reads a mapping of roles. Each is a list of permissions, or a mapping with the keys that
// every role has and the extra ones.
func (p *parser) roles(declared []yamlfile.Entry, s *scope, extra ...string) []*draft {
	keys := append([]string{"description", "permissions", "except"}, extra...)
	var drafts []*draft
	for _, e := range declared {
		// Released models may have a role that is named level.
		if slices.Contains(keys, e.Key.Value) && e.Key.Value != "level" {
			p.Fail(e.Key, "%q is a key of a role, not a role's name: indent it under its role", e.Key.Value)
		}
		fields := map[string]*yaml.Node{"permissions": e.Value}
		if e.Value.Kind == yaml.MappingNode {
			fields = p.Fields(e.Value, "a role", keys...)
		}
		drafts = append(drafts, &draft{
			Role:        Role{Name: e.Key.Value, Description: p.description(fields["description"])},
			fields:      fields,
			inherits:    p.List(fields["inherits"], "inherits"),
			has:         p.selection(fields["permissions"], "permissions", s),
			except:      p.selection(fields["except"], "except", s),
			conditional: p.conditional(fields["if"], s),
		})
	}
	for _, d := range drafts {
		p.inherit(d, drafts, nil)
		d.Permissions = s.ordered(d.has)
	}
	for _, d := range drafts {
		d.If = p.resolveConditional(d.conditional, d.has, s, `take it out of "permissions", or list it under "except"`)
	}
	return drafts
}

// inherit completes a role's permissions. The trail holds the roles that are waiting for it.
func (p *parser) inherit(d *draft, drafts []*draft, trail []string) {
	if d.resolved {
		return
	}
	trail = append(trail, d.Name)
	// "except" gives way only to an item of the role's own "if" that names the permission.
	for _, under := range d.conditional.has {
		maps.DeleteFunc(under, func(name string, _ bool) bool { return d.except[name] && d.conditional.spelled[name] == nil })
	}
	names := make([]string, len(drafts))
	for i, other := range drafts {
		names[i] = other.Name
	}
	for _, n := range d.inherits {
		switch i, loop := slices.Index(names, n.Value), slices.Index(trail, n.Value); {
		case i < 0:
			p.Unknown(n, "role", names)
		case loop >= 0:
			p.Fail(n, "roles inherit in a cycle: %s -> %s", strings.Join(trail[loop:], " -> "), n.Value)
		default:
			p.inherit(drafts[i], drafts, trail)
			maps.Copy(d.has, drafts[i].has)
			d.conditional.inherit(drafts[i].conditional, d.except)
		}
	}
	maps.DeleteFunc(d.has, func(name string, _ bool) bool { return d.except[name] })
	d.resolved = true
}

func roleNames(roles []Role) []string {
	return lists.Map(roles, func(role Role) string { return role.Name })
}

func (p *parser) tenantRoles(roles, defaultRole, singleOwner *yaml.Node) {
	m := p.model
	for i, d := range p.roles(p.declarations(roles, "roles", fromRole, ""), p.all, "inherits", "if", "scopable", "level") {
		d.Level = p.level(d.fields["level"])
		if d.Scopable = p.Flag(d.fields["scopable"], "scopable"); d.Scopable && i == 0 {
			p.Fail(d.fields["scopable"], "the first role is the owner role, which reaches the whole tenant: it cannot be scopable")
		}
		m.Roles = append(m.Roles, d.Role)
	}
	if len(m.Roles) == 0 {
		if !yamlfile.Absent(roles) {
			p.Fail(roles, "a model needs at least one role")
		}
		return
	}
	if p.Given(defaultRole, "default_role") {
		if m.DefaultRole = defaultRole.Value; m.Role(m.DefaultRole) == nil {
			p.Unknown(defaultRole, "role", roleNames(m.Roles))
		}
	}
	switch m.SingleOwner = p.Flag(singleOwner, "single_owner"); {
	case m.SingleOwner && len(m.Roles) == 1:
		p.Fail(singleOwner, "single_owner needs a second role, which the previous owner takes after a transfer")
	case m.SingleOwner && !yamlfile.Absent(defaultRole) && m.DefaultRole == m.Roles[0].Name:
		p.Fail(defaultRole, "with single_owner, the default role cannot be the owner role")
	}
}

// maxLevel keeps a level within every client's integers.
const maxLevel = 1_000_000

func (p *parser) level(n *yaml.Node) int {
	if !p.Given(n, "level") {
		return 0
	}
	level, err := strconv.Atoi(n.Value)
	if err != nil || level < 1 || level > maxLevel {
		p.Fail(n, "level must be a whole number from 1 to %d", maxLevel)
	}
	return level
}

func (p *parser) platformRoles(n *yaml.Node) {
	drafts := p.roles(p.declarations(n, "platform_roles", fromPlatformRole, ""), p.all, "everything", "powers")
	for _, d := range drafts {
		role := PlatformRole{Name: d.Name, Description: d.Description, Permissions: d.Permissions}
		for _, power := range p.Choices(d.fields["powers"], "powers", "power", lists.Strings(allPowers)) {
			role.Powers = append(role.Powers, Power(power))
		}
		if role.Everything = p.Flag(d.fields["everything"], "everything"); role.Everything {
			for _, key := range []string{"permissions", "except", "powers"} {
				if !yamlfile.Absent(d.fields[key]) {
					p.Fail(d.fields[key], "a role with everything has every permission and power: remove %q or \"everything\"", key)
				}
			}
			role.Permissions, role.Powers = slices.Clone(p.all.names), slices.Clone(allPowers)
		}
		p.model.PlatformRoles = append(p.model.PlatformRoles, role)
	}
}

func (p *parser) defaultPlatformRole(n *yaml.Node) {
	if !p.Given(n, "default_platform_role") {
		return
	}
	m := p.model
	switch role := m.PlatformRole(n.Value); {
	case role == nil:
		p.Unknown(n, "platform role", lists.Map(m.PlatformRoles, func(r PlatformRole) string { return r.Name }))
	case len(role.Permissions)+len(role.Powers) > 0:
		p.Fail(n, "every account would get what %s carries: the default platform role can have no permissions and no powers", yamlfile.Quoted(role.Name))
	}
	m.DefaultPlatformRole = n.Value
}
