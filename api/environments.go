package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// environmentRoutes answers the routes about environments.
type environmentRoutes struct{ environments access.Environments }

func (h environmentRoutes) CreateEnvironment(ctx context.Context, r wire.CreateEnvironmentRequestObject) (wire.CreateEnvironmentResponseObject, error) {
	x := exchangeOf(ctx)
	environment, err := h.environments.Create(x.ctx, x.caller, r.Body.ID, r.Body.Name)
	if err != nil {
		return nil, err
	}
	return wire.CreateEnvironment201JSONResponse{Data: wireEnvironment(*environment), Meta: x.meta()}, nil
}

func (h environmentRoutes) PutEnvironment(ctx context.Context, r wire.PutEnvironmentRequestObject) (wire.PutEnvironmentResponseObject, error) {
	x := exchangeOf(ctx)
	if err := requireSameID(r.Body.ID, r.ID); err != nil {
		return nil, err
	}
	switch environment, created, err := h.environments.Put(x.ctx, x.caller, r.ID, r.Body.Name); {
	case err != nil:
		return nil, err
	case created:
		return wire.PutEnvironment201JSONResponse{Data: wireEnvironment(*environment), Meta: x.meta()}, nil
	default:
		return wire.PutEnvironment200JSONResponse{Data: wireEnvironment(*environment), Meta: x.meta()}, nil
	}
}

func (h environmentRoutes) ListEnvironments(ctx context.Context, r wire.ListEnvironmentsRequestObject) (wire.ListEnvironmentsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.environments.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListEnvironments200JSONResponse{Data: lists.Map(list.Items, wireEnvironment), Meta: listMeta(x, list)}, nil
}

func (h environmentRoutes) GetEnvironment(ctx context.Context, r wire.GetEnvironmentRequestObject) (wire.GetEnvironmentResponseObject, error) {
	x := exchangeOf(ctx)
	environment, err := h.environments.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetEnvironment200JSONResponse{Data: wireEnvironment(*environment), Meta: x.meta()}, nil
}

func (h environmentRoutes) UpdateEnvironment(ctx context.Context, r wire.UpdateEnvironmentRequestObject) (wire.UpdateEnvironmentResponseObject, error) {
	x := exchangeOf(ctx)
	environment, err := h.environments.Update(x.ctx, x.caller, r.ID, r.Body.Name)
	if err != nil {
		return nil, err
	}
	return wire.UpdateEnvironment200JSONResponse{Data: wireEnvironment(*environment), Meta: x.meta()}, nil
}

func (h environmentRoutes) DeleteEnvironment(ctx context.Context, r wire.DeleteEnvironmentRequestObject) (wire.DeleteEnvironmentResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteEnvironment204Response{}, h.environments.Delete(x.ctx, x.caller, r.ID)
}

func wireEnvironment(e records.Environment) wire.Environment {
	return wire.Environment{ID: e.ID, Name: e.Name, CreatedAt: e.CreatedAt}
}

func wireEnvironmentRef(e records.Environment) wire.EnvironmentRef {
	return wire.EnvironmentRef{ID: e.ID, Name: e.Name}
}
