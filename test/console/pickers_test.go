package console

import (
	"encoding/json"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/server"
)

// suggested returns the keys that a picker would offer.
func (r reader) suggested(query string) []string {
	r.t.Helper()
	type match struct{ Key string }
	var answer struct{ Matches []match }
	require.NoError(r.t, json.Unmarshal([]byte(r.open("/suggestions?"+query).says(200).body), &answer))
	return append([]string{}, lists.Map(answer.Matches, func(m match) string { return m.Key })...)
}

// checkPickers needs the people and resources of crowd.
func (s site) checkPickers(owner reader) {
	s.admin.Post("tenants", object{"id": "globex", "name": "Globex", "owner": object{"id": "hank", "name": "Hank Scorpio"}}).Is(201)
	s.acme.Post("users", object{"id": "zz", "name": "Son"}).Is(201)
	for query, want := range map[string][]string{
		"among=members&q=zoe+adl":                      {"zoe"},
		"among=members&q=P329@":                        {"p329"},
		"among=members&q=scorpio":                      {},
		"among=members&q=%25":                          {},
		"among=members&q=rosa":                         {},
		"among=anyone&q=rosa":                          {"p100x"},
		"among=groups&q=e&not=backend":                 {"engineering", "everyone"},
		"among=objects&q=bot&type=agent":               {"agent:billing-bot", "agent:sales-bot", "agent:support-bot"},
		"among=objects&q=ac&type=tenant":               {"tenant:acme"},
		"among=objects&q=PRÖD":                         {"environment:production"},
		"among=objects&q=a1&type=assessment&not=other": {"assessment:a1", "assessment:a10"},
	} {
		got := owner.suggested(query)
		require.Equal(s.t, want, got[:min(len(got), max(len(want), 1))], query)
	}
	require.Equal(s.t, "zz", owner.suggested("among=members&q=son")[0], "a whole name comes before the hundreds that contain it")
	s.acme.Delete("users/zz").Is(204)

	require.Equal(s.t, []string{"agent:sales-bot"}, s.as(demo.Tenant, "jdoe").suggested("among=objects&q=bot&type=agent"))
	require.Equal(s.t, []string{"agent:g3"}, s.as(demo.Tenant, "guest").suggested("among=objects&q=&type=agent"))
	for _, among := range []string{"members", "anyone", "groups", "tenants"} {
		s.as(demo.Tenant, "tom").open("/suggestions?q=a&among=" + among).says(403)
	}
	owner.open("/why?permission=agent.view&user=person+000&on=sales+BOT").says(200, "Person 000 is a viewer, which allows agent.view on Sales bot.")
	owner.open("/audit?user=son").says(200, "2 events", "User removed")
}

func TestATypedNameIsNeverGuessedAt(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	s.acme.Post("users", object{"id": "other-jane", "name": "Jane Doe", "email": "jane@acme.example", "role": "viewer"}).Is(201)
	s.acme.Post("users", object{"id": "sly", "name": "boss@acme.example", "email": "jose@acme.example"}).Is(201)
	owner := s.as(demo.Tenant, demo.Owner)
	why := func(user string) page {
		return owner.open("/why?permission=agent.update&on=Billing+bot&user=" + url.QueryEscape(user))
	}

	why("tom muller").says(200, "Tom Müller is a viewer")
	why(" JDOE@acme.example ").says(200, "Jane Doe is a manager in Staging only; Billing bot is in Production.")
	require.NotContains(t, why("Jnae").says(422, "Nobody here has the name, address or ID “Jnae”.").text(), "not a member")
	namesakes := why("Jane Doe").says(422, "Several are called “Jane Doe”.", "jane@acme.example", "jdoe@acme.example")
	require.ElementsMatch(t, []string{"jdoe", "other-jane"}, namesakes.choices("user.choice"))
	owner.follow(namesakes.Request.URL.RequestURI()+"&user.choice=other-jane").says(200, "Jane Doe is a viewer")
	owner.open("/why?permission=agent.view&on=bot").says(422, "near matches", "Support bot")

	review := owner.open("/resources").link("Sales bot launch review")
	for _, nearly := range []string{"Priya", "boss@acme.example", "josé@acme.example"} {
		require.Len(t, review.send("share", "user", nearly, "role", "contributor").says(422, "Nobody here has").choices("user.choice"), 1)
	}
	review.send("share", "role", "contributor").says(422, "Fill in the field “Person”.")
	require.False(t, s.allows("sly", "assessment.update", "assessment", "launch-review"))
	review.send("share", "user", "jose", "user.choice", "sly", "role", "contributor").says(200, "The role is given.")
	require.True(t, s.allows("sly", "assessment.update", "assessment", "launch-review"))

	// An address cannot supply a field that a form leaves out.
	s.acme.Patch("resources/agent/support-bot", object{"owner_id": "tom"}).Is(200)
	owner.open("/team/person?id=tom&owner=sly").send("owner").says(200, "has no owner now")
}

func TestTheAuditLogHasNames(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	s.acme.As("jdoe").Patch("resources/agent/sales-bot", object{"name": "Sales agent"}).Is(200)
	s.acme.Patch("resources/agent/support-bot", object{"owner_id": "tom"}).Is(200)
	s.acme.Patch("resources/agent/support-bot", object{"owner_id": "priya", "parent": object{"type": "assessment", "id": "launch-review"}}).Is(200)
	s.acme.Patch("users/sam", object{"environment_ids": []string{"staging"}}).Is(200)
	s.acme.Put("groups/engineering/members/jdoe", object{}).Is(200)
	s.acme.Delete("users/jdoe").Is(204)
	owner := s.as(demo.Tenant, demo.Owner)
	for query, want := range map[string]string{
		"event=resource.owner_changed&user=Priya+Nair": "Environment: Production to Staging Owner: Tom Müller to Priya Nair Parent: Production to Sales bot launch review",
		"event=user.scope_changed":                     "Environments: Production to Staging",
		"event=group.subgroup_added":                   "Engineering Group Subgroup: Backend",
		"event=user.holdings_ended":                    "Jane Doe User Groups: Engineering",
		"actor=jane+doe":                               "Name: Sales bot to Sales agent Jane Doe",
		"actor=" + s.acme.Get("audit?event_type=user.removed").Text("data.0.actor_id"): "Jane Doe User Access scope: scoped",
	} {
		owner.open("/audit?"+query).says(200, want)
	}
	require.NotContains(t, owner.open("/audit?actor=Jnae").says(422, "Nobody here has").text(), "No event matches")

	// Someone who may read the log and nothing else learns no name from it that its events do not hold.
	s.acme.Put("roles/logs", object{"permissions": []string{"audit.view"}}).Is(200)
	s.acme.Post("users", object{"id": "logs", "role": "logs"}).Is(201)
	s.as(demo.Tenant, "logs").open("/audit?event=resource.moved").says(200, "Owner: tom to priya Parent: production to launch-review")
}
