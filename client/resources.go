package client

import (
	"context"
	"iter"
	"time"
)

// Resource is an object of one of the model's types.
type Resource struct {
	Ref
	Name   string `json:"name"`
	Parent Ref    `json:"parent"`
	// EnvironmentID and OwnerID are empty if it has none.
	EnvironmentID string    `json:"environment_id"`
	OwnerID       string    `json:"owner_id"`
	CreatedAt     time.Time `json:"created_at"`
}

// NewResource is a resource to create. An empty ID is generated, the zero Parent is the tenant,
// and an empty OwnerID is the person who creates it, if any.
type NewResource struct {
	Type    string `json:"-"`
	ID      string `json:"id,omitempty"`
	Name    string `json:"name,omitempty"`
	Parent  Ref    `json:"parent,omitzero"`
	OwnerID string `json:"owner_id,omitempty"`
}

// ResourceChange changes the fields that are not nil. An empty OwnerID leaves it with no owner.
type ResourceChange struct {
	Name    *string `json:"name,omitempty"`
	Parent  *Ref    `json:"parent,omitempty"`
	OwnerID *string `json:"owner_id,omitempty"`
}

// ResourceMember is a person's role on one resource.
type ResourceMember struct {
	UserID string `json:"user_id"`
	Email  string `json:"email"`
	Name   string `json:"name"`
	Role   string `json:"role"`
	// ExpiresAt is zero if the role never expires.
	ExpiresAt time.Time `json:"expires_at"`
}

// ResourceGroup is a group's role on one resource.
type ResourceGroup struct {
	GroupID string `json:"group_id"`
	Name    string `json:"name"`
	Role    string `json:"role"`
	// ExpiresAt is zero if the role never expires.
	ExpiresAt time.Time `json:"expires_at"`
}

type resourceRole struct {
	Role      string    `json:"role"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}

// CreateResource tells Ambit of a resource.
func (c *Client) CreateResource(ctx context.Context, resource NewResource) (Resource, error) {
	return fetch[Resource](ctx, c, post(resource, "resources", resource.Type))
}

// PutResource creates the resource with this type and ID, or gives it this name, parent and owner. An empty OwnerID leaves it
// with none, unless the client is or acts for a person.
func (c *Client) PutResource(ctx context.Context, resource NewResource) (Resource, error) {
	return fetch[Resource](ctx, c, put(resource, "resources", resource.Type, resource.ID))
}

// Resource returns one resource.
func (c *Client) Resource(ctx context.Context, resource Ref) (Resource, error) {
	return fetch[Resource](ctx, c, get("resources", resource.Type, resource.ID))
}

// Resources lists the resources of a type that the caller may view.
func (c *Client) Resources(ctx context.Context, resourceType string) iter.Seq2[Resource, error] {
	return list[Resource](ctx, c, get("resources", resourceType))
}

// ResourceQuery selects resources. Text is part of an ID or a name, whatever its case and accents. Empty fields match all.
type ResourceQuery struct {
	Text, OwnerID string
	// Parent is what they lie in directly. Ref{Type: "tenant"} is the tenant.
	Parent Ref
}

// FindResources lists some of the resources of a type that the caller may view.
func (c *Client) FindResources(ctx context.Context, resourceType string, among ResourceQuery) iter.Seq2[Resource, error] {
	return list[Resource](ctx, c, get("resources", resourceType).where("q", among.Text).where("owner_id", among.OwnerID).
		where("parent_type", among.Parent.Type).where("parent_id", among.Parent.ID))
}

// UpdateResource renames or moves a resource, or changes its owner.
func (c *Client) UpdateResource(ctx context.Context, resource Ref, change ResourceChange) (Resource, error) {
	if change.Parent != nil && *change.Parent == (Ref{}) {
		change.Parent = &Ref{Type: "tenant"}
	}
	return fetch[Resource](ctx, c, patch(change, "resources", resource.Type, resource.ID))
}

// DeleteResource deletes a resource and what lies in it.
func (c *Client) DeleteResource(ctx context.Context, resource Ref) error {
	return c.remove(ctx, "resources", resource.Type, resource.ID)
}

// SetResourceMember gives a member a role on a resource, in place of any that they had there.
func (c *Client) SetResourceMember(ctx context.Context, resource Ref, userID, role string) (ResourceMember, error) {
	return c.SetResourceMemberUntil(ctx, resource, userID, role, time.Time{})
}

// SetResourceMemberUntil is [Client.SetResourceMember] for a role that ends at a deadline. The zero time is never.
func (c *Client) SetResourceMemberUntil(ctx context.Context, resource Ref, userID, role string, deadline time.Time) (ResourceMember, error) {
	return fetch[ResourceMember](ctx, c, put(resourceRole{role, deadline}, "resources", resource.Type, resource.ID, "members", userID))
}

// ResourceMembers lists who holds a role on a resource.
func (c *Client) ResourceMembers(ctx context.Context, resource Ref) iter.Seq2[ResourceMember, error] {
	return list[ResourceMember](ctx, c, get("resources", resource.Type, resource.ID, "members"))
}

// RemoveResourceMember takes away a member's role on a resource.
func (c *Client) RemoveResourceMember(ctx context.Context, resource Ref, userID string) error {
	return c.remove(ctx, "resources", resource.Type, resource.ID, "members", userID)
}

// SetResourceGroup gives a group a role on a resource, in place of any that it had there.
func (c *Client) SetResourceGroup(ctx context.Context, resource Ref, groupID, role string) (ResourceGroup, error) {
	return c.SetResourceGroupUntil(ctx, resource, groupID, role, time.Time{})
}

// SetResourceGroupUntil is [Client.SetResourceGroup] for a role that ends at a deadline. The zero time is never.
func (c *Client) SetResourceGroupUntil(ctx context.Context, resource Ref, groupID, role string, deadline time.Time) (ResourceGroup, error) {
	return fetch[ResourceGroup](ctx, c, put(resourceRole{role, deadline}, "resources", resource.Type, resource.ID, "groups", groupID))
}

// ResourceGroups lists the groups that hold a role on a resource.
func (c *Client) ResourceGroups(ctx context.Context, resource Ref) iter.Seq2[ResourceGroup, error] {
	return list[ResourceGroup](ctx, c, get("resources", resource.Type, resource.ID, "groups"))
}

// RemoveResourceGroup takes away a group's role on a resource.
func (c *Client) RemoveResourceGroup(ctx context.Context, resource Ref, groupID string) error {
	return c.remove(ctx, "resources", resource.Type, resource.ID, "groups", groupID)
}
