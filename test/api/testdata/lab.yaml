# A model with conditions in every place that takes one, beside scopes, groups, plans and staff.
format: 1
name: lab

permissions:
  assessment: [view, create, update, delete, share]
  folder: [view, create, update, delete]
  scan: [view, create, delete, publish]
  staff: [view, hire, assign]
  log: [read]
tenant_level: [staff.*, log.*]

conditions:
  on_site:
    description: The request comes from one of the lab's networks.
    request: {ip: ipaddress}
    settings:
      networks: {type: list<string>, default: [127.0.0.0/8, 10.0.0.0/8], tenant_editable: true}
    when: networks.exists(n, ip.in_cidr(n))
    required_for: [scan.publish, staff.hire, folder.update]
  unsealed:
    description: The case has not been sealed.
    request:
      status: {type: string, default: open, from: resource.properties.status}
    when: status != "sealed"
  short:
    request:
      pages: int
      per_sheet: {type: int, default: 1, from: action.properties.layout.per_sheet}
    settings:
      max_sheets: {type: int, default: 10, plans: {imaging: 100}}
    when: pages / per_sheet <= max_sheets

roles:
  director: ["*"]
  doctor:
    scopable: true
    inherits: nurse
    permissions: [assessment.*, folder.create, scan.create, staff.*]
    if:
      unsealed: [scan.delete, scan.publish]
      short: [scan.delete, folder.delete]
  nurse:
    scopable: true
    permissions: [assessment.view, staff.assign]
    if:
      unsealed: [folder.view, scan.create, log.read]
      short: [staff.view]
default_role: nurse

resources:
  assessment:
    in: [environment]
    roles:
      attending:
        permissions: [view, share, folder.view, folder.create, scan.view]
        if: {unsealed: [update, folder.update, scan.*]}
      consulted:
        permissions: [view]
        if: {short: [folder.view, scan.view]}
  folder:
    in: [assessment, folder]
    owner:
      permissions: [view]
      if: {unsealed: [update, delete]}
      roles: [doctor]
    grantable: [view, update]
  scan:
    in: [tenant, folder]
    owner:
      permissions: [view, delete]
      if: {short: [publish]}
      roles: [nurse, doctor]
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
support_roles: [doctor, nurse]

groups: true

guards:
  manage_groups: staff.assign
  manage_conditions: staff.hire
  view_users: staff.view
  invite_users: staff.hire
  change_access: staff.assign
  remove_users: staff.assign
  reset_mfa: staff.assign
  manage_credentials: staff.assign
  create_api_key: any_member
  read_audit: log.read
