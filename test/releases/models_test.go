package releases_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// modelsPart has NAME.yaml for each built-in model of a release, and the schema that the release
// compiled from it.
const modelsPart, schemaSuffix, modelTestFile = "models", ".zed.gz", "default.test.yaml"

func pinModels(t *testing.T, binary string, source, release folder) {
	p, models := newProgram(t, binary), release.sub(modelsPart)
	for _, m := range decode[[]struct{ Name string }](t, p.run(t, "model", "list", "--json")) {
		models.write(t, m.Name+".yaml", p.run(t, "model", "init", m.Name))
		models.write(t, m.Name+schemaSuffix, p.run(t, "model", "compile", m.Name))
	}
	models.write(t, modelTestFile, source.sub("examples").read(t, modelTestFile))
}

var (
	declaration = regexp.MustCompile(`(?m)^\s*(definition|permission) (\w+)`)
	// compilersOwn matches the names that docs/spicedb-schema.md leaves free to change.
	compilersOwn = regexp.MustCompile(`^(platform|support_grant|custom_role|role_holders)#|_(everywhere|inherited)$`)
)

// zedNames lists the promised permissions of a schema, each as TYPE#PERMISSION.
func zedNames(t *testing.T, schema []byte) (names []string) {
	var definition string
	for _, match := range declaration.FindAllStringSubmatch(string(schema), -1) {
		if match[1] == "definition" {
			definition = match[2]
		} else if name := definition + "#" + match[2]; !compilersOwn.MatchString(name) {
			names = append(names, name)
		}
	}
	require.NotEmpty(t, names)
	return names
}

func TestModelFilesAndTheirNamesInSpiceDBAreKept(t *testing.T) {
	t.Parallel()
	forEachRelease(t, func(t *testing.T, release folder) {
		p, models := newProgram(t, testenv.Ambit(t)), release.sub(modelsPart)
		for _, file := range models.list(t) {
			name, isSchema := strings.CutSuffix(file, schemaSuffix)
			if !isSchema {
				continue
			}
			// The old file must still compile, and so must the built-in model of its name.
			for _, model := range []string{models.path(name + ".yaml"), name} {
				now := zedNames(t, p.run(t, "model", "compile", model))
				lost := slices.DeleteFunc(zedNames(t, models.read(t, file)), func(old string) bool { return slices.Contains(now, old) })
				assert.Empty(t, lost, "permissions are missing from the schema of %s", model)
			}
		}
		p.run(t, "model", "test", models.path(modelTestFile))
	})
}
