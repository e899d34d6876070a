package schema

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/formats/textfile"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
)

// currentFormat is the version of the model format that this package writes, and the newest it reads.
const currentFormat = 1

const (
	maxFileSize = 1 << 20
	// maxSchemaSize leaves room under the 4 MiB that SpiceDB takes in one message.
	maxSchemaSize  = 3 << 20
	maxPermissions = 1000
	// maxDeclared bounds each of resource types, roles, one type's roles, platform roles, plans, features,
	// conditions, and one condition's request values and settings.
	maxDeclared = 64
)

// ownerOnly, as a guard, leaves an operation to the owner role.
const ownerOnly = "owner_only"

var (
	allPowers     = []Power{ListTenants, ManageTenants, ChangePlans, Support}
	allOperations = []Operation{
		ViewUsers, InviteUsers, ChangeAccess, RemoveUsers, ResetMFA, ManageCredentials,
		CreateAPIKey, ReadAudit, ExportAudit, ManageRoles, ManageGroups, ManageConditions, RenameTenant, DeleteTenant, TransferTenant,
	}

	validName      = regexp.MustCompile(`^[a-z]([a-z0-9_]*[a-z0-9])?$`)
	validModelName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$`)
)

// Parse reads a model from YAML in UTF-8, UTF-16 or UTF-32. The error lists every mistake, each on
// a line of its own that starts with filename:line:column. A model that Parse returns compiles to
// a schema that SpiceDB accepts.
func Parse(filename string, data []byte) (*Model, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: a model file is at most %d MiB", filename, maxFileSize>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", filename, err)
	}
	m, err := resolve(filename, text, false)
	if err != nil {
		return nil, err
	}
	if size := len(Compile(m)); size > maxSchemaSize {
		return nil, fmt.Errorf("%s: the model compiles to %d bytes and the limit is %d MiB: use fewer permissions, roles or nested types",
			filename, size, maxSchemaSize>>20)
	}
	return m, nil
}

// parser builds a Model. What is misspelt is left out of it, so that later steps can go on.
type parser struct {
	yamlfile.Reader
	model *Model
	// declaredAt says where each thing that lends its name to SpiceDB is declared.
	declaredAt map[origin]*yaml.Node
	// all is every permission, as a scope to choose from.
	all      *scope
	patterns map[string][]string
	// misplaced is set when a type's "in" is faulty, so that what each type can hold is unknown.
	misplaced bool
	// carried is set for the model inside a schema.
	carried bool
	// ownerRoles has each type's owner.roles, which can be read only after the roles.
	ownerRoles map[string]*yaml.Node
}

func resolve(filename string, text []byte, carried bool) (*Model, error) {
	p := &parser{
		Reader:     yamlfile.Reader{File: filename},
		model:      &Model{Format: currentFormat, Name: "custom"},
		declaredAt: map[origin]*yaml.Node{},
		patterns:   map[string][]string{},
		carried:    carried,
		ownerRoles: map[string]*yaml.Node{},
	}
	switch root := p.Document(text); {
	case root == nil:
	case root.Kind != yaml.MappingNode:
		p.Fail(root, `this is not a model: a model is a YAML mapping that starts with "format: %d"`, currentFormat)
	default:
		if err := p.format(root); err != nil {
			return nil, err
		}
		p.sections(root)
		p.checkSpiceDBNames()
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	return p.model, nil
}

type newerFormatError struct{ format int }

func (e *newerFormatError) Error() string {
	return fmt.Sprintf("the model has format %d, newer than this version of Ambit reads (%d): upgrade Ambit", e.format, currentFormat)
}

// format is checked before anything else, since nothing can be said about the rest of a newer one.
func (p *parser) format(root *yaml.Node) error {
	for pair := range slices.Chunk(root.Content, 2) {
		if n := pair[1]; pair[0].Value == "format" && !yamlfile.Absent(n) {
			switch format, _ := strconv.Atoi(n.Value); { // zero for anything but a number
			case format > currentFormat:
				return fmt.Errorf("%s:%d:%d: %w", p.File, n.Line, n.Column, &newerFormatError{format})
			case format < 1:
				p.Fail(n, "format must be %d", currentFormat)
			}
		}
	}
	return nil
}

func (p *parser) sections(root *yaml.Node) {
	m := p.model
	top := p.Fields(root, "a model", "format", "name", "description", "permissions", "tenant_level", "features", "plans",
		"resources", "environment_guards", "roles", "default_role", "single_owner", "groups", "platform_roles",
		"default_platform_role", "support_roles", "guards", "routes", "conditions", "authzen")
	p.Require(root, top, "format", "permissions", "roles", "default_role")
	if yamlfile.Absent(top["permissions"]) {
		return // every other section would repeat the complaint
	}

	if n := top["name"]; p.Given(n, "name") {
		if m.Name = n.Value; !validModelName.MatchString(m.Name) {
			p.Fail(n, "a model's name is at most 64 letters, digits, dots, hyphens and underscores")
		}
	}
	m.Description = p.description(top["description"])
	p.permissions(top["permissions"])
	for name := range p.selection(top["tenant_level"], "tenant_level", p.all) {
		m.Permission(name).TenantLevel = true
	}
	p.plans(top["plans"], p.features(top["features"]))
	p.conditions(top["conditions"])
	p.resources(top["resources"])
	m.EnvironmentGuards = p.objectGuards(top["environment_guards"], "environment_guards", p.scopeOn(Environment), nil)
	p.tenantRoles(top["roles"], top["default_role"], top["single_owner"])
	p.rolesOfOwners()
	p.markConditional()
	m.Groups = p.Flag(top["groups"], "groups")
	p.platformRoles(top["platform_roles"])
	p.defaultPlatformRole(top["default_platform_role"])
	m.SupportRoles = p.Choices(top["support_roles"], "support_roles", "role", roleNames(m.Roles))
	p.guards(top["guards"])
	p.routes(top["routes"])
	p.authzen(top["authzen"])
}

func (p *parser) checkName(n *yaml.Node) bool {
	valid := validName.MatchString(n.Value)
	if !valid {
		p.Fail(n, "%s is not a valid name: use lower-case letters, digits and underscores, with a letter first and no underscore last", yamlfile.Quoted(n.Value))
	}
	return valid
}

// declarations reads a mapping whose keys are new names.
func (p *parser) declarations(n *yaml.Node, key string, kind originKind, within string) []yamlfile.Entry {
	all := p.boundedEntries(n, key)
	for _, e := range all {
		p.checkName(e.Key)
		p.declaredAt[origin{kind, e.Key.Value, within}] = e.Key
	}
	return all
}

// boundedEntries reads a mapping that may have at most maxDeclared entries.
func (p *parser) boundedEntries(n *yaml.Node, key string) []yamlfile.Entry {
	all := p.Entries(n, key)
	if len(all) > maxDeclared {
		p.Fail(all[maxDeclared].Key, "%s has more than %d entries", key, maxDeclared)
		return all[:maxDeclared]
	}
	return all
}

func (p *parser) permissions(n *yaml.Node) {
	m := p.model
	var names []string
	for _, kind := range p.Entries(n, "permissions") {
		if !p.checkName(kind.Key) {
			continue
		}
		actions := p.List(kind.Value, "the actions of a kind")
		if len(actions) == 0 && kind.Value.Kind != yaml.MappingNode {
			p.Fail(kind.Key, "%s has no actions: list them, as in \"agent: [view, update]\"", yamlfile.Quoted(kind.Key.Value))
		}
		for _, action := range actions {
			if len(names) == maxPermissions {
				p.Fail(n, "a model has at most %d permissions", maxPermissions)
				break
			}
			if !p.checkName(action) {
				continue
			}
			name := kind.Key.Value + "." + action.Value
			p.declaredAt[origin{kind: fromPermission, name: name}] = action
			m.Permissions, names = append(m.Permissions, Permission{Name: name}), append(names, name)
		}
	}
	if len(n.Content) == 0 {
		p.Fail(n, "a model needs at least one permission")
	}
	p.all = newScope(names, "", "")
}

// features marks the permissions that need each feature, and returns the features' names.
func (p *parser) features(n *yaml.Node) []string {
	var names []string
	for _, e := range p.declarations(n, "features", fromFeature, "") {
		feature := e.Key.Value
		names = append(names, feature)
		for _, name := range p.all.ordered(p.selection(e.Value, "a feature's permissions", p.all)) {
			permission := p.model.Permission(name)
			if permission.Feature != "" {
				p.Fail(e.Key, "%s already needs the feature %s: a permission needs at most one", yamlfile.Quoted(name), yamlfile.Quoted(permission.Feature))
			}
			permission.Feature = feature
		}
	}
	return names
}

func (p *parser) plans(n *yaml.Node, features []string) {
	for _, e := range p.declarations(n, "plans", fromPlan, "") {
		p.model.Plans = append(p.model.Plans, Plan{e.Key.Value, p.Choices(e.Value, "a plan's features", "feature", features)})
	}
}

func (p *parser) guards(n *yaml.Node) {
	given := p.Fields(n, "guards", lists.Strings(allOperations)...)
	for _, operation := range allOperations {
		guard := p.permission(given[string(operation)], "a guard", p.all, AnyMember, ownerOnly)
		// An absent guard means the owner role, except for the one operation that then takes another's.
		if guard == "" || guard == ownerOnly && operation != ExportAudit {
			continue
		}
		if p.model.Guards == nil {
			p.model.Guards = map[Operation]string{}
		}
		if p.model.Guards[operation] = guard; guard == ownerOnly {
			p.model.Guards[operation] = ""
		}
	}
}

// description reads free text as one line, which is safe to put in a comment.
func (p *parser) description(n *yaml.Node) string {
	if !p.Given(n, "a description") {
		return ""
	}
	text := strings.Join(strings.Fields(n.Value), " ")
	if strings.ContainsFunc(text, yamlfile.Unprintable) {
		p.Fail(n, "a description cannot hold control characters")
	}
	return text
}
