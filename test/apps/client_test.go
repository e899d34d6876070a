package apps_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/client"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// must and all keep a test of many calls readable. Their panic fails it.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func all[T any](items iter.Seq2[T, error]) []T { return must(client.Collect(items)) }

func callsAboutMembers(t *testing.T, log *routeLog) {
	server, ctx := ambittest.Start(t, ambittest.Options{}), t.Context()
	admin := log.connect(server.URL()+"/", ambittest.ServiceKey)
	const tenant, jane = "ac/me 100%", "auth0|jane/é"
	must(admin.CreateTenant(ctx, client.NewTenant{ID: tenant, Owner: client.Person{ID: "ada"}}))
	must(admin.UpdateTenant(ctx, tenant, client.TenantChange{Plan: new("pro")}))
	require.Equal(t, []client.Tenant{must(admin.Tenant(ctx, tenant))}, all(admin.Tenants(ctx)))
	require.Equal(t, "pro", must(admin.Tenant(ctx, tenant)).Plan)

	c := admin.In(tenant)
	must(c.CreateEnvironment(ctx, client.Environment{ID: "staging"}))
	must(c.RenameEnvironment(ctx, "staging", "Staging"))
	require.Equal(t, []client.Environment{{ID: "staging", Name: "Staging"}}, all(c.Environments(ctx)))
	agent := must(c.CreateResource(ctx, client.NewResource{Type: "agent", ID: "..", Parent: client.Ref{Type: "environment", ID: "staging"}})).Ref
	review := must(c.As("ada").CreateResource(ctx, client.NewResource{Type: "assessment"})).Ref
	require.Equal(t, "staging", must(c.Resource(ctx, agent)).EnvironmentID)

	require.NoError(t, c.RevokeInvitation(ctx, must(c.Invite(ctx, "bob@example.com", client.Access{})).ID))
	scoped := client.Access{Role: "manager", Scope: client.ScopeScoped, EnvironmentIDs: []string{"staging"}}
	must(c.Invite(ctx, "jane@example.com", scoped))
	pending := all(c.Invitations(ctx))
	require.Equal(t, scoped, pending[0].Access)
	person := client.Person{ID: jane, Email: "jane@example.com", Name: "Jane"}
	require.Equal(t, person, must(c.AcceptInvitation(ctx, must(c.ResendInvitation(ctx, pending[0].ID)).Token, person)).Person)

	update := client.Check{UserID: jane, Permission: "agent.update", Resource: agent}
	require.True(t, must(c.Check(ctx, update)))
	require.Equal(t, []bool{true, false}, must(c.CheckAll(ctx, update, client.Check{UserID: jane, Permission: "billing.view"})))
	require.Equal(t, []client.Person{{ID: "ada"}, person}, all(c.LookupUsers(ctx, "agent.update", agent)))

	must(c.SetRole(ctx, "Night shift", "api_key.manage"))
	require.Len(t, all(c.Roles(ctx)), 5)
	must(c.UpdateUser(ctx, jane, client.Access{Role: "Night shift"}))
	grant := must(c.CreateGrant(ctx, jane, client.NewGrant{ResourceType: "agent", ResourceID: agent.ID, Permissions: []string{"update"}}))
	require.Equal(t, []client.Grant{grant}, all(c.Grants(ctx, jane)))
	require.Equal(t, "grant", must(c.Explain(ctx, update)).Reason)
	require.NoError(t, c.RevokeGrant(ctx, jane, grant.ID))
	must(c.UpdateResource(ctx, agent, client.ResourceChange{OwnerID: new(jane), Parent: &client.Ref{}}))
	require.Equal(t, []string{"agent.view", "agent.update"}, must(c.LookupPermissions(ctx, jane, agent)))
	must(c.SetResourceMember(ctx, review, jane, "reviewer"))
	require.Len(t, all(c.ResourceMembers(ctx, review)), 2)
	require.NoError(t, c.RemoveResourceMember(ctx, review, jane))

	session, key := must(c.CreateSession(ctx, jane)), must(c.As(jane).CreateAPIKey(ctx, client.NewAPIKey{Name: "script"}))
	own := log.connect(server.URL(), session.Token)
	require.Equal(t, key.ID, all(own.APIKeys(ctx))[0].ID)
	require.ErrorIs(t, own.RemoveUser(ctx, "ada"), client.ErrForbidden)
	require.NoError(t, errors.Join(own.RevokeAPIKey(ctx, key.ID), own.RevokeSession(ctx, session.ID)))
	require.ErrorIs(t, own.RemoveUser(ctx, "ada"), client.ErrUnauthenticated)

	require.Equal(t, "suspended", must(c.SuspendUser(ctx, jane)).Status)
	require.Equal(t, "active", must(c.ReinstateUser(ctx, jane)).Status)
	must(c.AddUser(ctx, client.Person{ID: "cy"}, client.Access{}))
	must(c.TransferTenant(ctx, tenant, "cy"))
	require.Equal(t, "owner", must(c.User(ctx, "cy")).Role)
	require.ErrorIs(t, c.RemoveUser(ctx, "cy"), client.ErrConflict)
	require.NoError(t, errors.Join(c.RemoveUser(ctx, jane), c.DeleteRole(ctx, "Night shift"), c.DeleteResource(ctx, agent), c.DeleteEnvironment(ctx, "staging")))
	require.Len(t, all(c.Users(ctx)), 2)
	require.ErrorIs(t, c.DeleteResource(ctx, agent), client.ErrNotFound)

	_, err := c.Check(ctx, client.Check{UserID: "ada", Permission: "agent.fly"})
	refusal, ok := errors.AsType[*client.Error](err)
	require.True(t, ok)
	require.Equal(t, "permission", refusal.Details[0].Field)
	require.ErrorIs(t, err, client.ErrInvalid)
	require.ErrorIs(t, c.As("").DeleteTenant(ctx, tenant), client.ErrInvalid)
	require.NoError(t, admin.DeleteTenant(ctx, tenant))
}

func callsAboutGroups(t *testing.T, log *routeLog) {
	server, ctx := ambittest.Start(t, ambittest.Options{}), t.Context()
	admin := log.connect(server.URL(), ambittest.ServiceKey)
	must(admin.CreateTenant(ctx, client.NewTenant{ID: "acme", Owner: client.Person{ID: "ada"}}))
	c, ends := admin.In("acme"), time.Now().Add(time.Hour).UTC().Truncate(time.Second)
	const parent, child, kim = "r&d/é", "..", "auth0|kim"
	must(c.AddUser(ctx, client.Person{ID: kim}, client.Access{Role: "viewer"}))
	review := must(c.CreateResource(ctx, client.NewResource{Type: "assessment"})).Ref
	agent := must(c.CreateResource(ctx, client.NewResource{Type: "agent", Parent: review})).Ref
	update := client.Check{UserID: kim, Permission: "agent.update", Resource: agent}

	must(c.CreateGroup(ctx, client.NewGroup{ID: parent, Access: client.Access{Role: "manager"}}))
	backend := must(c.PutGroup(ctx, client.NewGroup{ID: child, Name: "Backend"}))
	require.Equal(t, backend, must(c.AddSubgroup(ctx, parent, child)))
	require.Equal(t, []client.Group{must(c.Group(ctx, child))}, all(c.Subgroups(ctx, parent)))
	require.Len(t, all(c.Groups(ctx)), 3)
	require.Zero(t, must(c.AddGroupMember(ctx, child, kim)).ExpiresAt)
	require.Equal(t, []client.GroupMember{must(c.AddGroupMemberUntil(ctx, child, kim, ends))}, all(c.GroupMembers(ctx, child)))
	require.False(t, all(c.NestedGroupMembers(ctx, parent))[0].Direct)
	inherited := all(c.UserGroups(ctx, kim))[2]
	require.Equal(t, []any{parent, []string{child}, ends}, []any{inherited.ID, inherited.Via, inherited.ExpiresAt})
	require.Equal(t, []string{child, parent}, must(c.Explain(ctx, update)).Groups)
	require.Equal(t, []string{child}, must(c.InviteToGroups(ctx, "bo@example.com", client.Access{}, child)).GroupIDs)

	require.Empty(t, must(c.UpdateGroup(ctx, parent, client.GroupChange{Role: new("")})).Role)
	grant := must(c.CreateGroupGrant(ctx, parent, client.NewGrant{ResourceType: "agent", ResourceID: agent.ID, Permissions: []string{"update"}}))
	require.Equal(t, []client.Grant{grant}, all(c.GroupGrants(ctx, parent)))
	require.True(t, must(c.Check(ctx, update)))
	must(c.SetResourceGroup(ctx, review, client.Everyone, "viewer"))
	require.Equal(t, ends, must(c.SetResourceGroupUntil(ctx, review, parent, "contributor", ends)).ExpiresAt)
	require.Equal(t, ends, must(c.SetResourceMemberUntil(ctx, review, kim, "viewer", ends)).ExpiresAt)
	require.Len(t, all(c.ResourceGroups(ctx, review)), 2)
	require.NoError(t, errors.Join(c.RevokeGroupGrant(ctx, parent, grant.ID), c.RemoveResourceGroup(ctx, review, parent)))
	require.False(t, must(c.Check(ctx, update)))

	_, err := c.AddSubgroup(ctx, child, parent)
	require.ErrorIs(t, err, client.ErrConflict)
	require.NoError(t, errors.Join(c.RemoveGroupMember(ctx, child, kim), c.RemoveSubgroup(ctx, parent, child), c.DeleteGroup(ctx, parent)))
	require.ErrorIs(t, c.DeleteGroup(ctx, parent), client.ErrNotFound)
}

func TestTheGoClientFollowsPages(t *testing.T) {
	t.Parallel()
	server, admin := acme(t, "")
	var file strings.Builder
	for i := range 1200 {
		fmt.Fprintf(&file, "\nassessment,%04d", i)
	}
	admin.Post("import/resources", "type,id"+file.String()).Is(200)
	c := must(client.New(client.Config{URL: server.URL(), Token: ambittest.ServiceKey, Timeout: time.Minute})).In("acme")
	listed, found := all(c.Resources(t.Context(), "assessment")), all(c.LookupResources(t.Context(), "ada", "assessment.view", "assessment"))
	require.Len(t, listed, 1200)
	require.Len(t, found, 1200)
	for i := range listed {
		require.Equal(t, fmt.Sprintf("%04d %04[1]d", i), listed[i].ID+" "+found[i].ID)
	}
}

func TestTheGoClientTakesNoStrangeAnswerForAnAllow(t *testing.T) {
	t.Parallel()
	for name, handler := range map[string]func(http.ResponseWriter, context.Context){
		"a page":  func(w http.ResponseWriter, _ context.Context) { fmt.Fprint(w, "<html>") },
		"no data": func(w http.ResponseWriter, _ context.Context) { fmt.Fprint(w, `{"allowed": true}`) },
		"a proxy's error": func(w http.ResponseWriter, _ context.Context) {
			http.Error(w, `{"data": {"allowed": true}}`, http.StatusBadGateway)
		},
		"silence": func(_ http.ResponseWriter, test context.Context) { <-test.Done() },
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { handler(w, t.Context()) }))
		t.Cleanup(server.Close)
		c := must(client.New(client.Config{URL: server.URL, Token: "key", Timeout: 200 * time.Millisecond}))
		allowed, err := c.Check(t.Context(), client.Check{UserID: "jdoe", Permission: "agent.view"})
		require.ErrorIs(t, err, client.ErrUnavailable, name)
		require.False(t, allowed, name)
	}
}
