package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// resourceRoutes answers the routes about resources and the roles on them.
type resourceRoutes struct{ resources access.Resources }

func (h resourceRoutes) CreateResource(ctx context.Context, r wire.CreateResourceRequestObject) (wire.CreateResourceResponseObject, error) {
	x := exchangeOf(ctx)
	resource, err := h.resources.Create(x.ctx, x.caller, newResource(r.Type, r.Body.ID, r.Body))
	if err != nil {
		return nil, err
	}
	return wire.CreateResource201JSONResponse{Data: wireResource(*resource), Meta: x.meta()}, nil
}

func (h resourceRoutes) PutResource(ctx context.Context, r wire.PutResourceRequestObject) (wire.PutResourceResponseObject, error) {
	x := exchangeOf(ctx)
	if err := requireSameID(r.Body.ID, r.ID); err != nil {
		return nil, err
	}
	switch resource, created, err := h.resources.Put(x.ctx, x.caller, newResource(r.Type, r.ID, r.Body)); {
	case err != nil:
		return nil, err
	case created:
		return wire.PutResource201JSONResponse{Data: wireResource(*resource), Meta: x.meta()}, nil
	default:
		return wire.PutResource200JSONResponse{Data: wireResource(*resource), Meta: x.meta()}, nil
	}
}

func newResource(resourceType, id string, in *wire.NewResource) access.NewResource {
	return access.NewResource{Ref: records.Ref{Type: resourceType, ID: id}, Name: in.Name, Parent: refOf(in.Parent), OwnerID: in.OwnerID}
}

func (h resourceRoutes) ListResources(ctx context.Context, r wire.ListResourcesRequestObject) (wire.ListResourcesResponseObject, error) {
	x := exchangeOf(ctx)
	among := access.ResourceFilter{
		Type: r.Type, Parent: records.Ref{Type: r.Params.ParentType, ID: r.Params.ParentID}, OwnerID: r.Params.OwnerID, Search: r.Params.Q,
	}
	list, err := h.resources.List(x.ctx, x.caller, among, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListResources200JSONResponse{Data: lists.Map(list.Items, wireResource), Meta: listMeta(x, list)}, nil
}

func (h resourceRoutes) GetResource(ctx context.Context, r wire.GetResourceRequestObject) (wire.GetResourceResponseObject, error) {
	x := exchangeOf(ctx)
	resource, err := h.resources.Get(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID})
	if err != nil {
		return nil, err
	}
	return wire.GetResource200JSONResponse{Data: wireResource(*resource), Meta: x.meta()}, nil
}

func (h resourceRoutes) UpdateResource(ctx context.Context, r wire.UpdateResourceRequestObject) (wire.UpdateResourceResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	change := access.ResourceChange{Name: in.Name, OwnerID: in.OwnerID.Value}
	if in.Parent.Value != nil {
		change.Parent = new(refOf(*in.Parent.Value))
	}
	resource, err := h.resources.Update(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID}, change)
	if err != nil {
		return nil, err
	}
	return wire.UpdateResource200JSONResponse{Data: wireResource(*resource), Meta: x.meta()}, nil
}

func (h resourceRoutes) DeleteResource(ctx context.Context, r wire.DeleteResourceRequestObject) (wire.DeleteResourceResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteResource204Response{}, h.resources.Delete(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID})
}

func (h resourceRoutes) ListResourceMembers(ctx context.Context, r wire.ListResourceMembersRequestObject) (wire.ListResourceMembersResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.resources.Members(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID}, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListResourceMembers200JSONResponse{Data: lists.Map(list.Items, wireResourceMember), Meta: listMeta(x, list)}, nil
}

func (h resourceRoutes) PutResourceMember(ctx context.Context, r wire.PutResourceMemberRequestObject) (wire.PutResourceMemberResponseObject, error) {
	x := exchangeOf(ctx)
	member, err := h.resources.SetMember(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID}, r.UserID, resourceRoleOf(r.Body))
	if err != nil {
		return nil, err
	}
	return wire.PutResourceMember200JSONResponse{Data: wireResourceMember(*member), Meta: x.meta()}, nil
}

func (h resourceRoutes) DeleteResourceMember(ctx context.Context, r wire.DeleteResourceMemberRequestObject) (wire.DeleteResourceMemberResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteResourceMember204Response{}, h.resources.RemoveMember(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID}, r.UserID)
}

func (h resourceRoutes) ListResourceGroups(ctx context.Context, r wire.ListResourceGroupsRequestObject) (wire.ListResourceGroupsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.resources.Groups(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID}, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListResourceGroups200JSONResponse{Data: lists.Map(list.Items, wireResourceGroup), Meta: listMeta(x, list)}, nil
}

func (h resourceRoutes) PutResourceGroup(ctx context.Context, r wire.PutResourceGroupRequestObject) (wire.PutResourceGroupResponseObject, error) {
	x := exchangeOf(ctx)
	group, err := h.resources.SetGroup(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID}, r.GroupID, resourceRoleOf(r.Body))
	if err != nil {
		return nil, err
	}
	return wire.PutResourceGroup200JSONResponse{Data: wireResourceGroup(*group), Meta: x.meta()}, nil
}

func (h resourceRoutes) DeleteResourceGroup(ctx context.Context, r wire.DeleteResourceGroupRequestObject) (wire.DeleteResourceGroupResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteResourceGroup204Response{}, h.resources.RemoveGroup(x.ctx, x.caller, records.Ref{Type: r.Type, ID: r.ID}, r.GroupID)
}

func resourceRoleOf(in *wire.ResourceRole) access.ResourceRole {
	return access.ResourceRole{Role: in.Role, ExpiresAt: in.ExpiresAt}
}

func wireResourceGroup(g records.ResourceGroup) wire.ResourceGroup {
	return wire.ResourceGroup{GroupID: g.GroupID, Name: g.Name, Role: g.Role, ExpiresAt: g.ExpiresAt, CreatedAt: g.CreatedAt}
}

func refOf(o wire.ObjectRef) records.Ref { return records.Ref{Type: o.Type, ID: o.ID} }

func wireObject(r records.Ref) wire.Object { return wire.Object{Type: r.Type, ID: r.ID} }

func wireResource(r records.Resource) wire.Resource {
	return wire.Resource{
		Type: r.Type, ID: r.ID, Name: r.Name, Parent: wireObject(r.Parent),
		EnvironmentID: orNull(r.EnvironmentID), OwnerID: orNull(r.OwnerID), CreatedAt: r.CreatedAt,
	}
}

func wireResourceMember(m records.ResourceMember) wire.ResourceMember {
	return wire.ResourceMember{UserID: m.UserID, Email: m.Email, Name: m.Name, Role: m.Role, ExpiresAt: m.ExpiresAt, CreatedAt: m.CreatedAt}
}
