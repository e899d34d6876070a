package cli

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

var listRoles = defineList("roles.list", rolesOf, func(s access.Roles, ctx context.Context, c *request.Caller, _ struct{}, p paging.Page) (paging.List[records.Role], error) {
	return s.List(ctx, c, p)
})

func rolesCommand() *cobra.Command {
	list := listRoles.inTenant(&cobra.Command{
		Use: "list --tenant ID", Short: "List the model's roles, and then the tenant's custom roles", Args: arguments(0, 0),
	}, noInput, table([]string{"NAME", "CUSTOM", "SCOPABLE", "PERMISSIONS", "DESCRIPTION"}, func(r records.Role) []string {
		return []string{r.Name, yesOrNo(r.Custom), yesOrNo(r.Scopable), strconv.Itoa(len(r.Permissions)), orDash(r.Description)}
	}))
	return group("roles", "List the roles that a tenant can give", list)
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}
