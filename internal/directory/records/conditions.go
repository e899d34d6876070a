package records

import (
	"encoding/json"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Settings are values for a condition's settings, by name, as JSON.
type Settings map[string]json.RawMessage

// Scan implements sql.Scanner.
func (s *Settings) Scan(stored any) error {
	text, _ := stored.([]byte)
	if written, ok := stored.(string); ok {
		text = []byte(written)
	}
	*s = nil
	return json.Unmarshal(text, s)
}

// Text returns the settings as they are stored. Equal settings give equal text.
func (s Settings) Text() string {
	if len(s) == 0 {
		return "{}"
	}
	return string(caveat.Encode(s))
}

// TenantCondition is one condition as one tenant has it.
type TenantCondition struct {
	Tenant, Name string
	// Own are the values that were set for the tenant.
	Own Settings
	// Caveat is what SpiceDB holds. It is empty while no permission depends on the condition.
	Caveat relations.Caveat
}

// TenantConditions reads them, by name.
var TenantConditions = Table[TenantCondition]{
	From: "tenant_conditions", Columns: "tenant_id, name, settings, caveat",
	Fields: func(c *TenantCondition) []any { return []any{&c.Tenant, &c.Name, &c.Own, &c.Caveat} },
	Key:    "name",
}

// ConditionRef names a condition in the audit log.
func ConditionRef(name string) Ref { return Ref{Type: "condition", ID: name} }

// CaveatFor returns what SpiceDB should hold of a condition for a tenant on a plan. The error is a *caveat.Fault.
func CaveatFor(m *schema.Model, c *schema.Condition, plan string, own Settings) (relations.Caveat, error) {
	stored, err := c.StoredContext(plan, own)
	if err != nil || m.BoundBy(c) == nil {
		return "", err
	}
	return relations.CaveatOf(c.CaveatName(), stored), nil
}
