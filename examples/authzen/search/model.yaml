# Records that belong to departments, as in AuthZEN's Search scenario. People see the records of their own department,
# and its head edits them. A manager sees all records. Only a record's owner deletes it.
format: 1
name: search

permissions:
  record: [view, edit, delete]

roles:
  manager: [record.view]
  employee: []
  contractor: []
default_role: employee

resources:
  department:
    roles:
      head: [record.view, record.edit]
      colleague: [record.view]
  record:
    in: [department]
    owner: ["*"]

authzen:
  action_names: short
