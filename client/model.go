package client

import "context"

// Model is the access model that is in force.
type Model struct {
	Name        string       `json:"name"`
	Description string       `json:"description"`
	Permissions []Permission `json:"permissions"`
	// Roles begin with the owner role.
	Roles       []Role `json:"roles"`
	DefaultRole string `json:"default_role"`
	SingleOwner bool   `json:"single_owner"`
	Groups      bool   `json:"groups"`
	// Conditions have only their names, descriptions, requests and RequiredFor.
	Conditions    []Condition    `json:"conditions"`
	ResourceTypes []ResourceType `json:"resource_types"`
	// Plans begin with the default one.
	Plans               []Plan         `json:"plans"`
	PlatformRoles       []PlatformRole `json:"platform_roles"`
	DefaultPlatformRole string         `json:"default_platform_role"`
	SupportRoles        []string       `json:"support_roles"`
}

// Permission is one of a model's.
type Permission struct {
	Name string `json:"name"`
	// TenantLevel permissions hold on the tenant as a whole even for a scoped member.
	TenantLevel bool `json:"tenant_level"`
	// Feature is the plan feature that it needs, if any.
	Feature string `json:"feature"`
}

// ResourceType is one of a model's types of resource.
type ResourceType struct {
	Name string `json:"name"`
	// Parents are the types in which one may lie.
	Parents          []string      `json:"parents"`
	Roles            []Role        `json:"roles"`
	OwnerPermissions []string      `json:"owner_permissions"`
	OwnerIf          []Conditional `json:"owner_if"`
	// OwnerRoles, unless nil, are the tenant roles of which an owner needs one.
	OwnerRoles []string `json:"owner_roles"`
	Grantable  []string `json:"grantable"`
}

// Plan is what a tenant can be on.
type Plan struct {
	Name     string   `json:"name"`
	Features []string `json:"features"`
}

// PlatformRole is a role for your own staff.
type PlatformRole struct {
	Name        string   `json:"name"`
	Description string   `json:"description"`
	Everything  bool     `json:"everything"`
	Permissions []string `json:"permissions"`
	Powers      []string `json:"powers"`
}

// Model returns the access model.
func (c *Client) Model(ctx context.Context) (Model, error) { return fetch[Model](ctx, c, get("model")) }
