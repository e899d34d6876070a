package schema_test

import (
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
	"github.com/ambit-authz/ambit/schema"
)

const tangled = "testdata/tangled.yaml"

func load(t testing.TB, nameOrFile string) *schema.Model {
	t.Helper()
	m, err := schema.Load(nameOrFile)
	require.NoError(t, err)
	return m
}

func table(t *testing.T, name string) [][]string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "testdata", "matrices", name+".csv"))
	require.NoError(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	require.NoError(t, err)
	return rows
}

// matrix writes a model as the tables do, so that a missing or an extra column shows too.
func matrix(m *schema.Model) [][]string {
	rows := [][]string{{"permission", "level"}}
	for _, p := range m.Permissions {
		rows = append(rows, []string{p.Name, map[bool]string{true: "tenant", false: "environment"}[p.TenantLevel]})
	}
	column := func(title string, held []string) {
		rows[0] = append(rows[0], title)
		for i, p := range m.Permissions {
			rows[i+1] = append(rows[i+1], map[bool]string{true: "y"}[slices.Contains(held, p.Name)])
		}
	}
	for _, role := range m.Roles {
		column(role.Name, role.Permissions)
	}
	var owner, grantable []string
	for _, resource := range m.Types {
		for _, role := range resource.Roles {
			column(resource.Name+":"+role.Name, role.Permissions)
		}
		owner, grantable = append(owner, resource.Owner...), append(grantable, resource.Grantable...)
	}
	if owner != nil {
		column("object_owner", owner)
	}
	if grantable != nil {
		column("grantable", grantable)
	}
	if slices.ContainsFunc(m.Permissions, func(p schema.Permission) bool { return p.Feature != "" }) {
		rows[0] = append(rows[0], "feature")
		for i, p := range m.Permissions {
			rows[i+1] = append(rows[i+1], p.Feature)
		}
	}
	return rows
}

func TestModelsEqualTheirMatrices(t *testing.T) {
	for _, name := range schema.Builtins() {
		m := load(t, name)
		require.Equal(t, name, m.Name)
		require.Equal(t, table(t, name), matrix(m), name)
		for _, resource := range m.Types {
			for _, permission := range resource.Owner {
				require.Equal(t, resource.Name, m.Permission(permission).Kind(), "%s: the matrix gives owners their own kind only", name)
			}
		}
	}
}

func TestLedgerRoutes(t *testing.T) {
	var want []schema.Route
	for _, row := range table(t, "ledger-routes")[1:] {
		want = append(want, schema.Route{Method: row[0], Path: row[1], Requires: row[2]})
	}
	require.Equal(t, want, load(t, "ledger").Routes)
}

// particulars is what the matrices do not say about a model, each as words.
type particulars struct {
	types, defaultRole, scopable, plans, platform, support string
	singleOwner                                            bool
}

func particularsOf(m *schema.Model) particulars {
	var types, scopable, plans, platform []string
	for _, resource := range m.Types {
		types = append(types, resource.Name+"<"+strings.Join(resource.Parents, "|"))
	}
	for _, role := range m.Roles {
		if role.Scopable {
			scopable = append(scopable, role.Name)
		}
	}
	for _, plan := range m.Plans {
		plans = append(plans, plan.Name+"="+strings.Join(plan.Features, "+"))
	}
	for _, role := range m.PlatformRoles {
		has := slices.Clone(role.Permissions)
		for _, power := range role.Powers {
			has = append(has, string(power))
		}
		if role.Everything && len(has) == len(m.Permissions)+4 {
			has = []string{"everything"}
		}
		platform = append(platform, role.Name+"="+strings.Join(has, "+"))
	}
	words := func(list []string) string { return strings.Join(list, " ") }
	return particulars{words(types), m.DefaultRole, words(scopable), words(plans), words(platform), words(m.SupportRoles), m.SingleOwner}
}

func TestParticulars(t *testing.T) {
	want := map[string]particulars{
		"default": {
			types:       "assessment<tenant|environment agent<tenant|environment|assessment finding<assessment note<assessment",
			defaultRole: "member", scopable: "manager member", plans: "free= pro=exports enterprise=exports+approvals",
			platform: "platform_admin=everything platform_support=list_tenants+support", support: "viewer manager",
		},
		"governance": {
			types:       "agent<tenant|environment policy<tenant|environment tool<tenant|environment credential<tenant|environment approval<tenant|environment",
			defaultRole: "member", scopable: "manager member",
		},
		"ledger": {types: "agent<tenant operation<tenant export<tenant", defaultRole: "readonly_investigator"},
		"secops": {
			types: "alert<tenant incident<tenant case<tenant event<tenant credential<tenant report<tenant", defaultRole: "member", singleOwner: true,
			platform: "user= analyst= admin= super=everything",
		},
		"agentops": {
			types:       "agent<tenant policy<tenant mcp_server<tenant incident<tenant alert<tenant",
			defaultRole: "viewer", platform: "platform_admin=everything",
		},
		"assurance": {
			types: "assessment<tenant system<tenant|assessment risk<tenant|assessment finding<tenant|assessment evidence<tenant|assessment " +
				"agent<tenant|assessment note<assessment control_test<assessment workpaper<assessment",
			defaultRole: "subscriber", support: "standard advanced",
			plans:    "core= professional=exports+ai_analysis+control_testing enterprise=exports+ai_analysis+control_testing+agentic",
			platform: "platform_ops_admin=list_tenants+manage_tenants+change_plans platform_support_admin=list_tenants+support",
		},
	}
	for _, name := range schema.Builtins() {
		require.Equal(t, want[name], particularsOf(load(t, name)), name)
	}
}

func TestGuards(t *testing.T) {
	operations := []schema.Operation{
		schema.ViewUsers, schema.InviteUsers, schema.ChangeAccess, schema.RemoveUsers, schema.ResetMFA,
		schema.ManageCredentials, schema.CreateAPIKey, schema.ReadAudit, schema.RenameTenant, schema.ManageRoles,
	}
	const usual = "user.view user.invite user.update_role user.remove user.reset_mfa user.remove api_key.manage audit.view settings.configure"
	for name, guards := range map[string]string{
		"default":    usual + " role.manage",
		"governance": usual,
		"ledger":     strings.Repeat("org.manage_roles ", 6) + "any_member audit.query org.manage_settings",
		"secops":     strings.Repeat("member.manage ", 6) + "credential.manage member.manage org.manage",
		"agentops":   "user.read user.write user.write user.delete user.write user.write user.write audit.read tenant.write",
		"assurance":  "user.view user.manage user.manage user.manage user.manage session.manage user.manage audit.view settings.configure",
	} {
		want := map[schema.Operation]string{}
		for i, guard := range strings.Fields(guards) {
			want[operations[i]] = guard
		}
		if name == "agentops" {
			want[schema.ExportAudit] = "audit.export"
		}
		if name == "default" || name == "governance" || name == "assurance" {
			want[schema.ManageGroups] = want[schema.ChangeAccess]
		}
		require.Equal(t, want, load(t, name).Guards, name)
	}
}

func TestObjectGuardsAreTheKindsOwnPermissions(t *testing.T) {
	for _, name := range schema.Builtins() {
		m := load(t, name)
		for _, resource := range append([]schema.ResourceType{{Name: schema.Environment, Guards: m.EnvironmentGuards}}, m.Types...) {
			anyOf := func(actions ...string) string {
				for _, action := range actions {
					if p := m.Permission(resource.Name + "." + action); p != nil {
						return p.Name
					}
				}
				return ""
			}
			require.Equal(t, schema.ObjectGuards{
				View: anyOf("view", "read", "investigate", "manage"), Create: anyOf("create", "register", "write", "manage"),
				Update: anyOf("update", "write", "manage"), Delete: anyOf("delete", "deregister", "manage"), Share: anyOf("share"),
			}, resource.Guards, "%s: %s", name, resource.Name)
		}
	}
}

func TestZedValidatesWithoutWarnings(t *testing.T) {
	zed := testenv.Tool(t, "zed")
	validate := func(t *testing.T, file string) string {
		cmd := exec.CommandContext(t.Context(), zed, "validate", "--skip-version-check", "--fail-on-warn", file)
		cmd.Env = testenv.Environ("HOME="+t.TempDir(), "XDG_CONFIG_HOME="+t.TempDir())
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", out)
		require.NotContains(t, string(out), "warning")
		return string(out)
	}
	for _, name := range schema.Builtins() {
		t.Run(name, func(t *testing.T) {
			require.Regexp(t, `[1-9]\d+ assertions run`, validate(t, "models/"+name+".validate.yaml"))
		})
	}
	for _, model := range []string{tangled, "../test/api/testdata/lab.yaml", "../examples/office-network/model.yaml"} {
		t.Run(model, func(t *testing.T) {
			file := filepath.Join(t.TempDir(), "model.zed")
			require.NoError(t, os.WriteFile(file, []byte(schema.Compile(load(t, model))), 0o600))
			require.Contains(t, validate(t, file), "Success")
		})
	}
}

func TestLoadExplainsWhatItCannotFind(t *testing.T) {
	for name, want := range map[string]string{
		"goverance":          `no built-in model or file is called "goverance" (did you mean "governance"?)`,
		"":                   "the built-in models are default, governance",
		"missing/model.yaml": "cannot read the model: open missing/model.yaml",
		"models":             "cannot read the model",
		"models/default.zed": "is a compiled schema",
	} {
		_, err := schema.Load(name)
		require.ErrorContains(t, err, want)
	}
	_, ok := schema.Source("../models/default")
	require.False(t, ok)
}
