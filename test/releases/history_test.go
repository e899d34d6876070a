package releases_test

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/signintest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// This file is the history: the changes with which a release fills the data that is kept. The tests
// expect its people and objects in the data of every release, so add to it and rename nothing.

// secrets are what the people of the history were given, and Ambit keeps only in part.
type secrets struct {
	// Tokens has each key and session by a name, the revoked ones too.
	Tokens map[string]string `json:"tokens"`
	// Factors has each person's TOTP secret by their ID.
	Factors         map[string]string `json:"factors"`
	InvitationToken string            `json:"invitation_token"`
	InvitationLink  string            `json:"invitation_link"`
	UnspentLink     string            `json:"unspent_link"`
	SpentLink       string            `json:"spent_link"`
}

const adminKey, checkKey = "admin key", "check key"

var (
	platform = caller{As: adminKey}
	acme     = caller{As: adminKey, Tenant: "acme"}
	globex   = caller{As: adminKey, Tenant: "globex"}
)

func (c caller) actingAs(user string) caller {
	c.Actor = user
	return c
}

// zoe and oddAgent have IDs that must be escaped in paths and in SpiceDB.
const zoe, oddAgent = "auth0|zoë", "eu/west bot"

// modelFile is the history's model: the built-in default, with these routes and the quota.
const modelFile, gatewayRoutes = "model.yaml", `
routes:
  GET /health: public
  GET /billing: billing.view
  PUT /agents/:id: {requires: agent.update, resource_type: agent, resource_param: id}
`

// quota is the history's condition. It holds by default, so that a question needs no context.
const quota = `
conditions:
  quota:
    request: {rows: {type: int, default: 1}}
    settings: {max_rows: {type: int, default: 10, plans: {enterprise: 1000}}}
    when: rows <= max_rows
    required_for: [agent.update]
`

// made is what the API and the command line answer when they have made something.
type made struct{ ID, Token string }

func after(d time.Duration) string { return time.Now().Add(d).UTC().Format(time.RFC3339Nano) }

// fill plays the history on a new installation, and stops its server.
func (in *installation) fill(t *testing.T) {
	in.dir.write(t, modelFile, append(in.run(t, "model", "init", "default"), gatewayRoutes+quota...))
	in.secrets = secrets{Tokens: map[string]string{}, Factors: map[string]string{}}
	mailbox := in.serveWithMail(t, "--model", modelFile, "--sso-allow-network", "127.0.0.1")
	in.addServiceKeys(t)
	in.addTenants(t)
	in.addAccess(t)
	in.addGroups(t)
	in.must(t, acme.api("PUT /conditions/quota", `{"settings":{"max_rows":500}}`))
	in.addStaff(t)
	in.addCredentials(t)
	in.addWebhook(t)
	in.addProvider(t)
	in.removePeople(t)
	in.signPeopleIn(t)
	in.addInvitations(t, mailbox)
	in.queueMail(t, mailbox)
	in.stop(t)
}

func (in *installation) play(t *testing.T, changes ...request) {
	t.Helper()
	for _, change := range changes {
		in.must(t, change)
	}
}

// addWebhook leaves a delivery pending for a webhook that is paused, and a remembered answer.
func (in *installation) addWebhook(t *testing.T) {
	hook := fetch[made](t, in, acme.api("POST /webhooks", `{"url":"http://%s/events","event_types":["app.*"]}`, testenv.FreeAddr(t)))
	exported := acme.api("POST /audit", `{"event_type":"app.report_exported","user_id":"jdoe","details":{"rows":12}}`)
	exported.Key = "the first export"
	in.play(t, exported, acme.api("PATCH /webhooks/"+hook.ID, `{"active":false}`))
}

// addProvider has a SAML provider sign pia in to a tenant of its own, and provision her and a group. It leaves a second sign-in open.
func (in *installation) addProvider(t *testing.T) {
	provider, hooli := signintest.StartQuickSAML(t, "pia@hooli.example"), caller{As: adminKey, Tenant: "hooli"}
	in.must(t, platform.api("POST /tenants", `{"id":"hooli","owner":{"id":"hank"}}`))
	in.secrets.Tokens["SCIM token"] = fetch[made](t, in, hooli.api("POST /scim-tokens", `{"name":"Provider"}`)).Token
	provision := func(route, body string) string {
		return decode[made](t, in.must(t, request{caller: caller{As: "SCIM token"}, Route: "POST /scim/v2/" + route, Body: []byte(body)})).ID
	}
	provision("Users", `{"userName":"pia","emails":[{"value":"pia@hooli.example"}]}`)
	connection := fetch[made](t, in, hooli.api("POST /sso-connections", `{"kind":"saml","metadata_url":%q,"group_mappings":[{"provider_group":"all","group_id":%q}]}`,
		provider.MetadataURL, provision("Groups", `{"displayName":"Staff"}`)))
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	browser, start := &http.Client{Jar: jar}, "http://"+in.addr+"/console/sso/"+connection.ID+"/start"
	answer, err := browser.PostForm(provider.Answer(t, browser, start))
	require.NoError(t, err)
	require.NoError(t, answer.Body.Close())
	require.Equal(t, "/console/signin/next", answer.Request.URL.Path)
	provider.Answer(t, browser, start)
}

func (in *installation) addServiceKeys(t *testing.T) {
	create := func(name, kind string) string {
		key := decode[made](t, in.run(t, "keys", "create", name, "--kind", kind, "--json"))
		in.secrets.Tokens[name] = key.Token
		return key.ID
	}
	create(adminKey, "admin")
	create(checkKey, "check")
	in.run(t, "keys", "revoke", create("revoked admin key", "admin"))
}

func (in *installation) addTenants(t *testing.T) {
	in.play(t,
		platform.api("POST /tenants", `{"id":"acme","name":"Acme","plan":"enterprise","owner":{"id":"olivia","email":"olivia@example.com","name":"Olivia Ode"}}`),
		acme.api("POST /environments", `{"id":"staging","name":"Staging"}`),
		acme.api("POST /environments", `{"id":"production","name":"Production"}`),
		acme.api("PUT /roles/auditor", `{"permissions":["audit.view","user.view","finding.view"]}`),
		acme.api("PUT /roles/operator", `{"permissions":["agent.view","agent.update","billing.view"]}`),
		acme.api("POST /users", `{"id":"jdoe","email":"jane@example.com","name":"Jane Doe","role":"manager","access_scope":"scoped","environment_ids":["staging"]}`),
		acme.api("POST /users", `{"id":"sam","email":"Sam@example.com","name":"Sam Soto","role":"member","access_scope":"scoped","environment_ids":["production"]}`),
		acme.api("POST /users", `{"id":"ravi","email":"ravi@example.com","role":"operator","access_scope":"scoped","environment_ids":["production"]}`),
		acme.api("POST /users", `{"id":%q,"email":"zoe@example.com","name":"Zoë \"Z\" O'Neil","role":"auditor"}`, zoe),
		acme.api("POST /users", `{"id":"priya","email":"priya@example.com","name":"Priya Pal"}`),
		acme.api("POST /users", `{"id":"tom","email":"tom@example.com","role":"member"}`),
		acme.api("PATCH /users/tom", `{"role":"viewer"}`),
		acme.api("POST /users", `{"id":"lena","email":"lena@example.com","role":"viewer"}`),
		acme.api("POST /users", `{"id":"sue","email":"sue@example.com","role":"manager"}`),
		acme.api("POST /users", `{"id":"dan","email":"dan@example.com","role":"manager"}`),
		acme.api("POST /users", `{"id":"rex","email":"rex@example.com","role":"manager"}`),
		acme.api("POST /resources/agent", `{"id":"sales-bot","name":"Sales bot","parent":%s}`, refOf("environment:staging")),
		acme.api("POST /resources/agent", `{"id":"billing-bot","name":"Billing bot","owner_id":"sam","parent":%s}`, refOf("environment:production")),
		acme.api("POST /resources/agent", `{"id":%q,"owner_id":"rex"}`, oddAgent),
		acme.actingAs("priya").api("POST /resources/assessment", `{"id":"launch","name":"Launch review","parent":%s}`, refOf("environment:production")),
		acme.api("POST /resources/finding", `{"id":"open-logs","owner_id":"tom","parent":%s}`, refOf("assessment:launch")),
		acme.api("PATCH /resources/agent/"+url.PathEscape(oddAgent), `{"parent":%s}`, refOf("assessment:launch")),

		// Globex shares a person with Acme, and the IDs of a role, an environment and an agent.
		platform.api("POST /tenants", `{"id":"globex","name":"Globex","owner":{"id":"gus","email":"gus@example.com"}}`),
		globex.api("PATCH /tenants/globex", `{"plan":"pro"}`),
		globex.api("POST /environments", `{"id":"staging"}`),
		globex.api("PUT /roles/auditor", `{"permissions":["agent.view"]}`),
		globex.api("POST /users", `{"id":"jdoe","email":"j.doe@example.com","name":"J. Doe","role":"auditor"}`),
		globex.api("POST /resources/agent", `{"id":"sales-bot","parent":%s}`, refOf("environment:staging")),

		platform.api("POST /tenants", `{"id":"initech","owner":{"id":"olivia"}}`),
		platform.api("DELETE /tenants/initech", ""),
	)
}

func (in *installation) addAccess(t *testing.T) {
	in.play(t,
		acme.api("PUT /resources/assessment/launch/members/"+url.PathEscape(zoe), `{"role":"reviewer"}`),
		acme.api("PUT /resources/assessment/launch/members/sue", `{"role":"contributor"}`),
		acme.api("POST /users/tom/grants", `{"resource_type":"agent","resource_id":"sales-bot","permissions":["update","manage_destinations"]}`),
		acme.api("POST /users/tom/grants", `{"resource_type":"agent","resource_id":"billing-bot","permissions":["update"],"expires_at":%q}`, after(24*time.Hour)),
		acme.api("POST /check", `{"user_id":"tom","permission":"billing.view","audit":true}`),
	)
	revoked := fetch[made](t, in, acme.api("POST /users/priya/grants", `{"resource_type":"agent","resource_id":"sales-bot","permissions":["update"]}`))
	in.must(t, acme.api("DELETE /users/priya/grants/"+revoked.ID, ""))
}

func (in *installation) addGroups(t *testing.T) {
	in.play(t,
		acme.api("POST /groups", `{"id":"engineering","name":"Engineering","role":"member","access_scope":"scoped","environment_ids":["production"]}`),
		acme.api("POST /groups", `{"id":"backend","name":"Backend"}`),
		acme.api("POST /groups", `{"id":"auditors","role":"auditor"}`),
		acme.api("PUT /groups/engineering/groups/backend", ""),
		acme.api("PUT /groups/backend/members/"+url.PathEscape(zoe), `{"expires_at":%q}`, after(24*time.Hour)),
		acme.api("PUT /groups/backend/members/sue", ""),
		acme.api("PUT /groups/auditors/members/priya", ""),
		acme.api("PUT /resources/assessment/launch/groups/engineering", `{"role":"contributor"}`),
		acme.api("POST /groups/everyone/grants", `{"resource_type":"agent","resource_id":"billing-bot","permissions":["manage_destinations"]}`),
	)
}

func (in *installation) addStaff(t *testing.T) {
	const supportGrant = `{"user_id":"hana","role":"manager","reason":"A question about an agent","expires_at":%q}`
	in.play(t,
		platform.api("PUT /platform/users/root", `{"email":"root@example.com","name":"Ruth Root","role":"platform_admin"}`),
		platform.api("PUT /platform/users/hana", `{"email":"hana@example.com","role":"platform_support"}`),
		acme.api("POST /support-grants", supportGrant, after(48*time.Hour)),
	)
	ended := fetch[made](t, in, globex.api("POST /support-grants", supportGrant, after(48*time.Hour)))
	in.must(t, globex.api("DELETE /support-grants/"+ended.ID, ""))
}

func (in *installation) addCredentials(t *testing.T) {
	keep := func(name string, r request) string {
		credential := fetch[made](t, in, r)
		in.secrets.Tokens[name] = credential.Token
		return credential.ID
	}
	olivia := acme.actingAs("olivia")
	keep("API key", acme.actingAs("jdoe").api("POST /api-keys", `{"name":"Deploys"}`))
	keep("narrowed API key", olivia.api("POST /api-keys", `{"name":"Reports","permissions":["agent.view"],"expires_at":%q}`, after(24*time.Hour)))
	keep("expired API key", olivia.api("POST /api-keys", `{"expires_at":%q}`, after(2*time.Second)))
	in.must(t, acme.api("DELETE /api-keys/"+keep("revoked API key", olivia.api("POST /api-keys", `{}`)), ""))
	keep("suspended member's API key", acme.actingAs("sue").api("POST /api-keys", `{}`))
	keep("removed member's API key", acme.actingAs("rex").api("POST /api-keys", `{}`))

	keep("session", acme.api("POST /sessions", `{"user_id":"jdoe"}`))
	keep("session in globex", globex.api("POST /sessions", `{"user_id":"jdoe"}`))
	keep("platform session", platform.api("POST /sessions", `{"user_id":"root"}`))
	keep("support session", platform.api("POST /sessions", `{"user_id":"hana"}`))
	keep("replaced session", acme.api("POST /sessions", `{"user_id":"sam"}`))
	keep("refreshed session", caller{As: "replaced session"}.api("POST /sessions/refresh", ""))
	keep("deactivated account's session", acme.api("POST /sessions", `{"user_id":"dan"}`))
	in.must(t, acme.api("DELETE /sessions/"+keep("revoked session", acme.api("POST /sessions", `{"user_id":"olivia"}`)), ""))
}

func (in *installation) removePeople(t *testing.T) {
	in.play(t,
		acme.api("POST /users/sue/suspend", ""),
		platform.api("PUT /platform/users/dan", `{"active":false}`),
		acme.api("DELETE /users/rex", ""),
	)
}

func (in *installation) signPeopleIn(t *testing.T) {
	enrol := func(user, link string) string {
		b := in.follow(t, link)
		in.secrets.Factors[user] = b.enrol(t)
		require.NotEmpty(t, b.session(), "%s is not signed in", user)
		return b.session()
	}
	in.secrets.SpentLink = in.loginLink(t, "acme", "jdoe")
	in.secrets.Tokens["console session"] = enrol("jdoe", in.secrets.SpentLink)
	in.secrets.UnspentLink = in.loginLink(t, "acme", "jdoe")
	enrol("root", in.loginLink(t, "", "root"))

	enrol("ravi", in.loginLink(t, "acme", "ravi"))
	locked := in.follow(t, in.loginLink(t, "acme", "ravi"))
	for range 5 {
		locked.submit(t, url.Values{"code": {"wrong"}})
	}
}

func (in *installation) addInvitations(t *testing.T, mailbox *signintest.Mailbox) {
	invite := func(by caller, body string, args ...any) made {
		return fetch[made](t, in, by.api("POST /users/invite", body, args...))
	}
	invite(acme, `{"email":"expired@example.com","expires_at":%q}`, after(2*time.Second))
	in.must(t, acme.api("DELETE /invitations/"+invite(acme, `{"email":"revoked@example.com"}`).ID, ""))
	accepted := invite(acme, `{"email":"ines@example.com","role":"viewer"}`)
	in.must(t, acme.api("POST /invitations/accept", `{"token":%q,"user_id":"ines","email":"ines@example.com","name":"Ines Ito"}`, accepted.Token))

	in.secrets.InvitationToken = invite(acme.actingAs("jdoe"),
		`{"email":"pending@example.com","role":"member","access_scope":"scoped","environment_ids":["staging"]}`).Token
	invite(acme, `{"email":"mailed@example.com","role":"auditor","group_ids":["auditors"]}`)
	mailbox.Next(t, "pending@example.com")
	in.secrets.InvitationLink = pathOf(t, mailbox.Next(t, "mailed@example.com").Link)

	in.server.Await(t, func() error {
		if len(fetch[[]json.RawMessage](t, in, acme.api("GET /audit?event_type=invitation.expired", ""))) == 0 {
			return errors.New("the invitation has not expired")
		}
		return nil
	})
}

// queueMail leaves an invitation and a sign-in link waiting for a mail server that is down.
func (in *installation) queueMail(t *testing.T, mailbox *signintest.Mailbox) {
	mailbox.SetDown(true)
	in.must(t, globex.api("POST /users/invite", `{"email":"queued@example.com","role":"viewer"}`))
	b := in.visit(t, "/console/signin")
	b.submit(t, url.Values{"email": {"tom@example.com"}})
	require.Equal(t, http.StatusOK, b.status)
}

// grantBriefly gives Lena a grant that is still in force when the data is saved, and has run out
// whenever the data is opened.
func (in *installation) grantBriefly(t *testing.T, until time.Time) {
	in.must(t, acme.api("POST /users/lena/grants",
		`{"resource_type":"agent","resource_id":"sales-bot","permissions":["update"],"expires_at":%q}`, until.UTC().Format(time.RFC3339Nano)))
}

// leaveUnapplied stops SpiceDB and then makes a change, which therefore waits in the outbox.
func (in *installation) leaveUnapplied(t *testing.T) {
	in.spicedb.Kill()
	answer := in.send(t, globex.api("PUT /roles/auditor", `{"permissions":["agent.view","agent.update"]}`))
	require.Equal(t, http.StatusAccepted, answer.status, "%s", answer.body)
}
