package api

import (
	"context"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/provisioning"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sso"
)

// signOnRoutes answers the routes about connections, SCIM tokens, and the hand-over between the product and the console.
type signOnRoutes struct {
	connections  *signon.Part
	provisioning *provisioning.Part
	signIn       *signin.Part
}

func (h signOnRoutes) CreateSSOConnection(ctx context.Context, r wire.CreateSSOConnectionRequestObject) (wire.CreateSSOConnectionResponseObject, error) {
	x, in := exchangeOf(ctx), r.Body
	connection, err := h.connections.Create(x.ctx, x.caller, signon.Kind(in.Kind), settingsOf(wire.SSOConnectionChange{
		Name: in.Name, Issuer: in.Issuer, ClientID: in.ClientID, ClientSecret: in.ClientSecret, MetadataXML: in.MetadataXML, MetadataURL: in.MetadataURL,
		Attributes: in.Attributes, Active: in.Active, Required: in.Required, TrustMFA: in.TrustMFA,
		JoinRole: in.JoinRole, JoinDomains: in.JoinDomains, GroupMappings: in.GroupMappings,
	}))
	if err != nil {
		return nil, err
	}
	return wire.CreateSSOConnection201JSONResponse{Data: wireConnection(*connection), Meta: x.meta()}, nil
}

func (h signOnRoutes) ListSSOConnections(ctx context.Context, r wire.ListSSOConnectionsRequestObject) (wire.ListSSOConnectionsResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.connections.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListSSOConnections200JSONResponse{Data: lists.Map(list.Items, wireConnection), Meta: listMeta(x, list)}, nil
}

func (h signOnRoutes) GetSSOConnection(ctx context.Context, r wire.GetSSOConnectionRequestObject) (wire.GetSSOConnectionResponseObject, error) {
	x := exchangeOf(ctx)
	connection, err := h.connections.Get(x.ctx, x.caller, r.ID)
	if err != nil {
		return nil, err
	}
	return wire.GetSSOConnection200JSONResponse{Data: wireConnection(*connection), Meta: x.meta()}, nil
}

func (h signOnRoutes) UpdateSSOConnection(ctx context.Context, r wire.UpdateSSOConnectionRequestObject) (wire.UpdateSSOConnectionResponseObject, error) {
	x := exchangeOf(ctx)
	connection, err := h.connections.Update(x.ctx, x.caller, r.ID, settingsOf(*r.Body))
	if err != nil {
		return nil, err
	}
	return wire.UpdateSSOConnection200JSONResponse{Data: wireConnection(*connection), Meta: x.meta()}, nil
}

func (h signOnRoutes) DeleteSSOConnection(ctx context.Context, r wire.DeleteSSOConnectionRequestObject) (wire.DeleteSSOConnectionResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.DeleteSSOConnection204Response{}, h.connections.Delete(x.ctx, x.caller, r.ID)
}

func (h signOnRoutes) UnlinkSSOUser(ctx context.Context, r wire.UnlinkSSOUserRequestObject) (wire.UnlinkSSOUserResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.UnlinkSSOUser204Response{}, h.connections.Unlink(x.ctx, x.caller, r.ID, r.UserID)
}

func (h signOnRoutes) CreateSCIMToken(ctx context.Context, r wire.CreateSCIMTokenRequestObject) (wire.CreateSCIMTokenResponseObject, error) {
	x := exchangeOf(ctx)
	token, err := h.provisioning.CreateToken(x.ctx, x.caller, r.Body.Name)
	if err != nil {
		return nil, err
	}
	return wire.CreateSCIMToken201JSONResponse{Data: h.wireToken(*token), Meta: x.meta()}, nil
}

func (h signOnRoutes) ListSCIMTokens(ctx context.Context, r wire.ListSCIMTokensRequestObject) (wire.ListSCIMTokensResponseObject, error) {
	x := exchangeOf(ctx)
	list, err := h.provisioning.Tokens(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.ListSCIMTokens200JSONResponse{Data: lists.Map(list.Items, h.wireToken), Meta: listMeta(x, list)}, nil
}

func (h signOnRoutes) RevokeSCIMToken(ctx context.Context, r wire.RevokeSCIMTokenRequestObject) (wire.RevokeSCIMTokenResponseObject, error) {
	x := exchangeOf(ctx)
	return wire.RevokeSCIMToken204Response{}, h.provisioning.RevokeToken(x.ctx, x.caller, r.ID)
}

func (h signOnRoutes) ExchangeSignIn(ctx context.Context, r wire.ExchangeSignInRequestObject) (wire.ExchangeSignInResponseObject, error) {
	x := exchangeOf(ctx)
	in, err := h.signIn.Exchange(x.ctx, x.caller, r.Body.Code)
	if err != nil {
		return nil, err
	}
	return wire.ExchangeSignIn200JSONResponse{Data: wire.SignIn{User: wireUser(*in.User), Tenant: wireTenant(*in.Tenant), Session: wireSession(*in.Session)}, Meta: x.meta()}, nil
}

func (h signOnRoutes) CreateConsoleLink(ctx context.Context, r wire.CreateConsoleLinkRequestObject) (wire.CreateConsoleLinkResponseObject, error) {
	x := exchangeOf(ctx)
	link, err := h.signIn.CreateConsoleLink(x.ctx, x.caller, r.Body.UserID, r.Body.ReturnURL)
	if err != nil {
		return nil, err
	}
	return wire.CreateConsoleLink201JSONResponse{Data: wire.ConsoleLink{URL: link.URL, ExpiresAt: link.ExpiresAt}, Meta: x.meta()}, nil
}

func settingsOf(in wire.SSOConnectionChange) signon.Settings {
	s := signon.Settings{
		Name: in.Name, Issuer: in.Issuer, ClientID: in.ClientID, ClientSecret: in.ClientSecret, MetadataXML: in.MetadataXML, MetadataURL: in.MetadataURL,
		Active: in.Active, Required: in.Required, TrustMFA: in.TrustMFA, JoinRole: in.JoinRole, JoinDomains: in.JoinDomains,
	}
	if a := in.Attributes; a != nil {
		s.Attributes = &sso.Names{Subject: a.Subject, Email: a.Email, Name: a.Name, Groups: a.Groups}
	}
	if in.GroupMappings != nil {
		s.GroupMappings = new(lists.Map(*in.GroupMappings, func(m wire.SSOGroupMapping) signon.GroupMapping {
			return signon.GroupMapping{ProviderGroup: m.ProviderGroup, GroupID: m.GroupID}
		}))
	}
	return s
}

func wireConnection(k signon.Connection) wire.SSOConnection {
	w := wire.SSOConnection{
		ID: k.ID, Kind: wire.SSOKind(k.Kind), Name: k.Name, Issuer: k.Issuer, ClientID: k.ClientID, MetadataURL: k.MetadataURL,
		Attributes: wire.SSOAttributes{Subject: k.Attributes.Subject, Email: k.Attributes.Email, Name: k.Attributes.Name, Groups: k.Attributes.Groups},
		Active:     k.Active, Required: k.Required, TrustMFA: k.TrustMFA, JoinRole: k.JoinRole, JoinDomains: orEmpty(k.JoinDomains),
		GroupMappings: lists.Map(k.GroupMappings, func(m signon.GroupMapping) wire.SSOGroupMapping {
			return wire.SSOGroupMapping{ProviderGroup: m.ProviderGroup, GroupID: m.GroupID}
		}),
		SignInURL: k.Start, LastWorkedAt: k.WorkedAt, CreatedAt: k.CreatedAt,
	}
	if k.Kind == signon.SAML {
		w.ACSURL, w.EntityID, w.SPMetadataURL = k.Callback, k.EntityID, k.EntityID
	} else {
		w.RedirectURI = k.Callback
	}
	return w
}

func (h signOnRoutes) wireToken(t provisioning.Token) wire.SCIMToken {
	return wire.SCIMToken{ID: t.ID, Name: t.Name, BaseURL: h.provisioning.BaseURL, LastUsedAt: t.LastUsedAt, CreatedAt: t.CreatedAt, Token: t.Secret}
}
