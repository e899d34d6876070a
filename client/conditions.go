package client

import (
	"context"
	"encoding/json"
	"iter"
	"maps"
)

// Values are for a model's conditions, by name: what a request tells them, or a tenant's settings. Each is sent as
// encoding/json writes it, which suits a netip.Addr and a time.Time. Write a duration as text, such as "1h30m".
type Values map[string]any

// Given returns a client whose checks, explanations and lookups tell the conditions some values, beside any that
// this client does. A check's own Context comes before them.
func (c *Client) Given(values Values) *Client {
	scoped := *c
	scoped.given = c.given.with(values)
	return &scoped
}

func (v Values) with(more Values) Values {
	all := Values{}
	maps.Copy(all, v)
	maps.Copy(all, more)
	return all
}

// inContext adds the client's values to a check's.
func (c *Client) inContext(check Check) Check {
	if len(c.given) > 0 && check.Context != nil {
		check.Context = new(c.given.with(*check.Context))
	} else if len(c.given) > 0 {
		check.Context = &c.given
	}
	return check
}

// Condition is one of the model's conditions, with the tenant's settings.
type Condition struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	// When is its expression, in CEL.
	When    string         `json:"when"`
	Request []RequestValue `json:"request"`
	// Permissions are all on which it bears. RequiredFor are those of them for which it binds everyone.
	Permissions []string `json:"permissions"`
	RequiredFor []string `json:"required_for"`
	// Settings has the value in force of each setting, as JSON.
	Settings       map[string]json.RawMessage `json:"settings"`
	SettingDetails []Setting                  `json:"setting_details"`
}

// RequestValue is a value that a condition takes from a question's context.
type RequestValue struct {
	Name string `json:"name"`
	Type string `json:"type"`
	// Default is JSON, and empty if there is none.
	Default json.RawMessage `json:"default"`
	// From is where an AuthZEN request has the value.
	From string `json:"from"`
}

// Setting describes a value that each tenant has its own of.
type Setting struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Type        string `json:"type"`
	// TenantEditable settings may be set by the tenant's own people.
	TenantEditable bool `json:"tenant_editable"`
	// Source is "tenant", "plan" or "default". Inherited is the value that the tenant has unless it sets one.
	Source    string          `json:"source"`
	Inherited json.RawMessage `json:"inherited"`
}

// Conditional is some permissions that a role has only while a condition holds.
type Conditional struct {
	Condition   string   `json:"condition"`
	Permissions []string `json:"permissions"`
}

// SettingsChange is what [Client.SetCondition] changes.
type SettingsChange struct {
	// Settings lists those to change. A nil value returns one to its plan's value or its default.
	Settings Values `json:"settings"`
	// ConfirmLockout goes ahead with a change that would lock out the person who makes it. Otherwise that is an [ErrConflict].
	ConfirmLockout bool `json:"confirm_lockout,omitempty"`
}

// Conditions lists the model's conditions, with the tenant's settings.
func (c *Client) Conditions(ctx context.Context) iter.Seq2[Condition, error] {
	return list[Condition](ctx, c, get("conditions"))
}

// Condition returns one of them.
func (c *Client) Condition(ctx context.Context, name string) (Condition, error) {
	return fetch[Condition](ctx, c, get("conditions", name))
}

// SetCondition changes some of the tenant's settings for a condition. Checks follow them at once.
func (c *Client) SetCondition(ctx context.Context, name string, change SettingsChange) (Condition, error) {
	change.Settings = change.Settings.with(nil)
	return fetch[Condition](ctx, c, put(change, "conditions", name))
}
