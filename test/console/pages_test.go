package console

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
)

// view is an address, and something that its page must say.
type view struct{ name, path, says string }

func (b *browser) inspectAll(views []view) {
	b.t.Helper()
	for _, v := range views {
		b.open(v.path).sees(v.says)
		require.Equal(b.t, 200, b.status, v.name)
		b.inspect(v.name)
	}
}

func TestEveryPageOfATenantIsAccessible(t *testing.T) {
	s := startSite(t, "default", server.SignIn{OptionalMFA: true})
	for _, user := range []string{"jdoe", "priya", "sam"} {
		s.acme.Post("sessions", object{"user_id": user}).Is(201)
	}
	b := s.browser().follow(s.link(demo.Tenant, demo.Owner)).press("Sign in")
	b.inspectAll([]view{
		{"team", "/team", "noor@acme.example"},
		{"why-allowed", "/why?user=priya&permission=assessment.export&on=assessment:launch-review", "Allowed"},
		{"why-denied", "/why?user=jdoe&permission=agent.update&on=agent:billing-bot", "Denied"},
		{"why-groups", "/why?user=priya&permission=assessment.update&on=assessment:annual-audit", "Backend, which is in Engineering"},
		{"groups", "/groups", "Engineering"},
		{"group-new", "/groups/new", "New group"},
		{"group-everyone", "/groups/group?id=everyone", "every active member"},
		{"keys-empty", "/keys", "There are no keys yet."},
		{"support-empty", "/support", "Nobody has support access."},
	})

	s.addStaff("sue", "Sue Lindqvist", "platform_support")
	s.giveSupport("sue", "viewer")
	s.acme.Put("roles/auditor", object{"permissions": []string{"audit.view", "user.view", "agent.view"}}).Is(200)
	s.acme.Post("users", object{"id": "ravi", "email": "ravi.subramanian-featherstonehaugh@compliance.acme.example", "role": "auditor"}).Is(201)
	s.acme.Post("users/priya/grants", object{"resource_type": "agent", "resource_id": "support-bot", "permissions": []string{"update", "manage_destinations"}}).Is(201)
	s.acme.Patch("users/priya", object{"role": "manager"}).Is(200)
	s.acme.As("priya").Post("api-keys", object{"name": "Nightly sync", "permissions": []string{"agent.view", "finding.view"}}).Is(201)
	s.acme.Post("users/sam/suspend", nil).Is(200)
	s.acme.Post("resources/agent", object{"id": strings.Repeat("x", 200), "name": strings.Repeat("W", 200), "owner_id": "priya"}).Is(201)
	b.inspectAll([]view{
		{"invite", "/team/invite", "Auditor"},
		{"person-empty", "/team/person?id=ravi", "No grants."},
		{"resources", "/resources", "Kick-off notes"},
		{"resource-list", "/resources/list?type=agent", "Support bot"},
		{"roles", "/roles", "Lead assessor"},
		{"role", "/roles/edit?name=auditor", "Manage destinations"},
		{"why-empty", "/why", "The answer appears here"},
		{"why-custom-role", "/why?user=ravi&permission=agent.view&on=agent:sales-bot", "Allowed"},
		{"review", "/review", "Sales bot launch review"},
		{"audit", "/audit", "User suspended"},
		{"keys", "/keys", "Nightly sync"},
		{"support", "/support", "Ticket 4821"},
		{"plan", "/plan", "Current plan"},
		{"settings", "/settings", "acme"},
	})
	b.open("/team/person?id=priya").click("Change role or scope").click("Add a grant").sees("Nightly sync").inspect("person")
	b.open("/resources/object?type=assessment&id=launch-review").click("Rename").click("Move").click("Give someone a role").sees("Tom Müller").inspect("object")
	b.open("/groups/group?id=engineering&nested=true").click("Change name, role or scope").click("Add a member").sees("Through a subgroup").inspect("group")
	b.open("/team?q=nobody").sees("Nobody matches.").inspect("team-empty")
	b.open("/team").click("Actions for Tom").press("Remove").inspect("confirm")
	b.open("/team/invite").fill("E-mail address", "tom@acme.example").press("Send invitation").sees("already exists").inspect("invite-refused")
	b.open("/team").press("Resend").sees("/console/join/").inspect("invited")
	b.open("/keys/new").fill("Name", "Reports").click("Only some permissions").click("View").inspect("key-new")
	b.press("Create key").sees("ambit_api_key_").inspect("key-made")
	b.open("/team/import").upload("CSV or .xlsx file", "email,role\nann,viewer\nbob@acme.example,boss\n").press("Preview").sees("What to correct").inspect("import")
	b.upload("CSV or .xlsx file", "E-mail;Role;Desk\nann@acme.example;Viewer;4\ntom@acme.example;Viewer;5\n").press("Preview").inspect("import-preview")
	b.press("Invite 1 person").sees("1 person is invited.", "ann@acme.example")
	b.open("/team/person?id=nobody").sees("Not found").inspect("error")
}

func TestEveryPageOfThePlatformIsAccessible(t *testing.T) {
	s := startSite(t, "default", server.SignIn{OptionalMFA: true})
	s.addStaff("root", "Rosa Admin", "platform_admin")
	for i, name := range []string{"Globex", "Initech"} {
		s.admin.Post("tenants", object{"id": fmt.Sprint("tenant-", i), "name": name, "owner": object{"id": "hank"}}).Is(201)
	}
	s.addStaff("sue", "Sue Lindqvist", "platform_support")
	s.giveSupport("sue", "manager")
	b := s.browser().follow(s.link("", "root")).press("Sign in")
	b.inspectAll([]view{
		{"platform-tenants", "/tenants", "Initech"},
		{"platform-tenant-new", "/tenants/new", "New tenant"},
		{"platform-tenant", "/tenants/tenant?id=acme", "Change the plan"},
		{"platform-accounts", "/accounts", "Sue Lindqvist"},
		{"platform-account-new", "/accounts/new", "Add staff"},
		{"platform-support", "/support", "Ticket 4821"},
		{"platform-audit", "/audit", "Tenant created"},
		{"platform-resources-empty", "/resources?tenant=tenant-0", "as platform staff"},
	})
	b.open("/accounts/account?id=tom").click("Change name").click("Change the platform role").inspect("platform-account").press("Erase").inspect("confirm-typed")
	require.NotContains(t, b.open("/support").text(), "Get access")
	b.follow(s.link("", "sue")).press("Sign in").press("Get access to Globex").inspect("platform-support-new")

	// The inspection itself must notice a fault.
	evaluate[bool](b, `document.querySelector("main").append(document.createElement("button")); true`)
	require.Contains(t, strings.Join(evaluate[[]string](b, findFaults), "\n"), "button-name")
}
