package apps_test

import (
	"bytes"
	"errors"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/client"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// routeLog is a transport that notes which operations of the OpenAPI document have succeeded.
type routeLog struct {
	t         *testing.T
	succeeded sync.Map
}

func (l *routeLog) RoundTrip(r *http.Request) (*http.Response, error) {
	response, err := http.DefaultTransport.RoundTrip(r)
	if err == nil && response.StatusCode < http.StatusMultipleChoices {
		operation := ambittest.OperationOf(l.t, r)
		l.succeeded.Store(operation.OperationID, true)
		assert.Equal(l.t, operation.Parameters.GetByInAndName("header", "Idempotency-Key") != nil, r.Header.Get("Idempotency-Key") != "", operation.OperationID)
	}
	return response, err
}

func (l *routeLog) connect(url, token string) *client.Client {
	return must(client.New(client.Config{URL: url, Token: token, Timeout: time.Minute, Transport: l}))
}

func TestTheGoClientCallsEveryRoute(t *testing.T) {
	t.Parallel()
	log := &routeLog{t: t}
	for name, calls := range map[string]func(*testing.T, *routeLog){
		"members": callsAboutMembers, "groups": callsAboutGroups, "conditions": callsAboutConditions, "upserts": callsThatKeepInStep, "platform": callsAboutThePlatform,
		"sign-on": callsAboutSignOn,
	} {
		t.Run(name, func(t *testing.T) { calls(t, log) })
	}
	for path, item := range ambittest.Contract(t).Paths.Map() {
		for method, operation := range item.Operations() {
			_, called := log.succeeded.Load(operation.OperationID)
			assert.True(t, called || !strings.HasPrefix(path, "/api/v1/"), "no call of the client is %s %s", method, path)
		}
	}
}

func callsThatKeepInStep(t *testing.T, log *routeLog) {
	server, ctx := ambittest.Start(t, ambittest.Options{}), t.Context()
	admin := log.connect(server.URL(), ambittest.ServiceKey)
	tenant := must(admin.PutTenant(ctx, client.NewTenant{ID: "acme", Name: "Ácme", Owner: client.Person{ID: "ada"}}))
	require.Equal(t, []client.Tenant{tenant}, all(admin.FindTenants(ctx, "ACME")))
	require.Equal(t, []client.UserTenant{{Tenant: tenant, Role: "owner", Status: "active", Scope: client.ScopeAll}}, all(admin.UserTenants(ctx, "ada")))
	_, err := client.Collect(admin.UserTenants(ctx, ""))
	require.ErrorIs(t, err, client.ErrInvalid)

	c, kim := admin.In("acme"), client.Person{ID: "kim/é", Name: "Kim"}
	start := must(c.Events(ctx, client.FeedQuery{FromNow: true}))
	require.Equal(t, must(c.PutEnvironment(ctx, client.Environment{ID: "staging"})), must(c.Environment(ctx, "staging")))
	must(c.PutUser(ctx, kim, client.Access{Role: "manager", Scope: client.ScopeScoped}))
	require.Len(t, must(c.AddUserEnvironment(ctx, kim.ID, "staging")).Environments, 1)
	bot := must(c.PutResource(ctx, client.NewResource{Type: "agent", ID: "..", Parent: client.Ref{Type: "environment", ID: "staging"}}))
	require.Equal(t, []client.Resource{bot}, all(c.FindResources(ctx, "agent", client.ResourceQuery{Text: "..", Parent: bot.Parent})))
	require.Equal(t, []client.Resource{bot}, all(c.Resources(ctx, "agent")))
	require.Equal(t, []client.Found{{Ref: bot.Ref, Name: ".."}}, all(c.LookupResources(ctx, kim.ID, "agent.update", "agent")))
	require.Equal(t, []string{"staging"}, must(c.LookupFilter(ctx, kim.ID, "agent.update", "agent")).EnvironmentIDs)
	require.Equal(t, kim, all(c.FindUsers(ctx, client.UserQuery{Text: "KIM", Role: "manager", Status: "active"}))[0].Person)
	require.NoError(t, c.RemoveUserEnvironment(ctx, kim.ID, "staging"))

	operations := []client.Operation{
		client.Put(client.NewUser{Person: client.Person{Name: "Lee"}}, "users", "100%"), client.Post(nil, "users", "100%", "suspend"),
		client.Patch(client.ResourceChange{Name: new("Bot")}, "resources", "agent", bot.ID), client.Delete("users", kim.ID),
	}
	_, err = c.Batch(ctx, append(operations, client.Delete("users", "nobody"))...)
	refused, _ := errors.AsType[*client.Error](err)
	index, ok := refused.Operation()
	require.Equal(t, []any{4, true, true}, []any{index, ok, errors.Is(err, client.ErrNotFound)})
	_, err = c.Batch(ctx, client.Delete("users", ""))
	require.ErrorIs(t, err, client.ErrInvalid)
	results := must(c.Batch(ctx, operations...))
	require.Equal(t, []int{201, 200, 200, 204}, []int{results[0].Status, results[1].Status, results[2].Status, results[3].Status})

	hook := must(c.CreateWebhook(ctx, "http://"+testenv.FreeAddr(t), "app.*"))
	event := must(c.RecordEvent(ctx, client.NewEvent{Type: "app.paid", UserID: "ada", Resource: bot.Ref, Details: map[string]int{"cents": 5}}))
	require.JSONEq(t, `{"cents": 5}`, string(event.Details))
	require.Equal(t, []client.Event{event}, all(c.AuditLog(ctx, client.AuditQuery{UserID: "ada", Since: event.CreatedAt})))
	require.Equal(t, event.ID, must(c.RetryDelivery(ctx, hook.ID, all(c.Deliveries(ctx, hook.ID, "pending"))[0].ID)).EventID)
	require.False(t, must(c.UpdateWebhook(ctx, hook.ID, client.WebhookChange{Active: new(false)})).Active)
	require.Equal(t, []client.Webhook{must(c.Webhook(ctx, hook.ID))}, all(c.Webhooks(ctx)))
	require.NoError(t, c.DeleteWebhook(ctx, hook.ID))

	var followed []client.Event
	for page, err := range c.Follow(ctx, client.FeedQuery{Cursor: start.Cursor}) {
		require.NoError(t, err)
		if followed = append(followed, page.Events...); followed[len(followed)-1].Type == "app.later" {
			break
		}
		must(c.RecordEvent(ctx, client.NewEvent{Type: "app.later"}))
	}
	require.Len(t, followed, 11)
	require.Equal(t, event, followed[9])
}

func callsAboutThePlatform(t *testing.T, log *routeLog) {
	server, _ := acme(t, "")
	admin, ctx := log.connect(server.URL(), ambittest.ServiceKey), t.Context()
	c, ends := admin.In("acme"), time.Now().Add(time.Hour).UTC().Truncate(time.Second)
	model := must(c.Model(ctx))
	require.Equal(t, []string{"default", "owner"}, []string{model.Name, model.Roles[0].Name})

	sam := must(admin.PutAccount(ctx, "sam", client.AccountChange{Role: new("platform_support")}))
	require.Equal(t, sam, must(admin.Account(ctx, "sam")))
	require.Contains(t, all(admin.Accounts(ctx)), sam)
	support := must(c.CreateSupportGrant(ctx, client.NewSupportGrant{UserID: "sam", Role: "viewer", Reason: "A ticket", ExpiresAt: ends}))
	require.Equal(t, []client.SupportGrant{support}, all(c.SupportGrants(ctx)))
	require.NoError(t, errors.Join(c.EndSupportGrant(ctx, support.ID), admin.EraseAccount(ctx, "sam")))

	session := must(c.CreateSessionUntil(ctx, "jdoe", ends))
	require.Equal(t, ends, all(c.UserSessions(ctx, "jdoe"))[0].ExpiresAt)
	require.Len(t, all(c.Sessions(ctx)), 1)
	me := must(log.connect(server.URL(), must(log.connect(server.URL(), session.Token).RefreshSession(ctx)).Token).Me(ctx))
	require.Equal(t, []string{"jdoe", "manager", "acme", "session"}, []string{me.ID, me.Role, me.Tenant.ID, me.Credential.Kind})
	require.False(t, must(c.ResetUserMFA(ctx, "jdoe")).MFAEnabled)
	require.Empty(t, all(c.UserAPIKeys(ctx, "jdoe")))
	require.Empty(t, all(c.FindInvitations(ctx, "all")))
	require.Len(t, all(c.FindGroups(ctx, "EVERY")), 1)

	people := client.Import{File: []byte("email,role\nbo@example.com,viewer\n"), DryRun: true}
	require.Equal(t, 1, must(c.ImportUsers(ctx, people)).Created)
	require.Equal(t, 1, must(c.ImportResources(ctx, client.Import{File: []byte("type,id,owner\nassessment,q1,jdoe\n")})).Created)
	_, err := c.ImportUsers(ctx, client.Import{File: []byte("email,role\nbo@example.com,boss\n")})
	refused, _ := errors.AsType[*client.Error](err)
	require.Equal(t, 2, refused.Details[0].Row)
	review := all(c.AccessReview(ctx))
	require.Equal(t, []string{"ada", "jdoe", "q1"}, []string{review[0].ID, review[1].ID, review[1].Owns[0].ID})

	var files bytes.Buffer
	require.NoError(t, errors.Join(c.ExportAccessReview(ctx, &files), c.ExportAuditLog(ctx, client.AuditQuery{Type: "session.refreshed"}, &files)))
	require.Regexp(t, `(?s)assessment:q1.*,session.refreshed,`, files.String())
	require.ErrorIs(t, c.As("nobody").ExportAccessReview(ctx, &files), client.ErrForbidden)
}

func callsAboutSignOn(t *testing.T, log *routeLog) {
	server, _ := acme(t, "")
	c, ctx := log.connect(server.URL(), ambittest.ServiceKey).In("acme"), t.Context()
	must(c.AddUser(ctx, client.Person{ID: "kim", Email: "kim@example.com"}, client.Access{}))
	kim := directorytest.SignOn(t, server.Directory(), "acme", "kim@example.com")
	in := must(c.ExchangeSignIn(ctx, kim.Code))
	require.Equal(t, []string{"kim", "acme", "kim"}, []string{in.User.ID, in.Tenant.ID, must(log.connect(server.URL(), in.Session.Token).Me(ctx)).ID})
	require.NoError(t, errors.Join(c.UnlinkSSOUser(ctx, kim.ConnectionID, "kim"), c.DeleteSSOConnection(ctx, kim.ConnectionID)))
	require.Contains(t, must(c.CreateConsoleLink(ctx, "kim", signintest.ReturnURL)).URL, server.URL()+"/console/")

	draft := must(c.CreateSSOConnection(ctx, client.SAML, client.SSOSettings{Active: new(false), JoinDomains: []string{"example.com"}}))
	changed := must(c.UpdateSSOConnection(ctx, draft.ID, client.SSOSettings{JoinDomains: []string{}, Attributes: &client.SSOAttributes{Email: "mail"}}))
	require.Equal(t, []any{[]string{"example.com"}, []string{}, "mail", draft.EntityID}, []any{draft.JoinDomains, changed.JoinDomains, changed.Attributes.Email, changed.SPMetadataURL})
	require.Equal(t, []client.SSOConnection{must(c.SSOConnection(ctx, draft.ID))}, all(c.SSOConnections(ctx)))

	token := must(c.CreateSCIMToken(ctx, "Okta"))
	ambittest.Connect(t, token.BaseURL, token.Token).Get("/Users").Is(200)
	require.False(t, all(c.SCIMTokens(ctx))[0].LastUsedAt.IsZero())
	require.NoError(t, c.RevokeSCIMToken(ctx, token.ID))
}
