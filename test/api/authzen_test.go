package api_test

import (
	"cmp"
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	evaluationPath  = "/access/v1/evaluation"
	evaluationsPath = "/access/v1/evaluations"
	searchPath      = "/access/v1/search/"
)

// evaluation is a question in AuthZEN's shape. What the question leaves empty is left out.
func (x *tenant) evaluation(q question) obj {
	if q.On == theTenant {
		q.On.ID = x.id
	}
	body := obj{"subject": ref{"user", q.User}, "resource": q.On}
	if q.Permission != "" {
		body["action"] = obj{"name": q.Permission}
	}
	// The lab model finds these two elsewhere than in the context. A search for actions has no place for the second.
	values := x.situation.values()
	if status, ok := values["status"]; ok {
		body["resource"] = obj{"type": q.On.Type, "id": q.On.ID, "properties": obj{"status": status}}
	}
	if perSheet, ok := values["per_sheet"]; ok && q.Permission != "" {
		body["action"] = obj{"name": q.Permission, "properties": obj{"layout": obj{"per_sheet": perSheet}}}
	}
	x.asking(body)
	return body
}

func decisionsOf(t *testing.T, r *response) (verdicts []bool) {
	t.Helper()
	var answer struct{ Evaluations []struct{ Decision bool } }
	require.NoError(t, json.Unmarshal(r.Is(200).Body, &answer))
	for _, e := range answer.Evaluations {
		verdicts = append(verdicts, e.Decision)
	}
	return verdicts
}

func (x *tenant) evaluateAll(questions []question) []bool {
	x.t.Helper()
	var evaluations []obj
	for _, q := range questions {
		evaluations = append(evaluations, x.evaluation(q))
	}
	verdicts := decisionsOf(x.t, x.Post(evaluationsPath, obj{"evaluations": evaluations}))
	require.Len(x.t, verdicts, len(questions))
	return verdicts
}

// search returns the ID or name of every result on every page.
func (x *tenant) search(kind string, q question, limit int) []string {
	x.t.Helper()
	found, body := []string{}, x.evaluation(q)
	for token := ""; ; {
		var answer struct {
			Results []struct{ ID, Name string }
			Page    struct {
				NextToken string `json:"next_token"`
			}
		}
		body["page"] = obj{"limit": limit, "token": token}
		require.NoError(x.t, json.Unmarshal(x.Post(searchPath+kind, body).Is(200).Body, &answer))
		require.LessOrEqual(x.t, len(answer.Results), limit)
		for _, result := range answer.Results {
			found = append(found, cmp.Or(result.ID, result.Name))
		}
		if token = answer.Page.NextToken; token == "" {
			return found
		}
	}
}

func TestAuthZENFollowsItsSpecification(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		jane, mine, theirs := x.member("manager", staging), x.resource("agent", staging), x.resource("agent", production)
		pep, subject := x.With(x.server.CheckKey), ref{"user", jane}
		about := func(action string, on ref) obj { return x.evaluation(question{jane, action, on}) }

		for action, want := range map[string]bool{"update": true, "agent.update": true, "agent:update": true, "fly": false, "user.view": false} {
			require.JSONEq(t, map[bool]string{true: `{"decision":true}`, false: `{"decision":false}`}[want],
				string(pep.Post(evaluationPath, about(action, mine)).Is(200).Body), action)
		}
		pep.Post(evaluationPath, about("view", ref{"spaceship", "a"})).Is(200).Has("decision", false)
		pep.Post(evaluationPath, obj{"subject": ref{"robot", jane}, "action": obj{"name": "view"}, "resource": mine}).Is(200).Has("decision", false)
		pep.Post("/access/v1/search/resource", about("view", ref{Type: "spaceship"})).Is(200).Has("results", []obj{})

		padded := obj{
			"subject": obj{"type": "user", "id": jane, "properties": obj{"department": "sales"}}, "action": obj{"name": "update", "unknown": 1},
			"resource": mine, "context": obj{"time": "now"}, "unknown": []int{1},
		}
		r := pep.Header("X-Request-ID", `id with "quotes"`).Post(evaluationPath, padded).Is(200).Has("decision", true)
		require.Equal(t, `id with "quotes"`, r.Header.Get("X-Request-ID"))

		for _, body := range []any{"", "{", "[]", obj{}, obj{"subject": jane}, about("", mine), about("view", ref{Type: "agent"})} {
			var message string
			require.NoError(t, json.Unmarshal(pep.Post(evaluationPath, body).Is(400).Body, &message))
			require.NotEmpty(t, message)
		}
		pep.Header("Content-Type", "text/plain").Post(evaluationPath, padded).Is(400)
		pep.With("").Post(evaluationPath, padded).Is(401)
		pep.In("").Post(evaluationPath, padded).Is(400)
		x.session(x.member("viewer")).Post(evaluationPath, padded).Is(403)

		base := "/" + path("tenants", x.id)
		pep.In("").Post(base+evaluationPath, padded).Is(200).Has("decision", true)
		pep.In("another").Post(base+evaluationPath, padded).Is(400)
		other := x.neighbour()
		other.session(other.owner).Post(base+evaluationPath, padded).Is(403)
		pep.With("").Get("/.well-known/authzen-configuration"+base).Is(200).
			Has("policy_decision_point", x.server.URL()+base).Has("search_action_endpoint", x.server.URL()+base+"/access/v1/search/action")
		pep.With("").Get("/.well-known/authzen-configuration").Is(200).Has("access_evaluation_endpoint", x.server.URL()+evaluationPath)

		many := func(semantic string, items ...obj) *response {
			return pep.Post(evaluationsPath, obj{"subject": subject, "action": obj{"name": "update"}, "evaluations": items, "options": obj{"evaluations_semantic": semantic}})
		}
		yes, no := obj{"resource": mine}, obj{"resource": theirs}
		require.Equal(t, []bool{true, false, true}, decisionsOf(t, many("execute_all", yes, no, yes)))
		require.Equal(t, []bool{true, false}, decisionsOf(t, many("deny_on_first_deny", yes, no, yes)))
		require.Equal(t, []bool{false, true}, decisionsOf(t, many("permit_on_first_permit", no, yes, no)))
		require.Equal(t, []bool{true}, decisionsOf(t, many("", obj{"resource": theirs, "subject": ref{"user", x.owner}})))
		many("", obj{}, yes).Is(200).Has("evaluations.0.context.error.status", 400).Has("evaluations.1.decision", true)
		many("whichever", yes).Is(400)
		pep.Post(evaluationsPath, padded).Is(200).Has("decision", true)

		first := about("view", mine)
		first["page"] = obj{"limit": 1}
		changed := about("delete", mine)
		changed["page"] = obj{"token": pep.Post("/access/v1/search/subject", first).Is(200).Text("page.next_token")}
		pep.Post("/access/v1/search/subject", changed).Is(400)

		first["page"] = obj{"limit": 0}
		for _, kind := range []string{"subject", "resource", "action"} {
			require.NotEmpty(t, pep.Post(searchPath+kind, first).Is(200).Has("results", []string{}).Text("page.next_token"), kind)
		}
		first["page"] = obj{"token": pep.Post("/access/v1/search/resource", first).Text("page.next_token")}
		pep.Post("/access/v1/search/resource", first).Is(200).Has("results.0.id", mine.ID)
		none := about("billing.view", mine)
		none["page"] = obj{"limit": 0}
		pep.Post("/access/v1/search/resource", none).Is(200).Has("page.next_token", "")
	})
}
