package api

import (
	"context"
	"errors"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// conditionRoutes answers the routes about a tenant's settings for conditions.
type conditionRoutes struct{ conditions access.Conditions }

func (h conditionRoutes) ListConditions(ctx context.Context, r wire.ListConditionsRequestObject) (wire.ListConditionsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.conditions.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListConditions200JSONResponse{Data: lists.Map(list.Items, wireCondition), Meta: listMeta(x, list)}, nil
}

func (h conditionRoutes) GetCondition(ctx context.Context, r wire.GetConditionRequestObject) (wire.GetConditionResponseObject, error) {
	x := exchangeOf(ctx)
	condition, err := h.conditions.Get(x.ctx, x.caller, r.Name)
	if err != nil {
		return nil, err
	}
	return wire.GetCondition200JSONResponse{Data: wireCondition(*condition), Meta: x.meta()}, nil
}

func (h conditionRoutes) PutCondition(ctx context.Context, r wire.PutConditionRequestObject) (wire.PutConditionResponseObject, error) {
	x, in := exchangeOf(ctx), access.SettingsChange{Values: r.Body.Settings}
	if r.Body.ConfirmLockout {
		in.Caution = access.Confirmed
	}
	condition, err := h.conditions.Set(x.ctx, x.caller, r.Name, in)
	if warning, ok := errors.AsType[*refusal.Error](err); ok && warning.Code == access.CodeLockout {
		return nil, refusal.New(warning.Kind, warning.Code, `%s Nothing was changed. To go ahead, send the request again with "confirm_lockout": true.`, warning.Message)
	} else if err != nil {
		return nil, err
	}
	return wire.PutCondition200JSONResponse{Data: wireCondition(*condition), Meta: x.meta()}, nil
}

func wireCondition(c access.Condition) wire.Condition {
	settings := wire.Values{}
	for _, s := range c.Values {
		settings[s.Name] = s.Value
	}
	return wire.Condition{
		Name: c.Name, Description: c.Description, When: c.When, Request: lists.Map(c.Request, wireRequestValue),
		RequiredFor: orEmpty(c.RequiredFor), Permissions: orEmpty(c.Permissions), Settings: settings,
		SettingDetails: lists.Map(c.Values, func(s access.SettingValue) wire.Setting {
			return wire.Setting{
				Name: s.Name, Description: s.Description, Type: s.Type, TenantEditable: s.TenantEditable,
				Source: wire.SettingSource(s.Source), Inherited: s.Inherited,
			}
		}),
	}
}

func wireModelCondition(c schema.Condition) wire.ModelCondition {
	return wire.ModelCondition{Name: c.Name, Description: c.Description, Request: lists.Map(c.Request, wireRequestValue), RequiredFor: orEmpty(c.RequiredFor)}
}

func wireRequestValue(v schema.RequestValue) wire.RequestValue {
	return wire.RequestValue{Name: v.Name, Type: v.Type, Default: v.Default, From: v.From}
}

func wireConditionals(all []schema.Conditional) []wire.Conditional {
	return lists.Map(all, func(c schema.Conditional) wire.Conditional {
		return wire.Conditional{Condition: c.Condition, Permissions: c.Permissions}
	})
}
