package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

type tenantUpdate struct {
	ID string
	access.TenantChange
}

type transfer struct{ Tenant, User string }

var (
	listTenants  = defineList("tenants.list", tenantsOf, access.Tenants.List)
	createTenant = defineUseCase("tenants.create", tenantsOf, access.Tenants.Create)
	updateTenant = defineUseCase("tenants.update", tenantsOf, func(s access.Tenants, ctx context.Context, c *request.Caller, in tenantUpdate) (*records.Tenant, error) {
		return s.Update(ctx, c, in.ID, in.TenantChange)
	})
	transferTenant = defineUseCase("tenants.transfer", tenantsOf, func(s access.Tenants, ctx context.Context, c *request.Caller, in transfer) (*records.User, error) {
		return s.Transfer(ctx, c, in.Tenant, in.User)
	})
	deleteTenant = defineRemoval("tenants.delete", "tenant", tenantsOf, access.Tenants.Delete)
)

func tenantsCommand() *cobra.Command {
	return group("tenants", "List, create, change and delete tenants",
		listTenantsCommand(), createTenantCommand(), updateTenantCommand(), transferTenantCommand(), deleteTenantCommand())
}

func listTenantsCommand() *cobra.Command {
	var search string
	cmd := &cobra.Command{Use: "list", Short: "List the tenants", Args: arguments(0, 0)}
	searchFlag(cmd, &search)
	return listTenants.onPlatform(cmd, fromFlags(&search), table([]string{"ID", "PLAN", "CREATED", "NAME"}, func(t records.Tenant) []string {
		return []string{t.ID, orDash(t.Plan), moment(&t.CreatedAt), t.Name}
	}))
}

func planFlag(cmd *cobra.Command, plan *string) {
	cmd.Flags().StringVar(plan, "plan", "", "`plan` of the tenant; a new one gets the model's first")
}

func createTenantCommand() *cobra.Command {
	var in access.NewTenant
	cmd := &cobra.Command{
		Use:     "create ID --owner USER",
		Short:   "Create a tenant, with its first owner",
		Example: `  ambit tenants create acme --name "Acme Inc." --owner ada --owner-email ada@example.com`,
		Args:    arguments(1, 1),
	}
	nameFlag(cmd, &in.Name)
	planFlag(cmd, &in.Plan)
	cmd.Flags().StringVar(&in.Owner.ID, "owner", "", "`ID` of the person who owns it")
	cmd.Flags().StringVar(&in.Owner.Email, "owner-email", "", "e-mail `address` of the owner")
	cmd.Flags().StringVar(&in.Owner.Name, "owner-name", "", "`name` of the owner")
	return createTenant.onPlatform(cmd, func(args []string) (access.NewTenant, error) {
		if in.ID = args[0]; in.Owner.ID == "" {
			return in, errors.New("a tenant needs an owner: give their ID with --owner")
		}
		return in, nil
	}, func(p *page, t *records.Tenant) {
		p.line("Created the tenant %s, owned by %s.", t.ID, cmp.Or(in.Owner.Name, in.Owner.ID))
	})
}

func updateTenantCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "update TENANT", Short: "Rename a tenant, or change its plan", Example: "  ambit tenants update acme --plan pro", Args: arguments(1, 1)}
	nameFlag(cmd, new(string))
	planFlag(cmd, new(string))
	return updateTenant.onPlatform(cmd, func(args []string) (tenantUpdate, error) {
		change := access.TenantChange{Name: given(cmd, "name"), Plan: given(cmd, "plan")}
		return tenantUpdate{args[0], change}, requireChange(change, "--name or --plan")
	}, func(p *page, t *records.Tenant) {
		if t.Plan == "" {
			p.line("The tenant %s is called %s.", t.ID, t.Name)
		} else {
			p.line("The tenant %s is called %s, and is on the plan %s.", t.ID, t.Name, t.Plan)
		}
	})
}

func transferTenantCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "transfer TENANT USER", Short: "Make a member the owner in place of the only one, who takes the model's second role", Args: arguments(2, 2)}
	return transferTenant.onPlatform(cmd, func(args []string) (transfer, error) { return transfer{args[0], args[1]}, nil }, printUser)
}

func deleteTenantCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "delete TENANT --yes", Short: "Delete a tenant with all that it holds, its audit log included", Args: arguments(1, 1)}
	sure := cmd.Flags().Bool("yes", false, "confirm that the tenant is to be deleted for good")
	return deleteTenant.onPlatform(cmd, func(args []string) (string, error) {
		if !*sure {
			return "", fmt.Errorf("this would delete the people, resources and audit log of %q for good: add --yes if you mean it", args[0])
		}
		return args[0], nil
	}, ended("Deleted the tenant %s."))
}
