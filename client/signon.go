package client

import (
	"context"
	"iter"
	"time"
)

// SSOKind is the protocol of a connection.
type SSOKind string

// The protocols.
const (
	OIDC SSOKind = "oidc"
	SAML SSOKind = "saml"
)

// SSOAttributes name the claims or attributes to read. An empty name stands for those that providers commonly use.
type SSOAttributes struct {
	Subject string `json:"subject,omitempty"`
	Email   string `json:"email,omitempty"`
	Name    string `json:"name,omitempty"`
	Groups  string `json:"groups,omitempty"`
}

// SSOGroupMapping keeps those whom the provider lists in one of its groups in one of the tenant's.
type SSOGroupMapping struct {
	ProviderGroup string `json:"provider_group"`
	GroupID       string `json:"group_id"`
}

// SSOConnection joins a tenant to its own identity provider. A field that it lacks is zero.
type SSOConnection struct {
	ID            string            `json:"id"`
	Kind          SSOKind           `json:"kind"`
	Name          string            `json:"name"`
	Issuer        string            `json:"issuer"`
	ClientID      string            `json:"client_id"`
	MetadataURL   string            `json:"metadata_url"`
	Attributes    SSOAttributes     `json:"attributes"`
	Active        bool              `json:"active"`
	Required      bool              `json:"required"`
	TrustMFA      bool              `json:"trust_mfa"`
	JoinRole      string            `json:"join_role"`
	JoinDomains   []string          `json:"join_domains"`
	GroupMappings []SSOGroupMapping `json:"group_mappings"`
	SignInURL     string            `json:"sign_in_url"`
	// RedirectURI is what an OpenID provider is given, and the next three what a SAML provider is.
	RedirectURI   string    `json:"redirect_uri"`
	ACSURL        string    `json:"acs_url"`
	EntityID      string    `json:"entity_id"`
	SPMetadataURL string    `json:"sp_metadata_url"`
	LastWorkedAt  time.Time `json:"last_worked_at"`
	CreatedAt     time.Time `json:"created_at"`
}

// SSOSettings sets the fields of a connection that are not empty text or nil.
type SSOSettings struct {
	Name string `json:"name,omitempty"`
	// These three are for OpenID Connect, and one of the next two for SAML.
	Issuer       string         `json:"issuer,omitempty"`
	ClientID     string         `json:"client_id,omitempty"`
	ClientSecret string         `json:"client_secret,omitempty"`
	MetadataXML  string         `json:"metadata_xml,omitempty"`
	MetadataURL  string         `json:"metadata_url,omitempty"`
	Attributes   *SSOAttributes `json:"attributes,omitempty"`
	// Active is true of a new connection, unless it is set. Required closes the tenant's other ways in.
	Active   *bool `json:"active,omitempty"`
	Required *bool `json:"required,omitempty"`
	// TrustMFA leaves the second factor to the provider.
	TrustMFA *bool `json:"trust_mfa,omitempty"`
	// JoinRole lets new people join with that role, or if it is empty nobody.
	JoinRole      *string           `json:"join_role,omitempty"`
	JoinDomains   []string          `json:"join_domains,omitzero"`
	GroupMappings []SSOGroupMapping `json:"group_mappings,omitzero"`
}

// CreateSSOConnection connects the client's tenant to its identity provider.
func (c *Client) CreateSSOConnection(ctx context.Context, kind SSOKind, settings SSOSettings) (SSOConnection, error) {
	return fetch[SSOConnection](ctx, c, post(struct {
		Kind SSOKind `json:"kind"`
		SSOSettings
	}{kind, settings}, "sso-connections"))
}

// SSOConnection returns one connection.
func (c *Client) SSOConnection(ctx context.Context, id string) (SSOConnection, error) {
	return fetch[SSOConnection](ctx, c, get("sso-connections", id))
}

// SSOConnections lists the tenant's connections.
func (c *Client) SSOConnections(ctx context.Context) iter.Seq2[SSOConnection, error] {
	return list[SSOConnection](ctx, c, get("sso-connections"))
}

// UpdateSSOConnection changes a connection.
func (c *Client) UpdateSSOConnection(ctx context.Context, id string, settings SSOSettings) (SSOConnection, error) {
	return fetch[SSOConnection](ctx, c, patch(settings, "sso-connections", id))
}

// DeleteSSOConnection deletes a connection. Those who came through it stay members.
func (c *Client) DeleteSSOConnection(ctx context.Context, id string) error {
	return c.remove(ctx, "sso-connections", id)
}

// UnlinkSSOUser makes a connection forget a member's account at the provider, so that their address links them again.
func (c *Client) UnlinkSSOUser(ctx context.Context, connectionID, userID string) error {
	return c.remove(ctx, "sso-connections", connectionID, "users", userID)
}

// SCIMToken lets a tenant's identity provider manage its people and groups at BaseURL.
type SCIMToken struct {
	ID         string    `json:"id"`
	Name       string    `json:"name"`
	BaseURL    string    `json:"base_url"`
	LastUsedAt time.Time `json:"last_used_at"`
	CreatedAt  time.Time `json:"created_at"`
	// Token is set only by CreateSCIMToken.
	Token string `json:"token"`
}

// CreateSCIMToken makes a token for the client's tenant.
func (c *Client) CreateSCIMToken(ctx context.Context, name string) (SCIMToken, error) {
	return fetch[SCIMToken](ctx, c, post(struct {
		Name string `json:"name"`
	}{name}, "scim-tokens"))
}

// SCIMTokens lists the tenant's tokens.
func (c *Client) SCIMTokens(ctx context.Context) iter.Seq2[SCIMToken, error] {
	return list[SCIMToken](ctx, c, get("scim-tokens"))
}

// RevokeSCIMToken ends a token.
func (c *Client) RevokeSCIMToken(ctx context.Context, id string) error {
	return c.remove(ctx, "scim-tokens", id)
}

// SignIn is a person whom Ambit has signed in for your product. It is for this tenant alone.
type SignIn struct {
	User    User       `json:"user"`
	Tenant  Tenant     `json:"tenant"`
	Session Credential `json:"session"`
}

// ExchangeSignIn trades the code with which a person came back from /console/signin. Check the state first.
func (c *Client) ExchangeSignIn(ctx context.Context, code string) (SignIn, error) {
	return fetch[SignIn](ctx, c, post(struct {
		Code string `json:"code"`
	}{code}, "sign-ins", "exchange"))
}

// ConsoleLink opens the console once.
type ConsoleLink struct {
	URL       string    `json:"url"`
	ExpiresAt time.Time `json:"expires_at"`
}

// CreateConsoleLink makes a link for a person whom you have signed in. Unless returnURL is empty, the console links back to it.
func (c *Client) CreateConsoleLink(ctx context.Context, userID, returnURL string) (ConsoleLink, error) {
	return fetch[ConsoleLink](ctx, c, post(struct {
		UserID    string `json:"user_id"`
		ReturnURL string `json:"return_url,omitempty"`
	}{userID, returnURL}, "console-links"))
}
