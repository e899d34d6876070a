package client

import (
	"context"
	"iter"
	"time"
)

// Grant gives one member, or one group, some permissions on one resource.
type Grant struct {
	ID string `json:"id"`
	// One of UserID and GroupID is set.
	UserID       string `json:"user_id"`
	GroupID      string `json:"group_id"`
	ResourceType string `json:"resource_type"`
	ResourceID   string `json:"resource_id"`
	ResourceName string `json:"resource_name"`
	// Permissions are actions, such as "view".
	Permissions []string `json:"permissions"`
	// ExpiresAt is zero if it never expires.
	ExpiresAt time.Time `json:"expires_at"`
	CreatedAt time.Time `json:"created_at"`
}

// NewGrant is a grant to create. With a zero ExpiresAt it never expires.
type NewGrant struct {
	ResourceType string    `json:"resource_type"`
	ResourceID   string    `json:"resource_id"`
	Permissions  []string  `json:"permissions"`
	ExpiresAt    time.Time `json:"expires_at,omitzero"`
}

// CreateGrant grants a member permissions on a resource.
func (c *Client) CreateGrant(ctx context.Context, userID string, grant NewGrant) (Grant, error) {
	return fetch[Grant](ctx, c, post(grant, "users", userID, "grants"))
}

// Grants lists a member's grants.
func (c *Client) Grants(ctx context.Context, userID string) iter.Seq2[Grant, error] {
	return list[Grant](ctx, c, get("users", userID, "grants"))
}

// RevokeGrant ends a grant.
func (c *Client) RevokeGrant(ctx context.Context, userID, grantID string) error {
	return c.remove(ctx, "users", userID, "grants", grantID)
}

// CreateGroupGrant grants a group permissions on a resource.
func (c *Client) CreateGroupGrant(ctx context.Context, groupID string, grant NewGrant) (Grant, error) {
	return fetch[Grant](ctx, c, post(grant, "groups", groupID, "grants"))
}

// GroupGrants lists a group's grants.
func (c *Client) GroupGrants(ctx context.Context, groupID string) iter.Seq2[Grant, error] {
	return list[Grant](ctx, c, get("groups", groupID, "grants"))
}

// RevokeGroupGrant ends a group's grant.
func (c *Client) RevokeGroupGrant(ctx context.Context, groupID, grantID string) error {
	return c.remove(ctx, "groups", groupID, "grants", grantID)
}
