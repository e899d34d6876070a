# Run it with: ambit model test examples/authzen/search/model.test.yaml
model: model.yaml

people:
  mia:
    role: manager
    resource_roles: {department:support: head}
  eli:
    role: employee
    resource_roles: {department:research: colleague}

resources:
  department:support: {}
  department:research: {}
  record:ticket: {in: department:support, owner: eli}
  record:rota: {in: department:support}
  record:paper: {in: department:research}

allow:
  mia:
    everywhere: [record.view]
    within department:support: [record.edit]
  eli:
    within department:research: [record.view]
    record:ticket: [record.*]
