package schema

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/lists"
)

// The two values that Ambit can supply to a condition itself.
const (
	// Now is the time of the request.
	Now = "now"
	// IP is the client's address. Ambit supplies it at the gateway and to its own guards.
	IP = "ip"
)

// Condition is a test of a request and of its tenant's settings. It becomes a caveat in SpiceDB.
type Condition struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// Request lists the values that come with a request. Conditions that share a name declare it alike.
	Request  []RequestValue `json:"request,omitempty"`
	Settings []Setting      `json:"settings,omitempty"`
	// When is the test, in CEL. UsesNow says whether it mentions Now.
	When    string `json:"when"`
	UsesNow bool   `json:"uses_now,omitempty"`
	// RequiredFor lists the permissions that nobody has unless the condition holds.
	RequiredFor []string `json:"required_for,omitempty"`
	// Caveat is the caveat's name, if that is not the condition's. Only Stages sets it.
	Caveat string `json:"caveat,omitempty"`
}

// RequestValue is a value that comes with a request.
type RequestValue struct {
	Name string `json:"name"`
	// Type is one of SpiceDB's, such as "int" or "list<string>".
	Type string `json:"type"`
	// Default, unless empty, stands in for a value that the request lacks.
	Default json.RawMessage `json:"default,omitempty"`
	// From is where an AuthZEN request has the value, such as "resource.properties.status".
	From string `json:"from"`
}

// Setting is a value that each tenant has its own of.
type Setting struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	Type        string `json:"type"`
	// Default is for a tenant that has no value of its own and none by its plan. It may be empty.
	Default json.RawMessage            `json:"default,omitempty"`
	Plans   map[string]json.RawMessage `json:"plans,omitempty"`
	// TenantEditable lets the tenant's own people set it.
	TenantEditable bool `json:"tenant_editable,omitempty"`
	// Networks is true if the condition passes the setting to in_cidr, so that it must hold networks.
	Networks bool `json:"networks,omitempty"`
}

// Conditional is some permissions that a role or an owner has only while a condition holds.
type Conditional struct {
	Condition   string   `json:"condition"`
	Permissions []string `json:"permissions"`
}

// Condition returns the condition with this name, or nil.
func (m *Model) Condition(name string) *Condition {
	return find(m.Conditions, func(c *Condition) bool { return c.Name == name })
}

// RequestValue returns the request value that some condition declares under this name, or nil.
func (m *Model) RequestValue(name string) *RequestValue {
	for i := range m.Conditions {
		if v := find(m.Conditions[i].Request, func(v *RequestValue) bool { return v.Name == name }); v != nil {
			return v
		}
	}
	return nil
}

// RequestValues returns the request values of all conditions, each once.
func (m *Model) RequestValues() (all []RequestValue) {
	for _, c := range m.Conditions {
		for _, v := range c.Request {
			if !slices.ContainsFunc(all, func(other RequestValue) bool { return other.Name == v.Name }) {
				all = append(all, v)
			}
		}
	}
	return all
}

// TakesAddress reports whether IP is among the condition's request values.
func (c *Condition) TakesAddress() bool {
	return slices.ContainsFunc(c.Request, func(v RequestValue) bool { return v.Name == IP })
}

// Setting returns the setting with this name, or nil.
func (c *Condition) Setting(name string) *Setting {
	return find(c.Settings, func(s *Setting) bool { return s.Name == name })
}

// On returns the setting's value for a tenant on a plan that has none of its own. It may be empty.
func (s *Setting) On(plan string) json.RawMessage {
	if value, ok := s.Plans[plan]; ok {
		return value
	}
	return s.Default
}

// Check says what is wrong with a value for the setting, if anything is.
func (s *Setting) Check(value json.RawMessage) error {
	reader := caveat.Reader{Limit: caveat.SettingsLimit}
	if _, err := reader.Read(s.Name, caveat.Type(s.Type), value); err != nil || !s.Networks {
		return err
	}
	return caveat.CheckNetworks(s.Name, value)
}

// StoredContext returns the JSON that SpiceDB keeps with the condition for a tenant on a plan, which has some values
// of its own. The error says which value does not fit its type, or that they are too large together.
func (c *Condition) StoredContext(plan string, own map[string]json.RawMessage) (json.RawMessage, error) {
	values, reader := caveat.Values{}, caveat.Reader{Limit: caveat.SettingsLimit}
	for _, s := range c.Settings {
		text, isOwn := own[s.Name]
		if !isOwn {
			text = s.On(plan)
		}
		if caveat.IsNull(text) {
			continue
		}
		var err error
		if values[s.Name], err = reader.Read(s.Name, caveat.Type(s.Type), text); err != nil {
			return nil, err
		}
	}
	return caveat.Encode(values), nil
}

// CaveatName is the name of the condition's caveat in SpiceDB.
func (c *Condition) CaveatName() string { return cmp.Or(c.Caveat, c.Name) }

func (c *Condition) parameters() []caveat.Parameter {
	all := lists.Map(c.Request, func(v RequestValue) caveat.Parameter {
		return caveat.Parameter{Name: v.Name, Type: caveat.Type(v.Type), Limit: caveat.ContextLimit}
	})
	if c.UsesNow {
		all = append(all, caveat.Parameter{Name: Now, Type: caveat.Timestamp, Limit: caveat.ContextLimit})
	}
	for _, s := range c.Settings {
		all = append(all, caveat.Parameter{Name: s.Name, Type: caveat.Type(s.Type), Limit: caveat.SettingsLimit})
	}
	return all
}

// gives reports whether some role or owner has a permission under a condition.
func (m *Model) gives(c *Condition, permission string) bool {
	among := func(all []Conditional) bool {
		return slices.ContainsFunc(all, func(given Conditional) bool {
			return given.Condition == c.Name && slices.Contains(given.Permissions, permission)
		})
	}
	ofRole := func(role Role) bool { return among(role.If) }
	return slices.ContainsFunc(m.Roles, ofRole) ||
		slices.ContainsFunc(m.Types, func(t ResourceType) bool { return among(t.OwnerIf) || slices.ContainsFunc(t.Roles, ofRole) })
}

// BearsOn reports whether a permission needs a condition, or is held under it by some role or owner.
func (m *Model) BearsOn(c *Condition, permission string) bool {
	return slices.Contains(c.RequiredFor, permission) || m.gives(c, permission)
}

// BoundBy lists the permissions on which a condition bears, in the model's order.
func (m *Model) BoundBy(c *Condition) (permissions []string) {
	for _, p := range m.Permissions {
		if m.BearsOn(c, p.Name) {
			permissions = append(permissions, p.Name)
		}
	}
	return permissions
}

// RequiredConditions names the conditions that bind everyone's use of a permission, in the model's order.
func (m *Model) RequiredConditions(permission string) []string {
	return m.conditionsWhere(func(c *Condition) bool { return slices.Contains(c.RequiredFor, permission) })
}

// GivingConditions names the conditions under which some role or owner has a permission, in the model's order.
func (m *Model) GivingConditions(permission string) []string {
	return m.conditionsWhere(func(c *Condition) bool { return m.gives(c, permission) })
}

func (m *Model) conditionsWhere(keep func(*Condition) bool) (names []string) {
	for i := range m.Conditions {
		if keep(&m.Conditions[i]) {
			names = append(names, m.Conditions[i].Name)
		}
	}
	return names
}
