package console

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

var (
	firstNames = []string{"Ada", "Émile", "Chen", "Zoë", "Omar", "Ingrid", "Kwame", "Lucía", "Ravi", "Yuki", "Noah"}
	lastNames  = []string{"Okafor", "Núñez", "Smith", "Müller", "Tanaka", "Haddad", "Larsen", "Rossi", "Iyer", "Novak", "Dubois", "Kim", "Silva"}
)

// enlarge brings the demo's tenant to 10,000 people and 50,000 resources. One environment holds 20,000 of them directly,
// one of the 300 groups holds everyone who is added, and every resource has an owner.
func (s site) enlarge() {
	var batch []object
	for i := range 300 {
		batch = append(batch, object{"method": "PUT", "path": fmt.Sprint("/groups/team-", i), "body": object{"name": fmt.Sprint("Team ", i)}})
	}
	for i := range 500 {
		batch = append(batch, object{"method": "POST", "path": "/users/invite", "body": object{"email": fmt.Sprintf("invited%d@acme.example", i)}})
	}
	s.acme.Post("batch", object{"operations": batch}).Is(200)

	var people []string
	for i := range 10_000 {
		name := fmt.Sprint(firstNames[i%len(firstNames)], " ", lastNames[i%len(lastNames)], " ", i)
		access := []string{"member,", "viewer,", "member,staging"}[i%3]
		people = append(people, fmt.Sprintf("u%05d,u%d@acme.example,%s,%s,team-0;team-%d", i, i, name, access, 1+i%299))
	}
	s.importRows("users", "id,email,name,role,environments,groups", people)

	var resources []string
	add := func(kind string, count int, parent func(int) string) {
		for i := range count {
			name := fmt.Sprint(lastNames[i%len(lastNames)], " ", kind, " ", i*7919%count)
			resources = append(resources, fmt.Sprintf("%s,%[1]s-%d,%s,%s,u%05d", kind, i, name, parent(i), i%3333*3))
		}
	}
	inEnvironment := func(i int) string { return "environment," + []string{"production", "production", "staging"}[i%3] }
	add("assessment", 2000, inEnvironment)
	add("agent", 30_000, inEnvironment)
	add("finding", 18_000, func(i int) string { return fmt.Sprint("assessment,assessment-", i%2000) })
	s.importRows("resources", "type,id,name,parent_type,parent_id,owner_id", resources)

	batch = nil
	for i := range 500 {
		grant := object{"resource_type": "agent", "resource_id": fmt.Sprint("agent-", i), "permissions": []string{"update"}}
		batch = append(batch, object{"method": "POST", "path": "/groups/team-0/grants", "body": grant})
	}
	s.acme.Post("batch", object{"operations": batch}).Is(200)
}

// The pages that the benchmark opens, for each of its viewers. A path that ends in "+" stands for its second page.
var timedPages = map[string][]string{
	demo.Owner: {
		"/team", "/team+", "/team?q=nunez", "/team?sort=-seen&status=active", "/team/invite", "/team/import", "/team/person?id=u00003",
		"/groups", "/groups/new", "/groups/group?id=team-0", "/groups/group?id=team-0&nested=true", "/groups/group?id=everyone",
		"/resources", "/resources?in=environment:production", "/resources?in=environment:production+", "/resources/import",
		"/resources/list", "/resources/list+", "/resources/list?q=nunez", "/resources/list?type=agent&sort=-created", "/resources/list?owner=u00003",
		"/resources/object?type=environment&id=production", "/resources/object?type=agent&id=agent-0", "/resources/object?type=assessment&id=assessment-2",
		"/roles", "/roles/edit?from=manager", "/why", "/why?user=u00003&permission=agent.update&on=agent:agent-1",
		"/why?user=u9999@acme.example&permission=agent.delete&on=Smith+agent+15838",
		"/review", "/review?environment=environment:staging&group=team-0&mfa=off&absent=30",
		"/audit", "/audit+", "/audit?actor=olivia", "/audit?user=u9999@acme.example", "/audit?event=resource.created&from=2020-01-01",
		"/keys", "/keys/new", "/sign-on", "/support", "/plan", "/settings",
		"/suggestions?among=members&q=a", "/suggestions?among=anyone&q=nunez", "/suggestions?among=groups&q=team&joinable=yes",
		"/suggestions?among=objects&q=", "/suggestions?among=objects&q=a", "/suggestions?among=objects&q=nunez+agent+12",
	},
	// A manager of staging, and a member of production.
	"jdoe": {
		"/team", "/team/person?id=u00002", "/groups/group?id=team-0", "/resources", "/resources?in=environment:staging", "/resources/list",
		"/resources/list?q=nunez", "/resources/object?type=agent&id=agent-2", "/review", "/audit", "/suggestions?among=objects&q=a",
	},
	"sam":  {"/resources", "/resources?in=environment:production", "/resources/list", "/suggestions?among=objects&q=a"},
	"root": {"/tenants", "/tenants/tenant?id=acme", "/accounts", "/accounts?q=nunez", "/accounts/account?id=u00003", "/audit", "/suggestions?among=anyone&q=a"},
}

// BenchmarkPages reports the median and the slowest answer of each page of a large tenant. The tenant changes before every
// request, so that nothing which was remembered of it can serve.
func BenchmarkPages(b *testing.B) {
	for _, mode := range []ambittest.Mode{ambittest.Embedded, ambittest.Distributed} {
		b.Run(string(mode), func(b *testing.B) {
			s := seed(b, ambittest.Start(b, ambittest.Options{Mode: mode}))
			s.enlarge()
			s.addStaff("root", "Rosa", "platform_admin")
			if mode == ambittest.Distributed {
				analyze(b, s.Config.DatabaseURL)
			}
			for _, user := range []string{demo.Owner, "jdoe", "sam", "root"} {
				viewer := s.as(map[bool]string{false: demo.Tenant}[user == "root"], user)
				for _, path := range timedPages[user] {
					b.Run(user+strings.ReplaceAll(path, "/", " "), func(b *testing.B) { s.timePage(b, viewer, path) })
				}
			}
		})
	}
}

// analyze does at once what autovacuum would do within a minute, to the directory's database and SpiceDB's beside it.
func analyze(b *testing.B, databaseURL string) {
	config, err := pgx.ParseConfig(databaseURL)
	require.NoError(b, err)
	run := func(query string) []string {
		conn, err := pgx.ConnectConfig(b.Context(), config)
		require.NoError(b, err)
		defer conn.Close(b.Context())
		rows, _ := conn.Query(b.Context(), query) // CollectRows returns its error.
		found, err := pgx.CollectRows(rows, pgx.RowTo[string])
		require.NoError(b, err)
		return found
	}
	for _, config.Database = range run("SELECT datname FROM pg_database WHERE NOT datistemplate") {
		run("VACUUM ANALYZE")
	}
}

func (s site) timePage(b *testing.B, viewer reader, path string) {
	viewer.t = b
	first, second := strings.CutSuffix(path, "+")
	opened := viewer.open(first).says(200)
	if second {
		opened = opened.link("Next page")
	}
	var took []time.Duration
	for b.Loop() {
		s.acme.For(b).Patch("users/tom", object{"role": []string{"member", "viewer"}[len(took)%2]}).Is(200)
		began := time.Now()
		status := viewer.follow(opened.Request.URL.RequestURI()).StatusCode
		took = append(took, time.Since(began))
		require.Equal(b, 200, status)
	}
	slices.Sort(took)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(took[len(took)/2].Milliseconds()), "median-ms")
	b.ReportMetric(float64(took[len(took)-1].Milliseconds()), "slowest-ms")
}
