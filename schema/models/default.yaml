# An Ambit access model. docs/model-format.md describes every key.
format: 1
name: default
description: A starting point with every mechanism and few permissions.

# Each kind with its actions: agent.view, agent.create and so on.
permissions:
  agent: [view, create, update, delete, approve, manage_permissions, manage_destinations]
  assessment: [view, create, update, delete, share, export]
  finding: [view, create, update, delete, export]
  note: [view, create]
  environment: [view, create, update, delete]
  user: [view, invite, update_role, remove, reset_mfa]
  role: [manage]
  api_key: [manage]
  audit: [view]
  billing: [view]
  settings: [configure]

# A scoped member has these on the tenant as a whole, and the rest in their environments only.
tenant_level: [environment.create, user.*, role.*, api_key.*, audit.*, billing.*, settings.*]

# The first role is the owner role: a tenant's creator gets it.
roles:
  owner:
    description: Runs the tenant, its people and its billing.
    permissions: ["*"]
  manager:
    description: Manages agents and assessments, and invites people.
    scopable: true
    inherits: member
    permissions: [agent.*, assessment.*, finding.*, user.invite, api_key.manage, audit.view]
  member:
    description: Reads the work, starts assessments and writes notes.
    scopable: true
    inherits: viewer
    permissions: [assessment.create, note.create, user.view]
  viewer:
    description: Reads the work.
    permissions: ["*.view"]
    except: [user.view, audit.view, billing.view]
default_role: member

# A tenant may gather its members in groups, which hold roles, resource roles and grants.
groups: true

# Under a type, a bare action such as "view" is of that type's kind.
resources:
  assessment:
    in: [tenant, environment]
    # Held on one assessment and everything in it. Its creator gets the first.
    roles:
      lead_assessor:
        description: Runs the assessment and chooses who works on it.
        inherits: contributor
        permissions: [share, "*.delete", "*.export", agent.approve]
      contributor:
        description: Adds and edits agents and findings.
        inherits: reviewer
        permissions: ["*.update", agent.create, finding.create]
      reviewer:
        description: Reads the assessment and writes notes.
        inherits: viewer
        permissions: [note.create]
      viewer:
        description: Reads the assessment.
        permissions: ["*.view"]
  agent:
    in: [tenant, environment, assessment]
    owner: [view, update]
    grantable: [view, update, manage_permissions, manage_destinations]
  finding:
    in: [assessment]
    owner: [view, update]
  note:
    in: [assessment]

# The permissions that need each feature, and the features of each plan. The first plan is the default.
features:
  exports: ["*.export"]
  approvals: [agent.approve]
plans:
  free: []
  pro: [exports]
  enterprise: [exports, approvals]

# Your own staff, across all tenants.
platform_roles:
  platform_admin:
    description: May do everything in every tenant.
    everything: true
  platform_support:
    description: Enters a tenant under a time-boxed support grant.
    powers: [list_tenants, support]
support_roles: [viewer, manager]

# What Ambit's own operations need. One that is not listed is left to the owner role.
guards:
  view_users: user.view
  invite_users: user.invite
  change_access: user.update_role
  remove_users: user.remove
  reset_mfa: user.reset_mfa
  manage_credentials: user.remove
  create_api_key: api_key.manage
  read_audit: audit.view
  manage_roles: role.manage
  manage_groups: user.update_role
  rename_tenant: settings.configure
