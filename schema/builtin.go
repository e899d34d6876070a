package schema

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/suggest"
)

//go:generate go run ./internal/generate

//go:embed models/default.yaml models/governance.yaml models/ledger.yaml
//go:embed models/secops.yaml models/agentops.yaml models/assurance.yaml
var builtinFiles embed.FS

//go:embed model.schema.json
var jsonSchema string

// JSONSchema returns the JSON Schema of model files, for editors. It checks their shape, and Parse checks the rest.
func JSONSchema() string { return jsonSchema }

// Builtins returns the names of the built-in models. The first is the one to start from.
func Builtins() []string {
	return []string{"default", "governance", "ledger", "secops", "agentops", "assurance"}
}

// Source returns the YAML of a built-in model, and whether there is one of that name.
func Source(name string) ([]byte, bool) {
	if !slices.Contains(Builtins(), name) {
		return nil, false
	}
	data, err := builtinFiles.ReadFile("models/" + name + ".yaml")
	return data, err == nil
}

// Load returns a built-in model, or else the model in the file at that path. A file that has the
// name of a built-in model is reached as ./NAME.
func Load(nameOrFile string) (*Model, error) {
	if data, ok := Source(nameOrFile); ok {
		return Parse(nameOrFile+".yaml", data)
	}
	if filepath.Ext(nameOrFile) == ".zed" {
		return nil, fmt.Errorf("%s is a compiled schema: give the model's YAML file", nameOrFile)
	}
	data, err := readBounded(nameOrFile)
	switch {
	case errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrFile, `./\`):
		return nil, fmt.Errorf("no built-in model or file is called %q%s; the built-in models are %s",
			nameOrFile, suggest.Hint(nameOrFile, Builtins()), strings.Join(Builtins(), ", "))
	case err != nil:
		return nil, fmt.Errorf("cannot read the model: %w", err)
	}
	return Parse(nameOrFile, data)
}

// readBounded reads no more of a file than it takes for Parse to see that it is too large.
func readBounded(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	return data, errors.Join(err, file.Close())
}
