package api_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// The interop vectors are OpenID's, and no part of this project. docs/authzen.md says how to give them to these tests.
const vectorsVariable = "AMBIT_TEST_AUTHZEN"

// authzenExample starts a server with one of the models in examples/authzen, and returns a tenant that has only an owner.
func authzenExample(t *testing.T, mode ambittest.Mode, name, owner string) *tenant {
	t.Helper()
	server := ambittest.Start(t, ambittest.Options{Mode: mode, Model: filepath.Join(testenv.Root(t), "examples", "authzen", name, "model.yaml")})
	x := &tenant{t: t, server: server, id: name, owner: owner, client: server.Admin(t).In(name)}
	x.In("").Post("tenants", obj{"id": name, "owner": obj{"id": owner}}).Is(201)
	return x
}

func interop(t *testing.T, name, owner string, test func(*testing.T, *tenant)) {
	if os.Getenv(vectorsVariable) == "" {
		t.Skipf("%s does not name a folder with OpenID's interop vectors", vectorsVariable)
	}
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) { test(t, authzenExample(t, mode, name, owner)) })
}

func readInterop[T any](t *testing.T, file string) (content T) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(os.Getenv(vectorsVariable), file))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &content))
	return content
}

// play sends each request of one list in a file as it stands, and compares a field of the answer with what the file expects.
func (x *tenant) play(file, list, route, field string) {
	x.t.Helper()
	vectors := readInterop[map[string][]struct{ Request, Expected json.RawMessage }](x.t, file)[list]
	require.NotEmpty(x.t, vectors)
	passed := 0
	for _, vector := range vectors {
		answer := x.With(x.server.CheckKey).Post(route, []byte(vector.Request)).Is(200).Field(field)
		if field == "results" {
			answer = obj{field: answer}
		}
		got, err := json.Marshal(answer)
		require.NoError(x.t, err)
		if assert.JSONEq(x.t, string(vector.Expected), string(got), "%s", vector.Request) {
			passed++
		}
	}
	x.t.Logf("%s, %s: %d of %d", file, list, passed, len(vectors))
}

// todoSubject is the ID that the Todo and the Gateway scenarios give to one of their five people.
func todoSubject(letter string) string {
	return "CiRmZD" + letter + "2MTRkMy1jMzlhLTQ3ODEtYjdiZC04Yjk2ZjVhNTEwMGQSBWxvY2Fs"
}

var rick, morty, summer, beth, jerry = todoSubject("A"), todoSubject("E"), todoSubject("I"), todoSubject("M"), todoSubject("Q")

func (x *tenant) addTodoPeople() {
	for user, role := range map[string]string{morty: "editor", summer: "editor", beth: "viewer", jerry: "viewer"} {
		x.Post("users", obj{"id": user, "role": role}).Is(201)
	}
}

func TestInteropTodo(t *testing.T) {
	interop(t, "todo", rick, func(_ *testing.T, x *tenant) {
		x.addTodoPeople()
		x.group("evil_genius", rick)
		x.create(ref{"todo", "todo-1"}, theTenant)
		for last, owner := range map[string]string{"1": morty, "2": rick, "3": summer, "4": beth, "5": jerry} {
			x.own(owner, x.create(ref{"todo", "7240d0db-8ff0-41ec-98b2-34a096273b9" + last}, theTenant))
		}
		x.play("todo.json", "evaluation", evaluationPath, "decision")
		x.play("todo.json", "evaluations", evaluationsPath, "evaluations")
	})
}

func TestInteropGateway(t *testing.T) {
	interop(t, "gateway", rick, func(_ *testing.T, x *tenant) {
		x.addTodoPeople()
		for _, route := range []string{"/users/{userId}", "/todos", "/todos/{todoId}"} {
			x.create(ref{"route", route}, theTenant)
		}
		x.play("gateway.json", "evaluation", evaluationPath, "decision")
	})
}

func TestInteropSearch(t *testing.T) {
	interop(t, "search", "alice", func(t *testing.T, x *tenant) {
		departments := map[string]ref{}
		department := func(name string) ref {
			if _, made := departments[name]; !made {
				departments[name] = x.create(ref{"department", strings.ToLower(name)}, theTenant)
			}
			return departments[name]
		}
		for _, person := range readInterop[[]struct{ ID, Role, Department string }](t, "search-users.json") {
			if person.ID != x.owner {
				x.add(person.ID, person.Role)
			}
			x.share(person.ID, department(person.Department), map[bool]string{true: "head", false: "colleague"}[person.Role == "manager"])
		}
		for _, record := range readInterop[[]struct {
			ID                json.Number
			Department, Owner string
		}](t, "search-records.json") {
			x.own(record.Owner, x.create(ref{"record", record.ID.String()}, department(record.Department)))
		}
		for _, kind := range []string{"subject", "resource", "action"} {
			x.play("search-"+kind+".json", "evaluation", searchPath+kind, "results")
		}
	})
}
