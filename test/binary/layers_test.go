package binary_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/ambit-authz/ambit/"
	layers := []string{"cmd", "internal/cli", "internal/server", "api", "internal/directory", "relations", "schema"}
	layerOf := func(path string) int {
		return slices.IndexFunc(layers, func(layer string) bool { return strings.HasPrefix(path+"/", module+layer+"/") })
	}
	list := exec.Command("go", "list", "-deps", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./cmd/ambit", "./client/...")
	list.Dir = testenv.Root(t)
	seen := map[int]bool{}
	for line := range strings.Lines(output(t, list)) {
		paths := strings.Fields(line)
		own := layerOf(paths[0])
		seen[own] = true
		for _, imported := range paths[1:] {
			assert.False(t, layerOf(imported) >= 0 && layerOf(imported) < own, "%s depends on %s", paths[0], imported)
			assert.False(t, strings.HasPrefix(paths[0], module+"client") && strings.HasPrefix(imported, module) && imported != module+"client",
				"%s depends on %s", paths[0], imported)
		}
	}
	require.Len(t, seen, len(layers)+1)
}
