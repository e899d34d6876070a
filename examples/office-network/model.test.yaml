# Run it with: ambit model test examples/office-network/model.test.yaml
model: model.yaml

settings:
  office_network: {networks: [192.168.0.0/24, "2001:db8::/32"]}
  office_hours: {time_zone: Europe/Berlin}

people:
  ada: {role: admin}
  eli:
    role: employee
    resource_roles: {document:plan: editor}
  val:
    role: employee
    resource_roles: {document:plan: viewer}
  stranger: {}

resources:
  document:plan: {}
  document:diary: {owner: val}

# A Monday at 09:30 in Berlin, in the office.
context: {ip: 192.168.0.7, now: 2030-01-07T08:30:00Z}

allow:
  ada:
    everywhere: ["*"]
  eli:
    everywhere: &employee [document.create, people.view]
    document:plan: [document.view, document.update, document.export]
  val:
    everywhere: *employee
    document:plan: [document.view]
    document:diary: [document.view, document.update, document.delete, document.share]

cases:
  over IPv6:
    context: {ip: "2001:db8::7"}
  in the evening:
    context: {now: 2030-01-07T17:00:00Z}
    deny: &no_export
      eli: {everywhere: [document.export]}
  on a Sunday:
    context: {now: 2030-01-06T08:30:00Z}
    deny: *no_export
  from home:
    context: {ip: 192.168.1.7}
    deny: &nothing
      ada: {everywhere: ["*"]}
      eli: {everywhere: ["*"]}
      val: {everywhere: ["*"]}
  from nowhere:
    context: {ip: null}
    deny: *nothing
