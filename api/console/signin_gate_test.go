package console_test

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// gate is an installation in which ada@example.com, with the ID ada, owns the tenant acme.
type gate struct {
	*ambittest.Server
	t     *testing.T
	admin ambittest.Client
}

func startGate(t *testing.T, mode ambittest.Mode, signIn server.SignIn) gate {
	t.Helper()
	s := ambittest.Start(t, ambittest.Options{Mode: mode, Adjust: func(c *server.Config) { c.SignIn = signIn }})
	g := gate{s, t, s.Admin(t)}
	g.addTenant("acme", "ada", "ada@example.com")
	return g
}

func (g gate) addTenant(id, owner, email string) {
	g.t.Helper()
	g.admin.Post("tenants", ambittest.JSON{"id": id, "owner": ambittest.JSON{"id": owner, "email": email}}).Is(201)
}

func (g gate) addMember(tenant, id, email string) {
	g.t.Helper()
	g.admin.In(tenant).Post("users", ambittest.JSON{"id": id, "email": email, "role": "viewer"}).Is(201)
}

func (g gate) operatorLink(tenant, user string) string {
	g.t.Helper()
	link, err := g.Directory().SignIn.CreateLink(g.t.Context(), signin.LinkRequest{Tenant: tenant, User: user})
	require.NoError(g.t, err)
	return link.URL
}

// inviteAs sends an invitation with a member's session, as the console does.
func (g gate) inviteAs(tenant, inviter, email string) *records.Invitation {
	g.t.Helper()
	token := g.admin.In(tenant).Post("sessions", ambittest.JSON{"user_id": inviter}).Is(201).Text("data.token")
	caller, err := g.Directory().Requests.Authenticate(g.t.Context(), request.Presented{Token: token})
	require.NoError(g.t, err)
	invitation, err := g.Directory().Access.Invitations.Send(g.t.Context(), caller, access.NewInvitation{Email: email, Access: records.Access{Role: "viewer"}})
	require.NoError(g.t, err)
	return invitation
}

// newcomer is a browser without scripts, which remembers the page that it is on.
type newcomer struct {
	gate
	client *http.Client
	at     *url.URL
	status int
	page   string
}

func (g gate) newcomer() *newcomer {
	jar, err := cookiejar.New(nil)
	require.NoError(g.t, err)
	home, err := url.Parse(g.URL())
	require.NoError(g.t, err)
	return &newcomer{gate: g, client: &http.Client{Jar: jar}, at: home}
}

func (n *newcomer) arrive(response *http.Response, err error) *newcomer {
	n.t.Helper()
	require.NoError(n.t, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	require.NoError(n.t, err)
	n.at, n.status, n.page = response.Request.URL, response.StatusCode, string(page)
	return n
}

func (n *newcomer) resolve(reference string) string {
	u, err := n.at.Parse(reference)
	require.NoError(n.t, err)
	return u.String()
}

func (n *newcomer) open(reference string) *newcomer {
	n.t.Helper()
	return n.arrive(n.client.Get(n.resolve(reference)))
}

// find returns what a pattern's group matches on the page.
func (n *newcomer) find(pattern string) string {
	n.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(n.page)
	require.NotNil(n.t, match, "%s is not in:\n%s", pattern, n.page)
	return html.UnescapeString(match[1])
}

// form returns the target and the body of the page's first form, given pairs of names and values.
func (n *newcomer) form(pairs ...string) (string, url.Values) {
	n.t.Helper()
	fields := url.Values{"csrf": {n.find(`name="csrf" value="([^"]+)"`)}}
	for i := 0; i < len(pairs); i += 2 {
		fields.Set(pairs[i], pairs[i+1])
	}
	return n.resolve(n.find(`<form [^>]*method="post"(?: action="([^"]*)")?`)), fields
}

func (n *newcomer) submit(pairs ...string) *newcomer {
	n.t.Helper()
	return n.arrive(n.client.PostForm(n.form(pairs...)))
}

func (n *newcomer) sees(status int, text string) *newcomer {
	n.t.Helper()
	require.Contains(n.t, n.page, text)
	require.Equal(n.t, status, n.status, n.page)
	return n
}

func (n *newcomer) askForLink(email string) *newcomer {
	n.t.Helper()
	return n.open("/console/signin").submit("email", email).sees(200, "Check your mail")
}

// scan reads the secret that is offered for enrolment.
func (n *newcomer) scan() *signintest.Authenticator {
	n.t.Helper()
	n.sees(200, `src="data:image/png;base64,`)
	return &signintest.Authenticator{Secret: n.find(`class="secret">([A-Z2-7 ]{39})<`)}
}

func (n *newcomer) enrol() *signintest.Authenticator {
	n.t.Helper()
	app := n.scan()
	n.submit("code", app.Code(n.t))
	return app
}

func (n *newcomer) cookie(name string) string {
	console, err := url.Parse(n.URL() + "/console/")
	require.NoError(n.t, err)
	for _, cookie := range n.client.Jar.Cookies(console) {
		if cookie.Name == name {
			return cookie.Value
		}
	}
	return ""
}

// api calls the API with the browser's session.
func (n *newcomer) api() ambittest.Client {
	n.t.Helper()
	require.NotEmpty(n.t, n.cookie("ambit_session"), "not signed in, at:\n%s", n.page)
	return n.admin.With(n.cookie("ambit_session"))
}

// profile is tenant/user for the browser's session, with no tenant for a platform session.
func (n *newcomer) profile() string {
	n.t.Helper()
	n.api()
	caller, err := n.Directory().Requests.Authenticate(n.t.Context(), request.Presented{Token: n.cookie("ambit_session")})
	require.NoError(n.t, err)
	return caller.Tenant() + "/" + caller.UserID()
}

func (n *newcomer) isSignedOut() *newcomer {
	n.t.Helper()
	require.Empty(n.t, n.cookie("ambit_session"))
	return n
}

func tokenOfLink(link string) string { return link[strings.LastIndex(link, "/")+1:] }
