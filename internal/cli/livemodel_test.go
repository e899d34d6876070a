package cli

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/schema"
)

func TestAShownModelCompilesToTheSameSchema(t *testing.T) {
	examples, err := filepath.Glob("../../examples/*/*.test.yaml")
	require.NoError(t, err)
	require.NotEmpty(t, examples)
	names := schema.Builtins()
	for _, test := range examples {
		if file := strings.Replace(test, ".test", "", 1); exists(file) {
			names = append(names, file)
		}
	}
	for _, name := range names {
		model, err := schema.Load(name)
		require.NoError(t, err)
		// The model reaches the command as JSON, from the server that holds it.
		sent, err := json.Marshal(model)
		require.NoError(t, err)
		var received schema.Model
		require.NoError(t, json.Unmarshal(sent, &received))

		var shown bytes.Buffer
		require.NoError(t, writeYAML(&shown, schema.Marshal(&received)))
		again, err := schema.Parse("shown.yaml", shown.Bytes())
		require.NoError(t, err, name)
		require.Equal(t, schema.Compile(model), schema.Compile(again), name)
	}
}
