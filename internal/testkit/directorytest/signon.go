package directorytest

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/internal/sso"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// SignedOn is a member who has signed in for the product, and whose code has yet to be exchanged.
type SignedOn struct {
	ConnectionID string `json:"connection_id"`
	Code         string `json:"code"`
}

// SignOn gives a tenant a connection, and has the member with an address sign in through it.
func SignOn(t testing.TB, d *directory.Directory, tenant, email string) SignedOn {
	t.Helper()
	ctx, provider, browser := t.Context(), signintest.StartProvider(t), sso.NewAttempt()
	provider.Expect(email, true)
	client := provider.Config
	connection, err := d.SignOn.Create(ctx, request.Operator(tenant), signon.OIDC,
		signon.Settings{Issuer: &client.Issuer, ClientID: &client.ClientID, ClientSecret: &client.ClientSecret, TrustMFA: new(true)})
	require.NoError(t, err)
	page, err := d.SignOn.Begin(ctx, connection.ID, browser)
	require.NoError(t, err)
	visit, err := (&http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}).Get(page.URL)
	require.NoError(t, err)
	require.NoError(t, visit.Body.Close())
	callback, err := visit.Location()
	require.NoError(t, err)
	answer, err := d.SignOn.Conclude(ctx, connection.ID, browser, callback.Query())
	require.NoError(t, err)
	step, err := d.SignOn.Admit(ctx, answer, "", signin.Errand{ReturnURL: signintest.ReturnURL})
	require.NoError(t, err)
	return SignedOn{connection.ID, step.Return.Code}
}
