package console

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/provisioning"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/schema"
)

// Owns reports whether the person may do in the tenant what only its owner may.
func (v *visit) Owns() bool {
	return v.carriesEverything() || v.Me.User != nil && v.Me.User.Assignment().IsOwner(v.Model)
}

type signOnPage struct {
	Connections []signon.Connection
	Tokens      []provisioning.Token
	SCIMURL     string
	Provisioned provisioning.Counts
}

func signOn(v *visit) error {
	if v.Me.Tenant == nil {
		return errNoTenant
	}
	all := paging.Page{Limit: paging.MaxLimit}
	connections, connectionsErr := v.signOn.List(v.ctx, v.caller, all)
	tokens, tokensErr := v.provisioning.Tokens(v.ctx, v.caller, all)
	counts, err := v.provisioning.Count(v.ctx, v.caller)
	if err := cmp.Or(connectionsErr, tokensErr, err); err != nil {
		return err
	}
	return v.render("sign_on", signOnPage{connections.Items, tokens.Items, v.provisioning.BaseURL, counts})
}

// addConnection makes one that is turned off, since a provider asks for its URLs before it gives its own details.
func addConnection(v *visit) error {
	k, err := v.signOn.Create(v.ctx, v.caller, signon.Kind(v.Field("kind")), signon.Settings{Name: new(v.Field("name")), Active: new(false)})
	if err != nil {
		return err
	}
	return v.redirect(v.ConnectionURL(k.ID))
}

type madeToken struct{ URL, Token string }

func createSCIMToken(v *visit) error {
	secret, err := once(v, func(c *request.Caller) (string, error) {
		token, err := v.provisioning.CreateToken(v.ctx, c, v.Field("name"))
		if err != nil {
			return "", err
		}
		return token.Secret, nil
	})
	if err != nil {
		return err
	}
	return v.render("scim_token_made", madeToken{v.provisioning.BaseURL, secret})
}

func revokeSCIMToken(v *visit) error {
	if !v.confirmed() {
		return v.ask("Revoke this token?", "The provider can then no longer add or suspend people with it. Those whom it has added stay.", "Revoke")
	}
	return v.done(v.provisioning.RevokeToken(v.ctx, v.caller, v.posted("token")), v.Here(), "The token is revoked.")
}

// noteManaged finds out which of the members and groups on a page the identity provider manages, for Managed.
func (v *visit) noteManaged(users, groups []string) (err error) {
	if v.May(schema.ViewUsers) {
		v.Managed, err = v.provisioning.Managed(v.ctx, v.caller, users, groups)
	}
	return err
}
