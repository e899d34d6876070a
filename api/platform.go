package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// platformRoutes answers the routes about accounts and support grants.
type platformRoutes struct {
	accounts      access.Accounts
	supportGrants access.SupportGrants
}

func (h platformRoutes) ListPlatformUsers(ctx context.Context, r wire.ListPlatformUsersRequestObject) (wire.ListPlatformUsersResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.accounts.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListPlatformUsers200JSONResponse{Data: lists.Map(list.Items, wireAccount), Meta: listMeta(x, list)}, nil
}

func (h platformRoutes) GetPlatformUser(ctx context.Context, r wire.GetPlatformUserRequestObject) (wire.GetPlatformUserResponseObject, error) {
	x := exchangeOf(ctx)
	account, err := h.accounts.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetPlatformUser200JSONResponse{Data: wireAccount(*account), Meta: x.meta()}, nil
}

func (h platformRoutes) PutPlatformUser(ctx context.Context, r wire.PutPlatformUserRequestObject) (wire.PutPlatformUserResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	change := access.AccountChange{Email: in.Email, Name: in.Name, Role: in.Role.Value, Active: in.Active}
	account, err := h.accounts.Put(x.ctx, x.caller, r.ID, change)
	if err != nil {
		return nil, err
	}
	return wire.PutPlatformUser200JSONResponse{Data: wireAccount(*account), Meta: x.meta()}, nil
}

func (h platformRoutes) ErasePlatformUser(ctx context.Context, r wire.ErasePlatformUserRequestObject) (wire.ErasePlatformUserResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.ErasePlatformUser204Response{}, h.accounts.Erase(x.ctx, x.caller, r.ID)
}

func (h platformRoutes) CreateSupportGrant(ctx context.Context, r wire.CreateSupportGrantRequestObject) (wire.CreateSupportGrantResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	grant, err := h.supportGrants.Create(x.ctx, x.caller, access.NewSupportGrant{
		UserID: in.UserID, Role: in.Role, Reason: in.Reason, ExpiresAt: &in.ExpiresAt,
	})
	if err != nil {
		return nil, err
	}
	return wire.CreateSupportGrant201JSONResponse{Data: wireSupportGrant(*grant), Meta: x.meta()}, nil
}

func (h platformRoutes) ListSupportGrants(ctx context.Context, r wire.ListSupportGrantsRequestObject) (wire.ListSupportGrantsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.supportGrants.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListSupportGrants200JSONResponse{Data: lists.Map(list.Items, wireSupportGrant), Meta: listMeta(x, list)}, nil
}

func (h platformRoutes) EndSupportGrant(ctx context.Context, r wire.EndSupportGrantRequestObject) (wire.EndSupportGrantResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.EndSupportGrant204Response{}, h.supportGrants.End(x.ctx, x.caller, r.ID)
}

func wireAccount(a records.Account) wire.PlatformUser {
	return wire.PlatformUser{ID: a.ID, Email: a.Email, Name: a.Name, Role: orNull(a.Role), Active: a.Active, CreatedAt: a.CreatedAt}
}

func wireSupportGrant(g records.SupportGrant) wire.SupportGrant {
	return wire.SupportGrant{
		ID: g.ID, TenantID: g.TenantID, UserID: g.UserID, Email: g.Email, Name: g.Name,
		Role: g.Role, Reason: g.Reason, ExpiresAt: g.ExpiresAt, CreatedAt: g.CreatedAt,
	}
}
