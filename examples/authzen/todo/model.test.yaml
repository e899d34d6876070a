# Run it with: ambit model test examples/authzen/todo/model.test.yaml
model: model.yaml

groups:
  geniuses: {role: evil_genius, members: [ada]}

people:
  ada: {role: admin}
  abe: {role: admin}
  eli: {role: editor}
  val: {role: viewer}

resources:
  todo:shopping: {owner: eli}
  todo:laundry: {owner: val}

allow:
  ada:
    everywhere: ["*"]
  abe:
    everywhere: ["*.can_read_*", todo.can_create_todo, todo.can_delete_todo]
  eli:
    everywhere: ["*.can_read_*", todo.can_create_todo]
    todo:shopping: [todo.can_update_todo, todo.can_delete_todo]
  # A viewer gets nothing from owning a todo.
  val:
    everywhere: ["*.can_read_*"]
