package client

import (
	"context"
	"iter"
	"time"
)

// Account is a person as the platform knows them, across all tenants.
type Account struct {
	Person
	// Role is their platform role, if they have one.
	Role      string    `json:"role"`
	Active    bool      `json:"active"`
	CreatedAt time.Time `json:"created_at"`
}

// AccountChange changes the fields that are not nil. A Role that points to "" takes the role away.
type AccountChange struct {
	Email  *string `json:"email,omitempty"`
	Name   *string `json:"name,omitempty"`
	Role   *string `json:"role,omitempty"`
	Active *bool   `json:"active,omitempty"`
}

// Account returns one account.
func (c *Client) Account(ctx context.Context, id string) (Account, error) {
	return fetch[Account](ctx, c, get("platform", "users", id))
}

// Accounts lists everyone that Ambit knows.
func (c *Client) Accounts(ctx context.Context) iter.Seq2[Account, error] {
	return list[Account](ctx, c, get("platform", "users"))
}

// PutAccount creates or changes an account. One that is not active is allowed nothing in any tenant.
func (c *Client) PutAccount(ctx context.Context, id string, change AccountChange) (Account, error) {
	return fetch[Account](ctx, c, put(change, "platform", "users", id))
}

// EraseAccount removes a person from every tenant, and takes their address and name out of the audit log. A tenant's last
// active owner is an [ErrConflict].
func (c *Client) EraseAccount(ctx context.Context, id string) error {
	return c.remove(ctx, "platform", "users", id)
}

// NewSupportGrant gives one of your staff a role in a tenant, for up to 72 hours. An empty UserID is the caller.
type NewSupportGrant struct {
	UserID    string    `json:"user_id,omitempty"`
	Role      string    `json:"role"`
	Reason    string    `json:"reason"`
	ExpiresAt time.Time `json:"expires_at"`
}

// SupportGrant is one that was made.
type SupportGrant struct {
	ID       string `json:"id"`
	TenantID string `json:"tenant_id"`
	NewSupportGrant
	Email     string    `json:"email"`
	Name      string    `json:"name"`
	CreatedAt time.Time `json:"created_at"`
}

// CreateSupportGrant opens the client's tenant to a staff member.
func (c *Client) CreateSupportGrant(ctx context.Context, grant NewSupportGrant) (SupportGrant, error) {
	return fetch[SupportGrant](ctx, c, post(grant, "support-grants"))
}

// SupportGrants lists those that are in force.
func (c *Client) SupportGrants(ctx context.Context) iter.Seq2[SupportGrant, error] {
	return list[SupportGrant](ctx, c, get("support-grants"))
}

// EndSupportGrant ends one early.
func (c *Client) EndSupportGrant(ctx context.Context, id string) error {
	return c.remove(ctx, "support-grants", id)
}
