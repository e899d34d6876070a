package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// lookupRoutes answers lookups.
type lookupRoutes struct{ lookups questions.Lookups }

func (h lookupRoutes) LookupResources(ctx context.Context, r wire.LookupResourcesRequestObject) (wire.LookupResourcesResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	list, err := h.lookups.Resources(x.ctx, x.caller, in.UserID, in.Permission, in.Type, contextOf(in.Context), page(in.Limit, in.Cursor))
	if err != nil {
		return nil, err
	}
	x.quiet = true
	return wire.LookupResources200JSONResponse{Data: lists.Map(list.Items, wireFound), Meta: x.pageMeta(list.Next)}, nil
}

func wireFound(f questions.Found) wire.FoundResource {
	return wire.FoundResource{Type: f.Type, ID: f.ID, Name: f.Name}
}

func (h lookupRoutes) LookupFilter(ctx context.Context, r wire.LookupFilterRequestObject) (wire.LookupFilterResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	f, err := h.lookups.Filter(x.ctx, x.caller, in.UserID, in.Permission, in.Type, contextOf(in.Context))
	if err != nil {
		return nil, err
	}
	x.quiet = true
	return wire.LookupFilter200JSONResponse{Meta: x.meta(), Data: wire.Filter{
		All: f.All, EnvironmentIDs: orEmpty(f.Environments), OutsideEnvironments: f.Outside, Within: lists.Map(f.Within, wireObject), IDs: orEmpty(f.IDs),
	}}, nil
}

func (h lookupRoutes) LookupUsers(ctx context.Context, r wire.LookupUsersRequestObject) (wire.LookupUsersResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	list, err := h.lookups.Users(x.ctx, x.caller, in.Permission, refOf(in.Resource), contextOf(in.Context), page(in.Limit, in.Cursor))
	if err != nil {
		return nil, err
	}
	x.quiet = true
	people := lists.Map(list.Items, func(p records.Person) wire.Person { return wire.Person{ID: p.ID, Email: p.Email, Name: p.Name} })
	return wire.LookupUsers200JSONResponse{Data: people, Meta: x.pageMeta(list.Next)}, nil
}

func (h lookupRoutes) LookupPermissions(ctx context.Context, r wire.LookupPermissionsRequestObject) (wire.LookupPermissionsResponseObject, error) {
	x := exchangeOf(ctx)
	permissions, err := h.lookups.Permissions(x.ctx, x.caller, r.Body.UserID, refOf(r.Body.Resource), contextOf(r.Body.Context))
	if err != nil {
		return nil, err
	}
	x.quiet = true
	return wire.LookupPermissions200JSONResponse{Data: orEmpty(permissions), Meta: x.meta()}, nil
}
