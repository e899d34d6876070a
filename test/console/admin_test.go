package console

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// secret is the last value on the page that is there to be copied.
func (p page) secret() string {
	codes := elements(p.root, "code")
	return textIn(codes[len(codes)-1])
}

func TestAFormThatIsSentAgainMakesNothingMore(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		s := seed(t, ambittest.Start(t, ambittest.Options{Mode: mode}))
		owner := s.as(demo.Tenant, demo.Owner)
		for _, c := range []struct {
			path, form, list string
			pairs            []string
			after            int
		}{
			{"/keys/new", "create", "api-keys", []string{"name", "Reports", "rights", "all", "hours", "720"}, 2},
			{"/sign-on", "create-token", "scim-tokens", []string{"name", "Okta"}, 2},
			{"/team/invite", "invite", "audit?event_type=user.invited", []string{"email", "new@acme.example", "role", "viewer"}, 3},
			{"/team", "resend", "audit?event_type=invitation.resent", nil, 2},
		} {
			form := owner.open(c.path)
			first := form.send(c.form, c.pairs...).says(200).secret()
			require.Equal(t, first, form.send(c.form, c.pairs...).secret(), c.form)
			require.NotEqual(t, first, owner.open(c.path).send(c.form, c.pairs...).secret(), "the form was filled in anew")
			s.acme.Get(c.list).Has("meta.total", c.after)
		}
	})
}

func TestWhatIsEasilyDoneByMistakeIsAskedAbout(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	owner := s.as(demo.Tenant, demo.Owner)

	invite := owner.open("/team/invite")
	invite.send("invite", "email", "new@acme.example", "role", "member", "scope", "scoped").says(422, "Tick at least one environment")
	s.acme.Post("users/invite", object{"email": "new@acme.example", "access_scope": "scoped"}).Is(422).Has("error.details.0.field", "environment_ids")
	owner.open("/team/import").upload("email,access_scope\nnew@acme.example,scoped\n").says(422, "row 2", "at least one environment")
	owner.open("/groups/new").send("create", "name", "Nowhere", "role", "member", "scope", "scoped").says(422, "Tick at least one environment")
	asked := invite.send("invite", "email", "new@acme.example", "role", "owner", "group", "backend", "group", "Engineering").says(200, "Give new@acme.example the role Owner?")
	s.acme.Get("invitations").Has("meta.total", 1)
	asked.send("invite")
	s.acme.Get("invitations").Has("data.1.role", "owner").Has("data.1.group_ids", []string{"backend", "engineering"})

	for user, asked := range map[string]page{
		"priya": owner.open("/team?q=priya").send("role", "role", "owner"),
		"tom":   owner.open("/team/person?id=tom").send("access", "role", "owner"),
	} {
		asked.says(200, "the role Owner?", "They will own Acme")
		require.False(t, s.allows(user, "user.remove", "tenant", "acme"))
		asked.send(map[string]string{"priya": "role", "tom": "access"}[user]).says(200)
		require.True(t, s.allows(user, "user.remove", "tenant", "acme"))
	}

	asked = owner.open("/team/person?id=sam").send("access", "role", "member", "scope", "scoped").says(200, "Leave Sam Rivera without an environment?")
	require.True(t, s.allows("sam", "agent.view", "agent", "billing-bot"))
	asked.send("access").says(200, "No environment")
	require.False(t, s.allows("sam", "agent.view", "agent", "billing-bot"))

	asked = owner.open("/settings").send("delete").says(200, "Delete Acme?").send("delete", "word", "Acme").says(422, "That is not the ID.")
	s.admin.Get("tenants/acme").Is(200)
	asked.send("delete", "word", "acme").says(200, "Acme is deleted.", "Sign in")
	s.admin.Get("tenants/acme").Is(404)
}

func TestRenamingMovingAndCopying(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	owner := s.as(demo.Tenant, demo.Owner)

	bot := owner.open("/resources").link("Billing bot").send("rename", "name", "Invoice bot").says(200, "The name is saved.")
	owner.open("/resources").link("Staging").send("rename", "name", "Pré-prod").says(200, "Pré-prod")
	bot.send("move", "parent", "Kick-off notes").says(422, "Nothing that you can choose here")
	bot.send("move", "parent", "pre-prod").says(200, "Invoice bot is moved.")
	require.True(t, s.allows("jdoe", "agent.update", "agent", "billing-bot"))
	s.as(demo.Tenant, "jdoe").open("/resources").link("Invoice bot").send("move", "parent", "environment:production").says(403)
	bot.send("move", "parent", "Acme").says(200)
	s.acme.Get("resources/agent/billing-bot").Has("data.name", "Invoice bot").Has("data.parent", object{"type": "tenant", "id": "acme"})
	unoffered := s.as(demo.Tenant, "tom").open("/resources").link("Invoice bot")
	require.Empty(t, append(unoffered.forms("rename"), unoffered.forms("move")...))

	copied := owner.open("/roles").link("Copy Manager")
	copied.post(filledIn(elements(copied.root, "main")[0])).says(200, "The role Copy of Manager is saved.")
	roles := s.acme.Get("roles")
	roles.Has("data.4.name", "Copy of Manager").Has("data.1.name", "manager").Has("data.4.permissions", roles.Field("data.1.permissions"))

	s.acme.Put("roles/roles", object{"permissions": []string{s.Config.Model.Guard("manage_roles"), "agent.view"}}).Is(200)
	s.acme.Patch("users/tom", object{"role": "roles"}).Is(200)
	partial := s.as(demo.Tenant, "tom").open("/roles").link("Copy Viewer").says(200, "The copy leaves out", "finding.view")
	require.Equal(t, []string{"agent.view"}, filledIn(partial.root)["permission"])
}

func TestManagingTenantsAndAccounts(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	s.addStaff("root", "Rosa", "platform_admin")
	admin := s.as("", "root")

	form := admin.open("/accounts").link("Add staff")
	form.send("create", "id", "tom", "email", "x@platform.example", "role", "platform_support").says(409, "exists already")
	form.send("create", "id", "sue", "name", "Sue", "email", "sue@platform.example", "role", "platform_support").says(200, "Give Sue the role").send("create").says(200, "Sue can now sign in")
	support := s.as("", "sue")
	for _, path := range []string{"/accounts", "/accounts/new", "/accounts/account?id=tom"} {
		support.open(path).says(403)
		s.as(demo.Tenant, demo.Owner).open(path).says(403)
	}
	support.open("/suggestions?among=anyone&q=tom").says(403)
	require.Empty(t, support.open("/tenants").link("Acme").says(200, "Get access").forms("delete"))
	support.open("/support/new").send("create", "in", "ACME", "role", "viewer", "reason", "Ticket 7", "hours", "1").says(200, "You have support access")

	tom := admin.open("/accounts").link("Tom Müller").says(200, "Member of", "Acme")
	tom.send("describe", "name", "Thomas Müller", "email", "tom@acme.example").says(200, "The account is saved.")
	s.acme.Get("users/tom").Has("data.name", "Thomas Müller")
	tom = tom.confirm("deactivate").says(200, "Thomas Müller is deactivated.")
	require.False(t, s.allows("tom", "agent.view", "agent", "sales-bot"))
	require.Equal(t, []string{"Thomas Müller"}, admin.open("/accounts?show=deactivated").names())
	tom = tom.send("reactivate").send("role", "role", "platform_admin").says(200, "everything in every tenant").send("role")
	require.True(t, s.allows("tom", "agent.delete", "agent", "sales-bot"))
	tom.send("role", "role", "").says(200, "The platform role is saved.")
	require.False(t, s.allows("tom", "agent.delete", "agent", "sales-bot"))

	own := admin.open("/accounts/account?id=root")
	require.Empty(t, own.forms("deactivate"))
	own.post(tom.fields("deactivate", "confirmed", "yes")).says(409, "your own account")
	admin.open("/accounts/account?id=olivia").send("erase").send("erase", "word", "olivia").says(409, "last active owner")
	tom.send("erase").send("erase", "word", "tom").says(200, "The account is erased.")
	s.admin.Get("platform/users/tom").Is(404)

	acme := admin.open("/tenants").link("Acme").send("rename", "name", "Acme Ltd").send("plan", "plan", "enterprise").says(200, "Acme Ltd is on the plan Enterprise.")
	acme.send("delete").send("delete", "word", "acme").says(200, "Acme Ltd is deleted.", "There are no tenants yet.")
}

func TestAnOptionalSecondFactorCanStillBeSetUp(t *testing.T) {
	s := startSite(t, "default", server.SignIn{OptionalMFA: true})
	s.addStaff("root", "Rosa", "platform_admin")
	for tenant, user := range map[string]string{demo.Tenant: "tom", "": "root"} {
		signIn := func() page {
			link := s.holding("").follow(strings.TrimPrefix(s.link(tenant, user), s.URL()))
			return link.post(filledIn(link.root))
		}
		form := signIn().says(200, "Sign out").link("Second factor")
		app := &signintest.Authenticator{Secret: form.secret()}
		form = form.send("enrol", "code", "000 00x").says(422, "That code is wrong")
		require.Equal(t, app.Secret, form.secret())
		form.send("enrol", "code", app.Code(t)).says(200, "You have a second factor.")
		form.send("enrol", "code", "123456").says(409, "already")

		asked := signIn().says(200, "Enter your code")
		fields := filledIn(asked.root)
		fields.Set("code", app.Code(t))
		asked.post(fields).says(200, "Sign out")
	}
	require.NotContains(t, startSite(t, "default", server.SignIn{}).as(demo.Tenant, "tom").open("").text(), "Second factor")
}
