package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// groupRoutes answers the routes about groups, their members and their subgroups.
type groupRoutes struct{ groups access.Groups }

func (h groupRoutes) CreateGroup(ctx context.Context, r wire.CreateGroupRequestObject) (wire.CreateGroupResponseObject, error) {
	x := exchangeOf(ctx)
	group, err := h.groups.Create(x.ctx, x.caller, r.Body.ID, groupSettingsOf(r.Body))
	if err != nil {
		return nil, err
	}
	return wire.CreateGroup201JSONResponse{Data: wireGroup(*group), Meta: x.meta()}, nil
}

func (h groupRoutes) ListGroups(ctx context.Context, r wire.ListGroupsRequestObject) (wire.ListGroupsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.groups.List(x.ctx, x.caller, r.Params.Q, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListGroups200JSONResponse{Data: lists.Map(list.Items, wireGroup), Meta: listMeta(x, list)}, nil
}

func (h groupRoutes) GetGroup(ctx context.Context, r wire.GetGroupRequestObject) (wire.GetGroupResponseObject, error) {
	x := exchangeOf(ctx)
	group, err := h.groups.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetGroup200JSONResponse{Data: wireGroup(*group), Meta: x.meta()}, nil
}

func (h groupRoutes) PutGroup(ctx context.Context, r wire.PutGroupRequestObject) (wire.PutGroupResponseObject, error) {
	x := exchangeOf(ctx)
	if err := requireSameID(r.Body.ID, r.ID); err != nil {
		return nil, err
	}
	switch group, created, err := h.groups.Put(x.ctx, x.caller, r.ID, groupSettingsOf(r.Body)); {
	case err != nil:
		return nil, err
	case created:
		return wire.PutGroup201JSONResponse{Data: wireGroup(*group), Meta: x.meta()}, nil
	default:
		return wire.PutGroup200JSONResponse{Data: wireGroup(*group), Meta: x.meta()}, nil
	}
}

func (h groupRoutes) UpdateGroup(ctx context.Context, r wire.UpdateGroupRequestObject) (wire.UpdateGroupResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	group, err := h.groups.Update(x.ctx, x.caller, r.ID, access.GroupChange{
		Name: in.Name, UserChange: access.UserChange{Role: in.Role.Value, Scope: (*records.Scope)(in.AccessScope), EnvironmentIDs: in.EnvironmentIDs},
	})
	if err != nil {
		return nil, err
	}
	return wire.UpdateGroup200JSONResponse{Data: wireGroup(*group), Meta: x.meta()}, nil
}

func (h groupRoutes) DeleteGroup(ctx context.Context, r wire.DeleteGroupRequestObject) (wire.DeleteGroupResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteGroup204Response{}, h.groups.Delete(x.ctx, x.caller, r.ID)
}

func (h groupRoutes) ListGroupMembers(ctx context.Context, r wire.ListGroupMembersRequestObject) (wire.ListGroupMembersResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.groups.Members(x.ctx, x.caller, r.ID, r.Params.Nested, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListGroupMembers200JSONResponse{Data: lists.Map(list.Items, wireGroupMember), Meta: listMeta(x, list)}, nil
}

func (h groupRoutes) PutGroupMember(ctx context.Context, r wire.PutGroupMemberRequestObject) (wire.PutGroupMemberResponseObject, error) {
	x := exchangeOf(ctx)
	member, err := h.groups.SetMember(x.ctx, x.caller, r.ID, r.UserID, r.Body.ExpiresAt)
	if err != nil {
		return nil, err
	}
	return wire.PutGroupMember200JSONResponse{Data: wireGroupMember(*member), Meta: x.meta()}, nil
}

func (h groupRoutes) DeleteGroupMember(ctx context.Context, r wire.DeleteGroupMemberRequestObject) (wire.DeleteGroupMemberResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteGroupMember204Response{}, h.groups.RemoveMember(x.ctx, x.caller, r.ID, r.UserID)
}

func (h groupRoutes) ListSubgroups(ctx context.Context, r wire.ListSubgroupsRequestObject) (wire.ListSubgroupsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.groups.Subgroups(x.ctx, x.caller, r.ID, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListSubgroups200JSONResponse{Data: lists.Map(list.Items, wireGroup), Meta: listMeta(x, list)}, nil
}

func (h groupRoutes) PutSubgroup(ctx context.Context, r wire.PutSubgroupRequestObject) (wire.PutSubgroupResponseObject, error) {
	x := exchangeOf(ctx)
	child, err := h.groups.AddSubgroup(x.ctx, x.caller, r.ID, r.ChildID)
	if err != nil {
		return nil, err
	}
	return wire.PutSubgroup200JSONResponse{Data: wireGroup(*child), Meta: x.meta()}, nil
}

func (h groupRoutes) DeleteSubgroup(ctx context.Context, r wire.DeleteSubgroupRequestObject) (wire.DeleteSubgroupResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteSubgroup204Response{}, h.groups.RemoveSubgroup(x.ctx, x.caller, r.ID, r.ChildID)
}

func (h groupRoutes) ListUserGroups(ctx context.Context, r wire.ListUserGroupsRequestObject) (wire.ListUserGroupsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.groups.Of(x.ctx, x.caller, r.ID, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListUserGroups200JSONResponse{Data: lists.Map(list.Items, wireUserGroup), Meta: listMeta(x, list)}, nil
}

func groupSettingsOf(in *wire.NewGroup) access.GroupSettings {
	return access.GroupSettings{Name: in.Name, Access: records.Access{Role: in.Role, Scope: records.Scope(in.AccessScope), EnvironmentIDs: in.EnvironmentIDs}}
}

func wireGroup(g records.Group) wire.Group {
	return wire.Group{
		ID: g.ID, Name: g.Name, Role: orNull(g.Role), AccessScope: wire.AccessScope(g.Scope),
		EnvironmentIDs: records.EnvironmentIDs(g.Environments), Environments: lists.Map(g.Environments, wireEnvironmentRef), CreatedAt: g.CreatedAt,
	}
}

func wireUserGroup(in records.UserGroup) wire.UserGroup {
	g := wireGroup(*in.Group)
	return wire.UserGroup{
		ID: g.ID, Name: g.Name, Role: g.Role, AccessScope: g.AccessScope, EnvironmentIDs: g.EnvironmentIDs, Environments: g.Environments, CreatedAt: g.CreatedAt,
		Direct: in.Direct, Via: in.Chain[:len(in.Chain)-1], ExpiresAt: records.DeadlineOf(in.Until),
	}
}

func wireGroupMember(m records.GroupMember) wire.GroupMember {
	return wire.GroupMember{
		UserID: m.ID, Email: m.Email, Name: m.Name, Status: wire.UserStatus(m.Status), Direct: m.Direct, ExpiresAt: m.ExpiresAt, CreatedAt: m.CreatedAt,
	}
}
