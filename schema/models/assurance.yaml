# An Ambit access model. docs/model-format.md describes every key.
format: 1
name: assurance
description: AI risk assessments, with roles on each assessment and three plans.

permissions:
  assessment: [view, create, update, delete, share, export]
  system: [view, create, update, delete, export]
  risk: [view, create, update, delete, export]
  finding: [view, create, update, delete, export]
  evidence: [view, create, update, delete, export]
  agent: [view, create, update, delete, approve]
  note: [view, create]
  control_test: [view, create, update, delete]
  workpaper: [view, create, update, delete]
  framework: [view]
  ai: [assist, analyze]
  user: [view, manage]
  session: [manage]
  audit: [view]
  settings: [configure]

tenant_level: ["*"]

roles:
  administrator:
    description: Runs the tenant and its people.
    permissions: ["*"]
  advanced:
    description: Works on every assessment.
    permissions: ["*"]
    except: [user.*, session.*, audit.*, settings.*]
  standard:
    description: Reads every assessment.
    permissions: [assessment.view, system.view, risk.view, finding.view, evidence.view, note.view, framework.view, ai.assist]
  subscriber:
    description: Has only what they own, and the assessments shared with them.
default_role: subscriber

# A tenant may gather its members in groups, which hold roles, resource roles and grants.
groups: true

resources:
  assessment:
    in: [tenant]
    roles:
      lead_assessor:
        description: Runs the assessment and chooses who works on it.
        permissions: ["*"]
        except: [create]
      contributor:
        description: Adds to the assessment and edits it.
        inherits: reviewer
        permissions: ["*.create", "*.update"]
        except: [create]
      reviewer:
        description: Reads the assessment and writes notes.
        inherits: viewer
        permissions: [note.create]
      viewer:
        description: Reads the assessment.
        permissions: ["*.view"]
  system: {in: [tenant, assessment], owner: [view, update]}
  risk: {in: [tenant, assessment], owner: [view, update]}
  finding: {in: [tenant, assessment], owner: [view, update]}
  evidence: {in: [tenant, assessment], owner: [view, update]}
  agent: {in: [tenant, assessment], owner: [view, update]}
  note: {in: [assessment]}
  control_test: {in: [assessment]}
  workpaper: {in: [assessment]}

features:
  exports: ["*.export"]
  ai_analysis: [ai.analyze]
  control_testing: [control_test.*, workpaper.*]
  agentic: [agent.*]
plans:
  core: []
  professional: [exports, ai_analysis, control_testing]
  enterprise: [exports, ai_analysis, control_testing, agentic]

platform_roles:
  platform_ops_admin:
    description: Creates, changes and deletes tenants and sets their plans. Sees none of their data.
    powers: [list_tenants, manage_tenants, change_plans]
  platform_support_admin:
    description: Enters a tenant under a time-boxed support grant.
    powers: [list_tenants, support]
support_roles: [standard, advanced]

guards:
  view_users: user.view
  invite_users: user.manage
  change_access: user.manage
  remove_users: user.manage
  reset_mfa: user.manage
  manage_credentials: session.manage
  create_api_key: user.manage
  read_audit: audit.view
  manage_groups: user.manage
  rename_tenant: settings.configure
