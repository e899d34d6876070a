package cli

import (
	"context"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/schema"
)

// completion is one press of Tab, with the arguments before it and the start of the word.
type completion struct {
	ctx context.Context
	session
	args  []string
	typed string
}

// nameSource returns names of one kind from an installation, or none if it cannot.
type nameSource func(completion) []string

// argumentNames has a source for each word of a usage line that stands for something in the data.
var argumentNames = map[string]nameSource{
	"TENANT": tenantNames, "USER": userNames, "GROUP": groupNames, "HOLDER": holderNames, "ENVIRONMENT": environmentNames,
	"PERMISSION": permissionNames, "CONDITION": conditionNames, "TYPE": typeNames, "TYPE:ID": objectNames, "TYPE:NEW_ID": typePrefixes,
	"ACTION": actionNames, "RESOURCE_ROLE": resourceRoleNames,
}

// flagNames is the same for flags.
var flagNames = map[string]nameSource{
	"tenant": tenantNames, "role": roleNames, "plan": planNames, "owner": userNames, "in": objectNames,
	"environments": lastOfList(environmentNames), "groups": lastOfList(groupNames),
}

// listed runs a list in the tenant that the command line names so far.
func listed[In, Item any](c completion, list useCase[In, []Item], in In, name func(Item) string) []string {
	var tenant string
	if flag := c.Flag("tenant"); flag != nil {
		tenant = flag.Value.String()
	} else if placeholder(c.Command, 0) == "TENANT" {
		tenant = argument(c.args, "")
	}
	found, _ := list.Run(c.ctx, c.storage, call[In]{tenant, in}, server.Streams{})
	return lists.Map(found.Result, name)
}

func (c completion) model() *schema.Model {
	if model, err := liveModelOperation.Run(c.ctx, c.storage, struct{}{}, server.Streams{}); err == nil {
		return model
	}
	return new(schema.Model)
}

// namedType is the type of the resource in the arguments HOLDER TYPE:ID.
func (c completion) namedType() schema.ResourceType {
	name, _, _ := strings.Cut(c.args[1], ":")
	if t := c.model().Type(name); t != nil {
		return *t
	}
	return schema.ResourceType{}
}

func tenantNames(c completion) []string {
	return listed(c, listTenants, c.typed, func(t records.Tenant) string { return t.ID })
}

func userNames(c completion) []string {
	return listed(c, listUsers, access.UserFilter{Search: c.typed}, func(u records.User) string { return u.ID })
}

func groupNames(c completion) []string {
	return listed(c, listGroups, c.typed, func(g records.Group) string { return g.ID })
}

func holderNames(c completion) []string {
	if c.Flag("group").Value.String() == "true" {
		return groupNames(c)
	}
	return userNames(c)
}

func environmentNames(c completion) []string {
	return listed(c, listEnvironments, struct{}{}, func(e records.Environment) string { return e.ID })
}

// roleNames includes the tenant's custom roles, once there is a tenant to ask.
func roleNames(c completion) []string {
	if names := listed(c, listRoles, struct{}{}, func(r records.Role) string { return r.Name }); len(names) > 0 {
		return names
	}
	return lists.Map(c.model().Roles, roleName)
}

func roleName(r schema.Role) string { return r.Name }

func resourceRoleNames(c completion) []string { return lists.Map(c.namedType().Roles, roleName) }

func actionNames(c completion) []string { return lists.Map(c.namedType().Grantable, records.ActionOf) }

func planNames(c completion) []string { return c.model().PlanNames() }

func permissionNames(c completion) []string {
	return lists.Map(c.model().Permissions, func(p schema.Permission) string { return p.Name })
}

func conditionNames(c completion) []string {
	return lists.Map(c.model().Conditions, func(condition schema.Condition) string { return condition.Name })
}

func typeNames(c completion) []string {
	return lists.Map(c.model().Types, func(t schema.ResourceType) string { return t.Name })
}

func typePrefixes(c completion) []string { return surround("", typeNames(c), ":") }

// objectNames offers a type first, and then the objects of that type.
func objectNames(c completion) []string {
	switch objectType, id, typed := strings.Cut(c.typed, ":"); {
	case !typed:
		return append(typePrefixes(c), schema.Environment+":")
	case objectType == schema.Environment:
		return surround(objectType+":", environmentNames(c), "")
	default:
		return listed(c, listResources, access.ResourceFilter{Type: objectType, Search: id}, func(r records.Resource) string { return r.Key() })
	}
}

// lastOfList completes the last of several names that have commas between them.
func lastOfList(source nameSource) nameSource {
	return func(c completion) []string {
		earlier := c.typed[:strings.LastIndex(c.typed, ",")+1]
		c.typed = c.typed[len(earlier):]
		return surround(earlier, source(c), "")
	}
}

func surround(before string, names []string, after string) []string {
	return lists.Map(names, func(name string) string { return before + name + after })
}
