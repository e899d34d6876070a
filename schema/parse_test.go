package schema_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/schema"
)

// Each of these is one line, so the next line of a model built from all four is the fifth.
const (
	format      = "format: 1\n"
	permissions = "permissions: {doc: [view, edit], box: [view], org: [manage]}\n"
	roles       = "roles: {admin: [\"*\"], guest: [doc.view]}\n"
	defaultRole = "default_role: guest\n"
	minimal     = format + permissions + roles + defaultRole
)

func withRoles(text string) string { return format + permissions + "default_role: admin\n" + text }
func withPermissions(text string) string {
	return format + "roles: {admin: []}\ndefault_role: admin\n" + text
}

func numbered(pattern string, count int) string {
	var out strings.Builder
	for i := range count {
		fmt.Fprintf(&out, pattern, i)
	}
	return out.String()
}

// In each model, ‸ marks the position of its one mistake.
var mistakes = map[string]struct{ model, want string }{
	"empty":            {"‸# nothing\n", "the file is empty"},
	"not a mapping":    {"‸- format: 1\n", "this is not a model"},
	"newer format":     {"format: ‸2\nnovel: true\n", "format 2, newer than this version of Ambit reads (1)"},
	"format as a word": {"format: ‸one\n" + permissions + roles + defaultRole, "format must be 1"},
	"no format":        {"‸" + permissions + roles + defaultRole, `"format" is missing`},
	"no default role":  {"‸" + format + permissions + roles, `"default_role" is missing`},
	"two documents":    {minimal + "---\n‸format: 1\n", "a second YAML document"},
	"unknown key":      {minimal + "‸resorces: {}\n", `unknown key "resorces" (did you mean "resources"?)`},
	"repeated key":     {minimal + "‸default_role: admin\n", `"default_role" appears twice: first on line 4`},
	"repeated item":    {minimal + "tenant_level: [doc.view, ‸doc.view]\n", "appears twice"},
	"bare star":        {minimal + "tenant_level: [doc.*, ‸*.view]\n", "put a pattern that starts with * in quotes"},
	"bare star item":   {minimal + "tenant_level:\n  - ‸*\n", "put a pattern that starts with * in quotes"},
	"unknown anchor":   {minimal + "tenant_level: [‸*view]\n", `no anchor is called "view"`},
	"tab":              {minimal + "plans:\n‸\tfree: []\n", "spaces, not tabs"},
	"control":          {minimal + "name: a‸\x01\n", "control character"},
	"escaped control":  {minimal + `description: ‸"a\0"`, "control characters"},
	"syntax":           {minimal + "‸name: a: b\n", "invalid YAML"},
	"tag":              {minimal + "tenant_level:\n  - ‸!doc.view\n", "as a tag"},
	"negation":         {minimal + `tenant_level: [‸"!doc.view"]`, `list it under "except"`},
	"no-break space":   {minimal + "name:‸\u00a0mine\nplans: {}\n", "no-break"},
	"code fence":       {"‸```yaml\n" + minimal + "```\n", "Markdown code fence"},
	"outdented key":    {withRoles("roles:\n  admin:\n  ‸permissions: [doc.view]"), "indent it under its role"},
	"merge key":        {withRoles("roles: {admin: &a {permissions: []}, other: {‸<<: *a}}"), "merge keys"},
	"alias loop":       {minimal + "plans: &a {free: ‸*a}\n", "contains itself"},
	"list for mapping": {minimal + "plans: ‸[free]\n", "plans must be a mapping"},
	"mapping for list": {minimal + "tenant_level: ‸{a: b}\n", "tenant_level must be a list"},
	"list for value":   {minimal + "name: ‸[a]\n", "must be a single value"},
	"not a flag":       {minimal + "single_owner: ‸maybe\n", "must be true or false"},
	"model name":       {minimal + "name: ‸my model\n", "a model's name"},
	"long text":        {minimal + "description: ‸" + strings.Repeat("a", 1001), "longer than 1000 bytes"},

	"no permissions": {withPermissions("permissions: ‸{}"), "at least one permission"},
	"no actions":     {withPermissions("permissions: {‸doc: []}"), "has no actions"},
	"invalid action": {withPermissions("permissions: {doc: [‸View]}"), "not a valid name"},
	"many actions":   {withPermissions("permissions: ‸{doc: [" + numbered("a%d,", 1001) + "]}"), "at most 1000 permissions"},
	"two features":   {minimal + "features: {one: [doc.view], ‸two: [doc.*]}", `"doc.view" already needs the feature "one"`},
	"plan feature":   {minimal + "features: {exports: []}\nplans: {pro: [‸exprots]}", `(did you mean "exports"?)`},
	"many plans":     {minimal + "plans: {" + numbered("p%d: [], ", 64) + "‸more: []}", "more than 64 entries"},

	"no roles":           {withRoles("roles: ‸{}"), "at least one role"},
	"misspelt":           {withRoles("roles: {admin: [‸doc.veiw]}"), `unknown permission "doc.veiw" (did you mean "doc.view"?)`},
	"misspelt pattern":   {withRoles(`roles: {admin: [‸"*.veiw"]}`), `matches no permission (did you mean "*.view"?)`},
	"pattern lacks dot":  {withRoles(`roles: {admin: [‸doc*]}`), `matches no permission (did you mean "doc.*"?)`},
	"misspelt exception": {withRoles(`roles: {admin: {except: [‸org.mange]}}`), `(did you mean "org.manage"?)`},
	"misspelt parent":    {withRoles("roles: {admin: {inherits: ‸gest}, guest: []}"), `(did you mean "guest"?)`},
	"cycle":              {withRoles("roles: {admin: {inherits: guest}, guest: {inherits: ‸admin}}"), "admin -> guest -> admin"},
	"scoped owner":       {withRoles("roles: {admin: {scopable: ‸true}}"), "cannot be scopable"},
	"lone single owner":  {withRoles("roles: {admin: []}\nsingle_owner: ‸true"), "needs a second role"},
	"owner by default":   {format + permissions + roles + "default_role: ‸admin\nsingle_owner: true", "cannot be the owner role"},
	"default role":       {format + permissions + roles + "default_role: ‸guests", `(did you mean "guest"?)`},
	"support role":       {minimal + "support_roles: [‸root]", "(expected one of: admin, guest)"},
	"power":              {minimal + "platform_roles: {ops: {powers: [‸list_tenant]}}", `(did you mean "list_tenants"?)`},
	"everything but":     {minimal + "platform_roles: {ops: {everything: true, except: ‸[doc.view]}}", "has every permission"},
	"operation":          {minimal + "guards: {‸view_user: doc.view}", `(did you mean "view_users"?)`},
	"guard":              {minimal + "guards: {view_users: ‸anymember}", `(did you mean "any_member"?)`},

	"declared tenant":    {minimal + "resources: {‸tenant: {}}", "cannot be declared"},
	"misspelt place":     {minimal + "resources: {box: {owner: [doc.view]}, doc: {in: [‸bxo]}}", `(did you mean "box"?)`},
	"no root":            {minimal + "resources: {‸doc: {in: [doc]}}", "could ever be created"},
	"not askable":        {minimal + "resources: {doc: {owner: [‸box.view]}}", `"box.view" cannot be asked on "doc"`},
	"pattern elsewhere":  {minimal + "resources: {doc: {owner: [‸org.*]}}", "matches nothing here"},
	"misspelt action":    {minimal + "resources: {doc: {owner: [‸edti]}}", `(did you mean "edit"?)`},
	"grant of held kind": {minimal + "resources: {doc: {in: box}, box: {grantable: [‸doc.view]}}", "own kind"},
	"create guard":       {minimal + "resources: {doc: {in: box, guards: {create: ‸org.manage}}, box: {}}", "cannot guard creation"},

	"shared name":        {withPermissions("permissions: {a_b: [c], a: [‸b_c]}"), `the permission "a.b_c" and the permission "a_b.c" (line 4) would both be "a_b_c"`},
	"role as permission": {format + "permissions: {doc: [‸view]}\nroles: {doc_view: []}\ndefault_role: doc_view", `would both be "doc_view"`},
	"scoped role":        {withRoles("roles: {‸admin: [], scoped_admin: []}"), `would both be "scoped_admin"`},
	"reserved role":      {withRoles("roles: {admin: [], ‸staff: []}"), "a name that Ambit uses itself"},
	"reserved type":      {minimal + "resources: {‸platform: {}}", "a name that Ambit uses itself"},
	"resource role":      {minimal + "resources: {doc: {roles: {‸owner: []}}}", "a name that Ambit uses itself"},
	"short":              {withRoles("roles: {admin: [], ‸qa: []}"), "at least 3 characters"},
	"long":               {withPermissions("permissions: {doc: [‸" + strings.Repeat("a", 52) + "]}"), `needs the name "includes_doc_`},
	"keyword":            {minimal + "resources: {‸caveat: {}}", "is a keyword"},
	// The arrow staff->doc_view is there for support grants, and would find this role's relation.
	"platform role as permission": {
		format + "permissions: {doc: [‸view]}\n" + roles + defaultRole + "support_roles: [guest]\nplatform_roles: {doc_view: []}",
		`would both be "doc_view"`,
	},

	"route form":        {minimal + "routes: {‸/docs: public}", "a method and a path"},
	"method":            {minimal + "routes: {‸get /docs: public}", `(did you mean "GET"?)`},
	"trailing slash":    {minimal + "routes: {‸GET /docs/: public}", "cannot end in a slash"},
	"braces":            {minimal + "routes:\n  ‸GET /docs/{id}: public", "a parameter such as :agent_id"},
	"repeated param":    {minimal + "routes:\n  ‸GET /:id/:id: public", "appears twice in this path"},
	"no requirement":    {minimal + "routes:\n  ‸GET /docs:", "say what this route requires"},
	"same shape":        {minimal + "routes:\n  GET /docs/:a: public\n  ‸GET /docs/:b: doc.view", `conflicts with "GET /docs/:a" on line 6`},
	"crossing":          {minimal + "routes:\n  GET /docs/:a: public\n  ‸GET /:b/new: doc.view", "neither is more specific"},
	"half a resource":   {minimal + "routes:\n  ‸GET /:id: {requires: doc.view, resource_param: id}", "go together"},
	"missing param":     {minimal + "routes:\n  GET /:env: {requires: doc.view, resource_type: environment, resource_param: ‸envs}", `(did you mean "env"?)`},
	"public resource":   {minimal + "routes:\n  GET /:id: {requires: ‸public, resource_type: environment, resource_param: id}", "must require a permission"},
	"route not askable": {minimal + "resources: {doc: {}}\nroutes:\n  GET /:id: {requires: ‸org.manage, resource_type: doc, resource_param: id}", "cannot be asked on"},
}

func TestEachMistakeIsReportedOnceAtItsPlace(t *testing.T) {
	for name, c := range mistakes {
		t.Run(name, func(t *testing.T) {
			before, after, marked := strings.Cut(c.model, "‸")
			require.True(t, marked)
			position := fmt.Sprintf("m.yaml:%d:%d: ", 1+strings.Count(before, "\n"), len(before)-strings.LastIndex(before, "\n"))
			for _, lineEnd := range []string{"\n", "\r\n"} {
				m, err := schema.Parse("m.yaml", []byte(strings.ReplaceAll(before+after, "\n", lineEnd)))
				require.Nil(t, m)
				require.ErrorContains(t, err, c.want)
				require.Regexp(t, "^"+position+".*$", err.Error())
			}
		})
	}
}

func TestAllMistakesAreReportedInOrder(t *testing.T) {
	_, err := schema.Parse("m.yaml", []byte(format+permissions+`default_role: admn
roles:
  admin: [doc.edti]
  parent: []
plan: {}
`))
	require.EqualError(t, err, `m.yaml:3:15: unknown role "admn" (did you mean "admin"?)
m.yaml:5:11: unknown permission "doc.edti" (did you mean "doc.edit"?)
m.yaml:6:3: the role "parent" would be "parent" in SpiceDB, a name that Ambit uses itself: rename it
m.yaml:7:1: unknown key "plan" (did you mean "plans"?)`)
}

func TestLimits(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 20; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	huge := format + "permissions: {doc: [" + numbered("a_rather_long_action_%d,", 1000) + "]}\ndefault_role: role0\n" +
		"roles: {" + numbered(`role%d: ["*"],`, 64) + "}\ntenant_level: [\"*\"]"
	for want, model := range map[string]string{
		"at most 1 MiB":              minimal + strings.Repeat("#", 1<<20),
		"expand to more than 50000":  minimal + bomb,
		"stopped after 100 mistakes": minimal + "tenant_level: [" + numbered("doc.v%d,", 50_000) + "]",
		"exceeded max depth":         minimal + "plans: " + strings.Repeat("[", 100_000),
		"at most 2000 routes":        minimal + "routes:\n" + numbered("  GET /r%d: public\n", 2001),
		"the limit is 3 MiB":         huge,
		"line 5 is not valid UTF-8":  minimal + "description: caf\xE9",
	} {
		_, err := schema.Parse("m.yaml", []byte(model))
		require.ErrorContains(t, err, want)
	}
}

func TestResolution(t *testing.T) {
	m, err := schema.Parse("m.yaml", []byte(format+permissions+`
roles:
  admin: {inherits: [editor, reader], permissions: "org:manage", except: box.view}
  editor: {inherits: reader, permissions: &editing [doc.e*], except: [doc.view], scopable: yes}
  reader: ["*.view"]
  copy: *editing
default_role: reader
description: |
  Two
  lines.
resources:
  box: {owner: ["*"], grantable: ["*"], guards: {view: owner_only, update: doc.edit}}
  doc: {in: box}
`))
	require.NoError(t, err)
	require.Equal(t, "Two lines.", m.Description)
	require.Equal(t, []schema.Role{
		{Name: "admin", Permissions: []string{"doc.view", "doc.edit", "org.manage"}},
		{Name: "editor", Permissions: []string{"doc.edit", "box.view"}, Scopable: true},
		{Name: "reader", Permissions: []string{"doc.view", "box.view"}},
		{Name: "copy", Permissions: []string{"doc.edit"}},
	}, m.Roles)
	require.Equal(t, []schema.ResourceType{
		{
			Name: "box", Parents: []string{"tenant"}, Owner: []string{"doc.view", "doc.edit", "box.view"},
			Grantable: []string{"box.view"}, Guards: schema.ObjectGuards{Update: "doc.edit"},
		},
		{Name: "doc", Parents: []string{"box"}, Guards: schema.ObjectGuards{View: "doc.view"}},
	}, m.Types)
	require.Equal(t, []schema.Route{
		{Method: "GET", Path: "/", Requires: "public"},
		{Method: "GET", Path: "/docs/new", Requires: "authenticated"},
		{Method: "GET", Path: "/docs/:id", Requires: "doc.view", ResourceType: "doc", ResourceParam: "id"},
		{Method: "POST", Path: "/envs/:env/things:run", Requires: "import.run", ResourceType: "environment", ResourceParam: "env"},
	}, load(t, tangled).Routes)
}

func TestEncodingsGiveTheSameModel(t *testing.T) {
	source, _ := schema.Source("default")
	windows := "\uFEFF" + strings.ReplaceAll(string(source), "\n", "\r\n")
	wide := func(order binary.AppendByteOrder) (out []byte) {
		for _, unit := range utf16.Encode([]rune(windows)) {
			out = order.AppendUint16(out, unit)
		}
		return out
	}
	for _, data := range [][]byte{[]byte(windows), wide(binary.LittleEndian), wide(binary.BigEndian), []byte("---\n" + string(source) + "---\n")} {
		m, err := schema.Parse("m.yaml", data)
		require.NoError(t, err)
		require.Equal(t, load(t, "default"), m)
	}
}

func TestTheManualsExampleIsAModel(t *testing.T) {
	page, err := os.ReadFile("../docs/model-format.md")
	require.NoError(t, err)
	_, example, _ := strings.Cut(string(page), "```yaml\n")
	example, _, _ = strings.Cut(example, "```")
	m, err := schema.Parse("example.yaml", []byte(example))
	require.NoError(t, err)
	require.Equal(t, "notebook", m.Name)
	throughSpiceDB(t, schema.Compile(m))
}
