package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// groupMember is a person or a subgroup that is directly in a group.
type groupMember struct {
	GroupID    string     `json:"group_id"`
	UserID     string     `json:"user_id,omitempty"`
	SubgroupID string     `json:"subgroup_id,omitempty"`
	Name       string     `json:"name,omitempty"`
	ExpiresAt  *time.Time `json:"expires_at,omitempty"`
}

func (m groupMember) holder() records.Holder {
	return records.Holder{User: m.UserID, Group: m.SubgroupID}
}

var listGroupMembers = defineUseCase("groups.members", groupsOf, func(s access.Groups, ctx context.Context, c *request.Caller, id string) ([]groupMember, error) {
	people, err := allPages(func(p paging.Page) (paging.List[records.GroupMember], error) { return s.Members(ctx, c, id, false, p) })
	if err != nil {
		return nil, err
	}
	subgroups, err := allPages(func(p paging.Page) (paging.List[records.Group], error) { return s.Subgroups(ctx, c, id, p) })
	members := []groupMember{}
	for _, m := range people {
		members = append(members, groupMember{GroupID: id, UserID: m.ID, Name: m.Name, ExpiresAt: m.ExpiresAt})
	}
	for _, g := range subgroups {
		members = append(members, groupMember{GroupID: id, SubgroupID: g.ID, Name: g.Name})
	}
	return members, err
})

var joinGroup = defineUseCase("groups.add", groupsOf, func(s access.Groups, ctx context.Context, c *request.Caller, in groupMember) (_ groupMember, err error) {
	if in.SubgroupID != "" {
		_, err = s.AddSubgroup(ctx, c, in.GroupID, in.SubgroupID)
	} else {
		_, err = s.SetMember(ctx, c, in.GroupID, in.UserID, in.ExpiresAt)
	}
	return in, err
})

var leaveGroup = defineUseCase("groups.remove", groupsOf, func(s access.Groups, ctx context.Context, c *request.Caller, in groupMember) (groupMember, error) {
	if in.SubgroupID != "" {
		return in, s.RemoveSubgroup(ctx, c, in.GroupID, in.SubgroupID)
	}
	return in, s.RemoveMember(ctx, c, in.GroupID, in.UserID)
})

func groupMembersCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "members --tenant ID GROUP", Short: "List the people and the groups that are directly in a group", Args: arguments(1, 1)}
	return listGroupMembers.inTenant(cmd, firstArgument, table([]string{"KIND", "ID", "EXPIRES", "NAME"}, func(m groupMember) []string {
		return []string{holderKind(m.holder()), m.holder().HolderID(), moment(m.ExpiresAt), orDash(m.Name)}
	}))
}

// readGroupMember returns the reader of the arguments GROUP HOLDER.
func readGroupMember(cmd *cobra.Command, in *groupMember) func([]string) (groupMember, error) {
	holderOf := holderFlag(cmd)
	return func(args []string) (groupMember, error) {
		holder := holderOf(args[1])
		if in.GroupID, in.UserID, in.SubgroupID = args[0], holder.User, holder.Group; in.SubgroupID != "" && in.ExpiresAt != nil {
			return *in, errors.New("--expires is for a person: a group stays in another until it is removed")
		}
		return *in, nil
	}
}

func joinGroupCommand() *cobra.Command {
	var in groupMember
	cmd := &cobra.Command{
		Use: "add --tenant ID GROUP HOLDER", Short: "Put a member, or another group, in a group", Args: arguments(2, 2),
		Example: "  ambit groups add --tenant acme on-call jane --expires 7d\n  ambit groups add --tenant acme engineering --group backend",
	}
	expiresFlag(cmd, &in.ExpiresAt)
	return joinGroup.inTenant(cmd, readGroupMember(cmd, &in), func(p *page, m groupMember) {
		p.line("%s is in the group %s%s", describeHolder(m.holder()), m.GroupID, until(m.ExpiresAt))
	})
}

func leaveGroupCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "remove --tenant ID GROUP HOLDER", Short: "Take a member, or another group, out of a group", Args: arguments(2, 2)}
	return leaveGroup.inTenant(cmd, readGroupMember(cmd, new(groupMember)), func(p *page, m groupMember) {
		p.line("%s is no longer in the group %s.", describeHolder(m.holder()), m.GroupID)
	})
}
