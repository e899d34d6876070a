package api_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

var (
	onSite  = situation{ip: "10.1.2.3"}
	offSite = situation{ip: "192.0.2.1"}
	sealed  = situation{status: "sealed"}
)

func (x *tenant) explanation(user, permission string, on ref) *response {
	x.t.Helper()
	return x.Post("check/explain", x.bodyOf(question{user, permission, on})).Is(200)
}

func TestAValueThatIsMissingDeniesAndIsNamed(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		scan, doctor, nurse := x.resource("scan", theTenant), x.member("doctor"), x.member("nurse")
		require.Equal(t, decision{Missing: []string{"ip"}}, x.decide(question{x.owner, "scan.publish", scan}))
		x.Post("check", obj{"user_id": x.owner, "permission": "scan.publish", "context": obj{"ip": nil}}).Has("data.missing", []string{"ip"})
		x.explanation(x.owner, "scan.publish", scan).Has("data.reason", "condition_failed").Has("data.missing", []string{"ip"})
		x.Post(evaluationPath, x.evaluation(question{x.owner, "publish", scan})).Has("decision", false).Has("context.missing", []string{"context.ip"})
		require.Equal(t, decision{Allowed: true}, x.given(onSite).decide(question{x.owner, "scan.publish", scan}))

		// Nothing is named where no value would help, or where the person needs none.
		require.Equal(t, decision{}, x.decide(question{nurse, "scan.publish", scan}))
		require.Equal(t, decision{}, x.given(sealed).decide(question{doctor, "scan.publish", scan}))
		require.Equal(t, decision{Allowed: true}, x.decide(question{doctor, "scan.delete", scan}))
		require.Equal(t, decision{Missing: []string{"pages"}}, x.given(sealed).decide(question{doctor, "scan.delete", scan}))
	})
}

func TestAnExpressionThatFailsDeniesOnlyWhatRestsOnIt(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		scan, doctor := x.resource("scan", theTenant), x.member("doctor")
		dividing := x.given(situation{status: "sealed", pages: 1, perSheet: new(0)})
		dividing.denies(doctor, "scan.delete", scan)
		require.Contains(t, dividing.explanation(doctor, "scan.delete", scan).Has("data.reason", "condition_failed").Text("data.message"), "expression failed")
		dividing.allows(x.owner, "scan.delete", scan)
		x.given(situation{pages: 1, perSheet: new(0)}).allows(doctor, "scan.delete", scan)
	})
}

func TestAnExplanationNamesTheConditionByItsDescription(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		scan, doctor := x.resource("scan", theTenant), x.member("doctor")
		away := x.given(offSite).explanation(doctor, "scan.publish", scan).Has("data.reason", "condition_failed").Has("data.conditions", []string{"on_site"})
		require.Contains(t, away.Text("data.message"), "The request comes from one of the lab's networks.")
		late := x.given(situation{ip: onSite.ip, status: "sealed"}).explanation(doctor, "scan.publish", scan).Has("data.conditions", []string{"unsealed"})
		require.Contains(t, late.Text("data.message"), "The case has not been sealed.")
		x.given(onSite).explanation(doctor, "scan.publish", scan).Has("data.allowed", true).Has("data.conditions", []string{"on_site", "unsealed"})
		x.given(offSite).explanation(x.member("nurse"), "scan.publish", scan).Has("data.reason", "role_lacks_permission").Has("data.conditions", nil)
	})
}

func TestABadContextIsRefusedByEveryQuestion(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		check := obj{"user_id": x.owner, "permission": "assessment.view"}
		for _, c := range []struct {
			context     obj
			field, says string
		}{
			{obj{"ip": "10.1.2"}, "context.ip", "an IP address"},
			{obj{"ip": 7}, "context.ip", "an IP address"},
			{obj{"pages": "7"}, "context.pages", "a whole number"},
			{obj{"pages": 7.5}, "context.pages", "a whole number"},
			{obj{"pages": json.Number("9223372036854775808")}, "context.pages", "a whole number"},
			{obj{"status": []string{"open"}}, "context.status", "a string"},
			{obj{"status": "a\x00b"}, "context.status", "U+0000"},
			{obj{"page": 7}, "context.page", `did you mean "pages"`},
			{obj{"networks": []string{"0.0.0.0/0"}}, "context.networks", "is a setting"},
			{obj{"max_sheets": nil}, "context.max_sheets", "is a setting"},
			{obj{"now": "2030-01-01T00:00:00Z"}, "context.now", "Ambit supplies"},
			{obj{"status": strings.Repeat("x", 3000)}, "context", "at most 3000 bytes"},
		} {
			for route, body := range map[string]obj{
				"check": check, "check/explain": check, "check/bulk": {"checks": []obj{check}},
				"lookup/resources": plus(check, "type", "assessment"), "lookup/users": minus(check, "user_id"), "lookup/permissions": minus(check, "permission"),
			} {
				refused := x.Post(route, plus(body, "context", c.context)).Is(422).Has("error.details.0.field", c.field)
				require.Contains(t, refused.Text("error.message"), c.says, route)
			}
			x.Post("check/bulk", obj{"checks": []obj{check, plus(check, "context", c.context)}}).Is(422).Has("error.details.0.field", "checks[1]."+c.field)
		}
	})
}

func TestAModelWithoutConditionsTakesOnlyAnEmptyContext(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		check := obj{"user_id": x.owner, "permission": "agent.view"}
		x.Post("check", plus(check, "context", obj{})).Is(200).Has("data.allowed", true)
		x.Post("check", plus(check, "context", obj{"ip": "10.1.2.3"})).Is(422)
		x.Get("conditions").Is(200).Has("data", []obj{})
	})
}

func TestEachCheckOfABulkHasItsOwnContextOverTheSharedOne(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		check := obj{"user_id": x.member("doctor"), "permission": "scan.publish"}
		answers := x.Post("check/bulk", obj{"context": onSite.values(), "checks": []obj{
			check, plus(check, "context", offSite.values()), plus(check, "context", sealed.values()), plus(check, "context", obj{"ip": nil}),
			plus(check, "context", obj{"ip": "::ffff:10.1.2.3"}),
		}})
		require.Equal(t, []decision{{Allowed: true}, {}, {}, {Missing: []string{"ip"}}, {Allowed: true}}, ambittest.Data[[]decision](answers))
	})
}

func TestAuthZENIgnoresWhatNoConditionNames(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		publishing := x.evaluation(question{x.owner, "PUBLISH", x.resource("scan", theTenant)})
		x.Post(evaluationPath, plus(publishing, "context", obj{"ip": onSite.ip, "mood": 1, "now": 1})).Is(200).Has("decision", true)
		x.Post(evaluationPath, plus(publishing, "context", obj{"ip": offSite.ip, "networks": []string{"0.0.0.0/0"}})).Is(200).Has("decision", false)

		wrong := plus(publishing, "resource", obj{"type": "scan", "id": "any", "properties": obj{"status": 7}})
		require.Contains(t, string(x.Post(evaluationPath, wrong).Is(400).Body), "resource.properties.status must be a string")
		both := x.Post(evaluationsPath, obj{"context": onSite.values(), "evaluations": []obj{wrong, publishing}}).Has("evaluations.0.context.error.status", 400)
		require.Equal(t, []bool{false, true}, decisionsOf(t, both))
	})
}

func TestARememberedDecisionFollowsTheClock(t *testing.T) {
	model := filepath.Join(t.TempDir(), "model.yaml")
	require.NoError(t, os.WriteFile(model, []byte(`
format: 1
permissions: {doc: [view]}
conditions:
  trial: {settings: {ends: timestamp}, when: now < ends, required_for: [doc.view]}
roles: {admin: ["*"]}
default_role: admin`), 0o600))
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := &tenant{t: t, client: ambittest.Start(t, ambittest.Options{Mode: mode, Model: model}).Admin(t).In("acme")}
		x.In("").Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
		viewing := question{"ada", "doc.view", theTenant}
		require.Equal(t, decision{Missing: []string{"ends"}}, x.decide(viewing), "a setting without a value denies")

		// A slow machine can miss a short trial, so each try is twice as long.
		for lasts := 200 * time.Millisecond; ; lasts *= 2 {
			ends := time.Now().Add(lasts)
			x.setting("trial", "ends", ends).Is(200)
			if allowed := x.decide(viewing).Allowed; time.Now().Before(ends) {
				require.True(t, allowed)
				time.Sleep(time.Until(ends))
				require.Equal(t, decision{}, x.decide(viewing))
				return
			}
		}
	})
}

// TestEveryTypeWorksInAnExpression asks with values that meet a condition, and with values that just fail to.
func TestEveryTypeWorksInAnExpression(t *testing.T) {
	cases := []struct{ kind, when, meets, fails string }{
		{"bool", "v", `true`, `false`},
		{"string", `v + "!" == "é!"`, `"é"`, `"e"`},
		{"double", "v * 2.0 <= 5.0", `2.5`, `2.51`},
		{"int", "v - 1 < 9007199254740992", `9007199254740992`, `9007199254740993`},
		{"uint", "v - 5 < -1", `3`, `4`},
		{"ipaddress", `v.in_cidr("2001:db8::/32")`, `"2001:db8::7"`, `"2001:db9::7"`},
		{"timestamp", `v + duration("1h") < timestamp("2030-01-31T18:00:00Z")`, `"2030-01-31T17:59:59+01:00"`, `"2030-01-31T17:00:00Z"`},
		{"duration", `v + v <= duration("3h")`, `"1h30m"`, `"1h30m1s"`},
		{"bytes", "size(v) == 2", `"AAE="`, `"AAEC"`},
		{"any", "v + 1.0 == 4.0", `3`, `4`},
		{"list<uint>", "v.all(n, n % 2 == 0)", `[0, 4]`, `[0, 3]`},
		{"list<ipaddress>", `v.exists(a, a.in_cidr("10.0.0.0/8"))`, `["192.0.2.1", "10.1.2.3"]`, `["192.0.2.1"]`},
		{"map<uint>", "v.used + 1 <= v.most", `{"used": 4, "most": 5}`, `{"used": 5, "most": 5}`},
		{"map<map<string>>", "v.some.isSubtreeOf(v.all)", `{"some": {"k": "x"}, "all": {"k": "x", "l": "y"}}`, `{"some": {"k": "x"}, "all": {"k": "y"}}`},
		{"timestamp", `v.getHours("Europe/Berlin") == v.getHours("+01:00")`, `"2030-01-31T12:00:00Z"`, `"2030-07-31T12:00:00Z"`},
	}
	// Each case is two conditions, so that its value is tried as a request's and as a setting.
	var permissions, conditions []string
	for i, c := range cases {
		for _, source := range []string{"request", "settings"} {
			name := fmt.Sprint(source, i)
			permissions = append(permissions, name)
			conditions = append(conditions, fmt.Sprintf("  %[1]s: {%s: {%[1]s: %[3]q}, when: %q, required_for: [doc.%[1]s]}",
				name, source, c.kind, regexp.MustCompile(`\bv\b`).ReplaceAllString(c.when, name)))
		}
	}
	model := filepath.Join(t.TempDir(), "model.yaml")
	require.NoError(t, os.WriteFile(model, fmt.Appendf(nil, "format: 1\npermissions: {doc: [%s]}\nroles: {admin: ['*']}\ndefault_role: admin\nconditions:\n%s\n",
		strings.Join(permissions, ", "), strings.Join(conditions, "\n")), 0o600))

	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		for _, cache := range []int64{0, server.NoCache} {
			ambit := ambittest.Start(t, ambittest.Options{Mode: mode, Model: model, Adjust: func(c *server.Config) { c.RelationshipCache = cache }})
			x := &tenant{t: t, client: ambit.Admin(t).In("acme")}
			x.In("").Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
			for i, c := range cases {
				requested, set := fmt.Sprint("request", i), fmt.Sprint("settings", i)
				for value, want := range map[string]bool{c.meets: true, c.fails: false} {
					asked := obj{"user_id": "ada", "permission": "doc." + requested, "context": obj{requested: json.RawMessage(value)}}
					require.Equal(t, decision{Allowed: want}, ambittest.Data[decision](x.Post("check", asked)), "%s, for the request's %s", c.when, value)
					x.setting(set, set, json.RawMessage(value)).Is(200)
					require.Equal(t, decision{Allowed: want}, x.decide(question{"ada", "doc." + set, theTenant}), "%s, for the setting %s", c.when, value)
				}
			}
		}
	})
}

func TestWhatIsHeldUnderAConditionIsNotHandedOutWithoutIt(t *testing.T) {
	scenario(t, conditionalModel, func(_ *testing.T, x *tenant) {
		doctor, friend, folder := x.member("doctor"), x.holder(), x.resource("folder", x.home("folder"))
		as, viewer := x.As(doctor), x.role("folder.view")
		x.allows(doctor, "folder.view", folder)
		x.changesNothing(func() {
			exceeds(as.Post(path("users", friend, "grants"), grantOf(folder, "view")))
			exceeds(as.Patch(path("users", friend), obj{"role": viewer}))
			exceeds(as.Post("users/invite", obj{"email": "new@example.com", "role": viewer}))
			exceeds(as.Post("groups", obj{"role": viewer}))
		})
		// A nurse has it under the same condition.
		as.Patch(path("users", friend), obj{"role": "nurse"}).Is(200)
		x.given(sealed).denies(friend, "folder.view", folder)
	})
}

func TestAnOwnerNeedsOneOfTheRolesThatTheModelNames(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		owner, folder := x.holder(), x.resource("folder", x.home("folder"))
		x.own(owner, folder)
		x.denies(owner, "folder.delete", folder)

		doctors := x.group("doctor", owner)
		x.allows(owner, "folder.delete", folder)
		x.given(sealed).denies(owner, "folder.delete", folder)
		x.given(sealed).allows(owner, "folder.view", folder)
		require.Equal(t, []string{folder.ID}, pages(t, x.client, "lookup/resources", obj{"user_id": owner, "permission": "folder.delete", "type": "folder"}, 10, "id"))

		x.Patch(path("groups", doctors), accessOf("doctor", production).body()).Is(200)
		x.denies(owner, "folder.delete", folder)
	})
}

func TestAmbitsOwnGuardsSupplyTheCallersAddress(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		invitation, owner := obj{"email": "new@example.com"}, x.session(x.owner)
		owner.Post("users/invite", invitation).Is(201)
		x.setting("on_site", "networks", []string{"10.0.0.0/8"}).Is(200)
		for _, caller := range []client{owner.client, owner.Header("X-Forwarded-For", onSite.ip), x.As(x.owner)} {
			refused := caller.Post("users/invite", invitation).Is(403).Has("error.code", "condition_failed")
			require.Contains(t, refused.Text("error.message"), "The request comes from one of the lab's networks.")
		}
		require.False(t, slices.Contains(ambittest.Data[struct{ Permissions []string }](owner.Get("me")).Permissions, "staff.hire"))
	})
}

func TestTheAccessReviewMarksWhatIsConditional(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		nurse, scan := x.add(unique("zoe"), "nurse"), x.resource("scan", theTenant)
		// Ownership gives this person nothing, since they are no doctor, and the director nothing that their role does not.
		x.own(x.add(unique("zora"), x.role("scan.view")), x.resource("folder", x.home("folder")))
		x.own(x.owner, scan)
		require.NotContains(t, fmt.Sprint(x.Get("access-review").Field("data.0.conditional")), "short")
		x.grant(nurse, scan, "view", "publish")
		x.Get("access-review").Is(200).Has("data.2.conditional", nil).Has("data.1.conditional", []obj{
			{"condition": "on_site", "through": "grant on scan", "permissions": []string{"scan.publish"}},
			{"condition": "unsealed", "through": "role nurse", "permissions": []string{"folder.view", "log.read", "scan.create"}},
			{"condition": "short", "through": "role nurse", "permissions": []string{"staff.view"}},
		})

		file := x.Get("access-review?format=csv").Is(200).Body
		rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(file), "\uFEFF"))).ReadAll()
		require.NoError(t, err)
		column := slices.Index(rows[0], "conditional")
		require.Equal(t, "on_site: scan.publish (grant on scan); unsealed: folder.view, log.read, scan.create (role nurse); short: staff.view (role nurse)", rows[2][column])
		require.Empty(t, rows[3][column])
	})
}
