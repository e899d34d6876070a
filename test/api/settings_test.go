package api_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func settingOf(name string, value any) obj { return obj{"settings": obj{name: value}} }

func (x *tenant) setting(condition, name string, value any) *response {
	x.t.Helper()
	return x.Put(path("conditions", condition), settingOf(name, value))
}

func TestASettingIsTheTenantsOwnOrItsPlansOrTheDefault(t *testing.T) {
	scenario(t, conditionalModel, func(_ *testing.T, x *tenant) {
		nurse, other := x.member("nurse"), x.neighbour()
		has := func(x *tenant, nurse string, sheets int, source string) {
			x.Get("conditions/short").Is(200).Has("data.settings.max_sheets", sheets).Has("data.setting_details.0.source", source)
			x.given(situation{pages: sheets}).allows(nurse, "staff.view", theTenant)
			x.given(situation{pages: sheets + 1}).denies(nurse, "staff.view", theTenant)
		}
		changePlan := func(plan string) { x.In("").Patch(path("tenants", x.id), obj{"plan": plan}).Is(200) }
		has(x, nurse, 100, "plan")
		changePlan("basic")
		has(x, nurse, 10, "default")
		x.setting("short", "max_sheets", 30).Is(200).Has("data.setting_details.0.inherited", 10)
		has(x, nurse, 30, "tenant")
		has(other, other.member("nurse"), 100, "plan")
		changePlan("imaging")
		has(x, nurse, 30, "tenant")
		x.setting("short", "max_sheets", nil).Is(200)
		has(x, nurse, 100, "plan")

		x.setting("short", "max_sheets", 30).Is(200)
		x.In("").Delete(path("tenants", x.id)).Is(204)
		x.provision()
		has(x, x.member("nurse"), 100, "plan")
	})
}

func TestAChangeOfSettingsIsLoggedOnce(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		change := settingOf("networks", []string{"127.0.0.0/8"})
		for range 2 {
			x.As(x.owner).Put("conditions/on_site", change).Is(200)
		}
		x.Get("audit?event_type=condition.updated").Has("meta.total", 1).Has("data.0.actor_id", x.owner).
			Has("data.0.target", obj{"type": "condition", "id": "on_site"}).Has("data.0.before", obj{"settings": obj{}}).Has("data.0.after", change)
		require.Equal(t, labConditions, pages(t, x.client, "conditions", nil, 2, "name"))
	})
}

func TestBadSettingsChangeNothing(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		nurse := x.As(x.member("nurse"))
		for _, c := range []struct {
			by        client
			condition string
			body      obj
			status    int
			says      string
		}{
			{x.client, "on_sight", settingOf("networks", []string{}), 404, "on_sight"},
			{x.client, "on_site", obj{}, 422, "settings"},
			{x.client, "on_site", settingOf("network", []string{}), 422, `did you mean "networks"`},
			{x.client, "on_site", settingOf("ip", "10.1.2.3"), 422, `"ip"`},
			{x.client, "on_site", settingOf("networks", "10.0.0.0/8"), 422, "must be a list"},
			{x.client, "on_site", settingOf("networks", []string{"10.0.0.0/8", "10.1.2.3"}), 422, "networks[1] must be a network"},
			{x.client, "on_site", settingOf("networks", slices.Repeat([]string{"10.0.0.0/8"}, 501)), 422, "at most 500"},
			{x.client, "on_site", settingOf("networks", []string{strings.Repeat("1", 24_000)}), 422, "at most 24000 bytes"},
			{x.client, "short", settingOf("max_sheets", "5"), 422, "a whole number"},
			{x.As(x.owner), "short", settingOf("max_sheets", 1000), 403, "not the tenant's to edit"},
			{x.As(x.owner), "short", settingOf("max_sheets", nil), 403, "not the tenant's to edit"},
			{nurse, "on_site", settingOf("networks", []string{}), 403, "staff.hire"},
			{x.With(x.server.CheckKey), "on_site", settingOf("networks", []string{}), 403, "key"},
		} {
			x.changesNothing(func() {
				require.Contains(t, c.by.Put(path("conditions", c.condition), c.body).Is(c.status).Text("error.message"), c.says)
			})
		}
		nurse.Get("conditions").Is(403)
	})
}

func TestTheLargestSettingsAndContextFitInSpiceDB(t *testing.T) {
	scenario(t, conditionalModel, func(_ *testing.T, x *tenant) {
		// Each network counts as its 31 characters and 16 more, which makes 23,500 of the 24,000 bytes.
		x.setting("on_site", "networks", slices.Repeat([]string{"2001:db8:aaaa:bbbb:cccc:d::/112"}, 500)).Is(200)
		full := x.given(situation{ip: "2001:db8:aaaa:bbbb:cccc:d::1", status: strings.Repeat("x", 2930)})
		full.explanation(x.member("doctor"), "scan.publish", theTenant).Has("data.allowed", true)
	})
}

func TestAnAdministratorIsWarnedOfLockingThemselvesOutAndTheOperatorCanUndoIt(t *testing.T) {
	scenario(t, conditionalModel, func(t *testing.T, x *tenant) {
		owner, elsewhere := x.session(x.owner), settingOf("networks", []string{"192.0.2.0/24"})
		x.changesNothing(func() {
			warning := owner.Put("conditions/on_site", elsewhere).Is(409).Has("error.code", "would_lock_out").Text("error.message")
			for _, part := range []string{"127.0.0.1", "staff.hire", "could not change the settings back"} {
				require.Contains(t, warning, part)
			}
		})
		for _, operator := range []client{x.client, x.platformSession(x.staff("operator"))} {
			owner.Put("conditions/on_site", plus(elsewhere, "confirm_lockout", true)).Is(200)
			owner.Put("conditions/on_site", settingOf("networks", nil)).Is(403).Has("error.code", "condition_failed")
			operator.Put("conditions/on_site", settingOf("networks", nil)).Is(200)
			owner.Get("conditions/on_site").Is(200)
		}
	})
}
