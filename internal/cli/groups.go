package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

type newGroup struct {
	ID string
	access.GroupSettings
}

type groupUpdate struct {
	ID string
	access.GroupChange
}

var (
	listGroups  = defineList("groups.list", groupsOf, access.Groups.List)
	createGroup = defineUseCase("groups.create", groupsOf, func(s access.Groups, ctx context.Context, c *request.Caller, in newGroup) (*records.Group, error) {
		return s.Create(ctx, c, in.ID, in.GroupSettings)
	})
	updateGroup = defineUseCase("groups.update", groupsOf, func(s access.Groups, ctx context.Context, c *request.Caller, in groupUpdate) (*records.Group, error) {
		return s.Update(ctx, c, in.ID, in.GroupChange)
	})
	deleteGroup = defineRemoval("groups.delete", "group", groupsOf, access.Groups.Delete)
)

func groupsCommand() *cobra.Command {
	remove := deleteGroup.inTenant(&cobra.Command{
		Use: "delete --tenant ID GROUP", Short: "Delete a group and all that it holds; its members stay in the tenant", Args: arguments(1, 1),
	}, firstArgument, ended("Deleted the group %s."))
	return group("groups", "List, create and change the groups of a tenant, and their members",
		listGroupsCommand(), createGroupCommand(), updateGroupCommand(), remove, groupMembersCommand(), joinGroupCommand(), leaveGroupCommand())
}

func printGroup(p *page, g *records.Group) {
	p.line("The group %s is called %s, and has %s.", g.ID, g.Name, describeRole(g.Role, g.Scope, g.Environments))
}

func listGroupsCommand() *cobra.Command {
	var search string
	cmd := &cobra.Command{Use: "list --tenant ID", Short: "List a tenant's groups", Args: arguments(0, 0)}
	searchFlag(cmd, &search)
	return listGroups.inTenant(cmd, fromFlags(&search), table([]string{"ID", "ROLE", "ENVIRONMENTS", "NAME"}, func(g records.Group) []string {
		return []string{g.ID, orDash(g.Role), scopeCell(g.Scope, g.Environments), g.Name}
	}))
}

func createGroupCommand() *cobra.Command {
	var in newGroup
	cmd := &cobra.Command{
		Use: "create --tenant ID NEW_GROUP", Short: "Create a group, with a role for its members or without", Args: arguments(1, 1),
		Example: "  ambit groups create --tenant acme on-call --role manager --environments production",
	}
	nameFlag(cmd, &in.Name)
	assigned := assignmentFlags(cmd)
	return createGroup.inTenant(cmd, func(args []string) (_ newGroup, err error) {
		in.ID = args[0]
		in.Access, err = assigned.access()
		return in, err
	}, printGroup)
}

func updateGroupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "update --tenant ID GROUP", Short: "Rename a group, or change its role or the environments in which that holds", Args: arguments(1, 1),
		Example: "  ambit groups update --tenant acme on-call --all-environments\n  ambit groups update --tenant acme on-call --role ''",
	}
	nameFlag(cmd, new(string))
	assigned := reassignmentFlags(cmd)
	return updateGroup.inTenant(cmd, func(args []string) (groupUpdate, error) {
		reassigned, err := assigned.change()
		change := access.GroupChange{Name: given(cmd, "name"), UserChange: reassigned}
		return groupUpdate{args[0], change}, cmp.Or(err, requireChange(change, "--name, --role, --environments or --all-environments"))
	}, printGroup)
}
