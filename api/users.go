package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/lists"
)

// userRoutes answers the routes about a tenant's members.
type userRoutes struct {
	users  access.Users
	signIn *signin.Part
}

func (h userRoutes) CreateUser(ctx context.Context, r wire.CreateUserRequestObject) (wire.CreateUserResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	user, err := h.users.Add(x.ctx, x.caller, records.Person{ID: in.ID, Email: in.Email, Name: in.Name}, accessOf(in))
	if err != nil {
		return nil, err
	}
	return wire.CreateUser201JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func (h userRoutes) PutUser(ctx context.Context, r wire.PutUserRequestObject) (wire.PutUserResponseObject, error) {
	x := exchangeOf(ctx)
	if err := requireSameID(r.Body.ID, r.ID); err != nil {
		return nil, err
	}
	switch user, created, err := h.users.Put(x.ctx, x.caller, records.Person{ID: r.ID, Email: r.Body.Email, Name: r.Body.Name}, accessOf(r.Body)); {
	case err != nil:
		return nil, err
	case created:
		return wire.PutUser201JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
	default:
		return wire.PutUser200JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
	}
}

func accessOf(in *wire.NewUser) records.Access {
	return records.Access{Role: in.Role, Scope: records.Scope(in.AccessScope), EnvironmentIDs: in.EnvironmentIDs}
}

func (h userRoutes) ListUsers(ctx context.Context, r wire.ListUsersRequestObject) (wire.ListUsersResponseObject, error) {
	x := exchangeOf(ctx)
	among := access.UserFilter{Search: r.Params.Q, Role: r.Params.Role, Status: records.Status(r.Params.Status)}
	list, err := h.users.List(x.ctx, x.caller, among, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListUsers200JSONResponse{Data: lists.Map(list.Items, wireUser), Meta: listMeta(x, list)}, nil
}

func (h userRoutes) GetUser(ctx context.Context, r wire.GetUserRequestObject) (wire.GetUserResponseObject, error) {
	x := exchangeOf(ctx)
	user, err := h.users.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetUser200JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func (h userRoutes) UpdateUser(ctx context.Context, r wire.UpdateUserRequestObject) (wire.UpdateUserResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	change := access.UserChange{Role: in.Role, Scope: (*records.Scope)(in.AccessScope), EnvironmentIDs: in.EnvironmentIDs}
	user, err := h.users.Update(x.ctx, x.caller, r.ID, change)
	if err != nil {
		return nil, err
	}
	return wire.UpdateUser200JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func (h userRoutes) DeleteUser(ctx context.Context, r wire.DeleteUserRequestObject) (wire.DeleteUserResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteUser204Response{}, h.users.Remove(x.ctx, x.caller, r.ID)
}

func (h userRoutes) AddUserEnvironment(ctx context.Context, r wire.AddUserEnvironmentRequestObject) (wire.AddUserEnvironmentResponseObject, error) {
	x := exchangeOf(ctx)
	user, err := h.users.AddEnvironment(x.ctx, x.caller, r.ID, r.Body.EnvironmentID)
	if err != nil {
		return nil, err
	}
	return wire.AddUserEnvironment201JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func (h userRoutes) DeleteUserEnvironment(ctx context.Context, r wire.DeleteUserEnvironmentRequestObject) (wire.DeleteUserEnvironmentResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteUserEnvironment204Response{}, h.users.RemoveEnvironment(x.ctx, x.caller, r.ID, r.EnvironmentID)
}

func (h userRoutes) SuspendUser(ctx context.Context, r wire.SuspendUserRequestObject) (wire.SuspendUserResponseObject, error) {
	x := exchangeOf(ctx)
	user, err := h.users.Suspend(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.SuspendUser200JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func (h userRoutes) ReinstateUser(ctx context.Context, r wire.ReinstateUserRequestObject) (wire.ReinstateUserResponseObject, error) {
	x := exchangeOf(ctx)
	user, err := h.users.Reinstate(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.ReinstateUser200JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func (h userRoutes) ResetUserMFA(ctx context.Context, r wire.ResetUserMFARequestObject) (wire.ResetUserMFAResponseObject, error) {
	x := exchangeOf(ctx)
	user, err := h.signIn.ResetMFA(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.ResetUserMFA200JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func wireUser(u records.User) wire.User {
	return wire.User{
		ID: u.ID, Email: u.Email, Name: u.Name, Role: u.Role, Status: wire.UserStatus(u.Status),
		AccessScope: wire.AccessScope(u.Scope), Environments: lists.Map(u.Environments, wireEnvironmentRef),
		MFAEnabled: u.MFAEnabled, LastLogin: u.LastLogin, CreatedAt: u.CreatedAt,
	}
}
