# Conditions of every sort that the console shows, with a setting of each sort that it has a control for.
format: 1
name: conditions

permissions:
  doc: [view, create, update, delete, share, export]
  people: [view, manage]
  policy: [manage]
tenant_level: [people.*, policy.*]

plans:
  free: []
  pro: []

conditions:
  office_network:
    description: The request comes from one of the tenant's networks.
    request: {ip: ipaddress}
    settings:
      networks:
        description: The networks of the tenant's offices and VPN.
        type: list<string>
        default: ["0.0.0.0/0", "::/0"]
        tenant_editable: true
    when: networks.exists(n, ip.in_cidr(n))
    required_for: ["*"]
  small_export:
    description: The export is within the tenant's limits.
    request:
      rows: int
      format: {type: string, default: csv}
    settings:
      max_rows: {type: int, default: 100, plans: {pro: 10000}}
      own_limit: {type: int, default: 50, plans: {pro: 5000}, tenant_editable: true}
      banned_format: {type: string, default: exe, tenant_editable: true}
      paused: {type: bool, default: false, tenant_editable: true}
    when: |
      !paused && format != banned_format &&
      rows <= max_rows && rows <= own_limit
  draft:
    description: The document is still a draft.
    request: {is_draft: bool}
    when: is_draft

roles:
  admin: ["*"]
  manager:
    permissions: [doc.view, doc.create, people.*]
    if: {small_export: [doc.export]}
  author: [doc.create]
  guest: [people.view]
default_role: guest

groups: true

resources:
  doc:
    owner:
      permissions: [view, share]
      if: {draft: [update]}
      roles: [admin, author]
    roles:
      reader:
        permissions: [view]
        if: {small_export: [export]}

platform_roles:
  platform_admin: {everything: true}

guards:
  view_users: people.view
  invite_users: people.manage
  change_access: people.manage
  manage_groups: people.manage
  manage_roles: people.manage
  manage_conditions: policy.manage
  create_api_key: any_member
