package releases_test

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const openAPIFile = "openapi.yaml"

// oasdiffLevels fits oasdiff's defaults to the promise. Nothing may go missing or change its type,
// even if it was optional or deprecated, and an answer may come to have new values.
const oasdiffLevels = `api-path-removed-with-deprecation err
api-removed-with-deprecation err
request-parameter-removed-with-deprecation err
request-parameter-type-generalized err
request-property-removed-with-deprecation err
request-property-type-compatible err
request-property-type-generalized err
response-optional-property-removed err
response-required-property-removed-with-deprecation err
response-property-type-compatible err
response-property-type-specialized err
response-property-enum-value-removed err
response-property-enum-value-added info
`

// openAPIOf returns the OpenAPI file that a binary serves.
func openAPIOf(t *testing.T, binary string) []byte {
	in := newEmbedded(t, binary)
	in.serve(t)
	return in.must(t, request{Route: "GET /openapi.yaml"})
}

// openAPILosses returns what oasdiff reports as an error or a warning.
func openAPILosses(t *testing.T, before, now []byte) (lost []string) {
	dir := folder(t.TempDir())
	dir.write(t, "before.yaml", before)
	dir.write(t, "now.yaml", now)
	dir.write(t, "levels.txt", []byte(oasdiffLevels))
	cmd := exec.Command(testenv.Tool(t, "oasdiff"), "breaking", "before.yaml", "now.yaml",
		"--severity-levels=levels.txt", "--flatten-allof", "--flatten-params", "--allow-external-refs=false", "--format=json")
	cmd.Dir = string(dir)
	for _, change := range decode[[]struct{ ID, Operation, Path, Text string }](t, succeed(t, cmd)) {
		lost = append(lost, fmt.Sprintf("%s %s: %s (%s)", change.Operation, change.Path, change.Text, change.ID))
	}
	return lost
}

func TestRoutesAndFieldsAreKept(t *testing.T) {
	t.Parallel()
	now := openAPIOf(t, testenv.Ambit(t))
	forEachRelease(t, func(t *testing.T, release folder) {
		assert.Empty(t, openAPILosses(t, release.read(t, openAPIFile), now))
	})
}

func TestTheOpenAPIFileMayGainAndMayNotLose(t *testing.T) {
	t.Parallel()
	// The edits below are of the first release's file, which never changes.
	before := releasesFolder(t).sub("5dc0ee3").read(t, openAPIFile)
	type edit struct{ old, new, lost string }
	apply := func(t *testing.T, edits []edit) []string {
		now := string(before)
		for _, e := range edits {
			now = edited(t, now, e.old, e.new)
		}
		return openAPILosses(t, before, []byte(now))
	}
	t.Run("additions", func(t *testing.T) {
		assert.Empty(t, apply(t, []edit{
			{old: "\npaths:\n", new: "\npaths:\n  /new: {get: {responses: {'204': {description: Done.}}}}\n"},
			{old: "enum: [role, resource_role,", new: "enum: [role, group, resource_role,"},
			{old: "enum: [all, scoped]", new: "enum: [all, scoped, none]"},
			{old: "required: [allowed]\n      properties:\n", new: "required: [allowed, cached]\n      properties:\n        cached: {type: boolean}\n"},
			{old: "        audit: {type: boolean,", new: "        fresh: {type: boolean}\n        audit: {type: boolean,"},
			{old: "        - {name: q,", new: "        - {name: sort, in: query, schema: {type: string}}\n        - {name: q,"},
			{old: "summary: List tenants", new: "summary: List all tenants"},
		}))
	})
	t.Run("losses", func(t *testing.T) {
		edits := []edit{
			{"  /api/v1/invitations/accept:", "  /api/v1/invitations/take:", `POST /api/v1/invitations/accept: .*\(api-path-removed`},
			{"    delete:\n      operationId: deleteRole", "    post:\n      operationId: deleteRole", `DELETE /api/v1/roles/\{name\}: .*\(api-removed`},
			{"        feature: {type: string,", "        needs: {type: string,", `feature.*\(response-optional-property-removed`},
			{"        audit: {type: boolean,", "        log: {type: boolean,", `audit.*\(request-property-removed`},
			{"{name: q, in: query,", "{name: text, in: query,", "`q`.*\\(request-parameter-removed"},
			{"name: Ambit-Actor", "name: Ambit-Person", `ambit-actor.*\(request-parameter-removed`},
			{"        rows: {type: integer}", "        rows: {type: string}", `rows.*\(response-property-type-changed`},
			{"        active: {type: boolean}\n      example", "        active: {type: string}\n      example", `active.*\(request-property-type-`},
			{"limit: {type: integer,", "limit: {type: number,", `limit.*\(request-property-type-generalized`},
			{"            owns: {type: array,", "            has: {type: array,", `owns.*\(response-required-property-removed`},
			{"outside_scope, role_lacks", "role_lacks", `outside_scope.*\(response-property-enum-value-removed`},
			{"required: [email]", "required: [email, role]", `role.*\(request-property-became-required`},
		}
		lost := apply(t, edits)
		for _, e := range edits {
			assert.True(t, slices.ContainsFunc(lost, regexp.MustCompile(e.lost).MatchString), "oasdiff reports nothing like %s", e.lost)
		}
	})
}
