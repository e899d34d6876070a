package events

import (
	"encoding/json"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
)

// These are the states that exist only in the audit log. The others are types of package records.

// Ownership says who owns a tenant.
type Ownership struct {
	OwnerID string `json:"owner_id"`
}

// DeletedResource is a resource, with the first of those that lay in it and their number.
type DeletedResource struct {
	*records.Resource
	Contents      []string `json:"contents,omitempty"`
	ContentsTotal int      `json:"contents_total,omitempty"`
}

// Member is a member with their role and scope.
type Member struct {
	records.Person
	records.Access
}

// Standing says whether a member is active.
type Standing struct {
	Status records.Status `json:"status"`
}

// Holdings are ownership, resource roles and grants, written as in an access review, or else a member's groups or a group's members.
type Holdings struct {
	Owned         []string `json:"owned,omitempty"`
	ResourceRoles []string `json:"resource_roles,omitempty"`
	Grants        []string `json:"grants,omitempty"`
	Groups        []string `json:"groups,omitempty"`
	Members       []string `json:"members,omitempty"`
}

// Invitation is what an invitation offers, and to whom.
type Invitation struct {
	Email string `json:"email"`
	records.Access
	GroupIDs []string `json:"group_ids,omitempty"`
}

// Group is a group's settings.
type Group struct {
	Name string `json:"name"`
	records.Access
}

// DeletedGroup is a group, with the groups that it was in and the first of those that were in it.
type DeletedGroup struct {
	*Group
	Parents   []string `json:"parents,omitempty"`
	Subgroups []string `json:"subgroups,omitempty"`
}

// Membership is a person's place in a group.
type Membership struct {
	ExpiresAt *time.Time `json:"expires_at"`
}

// Subgroup is the group that lies in an event's target.
type Subgroup struct {
	ID string `json:"child_id"`
}

// RoleName is a role of the model.
type RoleName struct {
	Role string `json:"role"`
}

// Settings are a tenant's own values for a condition.
type Settings struct {
	Settings json.RawMessage `json:"settings"`
}

// Credential is a key or a session, without its token.
type Credential struct {
	ID             string     `json:"id"`
	Kind           string     `json:"kind"`
	TenantID       string     `json:"tenant_id,omitempty"`
	UserID         string     `json:"user_id,omitempty"`
	Name           string     `json:"name,omitempty"`
	Permissions    []string   `json:"permissions,omitempty"`
	ExpiresAt      *time.Time `json:"expires_at"`
	CreatedAt      time.Time  `json:"created_at"`
	LastUsedAt     *time.Time `json:"last_used_at,omitempty"`
	CreatedByKeyID string     `json:"created_by_key_id,omitempty"`
}

// Decision is the answer to a check.
type Decision struct {
	Permission string `json:"permission"`
	Allowed    bool   `json:"allowed"`
}

// Webhook has only the origin of a webhook's address, since the rest may be a secret.
type Webhook struct {
	TenantID   string   `json:"tenant_id,omitempty"`
	Origin     string   `json:"origin"`
	EventTypes []string `json:"event_types"`
	Active     bool     `json:"active"`
}

// Connection is the settings of a tenant's identity provider.
type Connection struct {
	Kind          string   `json:"kind"`
	Name          string   `json:"name"`
	Issuer        string   `json:"issuer"`
	ClientID      string   `json:"client_id,omitempty"`
	Active        bool     `json:"active"`
	Required      bool     `json:"required"`
	TrustMFA      bool     `json:"trust_mfa"`
	JoinRole      string   `json:"join_role"`
	JoinDomains   []string `json:"join_domains,omitempty"`
	GroupMappings []string `json:"group_mappings,omitempty"`
}

// SCIMToken is a token for SCIM, without its secret.
type SCIMToken struct {
	Name string `json:"name"`
}

// Backup tells which backup was restored.
type Backup struct {
	BackedUpAt time.Time `json:"backed_up_at"`
}
