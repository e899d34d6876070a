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
}

// CurrentTenant returns the reader's tenant, or a NotFound error.
func (r Reader) CurrentTenant() (*Tenant, error) {
	return Tenants.Get(r, Where("id = ?", r.Tenant), "tenant", r.Tenant)
}

// Ref names the tenant as an object.
func (t *Tenant) Ref() Ref { return Ref{schema.Tenant, t.ID} }
