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

	"github.com/ambit-authz/ambit/internal/directory/records"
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
	special := map[dataset][]workload{teams: {cold, joins, lookup}, crowd: bySize, networks: {conditional, conditionalWarm, unconditional, bulk, lookup}}
	for _, w := range workloadTitles {
		if !slices.Contains(append([]workload{joins, conditional, conditionalWarm}, bySize...), w.workload) {
			special[usual] = append(special[usual], w.workload)
		}
	}
	for data, workloads := range special {
		t.Run(data.Name, func(t *testing.T) { runWorkloads(t, small(data), workloads) })
	}
}

func small(data dataset) dataset {
	data.Tenants, data.Scale = 3, 1
	return data
}

func runWorkloads(t *testing.T, data dataset, workloads []workload) {
	folder := t.TempDir()
	model, err := data.model()
	require.NoError(t, err)
	config := ambit.Config{Storage: ambit.Storage{Data: folder, Model: model}, ServiceKey: strings.Repeat("k", 24)}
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
		result, err := job{Endpoint: e, Data: data, Workload: w, Length: length, Fill: w == cold, Prime: w == conditionalWarm}.run()
		require.NoError(t, err, w)
		require.GreaterOrEqual(t, result.Requests, w.connections())
	}
	require.Equal(t, loaded, changeable())
	changes, err := sqldb.Value[int](t.Context(), db, "SELECT COUNT(*) FROM audit_events WHERE event_type = 'user.role_changed' OR event_type LIKE 'group.%'")
	require.NoError(t, err)
	if !data.Networks {
		require.GreaterOrEqual(t, changes, 2)
	}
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

func TestMostConditionalQuestionsComeFromTheTenantsNetworks(t *testing.T) {
	random, inside, allowed := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 10_000 {
		q := networks.questionAmong(random, conditional.asks())
		require.NotEmpty(t, q.contextField())
		if q.inNetwork() {
			inside++
		}
		if q.allowed() {
			allowed++
			require.False(t, fromBothSides([]question{q})[1].allowed(), "%s is also allowed from outside", q)
		}
	}
	t.Logf("%d inside, %d allowed", inside, allowed)
	require.InDelta(t, 8000, inside, 200)
	require.Greater(t, allowed, 2500)
}

func TestUnconditionalQuestionsAreTheSameWithAndWithoutNetworks(t *testing.T) {
	one, other := rand.New(rand.NewPCG(1, 1)), rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		without, with := usual.questionAmong(one, unconditional.asks()), networks.questionAmong(other, unconditional.asks())
		require.Equal(t, ambitCalls{}.check(without), ambitCalls{}.check(with))
		require.Equal(t, without.allowed(), with.allowed())
	}
}

func TestTheDirectoryGetsTheCaveatThatAmbitWouldStore(t *testing.T) {
	model, err := networks.model()
	require.NoError(t, err)
	var own records.Settings
	require.NoError(t, own.Scan(networks.tenant(7).networkSettings()))
	stored, err := records.CaveatFor(model, model.Condition(networkCondition), networks.tenant(7).plan(), own)
	require.NoError(t, err)
	require.Equal(t, stored, networks.tenant(7).networkCaveat())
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

func TestOpenFGAModelWithACondition(t *testing.T) {
	model, err := openfgaModel(`caveat office(ip ipaddress, networks list<string>) {
			networks.exists(n, ip.in_cidr(n))
		}
		definition user {}
		definition tenant {
			relation network: user:* with office
		}`)
	require.NoError(t, err)
	require.JSONEq(t, `{"schema_version": "1.1", "type_definitions": [
		{"type": "user", "relations": {}, "metadata": {"relations": {}}},
		{"type": "tenant", "relations": {"network": {"this": {}}}, "metadata": {"relations": {
			"network": {"directly_related_user_types": [{"type": "user", "wildcard": {}, "condition": "office"}]}}}}],
		"conditions": {"office": {"name": "office", "expression": "networks.exists(n, ip.in_cidr(n))", "parameters": {
			"ip": {"type_name": "TYPE_NAME_IPADDRESS"},
			"networks": {"type_name": "TYPE_NAME_LIST", "generic_types": [{"type_name": "TYPE_NAME_STRING"}]}}}}}`, string(model))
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

func TestUnconditionalIsComparedRoundByRound(t *testing.T) {
	var r results
	for data, rates := range map[dataset][]float64{usual: {100, 200, 300, 400}, networks: {99, 150, 291}} {
		for round, rate := range rates {
			r.Samples = append(r.Samples, sample{cell: cell{embedded.name, data.Name, unconditional}, Round: round, timing: timing{Rate: rate}})
		}
	}
	require.Contains(t, r.markdown(), "| Embedded, cold, needing no condition, `networks` data to `usual` | ≥ 0.95x | 0.97x | yes |\n")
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
	for _, data := range []dataset{small(usual), small(teams), small(networks)} {
		declared, used := regexp.MustCompile(`(?m)^\trelation `).FindAllString(leanSchema(data), -1), map[string]bool{}
		for batch := range leanTuples(data) {
			for _, tuple := range batch {
				used[tuple.Object.Type+"#"+tuple.Relation] = true
			}
		}
		require.Len(t, used, len(declared), data.Name)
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
	require.EqualError(t, err, `"huge" is not one of crowd, large, many, networks, plain, teams, usual`)
}
