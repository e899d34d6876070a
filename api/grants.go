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
	x, in := exchangeOf(ctx), r.Body
	grant, err := h.grants.Create(x.ctx, x.caller, r.ID, access.NewGrant{
		Resource: records.Ref{Type: in.ResourceType, ID: in.ResourceID}, Permissions: in.Permissions, ExpiresAt: in.ExpiresAt,
	})
	if err != nil {
		return nil, err
	}
	return wire.CreateGrant201JSONResponse{Data: wireGrant(*grant), Meta: x.meta()}, nil
}

func (h grantRoutes) ListGrants(ctx context.Context, r wire.ListGrantsRequestObject) (wire.ListGrantsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.grants.List(x.ctx, x.caller, r.ID, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListGrants200JSONResponse{Data: lists.Map(list.Items, wireGrant), Meta: listMeta(x, list)}, nil
}

func (h grantRoutes) DeleteGrant(ctx context.Context, r wire.DeleteGrantRequestObject) (wire.DeleteGrantResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteGrant204Response{}, h.grants.Revoke(x.ctx, x.caller, r.ID, r.GrantID)
}

func wireGrant(g records.Grant) wire.Grant {
	return wire.Grant{
		ID: g.ID, UserID: g.UserID, ResourceType: g.Resource.Type, ResourceID: g.Resource.ID, ResourceName: g.ResourceName,
		Permissions: g.Actions(), ExpiresAt: g.ExpiresAt, CreatedAt: g.CreatedAt,
	}
}
