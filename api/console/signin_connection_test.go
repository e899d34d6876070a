package console_test

import (
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/sso"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// connection joins acme to an OpenID provider, which is left the second factor.
type connection struct {
	gate
	provider     *signintest.Provider
	route, start string
}

func (g gate) connect(options ambittest.JSON) connection {
	g.t.Helper()
	provider := signintest.StartProvider(g.t)
	body := ambittest.JSON{"kind": "oidc", "issuer": provider.Config.Issuer, "client_id": provider.Config.ClientID, "client_secret": provider.Config.ClientSecret, "trust_mfa": true}
	maps.Copy(body, options)
	made := g.admin.In("acme").Post("sso-connections", body).Is(201)
	return connection{g, provider, "sso-connections/" + made.Text("data.id"), made.Text("data.sign_in_url")}
}

func (c connection) signOn(subject, email string, groups ...string) *newcomer {
	c.t.Helper()
	c.provider.ExpectSubject(subject, email, groups...)
	return c.newcomer().open(c.start)
}

func (c connection) set(change ambittest.JSON) {
	c.t.Helper()
	c.admin.In("acme").Patch(c.route, change).Is(200)
}

// stopAt makes the browser stay at a redirect to an address that has some text in it. next then holds that address.
func (n *newcomer) stopAt(text string) (next *url.URL) {
	next = &url.URL{}
	n.client.CheckRedirect = func(r *http.Request, _ []*http.Request) error {
		if !strings.Contains(r.URL.String(), text) {
			return nil
		}
		*next, n.client.CheckRedirect = *r.URL, nil
		return http.ErrUseLastResponse
	}
	return next
}

func TestAPersonIsKnownByConnectionAndSubject(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		g := startGate(t, mode, server.SignIn{ProviderNetworks: signintest.Loopback})
		acme, c := g.admin.In("acme"), g.connect(nil)
		g.admin.Put("platform/users/ada", ambittest.JSON{"role": "platform_admin"}).Is(200)
		g.addTenant("globex", "ada", "ada@example.com")
		g.addMember("acme", "bo", "bo@example.com")

		ada := c.signOn("1", "ADA@example.com")
		require.Equal(t, "acme/ada", ada.profile())
		ada.api().Get("platform/users").Is(403)
		ada.api().In("globex").Get("users").Is(403)
		require.Equal(t, "acme/ada", c.signOn("1", "bo@example.com").profile(), "the address links once")
		c.signOn("2", "ada@example.com").sees(403, "another account at this provider").isSignedOut()
		require.Equal(t, "acme/bo", g.connect(nil).signOn("1", "bo@example.com").profile(), "a subject means nothing in another connection")

		acme.Delete(c.route + "/users/ada").Is(204)
		require.Equal(t, "acme/ada", c.signOn("2", "ada@example.com").profile())

		t.Log("where subjects are addresses, a member's new address takes the place of the old")
		require.Equal(t, "acme/bo", c.signOn("Bo@example.com", "bo@example.com").profile())
		c.signOn("twin@example.com", "bo@example.com").sees(403, "another account")
		acme.Put("users/bo", ambittest.JSON{"email": "robert@example.com", "role": "viewer"}).Is(200)
		require.Equal(t, "acme/bo", c.signOn("bo@example.com", "bo@example.com").profile())
		require.Equal(t, "acme/bo", c.signOn("robert@example.com", "robert@example.com").profile())
		c.signOn("bo@example.com", "bo@example.com").sees(403, "not a member")

		t.Log("another provider begins with nobody")
		next := signintest.StartProvider(t)
		c.provider = next
		c.set(ambittest.JSON{"issuer": next.Config.Issuer, "client_id": next.Config.ClientID, "client_secret": next.Config.ClientSecret})
		c.signOn("2", "stranger@example.com").sees(403, "not a member")
	})
}

func TestJoiningAndMappedGroups(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		g := startGate(t, mode, server.SignIn{ProviderNetworks: signintest.Loopback})
		acme := g.admin.In("acme")
		acme.Post("groups", ambittest.JSON{"id": "leads", "role": "manager"}).Is(201)
		acme.Post("groups", ambittest.JSON{"id": "chess"}).Is(201)
		c := g.connect(ambittest.JSON{"join_role": "viewer", "join_domains": []string{"Example.com"}, "group_mappings": []ambittest.JSON{
			{"provider_group": "Leads", "group_id": "leads"}, {"provider_group": "Chiefs", "group_id": "leads"},
		}})
		c.signOn("1", "cy@notexample.com").sees(403, "does not let that address join")
		cy := c.signOn("1", "cy@example.com", "Chiefs", "chess")
		id := cy.api().Get("me").Has("data.role", "viewer").Text("data.id")
		cy.api().Post("users/invite", ambittest.JSON{"email": "di@elsewhere.example", "role": "member"}).Is(201)
		acme.Put("groups/chess/members/"+id, nil).Is(200)

		c.signOn("2", "di@elsewhere.example", "Leads").api().Get("me").Has("data.role", "member")
		require.Empty(t, acme.Get("invitations").Column("id"))

		c.signOn("1", "cy@example.com")
		require.Equal(t, []string{"chess", "everyone"}, acme.Get("users/"+id+"/groups").Column("id"), "only the mapped group follows the provider")
		cy.api().Post("users/invite", ambittest.JSON{"email": "ed@example.com", "role": "viewer"}).Is(403)

		acme.Post("users/"+id+"/suspend", nil).Is(200)
		c.signOn("1", "cy@example.com", "Leads").sees(403, "is suspended").isSignedOut()
		c.signOn("3", "cy@example.com").sees(403, "another account")
		require.NotContains(t, acme.Get("groups/leads/members").Column("user_id"), id)
	})
}

func TestAnAttemptWorksOnceAndInOneBrowser(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		g := startGate(t, mode, server.SignIn{ProviderNetworks: signintest.Loopback})
		c, other := g.connect(nil), g.connect(nil)
		c.provider.ExpectSubject("1", "ada@example.com")
		ada := g.newcomer()
		callback := ada.stopAt("/callback?")
		attempt := ada.open(c.start).cookie("ambit_attempt")
		g.newcomer().open(callback.String()).sees(403, "began in another browser").isSignedOut()
		ada.open(strings.Replace(other.start, "/start", "/callback?", 1)+callback.RawQuery).sees(403, "began in another browser").isSignedOut()
		require.Equal(t, "acme/ada", ada.open(callback.String()).profile())
		thief := g.newcomer()
		thief.client.Jar.SetCookies(callback, []*http.Cookie{{Name: "ambit_attempt", Path: "/console", Value: attempt}})
		thief.open(callback.String()).sees(403, "has been used").isSignedOut()

		t.Log("whoever began a SAML sign-in gains nothing by having someone else answer it")
		provider := signintest.StartQuickSAML(t, "ada@example.com")
		made := g.admin.In("acme").Post("sso-connections", ambittest.JSON{"kind": "saml", "metadata_url": provider.MetadataURL, "trust_mfa": true}).Is(201)
		page := thief.stopAt("SAMLRequest=")
		thief.open(made.Text("data.sign_in_url"))
		ada = g.newcomer()
		ada.stopAt("/callback?state=")
		ada.arrive(ada.client.PostForm(provider.Answer(t, ada.client, page.String())))
		thief.open(made.Text("data.acs_url")+"?state="+page.Query().Get("RelayState")).sees(403, "has been used").isSignedOut()

		t.Log("an assertion works once, even if its request were made again")
		signOn, id, again := g.Directory().SignOn, made.Text("data.id"), sso.NewAttempt()
		var response sso.Response
		for _, refusal := range []string{"", "has been used before"} {
			departure, err := signOn.Begin(t.Context(), id, again)
			require.NoError(t, err)
			if _, form := provider.Answer(t, http.DefaultClient, departure.URL); response == nil {
				response = sso.DecodeResponse(form.Get("SAMLResponse"))
			}
			state, err := signOn.Receive(t.Context(), id, again.State(), response)
			require.NoError(t, err)
			answer, err := signOn.Conclude(t.Context(), id, again, url.Values{"state": {state}})
			require.NoError(t, err)
			if _, err = signOn.Admit(t.Context(), answer, "", signin.Errand{}); refusal == "" {
				require.NoError(t, err)
			} else {
				require.ErrorContains(t, err, refusal)
			}
		}
	})
}

func TestARequiredConnectionClosesTheOtherWaysIn(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		mailbox, operators := signintest.StartMailbox(t), signintest.StartProvider(t)
		g := startGate(t, mode, server.SignIn{SMTPURL: mailbox.URL, OIDC: operators.Config, ReturnURLs: []string{returnURL}, ProviderNetworks: signintest.Loopback})
		g.addTenant("globex", "ada", "ada@example.com")
		byMail := func(tenant string) *newcomer {
			return g.newcomer().askForLink("ada@example.com").open(mailbox.Next(t, "ada@example.com").Link).submit().submit("tenant_id", tenant, "user_id", "ada")
		}
		begunEarlier := byMail("acme")
		code := begunEarlier.scan().Code(t)
		c := g.connect(ambittest.JSON{"required": true, "trust_mfa": false})
		const required = "requires single sign-on"
		begunEarlier.submit("code", code).sees(200, required).isSignedOut()
		require.NotContains(t, byMail("acme").sees(200, required).isSignedOut().page, "Send me a link")
		operators.Expect("ada@example.com", true)
		g.newcomer().open("/console/signin/sso").submit("tenant_id", "acme", "user_id", "ada").sees(200, required).isSignedOut()
		g.inviteAs("acme", "ada", "bo@example.com")
		g.newcomer().open(mailbox.Next(t, "bo@example.com").Link).submit("name", "Bo").sees(200, required).isSignedOut()
		byMail("globex").sees(200, "Set up your authenticator")

		t.Log("an operator's link opens the console, also for an owner whom the product has just sent to a provider that fails")
		c.provider.ExpectSubject("0", "stranger@example.com")
		ada := g.newcomer().open(errand("acme", returnURL)).sees(403, "not a member").open(g.operatorLink("acme", "ada")).submit()
		app := ada.enrol()
		require.Equal(t, "acme/ada", ada.profile())
		require.Equal(t, "acme/ada", c.signOn("1", "ada@example.com").sees(200, "Enter your code").isSignedOut().submit("code", app.Code(t)).profile())

		t.Log("a connection that is turned off ends the sign-ins that it began, and requires nothing")
		bo := c.signOn("2", "bo@example.com")
		code = bo.scan().Code(t)
		c.set(ambittest.JSON{"active": false})
		bo.submit("code", code).sees(401, "Start again").isSignedOut()
		g.newcomer().open(c.start).sees(404, "turned off")
		byMail("acme").sees(200, "Enter your code")
	})
}

// An inviter can accept a copied link in the name of someone to whom the provider will give more.
func TestAnInviterGetsNothingThatAProviderGivesTheInvited(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		g := startGate(t, mode, server.SignIn{ProviderNetworks: signintest.Loopback})
		acme, c := g.admin.In("acme"), g.connect(nil)
		scim := g.admin.With(acme.Post("scim-tokens", ambittest.JSON{"name": "Okta"}).Is(201).Text("data.token"))
		for email, arrive := range map[string]func(email string){
			"bo@example.com": func(email string) { c.signOn(email, email).api() },
			"cy@example.com": func(email string) { scim.Post("/scim/v2/Users", ambittest.JSON{"userName": email}).Is(201) },
		} {
			inviter := g.newcomer().open(g.inviteAs("acme", "ada", email).Link).submit("name", "Someone")
			inviter.enrol()
			id := inviter.api().Get("me").Is(200).Text("data.id")
			acme.Patch("users/"+id, ambittest.JSON{"role": "manager"}).Is(200)
			key := g.admin.With(inviter.api().Post("api-keys", ambittest.JSON{"name": "kept"}).Is(201).Text("data.token"))
			arrive(email)
			inviter.api().Get("me").Is(401)
			key.Get("me").Is(401)
			acme.Get("users/"+id).Has("data.mfa_enabled", false)
		}

		t.Log("a member whose address is proven keeps what they have")
		cy, session := c.signOn("cy", "cy@example.com").api(), g.admin.With(acme.Post("sessions", ambittest.JSON{"user_id": "ada"}).Text("data.token"))
		for _, email := range []string{"ada@example.com", "cy@example.com"} {
			g.connect(nil).signOn(email, email).api()
		}
		cy.Get("me").Is(200)
		session.Get("me").Is(200)
	})
}
