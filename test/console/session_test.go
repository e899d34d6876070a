package console

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

func TestOnlyASessionAndItsOwnFormsGetIn(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	s.admin.Post("tenants", object{"id": "globex", "owner": object{"id": demo.Owner}}).Is(201)
	apiKey := s.acme.As(demo.Owner).Post("api-keys", object{}).Is(201).Text("data.token")
	for _, token := range []string{"", "ambit_session_unknown", ambittest.ServiceKey, s.CheckKey, apiKey} {
		require.Equal(t, "/console/signin", s.holding(token).open("/team?tenant=acme").Request.URL.Path)
	}

	owner := s.as(demo.Tenant, demo.Owner)
	owner.open("/team?tenant=globex").says(403, "another tenant")
	settings := owner.open("/settings")
	policy := settings.Header.Get("Content-Security-Policy")
	require.Contains(t, policy, "default-src 'none'")
	require.Contains(t, policy, "frame-ancestors 'none'")
	require.NotContains(t, policy, "unsafe")
	require.Equal(t, "no-store", settings.Header.Get("Cache-Control"))

	for _, token := range []string{"", s.as(demo.Tenant, demo.Owner).open("/settings").fields("rename").Get("csrf")} {
		fields := settings.fields("rename", "name", "Renamed")
		fields.Set("csrf", token)
		settings.post(fields).says(403, "out of date")
	}
	request, err := http.NewRequest("POST", settings.Request.URL.String(), strings.NewReader(settings.fields("rename", "name", "Renamed").Encode()))
	require.NoError(t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Sec-Fetch-Site", "same-site")
	owner.read(owner.client.Do(request)).says(403, "another site")
	s.admin.Get("tenants/acme").Has("data.name", "Acme")

	owner.open("/nowhere").says(404, "There is no such page.")
	s.admin.Put("platform/users/"+demo.Owner, object{"active": false}).Is(200)
	settings.send("rename", "name", "Renamed").says(200, "Your session has ended.")
}

func TestCookiesFollowThePublicURL(t *testing.T) {
	s := startSite(t, "default", server.SignIn{PublicURL: "https://access.example.com", OptionalMFA: true})
	link := strings.TrimPrefix(s.link(demo.Tenant, demo.Owner), "https://access.example.com")
	cookies := s.holding("").follow(link).says(200).Cookies()
	require.NotEmpty(t, cookies)
	for _, c := range cookies {
		require.True(t, strings.HasPrefix(c.Name, "__Host-") && c.Path == "/" && c.Secure && c.HttpOnly && c.SameSite == http.SameSiteLaxMode, c.String())
	}
}
