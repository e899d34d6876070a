package signintest

import (
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/sso"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// Claims are what an OpenID provider says of one person.
type Claims struct {
	Email    string   `json:"email"`
	Verified *bool    `json:"email_verified,omitempty"`
	Name     string   `json:"name,omitempty"`
	Groups   []string `json:"groups,omitempty"`
}

// OIDCProvider is the npm package oidc-provider, with its own pages, at localhost. A person's login is their subject, and any password will do.
type OIDCProvider struct{ Issuer string }

// StartOIDCProvider runs an OIDCProvider for some people, by their logins, until the test ends.
func StartOIDCProvider(t testing.TB, people map[string]Claims) OIDCProvider {
	t.Helper()
	node, addr := testenv.Tool(t, "node"), testenv.FreeAddr(t)
	folder := filepath.Join(testenv.Root(t), "internal", "testkit", "signintest", "oidc-provider")
	if _, err := os.Stat(filepath.Join(folder, "node_modules")); err != nil {
		testenv.Missing(t, "oidc-provider is not installed: run make providers")
	}
	accounts, err := json.Marshal(people)
	require.NoError(t, err)
	_, port, _ := strings.Cut(addr, ":")
	testenv.Start(t, exec.Command(node, filepath.Join(folder, "serve.js"), port, string(accounts))).Await(t, testenv.Listening(addr))
	return OIDCProvider{"http://localhost:" + port}
}

// Register makes a client with a redirect URI, as an administrator would.
func (p OIDCProvider) Register(t testing.TB, redirectURI string) sso.Config {
	t.Helper()
	answer, err := http.Post(p.Issuer+"/reg", "application/json", strings.NewReader(`{"redirect_uris": [`+strconv.Quote(redirectURI)+`]}`))
	require.NoError(t, err)
	defer answer.Body.Close()
	require.Equal(t, http.StatusCreated, answer.StatusCode)
	var client struct {
		ID     string `json:"client_id"`
		Secret string `json:"client_secret"`
	}
	require.NoError(t, json.NewDecoder(answer.Body).Decode(&client))
	return sso.Config{Issuer: p.Issuer, ClientID: client.ID, ClientSecret: client.Secret}
}
