package client

import (
	"context"
	"iter"
	"time"
)

// Person is someone's identity. To create one, give an ID, an address or both.
type Person struct {
	ID    string `json:"id,omitempty"`
	Email string `json:"email,omitempty"`
	Name  string `json:"name,omitempty"`
}

// Scope says how much of a tenant a role applies to.
type Scope string

// The scopes.
const (
	ScopeAll    Scope = "all"
	ScopeScoped Scope = "scoped" // only the member's environments
)

// Access is a tenant role in a scope. For a new member, an empty Role is the model's default and an
// empty Scope is ScopeAll. In a change, what is empty or nil stays as it is, and any other
// EnvironmentIDs, even an empty list, replaces the member's environments.
type Access struct {
	Role           string   `json:"role,omitempty"`
	Scope          Scope    `json:"access_scope,omitempty"`
	EnvironmentIDs []string `json:"environment_ids,omitzero"`
}

// User is a member of a tenant.
type User struct {
	Person
	Role string `json:"role"`
	// Status is "active", "suspended" or "deactivated".
	Status       string        `json:"status"`
	Scope        Scope         `json:"access_scope"`
	Environments []Environment `json:"environments"`
	MFAEnabled   bool          `json:"mfa_enabled"`
	// LastLogin is zero if they have never signed in.
	LastLogin time.Time `json:"last_login"`
	CreatedAt time.Time `json:"created_at"`
}

// NewUser is the body that adds a member, for a batch.
type NewUser struct {
	Person
	Access
}

type aboutUser struct {
	UserID string `json:"user_id"`
}

// AddUser adds a member without an invitation. It needs an admin service key with no actor.
func (c *Client) AddUser(ctx context.Context, person Person, access Access) (User, error) {
	return fetch[User](ctx, c, post(NewUser{person, access}, "users"))
}

// PutUser is [Client.AddUser], or else gives the member with this ID this address, name, role and scope. What is empty takes
// its default, also for a member who had something else.
func (c *Client) PutUser(ctx context.Context, person Person, access Access) (User, error) {
	return fetch[User](ctx, c, put(NewUser{person, access}, "users", person.ID))
}

// User returns one member.
func (c *Client) User(ctx context.Context, id string) (User, error) {
	return fetch[User](ctx, c, get("users", id))
}

// Users lists the tenant's members.
func (c *Client) Users(ctx context.Context) iter.Seq2[User, error] {
	return list[User](ctx, c, get("users"))
}

// UserQuery selects members. Text is part of an ID, address or name, whatever its case and accents. Empty fields match all.
type UserQuery struct{ Text, Role, Status string }

// FindUsers lists some of the tenant's members.
func (c *Client) FindUsers(ctx context.Context, among UserQuery) iter.Seq2[User, error] {
	return list[User](ctx, c, get("users").where("q", among.Text).where("role", among.Role).where("status", among.Status))
}

// UpdateUser changes a member's role, scope or environments.
func (c *Client) UpdateUser(ctx context.Context, id string, change Access) (User, error) {
	return fetch[User](ctx, c, patch(change, "users", id))
}

// AddUserEnvironment gives a scoped member one more environment.
func (c *Client) AddUserEnvironment(ctx context.Context, id, environmentID string) (User, error) {
	body := struct {
		EnvironmentID string `json:"environment_id"`
	}{environmentID}
	return fetch[User](ctx, c, post(body, "users", id, "environments"))
}

// RemoveUserEnvironment takes one environment from a scoped member.
func (c *Client) RemoveUserEnvironment(ctx context.Context, id, environmentID string) error {
	return c.remove(ctx, "users", id, "environments", environmentID)
}

// ResetUserMFA removes a member's second factor, so that they enrol a new one.
func (c *Client) ResetUserMFA(ctx context.Context, id string) (User, error) {
	return fetch[User](ctx, c, post(nil, "users", id, "reset-mfa"))
}

// SuspendUser stops a member's access, and keeps their roles and grants.
func (c *Client) SuspendUser(ctx context.Context, id string) (User, error) {
	return fetch[User](ctx, c, post(nil, "users", id, "suspend"))
}

// ReinstateUser ends a suspension.
func (c *Client) ReinstateUser(ctx context.Context, id string) (User, error) {
	return fetch[User](ctx, c, post(nil, "users", id, "reinstate"))
}

// RemoveUser removes a member, with their sessions, keys, grants, resource roles and ownership.
func (c *Client) RemoveUser(ctx context.Context, id string) error {
	return c.remove(ctx, "users", id)
}
