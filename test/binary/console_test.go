package binary_test

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// signIn creates a tenant, follows its owner's sign-in link, and returns the page on which that ends.
func signIn(t *testing.T, server *exec.Cmd) (r running, page string) {
	t.Helper()
	r = serve(t, server)
	output(t, ambit(t, server.Dir, "tenants", "create", "acme", "--owner", "ada", "--owner-email", "ada@example.com"))
	link := strings.TrimSpace(output(t, ambit(t, server.Dir, "login-link", "--tenant", "acme", "ada")))
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	browser := &http.Client{Jar: jar, Timeout: client.Timeout}
	token := captured(t, `name="csrf" value="([^"]+)"`, bodyOf(t, func() (*http.Response, error) { return browser.Get(link) }))
	return r, bodyOf(t, func() (*http.Response, error) { return browser.PostForm(link, url.Values{"csrf": {token}}) })
}

func bodyOf(t *testing.T, ask func() (*http.Response, error)) string {
	t.Helper()
	answer, err := ask()
	require.NoError(t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, answer.StatusCode, "%s", body)
	return string(body)
}

func captured(t *testing.T, pattern, page string) string {
	t.Helper()
	found := regexp.MustCompile(pattern).FindStringSubmatch(page)
	require.NotNil(t, found, "no %s in %s", pattern, page)
	return found[1]
}

func TestByDefaultTheConsoleIsAmbitsAndAsksForASecondFactor(t *testing.T) {
	t.Parallel()
	_, page := signIn(t, ambit(t, t.TempDir(), "serve"))
	require.Contains(t, captured(t, `<title>(.*)</title>`, page), "Ambit")
	require.Contains(t, page, `name="code"`)
}

func TestSettingsBrandTheConsoleAndMakeTheSecondFactorOptional(t *testing.T) {
	t.Parallel()
	const logo = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></svg>`
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "logo.svg"), []byte(logo), 0o600))
	r, page := signIn(t, ambit(t, dir, "serve", "--optional-mfa", "--brand-name", "Northwind Cloud", "--brand-color", "0b6e4f", "--brand-logo", "logo.svg"))
	require.Contains(t, captured(t, `<title>(.*)</title>`, page), "Northwind Cloud")
	require.NotContains(t, page, `name="code"`)
	require.Contains(t, page, "Sign out")

	linked := func(pattern string) string {
		return bodyOf(t, func() (*http.Response, error) { return client.Get("http://" + r.addr + captured(t, pattern, page)) })
	}
	require.Equal(t, logo, linked(`rel="icon" href="([^"]+)"`))
	require.Contains(t, linked(`(?s).*rel="stylesheet" href="([^"]+)"`), "#0b6e4f")
}
