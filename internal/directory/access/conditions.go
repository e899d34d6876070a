package access

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// Conditions are the use cases for a tenant's settings of the model's conditions.
type Conditions struct{ requests *request.Runner }

// Condition is one of the model's conditions, with a tenant's settings.
type Condition struct {
	*schema.Condition
	// Permissions are all on which it bears.
	Permissions []string
	Values      []SettingValue
}

// SettingValue is a setting as one tenant has it.
type SettingValue struct {
	schema.Setting
	// Value is in force, and Inherited would be if the tenant had none of its own. Either may be empty.
	Value, Inherited json.RawMessage
	Source           Source
	// Editable is true if the caller may set it.
	Editable bool
}

// Source is where the value of a setting comes from.
type Source string

// The sources, in the order in which they are tried.
const (
	FromTenant  Source = "tenant"
	FromPlan    Source = "plan"
	FromDefault Source = "default"
)

// List returns the conditions, in the model's order. A page of the default size has them all.
func (s Conditions) List(ctx context.Context, c *request.Caller, p paging.Page) (paging.List[Condition], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (list paging.List[Condition], err error) {
		opened, err := paging.Open(v.Tenant, "conditions", p)
		if err := cmp.Or(v.PermitSettings(), err); err != nil {
			return list, err
		}
		plan, own, err := settingsOf(v)
		all := v.Model.Conditions
		rest := all[1+slices.IndexFunc(all, func(c schema.Condition) bool { return c.Name == opened.After }):]
		list = paging.Cut(opened, lists.Map(rest, func(c schema.Condition) Condition { return conditionOf(v, &c, plan, own[c.Name]) }),
			func(c Condition) string { return c.Name })
		list.Total = len(all)
		return list, err
	})
}

// Get returns one condition.
func (s Conditions) Get(ctx context.Context, c *request.Caller, name string) (*Condition, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*Condition, error) {
		condition, err := enterCondition(v, name)
		if err != nil {
			return nil, err
		}
		plan, own, err := settingsOf(v)
		return new(conditionOf(v, condition, plan, own[name])), err
	})
}

// enterCondition lets the caller in, and looks up the condition that their request is about.
func enterCondition(v *request.View, name string) (*schema.Condition, error) {
	if err := v.PermitSettings(); err != nil {
		return nil, err
	}
	if c := v.Model.Condition(name); c != nil {
		return c, nil
	}
	return nil, refusal.NotFound("condition", name)
}

// settingsOf returns the tenant's plan, and its own values for each condition.
func settingsOf(v *request.View) (plan string, own map[string]records.Settings, err error) {
	t, err := v.CurrentTenant()
	if err != nil {
		return "", nil, err
	}
	rows, err := records.TenantConditions.All(v.Reader, records.Where("tenant_id = ?", v.Tenant))
	own = map[string]records.Settings{}
	for _, row := range rows {
		own[row.Name] = row.Own
	}
	return t.Plan, own, err
}

func mayEdit(v *request.View, s *schema.Setting) bool {
	return v.MayDoEverything() || s != nil && s.TenantEditable
}

func conditionOf(v *request.View, c *schema.Condition, plan string, own records.Settings) Condition {
	return Condition{c, v.Model.BoundBy(c), lists.Map(c.Settings, func(s schema.Setting) SettingValue {
		value := SettingValue{s, s.On(plan), s.On(plan), FromDefault, mayEdit(v, &s)}
		if own[s.Name] != nil {
			value.Value, value.Source = own[s.Name], FromTenant
		} else if s.Plans[plan] != nil {
			value.Source = FromPlan
		}
		return value
	})}
}

// SettingsChange lists the settings to change.
type SettingsChange struct {
	// Values are JSON. A null returns a setting to its plan's value or its default.
	Values records.Settings
	// Typed are more values, as a person types them in a form or on a command line.
	Typed map[string]string
	// ResetOthers takes each setting that the caller may edit, and does not list, as null.
	ResetOthers bool
	Caution     Caution
}

// Set changes some of a condition's settings for the tenant.
func (s Conditions) Set(ctx context.Context, c *request.Caller, name string, in SettingsChange) (*Condition, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*Condition, error) {
		condition, err := enterCondition(c.View, name)
		if err != nil {
			return nil, err
		}
		plan, all, err := settingsOf(c.View)
		if err != nil {
			return nil, err
		}
		before := all[name]
		after, err := changedSettings(c.View, condition, before, in)
		if err != nil {
			return nil, err
		}
		result := new(conditionOf(c.View, condition, plan, after))
		if after.Text() == before.Text() {
			return result, nil
		}
		row := records.TenantCondition{Tenant: c.Tenant, Name: name, Own: after}
		if row.Caveat, err = records.CaveatFor(c.Model, condition, plan, after); err != nil {
			return nil, input.Value("settings", err)
		}
		if err := refuseLockout(c.View, condition, row.Caveat, in.Caution); err != nil {
			return nil, err
		}
		c.Record(settingsEvent(name, before, after))
		return result, c.Alter(records.Selection{Tenant: true}, func() error { return storeCondition(c, row) })
	})
}

func changedSettings(v *request.View, c *schema.Condition, before records.Settings, in SettingsChange) (records.Settings, error) {
	after := records.Settings{}
	maps.Copy(after, before)
	maps.DeleteFunc(after, func(name string, _ json.RawMessage) bool { return in.ResetOthers && mayEdit(v, c.Setting(name)) })
	for _, name := range lists.KeysOfBoth(in.Values, in.Typed) {
		setting, value := c.Setting(name), in.Values[name]
		switch {
		case setting == nil:
			return nil, input.Unknown("settings", "setting of "+c.Name, name, lists.Map(c.Settings, func(s schema.Setting) string { return s.Name }))
		case !mayEdit(v, setting):
			return nil, refusal.Forbidden("The setting %s is not the tenant's to edit: this needs an admin service key, or a platform role that carries everything.", name)
		}
		if typed, ok := in.Typed[name]; ok {
			value = caveat.Type(setting.Type).FromText(typed)
		}
		if delete(after, name); caveat.IsNull(value) {
			continue
		}
		if err := setting.Check(value); err != nil {
			return nil, input.Value("settings", err)
		}
		after[name] = caveat.Canonical(value)
	}
	return after, nil
}

// settingsEvent shows only the tenant's own values.
func settingsEvent(condition string, before, after records.Settings) request.Event {
	return request.Event{
		Type: events.ConditionUpdated, Target: records.ConditionRef(condition),
		Before: events.Settings{Settings: json.RawMessage(before.Text())}, After: events.Settings{Settings: json.RawMessage(after.Text())},
	}
}

func storeCondition(c *request.Change, row records.TenantCondition) error {
	return c.Exec(`INSERT INTO tenant_conditions (tenant_id, name, settings, caveat) VALUES (?, ?, ?, ?)
		ON CONFLICT (tenant_id, name) DO UPDATE SET settings = excluded.settings, caveat = excluded.caveat`,
		row.Tenant, row.Name, row.Own.Text(), string(row.Caveat))
}
