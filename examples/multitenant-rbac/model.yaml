# A product whose customers define their own roles, and give them to nested groups.
format: 1
name: multitenant-rbac

permissions:
  document: [view, create, update, delete]
  billing: [edit]
  user: [view, invite, delete]
  access: [manage]

roles:
  # No group can hold the owner role, so admin is a second role with the same permissions.
  owner: ["*"]
  admin: ["*"]
  member: []
default_role: member

groups: true

resources:
  document: {}

guards:
  view_users: user.view
  invite_users: user.invite
  remove_users: user.delete
  change_access: access.manage
  manage_roles: access.manage
  manage_groups: access.manage
