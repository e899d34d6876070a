package binary_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// importsOf returns the packages that match some patterns, each with the packages of this module in
// one of its fields: Imports for the direct ones, or Deps for all. Paths are relative to the module.
func importsOf(t *testing.T, field string, patterns ...string) map[string][]string {
	const module = "github.com/ambit-authz/ambit/"
	list := exec.Command("go", append([]string{"list", "-f", `{{.ImportPath}} {{join .` + field + ` " "}}`}, patterns...)...)
	list.Dir = testenv.Root(t)
	all := map[string][]string{}
	for line := range strings.Lines(output(t, list)) {
		var paths []string
		for path := range strings.FieldsSeq(line) {
			if path, own := strings.CutPrefix(path, module); own {
				paths = append(paths, path)
			}
		}
		all[paths[0]] = paths[1:]
	}
	require.NotEmpty(t, all)
	return all
}

func within(path, folder string) bool { return strings.HasPrefix(path+"/", folder+"/") }

func TestImportsRunOneWay(t *testing.T) {
	layers := []string{
		"internal/testkit", "cmd", "internal/cli", "internal/server", "api", "internal/directory", "internal/engine", "relations", "schema", "internal/formats",
	}
	layerOf := func(path string) int {
		return slices.IndexFunc(layers, func(layer string) bool { return within(path, layer) })
	}
	seen := map[int]bool{}
	for path, dependencies := range importsOf(t, "Deps", "./...") {
		own := layerOf(path)
		seen[own] = true
		for _, imported := range dependencies {
			assert.False(t, layerOf(imported) >= 0 && layerOf(imported) < own, "%s depends on %s", path, imported)
			assert.False(t, within(path, "client") && imported != "client", "%s depends on %s", path, imported)
		}
	}
	require.Len(t, seen, len(layers)+1)
}

func TestEachPartOfTheDirectoryImportsOnlyThoseThatItMay(t *testing.T) {
	shared := []string{"refusal", "input", "paging", "events"}
	mayImport := map[string][]string{
		"refusal": {}, "input": {}, "paging": {},
		"consistency":  {},
		"records":      {},
		"events":       {"records"},
		"request":      {"records", "consistency"},
		"authority":    {"records", "request"},
		"questions":    {"records", "request", "authority"},
		"access":       {"records", "request", "authority"},
		"credentials":  {"records", "request", "authority"},
		"imports":      {"records", "request", "authority", "access"},
		"signin":       {"records", "request", "authority", "access", "credentials"},
		"signon":       {"records", "request", "access", "signin"},
		"provisioning": {"records", "request", "authority", "access", "credentials", "signin"},
		"feed":         {"records", "request"},
		"webhooks":     {"records", "request"},
		"upkeep":       {"records", "request", "feed", "access", "credentials", "consistency"},
	}
	const parts = "internal/directory/"
	for path, imports := range importsOf(t, "Imports", "./...") {
		part, isPart := strings.CutPrefix(path, parts)
		if !isPart {
			assert.False(t, path != "internal/directory" && slices.Contains(imports, parts+"consistency"), "%s imports consistency", path)
			continue
		}
		require.Contains(t, mayImport, part, "say here what the new part may import")
		for _, imported := range imports {
			if within(imported, "internal/directory") {
				assert.Contains(t, slices.Concat(shared, mayImport[part]), strings.TrimPrefix(imported, parts), "%s imports it", part)
			}
		}
	}
}

func TestTheArchitectureNamesEveryInternalPackage(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "architecture.md"))
	require.NoError(t, err)
	for path := range importsOf(t, "Imports", "./internal/...") {
		named := strings.Contains(string(page), "`"+path+"`") || strings.Contains(string(page), "`"+filepath.Base(path)+"`")
		assert.True(t, named, "docs/architecture.md does not name %s", path)
	}
}
