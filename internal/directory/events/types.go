// Package events owns the vocabulary of the audit log: each type of event, the states that it carries, and the form in
// which an event is published. docs/event-types.md is generated from it.
package events

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

//go:generate go test -vet=off -run TestTheReferenceIsCurrent . -update

// Type names a kind of event, such as user.removed.
type Type string

// AppPrefix begins each type that a product records for itself. Ambit has no such type.
const AppPrefix = "app."

// IsApp reports whether the type is one of the product's own.
func (t Type) IsApp() bool { return strings.HasPrefix(string(t), AppPrefix) }

var appType = regexp.MustCompile(`^app\.[A-Za-z0-9_.-]{1,124}$`)

// IsWellFormedApp reports whether a product may record the type.
func (t Type) IsWellFormedApp() bool { return appType.MatchString(string(t)) }

// Description says what the events of one of Ambit's types hold.
type Description struct {
	Type Type
	// Target is the type of their target, "resource" for any of the model's, or "object" for those, a tenant or an environment.
	Target string
	// Before and After are nil where they never have that state.
	Before, After *State
	Meaning       string
}

var catalog []Description

// Catalog describes every type of Ambit's own.
func Catalog() []Description { return slices.Clone(catalog) }

// Names lists the types of the catalog.
func Names() []string {
	return lists.Map(catalog, func(d Description) string { return string(d.Type) })
}

func define(name Type, target string, before, after *State, meaning string) Type {
	catalog = append(catalog, Description{name, target, before, after, meaning})
	return name
}

// State describes the JSON object that some events have as their state before or after.
type State struct {
	Name, Meaning string
	Fields        []Field
}

// Field is one field of a state.
type Field struct {
	Name string
	Type reflect.Type
	// Optional is true of a field that is left out when it is empty.
	Optional bool
}

func stateOf[T any](name, meaning string) *State {
	s := &State{Name: name, Meaning: meaning}
	for _, f := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if name, options, _ := strings.Cut(f.Tag.Get("json"), ","); name != "" && name != "-" {
			s.Fields = append(s.Fields, Field{name, f.Type, options != ""})
		}
	}
	return s
}

// NamingPeople lists the types whose states hold someone's address. A name in such a state is that person's.
func NamingPeople() (types []string) {
	hasAddress := func(s *State) bool {
		return s != nil && slices.ContainsFunc(s.Fields, func(f Field) bool { return f.Name == "email" })
	}
	for _, d := range catalog {
		if hasAddress(d.Before) || hasAddress(d.After) {
			types = append(types, string(d.Type))
		}
	}
	return types
}

var (
	tenant         = stateOf[records.Tenant]("Tenant", "A tenant.")
	ownership      = stateOf[Ownership]("Ownership", "The owner of a tenant. In `before`, the ID is empty if the tenant had several owners and none of them stepped down.")
	environment    = stateOf[records.Environment]("Environment", "An environment.")
	resource       = stateOf[records.Resource]("Resource", "A resource. If it is in no environment or has no owner, that field is an empty string.")
	deleted        = stateOf[DeletedResource]("DeletedResource", "A resource, with the number of resources that it contained, and the first 500 of them, each written as `type:id`.")
	resourceMember = stateOf[records.ResourceMember]("ResourceMember", "A person's role on a resource.")
	resourceGroup  = stateOf[records.ResourceGroup]("ResourceGroup", "A group's role on a resource.")
	grant          = stateOf[records.Grant]("Grant", "A grant to a person or to a group. Its permissions have their full names.")
	member         = stateOf[Member]("Member", "A member of a tenant, with their role and scope.")
	person         = stateOf[records.Person]("Person", "A member's address and name.")
	access         = stateOf[records.Access]("Access", "A role and its scope, which is `all` or `scoped`.")
	standing       = stateOf[Standing]("Standing", "A member's status: `active`, `suspended` or `deactivated`.")
	holdings       = stateOf[Holdings]("Holdings", "Up to 500 ownerships, roles, grants or memberships that ended. A resource is written as `type:id`, followed in brackets by the role or by the actions that were granted.")
	invitation     = stateOf[Invitation]("Invitation", "What an invitation offers, and to whom.")
	group          = stateOf[Group]("Group", "A group's settings. The role is empty if it has none.")
	deletedGroup   = stateOf[DeletedGroup]("DeletedGroup", "A group's settings, with the groups that it was in and the first 500 that were in it.")
	membership     = stateOf[Membership]("Membership", "A person's membership of a group.")
	subgroup       = stateOf[Subgroup]("Subgroup", "The subgroup. The event's target is the group that contains it.")
	role           = stateOf[records.Role]("Role", "A custom role.")
	roleName       = stateOf[RoleName]("RoleName", "A role of the model.")
	settings       = stateOf[Settings]("Settings", "The values that the tenant itself has for a condition's settings.")
	credential     = stateOf[Credential]("Credential", "A key or a session, without its token.")
	account        = stateOf[records.Account]("Account", "A person as the platform knows them. The role is their platform role.")
	supportGrant   = stateOf[records.SupportGrant]("SupportGrant", "A staff member's role in a tenant, with its deadline.")
	decision       = stateOf[Decision]("Decision", "The answer to a check.")
	webhook        = stateOf[Webhook]("Webhook", "A webhook. Only the origin of its address is logged, since the rest may be a secret.")
	connection     = stateOf[Connection]("Connection", "A connection to an identity provider, without its secret. Each group mapping is the provider's group, ` => ` and the ID of Ambit's.")
	scimToken      = stateOf[SCIMToken]("SCIMToken", "A token for SCIM, without its secret.")
	backup         = stateOf[Backup]("Backup", "The backup that was restored.")
)

// The types of Ambit's own events.
var (
	TenantCreated     = define("tenant.created", "tenant", nil, tenant, "A tenant was created.")
	TenantRenamed     = define("tenant.renamed", "tenant", tenant, tenant, "A tenant got another name.")
	TenantPlanChanged = define("tenant.plan_changed", "tenant", tenant, tenant, "A tenant moved to another plan.")
	TenantTransferred = define("tenant.transferred", "tenant", ownership, ownership, "Another member became the owner. The previous owner took the model's second role.")
	TenantDeleted     = define("tenant.deleted", "tenant", tenant, nil, "A tenant was deleted with everything in it, including its other events.")

	EnvironmentCreated = define("environment.created", "environment", nil, environment, "An environment was created.")
	EnvironmentRenamed = define("environment.renamed", "environment", environment, environment, "An environment got another name.")
	EnvironmentDeleted = define("environment.deleted", "environment", environment, nil, "An environment was deleted.")

	ResourceCreated       = define("resource.created", "resource", nil, resource, "A resource was created.")
	ResourceRenamed       = define("resource.renamed", "resource", resource, resource, "A resource got another name.")
	ResourceMoved         = define("resource.moved", "resource", resource, resource, "A resource moved, together with the resources inside it.")
	ResourceOwnerChanged  = define("resource.owner_changed", "resource", resource, resource, "A resource got another owner, or none.")
	ResourceDeleted       = define("resource.deleted", "resource", deleted, nil, "A resource was deleted, together with the resources inside it.")
	ResourceMemberSet     = define("resource.member_set", "resource", resourceMember, resourceMember, "A person got a role on a resource. `before` is `null` if they had none.")
	ResourceMemberRemoved = define("resource.member_removed", "resource", resourceMember, nil, "A person's role on a resource was taken away.")
	ResourceMemberExpired = define("resource.member_expired", "resource", resourceMember, nil, "A person's role on a resource reached its deadline.")
	ResourceGroupSet      = define("resource.group_set", "resource", resourceGroup, resourceGroup, "A group got a role on a resource. `before` is `null` if it had none.")
	ResourceGroupRemoved  = define("resource.group_removed", "resource", resourceGroup, nil, "A group's role on a resource was taken away.")
	ResourceGroupExpired  = define("resource.group_expired", "resource", resourceGroup, nil, "A group's role on a resource reached its deadline.")

	GrantCreated = define("grant.created", "resource", nil, grant, "A person or a group was granted permissions on a resource.")
	GrantRevoked = define("grant.revoked", "resource", grant, nil, "A grant was revoked.")
	GrantExpired = define("grant.expired", "resource", grant, nil, "A grant reached its deadline.")

	UserAdded              = define("user.added", "user", nil, member, "A person became a member.")
	UserInvited            = define("user.invited", "invitation", nil, invitation, "A person was invited.")
	UserUpdated            = define("user.updated", "user", person, person, "A member's address or name changed.")
	UserRoleChanged        = define("user.role_changed", "user", access, access, "A member got another role, and perhaps another scope.")
	UserScopeChanged       = define("user.scope_changed", "user", access, access, "A member's scope changed, or one of their environments was deleted.")
	UserSuspended          = define("user.suspended", "user", standing, standing, "A member was suspended.")
	UserReinstated         = define("user.reinstated", "user", standing, standing, "A member's suspension ended.")
	UserDeactivated        = define("user.deactivated", "user", nil, nil, "A person's account was deactivated. Each of their tenants has this event.")
	UserReactivated        = define("user.reactivated", "user", nil, nil, "A person's account became active again.")
	UserRemoved            = define("user.removed", "user", member, nil, "A member was removed, left, or had their account erased.")
	UserHoldingsEnded      = define("user.holdings_ended", "user", holdings, nil, "A member was removed, which ended their ownerships, resource roles, grants and memberships of groups.")
	UserLoginLinkCreated   = define("user.login_link_created", "user", nil, nil, "An operator made a sign-in link for a person.")
	UserConsoleLinkCreated = define("user.console_link_created", "user", nil, nil, "The product made a link that opens the console for a person.")
	UserTakenOver          = define("user.taken_over", "user", nil, nil, "SCIM began to manage someone who was a member already.")
	UserMFAEnrolled        = define("user.mfa_enrolled", "user", nil, nil, "A person set up a second factor.")
	UserMFAReset           = define("user.mfa_reset", "user", nil, nil, "A person's second factor was removed.")
	UserMFALocked          = define("user.mfa_locked", "user", nil, nil, "Too many wrong codes locked a person's second factor for a time.")

	InvitationResent   = define("invitation.resent", "invitation", nil, invitation, "An invitation was sent again, with a new token.")
	InvitationAccepted = define("invitation.accepted", "invitation", invitation, nil, "An invitation was accepted. `user.added` follows.")
	InvitationRevoked  = define("invitation.revoked", "invitation", invitation, nil, "An invitation was revoked, or replaced by another.")
	InvitationExpired  = define("invitation.expired", "invitation", invitation, nil, "An invitation reached its deadline.")

	GroupCreated         = define("group.created", "group", nil, group, "A group was created.")
	GroupUpdated         = define("group.updated", "group", group, group, "A group's name, role or scope changed.")
	GroupDeleted         = define("group.deleted", "group", deletedGroup, nil, "A group was deleted.")
	GroupMembersEnded    = define("group.members_ended", "group", holdings, nil, "A group's deletion ended its memberships.")
	GroupHoldingsEnded   = define("group.holdings_ended", "group", holdings, nil, "A group's deletion ended its resource roles and grants.")
	GroupMemberAdded     = define("group.member_added", "group", nil, membership, "A person joined a group.")
	GroupMemberUpdated   = define("group.member_updated", "group", membership, membership, "A membership got another deadline.")
	GroupMemberRemoved   = define("group.member_removed", "group", membership, nil, "A person was taken out of a group.")
	GroupMemberExpired   = define("group.member_expired", "group", membership, nil, "A membership reached its deadline.")
	GroupSubgroupAdded   = define("group.subgroup_added", "group", nil, subgroup, "A group was put in another.")
	GroupSubgroupRemoved = define("group.subgroup_removed", "group", subgroup, nil, "A group was taken out of another.")

	RoleCreated = define("role.created", "role", nil, role, "A custom role was created.")
	RoleUpdated = define("role.updated", "role", role, role, "A custom role's permissions changed.")
	RoleDeleted = define("role.deleted", "role", role, nil, "A custom role was deleted.")
	RoleMoved   = define("role.moved", "role", roleName, roleName, "A migration of the model moved everyone who had one role to another.")

	ConditionUpdated = define("condition.updated", "condition", settings, settings, "A tenant's settings for a condition changed.")

	APIKeyCreated     = define("api_key.created", "api_key", nil, credential, "A member made an API key.")
	APIKeyRevoked     = define("api_key.revoked", "api_key", credential, nil, "An API key was revoked.")
	SessionCreated    = define("session.created", "session", nil, credential, "A person signed in.")
	SessionRefreshed  = define("session.refreshed", "session", nil, nil, "A session got a new token.")
	SessionRevoked    = define("session.revoked", "session", credential, nil, "A session was ended.")
	ServiceKeyCreated = define("service_key.created", "service_key", nil, credential, "A service key was made.")
	ServiceKeyRevoked = define("service_key.revoked", "service_key", credential, nil, "A service key was revoked.")

	ConnectionCreated      = define("sso_connection.created", "sso_connection", nil, connection, "A connection to the tenant's identity provider was created.")
	ConnectionUpdated      = define("sso_connection.updated", "sso_connection", connection, connection, "A connection was changed. If only its secret or its metadata changed, `before` and `after` are the same.")
	ConnectionDeleted      = define("sso_connection.deleted", "sso_connection", connection, nil, "A connection was deleted.")
	ConnectionUserLinked   = define("sso_connection.user_linked", "sso_connection", nil, nil, "A person signed in through a connection for the first time, and is now linked to their account at the provider.")
	ConnectionUserUnlinked = define("sso_connection.user_unlinked", "sso_connection", nil, nil, "An owner removed the link between a person and their account at the provider.")
	SCIMTokenCreated       = define("scim_token.created", "scim_token", nil, scimToken, "A token for SCIM was made.")
	SCIMTokenRevoked       = define("scim_token.revoked", "scim_token", scimToken, nil, "A token for SCIM was revoked.")

	AccountUpdated = define("account.updated", "user", account, account, "An account was created or changed. `before` is `null` for a new one.")
	AccountErased  = define("account.erased", "user", nil, nil, "An account was erased.")

	SupportGrantCreated = define("support_grant.created", "support_grant", nil, supportGrant, "A staff member was given a role in a tenant for a time.")
	SupportGrantEnded   = define("support_grant.ended", "support_grant", supportGrant, nil, "A support grant was ended early.")
	SupportGrantExpired = define("support_grant.expired", "support_grant", supportGrant, nil, "A support grant reached its deadline.")

	CheckAllowed = define("check.allowed", "object", nil, decision, "A check that was asked with `audit` was allowed.")
	CheckDenied  = define("check.denied", "object", nil, decision, "A check that was asked with `audit` was denied.")

	WebhookCreated = define("webhook.created", "webhook", nil, webhook, "A webhook was created.")
	WebhookUpdated = define("webhook.updated", "webhook", webhook, webhook, "A webhook was changed.")
	WebhookDeleted = define("webhook.deleted", "webhook", webhook, nil, "A webhook was deleted.")

	ModelChanged          = define("model.changed", "model", nil, nil, "A new model came into force.")
	BackupRestored        = define("backup.restored", "backup", nil, backup, "The whole installation was restored from a backup.")
	SecretsDiscarded      = define("secrets.discarded", "secret_key", nil, nil, "The second factors, connections' secrets and webhooks that were encrypted with a lost key were deleted.")
	RelationshipsRepaired = define("relationships.repaired", "tenant", nil, nil, "`ambit repair` brought SpiceDB back in step for a tenant, or with an empty ID for the platform.")
)
