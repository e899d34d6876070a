# A team's own model. It has what the built-in ones lack: a type that holds itself, grants on an
# object that holds others, and a support role that may hand out access.
format: 1
name: clinic

permissions:
  assessment: [view, create, update, delete, share]
  folder: [view, create, update, delete]
  scan: [view, create, delete, publish]
  staff: [view, hire, assign]
  log: [read]
tenant_level: [staff.*, log.*]

roles:
  director:
    permissions: ["*"]
  doctor:
    scopable: true
    inherits: nurse
    permissions: [assessment.*, folder.*, scan.*, staff.*]
  nurse:
    scopable: true
    permissions: ["*.view", scan.create]
    except: [staff.view]
default_role: nurse

resources:
  assessment:
    in: [environment]
    roles:
      attending:
        permissions: [view, update, share, folder.*, scan.*]
      consulted:
        permissions: ["*.view"]
  folder:
    in: [assessment, folder]
    owner: [view, update, delete]
    grantable: [view, update]
  scan:
    in: [tenant, folder]
    owner: [view, publish]
    grantable: [view, publish]

features:
  sharing: [scan.publish]
plans:
  basic: []
  imaging: [sharing]

platform_roles:
  operator:
    everything: true
  helpdesk:
    powers: [list_tenants, support]
support_roles: [doctor]

groups: true

guards:
  manage_groups: staff.assign
  view_users: staff.view
  invite_users: staff.hire
  change_access: staff.assign
  remove_users: staff.assign
  reset_mfa: staff.assign
  manage_credentials: staff.assign
  create_api_key: any_member
  read_audit: log.read
