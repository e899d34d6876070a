package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// grantRoutes answers the routes about grants.
type grantRoutes struct{ grants access.Grants }

func (h grantRoutes) CreateGrant(ctx context.Context, r wire.CreateGrantRequestObject) (wire.CreateGrantResponseObject, error) {
	x := exchangeOf(ctx)
	grant, err := h.grants.Create(x.ctx, x.caller, records.Holder{User: r.ID}, newGrantOf(r.Body))
	if err != nil {
		return nil, err
	}
	return wire.CreateGrant201JSONResponse{Data: wireGrant(*grant), Meta: x.meta()}, nil
}

func (h grantRoutes) ListGrants(ctx context.Context, r wire.ListGrantsRequestObject) (wire.ListGrantsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.grants.List(x.ctx, x.caller, records.Holder{User: r.ID}, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListGrants200JSONResponse{Data: lists.Map(list.Items, wireGrant), Meta: listMeta(x, list)}, nil
}

func (h grantRoutes) DeleteGrant(ctx context.Context, r wire.DeleteGrantRequestObject) (wire.DeleteGrantResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteGrant204Response{}, h.grants.Revoke(x.ctx, x.caller, records.Holder{User: r.ID}, r.GrantID)
}

func (h grantRoutes) CreateGroupGrant(ctx context.Context, r wire.CreateGroupGrantRequestObject) (wire.CreateGroupGrantResponseObject, error) {
	x := exchangeOf(ctx)
	grant, err := h.grants.Create(x.ctx, x.caller, records.Holder{Group: r.ID}, newGrantOf(r.Body))
	if err != nil {
		return nil, err
	}
	return wire.CreateGroupGrant201JSONResponse{Data: wireGroupGrant(*grant), Meta: x.meta()}, nil
}

func (h grantRoutes) ListGroupGrants(ctx context.Context, r wire.ListGroupGrantsRequestObject) (wire.ListGroupGrantsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.grants.List(x.ctx, x.caller, records.Holder{Group: r.ID}, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListGroupGrants200JSONResponse{Data: lists.Map(list.Items, wireGroupGrant), Meta: listMeta(x, list)}, nil
}

func (h grantRoutes) DeleteGroupGrant(ctx context.Context, r wire.DeleteGroupGrantRequestObject) (wire.DeleteGroupGrantResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteGroupGrant204Response{}, h.grants.Revoke(x.ctx, x.caller, records.Holder{Group: r.ID}, r.GrantID)
}

func newGrantOf(in *wire.NewGrant) access.NewGrant {
	return access.NewGrant{Resource: records.Ref{Type: in.ResourceType, ID: in.ResourceID}, Permissions: in.Permissions, ExpiresAt: in.ExpiresAt}
}

func wireGroupGrant(g records.Grant) wire.GroupGrant {
	return wire.GroupGrant{
		ID: g.ID, GroupID: g.GroupID, ResourceType: g.Resource.Type, ResourceID: g.Resource.ID, ResourceName: g.ResourceName,
		Permissions: g.Actions(), ExpiresAt: g.ExpiresAt, CreatedAt: g.CreatedAt,
	}
}

func wireGrant(g records.Grant) wire.Grant {
	return wire.Grant{
		ID: g.ID, UserID: g.UserID, GroupID: g.GroupID, ResourceType: g.Resource.Type, ResourceID: g.Resource.ID, ResourceName: g.ResourceName,
		Permissions: g.Actions(), ExpiresAt: g.ExpiresAt, CreatedAt: g.CreatedAt,
	}
}
