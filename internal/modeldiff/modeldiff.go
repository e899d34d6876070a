// Package modeldiff owns the comparison of two access models: what a migration adds and removes,
// and who gains and loses which permissions by it.
package modeldiff

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// Diff is the difference between two models. Its order is the same for the same two models.
// Descriptions and the model's name are not compared.
type Diff struct {
	Permissions Names `json:"permissions,omitzero"`
	Roles       Names `json:"roles,omitzero"`
	// ResourceRoles are written type:role.
	ResourceRoles Names `json:"resource_roles,omitzero"`
	PlatformRoles Names `json:"platform_roles,omitzero"`
	SupportRoles  Names `json:"support_roles,omitzero"`
	Types         Names `json:"resource_types,omitzero"`
	Plans         Names `json:"plans,omitzero"`
	Features      Names `json:"features,omitzero"`
	Conditions    Names `json:"conditions,omitzero"`

	// Access has an entry for each holder whose permissions differ. A new holder gains all of its
	// permissions, and a removed one loses them.
	Access []Change `json:"access,omitempty"`
	// Settings has every other difference that affects a decision.
	Settings []Setting `json:"settings,omitempty"`
}

// Names lists what only the new model has, and what only the old one has.
type Names struct {
	Added   []string `json:"added,omitempty"`
	Removed []string `json:"removed,omitempty"`
}

// IsZero reports whether nothing is added or removed.
func (n Names) IsZero() bool { return len(n.Added)+len(n.Removed) == 0 }

// Kind is a way in which people come to hold permissions.
type Kind string

// The kinds of holder.
const (
	TenantRole   Kind = "role"
	ResourceRole Kind = "resource_role"
	PlatformRole Kind = "platform_role"
	Owner        Kind = "owner"     // the owners of a type's resources
	Grantable    Kind = "grantable" // what a grant on a type may give
	// Plan is the tenants on a plan that both models have. They gain and lose the use of
	// permissions that both models have.
	Plan Kind = "plan"
)

// Holder is something that has permissions.
type Holder struct {
	Kind Kind `json:"kind"`
	// Type is the resource type, for ResourceRole, Owner and Grantable.
	Type string `json:"resource_type,omitempty"`
	// Name is the role or plan. It is empty for Owner and Grantable.
	Name string `json:"name,omitempty"`
}

// Change is what one holder gains and loses.
type Change struct {
	Holder
	Gained []string `json:"gained,omitempty"`
	Lost   []string `json:"lost,omitempty"`
}

// Empty reports whether the two models decide everything alike.
func (d Diff) Empty() bool {
	names := []Names{d.Permissions, d.Roles, d.ResourceRoles, d.PlatformRoles, d.SupportRoles, d.Types, d.Plans, d.Features, d.Conditions}
	return len(d.Access)+len(d.Settings) == 0 && !slices.ContainsFunc(names, func(n Names) bool { return !n.IsZero() })
}

// Compare returns what changes when next replaces old.
func Compare(old, next *schema.Model) Diff {
	before, after := inventoryOf(old, next), inventoryOf(next, old)
	d := Diff{
		Permissions:   compare(before.permissions, after.permissions),
		Roles:         compare(before.roles, after.roles),
		ResourceRoles: compare(before.resourceRoles, after.resourceRoles),
		PlatformRoles: compare(before.platformRoles, after.platformRoles),
		SupportRoles:  compare(old.SupportRoles, next.SupportRoles),
		Types:         compare(before.types, after.types),
		Plans:         compare(before.plans, after.plans),
		Features:      compare(before.features, after.features),
		Conditions:    compare(before.conditions, after.conditions),
		Settings:      compareSettings(old, next),
	}
	for _, holder := range slices.Concat(after.holders, without(before.holders, after.holders)) {
		if held := compare(before.held[holder], after.held[holder]); !held.IsZero() {
			d.Access = append(d.Access, Change{holder, held.Added, held.Removed})
		}
	}
	return d
}

func compare(before, after []string) Names {
	return Names{Added: without(after, before), Removed: without(before, after)}
}

// without returns the distinct items that are not among the others.
func without[T comparable](items, others []T) []T {
	seen := make(map[T]bool, len(others))
	for _, other := range others {
		seen[other] = true
	}
	var rest []T
	for _, item := range items {
		if !seen[item] {
			rest, seen[item] = append(rest, item), true
		}
	}
	return rest
}

// inventory is the names that one model declares, and what each of its holders has.
type inventory struct {
	permissions, roles, resourceRoles, platformRoles, types, plans, features, conditions []string

	holders []Holder
	held    map[Holder][]string
}

func (v *inventory) hold(holder Holder, permissions []string) {
	v.holders = append(v.holders, holder)
	v.held[holder] = permissions
}

// Held writes some rights, each with all the conditions that must hold for it: "doc.export if not_archived and office_network".
func Held(m *schema.Model, rights schema.Rights) []string {
	return lists.Map(rights, func(right schema.Right) string {
		required := m.RequiredConditions(right.Permission)
		right.Condition = strings.Join(lists.Without(lists.Distinct(append(required, right.Condition)), []string{""}), " and ")
		return right.String()
	})
}

func heldByOwner(m *schema.Model, t *schema.ResourceType) []string {
	held := Held(m, t.OwnerRights())
	if t.OwnerRoles == nil {
		return held
	}
	return lists.Map(held, func(right string) string { return right + " as " + strings.Join(lists.Distinct(t.OwnerRoles), " or ") })
}

func inventoryOf(m, other *schema.Model) *inventory {
	v := &inventory{held: map[Holder][]string{}}
	var common []schema.Permission
	for _, p := range m.Permissions {
		v.permissions = append(v.permissions, p.Name)
		if p.Feature != "" {
			v.features = append(v.features, p.Feature)
		}
		if other.Permission(p.Name) != nil {
			common = append(common, p)
		}
	}
	for _, c := range m.Conditions {
		v.conditions = append(v.conditions, c.Name)
	}
	for _, role := range m.Roles {
		v.roles = append(v.roles, role.Name)
		v.hold(Holder{Kind: TenantRole, Name: role.Name}, Held(m, role.Rights()))
	}
	for _, t := range m.Types {
		v.types = append(v.types, t.Name)
		for _, role := range t.Roles {
			v.resourceRoles = append(v.resourceRoles, t.Name+":"+role.Name)
			v.hold(Holder{ResourceRole, t.Name, role.Name}, Held(m, role.Rights()))
		}
		v.hold(Holder{Kind: Owner, Type: t.Name}, heldByOwner(m, &t))
		v.hold(Holder{Kind: Grantable, Type: t.Name}, t.Grantable)
	}
	for _, role := range m.PlatformRoles {
		v.platformRoles = append(v.platformRoles, role.Name)
		v.hold(Holder{Kind: PlatformRole, Name: role.Name}, Held(m, schema.Outright(role.Permissions)))
	}
	for _, plan := range m.Plans {
		v.plans, v.features = append(v.plans, plan.Name), append(v.features, plan.Features...)
		if other.Plan(plan.Name) == nil {
			continue
		}
		var usable []string
		for _, p := range common {
			if p.Feature == "" || slices.Contains(plan.Features, p.Feature) {
				usable = append(usable, p.Name)
			}
		}
		v.hold(Holder{Kind: Plan, Name: plan.Name}, usable)
	}
	return v
}
