package schema

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
)

// definition is one definition of a SpiceDB schema.
type definition struct {
	name, comment          string
	origin                 origin
	relations, permissions []member
	// reserved are names that an arrow may look for here, and must not find.
	reserved []member
}

// member is a relation, whose terms are its subject types, or a permission.
type member struct {
	name, comment string
	origin        origin
	terms         []string
	// intersection joins a permission's terms with & in place of +.
	intersection bool
	// public permissions are those that Ambit asks. The others are the compiler's own business.
	public bool
}

func (d *definition) relation(name string, o origin, comment string, subjects ...string) {
	d.relations = append(d.relations, member{name: name, origin: o, comment: comment, terms: subjects})
}

func (d *definition) union(name string, o origin, terms ...string) {
	d.permissions = append(d.permissions, member{name: name, origin: o, terms: terms})
}

// ask adds a permission in the forms in which it can be asked. The plan and conditions are checked once, on the
// object asked about, so that everything beneath stays a plain union.
func (l *layout) ask(d *definition, p *form, terms []string) {
	d.permissions = append(d.permissions, member{name: plain(p), origin: p.origin, terms: terms, public: true})
	if p.Conditional {
		l.underConditions(d, p)
	}
	if p.Feature != "" {
		d.permissions = append(d.permissions, member{
			name: zedname.Permission(p.Name), origin: p.origin, public: true,
			terms: []string{planFree(p), zedname.Feature(p.Feature)}, intersection: true,
		})
	}
}

const (
	anyUser    = zedname.User + ":*"
	expiration = " with expiration"
)

func originOf(p *Permission) origin { return origin{kind: fromPermission, name: p.Name} }

func arrow(relation, permission string) string { return relation + "->" + permission }

// planFree is the permission's name without the condition of a plan feature.
func planFree(p *form) string {
	if p.Feature != "" {
		return zedname.AnyPlan(p.Name)
	}
	return zedname.Permission(p.Name)
}

// plain is the name of the union of those who hold a form, without the plan and without any condition.
func plain(p *form) string {
	if p.Conditional {
		return zedname.Outright(p.Name)
	}
	return planFree(p)
}

// inherited is a permission without owners and grants: what the resources inside inherit.
func inherited(p *form) string { return zedname.Permission(p.Name) + "_inherited" }

// holders gives, for each form, the roles that have it.
type holders map[string][]string

func (h holders) add(role string, permissions []string) {
	for _, name := range permissions {
		h[name] = append(h[name], role)
	}
}

// layout turns a model into definitions. The terms of every union are in the order in which they
// are likely to hold, since a check stops at the first that does.
type layout struct {
	*Model
	forms []form
	// scopable and unscopable split roles by whether a new member can hold them in some
	// environments only. Both are honoured, because people keep a scope that a later model forbids.
	roles, scopable, unscopable holders
	platform, support           holders
	// askable says which kinds of permission can be asked on each resource type.
	askable map[string]set
	// heirs lists, for each type, the resource types that can lie directly in it.
	heirs map[string][]string
	// guarded holds the permissions that an owner or a grant has on a resource with heirs, and
	// that therefore reach those heirs through their inherited form.
	guarded set
	// groupRoles are the tenant roles that a group can hold: none without groups, and never the owner role.
	groupRoles holders
}

func layOut(m *Model) []*definition {
	l := newLayout(m)
	definitions := []*definition{
		{name: zedname.User, comment: "A person. IDs are global."},
		l.tenant(), l.environment(),
	}
	for i := range m.Types {
		definitions = append(definitions, l.resource(&m.Types[i]))
	}
	return slices.Concat(definitions, l.group(), l.staff(), l.customRoles(), l.bookkeeping())
}

func newLayout(m *Model) *layout {
	l := &layout{
		Model: m, forms: formsOf(m), roles: holders{}, scopable: holders{}, unscopable: holders{}, platform: holders{}, support: holders{},
		askable: map[string]set{}, heirs: map[string][]string{}, guarded: set{}, groupRoles: holders{},
	}
	for _, role := range commonestFirst(m) {
		held := m.formsOfRole(role)
		l.roles.add(role.Name, held)
		if role.Scopable {
			l.scopable.add(role.Name, held)
		} else {
			l.unscopable.add(role.Name, held)
		}
		if m.Groups && role.Name != m.Roles[0].Name {
			l.groupRoles.add(role.Name, held)
		}
		if slices.Contains(m.SupportRoles, role.Name) {
			l.support.add(role.Name, formNames(role.Rights()))
		}
	}
	for _, role := range m.PlatformRoles {
		l.platform.add(role.Name, role.Permissions)
	}
	for _, t := range m.Types {
		kinds := set{}
		for _, kind := range m.Types {
			kinds[kind.Name] = m.Askable(&Permission{Name: kind.Name}, t.Name)
		}
		l.askable[t.Name] = kinds
		for _, parent := range t.Parents {
			l.heirs[parent] = append(l.heirs[parent], t.Name)
		}
	}
	for _, t := range m.Types {
		for _, name := range slices.Concat(formNames(t.OwnerRights()), t.Grantable) {
			if l.passesDown(t.Name, &Permission{Name: name}) {
				l.guarded[name] = true
			}
		}
	}
	return l
}

// commonestFirst orders roles by how many people probably hold them: the default, then from the
// last in the model up to the owner.
func commonestFirst(m *Model) []Role {
	roles := slices.Clone(m.Roles)
	slices.Reverse(roles)
	if i := slices.IndexFunc(roles, func(r Role) bool { return r.Name == m.DefaultRole }); i > 0 {
		return slices.Concat(roles[i:i+1], roles[:i], roles[i+1:])
	}
	return roles
}

// passesDown reports whether the permission can be asked on something directly inside the type.
func (l *layout) passesDown(objectType string, p *Permission) bool {
	return slices.ContainsFunc(l.heirs[objectType], func(heir string) bool { return l.askable[heir][p.Kind()] })
}

// offer adds a permission to an object's definition: shared are the terms that also hold for what
// lies in the object, and own those that hold on it alone.
func (l *layout) offer(d *definition, p *form, shared, own []string) {
	l.ask(d, p, slices.Concat(shared, own))
	if !l.guarded[p.Name] || !l.passesDown(d.name, &p.Permission) {
		return
	}
	if len(own) == 0 {
		shared = []string{plain(p)} // SpiceDB resolves an alias without another dispatch
	}
	d.union(inherited(p), p.origin, shared...)
}

// features adds the permission behind each feature that one of the permissions needs.
func (d *definition) features(permissions []form, terms func(feature string) []string) {
	seen := set{"": true}
	for _, p := range permissions {
		if !seen[p.Feature] {
			seen[p.Feature] = true
			d.union(zedname.Feature(p.Feature), origin{kind: fromFeature, name: p.Feature}, terms(p.Feature)...)
		}
	}
}

func featureOfParent(feature string) []string {
	return []string{arrow(zedname.Parent, zedname.Feature(feature))}
}

// roleRelations adds a relation for each role, under a heading.
func (d *definition) roleRelations(roles []Role, heading string, name func(string) string, subjects ...string) {
	for _, role := range roles {
		d.relation(name(role.Name), origin{kind: fromRole, name: role.Name}, heading, subjects...)
		heading = ""
	}
}

func sameName(name string) string { return name }

func (l *layout) tenant() *definition {
	d := &definition{name: Tenant, comment: "A customer of the product. A suspended member or a deactivated account has no relationships, " +
		"so no permission needs to exclude them. A permission's _any_plan form leaves out the plan feature that it needs. " +
		"The _everywhere form of a tenant-level permission leaves out scoped members, for environments to inherit."}
	d.roleRelations(l.Roles, "Members whose scope is all.", sameName, zedname.User)
	d.relation(zedname.Custom, origin{}, "", zedname.RoleHolders)
	d.roleRelations(l.Roles, "Scoped members. Here they have their role's tenant-level permissions only.", zedname.Scoped, zedname.User)
	d.relation(zedname.ScopedCustom, origin{}, "", zedname.RoleHolders)
	d.relation(zedname.Staff, origin{}, "The platform, and each support grant until it expires.", zedname.Platform, zedname.SupportGrant+expiration)
	heading := "The tenant's plan: exactly one of these is set."
	for _, plan := range l.Plans {
		d.relation(zedname.Plan(plan.Name), origin{kind: fromPlan, name: plan.Name}, heading, anyUser)
		heading = ""
	}
	l.conditionsOnTenant(d)
	l.groupsOnTenant(d)

	d.features(l.forms, func(feature string) (plans []string) {
		for _, plan := range l.Plans {
			if slices.Contains(plan.Features, feature) {
				plans = append(plans, zedname.Plan(plan.Name))
			}
		}
		return plans
	})
	for i := range l.forms {
		p := &l.forms[i]
		roles, custom := l.roles[p.Name], p.throughCustom(zedname.Custom, plain(p))
		var staff []string
		if len(l.platform[p.Name])+len(l.support[p.Name]) > 0 {
			staff = []string{arrow(zedname.Staff, plain(p))}
		}
		unscoped := slices.Concat(roles, custom, l.within(zedname.WithScopeAll, byGroups(p)), staff)
		if p.TenantLevel {
			scopedCustom := p.throughCustom(zedname.ScopedCustom, plain(p))
			groups := l.within(zedname.InReach, slices.Concat(
				[]string{byGroups(p)}, forGroups(scoped(l.groupRoles[p.Name])), p.throughCustom(zedname.ScopedCustom, byGroups(p)))...)
			l.offer(d, p, slices.Concat(roles, scoped(l.scopable[p.Name]), custom, scopedCustom, groups, staff, scoped(l.unscopable[p.Name])), nil)
			d.union(zedname.Everywhere(p.Name), p.origin, unscoped...)
		} else {
			l.offer(d, p, unscoped, nil)
		}
		if l.Groups {
			d.union(byGroups(p), p.origin, l.heldByGroups(p)...)
		}
	}
	return d
}

func scoped(roles []string) []string { return lists.Map(roles, zedname.Scoped) }

func (l *layout) environment() *definition {
	d := &definition{name: Environment, comment: "A part of a tenant, such as staging. Its ID is tenant/environment."}
	d.relation(zedname.Parent, origin{}, "", Tenant)
	d.roleRelations(l.Roles, "Scoped members who have this environment.", sameName, zedname.User)
	d.relation(zedname.Custom, origin{}, "", zedname.RoleHolders)
	l.groupsOnEnvironment(d)
	d.features(l.forms, featureOfParent)
	l.conditionsOfParent(d, l.forms)
	for i := range l.forms {
		p := &l.forms[i]
		above := plain(p)
		if p.TenantLevel {
			above = zedname.Everywhere(p.Name)
		}
		// The tenant has already answered for a member whose scope is all, in a group whose scope is all.
		groups := slices.Concat(l.within(zedname.InScope, arrow(zedname.Parent, byGroups(p))),
			l.within(zedname.InReach, l.heldByGroups(p)...))
		l.offer(d, p, slices.Concat(
			[]string{arrow(zedname.Parent, above)}, l.scopable[p.Name],
			p.throughCustom(zedname.Custom, plain(p)), groups, l.unscopable[p.Name]), nil)
	}
	return d
}

func (l *layout) resource(t *ResourceType) *definition {
	d := &definition{name: t.Name, origin: origin{kind: fromType, name: t.Name}, comment: "A resource. Its ID is tenant/" + t.Name + "."}
	d.relation(zedname.Parent, origin{}, "", t.Parents...)
	d.relation(zedname.Owner, origin{}, "", zedname.User)
	roles, own, granted := holders{}, holders{}, holders{}
	own.add(d.ownerTerm(t), formNames(t.OwnerRights()))
	heading := "Resource roles. They hold here and on everything inside."
	for _, role := range t.Roles {
		d.relation(role.Name, origin{fromResourceRole, role.Name, t.Name}, heading, zedname.User, zedname.User+expiration)
		roles.add(role.Name, formNames(role.Rights()))
		heading = ""
	}
	heading = "Grants. Like ownership, they hold on this resource alone."
	for _, name := range t.Grantable {
		d.relation(zedname.Granted(name), origin{kind: fromPermission, name: name}, heading, zedname.User, zedname.User+expiration)
		granted.add(zedname.Granted(name), []string{name})
		heading = ""
	}
	l.groupsOnResource(d, t)

	askable := slices.DeleteFunc(slices.Clone(l.forms), func(p form) bool { return !l.askable[t.Name][p.Kind()] })
	d.features(askable, featureOfParent)
	l.conditionsOfParent(d, askable)
	note := ""
	for i := range askable {
		p := &askable[i]
		above := plain(p)
		if l.guarded[p.Name] {
			above, note = inherited(p), " A permission's _inherited form leaves out owners and grants, which do not flow down."
		}
		l.offer(d, p,
			slices.Concat([]string{arrow(zedname.Parent, above)}, roles[p.Name], l.within(zedname.InReach, forGroups(roles[p.Name])...)),
			slices.Concat(own[p.Name], granted[p.Name], l.within(zedname.InReach, forGroups(granted[p.Name])...)))
	}
	d.comment += note
	return d
}

func (l *layout) staff() []*definition {
	platform := &definition{name: zedname.Platform, comment: "The product's own staff. Every tenant points to the one object, " +
		zedname.Platform + ":" + zedname.PlatformID + "."}
	for _, role := range l.PlatformRoles {
		platform.relation(role.Name, origin{kind: fromPlatformRole, name: role.Name}, "", zedname.User)
	}
	grant := &definition{name: zedname.SupportGrant, comment: "One person's time-boxed role in one tenant. Its ID is tenant/grant."}
	for _, role := range l.SupportRoles {
		grant.relation(role, origin{kind: fromRole, name: role}, "", zedname.User+expiration)
	}
	for i := range l.forms {
		p := &l.forms[i]
		if roles := l.platform[p.Name]; len(roles) > 0 {
			platform.union(plain(p), p.origin, roles...)
		} else {
			platform.reserved = append(platform.reserved, member{name: plain(p), origin: p.origin})
		}
		if roles := l.support[p.Name]; len(roles) > 0 {
			grant.union(plain(p), p.origin, roles...)
		}
	}
	return []*definition{platform, grant}
}

func (l *layout) customRoles() []*definition {
	role := &definition{name: zedname.CustomRole, comment: "One tenant's own set of permissions. Its ID is tenant/name."}
	people := &definition{name: zedname.RoleHolders, comment: "The people who hold one custom role in one place."}
	people.relation(zedname.Role, origin{}, "", zedname.CustomRole)
	people.relation(zedname.Holder, origin{}, "", zedname.User)
	for _, permission := range l.Permissions {
		p := new(formOf(permission))
		role.relation(zedname.Includes(p.Name), p.origin, "", anyUser)
		role.union(plain(p), p.origin, zedname.Includes(p.Name))
		people.permissions = append(people.permissions, member{
			name: plain(p), origin: p.origin, intersection: true,
			terms: []string{zedname.Holder, arrow(zedname.Role, plain(p))},
		})
	}
	l.groupsOnHolders(people)
	return []*definition{role, people}
}

func (l *layout) bookkeeping() []*definition {
	dormant := &definition{name: zedname.Dormant, comment: "The roles of a tenant's suspended members and pending invitations. " +
		"They allow nothing, but SpiceDB refuses a schema that drops a role while one remains."}
	dormant.roleRelations(l.Roles, "", sameName, zedname.User, zedname.Invitation)
	if l.Groups {
		dormant.relation(zedname.Group, origin{}, "Each of the tenant's groups, so that SpiceDB also refuses a schema that drops groups.", zedname.Group)
	}
	sequence := &definition{name: zedname.Sequence, comment: "How far a tenant's changes have been applied. " +
		"Each write requires and advances it, so that a late write cannot undo a newer one."}
	sequence.relation(zedname.At, origin{}, "", zedname.Step)
	l.markConditions(sequence)
	return []*definition{
		dormant, {name: zedname.Invitation}, sequence, {name: zedname.Step},
		{name: carrier, comment: "The model that this schema was compiled from. Ambit reads it back from the live schema: do not edit it."},
	}
}
