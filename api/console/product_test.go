package console_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

const returnURL = signintest.ReturnURL + "?from=ambit"

func errand(tenant, address string) string {
	return "/console/signin?" + url.Values{"tenant": {tenant}, "return_url": {address}, "state": {"a b&c"}}.Encode()
}

func TestTheProductHasAPersonSignedIn(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		mailbox := signintest.StartMailbox(t)
		g := startGate(t, mode, server.SignIn{SMTPURL: mailbox.URL, ReturnURLs: []string{returnURL}})
		g.addTenant("globex", "ada", "ada@example.com")
		g.admin.Put("platform/users/ada", ambittest.JSON{"role": "platform_admin"}).Is(200)
		for _, address := range []string{"", signintest.ReturnURL, returnURL + "&x=1", "https://app.example.evil.example/signed-in?from=ambit", "/console"} {
			g.newcomer().open(errand("acme", address)).sees(400, "has not listed with --return-url")
		}
		opened := func(tenant, email string) *newcomer {
			return g.newcomer().open(errand(tenant, returnURL)).submit("email", email).open(mailbox.Next(t, email).Link).submit()
		}
		codeOf := func(n *newcomer) ambittest.JSON {
			back := n.stopAt(signintest.ReturnURL)
			n.enrol()
			n.isSignedOut()
			require.Equal(t, []string{"ambit", "a b&c"}, []string{back.Query().Get("from"), back.Query().Get("state")})
			return ambittest.JSON{"code": back.Query().Get("code")}
		}

		code := codeOf(opened("acme", "ada@example.com"))
		g.admin.With(g.CheckKey).Post("sign-ins/exchange", code).Is(403)
		g.admin.In("globex").Post("sign-ins/exchange", code).Is(404)
		g.admin.With(code["code"].(string)).Get("me").Is(401)
		for _, page := range []string{"/console/enter/", "/console/signin/link/"} {
			g.newcomer().open(page+code["code"].(string)).sees(401, "has been used").isSignedOut()
		}
		in := g.admin.Post("sign-ins/exchange", code).Is(200).Has("data.user.id", "ada").Has("data.tenant.id", "acme")
		g.admin.With(in.Text("data.session.token")).Get("me").Has("data.tenant_id", "acme").Has("data.platform_role", nil)
		g.admin.Post("sign-ins/exchange", code).Is(404)

		t.Log("without a tenant the person chooses, though not their platform role")
		choosing := opened("", "ada@example.com")
		require.Equal(t, 2, strings.Count(choosing.page, `name="tenant_id"`))
		choosing.submit("tenant_id", "", "user_id", "ada").sees(403, "nothing here")
		g.admin.Post("sign-ins/exchange", codeOf(choosing.submit("tenant_id", "globex", "user_id", "ada"))).Is(200).Has("data.tenant.id", "globex")

		g.addMember("acme", "bo", "bo@example.com")
		opened("globex", "bo@example.com").sees(403, "nothing here")
		code = codeOf(opened("acme", "bo@example.com"))
		g.admin.In("acme").Post("users/bo/suspend", nil).Is(200)
		g.admin.Post("sign-ins/exchange", code).Is(403)

		t.Log("someone who then asks for the console gets the console")
		g.addMember("acme", "cy", "cy@example.com")
		cy := g.newcomer().open(errand("acme", returnURL)).open("/console/roles").open(g.operatorLink("acme", "cy")).submit()
		cy.enrol()
		require.Equal(t, "/console/roles", cy.at.Path)
	})
}

func TestTheProductOpensTheConsole(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		g := startGate(t, mode, server.SignIn{ReturnURLs: []string{returnURL}})
		acme := g.admin.In("acme")
		g.addMember("acme", "bo", "bo@example.com")
		acme.Post("console-links", ambittest.JSON{"user_id": "ada", "return_url": "https://evil.example"}).Is(422)
		acme.Post("console-links", ambittest.JSON{"user_id": "nobody"}).Is(422)
		g.admin.Post("console-links", ambittest.JSON{"user_id": "ada"}).Is(422)

		link := acme.Post("console-links", ambittest.JSON{"user_id": "ada", "return_url": returnURL}).Is(201).Text("data.url")
		ada := g.newcomer().open(link).sees(200, `<a href="`+returnURL+`">`)
		require.Equal(t, "acme/ada", ada.profile())
		g.newcomer().open(link).sees(401, "has been used").isSignedOut()
		g.newcomer().open("/console/enter/"+tokenOfLink(g.operatorLink("acme", "ada"))).sees(401, "has been used").isSignedOut()

		earlier := ada.api()
		link = acme.Post("console-links", ambittest.JSON{"user_id": "bo"}).Is(201).Text("data.url")
		late := acme.Post("console-links", ambittest.JSON{"user_id": "bo"}).Is(201).Text("data.url")
		require.NotContains(t, ada.open(link).page, returnURL)
		earlier.Get("me").Is(401)
		acme.Delete("users/bo").Is(204)
		g.addMember("acme", "bo", "bo@example.com")
		g.newcomer().open(late).sees(403, "lost their access").isSignedOut()
	})
}

func TestSignUpIsOffUnlessAllowedAndIsLimited(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		mailbox := signintest.StartMailbox(t)
		closed := startGate(t, mode, server.SignIn{SMTPURL: mailbox.URL}).newcomer()
		csrf := closed.open("/console/signin").find(`name="csrf" value="([^"]+)"`)
		require.NotContains(t, closed.page, "Sign up")
		require.Equal(t, 404, closed.arrive(closed.client.PostForm(closed.resolve("/console/signup"), url.Values{"csrf": {csrf}, "email": {"zoe@example.com"}})).status)

		g := startGate(t, mode, server.SignIn{SMTPURL: mailbox.URL, SignUp: true, OptionalMFA: true})
		linkFor := func(email string) string {
			g.newcomer().open("/console/signup").submit("email", email).sees(200, "Check your mail")
			return mailbox.Next(t, email).Link
		}
		link := linkFor("Zoe@example.com")
		g.newcomer().open("/console/signin/link/"+tokenOfLink(link)).sees(401, "has been used")
		zoe := g.newcomer().open(link).submit("name", "Zoe", "tenant_name", " ").sees(422, "name is required").submit("name", "Zoe", "tenant_name", "acme")
		me := zoe.api().Get("me").Has("data.role", "owner").Has("data.email", "Zoe@example.com").Has("data.tenant.name", "acme")
		require.NotEqual(t, "acme", me.Text("data.tenant_id"))
		g.newcomer().open(link).sees(401, "has been used")

		for range 3 {
			g.newcomer().open(linkFor("ada@example.com")).submit("tenant_name", "More").api().Get("me").Has("data.id", "ada")
		}
		g.newcomer().open(linkFor("ada@example.com")).submit("tenant_name", "More").sees(409, "which is the limit")
		require.Len(t, g.admin.Get("tenants").Column("id"), 5)
		for i := range 5 {
			linkFor(fmt.Sprint("u", i, "@example.com"))
		}
		g.newcomer().open("/console/signup").submit("email", "late@example.com").sees(http.StatusTooManyRequests, "Too many")
	})
}
