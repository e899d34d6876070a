package main

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	ambit "github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

func TestPermissionsAreTheModelsTable(t *testing.T) {
	file, err := os.Open("../testdata/matrices/default.csv")
	require.NoError(t, err)
	defer func() { require.NoError(t, file.Close()) }()
	table, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)

	for _, p := range slices.Concat(permissions[agentType], permissions[assessmentType]) {
		row := table[slices.IndexFunc(table, func(row []string) bool { return row[0] == p.name })]
		cell := func(column string) string { return row[slices.Index(table[0], column)] }
		for _, role := range everyRole {
			require.Equal(t, cell(role) == "y", slices.Contains(p.roles, role), "%s for %s", p.name, role)
		}
		for _, role := range []string{"lead_assessor", "contributor", "reviewer"} {
			require.Equal(t, cell("assessment:"+role) == "y", slices.Contains(p.held, role), "%s for %s", p.name, role)
		}
		require.Equal(t, cell("object_owner") == "y", slices.Contains(p.held, asOwner), p.name)
		require.Equal(t, slices.Contains(granted, p.name), slices.Contains(p.held, asGrantee), p.name)
		require.Equal(t, cell("feature") != "", p.plans != nil, p.name)
		require.Equal(t, cell("member"), cell("viewer"), "a role change would alter %s", p.name)
	}
}

func TestEveryWorkloadRunsOnAmbitAndLeavesTheDataAsLoaded(t *testing.T) {
	special := map[grouping][]workload{inTeams: {cold, joins, lookup}, extremes: bySize}
	for _, w := range workloadTitles {
		if w.workload != joins && !slices.Contains(bySize, w.workload) {
			special[unusedGroups] = append(special[unusedGroups], w.workload)
		}
	}
	for groups, workloads := range special {
		t.Run(string(groups), func(t *testing.T) { runWorkloads(t, dataset{"small", 3, 1, groups}, workloads) })
	}
}

func runWorkloads(t *testing.T, data dataset, workloads []workload) {
	folder := t.TempDir()
	config := ambit.Config{Storage: ambit.Storage{Data: folder}, ServiceKey: strings.Repeat("k", 24)}
	running, err := ambit.Start(t.Context(), config)
	require.NoError(t, err)
	defer func() { require.NoError(t, running.Close()) }()
	db, err := sqldb.OpenSQLite(t.Context(), filepath.Join(folder, "directory.db"))
	require.NoError(t, err)
	defer func() { require.NoError(t, db.Close()) }()
	require.NoError(t, writeDirectory(t.Context(), db, data))
	report, err := running.Directory().Upkeep.Repair(t.Context(), nil)
	require.NoError(t, err)
	require.Equal(t, len(data.tenant(0).tuples())+len(data.tenant(1).tuples())+len(data.tenant(2).tuples()), report.Tuples,
		"the peers would not get the same facts")
	changeable := func() []string {
		rows, err := sqldb.Column[string](t.Context(), db, `SELECT user_id || role FROM members UNION ALL
			SELECT tenant_id || id || role FROM groups UNION ALL SELECT group_id || user_id FROM group_members ORDER BY 1`)
		require.NoError(t, err)
		return rows
	}
	loaded := changeable()

	e := endpoint{API: ambitAPI, Addr: strings.TrimPrefix(running.URL(), "http://"), Token: config.ServiceKey}
	require.NoError(t, compare(e, data))
	for _, w := range workloads {
		length := map[bool]time.Duration{false: 50 * time.Millisecond, true: time.Second}[w == joins]
		result, err := job{Endpoint: e, Data: data, Workload: w, Length: length, Fill: w == cold}.run()
		require.NoError(t, err, w)
		require.GreaterOrEqual(t, result.Requests, w.connections())
	}
	require.Equal(t, loaded, changeable())
	changes, err := sqldb.Value[int](t.Context(), db, "SELECT COUNT(*) FROM audit_events WHERE event_type = 'user.role_changed' OR event_type LIKE 'group.%'")
	require.NoError(t, err)
	require.GreaterOrEqual(t, changes, 2)
}

func TestMostAccessInTeamsComesThroughGroups(t *testing.T) {
	random, allowed, throughGroups := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 10_000 {
		q := teams.question(random)
		if m := q.tenant.member(q.person); q.allowed() {
			if allowed++; m.Role == guestRole && q.allowedThroughGroups(m, q.tenant.environmentOf(q.object)) {
				throughGroups++
			}
		}
	}
	t.Logf("%d allowed, %d through groups", allowed, throughGroups)
	require.Greater(t, allowed, 2500)
	require.Greater(t, throughGroups, allowed*9/10)
}

func TestAServerThatAnswersWronglyIsNotTimed(t *testing.T) {
	for body, problem := range map[string]string{
		`{"data":{"allowed":true}}`:  "should be false",
		`{"data":{"allowed":false}}`: "should be true",
		`{}`:                         "no one decision",
	} {
		wrong := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, body) }))
		defer wrong.Close()
		e := endpoint{API: ambitAPI, Addr: wrong.Listener.Addr().String()}
		require.ErrorContains(t, compare(e, usual), problem)
		_, err := job{Endpoint: e, Data: usual, Workload: cold, Length: time.Minute}.run()
		require.ErrorContains(t, err, problem)
	}
}

func TestAPageMustBeFullOrComplete(t *testing.T) {
	q := usual.search(rand.New(rand.NewPCG(1, 1)))
	q.person, q.permission = 2, permissions[agentType][0] // a scoped member, viewing
	all := q.found()
	require.NoError(t, checkPage(q, all))
	require.ErrorContains(t, checkPage(q, all[:10]), "also has")
	require.ErrorContains(t, checkPage(q, append(all, "ag0")), "has no", "that agent is in no environment")
}

func TestOpenFGAModel(t *testing.T) {
	model, err := openfgaModel(`use expiration
		definition user {}
		definition doc {
			relation parent: doc
			relation open: user:* | user | user with expiration
			permission view = (open + parent->view) & open
		}`)
	require.NoError(t, err)
	require.JSONEq(t, `{"schema_version": "1.1", "type_definitions": [
		{"type": "user", "relations": {}, "metadata": {"relations": {}}},
		{"type": "doc", "relations": {"parent": {"this": {}}, "open": {"this": {}}, "view": {"intersection": {"child": [
			{"union": {"child": [
				{"computedUserset": {"relation": "open"}},
				{"tupleToUserset": {"tupleset": {"relation": "parent"}, "computedUserset": {"relation": "view"}}}]}},
			{"computedUserset": {"relation": "open"}}]}}},
		"metadata": {"relations": {
			"parent": {"directly_related_user_types": [{"type": "doc"}]},
			"open": {"directly_related_user_types": [{"type": "user", "wildcard": {}}, {"type": "user"}]}}}}]}`, string(model))

	_, err = openfgaModel("definition user {}\ndefinition doc {\nrelation one: user\nrelation two: user\npermission view = one - two\n}")
	require.ErrorContains(t, err, "doc#view: cannot translate")
}

func TestStatistics(t *testing.T) {
	require.Equal(t, 100.0, series{90, 100, 140}.median())
	require.Equal(t, 95.0, series{90, 100}.median())
	require.Equal(t, 0.5, series{90, 100, 140}.spread())
	var latencies []time.Duration
	for i := range 200 {
		latencies = append(latencies, time.Duration(i+1))
	}
	require.Equal(t, []time.Duration{100, 198, 1}, []time.Duration{percentile(latencies, 50), percentile(latencies, 99), percentile(latencies[:1], 99)})
}

func coldRun(rates map[*system][]float64) *results {
	r := &results{Rounds: 3}
	for s, rounds := range rates {
		for _, rate := range rounds {
			r.Samples = append(r.Samples, sample{cell: cell{s.name, usual.Name, cold}, timing: timing{Rate: rate}})
		}
	}
	return r
}

func TestColdIsComparedWithTheFastestConsistentPeer(t *testing.T) {
	rates := map[*system][]float64{embedded: {9000, 1, 4500}, spicedb: {300}, fgaSQLite: {500}, cached(fgaSQLite): {2000}}
	require.True(t, math.IsNaN(coldRun(rates).targets()[0].value), "a peer is missing")
	rates[fgaPostgres] = []float64{400}
	require.Contains(t, coldRun(rates).markdown(), "| Embedded, cold, to the fastest consistent peer | ≥ 25.0x | 9.00x | **no** |\n")
}

func TestPublishRewritesOnlyTheFigures(t *testing.T) {
	docs, r := t.TempDir(), coldRun(map[*system][]float64{embedded: {1200, 1234, 1300}})
	read := func(name string) []byte {
		text, err := os.ReadFile(filepath.Join(docs, name))
		require.NoError(t, err)
		return text
	}
	require.NoError(t, os.WriteFile(filepath.Join(docs, "performance.md"), []byte("Method\n"+reportStart+"old\n"+reportEnd+"Notes\n"), 0o600))
	require.NoError(t, r.publish(docs))
	require.Equal(t, "Method\n"+reportStart+r.markdown()+reportEnd+"Notes\n", string(read("performance.md")))
	require.Contains(t, r.markdown(), "| Ambit, embedded | usual | 1,234 | 8% |")

	var chart struct {
		Text []string `xml:"text"`
	}
	require.NoError(t, xml.Unmarshal(read("performance.svg"), &chart))
	require.Contains(t, chart.Text, "1,234")
	var saved results
	require.NoError(t, json.Unmarshal(read("performance.json"), &saved))
	require.Equal(t, *r, saved)
}

func TestEachRelationOfTheLeanModelHoldsSomething(t *testing.T) {
	for _, groups := range []grouping{unusedGroups, inTeams} {
		data := dataset{"small", 3, 1, groups}
		declared, used := regexp.MustCompile(`(?m)^\trelation `).FindAllString(leanSchema(data), -1), map[string]bool{}
		for batch := range leanTuples(data) {
			for _, tuple := range batch {
				used[tuple.Object.Type+"#"+tuple.Relation] = true
			}
		}
		require.Len(t, used, len(declared), groups)
	}
}

func TestSpiceDBGetsTheManualsIndex(t *testing.T) {
	script, err := os.ReadFile("../examples/postgres/spicedb-indexes.sql")
	require.NoError(t, err)
	require.Contains(t, string(script), sequenceIndex)
}

func TestSelection(t *testing.T) {
	plan, err := selection{systems: "embedded,limit", datasets: "usual", workloads: "warm"}.of(fullPlan())
	require.NoError(t, err)
	require.Equal(t, []sitting{{limit, usual, false, []workload{warm}}, {embedded, usual, false, []workload{warm}}}, plan)
	_, err = selection{datasets: "huge"}.of(fullPlan())
	require.EqualError(t, err, `"huge" is not one of crowd, large, many, plain, teams, usual`)
}
