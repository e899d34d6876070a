package api_test

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

const clientSecret = "the-client-secret"

// oidcWith is a connection that is never used, and so never contacted.
func oidcWith(more obj) obj {
	body := obj{"kind": "oidc", "issuer": "https://id.example", "client_id": "ambit", "client_secret": clientSecret}
	maps.Copy(body, more)
	return body
}

func TestOnlyAnOwnerSetsUpSignOn(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		helper := x.staff("platform_support")
		x.support(helper, "manager")
		for _, c := range []client{x.As(x.holder(x.model.permissions...)), x.apiKey(x.owner, "user.view").client, x.platformSession(helper)} {
			c.Post("sso-connections", oidcWith(nil)).Is(403)
			c.Post("scim-tokens", obj{"name": "mine"}).Is(403)
		}
		owner := x.session(x.owner)
		owner.Post("scim-tokens", obj{"name": "mine"}).Is(201)
		made := owner.Post("sso-connections", oidcWith(nil)).Is(201)
		require.Equal(t, x.server.URL()+"/console/sso/"+made.Text("data.id")+"/callback", made.Text("data.redirect_uri"))
		for _, r := range []*response{made, owner.Get("sso-connections"), owner.Get("audit")} {
			require.NotContains(t, string(r.Body), clientSecret)
		}
		owner.Post("console-links", obj{"user_id": x.owner}).Is(403)
	})
}

func TestAConnectionsSettingsAreChecked(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		for _, c := range []struct {
			field string
			body  obj
		}{
			{"issuer", obj{"kind": "oidc"}},
			{"client_secret", oidcWith(obj{"client_secret": nil})},
			{"issuer", oidcWith(obj{"issuer": "id.example"})},
			{"metadata_xml", oidcWith(obj{"metadata_xml": "<x/>"})},
			{"metadata_xml", obj{"kind": "saml"}},
			{"metadata_xml", obj{"kind": "saml", "metadata_xml": `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="x"/>`}},
			{"metadata_url", obj{"kind": "saml", "metadata_url": x.server.URL() + "/healthz"}},
			{"join_role", oidcWith(obj{"join_role": "owner"})},
			{"join_role", oidcWith(obj{"join_role": "boss"})},
			{"join_domains", oidcWith(obj{"join_domains": []string{"*.example.com"}})},
			{"join_domains", oidcWith(obj{"issuer": "https://accounts.google.com", "join_role": "viewer"})},
			{"group_mappings[0].group_id", oidcWith(obj{"group_mappings": []obj{{"provider_group": "a", "group_id": x.neighbour().group("")}}})},
		} {
			x.Post("sso-connections", c.body).Is(422).Has("error.details.0.field", c.field)
		}
		x.Post("batch", obj{"operations": []obj{{"method": "POST", "path": "/sso-connections", "body": oidcWith(nil)}}}).Is(422)
		require.Empty(t, x.Get("sso-connections").Column("id"))

		role, group := x.role(), x.group("")
		connection := path("sso-connections", x.Post("sso-connections", oidcWith(obj{"join_role": role, "group_mappings": []obj{{"provider_group": "a", "group_id": group}}})).Is(201).Text("data.id"))
		x.Patch(connection, obj{"issuer": "https://other.example"}).Is(422).Has("error.details.0.field", "client_secret")
		x.Delete(path("roles", role)).Is(409)
		x.Delete(path("groups", group)).Is(204)
		x.Patch(connection, obj{"join_role": ""}).Is(200).Has("data.group_mappings", []obj{}).Has("data.client_id", "ambit")
		x.Delete(path("roles", role)).Is(204)

		draft := path("sso-connections", x.Post("sso-connections", obj{"kind": "saml", "active": false}).Is(201).Text("data.id"))
		x.Patch(draft, obj{"active": true}).Is(422)
		x.Patch(draft, obj{"active": true, "metadata_url": signintest.StartQuickSAML(t, "kim@example.com").MetadataURL}).Is(200)
	})
}

func TestATenantCannotPointAmbitAtItsOwnNetwork(t *testing.T) {
	t.Parallel()
	var reached atomic.Int32
	inside := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Add(1) }))
	defer inside.Close()
	start := func(allowed ...netip.Prefix) *tenant {
		return newTenant(t, ambittest.Start(t, ambittest.Options{Adjust: func(c *server.Config) { c.SignIn.ProviderNetworks = allowed }}), modelNamed(t, "default"))
	}
	x := start()
	for _, address := range []string{inside.URL, strings.Replace(inside.URL, "http://127.0.0.1", "https://LocalHost", 1)} {
		for _, body := range []obj{{"kind": "saml", "metadata_url": address}, oidcWith(obj{"issuer": address})} {
			require.Contains(t, x.Post("sso-connections", body).Is(422).Text("error.message"), "--sso-allow-network")
		}
	}
	require.Zero(t, reached.Load())
	require.Contains(t, start(netip.MustParsePrefix("127.0.0.1/32")).Post("sso-connections", obj{"kind": "saml", "metadata_url": inside.URL}).Is(422).Text("error.message"), "not XML")
	require.EqualValues(t, 1, reached.Load())
}
