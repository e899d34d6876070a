package schema_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/schema"
)

func validateShape(t *testing.T, model []byte) error {
	t.Helper()
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(schema.JSONSchema()))
	require.NoError(t, err)
	compiler := jsonschema.NewCompiler()
	require.NoError(t, compiler.AddResource("model.schema.json", document))
	var value any
	require.NoError(t, yaml.Unmarshal(model, &value))
	return compiler.MustCompile("model.schema.json").Validate(value)
}

func TestTheJSONSchemaTakesEveryExample(t *testing.T) {
	for file, text := range exampleModels(t) {
		require.NoError(t, validateShape(t, text), file)
	}
}

func TestTheJSONSchemaRefusesMistakesOfShape(t *testing.T) {
	for _, name := range []string{
		"unknown key", "no default role", "not a flag", "invalid action", "no expression", "condition's key", "unknown value type",
		"value's name", "from", "staff take no if", "action names",
	} {
		require.Error(t, validateShape(t, []byte(strings.Replace(mistakes[name].model, "‸", "", 1))), name)
	}
}
