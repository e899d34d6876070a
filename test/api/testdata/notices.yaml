# A permission with tenant level, on a type of resource that may lie in no environment.
format: 1
name: notices
permissions:
  notice: [view, create, update, delete]
tenant_level: [notice.view]
roles:
  admin: {permissions: ["*"]}
  editor: {scopable: true, permissions: [notice.view, notice.update]}
default_role: editor
resources:
  notice:
    in: [tenant, environment]
