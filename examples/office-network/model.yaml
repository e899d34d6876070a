# Documents that open only from the networks that each customer lists, and export only in office hours.
format: 1
name: office-network

permissions:
  document: [view, create, update, delete, share, export]
  people: [view, manage]
  account: [manage]
tenant_level: [people.*, account.*]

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
  office_hours:
    description: It is a weekday, between the tenant's opening and closing hours.
    settings:
      time_zone: {type: string, default: UTC, tenant_editable: true}
      opens: {type: int, default: 8, tenant_editable: true}
      closes: {type: int, default: 18, tenant_editable: true}
    when: |
      now.getDayOfWeek(time_zone) in [1, 2, 3, 4, 5] &&
      opens <= now.getHours(time_zone) && now.getHours(time_zone) < closes

roles:
  admin: ["*"]
  employee: [document.create, people.view]
default_role: employee

groups: true

resources:
  document:
    owner: [view, update, delete, share]
    roles:
      editor:
        permissions: [view, update]
        if: {office_hours: [export]}
      viewer: [view]

# A condition binds permissions. An operation without a guard needs only the owner role, and would work from anywhere.
environment_guards: {view: people.view, create: account.manage, update: account.manage, delete: account.manage}
guards:
  view_users: people.view
  invite_users: people.manage
  change_access: people.manage
  remove_users: people.manage
  manage_groups: people.manage
  reset_mfa: people.manage
  manage_roles: people.manage
  manage_credentials: people.manage
  create_api_key: people.view
  manage_conditions: account.manage
  read_audit: account.manage
  rename_tenant: account.manage
  transfer_tenant: account.manage
  delete_tenant: account.manage

routes:
  GET /documents/:id: {requires: document.view, resource_type: document, resource_param: id}
