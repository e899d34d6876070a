package client

import (
	"context"
	"iter"
	"time"
)

// Everyone is the ID of the group that always holds every active member.
const Everyone = "everyone"

// Group gathers some of a tenant's members. What it holds counts as if each of them held it, within their own scope.
type Group struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// The Role is empty for a group without a tenant role.
	Access
	CreatedAt time.Time `json:"created_at"`
}

// NewGroup describes a group. An empty Name is the ID, an empty Role is none, and an empty Scope is ScopeAll.
type NewGroup struct {
	ID   string `json:"id,omitempty"`
	Name string `json:"name,omitempty"`
	Access
}

// GroupChange changes the fields that are not nil or empty. A Role that points to "" takes the role away.
type GroupChange struct {
	Name           *string  `json:"name,omitempty"`
	Role           *string  `json:"role,omitempty"`
	Scope          Scope    `json:"access_scope,omitempty"`
	EnvironmentIDs []string `json:"environment_ids,omitzero"`
}

// GroupMember is a member of the tenant who is in a group.
type GroupMember struct {
	UserID string `json:"user_id"`
	Email  string `json:"email"`
	Name   string `json:"name"`
	// Status is as in [User]. Only an active member gets anything from a group.
	Status string `json:"status"`
	// Direct is false for someone who is in the group only through a subgroup.
	Direct bool `json:"direct"`
	// ExpiresAt is zero unless a direct membership has a deadline.
	ExpiresAt time.Time `json:"expires_at"`
}

// UserGroup is a group that a member is in.
type UserGroup struct {
	Group
	// Direct is false if they are in it only through a subgroup. Via has the IDs of the groups that lead to it, from their own.
	Direct bool     `json:"direct"`
	Via    []string `json:"via"`
	// ExpiresAt is zero unless all their ways into the group end.
	ExpiresAt time.Time `json:"expires_at"`
}

// CreateGroup creates a group. An empty ID is generated.
func (c *Client) CreateGroup(ctx context.Context, group NewGroup) (Group, error) {
	return fetch[Group](ctx, c, post(group, "groups"))
}

// PutGroup creates the group with this ID, or gives it this name, role and scope.
func (c *Client) PutGroup(ctx context.Context, group NewGroup) (Group, error) {
	return fetch[Group](ctx, c, put(group, "groups", group.ID))
}

// Group returns one group.
func (c *Client) Group(ctx context.Context, id string) (Group, error) {
	return fetch[Group](ctx, c, get("groups", id))
}

// Groups lists the tenant's groups, [Everyone] among them.
func (c *Client) Groups(ctx context.Context) iter.Seq2[Group, error] {
	return list[Group](ctx, c, get("groups"))
}

// FindGroups lists the groups whose IDs or names hold some text, whatever its case and accents.
func (c *Client) FindGroups(ctx context.Context, text string) iter.Seq2[Group, error] {
	return list[Group](ctx, c, get("groups").where("q", text))
}

// UpdateGroup renames a group, or changes its role or scope.
func (c *Client) UpdateGroup(ctx context.Context, id string, change GroupChange) (Group, error) {
	return fetch[Group](ctx, c, patch(change, "groups", id))
}

// DeleteGroup deletes a group and all that it holds. Its members and subgroups stay.
func (c *Client) DeleteGroup(ctx context.Context, id string) error {
	return c.remove(ctx, "groups", id)
}

// AddGroupMember puts a member in a group for good.
func (c *Client) AddGroupMember(ctx context.Context, groupID, userID string) (GroupMember, error) {
	return c.AddGroupMemberUntil(ctx, groupID, userID, time.Time{})
}

// AddGroupMemberUntil puts a member in a group until a deadline, in place of any that they have there. The zero time is never.
func (c *Client) AddGroupMemberUntil(ctx context.Context, groupID, userID string, deadline time.Time) (GroupMember, error) {
	body := struct {
		ExpiresAt time.Time `json:"expires_at,omitzero"`
	}{deadline}
	return fetch[GroupMember](ctx, c, put(body, "groups", groupID, "members", userID))
}

// GroupMembers lists those who are in a group themselves.
func (c *Client) GroupMembers(ctx context.Context, groupID string) iter.Seq2[GroupMember, error] {
	return list[GroupMember](ctx, c, get("groups", groupID, "members"))
}

// NestedGroupMembers lists, each once, those who are in a group or in its subgroups at any depth.
func (c *Client) NestedGroupMembers(ctx context.Context, groupID string) iter.Seq2[GroupMember, error] {
	return list[GroupMember](ctx, c, get("groups", groupID, "members").where("nested", "true"))
}

// RemoveGroupMember takes a member out of a group.
func (c *Client) RemoveGroupMember(ctx context.Context, groupID, userID string) error {
	return c.remove(ctx, "groups", groupID, "members", userID)
}

// AddSubgroup makes the members of a child belong to a group, and returns the child.
func (c *Client) AddSubgroup(ctx context.Context, groupID, childID string) (Group, error) {
	return fetch[Group](ctx, c, put(nil, "groups", groupID, "groups", childID))
}

// Subgroups lists the groups that are directly in a group.
func (c *Client) Subgroups(ctx context.Context, groupID string) iter.Seq2[Group, error] {
	return list[Group](ctx, c, get("groups", groupID, "groups"))
}

// RemoveSubgroup takes a child out of a group.
func (c *Client) RemoveSubgroup(ctx context.Context, groupID, childID string) error {
	return c.remove(ctx, "groups", groupID, "groups", childID)
}

// UserGroups lists the groups that a member is in, at any depth.
func (c *Client) UserGroups(ctx context.Context, userID string) iter.Seq2[UserGroup, error] {
	return list[UserGroup](ctx, c, get("users", userID, "groups"))
}
