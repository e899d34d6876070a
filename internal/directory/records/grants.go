package records

import (
	"time"

	"github.com/ambit-authz/ambit/internal/lists"
)

// Grant gives a member or a group some permissions on one resource.
type Grant struct {
	ID           string `json:"id"`
	UserID       string `json:"user_id,omitempty"`
	GroupID      string `json:"group_id,omitempty"`
	Resource     Ref    `json:"resource"`
	ResourceName string `json:"resource_name"`
	// Permissions have their full names; see Actions.
	Permissions []string   `json:"permissions"`
	ExpiresAt   *time.Time `json:"expires_at"`
	CreatedAt   time.Time  `json:"created_at"`

	// EnvironmentID is the ID of the one that the resource lies in, if any.
	EnvironmentID string `json:"-"`
}

// Actions are the permissions without their kind: "view" for agent.view.
func (g Grant) Actions() []string { return lists.Map(g.Permissions, ActionOf) }

// Holding is what the grant gives.
func (g Grant) Holding() Holding {
	return Holding{Holder: Holder{g.UserID, g.GroupID}, Place: Place{g.Resource, g.EnvironmentID}, Granted: g.Permissions, Expires: ExpiryOf(g.ExpiresAt)}
}

// Grants reads those of people, and GroupGrants those of groups, oldest first. A filter calls their table g, and that
// of their resources r.
var (
	Grants      = grantsIn(UserTables, "g.user_id, ''")
	GroupGrants = grantsIn(GroupTables, "'', g.group_id")
)

func grantsIn(t HolderTables, holderColumns string) Table[Grant] {
	return Table[Grant]{
		From:    t.Grants + " g LEFT JOIN resources r ON r.tenant_id = g.tenant_id AND r.ref = g.ref",
		Columns: "g.id, " + holderColumns + ", g.ref, r.name, g.permissions, g.expires_at, g.created_at, r.environment_id",
		Fields: func(g *Grant) []any {
			return []any{&g.ID, &g.UserID, &g.GroupID, &g.Resource, &g.ResourceName, &g.Permissions, &g.ExpiresAt, &g.CreatedAt, &g.EnvironmentID}
		},
		Key: "g.id", KeyOf: func(g Grant) string { return g.ID },
	}
}

// GrantsOf returns the table of a holder's grants, and the filter that selects them.
func (r Reader) GrantsOf(h Holder) (Table[Grant], *Filter) {
	f := Where("g.tenant_id = ? AND g."+h.Tables().Column+" = ?", r.Tenant, h.HolderID())
	if h.Group != "" {
		return GroupGrants, f
	}
	return Grants, f
}

// SupportGrant lets one of the platform's support staff into a tenant, in a role, for a while.
type SupportGrant struct {
	ID        string    `json:"id"`
	TenantID  string    `json:"tenant_id"`
	UserID    string    `json:"user_id"`
	Email     string    `json:"email"`
	Name      string    `json:"name"`
	Role      string    `json:"role"`
	Reason    string    `json:"reason"`
	ExpiresAt time.Time `json:"expires_at"`
	CreatedAt time.Time `json:"created_at"`

	// PlatformRole is the one that the holder has now.
	PlatformRole string `json:"-"`
}

// SupportGrants reads support grants, oldest first. A filter calls their table g.
var SupportGrants = Table[SupportGrant]{
	From:    "support_grants g JOIN accounts a ON a.id = g.user_id",
	Columns: "g.id, g.tenant_id, g.user_id, a.email, a.name, g.role, g.reason, g.expires_at, g.created_at, a.platform_role",
	Fields: func(g *SupportGrant) []any {
		return []any{&g.ID, &g.TenantID, &g.UserID, &g.Email, &g.Name, &g.Role, &g.Reason, &g.ExpiresAt, &g.CreatedAt, &g.PlatformRole}
	},
	Key: "g.id", KeyOf: func(g SupportGrant) string { return g.ID },
}
