package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

type namedEnvironment struct{ ID, Name string }

var (
	listEnvironments = defineList("environments.list", environmentsOf, func(s access.Environments, ctx context.Context, c *request.Caller, _ struct{}, p paging.Page) (paging.List[records.Environment], error) {
		return s.List(ctx, c, p)
	})
	createEnvironment = defineUseCase("environments.create", environmentsOf, func(s access.Environments, ctx context.Context, c *request.Caller, in namedEnvironment) (*records.Environment, error) {
		return s.Create(ctx, c, in.ID, in.Name)
	})
	renameEnvironment = defineUseCase("environments.rename", environmentsOf, func(s access.Environments, ctx context.Context, c *request.Caller, in namedEnvironment) (*records.Environment, error) {
		return s.Update(ctx, c, in.ID, &in.Name)
	})
	deleteEnvironment = defineRemoval("environments.delete", "environment", environmentsOf, access.Environments.Delete)
)

func environmentsCommand() *cobra.Command {
	list := listEnvironments.inTenant(&cobra.Command{
		Use: "list --tenant ID", Short: "List a tenant's environments", Args: arguments(0, 0),
	}, noInput, table([]string{"ID", "CREATED", "NAME"}, func(e records.Environment) []string { return []string{e.ID, moment(&e.CreatedAt), e.Name} }))
	rename := renameEnvironment.inTenant(&cobra.Command{
		Use: "rename --tenant ID ENVIRONMENT NEW_NAME", Short: "Give an environment another name; its ID stays", Args: arguments(2, 2),
	}, func(args []string) (namedEnvironment, error) { return namedEnvironment{args[0], args[1]}, nil },
		func(p *page, e *records.Environment) { p.line("The environment %s is called %s.", e.ID, e.Name) })
	remove := deleteEnvironment.inTenant(&cobra.Command{
		Use: "delete --tenant ID ENVIRONMENT", Short: "Delete an empty environment, and take it out of everyone's scope", Args: arguments(1, 1),
	}, firstArgument, ended("Deleted the environment %s."))
	return group("environments", "List, create and delete the environments of a tenant", list, createEnvironmentCommand(), rename, remove)
}

func createEnvironmentCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{Use: "create --tenant ID NEW_ENVIRONMENT", Short: "Create an environment", Example: "  ambit environments create --tenant acme staging", Args: arguments(1, 1)}
	nameFlag(cmd, &name)
	return createEnvironment.inTenant(cmd, func(args []string) (namedEnvironment, error) { return namedEnvironment{args[0], name}, nil },
		func(p *page, e *records.Environment) { p.line("Created the environment %s.", e.ID) })
}
