package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

func (s *server) CreateTenant(ctx context.Context, r wire.CreateTenantRequestObject) (wire.CreateTenantResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	tenant, err := s.dir.Access.Tenants.Create(x.ctx, x.caller, access.NewTenant{
		ID: in.ID, Name: in.Name, Plan: in.Plan,
		Owner: records.Person{ID: in.Owner.ID, Email: in.Owner.Email, Name: in.Owner.Name},
	})
	if err != nil {
		return nil, err
	}
	return wire.CreateTenant201JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
}

func (s *server) ListTenants(ctx context.Context, r wire.ListTenantsRequestObject) (wire.ListTenantsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := s.dir.Access.Tenants.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListTenants200JSONResponse{Data: lists.Map(list.Items, wireTenant), Meta: listMeta(x, list)}, nil
}

func (s *server) GetTenant(ctx context.Context, r wire.GetTenantRequestObject) (wire.GetTenantResponseObject, error) {
	x := exchangeOf(ctx)
	tenant, err := s.dir.Access.Tenants.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetTenant200JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
}

func (s *server) UpdateTenant(ctx context.Context, r wire.UpdateTenantRequestObject) (wire.UpdateTenantResponseObject, error) {
	x := exchangeOf(ctx)
	tenant, err := s.dir.Access.Tenants.Update(x.ctx, x.caller, r.ID, access.TenantChange{Name: r.Body.Name, Plan: r.Body.Plan})
	if err != nil {
		return nil, err
	}
	return wire.UpdateTenant200JSONResponse{Data: wireTenant(*tenant), Meta: x.meta()}, nil
}

func (s *server) DeleteTenant(ctx context.Context, r wire.DeleteTenantRequestObject) (wire.DeleteTenantResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteTenant204Response{}, s.dir.Access.Tenants.Delete(x.ctx, x.caller, r.ID)
}

func (s *server) TransferTenant(ctx context.Context, r wire.TransferTenantRequestObject) (wire.TransferTenantResponseObject, error) {
	x := exchangeOf(ctx)
	owner, err := s.dir.Access.Tenants.Transfer(x.ctx, x.caller, r.ID, r.Body.UserID)
	if err != nil {
		return nil, err
	}
	return wire.TransferTenant200JSONResponse{Data: wireUser(*owner), Meta: x.meta()}, nil
}

func wireTenant(t records.Tenant) wire.Tenant {
	return wire.Tenant{ID: t.ID, Name: t.Name, Plan: t.Plan, CreatedAt: t.CreatedAt}
}
