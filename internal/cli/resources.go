package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

type resourceUpdate struct {
	Ref records.Ref
	access.ResourceChange
}

var (
	listResources  = defineList("resources.list", resourcesOf, access.Resources.List)
	createResource = defineUseCase("resources.create", resourcesOf, access.Resources.Create)
	updateResource = defineUseCase("resources.update", resourcesOf, func(s access.Resources, ctx context.Context, c *request.Caller, in resourceUpdate) (*records.Resource, error) {
		return s.Update(ctx, c, in.Ref, in.ResourceChange)
	})
	deleteResource = defineUseCase("resources.delete", resourcesOf, func(s access.Resources, ctx context.Context, c *request.Caller, ref records.Ref) (records.Ref, error) {
		return ref, s.Delete(ctx, c, ref)
	})
)

func resourcesCommand() *cobra.Command {
	remove := deleteResource.inTenant(&cobra.Command{
		Use: "delete --tenant ID TYPE:ID", Short: "Delete a resource and all that lies in it", Args: arguments(1, 1),
	}, firstObject, func(p *page, ref records.Ref) { p.line("Deleted %s.", ref.Key()) })
	return group("resources", "List, create, move and delete the resources of a tenant", listResourcesCommand(), createResourceCommand(), updateResourceCommand(), remove)
}

func firstObject(args []string) (records.Ref, error) { return parseObject(args[0]) }

// parentOf reads --in. It is nil without the flag.
func parentOf(cmd *cobra.Command) (*records.Ref, error) {
	switch text := given(cmd, "in"); {
	case text == nil:
		return nil, nil
	case *text == schema.Tenant:
		return &records.Ref{Type: schema.Tenant}, nil
	default:
		parent, err := parseObject(*text)
		return &parent, err
	}
}

// placeCell writes an object as --in takes it.
func placeCell(ref records.Ref) string {
	if ref.Type == schema.Tenant {
		return schema.Tenant
	}
	return ref.Key()
}

func printResource(p *page, r *records.Resource) {
	p.line("%s is in %s, and is owned by %s.", r.Key(), placeCell(r.Parent), cmp.Or(r.OwnerID, "nobody"))
}

func listResourcesCommand() *cobra.Command {
	var among access.ResourceFilter
	cmd := &cobra.Command{
		Use: "list --tenant ID TYPE", Short: "List a tenant's resources of one type", Args: arguments(1, 1),
		Example: "  ambit resources list --tenant acme agent --in environment:staging",
	}
	searchFlag(cmd, &among.Search)
	cmd.Flags().String("in", "", "list only those directly in this `object`, given as TYPE:ID or tenant")
	cmd.Flags().StringVar(&among.OwnerID, "owner", "", "list only those that the person with this `ID` owns")
	return listResources.inTenant(cmd, func(args []string) (access.ResourceFilter, error) {
		parent, err := parentOf(cmd)
		if among.Type = args[0]; parent != nil {
			among.Parent = *parent
		}
		return among, err
	}, table([]string{"RESOURCE", "IN", "OWNER", "NAME"}, func(r records.Resource) []string {
		return []string{r.Key(), placeCell(r.Parent), orDash(r.OwnerID), r.Name}
	}))
}

// resourceFlags gives a command the flags that describe a resource, and returns their reader.
func resourceFlags(cmd *cobra.Command) func(args []string) (resourceUpdate, error) {
	nameFlag(cmd, new(string))
	cmd.Flags().String("in", "", "`object` that holds the resource, given as TYPE:ID or tenant")
	cmd.Flags().String("owner", "", "`ID` of the person who owns it")
	return func(args []string) (resourceUpdate, error) {
		ref, err := parseObject(args[0])
		parent, misplaced := parentOf(cmd)
		return resourceUpdate{ref, access.ResourceChange{Name: given(cmd, "name"), Parent: parent, OwnerID: given(cmd, "owner")}}, cmp.Or(err, misplaced)
	}
}

func createResourceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "create --tenant ID TYPE:NEW_ID", Short: "Create a resource", Args: arguments(1, 1),
		Example: "  ambit resources create --tenant acme agent:sales-bot --in environment:staging --owner jane",
	}
	read := resourceFlags(cmd)
	return createResource.inTenant(cmd, func(args []string) (access.NewResource, error) {
		in, err := read(args)
		return access.NewResource{Ref: in.Ref, Name: input.Or(in.Name, ""), Parent: input.Or(in.Parent, records.Ref{}), OwnerID: input.Or(in.OwnerID, "")}, err
	}, printResource)
}

func updateResourceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "update --tenant ID TYPE:ID", Short: "Rename a resource, move it with all that it holds, or change its owner", Args: arguments(1, 1),
		Example: "  ambit resources update --tenant acme agent:sales-bot --in environment:production\n  ambit resources update --tenant acme agent:sales-bot --owner ''",
	}
	read := resourceFlags(cmd)
	return updateResource.inTenant(cmd, func(args []string) (resourceUpdate, error) {
		in, err := read(args)
		return in, cmp.Or(err, requireChange(in.ResourceChange, "--name, --in or --owner"))
	}, printResource)
}
