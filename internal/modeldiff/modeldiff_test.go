package modeldiff

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/schema"
)

func parse(t *testing.T, text string) *schema.Model {
	t.Helper()
	m, err := schema.Parse("model.yaml", []byte(text))
	require.NoError(t, err)
	return m
}

const before = `
format: 1
permissions: {doc: [view, edit, print, export]}
features: {exports: [doc.export]}
plans: {free: [], pro: [exports], legacy: []}
roles:
  admin: ["*"]
  editor: [doc.view, doc.edit]
  guest: [doc.view]
default_role: guest
resources:
  doc: {roles: {author: [view, edit], reader: [view]}, owner: [view], grantable: [view, print]}
  memo:
platform_roles: {staff: {permissions: [doc.view], powers: [support]}}
support_roles: [guest]
guards: {view_users: doc.view}
routes: {GET /docs: doc.view, GET /old: public}
`

const after = `
format: 1
permissions: {doc: [view, edit, export, share]}
tenant_level: [doc.view]
features: {exports: [doc.export], editing: [doc.edit]}
plans: {free: [exports], pro: [exports, editing], team: []}
roles:
  admin: ["*"]
  editor: {scopable: true, permissions: [doc.view, doc.export]}
  viewer: [doc.view]
default_role: viewer
resources:
  doc: {in: [tenant, folder], roles: {author: [view, edit, share]}, owner: [view, edit], grantable: [view]}
  folder:
platform_roles: {staff: {powers: [support, list_tenants]}, root: {permissions: [doc.view]}}
support_roles: [viewer]
guards: {invite_users: any_member}
routes: {GET /docs: authenticated}
`

func TestCompare(t *testing.T) {
	type list = []string
	got := Compare(parse(t, before), parse(t, after))
	require.Equal(t, Diff{
		Permissions:   Names{list{"doc.share"}, list{"doc.print"}},
		Roles:         Names{list{"viewer"}, list{"guest"}},
		ResourceRoles: Names{nil, list{"doc:reader"}},
		PlatformRoles: Names{list{"root"}, nil},
		SupportRoles:  Names{list{"viewer"}, list{"guest"}},
		Types:         Names{list{"folder"}, list{"memo"}},
		Plans:         Names{list{"team"}, list{"legacy"}},
		Features:      Names{list{"editing"}, nil},
		Access: []Change{
			{Holder{TenantRole, "", "admin"}, list{"doc.share"}, list{"doc.print"}},
			{Holder{TenantRole, "", "editor"}, list{"doc.export"}, list{"doc.edit"}},
			{Holder{TenantRole, "", "viewer"}, list{"doc.view"}, nil},
			{Holder{ResourceRole, "doc", "author"}, list{"doc.share"}, nil},
			{Holder{Owner, "doc", ""}, list{"doc.edit"}, nil},
			{Holder{Grantable, "doc", ""}, nil, list{"doc.print"}},
			{Holder{PlatformRole, "", "staff"}, nil, list{"doc.view"}},
			{Holder{PlatformRole, "", "root"}, list{"doc.view"}, nil},
			{Holder{Plan, "", "free"}, list{"doc.export"}, list{"doc.edit"}},
			{Holder{TenantRole, "", "guest"}, nil, list{"doc.view"}},
			{Holder{ResourceRole, "doc", "reader"}, nil, list{"doc.view"}},
		},
		Settings: []Setting{
			{"default role", "guest", "viewer"},
			{"level of doc.view", "environment", "tenant"},
			{"feature of doc.edit", "none", "editing"},
			{"role editor is scopable", "false", "true"},
			{"parents of doc", "tenant", "folder, tenant"},
			{"guard of sharing doc", "owner_only", "doc.share"},
			{"features of plan free", "none", "exports"},
			{"features of plan pro", "exports", "editing, exports"},
			{"powers of staff", "support", "list_tenants, support"},
			{"guard of invite_users", "owner_only", "any_member"},
			{"guard of view_users", "doc.view", "owner_only"},
			{"route GET /docs", "doc.view", "authenticated"},
			{"route GET /old", "public", "none"},
		},
	}, got)
	require.False(t, got.Empty())
}

func TestReorderingRolesMovesTheOwnerRole(t *testing.T) {
	const head = "format: 1\npermissions: {doc: [view]}\ndefault_role: guest\n"
	got := Compare(parse(t, head+"roles: {admin: [], guest: []}"), parse(t, head+"roles: {guest: [], admin: []}"))
	require.False(t, got.Empty())
	encoded, err := json.Marshal(got)
	require.NoError(t, err)
	require.JSONEq(t, `{"settings": [
		{"name": "owner role", "old": "admin", "new": "guest"},
		{"name": "role of a previous owner", "old": "guest", "new": "admin"}]}`, string(encoded))
}

func TestAModelEqualsItself(t *testing.T) {
	for _, name := range schema.Builtins() {
		m, err := schema.Load(name)
		require.NoError(t, err)
		require.True(t, Compare(m, m).Empty(), name)
	}
}

func TestCompareSaysWhatAConditionChanges(t *testing.T) {
	const model = `
format: 1
permissions: {doc: [view, edit]}
conditions:
  few: {request: {n: int}, settings: {most: {type: int, default: 3}}, when: n < most}
roles: {admin: ["*"], editor: {permissions: [doc.view], if: {few: [doc.edit]}}}
default_role: editor`
	got := Compare(parse(t, model), parse(t, strings.NewReplacer("default: 3", "default: 4", "n < most", "n <= most, required_for: doc.view",
		"[doc.view], if: {few: [doc.edit]}", "[doc.view, doc.edit]").Replace(model)))
	require.Equal(t, []Change{
		{Holder{Kind: TenantRole, Name: "admin"}, []string{"doc.view if few"}, []string{"doc.view"}},
		{Holder{Kind: TenantRole, Name: "editor"}, []string{"doc.view if few", "doc.edit"}, []string{"doc.view", "doc.edit if few"}},
	}, got.Access)
	for _, part := range []string{"n <= most", "by default 4", "permissions that require few"} {
		require.Contains(t, fmt.Sprint(got.Settings), part)
	}
}
