package releases_test

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/relations"
)

// question is one of a request, a command and a check in SpiceDB.
type question struct {
	HTTP *request `json:"http,omitempty"`

	Command []string `json:"command,omitempty"`
	Input   string   `json:"input,omitempty"`
	// Varies marks a command whose values differ from run to run. Only its fields and their types are held.
	Varies bool `json:"varies,omitempty"`

	// SpiceDB is a check as zed takes it: an object, a permission and a subject.
	SpiceDB []string `json:"spicedb,omitempty"`
}

// exchange is a question with its HTTP or exit status, and its answer.
type exchange struct {
	question
	Status int             `json:"status"`
	Answer json.RawMessage `json:"answer"`
}

func (in *installation) ask(t *testing.T, q question) exchange {
	t.Helper()
	e := exchange{question: q}
	switch {
	case q.HTTP != nil:
		answer := in.send(t, *q.HTTP)
		e.Status, e.Answer = answer.status, answer.body
		if strings.HasPrefix(answer.header.Get("Content-Type"), "text/csv") {
			e.Answer = encode(t, rowsOf(t, answer.body))
		} else if q.HTTP.Forwarded != "" && len(answer.body) == 0 {
			e.Answer = encode(t, []string{answer.header.Get("Ambit-Tenant"), answer.header.Get("Ambit-User")})
		}
	case q.Command != nil:
		cmd := in.command(q.Command...)
		cmd.Stdin = strings.NewReader(q.Input)
		ended := finish(t, cmd)
		e.Status, e.Answer = ended.status, []byte(ended.stdout)
	default:
		e.Answer = encode(t, in.askSpiceDB(t, q.SpiceDB[0], q.SpiceDB[1], q.SpiceDB[2]))
	}
	if len(e.Answer) == 0 {
		e.Answer = []byte("null")
	}
	e.Answer = settle(t, "", e.Answer, q.Varies)
	return e
}

// rowsOf gives each row of a CSV file by the names of its columns, so that columns may be added.
func rowsOf(t *testing.T, file []byte) (rows []map[string]string) {
	records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(file, []byte("\uFEFF")))).ReadAll()
	require.NoError(t, err)
	require.NotEmpty(t, records)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, cell := range record {
			row[records[0][i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

// askSpiceDB makes the call that `zed permission check --consistency-full` makes, and returns the
// verdict or the error.
func (in *installation) askSpiceDB(t *testing.T, object, permission, subject string) string {
	conn, err := relations.Dial(in.grpcAddr, in.grpcToken, true)
	require.NoError(t, err)
	defer conn.Close()
	reference := func(name string) *v1.ObjectReference {
		kind, id, _ := strings.Cut(name, ":")
		return &v1.ObjectReference{ObjectType: kind, ObjectId: id}
	}
	answer, err := v1.NewPermissionsServiceClient(conn).CheckPermission(t.Context(), &v1.CheckPermissionRequest{
		Consistency: &v1.Consistency{Requirement: &v1.Consistency_FullyConsistent{FullyConsistent: true}},
		Resource:    reference(object), Permission: permission, Subject: &v1.SubjectReference{Object: reference(subject)},
	})
	if err != nil {
		return err.Error()
	}
	return answer.GetPermissionship().String()
}

// questionnaire gathers the questions that a release is asked when it is pinned. They are recorded
// with their answers, so a change here leaves the releases that are already pinned as they are.
type questionnaire []question

// questionsFor returns all the questions about data that was saved at a given time.
func questionsFor(held secrets, saved time.Time) questionnaire {
	var q questionnaire
	q.decisions("acme",
		[]string{"olivia", "jdoe", "sam", "ravi", zoe, "priya", "tom", "lena", "sue", "dan", "rex", "root", "hana", "gus"},
		[]string{"environment:staging", "agent:sales-bot", "agent:billing-bot", "agent:" + oddAgent, "assessment:launch", "finding:open-logs"})
	q.decisions("globex", []string{"gus", "jdoe", "olivia", "hana"}, []string{"agent:sales-bot", "agent:billing-bot"})
	q.listings(saved)
	q.credentials(held)
	q.refusals()
	q.otherProtocols()
	q.commands()
	return q
}

func (q *questionnaire) http(requests ...request) {
	for _, r := range requests {
		*q = append(*q, question{HTTP: &r})
	}
}

func (q *questionnaire) decisions(tenant string, people, objects []string) {
	asker := caller{As: checkKey, Tenant: tenant}
	for _, user := range people {
		var checks []string
		for _, object := range objects {
			kind, _, _ := strings.Cut(object, ":")
			checks = append(checks, checkOf(user, kind+".view", object))
			q.http(asker.api("POST /lookup/permissions", `{"user_id":%q,"resource":%s}`, user, refOf(object)))
			if kind == "agent" {
				q.http(asker.api("POST /check/explain", "%s", checkOf(user, "agent.update", object)))
			}
		}
		q.http(
			asker.api("POST /check/bulk", `{"checks":[%s]}`, strings.Join(checks, ",")),
			asker.api("POST /check", `{"user_id":%q,"permission":"billing.view"}`, user),
			asker.api("POST /lookup/permissions", `{"user_id":%q}`, user),
			asker.api("POST /lookup/resources", `{"user_id":%q,"permission":"agent.update","type":"agent"}`, user),
		)
	}
	for _, object := range objects {
		kind, _, _ := strings.Cut(object, ":")
		q.http(asker.api("POST /lookup/users", `{"permission":"%s.update","resource":%s}`, kind, refOf(object)))
	}
	q.http(asker.api("POST /check/explain", "%s", checkOf(people[0], "agent.approve", "agent:sales-bot")))
}

func (q *questionnaire) listings(saved time.Time) {
	get := func(by caller, paths ...string) {
		for _, path := range paths {
			q.http(by.api("GET "+path, ""))
		}
	}
	// Opening or restoring the data adds events, which this leaves out.
	audit := "/audit?limit=1000&until=" + url.QueryEscape(saved.UTC().Format(time.RFC3339Nano))
	get(platform, "/tenants", "/platform/users", "/platform/users/dan", "/sessions", "/model", audit)
	for _, tenant := range []caller{acme, globex} {
		get(tenant, "/tenants/"+tenant.Tenant, "/environments", "/users", "/roles", "/resources/agent", "/invitations?status=all",
			"/api-keys", "/sessions", "/support-grants", "/access-review", audit)
	}
	get(acme, "/environments/staging", "/users/"+url.PathEscape(zoe), "/users?q=ZO%C3%8B", "/users?status=suspended", "/users?role=operator",
		"/users?limit=2", "/users/tom/grants", "/users/lena/grants", "/invitations", "/resources/assessment", "/resources/finding",
		"/resources/agent/"+url.PathEscape(oddAgent), "/resources/agent?owner_id=sam", "/resources/assessment/launch/members",
		"/groups", "/groups/engineering/members?nested=true", "/groups/everyone/grants", "/resources/assessment/launch/groups",
		"/access-review?format=csv", audit+"&user_id=tom&format=csv")
	get(acme, "/conditions")
	q.http(acme.api("POST /check/explain", `{"user_id":"olivia","permission":"agent.update","context":{"rows":501}}`))
	get(acme.actingAs("jdoe"), "/environments", audit+"&event_type=resource.created")
}

func (q *questionnaire) credentials(held secrets) {
	for _, name := range slices.Sorted(maps.Keys(held.Tokens)) {
		inAcme := caller{As: name, Tenant: "acme"}
		q.http(
			caller{As: name}.api("GET /me", ""),
			inAcme.api("POST /lookup/permissions", `{"resource":%s}`, refOf("agent:sales-bot")),
			inAcme.api("GET /users/tom", ""),
		)
	}
}

func (q *questionnaire) refusals() {
	q.http(
		caller{}.api("GET /users", ""),
		platform.api("GET /users", ""),
		platform.api("GET /tenants/initech", ""),
		acme.api("GET /users/rex", ""),
		acme.api("GET /users?cursor=none", ""),
		acme.api("POST /check", `{"user_id":"tom","permission":"agent.fly"}`),
		acme.api("POST /users", `{"id":"tom"}`),
		acme.api("POST /users", `{"id":"tom2","email":"SAM@example.com"}`),
		acme.api("DELETE /users/olivia", ""),
		acme.api("DELETE /roles/operator", ""),
		acme.api("DELETE /environments/production", ""),
		acme.actingAs("jdoe").api("POST /users/invite", `{"email":"boss@example.com","role":"owner"}`),
	)
}

// otherProtocols covers what the OpenAPI file does not describe: AuthZEN, the gateway and zed.
func (q *questionnaire) otherProtocols() {
	authzen := func(path, body string, args ...any) {
		q.http(request{caller: caller{As: checkKey}, Route: "POST /tenants/acme/access/v1/" + path, Body: fmt.Appendf(nil, body, args...)})
	}
	jdoe, update, salesBot := refOf("user:jdoe"), `{"name":"update"}`, refOf("agent:sales-bot")
	authzen("evaluation", `{"subject":%s,"action":%s,"resource":%s}`, jdoe, update, salesBot)
	authzen("evaluations", `{"subject":%s,"action":%s,"evaluations":[{"resource":%s},{"resource":%s}]}`, jdoe, update, salesBot, refOf("agent:billing-bot"))
	authzen("search/subject", `{"subject":{"type":"user"},"action":%s,"resource":%s}`, update, salesBot)
	authzen("search/resource", `{"subject":%s,"action":%s,"resource":{"type":"agent"}}`, jdoe, update)
	authzen("search/action", `{"subject":%s,"resource":%s}`, jdoe, salesBot)

	for _, route := range []string{"GET /health", "GET /billing", "PUT /agents/sales-bot", "PUT /agents/billing-bot", "GET /unlisted"} {
		q.http(request{caller: caller{As: "session"}, Route: "GET /gateway/auth", Forwarded: route})
	}

	for _, user := range []string{"jdoe", "auth0=7Czo=C3=AB", "lena", "root"} {
		for _, check := range [][2]string{
			{"tenant:acme", "audit_view"},
			{"tenant:globex", "agent_approve_any_plan"},
			{"tenant:acme", "feature_approvals"},
			{"environment:acme/staging", "agent_create"},
			{"agent:acme/sales-bot", "agent_update"},
			{"agent:acme/eu=2Fwest=20bot", "agent_view"},
		} {
			*q = append(*q, question{SpiceDB: []string{check[0], check[1], "user:" + user}})
		}
	}
}

// commands come last, since some of them change the data.
func (q *questionnaire) commands() {
	add := func(line, input string, varies bool) {
		*q = append(*q, question{Command: append(strings.Fields(line), "--json"), Input: input, Varies: varies})
	}
	for _, line := range []string{
		"check --tenant acme jdoe agent.update agent:sales-bot",
		"check --tenant acme jdoe agent.update agent:billing-bot",
		"check --tenant acme jdoe agent.fly",
		"explain --tenant acme tom agent.update agent:billing-bot",
		"explain --tenant acme sue agent.view",
		"keys list",
	} {
		add(line, "", false)
	}
	add("import users --tenant acme --dry-run -", "id,email,role\ntom,tom@example.com,viewer\nnew,new@example.com,member\n", false)
	add("import resources --tenant acme --dry-run -", "type,id\nagent,new-bot\n", false)
	for _, line := range []string{
		"version", "model list", "verify", "backup later.jsonl.gz", "keys create later", "login-link --tenant acme olivia",
		"model apply default --dry-run",
	} {
		add(line, "", true)
	}
}

// String names a question in a failure.
func (q question) String() string {
	if q.HTTP == nil {
		return strings.Join(slices.Concat(q.Command, q.SpiceDB), " ")
	}
	r := q.HTTP
	return fmt.Sprintf("%s %s%s (as %s, tenant %q)", r.Route, r.Body, r.Forwarded, cmp.Or(r.Actor, r.As, "nobody"), r.Tenant)
}
