package schema_test

import (
	"strings"
	"testing"

	spicedb "github.com/authzed/spicedb/pkg/schema"
	"github.com/authzed/spicedb/pkg/schemadsl/compiler"
	"github.com/authzed/spicedb/pkg/schemadsl/generator"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/schema"
)

// throughSpiceDB compiles and type-checks a schema, and returns it as SpiceDB would print it.
func throughSpiceDB(t *testing.T, text string) string {
	t.Helper()
	compiled, err := compiler.Compile(compiler.InputSchema{Source: "schema", SchemaString: text}, compiler.AllowUnprefixedObjectType())
	require.NoError(t, err)
	types := spicedb.NewTypeSystem(spicedb.ResolverForCompiledSchema(compiled))
	for _, definition := range compiled.ObjectDefinitions {
		_, err := types.GetValidatedDefinition(t.Context(), definition.GetName())
		require.NoError(t, err)
	}
	printed, _, err := generator.GenerateSchema(t.Context(), compiled.OrderedDefinitions)
	require.NoError(t, err)
	return printed
}

func FuzzParse(f *testing.F) {
	for _, source := range exampleModels(f) {
		f.Add(source)
	}
	f.Add([]byte(minimal))
	f.Add([]byte(minimal + "description: \"a\\u00a0\\u2028b\\u200d\\ufffd \\U0010ffff # c\"\nplans: {\"null\": [], \"true\": []}"))
	for _, c := range mistakes {
		if len(c.model) < 1000 {
			f.Add([]byte(strings.Replace(c.model, "‸", "", 1)))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) { acceptedOnlyIfSound(t, data) })
}

// acceptedOnlyIfSound requires that a model which parses also compiles in SpiceDB and comes back whole.
func acceptedOnlyIfSound(t *testing.T, data []byte) (accepted bool) {
	m, err := schema.Parse("m.yaml", data)
	if err != nil {
		require.True(t, strings.HasPrefix(err.Error(), "m.yaml:"), err)
		return false
	}
	text := schema.Compile(m)
	for _, form := range []string{text, throughSpiceDB(t, text)} {
		back, err := schema.FromZed(form)
		require.NoError(t, err)
		require.Equal(t, m, back)
		require.Equal(t, text, schema.Compile(back))
	}
	return true
}

// Random bytes seldom spell a name that matters, so each sort of name is given each awkward one.
func TestAwkwardNames(t *testing.T) {
	const model = `
format: 1
permissions: {KIND: [view, ACTION], TYPE: [view]}
tenant_level: [KIND.ACTION]
features: {FEATURE: [KIND.ACTION]}
plans: {PLAN: [FEATURE]}
conditions:
  TEST: {request: {VALUE: int}, when: VALUE < 3, required_for: [TYPE.view]}
roles: {chief: ["*"], ROLE: {scopable: true, permissions: ["*.view"], if: {TEST: [KIND.ACTION]}}}
default_role: ROLE
support_roles: [ROLE]
platform_roles: {STAFF: ["*"]}
resources:
  TYPE: {in: [environment, TYPE], owner: {if: {TEST: ["*"]}, roles: [ROLE]}, grantable: ["*"], roles: {SHARER: ["*"]}}
`
	awkward := strings.Fields(`a ab use import partial typechecking self nil and with any all expiration definition true null y
		user tenant environment owner parent role holder step custom scoped platform dormant ambit_model includes granted feature plan
		any_plan everywhere view_inherited owner_only public permissions in caveat settings outright now ip int ` + strings.Repeat("x", 48) + " " + strings.Repeat("x", 64))
	slots := []string{"KIND", "ACTION", "TYPE", "FEATURE", "PLAN", "ROLE", "STAFF", "SHARER", "TEST", "VALUE"}
	for _, slot := range slots {
		accepted := 0
		for _, name := range awkward {
			text := strings.ReplaceAll(model, slot, name)
			for _, other := range slots {
				text = strings.ReplaceAll(text, other, "my_"+strings.ToLower(other))
			}
			t.Run(slot+"="+name, func(t *testing.T) {
				if acceptedOnlyIfSound(t, []byte(text)) {
					accepted++
				}
			})
		}
		require.Greater(t, accepted, len(awkward)/3, slot)
	}
}

func TestFromZedRefusesWhatItCannotUse(t *testing.T) {
	good := schema.Compile(load(t, "default"))
	edited := func(old, next string) string {
		require.Contains(t, good, old)
		return strings.Replace(good, old, next, 1)
	}
	for _, c := range []struct{ text, want string }{
		{"", "carries no Ambit model"},
		{"definition user {}", "carries no Ambit model"},
		{good + good, "more than one model"},
		{good[:len(good)-200], "its end is missing"},
		{"// BEGIN AMBIT MODEL\n// END AMBIT MODEL\n", "damaged"},
		{edited(`"format": 1,`, `"format": 2, "novel": [],`), "cannot read: schema:"},
		{edited(`"format": 1,`, `"format": 2,`), "format 2, newer than this version of Ambit reads (1): upgrade Ambit"},
		{edited(`"format": 1,`, `"format": 1,,`), "damaged"},
		{edited(`"default_role": "member"`, `"default_role": "nobody"`), `unknown role "nobody"`},
		{edited(`"in": ["assessment"]`, `"in": ["gone"]`), `unknown type "gone"`},
		{edited("\trelation scoped_viewer: user\n", "\t// relation scoped_viewer: user\n"), "it lacks relation tenant#scoped_viewer;"},
		{edited("permission note_view =", "permission note_read ="), "it lacks permission tenant#note_view;"},
		{good[strings.Index(good, "// BEGIN"):], "it lacks definition user, definition tenant"},
	} {
		m, err := schema.FromZed(c.text)
		require.Nil(t, m)
		require.ErrorContains(t, err, c.want)
	}
}

func TestFromZedAllowsOtherDefinitionsAndLineEnds(t *testing.T) {
	m := load(t, "default")
	text := schema.Compile(m) + "\n/** A definition of our own. */\ndefinition wiki {\n\trelation reader: user\n}\n"
	back, err := schema.FromZed(strings.ReplaceAll(text, "\n", "\r\n"))
	require.NoError(t, err)
	require.Equal(t, m, back)
}

func TestPermissionsExistExactlyWhereTheyCanBeAsked(t *testing.T) {
	for _, name := range append(schema.Builtins(), tangled) {
		m := load(t, name)
		text := schema.Compile(m)
		for _, objectType := range objectTypes(m) {
			_, body, _ := strings.Cut(text, "\ndefinition "+objectType+" {")
			body, _, _ = strings.Cut(body, "\n}")
			for _, p := range m.Permissions {
				declaration := "permission " + strings.Replace(p.Name, ".", "_", 1)
				askable := m.Askable(&p, objectType)
				require.Equal(t, askable, strings.Contains(body, declaration+" ="), "%s: %s on %s", name, p.Name, objectType)
				require.Equal(t, askable && p.Feature != "", strings.Contains(body, declaration+"_any_plan ="), "%s: %s on %s", name, p.Name, objectType)
			}
		}
	}
}

func objectTypes(m *schema.Model) []string {
	types := []string{schema.Tenant, schema.Environment}
	for _, resource := range m.Types {
		types = append(types, resource.Name)
	}
	return types
}

func BenchmarkFromZed(b *testing.B) {
	text := schema.Compile(load(b, "default"))
	for b.Loop() {
		_, err := schema.FromZed(text)
		require.NoError(b, err)
	}
}
