# The model of these tests: folders that nest, a condition, groups and support staff.
format: 1
permissions:
  doc: [view, create, update, delete, export]
  folder: [view, create, update, delete]
  environment: [view, create, update, delete]
  user: [view]
  billing: [view]
tenant_level: [environment.create, user.*, billing.*]

conditions:
  office_network:
    description: The request comes from one of the tenant's networks.
    request: {ip: ipaddress}
    settings:
      networks: {type: list<string>, default: ["10.0.0.0/8"], tenant_editable: true}
    when: networks.exists(n, ip.in_cidr(n))

roles:
  owner: ["*"]
  editor:
    scopable: true
    permissions: [doc.view, doc.update, folder.view]
    if: {office_network: [doc.export]}
  viewer:
    scopable: true
    permissions: [doc.view]
  guest: [environment.view]
default_role: guest
groups: true

resources:
  folder:
    in: [tenant, environment, folder]
    roles:
      reader: ["*.view"]
  doc:
    in: [tenant, environment, folder]
    owner: [view, update]
    grantable: [view, update]

platform_roles:
  support:
    powers: [list_tenants, support]
support_roles: [viewer]
guards:
  view_users: user.view
