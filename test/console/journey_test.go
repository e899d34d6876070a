package console

import (
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

func (b *browser) enrol() *signintest.Authenticator {
	b.t.Helper()
	app := &signintest.Authenticator{Secret: b.sees("Set up your authenticator").textOf(".secret")}
	b.fill("Six-digit code", app.Code(b.t)).press("Verify")
	return app
}

func TestFromInvitationToSuspension(t *testing.T) {
	const address = "eve@acme.example"
	mailbox, provider := signintest.StartMailbox(t), signintest.StartProvider(t)
	s := startSite(t, "default", server.SignIn{SMTPURL: mailbox.URL, OIDC: provider.Config})
	owner, eve := s.browser(), s.browser()

	// The owner comes in through the identity provider, and invites a member for staging.
	provider.Expect("olivia@acme.example", true)
	s.admin.Post("tenants", object{"id": "globex", "name": "Globex", "owner": object{"id": demo.Owner, "email": "olivia@acme.example"}}).Is(201)
	owner.open("/team").sees("Sign in").inspect("signin").press("Continue with single sign-on").inspect("signin-choose")
	owner.press("Acme").inspect("signin-enrol").enrol()
	owner.press("Invite someone").fill("E-mail address", address).click("Member").click("Only some environments").click("Staging")
	owner.press("Send invitation").sees("An invitation is on its way to " + address)

	// She reads the mail, accepts and enrols. Later she signs in by a mailed link and a code.
	eve.follow(mailbox.Next(t, address).Link).inspect("signin-join").fill("Your name", markup).press("Accept the invitation")
	app := eve.enrol()
	eve.sees("Team", markup).press("Sign out").sees("You are signed out.")
	eve.fill("E-mail address", address).press("Send me a link").inspect("signin-sent")
	eve.follow(mailbox.Next(t, address).Link).inspect("signin-link").press("Sign in").inspect("signin-code")
	eve.fill("Six-digit code", app.Code(t)).press("Verify").sees("Olivia Okafor")
	require.NotContains(t, eve.text(), "Invite someone")
	require.Empty(t, evaluate[string](eve, "document.cookie"), "scripts must not see the session")
	id := s.acme.Get("users?q=eve@").Is(200).Text("data.0.id")
	require.False(t, s.allows(id, "agent.update", "agent", "sales-bot"))

	owner.open("/team").choose("Role of "+markup, "Manager").pressIn(address, "Save").sees(markup + " now has the role Manager.").inspect("team-markup")
	require.True(t, s.allows(id, "agent.update", "agent", "sales-bot"))
	eve.open("/team").sees("Invite someone")

	owner.press("Audit log").choose("Event", "User role changed").press("Filter").sees("1 event")
	for _, text := range []string{"User role changed", markup, "Role: member to manager", "Olivia Okafor"} {
		require.Contains(t, owner.textOf("tbody"), text)
	}

	owner.press("Why?").pick("Person", markup).pick("Object", "Billing bot").choose("Permission", "agent.update").press("Explain")
	owner.sees("Denied", markup+" is a manager in Staging only; Billing bot is in Production.").inspect("why-markup")
	owner.pick("Object", "Sales bot").press("Explain").sees("Allowed")
	require.Equal(t, "Agent Sales bot, parent: Environment Staging. Environment Staging, manager: Person "+markup+". ",
		evaluate[string](owner, `document.querySelector("figure svg").ariaLabel`))

	owner.press("Team").click("Actions for " + markup).press("Suspend").sees("Suspend " + markup + "?")
	eve.open("/team").sees("Olivia Okafor")
	owner.press("Suspend").sees(markup+" is suspended.", "Suspended")
	eve.press("Roles").sees("Your session has ended.", "Send me a link")
	require.False(t, s.allows(id, "agent.view", "agent", "sales-bot"))

	s.acme.Get("users/"+id).Has("data.mfa_enabled", true)
	owner.click("Actions for " + markup).press("Reset MFA").press("Reset MFA").sees("will set up MFA again")
	s.acme.Get("users/"+id).Has("data.mfa_enabled", false)
}

func TestByKeyboardAndOnAPhone(t *testing.T) {
	s := startSite(t, "default", server.SignIn{OptionalMFA: true})
	b := s.browser().follow(s.link(demo.Tenant, demo.Owner)).press("Sign in")

	b.tabTo("Skip to the page").keys(kb.Enter)
	b.tabTo("Role of Priya Nair").keys(kb.ArrowDown + kb.Tab).enter().sees("Priya Nair now has the role Viewer.")
	b.tabTo("Actions for Jane Doe").keys(kb.Enter).sees("Remove")
	require.NotContains(t, b.keys(kb.Escape).text(), "Remove")

	result(b, "changing the screen", phone.emulate())
	require.NotContains(t, b.text(), "Audit log")
	b.click("Menu").press("Audit log").sees("User role changed")
}
