package cli

import (
	"context"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

type newGrant struct {
	Holder records.Holder
	access.NewGrant
}

type heldGrant struct {
	Holder records.Holder
	ID     string
}

var (
	listGrants  = defineList("grants.list", grantsOf, access.Grants.List)
	createGrant = defineUseCase("grants.create", grantsOf, func(s access.Grants, ctx context.Context, c *request.Caller, in newGrant) (*records.Grant, error) {
		return s.Create(ctx, c, in.Holder, in.NewGrant)
	})
	revokeGrant = defineUseCase("grants.revoke", grantsOf, func(s access.Grants, ctx context.Context, c *request.Caller, in heldGrant) (records.Ref, error) {
		return records.Ref{Type: "grant", ID: in.ID}, s.Revoke(ctx, c, in.Holder, in.ID)
	})
)

func grantsCommand() *cobra.Command {
	return group("grants", "List, make and revoke grants of permissions on single resources", listGrantsCommand(), createGrantCommand(), revokeGrantCommand())
}

func listGrantsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list --tenant ID HOLDER", Short: "List the grants of a person or a group", Args: arguments(1, 1)}
	holderOf := holderFlag(cmd)
	return listGrants.inTenant(cmd, func(args []string) (records.Holder, error) { return holderOf(args[0]), nil },
		table([]string{"ID", "RESOURCE", "PERMISSIONS", "EXPIRES"}, func(g records.Grant) []string {
			return []string{g.ID, g.Resource.Key(), strings.Join(g.Permissions, ","), moment(g.ExpiresAt)}
		}))
}

func createGrantCommand() *cobra.Command {
	var in newGrant
	cmd := &cobra.Command{
		Use:     "create --tenant ID HOLDER TYPE:ID ACTION...",
		Short:   "Grant a person or a group some permissions on one resource, and print the grant's ID",
		Example: "  ambit grants create --tenant acme tom agent:sales-bot update --expires 8h\n  ambit grants create --tenant acme --group backend agent:sales-bot view update",
		Args:    arguments(3, math.MaxInt),
	}
	holderOf := holderFlag(cmd)
	expiresFlag(cmd, &in.ExpiresAt)
	return createGrant.inTenant(cmd, func(args []string) (_ newGrant, err error) {
		in.Holder, in.Permissions = holderOf(args[0]), args[2:]
		in.Resource, err = parseObject(args[1])
		return in, err
	}, func(p *page, g *records.Grant) {
		cmd.PrintErrf("%s has %s on %s%s The ID of the grant is:\n", describeHolder(in.Holder), strings.Join(g.Permissions, ", "), g.Resource.Key(), until(g.ExpiresAt))
		p.row(g.ID)
	})
}

func revokeGrantCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "revoke --tenant ID HOLDER GRANT_ID", Short: "End a grant of a person or a group", Args: arguments(2, 2)}
	holderOf := holderFlag(cmd)
	return revokeGrant.inTenant(cmd, func(args []string) (heldGrant, error) { return heldGrant{holderOf(args[0]), args[1]}, nil }, ended("Revoked the grant %s."))
}
