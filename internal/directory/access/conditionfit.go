package access

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// What SpiceDB holds of a condition follows from the model, the tenant's plan and the tenant's own values. It is stored
// with those values, so that relationships can be derived without a model. This file keeps it in step.

// refit is a tenant's condition as it is stored, and as it should be. Either is nil if there is no such row.
type refit struct {
	before, after *records.TenantCondition
	// unfit says why the tenant's own values do not suit the model or the plan. The condition then gets no values at all.
	unfit error
}

// refitsOf returns the rows of one tenant that differ from what a model and a plan call for.
func refitsOf(m *schema.Model, tenant, plan string, rows []records.TenantCondition) (all []refit) {
	for i := range m.Conditions {
		c := &m.Conditions[i]
		r := refit{after: &records.TenantCondition{Tenant: tenant, Name: c.Name, Own: records.Settings{}}}
		if at := slices.IndexFunc(rows, func(row records.TenantCondition) bool { return row.Name == c.Name }); at >= 0 {
			r.before = &rows[at]
			maps.Copy(r.after.Own, r.before.Own)
			maps.DeleteFunc(r.after.Own, func(name string, _ json.RawMessage) bool { return c.Setting(name) == nil })
		}
		if r.after.Caveat, r.unfit = records.CaveatFor(m, c, plan, r.after.Own); r.unfit != nil && m.BoundBy(c) != nil {
			r.after.Caveat = relations.CaveatOf(c.CaveatName(), caveat.Encode(caveat.Values{}))
		}
		if r.before == nil || r.unfit != nil || r.before.Caveat != r.after.Caveat || len(r.before.Own) != len(r.after.Own) {
			all = append(all, r)
		}
	}
	for i, row := range rows {
		if m.Condition(row.Name) == nil {
			all = append(all, refit{before: &rows[i]})
		}
	}
	return all
}

// dropsValues reports whether the tenant loses a value of its own, because the model has lost the setting.
func (r refit) dropsValues() bool {
	return r.before != nil && len(r.before.Own) > 0 && (r.after == nil || len(r.after.Own) < len(r.before.Own))
}

// refitsUnder returns, by tenant, what a model calls for.
func refitsUnder(r records.Reader, m *schema.Model) (map[string][]refit, error) {
	rows, err := records.TenantConditions.All(r, records.Where("TRUE"))
	if err != nil || len(rows)+len(m.Conditions) == 0 {
		return nil, err
	}
	stored, refits := map[string][]records.TenantCondition{}, map[string][]refit{}
	for _, row := range rows {
		stored[row.Tenant] = append(stored[row.Tenant], row)
	}
	tenants, err := records.Tenants.All(r, records.Where("TRUE"))
	for _, t := range tenants {
		if some := refitsOf(m, t.ID, t.Plan, stored[t.ID]); some != nil {
			refits[t.ID] = some
		}
	}
	return refits, err
}

func storeRefits(c *request.Change, refits []refit) (err error) {
	for i := 0; i < len(refits) && err == nil; i++ {
		r, kept := refits[i], records.Settings{}
		if r.after != nil {
			err, kept = storeCondition(c, *r.after), r.after.Own
		} else {
			err = c.Exec("DELETE FROM tenant_conditions WHERE tenant_id = ? AND name = ?", r.before.Tenant, r.before.Name)
		}
		if r.dropsValues() {
			c.RecordIn(r.before.Tenant, settingsEvent(r.before.Name, r.before.Own, kept))
		}
	}
	return err
}

// fitConditionsToPlan runs inside the Alter that creates the change's tenant or sets its plan.
func fitConditionsToPlan(c *request.Change, plan string) error {
	if len(c.Model.Conditions) == 0 {
		return nil
	}
	rows, err := records.TenantConditions.All(c.Reader, records.Where("tenant_id = ?", c.Tenant))
	if err != nil {
		return err
	}
	refits := refitsOf(c.Model, c.Tenant, plan, rows)
	for _, r := range refits {
		if r.unfit != nil {
			return refusal.New(refusal.KindConflict, "in_use", "On this plan, the tenant's settings for %s would not fit (%v). Change them first.", r.after.Name, r.unfit)
		}
	}
	return storeRefits(c, refits)
}

func fitConditionsToModel(c *request.Change) error {
	refits, err := refitsUnder(c.Reader, c.Model)
	if err != nil {
		return err
	}
	tenants := slices.Sorted(maps.Keys(refits))
	return c.AlterIn(tenants, records.Selection{Tenant: true}, func() (err error) {
		for i := 0; i < len(tenants) && err == nil; i++ {
			err = storeRefits(c, refits[tenants[i]])
		}
		return err
	})
}

// SettingsUnder counts, for each condition, the tenants that would lose a value of their own under a new model, and those
// whose own values would not fit it.
func SettingsUnder(r records.Reader, next *schema.Model) (dropped, unfit map[string]int, err error) {
	refits, err := refitsUnder(r, next)
	dropped, unfit = map[string]int{}, map[string]int{}
	for _, some := range refits {
		for _, r := range some {
			if r.dropsValues() {
				dropped[r.before.Name]++
			}
			if r.unfit != nil {
				unfit[r.after.Name]++
			}
		}
	}
	return dropped, unfit, err
}
