package api_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// These are the cases of the AuthZEN working group's certification scenario, under its own section numbers.

func entityOf(kind, id string) obj { return obj{"type": kind, "id": id} }

func actionOf(name string) obj { return obj{"name": name} }

// plus returns a copy of an object with one more field.
func plus(o obj, field string, value any) obj {
	o = maps.Clone(o)
	o[field] = value
	return o
}

func minus(o obj, field string) obj {
	o = maps.Clone(o)
	delete(o, field)
	return o
}

func triple(subject, action, resource obj) obj {
	return obj{"subject": subject, "action": action, "resource": resource}
}

var (
	alice, bob                = entityOf("user", "alice"), entityOf("user", "bob")
	record1, record2          = entityOf("record", "record-1"), entityOf("record", "record-2")
	anyUser, anyRecord        = obj{"type": "user"}, obj{"type": "record"}
	reading, writing          = actionOf("read"), actionOf("write")
	bobAsAdmin                = plus(bob, "properties", obj{"role": "admin"})
	activeRecord              = plus(record1, "properties", obj{"status": "active"})
	archivedRecord            = plus(record2, "properties", obj{"status": "archived"})
	aliceReads                = triple(alice, reading, record1)
	contextThatNothingLooksAt = obj{"time": "2025-06-27T18:03-07:00", "ip": "192.168.1.1"}
)

func TestTheAuthZENCertificationScenario(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := authzenExample(t, mode, "certification", "alice")
		x.add("bob", "archivist")
		x.create(ref{"record", "record-1"}, theTenant)
		x.create(ref{"record", "record-2"}, theTenant)
		pep := x.With(x.server.CheckKey)
		t.Run("basic", func(t *testing.T) { certifyBasic(t, pep.For(t)) })
		t.Run("batch", func(t *testing.T) { certifyBatch(t, pep.For(t)) })
		t.Run("search", func(t *testing.T) { certifySearch(t, pep.For(t)) })
		t.Run("discovery", func(t *testing.T) { certifyDiscovery(t, x) })
	})
}

func certifyBasic(t *testing.T, pep client) {
	deleting := func(soft bool) obj { return plus(actionOf("delete"), "properties", obj{"soft": soft}) }
	for _, c := range []struct {
		section string
		body    obj
		want    bool
	}{
		{"2.2.1", aliceReads, true},
		{"rule 2", triple(alice, writing, record1), true},
		{"rule 3", triple(bob, reading, record1), true},
		{"2.2.2", triple(bob, writing, record1), false},
		{"2.2.4", triple(alice, writing, archivedRecord), false},
		{"2.2.5", triple(bobAsAdmin, writing, archivedRecord), true},
		{"rule 6", triple(plus(alice, "properties", obj{"role": "admin"}), writing, archivedRecord), true},
		{"2.2.6", triple(alice, deleting(true), record1), true},
		{"2.2.7", triple(alice, deleting(false), record1), false},
		{"rule 9", triple(alice, reading, record2), true},
		{"2.2.8", triple(
			plus(alice, "properties", obj{"department": "Sales", "role": "manager"}),
			plus(reading, "properties", obj{"method": "GET"}),
			plus(record1, "properties", obj{"status": "active", "owner": "bob"})), true},
		{"2.2.9", plus(plus(aliceReads, "foo", "bar"), "futureField", obj{"nested": true}), true},
	} {
		// Section 2.6 repeats a request, and 2.2.3 adds a context.
		for _, body := range []obj{c.body, c.body, plus(c.body, "context", contextThatNothingLooksAt)} {
			r := pep.Post(evaluationPath, body).Is(200)
			require.Equal(t, c.want, r.Field("decision"), c.section)
			require.Equal(t, "application/json", strings.Split(r.Header.Get("Content-Type"), ";")[0])
		}
	}

	// Sections 2.4 and 2.5.
	tagged := pep.Header("X-Request-ID", "a request")
	answers := []*response{
		tagged.Post(evaluationPath, aliceReads).Is(200),
		tagged.With("").Post(evaluationPath, aliceReads).Is(401),
		tagged.Header("Content-Type", "text/plain").Post(evaluationPath, aliceReads).Is(400),
	}
	for _, body := range []any{
		minus(aliceReads, "subject"), minus(aliceReads, "action"), minus(aliceReads, "resource"),
		triple(minus(alice, "type"), reading, record1), triple(anyUser, reading, record1), triple(alice, obj{}, record1),
		triple(alice, reading, minus(record1, "type")), triple(alice, reading, anyRecord),
		`{"subject":`, "", plus(aliceReads, "subject", "alice"), triple(alice, obj{"name": 123}, record1),
	} {
		answers = append(answers, tagged.Post(evaluationPath, body).Is(400))
	}
	for _, r := range answers {
		require.Equal(t, "a request", r.Header.Get("X-Request-ID"), "%s", r)
	}
}

func certifyBatch(t *testing.T, pep client) {
	on := func(resource obj) obj { return obj{"resource": resource} }
	executeAll := obj{"evaluations_semantic": "execute_all"}
	for _, c := range []struct {
		section  string
		defaults obj
		items    []obj
		want     []bool
	}{
		{"3.2.1", minus(aliceReads, "resource"), []obj{on(record1), on(record2)}, []bool{true, true}},
		{"3.2.2", obj{"subject": bob, "resource": record1}, []obj{{"action": reading}, {"action": writing}}, []bool{true, false}},
		{"3.2.3", obj{"subject": alice, "action": writing}, []obj{on(activeRecord), on(archivedRecord)}, []bool{true, false}},
		{"3.2.4", obj{"action": writing, "resource": archivedRecord}, []obj{{"subject": alice}, {"subject": bobAsAdmin}}, []bool{false, true}},
		{"3.2.5", obj{}, []obj{aliceReads, triple(bob, writing, record1)}, []bool{true, false}},
		{"3.2.6", plus(minus(aliceReads, "resource"), "context", contextThatNothingLooksAt),
			[]obj{on(record1), plus(on(record2), "context", obj{"source": "an item"})}, []bool{true, true}},
		{"3.2.7", triple(alice, writing, activeRecord), []obj{{}, on(archivedRecord)}, []bool{true, false}},
		{"3.2.7, where no property is inherited", triple(alice, writing, archivedRecord), []obj{{}, on(record1)}, []bool{false, true}},
		{"3.4.1", plus(minus(aliceReads, "resource"), "options", executeAll), []obj{on(record1), {}}, []bool{true, false}},
		{"3.4.1, with half a resource", plus(aliceReads, "options", executeAll), []obj{{}, on(anyRecord)}, []bool{true, false}},
	} {
		r := pep.Post(evaluationsPath, plus(c.defaults, "evaluations", c.items))
		require.Equal(t, c.want, decisionsOf(t, r), c.section)
		require.Nil(t, r.Field("decision"), "3.3.4")
	}
	// Sections 3.4.2 and 3.4.3.
	for _, body := range []obj{aliceReads, plus(aliceReads, "evaluations", []obj{})} {
		require.JSONEq(t, `{"decision":true}`, string(pep.Post(evaluationsPath, body).Is(200).Body))
	}
}

func certifySearch(t *testing.T, pep client) {
	actions := func(subject, resource obj) obj { return obj{"subject": subject, "resource": resource} }
	spaceship := entityOf("spaceship", "one")
	for _, c := range []struct {
		section, kind string
		body          obj
		want          []obj
	}{
		{"4.2.1", "subject", triple(anyUser, reading, record1), []obj{alice, bob}},
		{"4.2.3", "subject", aliceReads, []obj{alice, bob}},
		{"4.2.4", "subject", triple(anyUser, writing, archivedRecord), []obj{bob}},
		{"4.3.1", "resource", triple(alice, reading, anyRecord), []obj{record1, record2}},
		{"4.3.3", "resource", aliceReads, []obj{record1, record2}},
		{"4.3.4", "resource", triple(bobAsAdmin, writing, anyRecord), []obj{record1, record2}},
		{"4.4.1", "action", actions(alice, record1), []obj{reading, writing}},
		{"4.4.3", "action", actions(bobAsAdmin, archivedRecord), []obj{reading, writing}},
		{"4.6.1", "action", actions(entityOf("user", "nonexistent-user"), record1), []obj{}},
		{"4.6.1", "subject", triple(anyUser, reading, entityOf("record", "none")), []obj{}},
		{"4.6.1", "resource", triple(entityOf("user", "nonexistent-user"), reading, anyRecord), []obj{}},
		{"4.6.2", "subject", triple(spaceship, reading, record1), []obj{}},
		{"4.6.2", "resource", triple(alice, reading, spaceship), []obj{}},
		{"4.6.2", "action", actions(alice, spaceship), []obj{}},
	} {
		t.Log("section", c.section)
		// Sections 4.2.2, 4.3.2 and 4.4.2 add a context.
		for _, body := range []obj{c.body, plus(c.body, "context", contextThatNothingLooksAt)} {
			pep.Post(searchPath+c.kind, body).Is(200).Has("results", c.want)
		}
		// Section 4.5.
		page := obj{"limit": 1}
		for i, want := range c.want {
			token := pep.Post(searchPath+c.kind, plus(c.body, "page", page)).Is(200).Has("results", []obj{want}).Text("page.next_token")
			require.Equal(t, i == len(c.want)-1, token == "")
			page = plus(page, "token", token)
		}
	}

	// Section 4.7.
	for kind, bodies := range map[string][]obj{
		"subject":  {actions(anyUser, record1), triple(anyUser, reading, anyRecord)},
		"resource": {{"action": reading, "resource": anyRecord}, triple(anyUser, reading, anyRecord)},
		"action":   {{"subject": alice}, actions(anyUser, record1)},
	} {
		for _, body := range bodies {
			pep.Post(searchPath+kind, body).Is(400)
		}
	}
}

// certifyDiscovery covers sections 5 and 6, through a proxy that speaks TLS.
func certifyDiscovery(t *testing.T, x *tenant) {
	ambit, err := url.Parse(x.server.URL())
	require.NoError(t, err)
	proxy := httptest.NewTLSServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(ambit)
		r.SetXForwarded()
		r.Out.Host = r.In.Host
	}})
	defer proxy.Close()
	send := func(method, address, body string, answer any) {
		request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
		require.NoError(t, err)
		if body != "" {
			request.Header = http.Header{"Content-Type": {"application/json"}, "Authorization": {"Bearer " + x.server.CheckKey}}
		}
		r, err := proxy.Client().Do(request)
		require.NoError(t, err)
		defer r.Body.Close()
		require.Equal(t, 200, r.StatusCode, address)
		require.Equal(t, "application/json", strings.Split(r.Header.Get("Content-Type"), ";")[0])
		require.NoError(t, json.NewDecoder(r.Body).Decode(answer))
	}

	var metadata map[string]string
	tenantPath := "/" + path("tenants", x.id)
	send("GET", proxy.URL+"/.well-known/authzen-configuration"+tenantPath, "", &metadata)
	require.Equal(t, proxy.URL+tenantPath, metadata["policy_decision_point"])
	body, err := json.Marshal(aliceReads)
	require.NoError(t, err)
	for endpoint, field := range map[string]string{
		"access_evaluation": "decision", "access_evaluations": "decision", "search_subject": "results", "search_resource": "results", "search_action": "results",
	} {
		var answer obj
		require.True(t, strings.HasPrefix(metadata[endpoint+"_endpoint"], "https://"), endpoint)
		send("POST", metadata[endpoint+"_endpoint"], string(body), &answer)
		require.NotEmpty(t, answer[field], endpoint)
	}
}
