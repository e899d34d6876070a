package console

import (
	"encoding/json"
	"net/url"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/server"
)

// startConditionalSite has a model with conditions, on the plan pro. Olivia is an admin, jdoe a manager, priya
// an author who owns doc-2 and reads doc-1, and tom a guest.
func startConditionalSite(t *testing.T) site {
	t.Helper()
	return startSite(t, "testdata/conditions.yaml", server.SignIn{OptionalMFA: true})
}

// ownSettings returns the values that the tenant has of its own for a condition, as JSON.
func (s site) ownSettings(condition string) map[string]string {
	s.t.Helper()
	c, err := s.Directory().Access.Conditions.Get(s.t.Context(), request.Operator(demo.Tenant), condition)
	require.NoError(s.t, err)
	own := map[string]string{}
	for _, setting := range c.Values {
		if setting.Source == access.FromTenant {
			own[setting.Name] = string(setting.Value)
		}
	}
	return own
}

// saveSettings sends a condition's form as a browser would, with pairs of names and values in place of what it holds.
func (p page) saveSettings(condition string, pairs ...string) page {
	p.t.Helper()
	forms := elements(p.root, "form")
	at := slices.IndexFunc(forms, func(form *html.Node) bool { return filledIn(form).Get("condition") == condition })
	require.GreaterOrEqual(p.t, at, 0, "no form for %q in: %s", condition, p.text())
	fields := filledIn(forms[at])
	for pair := range slices.Chunk(pairs, 2) {
		fields.Set(pair[0], pair[1])
	}
	return p.post(fields)
}

func TestTheConditionsPageIsForThoseWhoManageThem(t *testing.T) {
	s := startConditionalSite(t)
	s.as(demo.Tenant, demo.Owner).open("").link("Conditions").says(200,
		"The request comes from one of the tenant's networks. Everyone needs it for doc.view",
		"It holds when networks.exists(n, ip.in_cidr(n)) Your address, as Ambit sees it 127.0.0.1 Networks Default",
		"Some roles or owners need it for doc.export It holds when",
		"Max rows From the plan 10000 Only the operator can change this.",
		"is_draft This condition has no settings.",
	)
	manager := s.as(demo.Tenant, "jdoe")
	require.NotContains(t, manager.open("").menu(), "Conditions")
	require.NotContains(t, manager.open("/conditions").says(403, "policy.manage").text(), "locks you out")
	manager.open("/conditions").post(url.Values{
		"csrf": {filledIn(manager.open("").root).Get("csrf")}, "do": {"save"}, "condition": {"small_export"}, "setting.paused": {"true"},
	}).says(403, "policy.manage")
	require.Empty(t, s.ownSettings("small_export"))

	s.addStaff("root", "Rosa", "platform_admin")
	s.as("", "root").open("/conditions").says(403, "belongs to a tenant")

	plain := startSite(t, "default", server.SignIn{}).as(demo.Tenant, demo.Owner)
	require.NotContains(t, plain.open("/why").text(), "onditions")
	plain.open("/conditions").says(404)
}

func TestEveryLinkOpensInModelsWithConditions(t *testing.T) {
	for _, model := range []string{"testdata/conditions", "../../examples/office-network/model", "../../examples/publishing/model", "../../examples/quotas/model"} {
		s := startSite(t, model+".yaml", server.SignIn{})
		require.Contains(t, s.as(demo.Tenant, demo.Owner).crawl(), "/console/conditions", model)
		for _, user := range []string{"jdoe", "priya", "tom"} {
			s.as(demo.Tenant, user).crawl()
		}
	}
}

func TestOnlyTheSettingsThatAreChangedBecomeTheTenantsOwn(t *testing.T) {
	s := startConditionalSite(t)
	owner := s.as(demo.Tenant, demo.Owner)
	first := owner.open("/conditions")
	first.saveSettings("small_export").says(200, "No setting of Small export was changed.")
	first.saveSettings("office_network").says(200, "No setting of Office network was changed.")
	require.Empty(t, s.ownSettings("small_export"))
	require.Empty(t, s.ownSettings("office_network"))

	first.saveSettings("small_export", "setting.own_limit", "20").says(200, "are saved.", "Own limit Set for this tenant", "Return to the plan’s value: 5000")
	require.Equal(t, map[string]string{"own_limit": "20"}, s.ownSettings("small_export"))
	// The first page still shows the old limit, and must not bring it back.
	second := first.saveSettings("small_export", "setting.paused", "true").says(200, "Return to the default: false")
	require.Equal(t, map[string]string{"own_limit": "20", "paused": "true"}, s.ownSettings("small_export"))
	second.saveSettings("small_export", "reset.paused", "yes", "setting.banned_format", "").says(200, "Paused Default")
	require.Equal(t, map[string]string{"own_limit": "20", "banned_format": `""`}, s.ownSettings("small_export"))

	first.saveSettings("office_network", "setting.networks", "127.0.0.0/8\r\n\r\n 10.0.0.0/8\r\n").says(200, "are saved.")
	require.Equal(t, map[string]string{"networks": `["127.0.0.0/8","10.0.0.0/8"]`}, s.ownSettings("office_network"))
	owner.open("/audit?event=condition.updated").says(200, "4 events",
		"Office network Condition Networks: inherited to 127.0.0.0/8, 10.0.0.0/8 Olivia",
		"Small export Condition Banned format: inherited to empty Paused: true to inherited Olivia",
	)
}

func TestRefusedSettingsKeepWhatWasTyped(t *testing.T) {
	s := startConditionalSite(t)
	form := s.as(demo.Tenant, demo.Owner).open("/conditions")
	refused := form.saveSettings("office_network", "setting.networks", "127.0.0.0/8\r\nthe office").says(422, "The setting networks[1] must be a network", `"the office"`)
	require.Equal(t, "127.0.0.0/8\r\nthe office", filledIn(refused.root).Get("setting.networks"))
	form.saveSettings("small_export", "setting.max_rows", "99999").says(403, "max_rows is not the tenant's to edit")
	form.saveSettings("small_export", "condition", "gone").says(404, "no such condition")

	refused = form.saveSettings("small_export", "setting.own_limit", "1.5", "setting.paused", "true").says(422, "The setting own_limit must be a whole number.")
	require.Empty(t, s.ownSettings("small_export"))
	refused.saveSettings("small_export", "setting.own_limit", "2").says(200)
	require.Equal(t, map[string]string{"own_limit": "2", "paused": "true"}, s.ownSettings("small_export"))
}

func TestLockingOneselfOut(t *testing.T) {
	s := startConditionalSite(t)
	s.addStaff("root", "Rosa", "platform_admin")
	owner := s.as(demo.Tenant, demo.Owner)

	warning := owner.open("/conditions").saveSettings("office_network", "setting.networks", "10.0.0.0/8\r\n192.168.0.0/16").
		says(409, "would lock you out", "127.0.0.1", "ambit conditions reset --tenant acme office_network")
	warning.send("revise").says(200, "10.0.0.0/8 192.168.0.0/16").saveSettings("office_network").says(409, "would lock you out")
	require.Empty(t, s.ownSettings("office_network"))

	warning.send("save").says(403, "are saved.", "A condition stands in the way.", "office_network")
	require.Equal(t, map[string]string{"networks": `["10.0.0.0/8","192.168.0.0/16"]`}, s.ownSettings("office_network"))
	home := owner.open("").says(200, "A condition locks you out", "127.0.0.1", "ambit conditions reset")
	require.NotContains(t, home.menu(), "Conditions")
	home.link("See which condition").says(200, "Denied", "policy.manage needs the condition office_network")
	owner.crawl()
	for _, path := range []string{"/team", "/team/invite", "/groups", "/review", "/roles/edit", "/resources/object?type=doc&id=doc-1"} {
		owner.open(path).says(403, "A condition locks you out")
	}
	warning.send("save").says(403, "A condition stands in the way.")

	staff := s.as("", "root")
	staff.crawl()
	undo := staff.open("/tenants").link("Open Acme").link("Conditions")
	undo.saveSettings("office_network", "reset.networks", "yes").says(200, "are saved.", "Networks Default")
	require.Empty(t, s.ownSettings("office_network"))
	require.NotContains(t, owner.open("/conditions").says(200).text(), "locks you out")
	undo.saveSettings("small_export", "setting.max_rows", "7").says(200)
	owner.open("/conditions").says(200, "Max rows Set for this tenant 7 Only the operator can change this.")
}

func TestTheCommandThatUndoesALockoutQuotesTheTenant(t *testing.T) {
	s := startConditionalSite(t)
	s.admin.Post("tenants", object{"id": "hank's $shop", "owner": object{"id": "hank"}}).Is(201)
	s.as("hank's $shop", "hank").open("/conditions").saveSettings("office_network", "setting.networks", "").says(409, `--tenant 'hank'\''s $shop' office_network`)
}

// drawn reads out the drawing of a Why? page.
func (p page) drawn() string {
	p.t.Helper()
	return attribute(elements(elements(p.root, "figure")[0], "svg")[0], "aria-label")
}

func TestWhyTakesTheValuesOfARequest(t *testing.T) {
	s := startConditionalSite(t)
	s.acme.Put("conditions/office_network", object{"settings": object{"networks": []string{"127.0.0.0/8"}}}).Is(200)
	owner := s.as(demo.Tenant, demo.Owner)
	require.Equal(t, "127.0.0.1", filledIn(owner.open("/why").says(200, "A string. Default: csv").root).Get("context.ip"))

	const export = "/why?user=jdoe&permission=doc.export&on=doc:doc-1"
	allowed := owner.open(export+"&context.rows=10&context.format=&context.is_draft=").says(200, "Allowed")
	require.Contains(t, allowed.drawn(), "Tenant Acme, settings_office_network: Condition holds Office network.")
	require.Contains(t, allowed.drawn(), "Tenant Acme, settings_small_export: Condition holds Small export.")
	require.NotContains(t, allowed.drawn(), "Plan")

	denied := owner.open(export+"&context.rows=10&context.ip=10.1.2.3").says(200, "Denied", "condition_failed")
	require.Contains(t, denied.drawn(), "condition failed: Person Jane Doe. Tenant Acme, condition_office_network: Does not hold Office network.")
	require.NotContains(t, denied.text(), "No value was given")
	owner.open(export+"&context.rows=10&context.format=exe").says(200, "Denied", "small_export")
	owner.open(export+"&context.ip=").says(200, "Denied", "No value was given for ip rows")
	refused := owner.open(export+"&context.ip=home").says(422, "The value ip must be an IP address")
	require.Equal(t, "home", filledIn(refused.root).Get("context.ip"))
}

func TestWhyDrawsTheRoleThatAnOwnerNeeds(t *testing.T) {
	s := startConditionalSite(t)
	owner := s.as(demo.Tenant, demo.Owner)
	draws := func(parts ...string) {
		t.Helper()
		drawn := owner.open("/why?user=priya&permission=doc.update&on=doc:doc-2&context.is_draft=true").says(200, "Allowed").drawn()
		for _, part := range append(parts, "Doc Doc 2, owner: Person Priya Nair.", "settings_draft: Condition holds Draft.") {
			require.Contains(t, drawn, part)
		}
	}
	draws("Tenant Acme, author: Has the role Priya Nair.")

	s.acme.Patch("users/priya", object{"role": "guest"}).Is(200)
	s.acme.Patch("groups/backend", object{"role": "author"}).Is(200)
	draws("Group backend, member: Has the role Priya Nair.")
}

func TestConditionalAccessIsMarked(t *testing.T) {
	s := startConditionalSite(t)
	owner := s.as(demo.Tenant, demo.Owner)
	owner.open("/roles").says(200,
		"Export doc.export Only if Office network Yes If Small export No No",
		"Reader Owner On that resource alone, while in the role Admin or Author",
		"Update doc.update Only if Office network No If Draft",
		"Export doc.export Only if Office network If Small export No",
		"Draft The document is still a draft.",
	)
	owner.open("/review").says(200, "If Office network 9 permissions (role admin)", "If Small export doc.export (role manager)", "If Draft doc.update (owner of doc)")
	doc := owner.open("/resources").link("Doc 1").says(200, "doc.view depends on a condition.", "your own address (127.0.0.1)")
	owner.open("/resources/object?type=doc&id=doc-1&permission=DOC.VIEW").says(422)
	doc.link("Why? (Jane Doe)").says(200, "Allowed")

	// A key stays under its holder's conditions, and a custom role would not.
	manager := s.as(demo.Tenant, "jdoe")
	require.Equal(t, []string{"doc.view", "doc.create", "people.view", "people.manage"}, manager.open("/roles/edit").choices("permission"))
	keyForm := manager.open("/keys/new")
	require.Contains(t, keyForm.choices("permission"), "doc.export")
	keyForm.send("create", "name", "exports", "rights", "some", "permission", "doc.export").says(200, "ambit_api_key_")
}

func TestConditionsInABrowser(t *testing.T) {
	s := startConditionalSite(t)
	s.addStaff("root", "Rosa Admin", "platform_admin")
	b := s.browser().follow(s.link(demo.Tenant, demo.Owner)).press("Sign in").press("Conditions").inspect("conditions")

	// A browser sends line breaks of its own, and drops them from a field of one line.
	s.acme.Put("conditions/small_export", object{"settings": object{"banned_format": "\na\nb"}}).Is(200)
	b.open("/conditions").press("Save Office network").sees("No setting").press("Save Small export").sees("No setting")

	const hostile = `</textarea>"><script>document.title='run'</script>` + markup
	b.replace("Banned format", hostile).choose("Paused", "true").press("Save Small export").sees("are saved.").inspect("conditions-own")
	var stored string
	require.NoError(t, json.Unmarshal([]byte(s.ownSettings("small_export")["banned_format"]), &stored))
	require.Equal(t, hostile, stored)
	require.Equal(t, hostile, evaluate[string](b, b.value("Banned format")))
	b.click("Return to the default: false").press("Save Small export")
	require.NotContains(t, s.ownSettings("small_export"), "paused")
	b.replace("Networks", hostile).press("Save Office network").sees("must be a network").inspect("conditions-refused")
	require.Equal(t, hostile, evaluate[string](b, b.value("Networks")))

	b.open("/why?user=priya&permission=doc.update&on=doc:doc-2").sees("Denied", "No value was given for").inspect("why-missing")
	b.choose("is_draft", "true").press("Explain").sees("Allowed").inspect("why-conditions")
	b.inspectAll([]view{
		{"roles-conditions", "/roles", "If Small export"},
		{"review-conditions", "/review", "Under a condition"},
		{"object-conditions", "/resources/object?type=doc&id=doc-1", "depends on a condition"},
		{"audit-conditions", "/audit?event=condition.updated", hostile},
	})

	b.open("/conditions").replace("Networks", "10.0.0.0/8\n192.168.0.0/16").press("Save Office network").sees("would lock you out").inspect("lockout-warning")
	b.press("Go back").press("Save Office network").press("Save and lock me out").sees("A condition stands in the way.").inspect("locked-out")
	require.Equal(t, map[string]string{"networks": `["10.0.0.0/8","192.168.0.0/16"]`}, s.ownSettings("office_network"))
	b.press("Back to the console").sees("A condition locks you out").inspect("locked-out-home")

	b.follow(s.link("", "root")).press("Sign in").press("Open Acme").press("Conditions").click("Return to the default").inspect("conditions-staff")
	b.press("Save Office network").sees("are saved.")
	require.Empty(t, s.ownSettings("office_network"))
}
