package records

import (
	"time"

	"github.com/ambit-authz/ambit/schema"
)

// Tenant is one customer of the product.
type Tenant struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Plan is empty in a model without plans.
	Plan      string    `json:"plan"`
	CreatedAt time.Time `json:"created_at"`
}

// Tenants reads tenants, by ID.
var Tenants = Table[Tenant]{
	From: "tenants", Columns: "id, name, plan, created_at",
	Fields: func(t *Tenant) []any { return []any{&t.ID, &t.Name, &t.Plan, &t.CreatedAt} },
	Key:    "id", KeyOf: func(t Tenant) string { return t.ID },
	Orders: map[string]string{ByName: foldedName, ByPlan: "plan || '\t' || " + foldedName, ByCreation: TimeOrder("created_at")},
}

// CurrentTenant returns the reader's tenant, or a NotFound error.
func (r Reader) CurrentTenant() (*Tenant, error) {
	return Tenants.Get(r, Where("id = ?", r.Tenant), "tenant", r.Tenant)
}

// Ref names the tenant as an object.
func (t *Tenant) Ref() Ref { return Ref{schema.Tenant, t.ID} }

// MemberTenant is a tenant, with what one person is in it.
type MemberTenant struct {
	Tenant
	Role   string
	Status Status
	Scope  Scope
}

// MemberTenants reads people's tenants, by the tenant's ID.
var MemberTenants = Table[MemberTenant]{
	From:    "(SELECT t.*, user_id, role, suspended, scoped FROM members m JOIN tenants t ON t.id = m.tenant_id) AS memberships",
	Columns: Tenants.Columns + ", role, " + StatusColumn + ", " + scopeColumn,
	Fields:  func(t *MemberTenant) []any { return append(Tenants.Fields(&t.Tenant), &t.Role, &t.Status, &t.Scope) },
	Key:     "id", KeyOf: func(t MemberTenant) string { return t.ID },
}
