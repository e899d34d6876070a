package console_test

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// notACode is wrong at every time.
const notACode = "12345x"

func TestSignInWithASecondFactor(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		g := startGate(t, mode, server.SignIn{})
		acme := g.admin.In("acme")
		member := func(t *testing.T, id string) (g2 gate, begin func() *newcomer) {
			g2 = gate{g.Server, t, g.admin.For(t)}
			g2.addMember("acme", id, id+"@example.com")
			return g2, func() *newcomer { return g2.newcomer().open(g2.operatorLink("acme", id)).submit() }
		}

		t.Run("a link is spent by its button, and needs a code", func(t *testing.T) {
			g, _ := member(t, "bo")
			link := g.operatorLink("acme", "BO@example.com")
			g.newcomer().open(link).sees(200, "bo@example.com").isSignedOut()
			scanner := g.newcomer()
			scanner.arrive(scanner.client.PostForm(link, nil)).sees(403, "another site")

			bo := g.newcomer().open(link).submit().isSignedOut()
			g.newcomer().open(link).sees(401, "has been used")
			g.admin.With(bo.cookie("ambit_sign_in")).Get("me").Is(401)
			g.newcomer().open(signin.LinkPath+bo.cookie("ambit_sign_in")).sees(401, "has been used")
			acme.For(t).Get("users/bo").Has("data.mfa_enabled", false).Has("data.last_login", nil)

			app := bo.scan()
			bo.submit("code", "").sees(422, "wrong").submit("code", notACode).sees(422, app.Secret).isSignedOut()
			require.Equal(t, "acme/bo", bo.submit("code", app.Code(t)).profile())
			require.NotNil(t, acme.For(t).Get("users/bo").Has("data.mfa_enabled", true).Field("data.last_login"))
			require.Equal(t, []string{"session.created", "user.mfa_enrolled"}, acme.For(t).Get("audit?actor_id=bo").Column("event_type"))
		})

		t.Run("a code works once, even when sent twice at once", func(t *testing.T) {
			_, begin := member(t, "cy")
			first := begin()
			app := first.scan()
			used := app.Code(t)
			first.submit("code", used).api()
			again := begin().sees(200, "Enter your code")
			require.NotContains(t, again.page, app.Secret)
			again.submit("code", used).sees(422, "has been used").isSignedOut()
			require.Equal(t, 1, sessionsFromRace(t, []*newcomer{begin(), begin(), begin(), begin()}, "code", app.Code(t)))
		})

		t.Run("wrong codes lock the profile until a reset, which forces enrolment", func(t *testing.T) {
			_, begin := member(t, "di")
			old := begin().enrol()
			for range 4 {
				begin().submit("code", notACode).sees(422, "wrong") // a new sign-in gives no new attempts
			}
			begin().submit("code", notACode).sees(403, "too many wrong codes")
			begin().submit("code", old.Code(t)).sees(403, "too many wrong codes").isSignedOut()

			acme.For(t).Post("users/di/reset-mfa", nil).Is(200)
			di := begin()
			require.NotEqual(t, old.Secret, di.enrol().Secret)
			require.Equal(t, "acme/di", di.profile())
		})

		t.Run("an enrolment begun earlier cannot replace one that finished", func(t *testing.T) {
			_, begin := member(t, "ed")
			late := begin()
			offered := late.scan()
			begin().enrol()
			late.submit("code", offered.Code(t)).sees(422, "Enter your code").isSignedOut()
		})

		t.Run("a sign-in ends with its profile", func(t *testing.T) {
			g, begin := member(t, "flo")
			link, flo := g.operatorLink("acme", "flo"), begin()
			acme.For(t).Post("users/flo/suspend", nil).Is(200)
			flo.submit("code", flo.scan().Code(t)).sees(403, "nothing here").isSignedOut()
			acme.For(t).Delete("users/flo").Is(204)
			g.addMember("acme", "flo", "flo@example.com")
			g.newcomer().open(link).sees(403, "nothing here")
		})

		t.Run("each profile has its own second factor", func(t *testing.T) {
			g, begin := member(t, "gil")
			g.addTenant("globex", "gil", "gil@example.com")
			g.admin.Put("platform/users/gil", ambittest.JSON{"role": "platform_admin"}).Is(200)
			inAcme := begin()
			inAcme.enrol()
			inAcme.api().In("globex").Get("users").Is(403)
			inAcme.api().Get("platform/users").Is(403)

			staff := g.newcomer().open(g.operatorLink("", "gil")).sees(200, "platform role").submit()
			staff.enrol()
			staff.api().Get("platform/users").Is(200)
			g.newcomer().open(g.operatorLink("globex", "gil")).submit().enrol()
			acme.For(t).Post("users/gil/reset-mfa", nil).Is(200)
			for _, tenant := range []string{"globex", ""} {
				g.newcomer().open(g.operatorLink(tenant, "gil")).submit().sees(200, "Enter your code")
			}

			link, err := g.Directory().SignIn.CreateLink(t.Context(), signin.LinkRequest{User: "gil", ResetMFA: true})
			require.NoError(t, err)
			earlier := staff.api()
			staff.open(link.URL).submit().enrol()
			require.Equal(t, "/gil", staff.profile())
			earlier.Get("me").Is(401)
		})
	})
}

// sessionsFromRace submits each browser's form at once, and counts those that end up signed in.
func sessionsFromRace(t *testing.T, browsers []*newcomer, pairs ...string) int {
	t.Helper()
	var racing sync.WaitGroup
	var sessions atomic.Int32
	for _, n := range browsers {
		target, fields := n.form(pairs...)
		racing.Go(func() {
			if response, err := n.client.PostForm(target, fields); assert.NoError(t, err) {
				assert.Less(t, response.StatusCode, 500)
				assert.NoError(t, response.Body.Close())
			}
			if n.cookie("ambit_session") != "" {
				sessions.Add(1)
			}
		})
	}
	racing.Wait()
	return int(sessions.Load())
}

func TestSignInByMail(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		box := signintest.StartMailbox(t)
		root := startGate(t, mode, server.SignIn{SMTPURL: box.URL, MailFrom: "Access <access@example.com>", OptionalMFA: true})
		if mode == ambittest.Distributed {
			config := root.Config
			config.SignIn.PublicURL = root.URL()
			replica, err := server.Start(t.Context(), config)
			require.NoError(t, err)
			t.Cleanup(func() { assert.NoError(t, replica.Close()) })
		}
		run := func(name string, test func(*testing.T, gate)) {
			t.Run(name, func(t *testing.T) { test(t, gate{root.Server, t, root.admin.For(t)}) })
		}

		run("the form says the same of every address", func(t *testing.T, g gate) {
			require.Equal(t, g.newcomer().askForLink("stranger@example.com").page, g.newcomer().askForLink("ADA@example.com").page)
			mail := box.Next(t, "ada@example.com")
			require.Contains(t, mail.Header.Get("From"), "<access@example.com>")
			require.Equal(t, "acme/ada", g.newcomer().open(mail.Link).submit().profile())
			g.newcomer().open("/console/signin").submit("email", "ada@example.com\r\nBcc: eve@example.com").sees(422, "control characters")
		})

		run("a link works once, even when sent twice at once", func(t *testing.T, g gate) {
			link := g.operatorLink("acme", "ada")
			require.Equal(t, 1, sessionsFromRace(t, []*newcomer{g.newcomer().open(link), g.newcomer().open(link), g.newcomer().open(link)}))
		})

		run("an address gets five links at most", func(t *testing.T, g gate) {
			g.addMember("acme", "bo", "bo@example.com")
			for range 7 {
				g.newcomer().askForLink("bo@example.com")
			}
			for range 5 {
				box.Next(t, "bo@example.com")
			}
		})

		run("an address opens its own profiles and no others", func(t *testing.T, g gate) {
			// The tenant evil holds the ID of acme's owner, who is staff too, under an address of its choosing.
			g.admin.Put("platform/users/ada", ambittest.JSON{"role": "platform_admin"}).Is(200)
			g.addTenant("evil", "ada", "eve@example.com")
			g.addTenant("other", "eve", "eve@example.com")
			g.newcomer().askForLink("eve@example.com")
			eve := g.newcomer().open(box.Next(t, "eve@example.com").Link).submit().sees(200, "Choose a tenant")
			require.NotContains(t, eve.page, "acme")
			for _, tenant := range []string{"acme", ""} {
				eve.submit("tenant_id", tenant, "user_id", "ada").sees(403, "nothing here").isSignedOut()
			}
			require.Equal(t, "evil/ada", eve.submit("tenant_id", "evil", "user_id", "ada").profile())
			eve.api().In("acme").Get("users").Is(403)
			eve.api().Get("platform/users").Is(403)
		})

		run("a link to an address that has changed opens nothing", func(t *testing.T, g gate) {
			g.addMember("acme", "cy", "cy@example.com")
			g.newcomer().askForLink("cy@example.com")
			link := box.Next(t, "cy@example.com").Link
			g.admin.Put("platform/users/cy", ambittest.JSON{"email": "cy@example.org"}).Is(200)
			g.newcomer().open(link).sees(403, "nothing here")
		})

		run("a mailed invitation sets up one account for all tenants", func(t *testing.T, g gate) {
			const name = "<b>Müller & Söhne</b>"
			g.admin.Patch("tenants/acme", ambittest.JSON{"name": name}).Is(200)
			invitation := g.inviteAs("acme", "ada", "di@example.com")
			require.True(t, invitation.Mailed)
			require.Empty(t, invitation.Link)
			mail := box.Next(t, "di@example.com")
			require.Equal(t, "You are invited to join "+name, mail.Subject)
			require.Contains(t, mail.Text, "ada@example.com invites you")

			di := g.newcomer().open(mail.Link).sees(200, "&lt;b&gt;Müller").open(mail.Link).submit("name", "Di")
			id := strings.TrimPrefix(di.profile(), "acme/")
			g.admin.In("acme").Get("users/"+id).Has("data.name", "Di").Has("data.email", "di@example.com").Has("data.role", "viewer")
			g.newcomer().open(mail.Link).sees(409, "has been accepted")

			token := g.admin.In("other").Post("users/invite", ambittest.JSON{"email": "di@example.com", "role": "viewer"}).Is(201).Text("data.token")
			g.newcomer().open(signin.JoinLinkPath+token).sees(404, "No invitation")
			require.Equal(t, "other/"+id, g.newcomer().open(box.Next(t, "di@example.com").Link).submit("name", "Di").profile())
		})

		run("resending or revoking ends an invitation's link", func(t *testing.T, g gate) {
			id := g.inviteAs("acme", "ada", "ed@example.com").ID
			first := box.Next(t, "ed@example.com").Link
			g.admin.In("acme").Post("invitations/"+id+"/resend", nil).Is(200)
			ed := g.newcomer().open(box.Next(t, "ed@example.com").Link).sees(200, "Join")
			g.newcomer().open(first).sees(404, "No invitation")
			g.admin.In("acme").Delete("invitations/" + id).Is(204)
			ed.submit("name", "Ed").sees(409, "revoked").isSignedOut()
		})

		run("mail waits for a server that is down", func(t *testing.T, g gate) {
			box.SetDown(true)
			revoked := g.inviteAs("acme", "ada", "revoked@example.com").ID
			waiting := []string{"a@example.com", "b@example.com", "c@example.com"}
			for _, address := range append([]string{"nobody@example.com"}, waiting...) {
				g.inviteAs("acme", "ada", address)
			}
			g.admin.In("acme").Delete("invitations/" + revoked).Is(204)
			require.Eventually(t, func() bool { return box.Deferred() >= 4 }, time.Minute, 20*time.Millisecond)
			box.SetDown(false)
			for _, address := range waiting {
				g.newcomer().open(box.Next(t, address).Link).sees(200, address)
			}
		})

		require.Empty(t, box.Unread(), "mail that went to a stranger, past a limit, or twice")
	})
}

func TestSignInMailOutlivesARestartAndLeavesNoToken(t *testing.T) {
	t.Parallel()
	box := signintest.StartMailbox(t)
	box.SetDown(true)
	config := server.Config{Storage: server.Storage{Data: t.TempDir()}, SignIn: server.SignIn{SMTPURL: box.URL, PublicURL: "https://access.example.com/"}}
	first, err := server.Start(t.Context(), config)
	require.NoError(t, err)
	defer first.Close()
	d := first.Directory()
	_, err = d.Access.Tenants.Create(t.Context(), request.Operator(""), access.NewTenant{ID: "acme", Owner: records.Person{Email: "ada@example.com"}})
	require.NoError(t, err)
	_, err = d.Access.Invitations.Send(t.Context(), request.Operator("acme"), access.NewInvitation{Email: "bo@example.com", Access: records.Access{Role: "viewer"}})
	require.NoError(t, err)
	require.NoError(t, d.SignIn.MailLink(t.Context(), "ada@example.com"))
	require.NoError(t, first.Close())

	box.SetDown(false)
	second, err := server.Start(t.Context(), config)
	require.NoError(t, err)
	defer second.Close()
	files, err := filepath.Glob(filepath.Join(config.Data, "directory.db*"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, address := range []string{"ada@example.com", "bo@example.com"} {
		mail := box.Next(t, address)
		require.Regexp(t, `^https://access\.example\.com/console/`, mail.Link)
		require.Contains(t, mail.Header.Get("From"), "<ambit@access.example.com>")
		for _, file := range files {
			content, err := os.ReadFile(file)
			require.NoError(t, err)
			require.False(t, strings.Contains(string(content), tokenOfLink(mail.Link)), "%s holds a token", file)
		}
	}
}

func TestSignInThroughAProvider(t *testing.T) {
	t.Parallel()
	provider := signintest.StartProvider(t)
	root := startGate(t, ambittest.Embedded, server.SignIn{OIDC: provider.Config})
	root.addTenant("globex", "gil", "gil@example.com")
	run := func(name string, test func(*testing.T, gate)) {
		t.Run(name, func(t *testing.T) { test(t, gate{root.Server, t, root.admin.For(t)}) })
	}
	const ssoLink = `href="(/console/signin/sso[^"]*)"`
	signOn := func(n *newcomer, email string, verified bool) *newcomer {
		provider.Expect(email, verified)
		return n.open(n.find(ssoLink))
	}
	form := func(g gate) *newcomer { return g.newcomer().open("/console") }

	run("a verified address still needs a code", func(t *testing.T, g gate) {
		ada := signOn(form(g), "Ada@Example.com", true).isSignedOut()
		ada.enrol()
		require.Equal(t, "acme/ada", ada.profile())
	})

	run("others are refused", func(_ *testing.T, g gate) {
		signOn(form(g), "ada@example.com", false).sees(403, "has not verified").isSignedOut()
		signOn(form(g), "stranger@example.com", true).sees(403, "nothing here").isSignedOut()
		g.addMember("acme", "gone", "gone@example.com")
		g.admin.Put("platform/users/gone", ambittest.JSON{"active": false}).Is(200)
		signOn(form(g), "gone@example.com", true).sees(403, "nothing here").isSignedOut()
	})

	run("someone in several tenants chooses one", func(t *testing.T, g gate) {
		g.addMember("acme", "bo", "bo@example.com")
		g.addMember("globex", "bo", "bo@example.com")
		bo := signOn(form(g), "bo@example.com", true).sees(200, `value="acme"`).sees(200, `value="globex"`)
		bo.submit("tenant_id", "globex", "user_id", "bo").enrol()
		require.Equal(t, "globex/bo", bo.profile())
	})

	run("an answer works only in the browser that asked", func(t *testing.T, g gate) {
		// step makes one request, and returns where it leads.
		step := func(n *newcomer, reference string) *url.URL {
			client := http.Client{Jar: n.client.Jar, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
			response, err := client.Get(n.resolve(reference))
			require.NoError(t, err)
			require.NoError(t, response.Body.Close())
			to, err := response.Location()
			require.NoError(t, err)
			return to
		}
		answerTo := func(n *newcomer, change func(url.Values)) string {
			request := step(n, "/console/signin/sso")
			query := request.Query()
			require.Equal(t, "S256", query.Get("code_challenge_method"))
			change(query)
			request.RawQuery = query.Encode()
			provider.Expect("gil@example.com", true)
			return step(n, request.String()).String()
		}
		gil, other := g.newcomer(), g.newcomer()
		answer := answerTo(gil, func(url.Values) {})
		other.open(answer).sees(403, "another browser")
		step(other, "/console/signin/sso")
		other.open(answer).sees(403, "another browser")
		gil.open(answer).sees(200, "Set up your authenticator").open(answer).sees(403, "another browser")

		other.open(answerTo(other, func(q url.Values) { q.Set("nonce", "of another sign-in") })).sees(403, "another browser")
		other.open(answerTo(other, func(q url.Values) { q.Set("code_challenge", "of another sign-in") })).sees(503, "not working")
	})

	run("a copied link never opens an existing account", func(t *testing.T, g gate) {
		invitation := g.inviteAs("globex", "gil", "ada@example.com")
		require.False(t, invitation.Mailed)
		inviter := g.newcomer().open(invitation.Link).submit("name", "Not Ada")
		require.NotContains(t, inviter.page, "acme")
		inviter.enrol()
		id, inGlobex := strings.CutPrefix(inviter.profile(), "globex/")
		require.True(t, inGlobex)
		require.NotEqual(t, "ada", id)
		inviter.api().In("acme").Get("users").Is(403)
		account, err := g.Directory().Access.Accounts.Get(t.Context(), request.Operator(""), id)
		require.NoError(t, err)
		require.Empty(t, account.Email, "an unproven address must not lead later invitations to this account")
	})

	run("the provider can prove a copied link's address", func(t *testing.T, g gate) {
		link := g.inviteAs("acme", "ada", "gil@example.com").Link
		g.newcomer().open(g.newcomer().open(link).find(ssoLink)).sees(403, "another site")
		signOn(g.newcomer().open(link), "bo@example.com", true).sees(403, "another e-mail address")
		gil := signOn(g.newcomer().open(link), "gil@example.com", true)
		gil.enrol()
		require.Equal(t, "acme/gil", gil.profile())
	})
}
