package client

import (
	"context"
	"iter"
)

// Role is one of the model's tenant roles, or a tenant's custom role.
type Role struct {
	Name        string   `json:"name"`
	Description string   `json:"description"`
	Permissions []string `json:"permissions"`
	// If has what the role has beside those, each under a condition.
	If      []Conditional `json:"if"`
	Builtin bool          `json:"builtin"`
	// Scopable roles may be limited to some environments.
	Scopable bool `json:"scopable"`
	// Level is the rank that the model gives the role, or 0.
	Level int `json:"level"`
}

// Roles lists the built-in roles and the tenant's own.
func (c *Client) Roles(ctx context.Context) iter.Seq2[Role, error] {
	return list[Role](ctx, c, get("roles"))
}

// SetRole creates or replaces a custom role. Its holders' access changes at once.
func (c *Client) SetRole(ctx context.Context, name string, permissions ...string) (Role, error) {
	body := struct {
		Permissions []string `json:"permissions"`
	}{orEmpty(permissions)}
	return fetch[Role](ctx, c, put(body, "roles", name))
}

// DeleteRole deletes a custom role. One that is held is an [ErrConflict].
func (c *Client) DeleteRole(ctx context.Context, name string) error {
	return c.remove(ctx, "roles", name)
}
