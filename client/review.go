package client

import (
	"context"
	"io"
	"iter"
	"time"
)

// ReviewEntry is a member with all that they hold, in person or through groups.
type ReviewEntry struct {
	User
	Groups        []UserGroup         `json:"groups"`
	Grants        []Grant             `json:"grants"`
	ResourceRoles []HeldRole          `json:"resource_roles"`
	Owns          []Found             `json:"owns"`
	Conditional   []ConditionalAccess `json:"conditional"`
}

// HeldRole is a role on a resource.
type HeldRole struct {
	// GroupID is set if the member has it through a group.
	GroupID      string `json:"group_id"`
	ResourceType string `json:"resource_type"`
	ResourceID   string `json:"resource_id"`
	ResourceName string `json:"resource_name"`
	Role         string `json:"role"`
	// ExpiresAt is zero if it never expires.
	ExpiresAt time.Time `json:"expires_at"`
}

// ConditionalAccess is access that depends on a condition. Through says how the member has it, such as "role editor".
type ConditionalAccess struct {
	Conditional
	Through string `json:"through"`
}

// AccessReview lists every member, with all that they hold.
func (c *Client) AccessReview(ctx context.Context) iter.Seq2[ReviewEntry, error] {
	return list[ReviewEntry](ctx, c, get("access-review"))
}

// ExportAccessReview writes the review as CSV. After an error, what it wrote is not the whole file.
func (c *Client) ExportAccessReview(ctx context.Context, to io.Writer) error {
	return c.export(ctx, get("access-review"), to)
}
