package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// invitationRoutes answers the routes about invitations.
type invitationRoutes struct{ invitations access.Invitations }

func (h invitationRoutes) InviteUser(ctx context.Context, r wire.InviteUserRequestObject) (wire.InviteUserResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	offered := records.Access{Role: in.Role, Scope: records.Scope(in.AccessScope), EnvironmentIDs: in.EnvironmentIDs}
	invitation, err := h.invitations.Send(x.ctx, x.caller, access.NewInvitation{Email: in.Email, Access: offered, GroupIDs: in.GroupIDs, ExpiresAt: in.ExpiresAt})
	if err != nil {
		return nil, err
	}
	return wire.InviteUser201JSONResponse{Data: wireInvitation(*invitation), Meta: x.meta()}, nil
}

func (h invitationRoutes) ListInvitations(ctx context.Context, r wire.ListInvitationsRequestObject) (wire.ListInvitationsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.invitations.List(x.ctx, x.caller, records.InvitationStatus(r.Params.Status), page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListInvitations200JSONResponse{Data: lists.Map(list.Items, wireInvitation), Meta: listMeta(x, list)}, nil
}

func (h invitationRoutes) AcceptInvitation(ctx context.Context, r wire.AcceptInvitationRequestObject) (wire.AcceptInvitationResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	user, err := h.invitations.Accept(x.ctx, x.caller, in.Token, records.Person{ID: in.UserID, Email: in.Email, Name: in.Name})
	if err != nil {
		return nil, err
	}
	return wire.AcceptInvitation200JSONResponse{Data: wireUser(*user), Meta: x.meta()}, nil
}

func (h invitationRoutes) RevokeInvitation(ctx context.Context, r wire.RevokeInvitationRequestObject) (wire.RevokeInvitationResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.RevokeInvitation204Response{}, h.invitations.Revoke(x.ctx, x.caller, r.ID)
}

func (h invitationRoutes) ResendInvitation(ctx context.Context, r wire.ResendInvitationRequestObject) (wire.ResendInvitationResponseObject, error) {
	x := exchangeOf(ctx)
	invitation, err := h.invitations.Resend(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.ResendInvitation200JSONResponse{Data: wireInvitation(*invitation), Meta: x.meta()}, nil
}

func wireInvitation(i records.Invitation) wire.Invitation {
	return wire.Invitation{
		ID: i.ID, Email: i.Email, Role: i.Role, AccessScope: wire.AccessScope(i.Scope),
		Environments:   lists.Map(i.Environments, wireEnvironmentRef),
		EnvironmentIDs: lists.Map(i.Environments, func(e records.Environment) string { return e.ID }),
		GroupIDs:       i.GroupIDs,
		Status:         wire.InvitationStatus(i.Status), InvitedBy: orNull(i.InvitedBy),
		ExpiresAt: i.ExpiresAt, CreatedAt: i.CreatedAt, Token: i.Token,
		MailStatus: wire.MailStatus(i.MailStatus), MailError: orNull(i.MailError),
	}
}
