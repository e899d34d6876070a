package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// modelRoutes answers the route that describes the model.
type modelRoutes struct{ models questions.Models }

func (h modelRoutes) GetModel(ctx context.Context, _ wire.GetModelRequestObject) (wire.GetModelResponseObject, error) {
	x := exchangeOf(ctx)
	model, err := h.models.Get(x.ctx, x.caller)
	if err != nil {
		return nil, err
	}
	return wire.GetModel200JSONResponse{Data: wireModel(*model), Meta: x.meta()}, nil
}

func wireModel(m schema.Model) wire.Model {
	return wire.Model{
		Name: m.Name, Description: m.Description, DefaultRole: m.DefaultRole, SingleOwner: m.SingleOwner, Groups: m.Groups,
		Conditions:   lists.Map(m.Conditions, wireModelCondition),
		Roles:        lists.Map(m.Roles, wireModelRole),
		SupportRoles: orEmpty(m.SupportRoles), DefaultPlatformRole: m.DefaultPlatformRole,
		Permissions: lists.Map(m.Permissions, func(p schema.Permission) wire.ModelPermission {
			return wire.ModelPermission{Name: p.Name, TenantLevel: p.TenantLevel, Feature: p.Feature}
		}),
		ResourceTypes: lists.Map(m.Types, func(t schema.ResourceType) wire.ModelResourceType {
			return wire.ModelResourceType{
				Name: t.Name, Parents: t.Parents, Roles: lists.Map(t.Roles, wireModelRole),
				OwnerPermissions: orEmpty(t.Owner), OwnerIf: wireConditionals(t.OwnerIf), OwnerRoles: t.OwnerRoles, Grantable: orEmpty(t.Grantable),
			}
		}),
		Plans: lists.Map(m.Plans, func(p schema.Plan) wire.ModelPlan {
			return wire.ModelPlan{Name: p.Name, Features: orEmpty(p.Features)}
		}),
		PlatformRoles: lists.Map(m.PlatformRoles, func(r schema.PlatformRole) wire.ModelPlatformRole {
			return wire.ModelPlatformRole{
				Name: r.Name, Description: r.Description, Everything: r.Everything,
				Permissions: orEmpty(r.Permissions), Powers: lists.Strings(r.Powers),
			}
		}),
	}
}

func wireModelRole(r schema.Role) wire.Role {
	return wireRole(records.BuiltInRole(r))
}
