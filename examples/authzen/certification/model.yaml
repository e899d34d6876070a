# The policy that AuthZEN's certification scenario asks a decision point to load. It takes a property of each of the
# subject, the action and the resource.
format: 1
name: certification

permissions:
  record: [read, write, delete]

conditions:
  active:
    description: The record has not been archived.
    request:
      status: &status {type: string, default: active, from: resource.properties.status}
    when: status != "archived"
  archived:
    description: The record has been archived.
    request:
      status: *status
    when: status == "archived"
  acting_as_admin:
    description: The product says that the person is acting as an administrator.
    request:
      role: {type: string, default: "", from: subject.properties.role}
    when: role == "admin"
  soft_delete:
    description: The deletion can be undone.
    request:
      soft: {type: bool, default: false, from: action.properties.soft}
    when: soft

roles:
  writer:
    permissions: [record.read]
    if:
      active: [record.write]
      acting_as_admin: [record.write]
      soft_delete: [record.delete]
  archivist:
    permissions: [record.read]
    if:
      archived: [record.write]
      acting_as_admin: [record.write]
default_role: writer

resources:
  record: {}

authzen:
  action_names: short
