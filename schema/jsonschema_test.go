package schema_test

import (
	"encoding/json"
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
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(schema.JSONSchema()))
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

// The parser lists the keys that it takes in a place when it finds one that is like none of them.
func TestTheJSONSchemaHasTheParsersKeys(t *testing.T) {
	type shape struct{ Properties, Definitions map[string]shape }
	var document shape
	require.NoError(t, json.Unmarshal([]byte(schema.JSONSchema()), &document))
	const stray = "{zzzzzzzzzzzz: 1}"
	for model, described := range map[string]shape{
		minimal + "guards: " + stray:                                   document.Properties["guards"],
		minimal + "authzen: " + stray:                                  document.Properties["authzen"],
		minimal + "environment_guards: " + stray:                       document.Definitions["objectGuards"],
		withRoles("roles: {admin: " + stray + "}"):                     document.Definitions["tenantRole"],
		minimal + "platform_roles: {staffer: " + stray + "}":           document.Definitions["platformRole"],
		minimal + "resources: {doc: " + stray + "}":                    document.Definitions["resource"],
		minimal + "resources: {doc: {owner: " + stray + "}}":           document.Definitions["owner"],
		minimal + "resources: {doc: {roles: {reader: " + stray + "}}}": document.Definitions["resourceRole"],
		minimal + "routes: {GET /: " + stray + "}":                     document.Definitions["route"],
		minimal + "conditions: {near: " + stray + "}":                  document.Definitions["condition"],
		withCondition("    request: {n: " + stray + "}"):               document.Definitions["requestValue"],
		withCondition("    settings: {n: " + stray + "}"):              document.Definitions["setting"],
	} {
		_, err := schema.Parse("m.yaml", []byte(model))
		keys := regexp.MustCompile(`expected one of: (.*)\)`).FindStringSubmatch(err.Error())
		require.NotNil(t, keys, err)
		require.ElementsMatch(t, strings.Split(keys[1], ", "), slices.Collect(maps.Keys(described.Properties)), model)
	}
}
