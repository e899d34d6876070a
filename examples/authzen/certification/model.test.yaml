# Run it with: ambit model test examples/authzen/certification/model.test.yaml
model: model.yaml

people:
  alice: {role: writer}
  bob: {role: archivist}

resources:
  record:record-1: {}
  record:record-2: {}

allow:
  alice: {everywhere: [record.read, record.write]}
  bob: {everywhere: [record.read]}

cases:
  archived:
    context: {status: archived}
    allow:
      bob: {everywhere: [record.write]}
    deny:
      alice: {everywhere: [record.write]}
  archived, as an administrator:
    context: {status: archived, role: admin}
    allow:
      bob: {everywhere: [record.write]}
  a soft delete:
    context: {soft: true}
    allow:
      alice: {everywhere: [record.delete]}
