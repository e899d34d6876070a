package apps_test

import (
	"context"
	"database/sql"
	"fmt"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/client"
	"github.com/ambit-authz/ambit/examples/product"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestTheGuideShowsTheExamplesOwnCode(t *testing.T) {
	var source strings.Builder
	for _, file := range must(filepath.Glob(filepath.Join(testenv.Root(t), "examples", "product", "*.go"))) {
		source.WriteString(read(t, filepath.Join("examples", "product", filepath.Base(file))))
	}
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(t, "docs/integrating.md"), -1)
	require.NotEmpty(t, blocks)
	for _, block := range blocks {
		require.True(t, strings.Contains(source.String(), block[1]), "examples/product lacks:\n%s", block[1])
	}
}

// failing is a transport to an Ambit that cannot be reached by one method.
type failing string

func (method failing) RoundTrip(r *http.Request) (*http.Response, error) {
	if r.Method == string(method) {
		return nil, context.DeadlineExceeded
	}
	return http.DefaultTransport.RoundTrip(r)
}

func TestTheGuidesProductStaysInStep(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		server, ctx := ambittest.Start(t, ambittest.Options{Mode: mode}), t.Context()
		db := must(sql.Open("sqlite", filepath.Join(t.TempDir(), "product.db")))
		defer db.Close()
		db.SetMaxOpenConns(1)
		must(db.Exec(product.Schema))
		without := func(method failing) product.Product {
			config := client.Config{URL: server.URL(), Token: ambittest.ServiceKey, Timeout: time.Minute, Retries: client.NoRetries, Transport: method}
			return product.Product{DB: db, Ambit: must(client.New(config))}
		}
		p, console := without(""), server.Admin(t).In("w1").As("ada")
		ada, kim := product.Session{WorkspaceID: "w1", UserID: "ada"}, product.Session{WorkspaceID: "w1", UserID: "kim"}
		for _, id := range []string{"w1", "w1", "w2"} {
			require.NoError(t, p.SignUp(ctx, id, "A workspace", client.Person{ID: "ada"}))
		}
		inStaging := client.Access{Role: "manager", Scope: client.ScopeScoped, EnvironmentIDs: []string{"staging"}}
		token := must(p.Invite(ctx, ada, "form 1", "kim@example.com", inStaging))
		require.Equal(t, token, must(p.Invite(ctx, ada, "form 1", "kim@example.com", inStaging)))
		require.NoError(t, p.Accept(ctx, token, client.Person{ID: "kim", Email: "kim@example.com"}))

		agent := func(name, environment string) product.Agent {
			return product.Agent{ID: name, Name: name, EnvironmentID: environment}
		}
		require.NoError(t, p.SaveAgent(ctx, kim, agent("sales", "staging")))
		require.NoError(t, p.SaveAgent(ctx, ada, agent("billing", "production")))
		require.NoError(t, p.SaveAgent(ctx, product.Session{WorkspaceID: "w2", UserID: "ada"}, agent("elsewhere", "staging")))
		require.ErrorIs(t, p.SaveAgent(ctx, kim, agent("billing", "staging")), client.ErrConflict)
		require.ErrorIs(t, p.SaveAgent(ctx, kim, agent("rogue", "production")), client.ErrForbidden)
		require.ErrorIs(t, p.DeleteAgent(ctx, kim, "billing"), product.ErrDenied)
		require.Equal(t, []string{"sales"}, must(p.ListAgents(ctx, kim)))

		// Whichever write fails, no row is left that Ambit lacks.
		require.ErrorIs(t, without("PUT").SaveAgent(ctx, ada, agent("unsent", "staging")), client.ErrUnavailable)
		require.ErrorIs(t, without("POST").DeleteAgent(ctx, ada, "billing"), client.ErrUnavailable)
		must(db.Exec("PRAGMA query_only = on"))
		require.Error(t, p.SaveAgent(ctx, ada, agent("unwritten", "staging")))
		must(db.Exec("PRAGMA query_only = off"))
		require.NoError(t, p.SaveAgent(ctx, ada, agent("doomed", "staging")))
		require.NoError(t, without("DELETE").DeleteAgent(ctx, ada, "doomed"))
		require.Equal(t, []string{"billing", "sales"}, must(p.ListAgents(ctx, ada)))
		require.NoError(t, p.Sweep(ctx, "w1", time.Now().Add(-time.Hour)))
		require.Len(t, console.Get("resources/agent").Column("id"), 4)
		require.NoError(t, p.Sweep(ctx, "w1", time.Now().Add(time.Hour)))
		require.Equal(t, []string{"billing", "sales"}, console.Get("resources/agent").Column("id"))

		// A worker is started for each change made elsewhere, and goes on from where the last one stopped.
		kimComesToSee := func(want ...string) {
			t.Helper()
			following, stop := context.WithCancel(ctx)
			ended := make(chan error)
			go func() { ended <- p.Follow(following) }()
			require.Eventually(t, func() bool { return slices.Equal(want, must(p.ListAgents(ctx, kim))) }, time.Minute, 10*time.Millisecond)
			stop()
			require.Error(t, <-ended)
		}
		console.Put("resources/assessment/q1", obj{"parent": obj{"type": "environment", "id": "staging"}}).Is(201)
		console.Patch("resources/agent/billing", obj{"parent": obj{"type": "assessment", "id": "q1"}}).Is(200)
		kimComesToSee("billing", "sales")
		console.Patch("resources/assessment/q1", obj{"parent": obj{"type": "environment", "id": "production"}}).Is(200)
		kimComesToSee("sales")
		console.Delete("resources/agent/sales").Is(204)
		kimComesToSee()

		var old []product.Agent
		for i := range 1500 {
			old = append(old, agent(fmt.Sprint("old-", i), "staging"))
		}
		for range 2 {
			require.NoError(t, p.Load(ctx, "w2", []client.NewUser{{Person: client.Person{ID: "lee"}, Access: inStaging}}, old))
		}
		server.Admin(t).In("w2").Get("audit?event_type=resource.created").Has("meta.total", 1501)
		require.True(t, must(p.Ambit.In("w2").Check(ctx, client.Check{UserID: "lee", Permission: "agent.update", Resource: client.Ref{Type: "agent", ID: "old-1499"}})))
	})
}

func TestTheListExampleGetsTheSamePagesBothWays(t *testing.T) {
	t.Parallel()
	database, server := testenv.Database(t), ambittest.Start(t, ambittest.Options{})
	cmd := command(server, testenv.Root(t), "go", "run", "./examples/list", "-rows", "2000")
	cmd.Env = append(cmd.Env, "AMBIT_SERVICE_KEY="+ambittest.ServiceKey, "DATABASE_URL="+database)
	require.Regexp(t, `reviewer +may see +510 agents; a page of 50 .*\nmanager +may see +100 agents; a page of 50 .*\nowner +may see +2000 agents; a page of 50 `, output(t, cmd))
}
