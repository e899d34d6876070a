# The model of the client's tests. It has nested resources, a condition and staff, so that every route has something to do.
format: 1
name: client-tests

permissions:
  folder: [view, create, update, delete, share]
  doc: [view, create, update, delete, share, export]
  environment: [view, create, update, delete]
  billing: [view]
tenant_level: [environment.create, billing.view]

conditions:
  small:
    request: {rows: int}
    settings:
      most: {type: int, default: 100, tenant_editable: true}
    when: rows <= most
    required_for: [doc.export]

roles:
  admin: ["*"]
  editor:
    scopable: true
    permissions: [folder.*, doc.*, environment.view]
  guest:
    scopable: true
    permissions: [environment.view]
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

plans:
  free: []
  pro: []

platform_roles:
  helpdesk:
    powers: [list_tenants, support]
support_roles: [editor]
