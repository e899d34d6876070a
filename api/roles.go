package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// roleRoutes answers the routes about tenant roles.
type roleRoutes struct{ roles access.Roles }

func (h roleRoutes) ListRoles(ctx context.Context, r wire.ListRolesRequestObject) (wire.ListRolesResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.roles.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListRoles200JSONResponse{Data: lists.Map(list.Items, wireRole), Meta: listMeta(x, list)}, nil
}

func (h roleRoutes) PutRole(ctx context.Context, r wire.PutRoleRequestObject) (wire.PutRoleResponseObject, error) {
	x := exchangeOf(ctx)
	role, err := h.roles.Put(x.ctx, x.caller, r.Name, r.Body.Permissions)
	if err != nil {
		return nil, err
	}
	return wire.PutRole200JSONResponse{Data: wireRole(*role), Meta: x.meta()}, nil
}

func (h roleRoutes) DeleteRole(ctx context.Context, r wire.DeleteRoleRequestObject) (wire.DeleteRoleResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteRole204Response{}, h.roles.Delete(x.ctx, x.caller, r.Name)
}

func wireRole(r records.Role) wire.Role {
	return wire.Role{
		Name: r.Name, Description: r.Description, Permissions: orEmpty(r.Permissions), If: wireConditionals(r.If),
		Builtin: !r.Custom, Scopable: r.Scopable, Level: r.Level,
	}
}
