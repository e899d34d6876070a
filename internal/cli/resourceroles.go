package cli

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// resourceRole is the role that a person or a group has on one resource.
type resourceRole struct {
	UserID    string      `json:"user_id,omitempty"`
	GroupID   string      `json:"group_id,omitempty"`
	Resource  records.Ref `json:"resource"`
	Role      string      `json:"role,omitempty"`
	ExpiresAt *time.Time  `json:"expires_at,omitempty"`
}

func (r resourceRole) holder() records.Holder {
	return records.Holder{User: r.UserID, Group: r.GroupID}
}

var listResourceRoles = defineUseCase("resource-roles.list", resourcesOf, func(s access.Resources, ctx context.Context, c *request.Caller, ref records.Ref) ([]resourceRole, error) {
	people, err := allPages(func(p paging.Page) (paging.List[records.ResourceMember], error) { return s.Members(ctx, c, ref, p) })
	if err != nil {
		return nil, err
	}
	groups, err := allPages(func(p paging.Page) (paging.List[records.ResourceGroup], error) { return s.Groups(ctx, c, ref, p) })
	roles := []resourceRole{}
	for _, m := range people {
		roles = append(roles, resourceRole{m.UserID, "", ref, m.Role, m.ExpiresAt})
	}
	for _, g := range groups {
		roles = append(roles, resourceRole{"", g.GroupID, ref, g.Role, g.ExpiresAt})
	}
	return roles, err
})

var setResourceRole = defineUseCase("resource-roles.set", resourcesOf, func(s access.Resources, ctx context.Context, c *request.Caller, in resourceRole) (_ resourceRole, err error) {
	if role := (access.ResourceRole{Role: in.Role, ExpiresAt: in.ExpiresAt}); in.GroupID != "" {
		_, err = s.SetGroup(ctx, c, in.Resource, in.GroupID, role)
	} else {
		_, err = s.SetMember(ctx, c, in.Resource, in.UserID, role)
	}
	return in, err
})

var removeResourceRole = defineUseCase("resource-roles.remove", resourcesOf, func(s access.Resources, ctx context.Context, c *request.Caller, in resourceRole) (resourceRole, error) {
	if in.GroupID != "" {
		return in, s.RemoveGroup(ctx, c, in.Resource, in.GroupID)
	}
	return in, s.RemoveMember(ctx, c, in.Resource, in.UserID)
})

func resourceRolesCommand() *cobra.Command {
	list := listResourceRoles.inTenant(&cobra.Command{
		Use: "list --tenant ID TYPE:ID", Short: "List the people and groups that have a role on a resource", Args: arguments(1, 1),
	}, firstObject, table([]string{"KIND", "HOLDER", "ROLE", "EXPIRES"}, func(r resourceRole) []string {
		return []string{holderKind(r.holder()), cmp.Or(r.UserID, r.GroupID), r.Role, moment(r.ExpiresAt)}
	}))

	var given, taken resourceRole
	set := &cobra.Command{
		Use: "set --tenant ID HOLDER TYPE:ID RESOURCE_ROLE", Short: "Give a person or a group a role on one resource, in place of any that they have", Args: arguments(3, 3),
		Example: "  ambit resource-roles set --tenant acme jane assessment:launch-review reviewer --expires 30d",
	}
	expiresFlag(set, &given.ExpiresAt)
	setResourceRole.inTenant(set, readResourceRole(set, &given), func(p *page, r resourceRole) {
		p.line("%s has the role %s on %s%s", describeHolder(r.holder()), r.Role, r.Resource.Key(), until(r.ExpiresAt))
	})

	remove := &cobra.Command{Use: "remove --tenant ID HOLDER TYPE:ID", Short: "Take away a person's or a group's role on a resource", Args: arguments(2, 2)}
	removeResourceRole.inTenant(remove, readResourceRole(remove, &taken), func(p *page, r resourceRole) {
		p.line("%s no longer has a role on %s.", describeHolder(r.holder()), r.Resource.Key())
	})
	return group("resource-roles", "List, give and take away roles on single resources", list, set, remove)
}

// readResourceRole returns the reader of the arguments HOLDER TYPE:ID [RESOURCE_ROLE].
func readResourceRole(cmd *cobra.Command, in *resourceRole) func([]string) (resourceRole, error) {
	holderOf := holderFlag(cmd)
	return func(args []string) (_ resourceRole, err error) {
		holder := holderOf(args[0])
		in.UserID, in.GroupID, in.Role = holder.User, holder.Group, argument(args[2:], "")
		in.Resource, err = parseObject(args[1])
		return *in, err
	}
}
