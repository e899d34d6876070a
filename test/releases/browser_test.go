package releases_test

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// browser goes through the console's sign-in pages. Those pages may change in any release, and this
// file is all that knows them.
type browser struct {
	in     *installation
	client *http.Client
	at     *url.URL
	status int
	page   string
}

var (
	formToken    = regexp.MustCompile(`name="csrf" value="([^"]+)"`)
	offeredKey   = regexp.MustCompile(`class="secret">([^<]+)<`)
	asksForACode = regexp.MustCompile(`name="code"`)
)

// visit opens a path in a new browser.
func (in *installation) visit(t *testing.T, path string) *browser {
	t.Helper()
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	b := &browser{in: in, client: &http.Client{Jar: jar, Timeout: client.Timeout}}
	answer, err := b.client.Get("http://" + in.addr + path)
	require.NoError(t, err)
	b.show(t, answer)
	return b
}

func (b *browser) show(t *testing.T, answer *http.Response) {
	t.Helper()
	defer answer.Body.Close()
	page, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	b.at, b.status, b.page = answer.Request.URL, answer.StatusCode, string(page)
}

func (b *browser) find(t *testing.T, pattern *regexp.Regexp) string {
	t.Helper()
	found := pattern.FindStringSubmatch(b.page)
	require.NotNil(t, found, "%s (%d) lacks %s:\n%s", b.at.Path, b.status, pattern, b.page)
	return found[len(found)-1]
}

// submit sends the page's form.
func (b *browser) submit(t *testing.T, fields url.Values) {
	t.Helper()
	fields.Set("csrf", b.find(t, formToken))
	answer, err := b.client.PostForm(b.at.String(), fields)
	require.NoError(t, err)
	b.show(t, answer)
}

// follow opens a sign-in link and presses its button, which leads to the second factor.
func (in *installation) follow(t *testing.T, link string) *browser {
	t.Helper()
	b := in.visit(t, link)
	require.Equal(t, http.StatusOK, b.status, "the sign-in link does not open")
	b.submit(t, url.Values{})
	b.find(t, asksForACode)
	return b
}

// join accepts an invitation through its link, which leads to the second factor.
func (in *installation) join(t *testing.T, link, name string) *browser {
	t.Helper()
	b := in.visit(t, link)
	require.Equal(t, http.StatusOK, b.status, "the invitation's link does not open")
	b.submit(t, url.Values{"name": {name}})
	return b
}

// enrol takes up the second factor that the page offers, and returns its secret.
func (b *browser) enrol(t *testing.T) string {
	t.Helper()
	app := signintest.Authenticator{Secret: b.find(t, offeredKey)}
	b.submit(t, url.Values{"code": {app.Code(t)}})
	return app.Secret
}

// enterCode answers with a second factor that was enrolled before.
func (b *browser) enterCode(t *testing.T, secret string) {
	t.Helper()
	require.False(t, offeredKey.MatchString(b.page), "the console has forgotten a second factor, and offers a new one")
	app := signintest.Authenticator{Secret: secret}
	app.Code(t) // an enrolment moments ago has spent this code, so the next is used
	b.submit(t, url.Values{"code": {app.Code(t)}})
}

// session returns the token of the browser's session, or "" if it has none.
func (b *browser) session() string {
	for _, cookie := range b.client.Jar.Cookies(b.at) {
		if cookie.Name == "ambit_session" {
			return cookie.Value
		}
	}
	return ""
}

// identity is the part of GET /me that says who has signed in.
type identity struct {
	Email, Role  string
	PlatformRole string `json:"platform_role"`
}

func (b *browser) signedInAs(t *testing.T) identity {
	t.Helper()
	require.NotEmpty(t, b.session(), "the sign-in ended at %s with status %d", b.at.Path, b.status)
	b.in.secrets.Tokens["browser"] = b.session()
	return fetch[identity](t, b.in, caller{As: "browser"}.api("GET /me", ""))
}

// loginLink returns the path of a new operator's link. Without a tenant, it is for a platform role.
func (in *installation) loginLink(t *testing.T, tenant, user string) string {
	t.Helper()
	return pathOf(t, decode[struct{ URL string }](t, in.run(t, "login-link", "--json", "--tenant="+tenant, user)).URL)
}

// pathOf drops a link's host, since each server here has an address of its own.
func pathOf(t *testing.T, link string) string {
	t.Helper()
	parsed, err := url.Parse(link)
	require.NoError(t, err)
	return parsed.RequestURI()
}
