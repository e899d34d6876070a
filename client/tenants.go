package client

import (
	"context"
	"iter"
	"time"
)

// Tenant is one customer.
type Tenant struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	Plan      string    `json:"plan"`
	CreatedAt time.Time `json:"created_at"`
}

// NewTenant is a tenant to create. An empty ID is generated, and an empty Plan is the model's first.
type NewTenant struct {
	ID    string `json:"id,omitempty"`
	Name  string `json:"name,omitempty"`
	Plan  string `json:"plan,omitempty"`
	Owner Person `json:"owner,omitzero"`
}

// TenantChange changes the fields that are not nil.
type TenantChange struct {
	Name *string `json:"name,omitempty"`
	Plan *string `json:"plan,omitempty"`
}

// CreateTenant creates a tenant with its first owner.
func (c *Client) CreateTenant(ctx context.Context, tenant NewTenant) (Tenant, error) {
	return fetch[Tenant](ctx, c, post(tenant, "tenants"))
}

// PutTenant creates the tenant with this ID, or gives it this name. One that exists keeps its plan and owners, unless they are set.
func (c *Client) PutTenant(ctx context.Context, tenant NewTenant) (Tenant, error) {
	return fetch[Tenant](ctx, c, put(tenant, "tenants", tenant.ID))
}

// Tenant returns one tenant.
func (c *Client) Tenant(ctx context.Context, id string) (Tenant, error) {
	return fetch[Tenant](ctx, c, get("tenants", id))
}

// Tenants lists all tenants.
func (c *Client) Tenants(ctx context.Context) iter.Seq2[Tenant, error] {
	return list[Tenant](ctx, c, get("tenants"))
}

// FindTenants lists the tenants whose IDs or names hold some text, whatever its case and accents.
func (c *Client) FindTenants(ctx context.Context, text string) iter.Seq2[Tenant, error] {
	return list[Tenant](ctx, c, get("tenants").where("q", text))
}

// UserTenant is a tenant, with what one person is in it. Status is as in [User].
type UserTenant struct {
	Tenant
	Role   string `json:"role"`
	Status string `json:"status"`
	Scope  Scope  `json:"access_scope"`
}

// UserTenants lists the tenants of which a person is a member.
func (c *Client) UserTenants(ctx context.Context, userID string) iter.Seq2[UserTenant, error] {
	return listOf[UserTenant](ctx, c, get("tenants"), userID)
}

// UpdateTenant renames a tenant or changes its plan.
func (c *Client) UpdateTenant(ctx context.Context, id string, change TenantChange) (Tenant, error) {
	return fetch[Tenant](ctx, c, patch(change, "tenants", id))
}

// TransferTenant makes a member the owner, and returns them.
func (c *Client) TransferTenant(ctx context.Context, id, userID string) (User, error) {
	return fetch[User](ctx, c, post(aboutUser{userID}, "tenants", id, "transfer"))
}

// DeleteTenant deletes a tenant and everything in it.
func (c *Client) DeleteTenant(ctx context.Context, id string) error {
	return c.remove(ctx, "tenants", id)
}

// Environment is a part of a tenant to which a member can be limited.
type Environment struct {
	ID   string `json:"id,omitempty"`
	Name string `json:"name"`
}

// CreateEnvironment creates an environment. An empty ID is generated.
func (c *Client) CreateEnvironment(ctx context.Context, environment Environment) (Environment, error) {
	return fetch[Environment](ctx, c, post(environment, "environments"))
}

// PutEnvironment creates the environment with this ID, or gives it this name.
func (c *Client) PutEnvironment(ctx context.Context, environment Environment) (Environment, error) {
	return fetch[Environment](ctx, c, put(environment, "environments", environment.ID))
}

// Environment returns one environment.
func (c *Client) Environment(ctx context.Context, id string) (Environment, error) {
	return fetch[Environment](ctx, c, get("environments", id))
}

// Environments lists the environments that the caller may view.
func (c *Client) Environments(ctx context.Context) iter.Seq2[Environment, error] {
	return list[Environment](ctx, c, get("environments"))
}

// RenameEnvironment changes an environment's name.
func (c *Client) RenameEnvironment(ctx context.Context, id, name string) (Environment, error) {
	return fetch[Environment](ctx, c, patch(Environment{Name: name}, "environments", id))
}

// DeleteEnvironment deletes an environment. One that holds resources is an [ErrConflict].
func (c *Client) DeleteEnvironment(ctx context.Context, id string) error {
	return c.remove(ctx, "environments", id)
}
