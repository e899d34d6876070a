package modeltest

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// holder is one entry of "people" or of "groups".
type holder struct {
	id     string
	at     *yaml.Node
	fields map[string]*yaml.Node
	// access has no role for someone who is not a member, and for a group without one.
	access records.Access
}

// facts turns the tenant's description into steps, in an order that the directory accepts.
func (p *parser) facts(root *yaml.Node, sections map[string]*yaml.Node) {
	// The tenant is made first, though its owner is known only once the people are read.
	tenant := &access.NewTenant{
		ID: tenantID, Name: "the tenant",
		Plan: p.choice(sections["plan"], "plan", p.Model.PlanNames()),
	}
	p.step(root, func(ctx context.Context, part access.Part, as *request.Caller) error {
		_, err := part.Tenants.Create(ctx, as.In(""), *tenant)
		return err
	})
	p.declare(theTenant)
	environments := p.environments(sections["environments"])
	p.roles(sections["custom_roles"])

	groups := p.declareGroups(sections["groups"], environments)

	var people []holder
	for _, e := range p.Entries(sections["people"], "people") {
		who := p.person(e, environments)
		people, p.people = append(people, who), append(p.people, who.id)
		if tenant.Owner.ID == "" && who.id != "" && who.access.Role == p.Model.Roles[0].Name && who.access.Scope == records.ScopeAll {
			tenant.Owner.ID, p.steps[0].at = who.id, who.at
		} else if who.access.Role != "" {
			p.step(who.at, func(ctx context.Context, part access.Part, as *request.Caller) error {
				_, err := part.Users.Add(ctx, as, records.Person{ID: who.id}, who.access)
				return err
			})
		}
	}
	if n := sections["people"]; len(people) == 0 && !yamlfile.Absent(n) {
		p.Fail(n, "a test needs at least one person")
	}
	if tenant.Owner.ID == "" {
		tenant.Owner.Email = "owner@test.invalid" // every tenant has one; this one is asked nothing
	}
	p.resources(sections["resources"])
	for _, who := range people {
		p.holdings(who, records.Holder{User: who.id})
		p.staff(who)
	}
	p.fillGroups(groups, people)
	for _, who := range people {
		p.status(who)
	}
}

func (p *parser) step(at *yaml.Node, do func(context.Context, access.Part, *request.Caller) error) {
	p.steps = append(p.steps, step{at, do})
}

func (p *parser) declare(object records.Ref) {
	p.objects, p.named[nameOf(object)] = append(p.objects, object), object
}

// id reads an ID. The directory would make one up in place of an empty one.
func (p *parser) id(n *yaml.Node) string {
	if n.Value == "" {
		p.Fail(n, "an ID cannot be empty")
	}
	return n.Value
}

func (p *parser) environments(n *yaml.Node) (ids []string) {
	for _, item := range p.List(n, "environments") {
		ids = append(ids, p.id(item))
		p.declare(records.Ref{Type: schema.Environment, ID: item.Value})
		p.step(item, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, err := part.Environments.Create(ctx, as, item.Value, "")
			return err
		})
	}
	return ids
}

func (p *parser) roles(n *yaml.Node) {
	for _, e := range p.Entries(n, "custom_roles") {
		permissions := []string{}
		for _, item := range p.List(e.Value, "a role's permissions") {
			permissions = append(permissions, lists.Map(p.matching(item), permissionName)...)
		}
		p.customRoles = append(p.customRoles, e.Key.Value)
		p.step(e.Key, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, err := part.Roles.Put(ctx, as, e.Key.Value, permissions)
			return err
		})
	}
}

func (p *parser) person(e yamlfile.Entry, environments []string) holder {
	who := p.holder(e, environments, "a person", "groups", "platform_role", "support_grant", "suspended", "deactivated")
	for _, key := range []string{"environments", "resource_roles", "grants", "groups", "suspended"} {
		if n := who.fields[key]; n != nil && yamlfile.Absent(who.fields["role"]) {
			p.Fail(n, "%s is for members: give %s a role", key, yamlfile.Quoted(who.id))
		}
	}
	return who
}

// holder reads the keys that people and groups have in common, and accepts some more.
func (p *parser) holder(e yamlfile.Entry, environments []string, what string, more ...string) holder {
	who := holder{id: p.id(e.Key), at: e.Key, fields: p.Fields(e.Value, what, append([]string{"role", "environments", "resource_roles", "grants"}, more...)...)}
	who.access = records.Access{
		Role:  p.choice(who.fields["role"], "role", append(records.RoleNames(p.Model.Roles), p.customRoles...)),
		Scope: records.ScopeAll,
	}
	if n := who.fields["environments"]; n != nil {
		who.access.Scope, who.access.EnvironmentIDs = records.ScopeScoped, p.Choices(n, "environments", "environment", environments)
	}
	return who
}

func (p *parser) resources(n *yaml.Node) {
	types := lists.Map(p.Model.Types, func(t schema.ResourceType) string { return t.Name })
	var entries []yamlfile.Entry
	for _, e := range p.Entries(n, "resources") {
		switch resourceType, id, _ := strings.Cut(e.Key.Value, ":"); {
		case id == "":
			p.Fail(e.Key, "write a resource as TYPE:ID, with no space after the colon")
		case !slices.Contains(types, resourceType):
			p.Unknown(&yaml.Node{Line: e.Key.Line, Column: e.Key.Column, Value: resourceType}, "resource type", types)
		default:
			p.declare(records.Ref{Type: resourceType, ID: id})
			entries = append(entries, e)
		}
	}
	owners := map[records.Ref]string{}
	for _, e := range entries {
		resource, fields := p.named[e.Key.Value], p.Fields(e.Value, "a resource", "in", "owner")
		p.parents[resource], owners[resource] = theTenant, p.choice(fields["owner"], "person", p.people)
		if in := fields["in"]; p.Given(in, "in") {
			if parent, ok := p.object(in, in.Value); ok && slices.Contains(p.lineage(parent), resource) {
				p.Fail(in, "%s would lie in itself", yamlfile.Quoted(e.Key.Value))
			} else if ok {
				p.parents[resource] = parent
			}
		}
	}
	slices.SortStableFunc(entries, func(a, b yamlfile.Entry) int {
		return cmp.Compare(len(p.lineage(p.named[a.Key.Value])), len(p.lineage(p.named[b.Key.Value])))
	})
	for _, e := range entries {
		resource := p.named[e.Key.Value]
		in := access.NewResource{Ref: resource, Parent: p.parents[resource], OwnerID: owners[resource]}
		p.step(e.Key, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, err := part.Resources.Create(ctx, as, in)
			return err
		})
	}
}

// maxLineage is more than the directory lets resources nest, and keeps a cycle from being followed for ever.
const maxLineage = 32

// lineage returns an object and those that it lies in, below the tenant.
func (p *parser) lineage(object records.Ref) (all []records.Ref) {
	for ; object != theTenant && object.Type != "" && len(all) < maxLineage; object = p.parents[object] {
		all = append(all, object)
	}
	return all
}

// resource finds the resource that a key names, and its type.
func (p *parser) resource(key *yaml.Node) (records.Ref, *schema.ResourceType) {
	object, ok := p.object(key, key.Value)
	t := p.Model.Type(object.Type)
	if ok && t == nil {
		p.Fail(key, "%s is not a resource", yamlfile.Quoted(key.Value))
	}
	return object, t
}

func (p *parser) holdings(who holder, to records.Holder) {
	for _, e := range p.Entries(who.fields["resource_roles"], "resource_roles") {
		resource, t := p.resource(e.Key)
		if t == nil {
			continue
		}
		role := access.ResourceRole{Role: p.choice(e.Value, t.Name+" role", records.RoleNames(t.Roles))}
		p.step(e.Key, func(ctx context.Context, part access.Part, as *request.Caller) (err error) {
			if to.Group != "" {
				_, err = part.Resources.SetGroup(ctx, as, resource, who.id, role)
			} else {
				_, err = part.Resources.SetMember(ctx, as, resource, who.id, role)
			}
			return err
		})
	}
	for _, e := range p.Entries(who.fields["grants"], "grants") {
		resource, _ := p.resource(e.Key)
		grant := access.NewGrant{Resource: resource, Permissions: lists.Map(p.List(e.Value, "a grant"), func(n *yaml.Node) string { return n.Value })}
		p.step(e.Key, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, err := part.Grants.Create(ctx, as, to, grant)
			return err
		})
	}
}

func (p *parser) staff(who holder) {
	at := who.fields["platform_role"]
	if role := p.choice(at, "platform role", lists.Map(p.Model.PlatformRoles, func(r schema.PlatformRole) string { return r.Name })); role != "" {
		p.changeAccount(at, who, access.AccountChange{Role: &role})
	}
	at = who.fields["support_grant"]
	if role := p.choice(at, "support role", p.Model.SupportRoles); role != "" {
		p.step(at, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, err := part.SupportGrants.Create(ctx, as, access.NewSupportGrant{
				UserID: who.id, Role: role, Reason: "model test", ExpiresAt: new(time.Now().Add(24 * time.Hour)),
			})
			return err
		})
	}
}

func (p *parser) status(who holder) {
	if at := who.fields["suspended"]; p.Flag(at, "suspended") {
		p.step(at, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, err := part.Users.Suspend(ctx, as, who.id)
			return err
		})
	}
	if at := who.fields["deactivated"]; p.Flag(at, "deactivated") {
		p.changeAccount(at, who, access.AccountChange{Active: new(false)})
	}
}

func (p *parser) changeAccount(at *yaml.Node, who holder, change access.AccountChange) {
	p.step(at, func(ctx context.Context, part access.Part, as *request.Caller) error {
		_, err := part.Accounts.Put(ctx, as.In(""), who.id, change)
		return err
	})
}
