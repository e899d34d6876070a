package releases_test

import (
	"bytes"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// lacksGroups reports whether a part is of a release from before groups.
func lacksGroups(t *testing.T, part folder) bool {
	return !bytes.Contains(part.read(t, modelFile), []byte("\ngroups: true"))
}

// refuseWhatTheOldSchemaLacks asks for what a live schema from before groups has no place for.
func (in *installation) refuseWhatTheOldSchemaLacks(t *testing.T) {
	for code, r := range map[string]request{
		"no_groups":       acme.api("POST /groups", "{}"),
		"schema_outdated": acme.api("PUT /resources/assessment/launch/members/lena", `{"role":"viewer","expires_at":%q}`, after(time.Hour)),
	} {
		answer := in.send(t, r)
		require.Equal(t, http.StatusConflict, answer.status, "%s", answer.body)
		require.Contains(t, string(answer.body), code)
	}
}

// migrate makes a model live, with zed or else with Ambit, and waits until a request that needs it succeeds.
func (in *installation) migrate(t *testing.T, model []byte, withZed bool, probe string) {
	in.dir.write(t, modelFile, model)
	if withZed {
		in.dir.write(t, "model.zed", in.run(t, "model", "compile", modelFile))
		succeed(t, testenv.Zed(t, in.grpcAddr, in.grpcToken, "schema", "write", in.dir.path("model.zed")))
	} else {
		in.run(t, "model", "apply", modelFile)
	}
	require.Eventually(t, func() bool { return in.send(t, acme.api(probe, "")).status == http.StatusOK }, time.Minute, 20*time.Millisecond)
}

// gainGroups switches groups on in the release's own model, with zed or else with Ambit, and uses them.
func (in *installation) gainGroups(t *testing.T, part folder, withZed bool) {
	in.must(t, acme.api("PUT /resources/assessment/launch/members/lena", `{"role":"viewer","expires_at":%q}`, after(time.Hour)))
	in.migrate(t, append(part.read(t, modelFile), "groups: true\n"...), withZed, "GET /groups/everyone")

	require.False(t, in.allowed(t, "acme", "lena", "agent.delete", "agent:sales-bot"))
	in.play(t,
		acme.api("POST /groups", `{"id":"engineering","role":"manager"}`),
		acme.api("POST /groups", `{"id":"backend"}`),
		acme.api("PUT /groups/engineering/groups/backend", ""),
		acme.api("PUT /groups/backend/members/lena", ""),
		acme.api("PUT /groups/backend/members/sam", ""),
		globex.api("POST /groups/everyone/grants", `{"resource_type":"agent","resource_id":"sales-bot","permissions":["manage_destinations"]}`),
	)
	require.True(t, in.allowed(t, "acme", "lena", "agent.delete", "agent:sales-bot"))
	require.True(t, in.allowed(t, "acme", "sam", "agent.delete", "agent:billing-bot"))
	require.False(t, in.allowed(t, "acme", "sam", "agent.delete", "agent:sales-bot"), "Sam is scoped to production")
	require.True(t, in.allowed(t, "globex", "jdoe", "agent.manage_destinations", "agent:sales-bot"))
	in.run(t, "verify")
}

// gainConditions adds a condition to the live model, which then has each tenant's settings by its plan.
func (in *installation) gainConditions(t *testing.T, withZed bool) {
	in.migrate(t, append(in.dir.read(t, modelFile), quota...), withZed, "GET /conditions/quota")
	allowed := func(rows int) bool {
		return fetch[struct{ Allowed bool }](t, in, acme.api("POST /check", `{"user_id":"olivia","permission":"agent.update","context":{"rows":%d}}`, rows)).Allowed
	}
	require.Equal(t, []bool{true, false}, []bool{allowed(1000), allowed(1001)})
	in.must(t, acme.api("PUT /conditions/quota", `{"settings":{"max_rows":500}}`))
	require.Equal(t, []bool{true, false}, []bool{allowed(500), allowed(501)})
	in.run(t, "verify")
}
