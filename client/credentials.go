package client

import (
	"context"
	"iter"
	"time"
)

// Credential is a session or an API key.
type Credential struct {
	ID     string `json:"id"`
	UserID string `json:"user_id"`
	// Name and Permissions are an API key's. Permissions is nil unless the key is narrowed.
	Name        string   `json:"name"`
	Permissions []string `json:"permissions"`
	// ExpiresAt is zero if it never expires.
	ExpiresAt time.Time `json:"expires_at"`
	CreatedAt time.Time `json:"created_at"`
	// LastUsedAt is zero for an API key that has not been used. CreatedByKeyID is the key that made it, if one did.
	LastUsedAt     time.Time `json:"last_used_at"`
	CreatedByKeyID string    `json:"created_by_key_id"`
	// Token is set only when the credential is made. Ambit keeps just its hash.
	Token string `json:"token"`
}

// NewAPIKey is an API key to create. With nil Permissions it has all of its person's rights, and
// with a zero ExpiresAt it never expires.
type NewAPIKey struct {
	Name        string    `json:"name,omitempty"`
	Permissions []string  `json:"permissions,omitzero"`
	ExpiresAt   time.Time `json:"expires_at,omitzero"`
}

// CreateSession starts a session for a person whom you have signed in. With no tenant it is a
// platform session.
func (c *Client) CreateSession(ctx context.Context, userID string) (Credential, error) {
	return c.CreateSessionUntil(ctx, userID, time.Time{})
}

// CreateSessionUntil is [Client.CreateSession] for a session that ends at a deadline. The zero time is in 24 hours.
func (c *Client) CreateSessionUntil(ctx context.Context, userID string, deadline time.Time) (Credential, error) {
	body := struct {
		UserID    string    `json:"user_id"`
		ExpiresAt time.Time `json:"expires_at,omitzero"`
	}{userID, deadline}
	return fetch[Credential](ctx, c, post(body, "sessions"))
}

// RefreshSession gives the client's own session a new token, and ends the one that the client has.
func (c *Client) RefreshSession(ctx context.Context) (Credential, error) {
	return fetch[Credential](ctx, c, post(nil, "sessions", "refresh"))
}

// Sessions lists the sessions that the caller may see.
func (c *Client) Sessions(ctx context.Context) iter.Seq2[Credential, error] {
	return list[Credential](ctx, c, get("sessions"))
}

// UserSessions lists one person's sessions.
func (c *Client) UserSessions(ctx context.Context, userID string) iter.Seq2[Credential, error] {
	return listOf[Credential](ctx, c, get("sessions"), userID)
}

// RevokeSession ends a session.
func (c *Client) RevokeSession(ctx context.Context, id string) error {
	return c.remove(ctx, "sessions", id)
}

// CreateAPIKey makes an API key for the person whom the client is or acts for.
func (c *Client) CreateAPIKey(ctx context.Context, key NewAPIKey) (Credential, error) {
	return fetch[Credential](ctx, c, post(key, "api-keys"))
}

// APIKeys lists the API keys that the caller may see.
func (c *Client) APIKeys(ctx context.Context) iter.Seq2[Credential, error] {
	return list[Credential](ctx, c, get("api-keys"))
}

// UserAPIKeys lists one person's API keys.
func (c *Client) UserAPIKeys(ctx context.Context, userID string) iter.Seq2[Credential, error] {
	return listOf[Credential](ctx, c, get("api-keys"), userID)
}

// RevokeAPIKey ends an API key.
func (c *Client) RevokeAPIKey(ctx context.Context, id string) error {
	return c.remove(ctx, "api-keys", id)
}

// Me is the caller. The User is zero unless they are a member of the tenant, and the Tenant unless there is one.
type Me struct {
	User
	Credential struct {
		ID string `json:"id"`
		// Kind is "admin", "check", "api_key", "session" or "platform_session".
		Kind      string    `json:"kind"`
		ExpiresAt time.Time `json:"expires_at"`
	} `json:"credential"`
	Tenant       Tenant `json:"tenant"`
	PlatformRole string `json:"platform_role"`
	// Permissions are those that they have on the tenant as a whole. Operations are the guards of Ambit's own that they pass.
	Permissions []string `json:"permissions"`
	Operations  []string `json:"operations"`
}

// Me says who the client is, or acts for.
func (c *Client) Me(ctx context.Context) (Me, error) { return fetch[Me](ctx, c, get("me")) }
