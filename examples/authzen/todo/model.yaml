# A shared list of things to do, as in AuthZEN's Todo scenario. An editor changes and deletes what they own,
# an admin deletes anything, and an evil genius changes anything. A second role comes through a group.
format: 1
name: todo

permissions:
  user: [can_read_user]
  todo: [can_read_todos, can_create_todo, can_update_todo, can_delete_todo]

roles:
  admin: {inherits: editor, permissions: [todo.can_delete_todo]}
  evil_genius: {inherits: editor, permissions: [todo.can_update_todo]}
  editor: {inherits: viewer, permissions: [todo.can_create_todo]}
  viewer: [user.can_read_user, todo.can_read_todos]
default_role: viewer

groups: true

resources:
  todo:
    owner:
      permissions: [can_update_todo, can_delete_todo]
      roles: [admin, evil_genius, editor]

authzen:
  action_names: short
  on_tenant: [user]
