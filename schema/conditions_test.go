package schema_test

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/schema"
)

func withCondition(fields string) string { return minimal + "conditions:\n  near:\n" + fields }

const (
	counting    = "conditions: {few: {request: {n: int}, when: n < 3}}\n"
	takingN     = "    request: {n: int}\n"
	listOfLists = "    settings: {a: list<int>}\n"
)

var conditionMistakes = map[string]struct{ model, want string }{
	"no expression":       {minimal + "conditions: {‸near: {request: {n: int}}}", `"when" is missing`},
	"condition's key":     {withCondition(takingN + "    when: n < 3\n    ‸requiredfor: [doc.view]"), `(did you mean "required_for"?)`},
	"required permission": {withCondition(takingN + "    when: n < 3\n    required_for: [‸doc.veiw]"), `(did you mean "doc.view"?)`},
	"undeclared name":     {withCondition("    request: {rows: int}\n    when: rows < 3 && ‸rowz > 0"), `(did you mean "rows"?)`},
	"in quotes":           {withCondition(takingN + "    when: \"n < ‸m\""), `"m" is no function, and is not declared`},
	"on a later line":     {withCondition(takingN + "    when: |\n      n < 3 &&\n        n > ‸m\n"), `"m" is no function`},
	"on a folded line":    {withCondition(takingN + "    when: >-\n      n < 3 &&\n      n > ‸m\n"), `"m" is no function`},
	"mixed types":         {withCondition(takingN + "    when: n ‸< 'three'"), "no matching overload"},
	"CEL syntax":          {withCondition(takingN + "    when: n < ‸)"), "Syntax error"},
	"not a test":          {withCondition(takingN + "    when: ‸n + 1"), "must be true or false, but has the type int"},
	"constant":            {withCondition("    when: ‸1 < 2"), "always gives the same result"},
	"too costly":          {withCondition(listOfLists + "    when: ‸a.all(x, a.all(y, a.all(z, x + y > z)))"), "fewer loops"},
	"quote in a string":   {withCondition("    request: {s: string}\n    when: ‸s == 'a\"b'"), "SpiceDB cannot read this"},
	"written network":     {withCondition("    request: {ip: ipaddress}\n    when: ip.in_cidr(‸'10.0.0.0')"), `in_cidr needs a network such as "10.0.0.0/8"`},
	"written duration":    {withCondition("    request: {d: duration}\n    when: d < duration(‸'5d')"), `duration needs a duration such as "1h30m", not "5d"`},
	"written time":        {withCondition("    when: now < timestamp(‸'2030-01-31')"), "timestamp needs a time such as"},
	"written pattern":     {withCondition("    request: {s: string}\n    when: s.matches(‸'(a')"), "missing closing )"},
	"written time zone":   {withCondition("    when: now.getHours(‸'Europe/Berln') > 8"), "getHours needs a time zone"},
	"written offset":      {withCondition("    when: now.getHours(‸'+25:00') > 8"), "getHours needs a time zone"},
	"written map":         {withCondition("    request: {m: map<string>}\n    when: \"m.isSubtreeOf(‸{'a': 'b'})\""), "make this map a setting's default"},
	"unused value":        {withCondition("    request: {n: int, ‸m: int}\n    when: n < 3"), `"when" does not use it`},
	"unknown value type":  {withCondition("    request: {n: ‸integer}\n    when: n < 3"), `unknown type "integer"`},
	"list without items":  {withCondition("    request: {n: ‸list}\n    when: n < 3"), "list<T>"},
	"value's name":        {withCondition("    request: {‸my-n: int}\n    when: n < 3"), "not a valid name"},
	"CEL keyword":         {withCondition("    request: {‸type: int}\n    when: n < 3"), "is a keyword"},
	"default's type":      {withCondition("    request: {n: {type: int, default: ‸few}}\n    when: n < 3"), "n must be a whole number"},
	"from":                {withCondition("    request: {n: {type: int, from: ‸resource.n}}\n    when: n < 3"), "from must be"},
	"now declared":        {withCondition("    request: {‸now: int}\n    when: now < 3"), "Ambit supplies"},
	"ip as a setting":     {withCondition("    settings: {‸ip: string}\n    when: ip == ''"), "cannot be a setting"},
	"value and setting":   {withCondition(takingN + "    settings: {‸n: int}\n    when: n < 3"), "no request may supply a setting"},
	"another's setting":   {withCondition("    settings: {n: int}\n    when: n < 3\n  far: {request: {‸n: int}, when: n > 3}"), "which no request may supply"},
	"declared otherwise":  {withCondition(takingN + "    when: n < 3\n  far: {request: {‸n: double}, when: n > 3.0}"), "declared otherwise on line 7"},
	"setting's plan":      {withCondition("    settings: {n: {type: int, plans: {‸gold: 3}}}\n    when: n < 3"), `unknown plan "gold"`},
	"not a network":       {withCondition("    request: {ip: ipaddress}\n    settings: {net: {type: string, default: ‸10.1.2.3}}\n    when: ip.in_cidr(net)"), "must be a network"},
	"unknown condition":   {withRoles("roles: {admin: {if: {‸fwe: [doc.view]}}}\n" + counting), `(did you mean "few"?)`},
	"also held outright":  {withRoles("roles: {admin: {permissions: [doc.*], if: {few: [‸doc.edit]}}}\n" + counting), "would restrict nothing"},
	"staff take no if":    {minimal + counting + "platform_roles: {staffer: {‸if: {few: [doc.view]}}}", `unknown key "if"`},
	"owner's role":        {minimal + "resources: {doc: {owner: {permissions: [view], roles: [‸gest]}}}", `(did you mean "guest"?)`},
	"owner's permission":  {minimal + counting + "resources: {doc: {owner: {if: {few: [‸org.manage]}}}}", "org.manage"},
	"action names":        {minimal + "authzen: {action_names: ‸brief}", `unknown value "brief"`},
	"objects on a tenant": {minimal + "resources: {doc: {}}\nauthzen: {on_tenant: [‸doc]}", "is a type of object"},
	"no kind on a tenant": {minimal + "authzen: {on_tenant: [‸ogr]}", `unknown kind of permission "ogr"`},
}

func init() { maps.Copy(mistakes, conditionMistakes) }

// exampleModels returns the text of every model that comes with Ambit, by its file.
func exampleModels(t testing.TB) map[string][]byte {
	t.Helper()
	all := map[string][]byte{}
	for _, pattern := range []string{"models/*.yaml", "testdata/*.yaml", "../examples/*/model.yaml", "../examples/*/*/model.yaml", "../test/api/testdata/*.yaml"} {
		files, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, files, pattern)
		for _, file := range files {
			if !strings.HasSuffix(file, ".validate.yaml") {
				all[file], err = os.ReadFile(file)
				require.NoError(t, err)
			}
		}
	}
	return all
}

func TestExpressionsAndValuesComeBackFromSpiceDB(t *testing.T) {
	for _, fields := range []string{
		"request: {s: {type: string, default: \"a \\\"b\\\" */ # c\\n\"}}\nwhen: s.startsWith('}') || s.matches('^[a-z]{2}$')",
		"request: {at: timestamp}\nsettings: {lasts: {type: duration, default: 1h30m}}\nwhen: now < at + lasts",
		"request: {n: uint, b: bytes}\nwhen: n < 3 && size(b) > 0",
		"request: {tags: map<string>}\nsettings: {must: {type: map<string>, default: {a: '007'}}}\nwhen: must.isSubtreeOf(tags)",
		"request: {x: {type: any, default: [1, {a: null}]}}\nwhen: x == 1",
		"settings: {big: {type: int, default: 9223372036854775807}, all: {type: list<list<double>>, default: [[1e-3], []]}}\nwhen: size(all) < big",
	} {
		model := withCondition("    " + strings.ReplaceAll(fields, "\n", "\n    ") + "\n    required_for: [doc.view]\n")
		_, err := schema.Parse("m.yaml", []byte(model))
		require.NoError(t, err)
		require.True(t, acceptedOnlyIfSound(t, []byte(model)))
	}
}

func TestARoleInheritsItsConditions(t *testing.T) {
	m, err := schema.Parse("m.yaml", []byte(withRoles(`roles:
  admin: {inherits: clerk, permissions: [doc.edit]}
  clerk: {if: {few: [doc.*]}}
  intern: {inherits: clerk, except: [doc.edit]}
  wary: {inherits: admin, except: [doc.edit], if: {few: [doc.edit]}}
`+counting)))
	require.NoError(t, err)
	for role, want := range map[string]struct{ outright, ifFew []string }{
		"admin": {[]string{"doc.edit"}, []string{"doc.view"}}, "clerk": {nil, []string{"doc.view", "doc.edit"}},
		"intern": {nil, []string{"doc.view"}}, "wary": {nil, []string{"doc.view", "doc.edit"}},
	} {
		require.ElementsMatch(t, want.outright, m.Role(role).Permissions, role)
		require.Equal(t, []schema.Conditional{{Condition: "few", Permissions: want.ifFew}}, m.Role(role).If, role)
	}
}
