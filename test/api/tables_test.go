package api_test

import (
	"encoding/csv"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// model is what the suite expects of an access model. It comes from a table of permissions and the
// particulars below, never from the model's file.
type model struct {
	particulars
	permissions []string
	// roles and resourceRoles are in the table's order. Only assessments have resource roles.
	roles, resourceRoles []string
	// columns has the permissions marked in each column: a role, "assessment:ROLE", "object_owner" or "grantable".
	columns     map[string][]string
	tenantLevel map[string]bool
	feature     map[string]string
	// under has the conditions in each cell, by column and permission. requires has the one that binds everyone.
	under    map[[2]string][]string
	requires map[string]string
}

type particulars struct {
	// source is what --model takes, and table is the matrix's file.
	source, table string
	// homes says where each resource type may live.
	homes       map[string][]string
	scopable    []string
	defaultRole string
	singleOwner bool
	groups      bool
	plans       []plan
	// everything and support are platform roles. The others give no access to tenants' data.
	everything, support string
	otherStaff          []string
	supportRoles        []string
	guards              map[guard]string
	conditions          []string
	// ownerRoles has, for some types, the roles of which an owner needs one.
	ownerRoles map[string][]string
}

type plan struct {
	name     string
	features []string
}

// guard is a row of the table of guards on Ambit's own operations.
type guard string

const (
	viewPeople        guard = "view people"
	invite            guard = "invite"
	changeAccess      guard = "change access"
	removePeople      guard = "remove people"
	resetMFA          guard = "reset MFA"
	othersCredentials guard = "others' credentials"
	makeKey           guard = "make a key"
	readAudit         guard = "read the audit log"
	renameTenant      guard = "rename the tenant"
	manageRoles       guard = "manage roles"
	manageGroups      guard = "manage groups"
	// ownerOnly is in no model's table, like every guard that is left to the owner role.
	ownerOnly guard = "owner only"

	anyMember = "any member"
)

func guardColumn(permissions ...string) map[guard]string {
	rows := []guard{viewPeople, invite, changeAccess, removePeople, resetMFA, othersCredentials, makeKey, readAudit, renameTenant, manageRoles}
	column := map[guard]string{}
	for i, permission := range permissions {
		column[rows[i]] = permission
	}
	column[manageGroups] = column[changeAccess] // in each model that has groups
	return column
}

func all(home []string, types ...string) map[string][]string {
	homes := map[string][]string{}
	for _, name := range types {
		homes[name] = home
	}
	return homes
}

var (
	inTenant      = []string{"tenant"}
	inEnvironment = []string{"tenant", "environment"}
	inAssessment  = []string{"assessment"}
	inEither      = []string{"tenant", "assessment"}
)

var sixModels = []string{"default", "governance", "ledger", "secops", "agentops", "assurance"}

// ownModel is a team's own file. Its table was written beside it.
const ownModel = "clinic"

var models = map[string]particulars{
	"default": {
		groups: true,
		homes: map[string][]string{
			"assessment": inEnvironment, "agent": {"tenant", "environment", "assessment"}, "finding": inAssessment, "note": inAssessment,
		},
		scopable: []string{"manager", "member"}, defaultRole: "member",
		plans:      []plan{{"free", nil}, {"pro", []string{"exports"}}, {"enterprise", []string{"exports", "approvals"}}},
		everything: "platform_admin", support: "platform_support", supportRoles: []string{"viewer", "manager"},
		guards: guardColumn("user.view", "user.invite", "user.update_role", "user.remove", "user.reset_mfa", "user.remove",
			"api_key.manage", "audit.view", "settings.configure", "role.manage"),
	},
	"governance": {
		groups:   true,
		homes:    all(inEnvironment, "agent", "policy", "tool", "credential", "approval"),
		scopable: []string{"manager", "member"}, defaultRole: "member",
		guards: guardColumn("user.view", "user.invite", "user.update_role", "user.remove", "user.reset_mfa", "user.remove",
			"api_key.manage", "audit.view", "settings.configure"),
	},
	"ledger": {
		homes: all(inTenant, "agent", "operation", "export"), defaultRole: "readonly_investigator",
		guards: guardColumn("org.manage_roles", "org.manage_roles", "org.manage_roles", "org.manage_roles", "org.manage_roles",
			"org.manage_roles", anyMember, "audit.query", "org.manage_settings"),
	},
	"secops": {
		homes: all(inTenant, "alert", "incident", "case", "event", "credential", "report"), defaultRole: "member", singleOwner: true,
		everything: "super", otherStaff: []string{"user", "analyst", "admin"},
		guards: guardColumn("member.manage", "member.manage", "member.manage", "member.manage", "member.manage", "member.manage",
			"credential.manage", "member.manage", "org.manage"),
	},
	"agentops": {
		homes: all(inTenant, "agent", "policy", "mcp_server", "incident", "alert"), defaultRole: "viewer",
		everything: "platform_admin",
		guards: guardColumn("user.read", "user.write", "user.write", "user.delete", "user.write", "user.write",
			"user.write", "audit.read", "tenant.write"),
	},
	"assurance": {
		groups: true,
		homes: map[string][]string{
			"assessment": inTenant, "system": inEither, "risk": inEither, "finding": inEither, "evidence": inEither, "agent": inEither,
			"note": inAssessment, "control_test": inAssessment, "workpaper": inAssessment,
		},
		defaultRole: "subscriber",
		plans: []plan{
			{"core", nil},
			{"professional", []string{"exports", "ai_analysis", "control_testing"}},
			{"enterprise", []string{"exports", "ai_analysis", "control_testing", "agentic"}},
		},
		support: "platform_support_admin", otherStaff: []string{"platform_ops_admin"}, supportRoles: []string{"standard", "advanced"},
		guards: guardColumn("user.view", "user.manage", "user.manage", "user.manage", "user.manage", "session.manage",
			"user.manage", "audit.view", "settings.configure"),
	},
	ownModel: {
		source: "testdata/clinic.yaml", table: "testdata/clinic.csv", groups: true,
		homes: map[string][]string{
			"assessment": {"environment"}, "folder": {"assessment", "folder"}, "scan": {"tenant", "folder"},
		},
		scopable: []string{"doctor", "nurse"}, defaultRole: "nurse",
		plans:      []plan{{"basic", nil}, {"imaging", []string{"sharing"}}},
		everything: "operator", support: "helpdesk", supportRoles: []string{"doctor"},
		guards: guardColumn("staff.view", "staff.hire", "staff.assign", "staff.assign", "staff.assign", "staff.assign", anyMember, "log.read"),
	},
	conditionalModel: {
		source: "testdata/lab.yaml", table: "testdata/lab.csv", groups: true, conditions: labConditions,
		homes: map[string][]string{
			"assessment": {"environment"}, "folder": {"assessment", "folder"}, "scan": {"tenant", "folder"},
		},
		ownerRoles: map[string][]string{"folder": {"doctor"}, "scan": {"nurse", "doctor"}},
		scopable:   []string{"doctor", "nurse"}, defaultRole: "nurse",
		plans:      []plan{{"basic", nil}, {"imaging", []string{"sharing"}}},
		everything: "operator", support: "helpdesk", supportRoles: []string{"doctor", "nurse"},
		guards: guardColumn("staff.view", "staff.hire", "staff.assign", "staff.assign", "staff.assign", "staff.assign", anyMember, "log.read"),
	},
}

func modelNamed(t testing.TB, name string) *model {
	t.Helper()
	m := &model{
		particulars: models[name], columns: map[string][]string{}, tenantLevel: map[string]bool{}, feature: map[string]string{},
		under: map[[2]string][]string{}, requires: map[string]string{},
	}
	if m.source == "" {
		m.source, m.table = name, filepath.Join(testenv.Root(t), "testdata", "matrices", name+".csv")
	}
	text, err := os.ReadFile(m.table)
	require.NoError(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	require.NoError(t, err)
	header := rows[0]
	for _, column := range header[2:] {
		if role, ok := strings.CutPrefix(column, "assessment:"); ok {
			m.resourceRoles = append(m.resourceRoles, role)
		} else if !slices.Contains([]string{"object_owner", "grantable", "feature", "requires"}, column) {
			m.roles = append(m.roles, column)
		}
	}
	for _, row := range rows[1:] {
		permission := row[0]
		m.permissions = append(m.permissions, permission)
		m.tenantLevel[permission] = row[1] == "tenant"
		for i, column := range header {
			switch {
			case column == "feature":
				m.feature[permission] = row[i]
			case column == "requires":
				m.requires[permission] = row[i]
			case row[i] == "y":
				m.columns[column] = append(m.columns[column], permission)
			case row[i] != "" && i > 1:
				m.under[[2]string{column, permission}] = strings.Fields(row[i])
			}
		}
	}
	return m
}

func kindOf(permission string) string {
	kind, _, _ := strings.Cut(permission, ".")
	return kind
}

func (m *model) marked(column, permission string) bool {
	return slices.Contains(m.columns[column], permission)
}

// ofKind returns the permissions of one kind that are marked in a column.
func (m *model) ofKind(column, kind string) []string {
	return where(m.columns[column], func(permission string) bool { return kindOf(permission) == kind })
}

// types lists the resource types, each after a type that can hold it.
func (m *model) types() []string {
	types := slices.Sorted(maps.Keys(m.homes))
	first := where(types, func(name string) bool { return name == "assessment" })
	return append(first, where(types, func(name string) bool { return name != "assessment" })...)
}

func (m *model) canHold(outer, inner string) bool {
	return slices.ContainsFunc(m.homes[inner], func(home string) bool {
		return home == outer || home != inner && m.canHold(outer, home)
	})
}

// askable returns the permissions that can be asked on an object of a type.
func (m *model) askable(objectType string) []string {
	return where(m.permissions, func(permission string) bool {
		kind := kindOf(permission)
		return objectType == "tenant" || objectType == "environment" || kind == objectType || m.canHold(objectType, kind)
	})
}

// bestPlan has every feature. It is empty in a model without plans.
func (m *model) bestPlan() string {
	if len(m.plans) == 0 {
		return ""
	}
	return m.plans[len(m.plans)-1].name
}

func (m *model) planAllows(name, permission string) bool {
	return m.feature[permission] == "" || slices.ContainsFunc(m.plans, func(p plan) bool {
		return p.name == name && slices.Contains(p.features, m.feature[permission])
	})
}

// objectGuard is a kind's own permission to view, create, update, delete or share, or "" if it has none.
func (m *model) objectGuard(kind, verb string) string {
	names := map[string][]string{"view": {"read"}, "create": {"register", "write"}, "update": {"write"}, "delete": {"deregister"}}
	if m.source == "secops" {
		names["view"] = []string{"investigate"}
		if kind == "credential" {
			return "credential.manage"
		}
	}
	for _, action := range append([]string{verb}, names[verb]...) {
		if slices.Contains(m.permissions, kind+"."+action) {
			return kind + "." + action
		}
	}
	return ""
}

func where[T any](items []T, keep func(T) bool) []T {
	kept := []T{}
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func without(items []string, unwanted ...string) []string {
	return where(items, func(item string) bool { return !slices.Contains(unwanted, item) })
}
