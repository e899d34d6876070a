package api_test

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
)

// estate is a tenant with one of everything, and a request for every route that would succeed there.
type estate struct {
	*tenant
	// calls are keyed as in openapi.yaml, without /api/v1.
	calls map[string]call
	// secrets are IDs that no outsider may be shown unless they sent them.
	secrets []string
}

func newEstate(x *tenant) estate {
	x.t.Helper()
	victim, helper, spare := x.member("member", staging), x.staff("platform_support"), x.resource("environment", theTenant)
	agent, review, role := x.resource("agent", staging), x.resource("assessment", staging), x.role("agent.view")
	x.share(victim, review, "reviewer")
	grant, support, sent := x.grant(victim, agent, "update"), x.support(helper, "viewer"), x.invite(x.client, "viewer")
	team, squad, spareTeam := x.group("", victim), x.group(""), x.group("")
	x.nest(team, squad)
	x.shareWithGroup(team, review, "viewer")
	teamGrant, group := x.grantToGroup(team, agent, "view"), path("groups", team)
	key, session := x.apiKey(x.member("manager")), x.session(victim)
	hook := x.Post("webhooks", obj{"url": nowhere(x.t), "event_types": []string{"app.walked"}}).Is(201).Text("data.id")
	delivery := x.Post("audit", obj{"event_type": "app.walked"}).Is(201).Text("data.id")
	signedOn, scimToken := directorytest.SignOn(x.t, x.server.Directory(), x.id, emailOf(victim)), x.Post("scim-tokens", obj{"name": "walked"}).Is(201).Text("data.id")
	connection := path("sso-connections", signedOn.ConnectionID)
	user, q := path("users", victim), obj{"user_id": victim, "permission": "agent.view", "resource": agent}
	e := estate{tenant: x, secrets: []string{x.owner, victim, agent.ID, review.ID, sent.id, key.id, session.id, team, squad, hook, signedOn.ConnectionID, scimToken}, calls: map[string]call{}}
	for template, c := range map[string]struct {
		path string
		body obj
	}{
		"POST /check":              {"", q},
		"POST /check/bulk":         {"", obj{"checks": []obj{q}}},
		"POST /check/explain":      {"", q},
		"POST /lookup/resources":   {"", obj{"user_id": victim, "permission": "agent.view", "type": "agent"}},
		"POST /lookup/users":       {"", obj{"permission": "agent.view", "resource": agent}},
		"POST /lookup/permissions": {"", obj{"user_id": victim, "resource": agent}},
		"POST /lookup/filter":      {"", obj{"user_id": victim, "permission": "agent.view", "type": "agent"}},
		"POST /batch":              {"", obj{"operations": []obj{{"method": "PATCH", "path": "/" + user, "body": obj{"role": "manager"}}}}},

		"PUT /tenants/{id}":          {path("tenants", x.id), obj{"owner": obj{"id": victim}}},
		"PUT /environments/{id}":     {spare.path(), obj{"name": "Renamed"}},
		"PUT /resources/{type}/{id}": {agent.path(), obj{"name": "Renamed", "parent": staging}},
		"PUT /users/{id}":            {user, obj{"role": "owner"}},

		"POST /tenants":               {"", obj{"owner": obj{"id": victim}}},
		"GET /tenants":                {},
		"GET /tenants/{id}":           {path("tenants", x.id), nil},
		"PATCH /tenants/{id}":         {path("tenants", x.id), obj{"name": "Renamed"}},
		"DELETE /tenants/{id}":        {path("tenants", x.id), nil},
		"POST /tenants/{id}/transfer": {path("tenants", x.id, "transfer"), obj{"user_id": victim}},

		"POST /environments":        {"", obj{"id": "new"}},
		"GET /environments":         {},
		"GET /environments/{id}":    {spare.path(), nil},
		"PATCH /environments/{id}":  {spare.path(), obj{"name": "Renamed"}},
		"DELETE /environments/{id}": {spare.path(), nil},

		"POST /resources/{type}":                          {"resources/finding", creation(ref{"finding", "new"}, review)},
		"GET /resources/{type}":                           {"resources/assessment", nil},
		"GET /resources/{type}/{id}":                      {review.path(), nil},
		"PATCH /resources/{type}/{id}":                    {agent.path(), obj{"owner_id": victim}},
		"DELETE /resources/{type}/{id}":                   {agent.path(), nil},
		"GET /resources/{type}/{id}/members":              {review.path("members"), nil},
		"PUT /resources/{type}/{id}/members/{user_id}":    {review.path("members", victim), obj{"role": "lead_assessor"}},
		"DELETE /resources/{type}/{id}/members/{user_id}": {review.path("members", victim), nil},

		"GET /resources/{type}/{id}/groups":               {review.path("groups"), nil},
		"PUT /resources/{type}/{id}/groups/{group_id}":    {review.path("groups", team), obj{"role": "lead_assessor"}},
		"DELETE /resources/{type}/{id}/groups/{group_id}": {review.path("groups", team), nil},

		"POST /groups":                          {"", obj{"role": "manager"}},
		"GET /groups":                           {},
		"GET /groups/{id}":                      {group, nil},
		"PUT /groups/{id}":                      {path("groups", unique("new")), obj{"role": "manager"}},
		"PATCH /groups/{id}":                    {group, obj{"role": "manager"}},
		"DELETE /groups/{id}":                   {group, nil},
		"GET /groups/{id}/members":              {group + "/members", nil},
		"PUT /groups/{id}/members/{user_id}":    {path("groups", squad, "members", victim), nil},
		"DELETE /groups/{id}/members/{user_id}": {path("groups", team, "members", victim), nil},
		"GET /groups/{id}/groups":               {group + "/groups", nil},
		"PUT /groups/{id}/groups/{child_id}":    {path("groups", team, "groups", spareTeam), nil},
		"DELETE /groups/{id}/groups/{child_id}": {path("groups", team, "groups", squad), nil},
		"POST /groups/{id}/grants":              {group + "/grants", grantOf(agent, "update")},
		"GET /groups/{id}/grants":               {group + "/grants", nil},
		"DELETE /groups/{id}/grants/{grant_id}": {teamGrant, nil},
		"GET /users/{id}/groups":                {user + "/groups", nil},

		"POST /users":                   {"", obj{"id": unique("new"), "role": "owner"}},
		"GET /users":                    {},
		"GET /users/{id}":               {user, nil},
		"PATCH /users/{id}":             {user, obj{"role": "manager"}},
		"DELETE /users/{id}":            {user, nil},
		"POST /users/{id}/environments": {user + "/environments", obj{"environment_id": "production"}},
		"DELETE /users/{id}/environments/{environment_id}": {user + "/environments/staging", nil},
		"POST /users/{id}/grants":                          {user + "/grants", grantOf(agent, "view")},
		"GET /users/{id}/grants":                           {user + "/grants", nil},
		"DELETE /users/{id}/grants/{grant_id}":             {grant, nil},
		"POST /users/{id}/suspend":                         {user + "/suspend", nil},
		"POST /users/{id}/reinstate":                       {user + "/reinstate", nil},
		"POST /users/{id}/reset-mfa":                       {user + "/reset-mfa", nil},

		"POST /users/invite":            {"", obj{"email": "new@example.com", "role": "viewer"}},
		"GET /invitations":              {},
		"POST /invitations/accept":      {"", sent.acceptance()},
		"DELETE /invitations/{id}":      {path("invitations", sent.id), nil},
		"POST /invitations/{id}/resend": {path("invitations", sent.id, "resend"), nil},

		"GET /model":           {},
		"GET /roles":           {},
		"PUT /roles/{name}":    {path("roles", role), obj{"permissions": []string{"agent.delete"}}},
		"DELETE /roles/{name}": {path("roles", role), nil},

		"GET /conditions":        {},
		"GET /conditions/{name}": {"conditions/on_site", nil},
		"PUT /conditions/{name}": {"conditions/on_site", obj{"settings": obj{"networks": []string{"0.0.0.0/0"}}}},

		"POST /api-keys":         {"", obj{"name": "mine"}},
		"GET /api-keys":          {},
		"DELETE /api-keys/{id}":  {path("api-keys", key.id), nil},
		"POST /sessions":         {"", obj{"user_id": x.owner}},
		"GET /sessions":          {"sessions?user_id=" + victim, nil},
		"POST /sessions/refresh": {},
		"DELETE /sessions/{id}":  {path("sessions", session.id), nil},
		"GET /me":                {},

		"POST /sso-connections":                        {"", obj{"kind": "oidc", "active": false}},
		"GET /sso-connections":                         {},
		"GET /sso-connections/{id}":                    {connection, nil},
		"PATCH /sso-connections/{id}":                  {connection, obj{"join_role": "manager"}},
		"DELETE /sso-connections/{id}":                 {connection, nil},
		"DELETE /sso-connections/{id}/users/{user_id}": {connection + "/" + user, nil},
		"POST /scim-tokens":                            {"", obj{"name": "mine"}},
		"GET /scim-tokens":                             {},
		"DELETE /scim-tokens/{id}":                     {path("scim-tokens", scimToken), nil},
		"POST /sign-ins/exchange":                      {"", obj{"code": signedOn.Code}},
		"POST /console-links":                          {"", obj{"user_id": x.owner}},

		"GET /platform/users":         {},
		"GET /platform/users/{id}":    {path("platform", "users", victim), nil},
		"PUT /platform/users/{id}":    {path("platform", "users", victim), obj{"role": "platform_admin"}},
		"DELETE /platform/users/{id}": {path("platform", "users", victim), nil},
		"POST /support-grants":        {"", supportOf(helper, "manager", time.Hour)},
		"GET /support-grants":         {},
		"DELETE /support-grants/{id}": {support, nil},

		"GET /events":                   {},
		"POST /webhooks":                {"", obj{"url": nowhere(x.t), "event_types": []string{"app.never"}}},
		"GET /webhooks":                 {},
		"GET /webhooks/{id}":            {path("webhooks", hook), nil},
		"PATCH /webhooks/{id}":          {path("webhooks", hook), obj{"active": false}},
		"DELETE /webhooks/{id}":         {path("webhooks", hook), nil},
		"GET /webhooks/{id}/deliveries": {path("webhooks", hook, "deliveries"), nil},
		"POST /webhooks/{id}/deliveries/{delivery_id}/retry": {path("webhooks", hook, "deliveries", delivery, "retry"), nil},

		"POST /audit":            {"", obj{"event_type": "app.exported"}},
		"GET /audit":             {},
		"GET /access-review":     {},
		"POST /import/users":     {"", obj{csvBody: "email,role\nimported@example.com,viewer\n"}},
		"POST /import/resources": {"", obj{csvBody: "type,id,parent_type,parent_id\nfinding,imported,assessment," + review.ID}},
	} {
		method, route, _ := strings.Cut(template, " /")
		if c.path != "" {
			route = c.path
		}
		e.calls[template] = call{method, route, c.body}
	}
	return e
}

// state is all that the tenant's owner could see of it.
func (e estate) state() (all []any) {
	e.t.Helper()
	for _, route := range []string{"audit?limit=1000", "access-review", "environments", "groups", "invitations", "roles", "api-keys", "sessions", "support-grants", "sso-connections", "scim-tokens"} {
		items := e.Get(route).Is(200).Field("data").([]any)
		for _, item := range items {
			delete(item.(obj), "last_used_at") // even a refused request is a use
		}
		all = append(all, items)
	}
	return all
}

// walk makes every call but a refresh, which would end the credential. Calls that match open may
// succeed; the others must answer one of some statuses.
func (e estate) walk(t *testing.T, c client, open string, statuses ...int) {
	t.Helper()
	for _, template := range slices.Sorted(maps.Keys(e.calls)) {
		if open != "" && regexp.MustCompile("^("+open+"|POST /sessions/refresh)$").MatchString(template) {
			continue
		}
		r := e.calls[template].send(c.For(t))
		assert.Contains(t, statuses, r.Status, "%s", r)
	}
}

func TestTheWalkHasEveryRouteAndEachCallCanSucceed(t *testing.T) {
	t.Parallel()
	m := modelNamed(t, "default")
	x := newTenant(t, ambittest.Shared(t, ambittest.Embedded, m.source), m)
	var described []string
	for template, item := range ambittest.Contract(t).Paths.Map() {
		for method := range item.Operations() {
			if route, ok := strings.CutPrefix(template, "/api/v1"); ok {
				described = append(described, method+" "+route)
			}
		}
	}
	require.ElementsMatch(t, described, slices.Collect(maps.Keys(newEstate(x).calls)))
	var e estate
	for _, template := range described {
		if e.calls == nil {
			e = newEstate(x.neighbour())
		}
		by := e.client
		if template == "POST /api-keys" || template == "POST /sessions/refresh" {
			by = e.session(e.owner).client
		}
		if strings.Contains(template, "/conditions/") { // The default model has none.
			by = alone(t, ambittest.Embedded, conditionalModel).client
		}
		r := e.calls[template].send(by)
		require.Less(t, r.Status, 300, "%s", r)
		if e.calls[template].method != "GET" && !strings.Contains(template, "/check") && !strings.Contains(template, "/lookup") {
			e = estate{}
		}
	}
}

func TestNoCredentialFindsAWayIn(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e, other := newEstate(x), x.neighbour()
		const self = "GET /model|GET /me"
		// These answer with what the caller may see, and so with nothing.
		const ownLists = "GET /api-keys|GET /environments|GET /resources/{type}"
		const membership = self + "|GET /roles|GET /tenants/{id}|" + ownLists

		removed, suspended, deactivated := x.member("owner"), x.member("owner"), x.member("owner")
		dead := []credential{x.session(removed), x.apiKey(removed), x.session(suspended), x.session(x.owner), x.apiKey(x.owner)}
		suspendedKey, deactivatedKey := x.apiKey(suspended), x.apiKey(deactivated)
		x.Delete(path("users", removed)).Is(204)
		x.Post(path("users", suspended, "suspend"), nil).Is(200)
		x.account(deactivated, obj{"active": false})
		x.Delete(path("sessions", dead[3].id)).Is(204)
		x.Delete(path("api-keys", dead[4].id)).Is(204)

		blank, admin, helper := x.holder(), x.staff("platform_admin"), x.staff("platform_support")
		other.add(admin, "owner")
		x.add(admin, x.role())
		blankSession, adminHere, narrowed := x.session(blank), x.session(admin), x.apiKey(x.owner, "billing.view")
		strangers := []credential{other.session(other.owner), other.apiKey(other.owner), other.session(admin), other.apiKey(admin)}
		unasked, scimToken := x.platformSession(helper), x.Post("scim-tokens", obj{"name": "the provider's"}).Is(201).Text("data.token")
		before := e.state()

		t.Run("no valid credential", func(t *testing.T) {
			e.walk(t, x.With(""), "", 401)
			e.walk(t, x.With("ambit_session_unknown"), "", 401, 429)
			e.walk(t, x.With(scimToken), "", 401, 429)
			for _, c := range dead {
				e.walk(t, c.client, "", 401, 429)
			}
		})
		t.Run("suspended or deactivated", func(t *testing.T) {
			for _, c := range []client{suspendedKey.client, x.As(suspended), x.As(deactivated)} {
				e.walk(t, c, "", 403)
			}
			e.walk(t, deactivatedKey.client, "", 403)
		})
		t.Run("another tenant's credential", func(t *testing.T) {
			for _, c := range strangers {
				e.walk(t, c.In(x.id), "", 403)
			}
		})
		t.Run("an outsider", func(t *testing.T) {
			e.walk(t, x.As(other.owner), self, 403)
			e.walk(t, x.As(removed), self, 403)
			e.walk(t, unasked, self+"|GET /tenants.*|(GET|POST) /support-grants", 403)
		})
		t.Run("a check key", func(t *testing.T) {
			e.walk(t, x.With(x.server.CheckKey), self+"|POST /(check|lookup).*", 403)
			e.walk(t, x.With(x.server.CheckKey).As(x.owner), "", 403)
		})
		t.Run("a member with nothing", func(t *testing.T) {
			// The product's backend records its own events, whoever their actor is.
			e.walk(t, x.As(blank), membership+"|POST /audit", 403)
			own := []client{blankSession.client, adminHere.client, narrowed.client}
			for _, c := range own {
				e.walk(t, c, membership, 403)
			}
			for _, c := range append(own, x.As(blank)) {
				for _, template := range strings.Split(ownLists, "|")[1:] {
					assert.Empty(t, e.calls[template].send(c.For(t)).Column("id"), template)
				}
			}
			e.walk(t, blankSession.As(x.owner), "", 403)
		})
		require.Equal(t, before, e.state())
		require.Empty(t, x.permissions(blank, staging))
		require.Empty(t, x.permissions(other.owner, staging))
	})
}

func TestAnotherTenantsIDsNameNothing(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		e, other := newEstate(x), x.neighbour()
		before := e.state()
		// These would give the other tenant objects of its own with the same IDs, so they come last.
		upserts := []string{"PUT /environments/{id}", "PUT /resources/{type}/{id}"}
		for _, c := range []client{other.session(other.owner).client, other.apiKey(other.owner).client, other.As(other.owner)} {
			for template, request := range e.calls {
				if template == "POST /sessions/refresh" || slices.Contains(upserts, template) {
					continue
				}
				r := request.send(c)
				// A custom role or a group is made by naming it, and a check of what is unknown is false.
				if strings.Contains(template, "{") && !slices.Contains([]string{"PUT /roles/{name}", "DELETE /roles/{name}", "PUT /groups/{id}", "GET /resources/{type}"}, template) {
					assert.Contains(t, []int{403, 404, 422}, r.Status, "%s", r)
				}
				assert.NotContains(t, string(r.Body), `"allowed":true`, "%s", r)
				for _, secret := range e.secrets {
					if sent := request.String(); !strings.Contains(sent, secret) {
						assert.NotRegexp(t, regexp.QuoteMeta(secret)+`\b`, string(r.Body), "%s", r)
					}
				}
			}
		}
		for _, template := range upserts {
			e.calls[template].send(other.As(other.owner)).Is(201)
		}
		require.Equal(t, before, e.state())

		x.member("viewer")
		cursor := x.Get("users?limit=1").Text("meta.next_cursor")
		other.Get("users?cursor=" + cursor).Is(400)
	})
}

// A role with every permission but a guard's is refused, and the guard's permission is all it lacked.
func TestEachOperationHasItsModelsGuard(t *testing.T) {
	forModels(t, sixModels, func(t *testing.T, x *tenant) {
		m, blank := x.model, x.role()
		for g, request := range map[guard]func() call{
			viewPeople:   func() call { return call{"GET", "access-review", nil} },
			invite:       func() call { return call{"POST", "users/invite", obj{"email": emailOf(unique("new")), "role": blank}} },
			changeAccess: func() call { return call{"PATCH", path("users", x.member(blank)), obj{"role": x.role()}} },
			removePeople: func() call { return call{"POST", path("users", x.member(blank), "suspend"), nil} },
			resetMFA:     func() call { return call{"POST", path("users", x.member(blank), "reset-mfa"), nil} },
			makeKey:      func() call { return call{"POST", "api-keys", obj{"name": "mine"}} },
			readAudit:    func() call { return call{"GET", "audit", nil} },
			renameTenant: func() call { return call{"PATCH", path("tenants", x.id), obj{"name": unique("name")}} },
			manageRoles:  func() call { return call{"PUT", path("roles", unique("role")), obj{"permissions": []string{}}} },
			manageGroups: func() call { return call{"POST", "groups", obj{}} },
			ownerOnly:    func() call { return call{"POST", path("tenants", x.id, "transfer"), obj{"user_id": x.member(blank)}} },
			othersCredentials: func() call {
				return call{"DELETE", path("sessions", x.session(x.member(blank)).id), nil}
			},
		} {
			if g == manageGroups && !m.groups {
				request().send(x.client).Is(409).Has("error.code", "no_groups")
				continue
			}
			permission := m.guards[g]
			if permission != anyMember {
				request().send(x.As(x.holder(without(m.permissions, permission)...))).Is(403)
			}
			if permission != "" {
				r := request().send(x.As(x.holder(without([]string{permission}, anyMember)...)))
				assert.Less(t, r.Status, 300, "%s: %s", g, r)
			}
		}
	})
}
