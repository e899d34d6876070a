package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

type newUser struct {
	Person records.Person
	Access records.Access
}

type userUpdate struct {
	ID string
	access.UserChange
}

var (
	listUsers = defineList("users.list", usersOf, access.Users.List)
	addUser   = defineUseCase("users.add", usersOf, func(s access.Users, ctx context.Context, c *request.Caller, in newUser) (*records.User, error) {
		return s.Add(ctx, c, in.Person, in.Access)
	})
	updateUser = defineUseCase("users.update", usersOf, func(s access.Users, ctx context.Context, c *request.Caller, in userUpdate) (*records.User, error) {
		return s.Update(ctx, c, in.ID, in.UserChange)
	})
	suspendUser   = defineUseCase("users.suspend", usersOf, access.Users.Suspend)
	reinstateUser = defineUseCase("users.reinstate", usersOf, access.Users.Reinstate)
	removeUser    = defineRemoval("users.remove", "user", usersOf, access.Users.Remove)
)

func usersCommand() *cobra.Command {
	suspend := suspendUser.inTenant(&cobra.Command{
		Use: "suspend --tenant ID USER", Short: "Stop a member's access and end their sessions, but keep all that they hold", Args: arguments(1, 1),
	}, firstArgument, printUser)
	reinstate := reinstateUser.inTenant(&cobra.Command{
		Use: "reinstate --tenant ID USER", Short: "End a member's suspension", Args: arguments(1, 1),
	}, firstArgument, printUser)
	remove := removeUser.inTenant(&cobra.Command{
		Use: "remove --tenant ID USER", Short: "End a membership, with its sessions, keys, grants, ownership and groups", Args: arguments(1, 1),
	}, firstArgument, ended("Removed %s from the tenant."))
	return group("users", "List, add and change the members of a tenant",
		listUsersCommand(), addUserCommand(), inviteCommand(), updateUserCommand(), suspend, reinstate, remove)
}

func printUser(p *page, u *records.User) {
	p.line("%s is %s, with %s.", u.ID, u.Status, describeRole(u.Role, u.Scope, u.Environments))
}

func listUsersCommand() *cobra.Command {
	var among access.UserFilter
	cmd := &cobra.Command{Use: "list --tenant ID", Short: "List a tenant's members", Args: arguments(0, 0)}
	searchFlag(cmd, &among.Search)
	cmd.Flags().StringVar(&among.Role, "role", "", "list only the members with this `role`")
	cmd.Flags().StringVar((*string)(&among.Status), "status", "", "list only the members with this `status`: active, suspended or deactivated")
	return listUsers.inTenant(cmd, fromFlags(&among), table([]string{"ID", "ROLE", "ENVIRONMENTS", "STATUS", "EMAIL", "NAME"}, func(u records.User) []string {
		return []string{u.ID, u.Role, scopeCell(u.Scope, u.Environments), string(u.Status), orDash(u.Email), orDash(u.Name)}
	}))
}

func addUserCommand() *cobra.Command {
	var in newUser
	cmd := &cobra.Command{
		Use:     "add --tenant ID NEW_USER",
		Short:   "Make a person a member at once, without an invitation",
		Long:    "Make a person a member at once, without an invitation. NEW_USER is the ID that your product knows them by.\nWithout --role they get the model's default role.",
		Example: "  ambit users add --tenant acme jane --email jane@example.com --role manager --environments staging",
		Args:    arguments(1, 1),
	}
	nameFlag(cmd, &in.Person.Name)
	cmd.Flags().StringVar(&in.Person.Email, "email", "", "e-mail `address` of the person")
	assigned := assignmentFlags(cmd)
	return addUser.inTenant(cmd, func(args []string) (_ newUser, err error) {
		in.Person.ID = args[0]
		in.Access, err = assigned.access()
		return in, err
	}, printUser)
}

func updateUserCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "update --tenant ID USER",
		Short:   "Change a member's role, or the environments in which it holds",
		Example: "  ambit users update --tenant acme jane --role viewer\n  ambit users update --tenant acme jane --environments staging,production",
		Args:    arguments(1, 1),
	}
	assigned := reassignmentFlags(cmd)
	return updateUser.inTenant(cmd, func(args []string) (userUpdate, error) {
		change, err := assigned.change()
		return userUpdate{args[0], change}, cmp.Or(err, requireChange(change, "--role, --environments or --all-environments"))
	}, printUser)
}
