package modeltest_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/modeltest"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
)

func example(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("../../examples/default.test.yaml")
	require.NoError(t, err)
	return string(text)
}

func load(t *testing.T, text string) (*modeltest.Test, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.yaml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return modeltest.Load(path)
}

func run(t *testing.T, text string) (*modeltest.Result, error) {
	t.Helper()
	test, err := load(t, text)
	if err != nil {
		return nil, err
	}
	d := directorytest.Open(t, "default")
	return test.Run(t.Context(), d.Access, d.Questions.Checks)
}

func TestTheExamplePassesHoweverItIsSaved(t *testing.T) {
	windows, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(example(t), "\n", "\r\n"))
	require.NoError(t, err)
	for _, text := range []string{example(t), windows} {
		result, err := run(t, text)
		require.NoError(t, err)
		require.Empty(t, result.Mismatches)
		// All 34 permissions on the tenant and two environments, 7 on each agent, 20 on the assessment, 5 on the finding.
		require.Equal(t, 7*(3*34+2*7+20+5), result.Checks)
	}
}

func TestBothKindsOfMismatchAreFound(t *testing.T) {
	result, err := run(t, `model: default
people:
  vera: {role: viewer}
  gone: {role: manager, deactivated: true}
resources:
  agent:a|b.c: {owner: vera}
allow:
  vera:
    everywhere: [agent.view, assessment.view, finding.view, note.view, environment.view]
    every agent: ["agent:delete"]
`)
	require.NoError(t, err)
	for i := range result.Mismatches {
		require.NotEmpty(t, result.Mismatches[i].Message)
		result.Mismatches[i].Message = ""
	}
	require.Equal(t, []modeltest.Mismatch{
		{Person: "vera", Permission: "agent.update", Object: "agent:a|b.c", Allowed: true, Reason: questions.ByOwnership},
		{Person: "vera", Permission: "agent.delete", Object: "agent:a|b.c", Line: 10, Reason: questions.RoleLacksPermission},
	}, result.Mismatches)
}

func TestMistakesHaveAPosition(t *testing.T) {
	const head = "model: default\npeople:\n  ann: {role: viewer}\n"
	for text, want := range map[string]string{
		"":                                      "t.yaml:1:1: the file is empty",
		"- a\n":                                 "t.yaml:1:1: a test file must be a mapping",
		"format: 2\nnew: 1\n":                   "t.yaml:1:9: this version of Ambit reads test files of format 1 only",
		"format: 1\npermissions: {}\n":          "t.yaml:2:1: this is a model",
		"model: defualt\npeople: {a: {}}\n":     `did you mean "default"`,
		"model: gone.yaml\npeople: {a: {}}\n":   "t.yaml:1:8: the model cannot be used",
		"model: default\npeople: {}\n":          "t.yaml:2:9: a test needs at least one person",
		head + "alow: {}\n":                     `t.yaml:4:1: unknown key "alow" (did you mean "allow"?)`,
		head + "  bob: {role: manger}\n":        `t.yaml:4:15: unknown role "manger" (did you mean "manager"?)`,
		head + "  bob: {suspended: true}\n":     "t.yaml:4:20: suspended is for members",
		head + "  '': {role: viewer}\n":         "t.yaml:4:3: an ID cannot be empty",
		head + "plan: gold\n":                   `t.yaml:4:7: unknown plan "gold"`,
		head + "resources: {agnt:a: {}}\n":      `t.yaml:4:13: unknown resource type "agnt"`,
		head + "resources: {agent: a}\n":        "t.yaml:4:13: write a resource as TYPE:ID",
		head + "allow: {anne: {}}\n":            `t.yaml:4:9: unknown person "anne"`,
		head + "allow: {ann: {agent:x: []}}":    `t.yaml:4:15: unknown object "agent:x"`,
		head + "allow: {ann: {every note: []}}": `t.yaml:4:15: this test has no object of type "note"`,
		head + "deny: {ann: {tenant: x.*}}":     `t.yaml:4:22: the pattern "x.*" matches no permission`,

		head + "allow: {ann: {tenant: agent.veiw}}":                             `t.yaml:4:23: unknown permission "agent.veiw" (did you mean "agent.view"?)`,
		head + "resources: {agent:a: {}}\nallow: {ann: {agent:a: [user.view]}}": `t.yaml:5:25: "user.view" cannot be asked on "agent:a"`,
		head + "resources: {agent:a: {in: agent:b}, agent:b: {in: agent:a}}":    `t.yaml:4:51: "agent:b" would lie in itself`,
		head + "groups: {a: {members: anne}}":                                   `t.yaml:4:23: unknown person "anne"`,
		head + "groups: {a: {groups: b}}":                                       `t.yaml:4:22: unknown group "b"`,
		"model: ledger\npeople: {a: {}}\ngroups: {a: {}}":                       "t.yaml:3:9: the model has no groups",

		// The directory refuses these.
		head + "groups: {a: {groups: b}, b: {groups: a}}":                  "t.yaml:4:38: Groups cannot form a cycle",
		head + "groups: {a: {role: owner}}":                                "t.yaml:4:10: role",
		head + "resources: {finding:f: {}}":                                "t.yaml:4:13: parent",
		head + "  bob: {role: viewer, environments: e}\nenvironments: e":   "t.yaml:4:3: access_scope",
		"model: default\npeople:\n  ann: {role: owner, suspended: true}\n": "t.yaml:3:33: ",
	} {
		_, err := run(t, text)
		require.ErrorContains(t, err, want, "%s", text)
	}
}

func TestAModelFileIsFoundBesideItsTest(t *testing.T) {
	dir := t.TempDir()
	model := "format: 1\npermissions: {door: [open]}\nroles: {boss: {permissions: [door.open]}, guest: {}}\ndefault_role: guest\n"
	require.NoError(t, os.WriteFile(filepath.Join(dir, "doors.yaml"), []byte(model), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "t.yaml"), []byte("model: doors.yaml\npeople: {ann: {role: boss}}\n"), 0o600))
	test, err := modeltest.Load(filepath.Join(dir, "t.yaml"))
	require.NoError(t, err)
	require.NotNil(t, test.Model.Permission("door.open"))
}
