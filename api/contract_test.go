package api

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/gin-gonic/gin"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
	"github.com/ambit-authz/ambit/schema"
)

func TestTheDocumentIsValid(t *testing.T) {
	doc, err := parsedDocument()
	require.NoError(t, err)
	require.NoError(t, doc.Validate(t.Context()))
}

func TestARouteWithoutAGuardIsRefused(t *testing.T) {
	for _, guard := range []string{"x-note: none", "x-guard: anyone", "x-guard: public"} {
		_, err := loadContract(bytes.Replace(document, []byte("x-guard: model:read_audit"), []byte(guard), 1))
		require.ErrorContains(t, err, "GET /api/v1/audit declares no valid x-guard")
	}

	s := newSite(t).server
	mounted := s.engine.Routes()
	require.ErrorContains(t, s.contract.covers(append(mounted, gin.RouteInfo{Method: "GET", Path: "/api/v1/new"})),
		"GET /api/v1/new is not in openapi.yaml")
	require.ErrorContains(t, s.contract.covers(nil), "is not served")
}

var pathParameter = regexp.MustCompile(`{\w+}`)

// apiOperations are those under /api/v1, by "METHOD /path".
func apiOperations(t *testing.T) map[string]*openapi3.Operation {
	doc, err := parsedDocument()
	require.NoError(t, err)
	operations := map[string]*openapi3.Operation{}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			if strings.HasPrefix(path, prefix) {
				operations[method+" "+path] = operation
			}
		}
	}
	return operations
}

func TestTheCredentialComesBeforeAnyOtherFault(t *testing.T) {
	s := newSite(t)
	for line, operation := range apiOperations(t) {
		for _, authorization := range []string{"", "Bearer not-a-key"} {
			a := s.do(pathParameter.ReplaceAllString(line, "%FF")+"?nonsense=1", "{", "Authorization", authorization)
			a.is(401).follows(operation)
			require.Contains(t, a.header.Get("WWW-Authenticate"), "Bearer")
		}
	}
}

// TestAnswersFollowTheDocument calls every operation that takes no body or a JSON one.
func TestAnswersFollowTheDocument(t *testing.T) {
	s := newSite(t)
	operations, called := apiOperations(t), map[string]bool{}
	// call takes a route with its values in braces, such as GET /users/{jdoe}.
	values := regexp.MustCompile(`{([^}]*)}`)
	call := func(line, body string, status int, headers ...string) answer {
		t.Helper()
		line = strings.Replace(line, " ", " "+prefix, 1)
		for template, operation := range operations {
			if values.ReplaceAllString(template, "{}") == values.ReplaceAllString(line, "{}") {
				if body == "example" {
					example, err := json.Marshal(operation.RequestBody.Value.Content["application/json"].Schema.Value.Example)
					require.NoError(t, err)
					body = string(example)
				}
				called[template] = true
				return s.do(values.ReplaceAllString(line, "$1"), body, headers...).is(status).follows(operation)
			}
		}
		require.FailNow(t, "not in the document", line)
		return answer{}
	}
	type created struct{ ID, Token string }
	global, soon := []string{"Ambit-Tenant", ""}, time.Now().Add(time.Hour).Format(time.RFC3339)

	call("POST /tenants", `{"id":"globex","name":"Globex","owner":{"id":"gus"}}`, 201, global...)
	call("POST /tenants", "example", 409, global...)
	call("GET /tenants", "", 200, global...)
	call("GET /tenants/{acme}", "", 200, global...)
	call("PATCH /tenants/{acme}", "example", 200)
	call("GET /model", "", 200, global...)

	call("POST /environments", "example", 201)
	call("POST /environments", `{"id":"production","name":"Production"}`, 201)
	call("PATCH /environments/{staging}", "example", 200)
	call("GET /environments", "", 200)
	call("GET /environments/{staging}", "", 200)
	call("GET /environments/{none}", "", 404)

	invitation := data[created](call("POST /users/invite", "example", 201))
	invitation = data[created](call("POST /invitations/{"+invitation.ID+"}/resend", "", 200))
	call("GET /invitations", "", 200)
	call("POST /invitations/accept", `{"token":"`+invitation.Token+`","user_id":"jdoe","email":"jane@example.com"}`, 200)
	invitation = data[created](call("POST /users/invite", `{"email":"other@example.com"}`, 201))
	call("DELETE /invitations/{"+invitation.ID+"}", "", 204)
	call("POST /users", `{"id":"val","role":"viewer"}`, 201)
	call("GET /users", "", 200)
	call("GET /users/{jdoe}", "", 200)

	call("POST /resources/{agent}", "example", 201)
	call("POST /resources/{assessment}", `{"id":"q1"}`, 201)
	call("GET /resources/{agent}", "", 200)
	call("GET /resources/{agent}/{sales-bot}", "", 200)
	call("PUT /resources/{assessment}/{q1}/members/{val}", "example", 200)
	call("GET /resources/{assessment}/{q1}/members", "", 200)
	call("DELETE /resources/{assessment}/{q1}/members/{val}", "", 204)
	grant := data[created](call("POST /users/{val}/grants", "example", 201))
	call("GET /users/{val}/grants", "", 200)
	call("GET /access-review", "", 200)
	call("DELETE /users/{val}/grants/{"+grant.ID+"}", "", 204)

	call("POST /groups", "example", 201)
	call("PUT /groups/{backend}", `{"name":"Backend"}`, 201)
	call("PUT /groups/{engineering}", "example", 200)
	call("PATCH /groups/{engineering}", "example", 200)
	call("PUT /groups/{engineering}/groups/{backend}", "", 200)
	call("PUT /groups/{backend}/groups/{engineering}", "", 409)
	call("PUT /groups/{backend}/members/{val}", "example", 200)
	call("PUT /resources/{assessment}/{q1}/groups/{engineering}", "example", 200)
	grant = data[created](call("POST /groups/{engineering}/grants", "example", 201))
	for _, list := range []string{
		"groups", "groups/{backend}", "groups/{backend}/members", "groups/{engineering}/groups", "groups/{engineering}/grants",
		"users/{val}/groups", "resources/{assessment}/{q1}/groups", "access-review",
	} {
		call("GET /"+list, "", 200)
	}
	call("POST /check/explain", `{"user_id":"val","permission":"user.view"}`, 200)
	for _, made := range []string{
		"groups/{engineering}/grants/{" + grant.ID + "}", "resources/{assessment}/{q1}/groups/{engineering}",
		"groups/{backend}/members/{val}", "groups/{engineering}/groups/{backend}", "groups/{engineering}",
	} {
		call("DELETE /"+made, "", 204)
	}

	require.True(t, data[wire.Decision](call("POST /check", "example", 200)).Allowed)
	require.Len(t, data[[]wire.Decision](call("POST /check/bulk", "example", 200)), 2)
	require.NotEmpty(t, data[wire.Explanation](call("POST /check/explain", "example", 200)).Path)
	call("POST /check/explain", `{"user_id":"nobody","permission":"user.view"}`, 200)
	require.Len(t, data[[]wire.FoundResource](call("POST /lookup/resources", "example", 200)), 1)
	require.Len(t, data[[]wire.Person](call("POST /lookup/users", "example", 200)), 2)
	require.Contains(t, data[[]string](call("POST /lookup/permissions", "example", 200)), "agent.update")
	call("POST /lookup/permissions", `{"user_id":"nobody"}`, 200)

	require.Equal(t, []string{"staging"}, data[wire.Filter](call("POST /lookup/filter", "example", 200)).EnvironmentIDs)

	hook := data[created](call("POST /webhooks", `{"url":"http://`+testenv.FreeAddr(t)+`"}`, 201))
	event := data[created](call("POST /audit", "example", 201))
	call("GET /events", "", 200)
	call("POST /webhooks/{"+hook.ID+"}/deliveries/{"+event.ID+"}/retry", "", 200)
	call("PATCH /webhooks/{"+hook.ID+"}", "example", 200)
	for _, route := range []string{"webhooks", "webhooks/{" + hook.ID + "}", "webhooks/{" + hook.ID + "}/deliveries"} {
		call("GET /"+route, "", 200)
	}
	call("DELETE /webhooks/{"+hook.ID+"}", "", 204)

	call("PUT /tenants/{acme}", "example", 200)
	call("PUT /environments/{staging}", "example", 200)
	call("PUT /users/{jdoe}", "example", 200)
	call("PUT /resources/{agent}/{sales-bot}", "example", 200)
	call("POST /batch", "example", 200)
	call("DELETE /platform/users/{kim}", "", 204, global...)

	call("PUT /roles/{auditor}", "example", 200)
	call("GET /roles", "", 200)
	call("DELETE /roles/{auditor}", "", 204)

	source, _ := schema.Source("default")
	conditional, err := schema.Parse("model.yaml", append(source, `
conditions:
  office:
    request: {ip: {type: ipaddress, default: 10.1.2.3}}
    settings: {networks: {type: list<string>, default: []}, closed: bool}
    when: networks.exists(n, ip.in_cidr(n)) && !closed
    required_for: [agent.view]`...))
	require.NoError(t, err)
	_, err = s.dir.Upkeep.ApplyModel(t.Context(), conditional, upkeep.ApplyOptions{})
	require.NoError(t, err)
	call("PUT /conditions/{office}", "example", 200)
	for _, route := range []string{"conditions", "conditions/{office}", "model", "access-review"} {
		call("GET /"+route, "", 200)
	}
	require.Equal(t, []string{"closed"}, data[wire.Decision](call("POST /check", `{"user_id":"ada","permission":"agent.view"}`, 200)).Missing)

	key := data[created](call("POST /api-keys", "example", 201, "Ambit-Actor", "ada"))
	call("GET /api-keys", "", 200)
	call("GET /me", "", 200, "Authorization", "Bearer "+key.Token)
	call("GET /me", "", 200, global...)
	call("DELETE /api-keys/{"+key.ID+"}", "", 204)
	session := data[created](call("POST /sessions", "example", 201))
	session = data[created](call("POST /sessions/refresh", "", 200, "Authorization", "Bearer "+session.Token))
	call("GET /sessions", "", 200)
	call("DELETE /sessions/{"+session.ID+"}", "", 204)

	signedOn := directorytest.SignOn(t, s.dir, "acme", "ada@example.com")
	call("POST /sign-ins/exchange", `{"code":"`+signedOn.Code+`"}`, 200)
	call("POST /console-links", "example", 201)
	call("DELETE /sso-connections/{"+signedOn.ConnectionID+"}/users/{ada}", "", 204)
	connection, scimToken := data[created](call("POST /sso-connections", "example", 201)), data[created](call("POST /scim-tokens", "example", 201))
	call("PATCH /sso-connections/{"+connection.ID+"}", "example", 200)
	for _, route := range []string{"sso-connections", "sso-connections/{" + connection.ID + "}", "scim-tokens"} {
		call("GET /"+route, "", 200)
	}
	call("DELETE /sso-connections/{"+connection.ID+"}", "", 204)
	call("DELETE /scim-tokens/{"+scimToken.ID+"}", "", 204)

	call("PUT /platform/users/{sam}", "example", 200, global...)
	call("GET /platform/users", "", 200, global...)
	call("GET /platform/users/{sam}", "", 200, global...)
	support := data[created](call("POST /support-grants", `{"user_id":"sam","role":"viewer","reason":"Ticket","expires_at":"`+soon+`"}`, 201))
	call("GET /support-grants", "", 200)
	call("DELETE /support-grants/{"+support.ID+"}", "", 204)

	call("POST /users/{jdoe}/environments", "example", 201)
	call("PATCH /resources/{agent}/{sales-bot}", "example", 200)
	call("DELETE /users/{jdoe}/environments/{production}", "", 204)
	call("PATCH /users/{jdoe}", "example", 200)
	call("POST /users/{jdoe}/suspend", "", 200)
	call("POST /users/{jdoe}/reinstate", "{}", 200)
	call("POST /users/{jdoe}/reset-mfa", "", 200)
	call("POST /tenants/{acme}/transfer", "example", 200)
	call("DELETE /resources/{agent}/{sales-bot}", "", 204)
	call("DELETE /environments/{staging}", "", 204)
	call("DELETE /users/{val}", "", 204)
	call("GET /audit", "", 200)
	call("GET /audit", "", 200, global...)
	call("DELETE /tenants/{globex}", "", 204, global...)

	for template, operation := range operations {
		if body := operation.RequestBody; body == nil || body.Value.Content["application/json"] != nil {
			require.True(t, called[template], "%s was not called", template)
		}
	}
}

func TestTheReferenceHasEveryOperationAndNeedsNoNetwork(t *testing.T) {
	page, err := referencePage()
	require.NoError(t, err)
	html := string(page.HTML)
	for line, operation := range apiOperations(t) {
		require.Contains(t, html, `id="`+operation.OperationID+`"`, line)
	}
	for _, link := range regexp.MustCompile(`(?:href|src)="([^"]*)"`).FindAllStringSubmatch(html, -1) {
		if link[1] != "openapi.yaml" {
			require.True(t, strings.Contains(html, `id="`+strings.TrimPrefix(link[1], "#")+`"`), "%s leads off the page", link[0])
		}
	}
	require.Equal(t, page.Policy, newSite(t).do("GET /docs", "", "Authorization", "").is(200).header.Get("Content-Security-Policy"))
}
