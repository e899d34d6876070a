package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// tenantRoutes answers the routes about tenants.
type tenantRoutes struct{ tenants access.Tenants }

func (h tenantRoutes) CreateTenant(ctx context.Context, r wire.CreateTenantRequestObject) (wire.CreateTenantResponseObject, error) {
	x := exchangeOf(ctx)
	tenant, err := h.tenants.Create(x.ctx, x.caller, newTenant(r.Body.ID, r.Body))
	if err != nil {
		return nil, err
	}
	return wire.CreateTenant201JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
}

func (h tenantRoutes) PutTenant(ctx context.Context, r wire.PutTenantRequestObject) (wire.PutTenantResponseObject, error) {
	x := exchangeOf(ctx)
	if err := requireSameID(r.Body.ID, r.ID); err != nil {
		return nil, err
	}
	switch tenant, created, err := h.tenants.Put(x.ctx, x.caller, newTenant(r.ID, r.Body)); {
	case err != nil:
		return nil, err
	case created:
		return wire.PutTenant201JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
	default:
		return wire.PutTenant200JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
	}
}

func newTenant(id string, in *wire.NewTenant) access.NewTenant {
	return access.NewTenant{ID: id, Name: in.Name, Plan: in.Plan, Owner: records.Person{ID: in.Owner.ID, Email: in.Owner.Email, Name: in.Owner.Name}}
}

func (h tenantRoutes) ListTenants(ctx context.Context, r wire.ListTenantsRequestObject) (wire.ListTenantsResponseObject, error) {
	x, in := exchangeOf(ctx), r.Params
	if in.UserID != "" {
		list, err := h.tenants.Of(x.ctx, x.caller, in.UserID, in.Q, page(in.Limit, in.Cursor))
		return wire.ListTenants200JSONResponse{Data: lists.Map(list.Items, wireMemberTenant), Meta: listMeta(x, list)}, err
	}
	list, err := h.tenants.List(x.ctx, x.caller, in.Q, page(in.Limit, in.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListTenants200JSONResponse{Data: lists.Map(list.Items, wireTenant), Meta: listMeta(x, list)}, nil
}

func (h tenantRoutes) GetTenant(ctx context.Context, r wire.GetTenantRequestObject) (wire.GetTenantResponseObject, error) {
	x := exchangeOf(ctx)
	tenant, err := h.tenants.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetTenant200JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
}

func (h tenantRoutes) UpdateTenant(ctx context.Context, r wire.UpdateTenantRequestObject) (wire.UpdateTenantResponseObject, error) {
	x := exchangeOf(ctx)
	tenant, err := h.tenants.Update(x.ctx, x.caller, r.ID, access.TenantChange{Name: r.Body.Name, Plan: r.Body.Plan})
	if err != nil {
		return nil, err
	}
	return wire.UpdateTenant200JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
}

func (h tenantRoutes) DeleteTenant(ctx context.Context, r wire.DeleteTenantRequestObject) (wire.DeleteTenantResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteTenant204Response{}, h.tenants.Delete(x.ctx, x.caller, r.ID)
}

func (h tenantRoutes) TransferTenant(ctx context.Context, r wire.TransferTenantRequestObject) (wire.TransferTenantResponseObject, error) {
	x := exchangeOf(ctx)
	owner, err := h.tenants.Transfer(x.ctx, x.caller, r.ID, r.Body.UserID)
	if err != nil {
		return nil, err
	}
	return wire.TransferTenant200JSONResponse{Data: wireUser(*owner), Meta: x.meta()}, nil
}

func wireTenant(t records.Tenant) wire.Tenant {
	return wire.Tenant{ID: t.ID, Name: t.Name, Plan: t.Plan, CreatedAt: t.CreatedAt}
}

func wireMemberTenant(t records.MemberTenant) wire.Tenant {
	tenant := wireTenant(t.Tenant)
	tenant.Role, tenant.Status, tenant.AccessScope = t.Role, wire.UserStatus(t.Status), wire.AccessScope(t.Scope)
	return tenant
}
