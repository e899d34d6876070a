# An Ambit access model. docs/model-format.md describes every key.
format: 1
name: governance
description: AI agent governance across environments.

permissions:
  agent: [view, register, update, deregister, view_permissions, manage_permissions, view_destinations, manage_destinations]
  policy: [view, create, update, delete, simulate, view_simulation]
  approval: [view, approve, deny]
  tool: [view, create, update, delete]
  injection: [view, mark_false_positive]
  delegation: [view]
  dlp: [view]
  threat_intel: [view, configure, submit]
  credential: [view, create, update, delete, create_grant, revoke_grant, revoke_lease]
  insight: [view]
  audit: [view]
  report: [generate, download, share]
  user: [view, invite, update_role, remove, reset_mfa]
  environment: [view, create, update, delete]
  sso: [configure]
  api_key: [manage]
  billing: [view]
  subscription: [manage]
  settings: [configure]

tenant_level: [user.*, environment.create, sso.*, api_key.*, billing.*, subscription.*, settings.*]

roles:
  owner:
    description: Runs the tenant, its people, its environments and its billing.
    permissions: ["*"]
  manager:
    description: Manages agents, policies, tools and credentials, and decides approvals.
    scopable: true
    inherits: member
    permissions: [agent.*, policy.*, approval.*, tool.*, threat_intel.*, credential.*, report.*, api_key.manage]
  member:
    description: Reads the work, simulates policies and generates reports.
    scopable: true
    inherits: viewer
    permissions: [policy.simulate, injection.mark_false_positive, threat_intel.submit, report.generate, user.view]
  viewer:
    description: Reads the work and downloads reports.
    permissions: ["*.view", "*.view_*", report.download]
    except: [user.view, billing.view]
default_role: member

# A tenant may gather its members in groups, which hold roles, resource roles and grants.
groups: true

resources:
  agent:
    in: [tenant, environment]
    grantable: [view, update, view_permissions, manage_permissions, view_destinations, manage_destinations]
    guards: {create: register, delete: deregister}
  policy: {in: [tenant, environment]}
  tool: {in: [tenant, environment]}
  credential: {in: [tenant, environment]}
  approval: {in: [tenant, environment]}

guards:
  view_users: user.view
  invite_users: user.invite
  change_access: user.update_role
  remove_users: user.remove
  reset_mfa: user.reset_mfa
  manage_credentials: user.remove
  create_api_key: api_key.manage
  read_audit: audit.view
  manage_groups: user.update_role
  rename_tenant: settings.configure
