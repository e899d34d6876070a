# Run it with: ambit model test examples/multitenant-rbac/model.test.yaml
model: model.yaml

custom_roles:
  librarian: [document.view, document.create, document.update, document.delete]
  reader: [document.view]
  treasurer: [billing.edit]
  recruiter: [user.view, user.invite]

# A person or a group has one role. To have several, or one role inside another, it joins the groups that hold them.
groups:
  it: {role: admin, members: [ivo]}
  product: {role: librarian, groups: [design]}
  design: {members: [dara]}
  readers: {role: reader, groups: [finance]}
  finance: {role: treasurer, members: [finn, hope]}

people:
  olga: {role: owner}
  ivo: {role: member}
  dara: {role: member}
  finn: {role: member}
  hope: {role: recruiter}
  newt: {role: member}
  stranger: {}

resources:
  document:charter: {}

allow:
  olga:
    everywhere: ["*"]
  ivo:
    everywhere: ["*"]
  dara:
    everywhere: [document.*]
  finn:
    everywhere: [billing.edit, document.view]
  hope:
    everywhere: [billing.edit, document.view, user.view, user.invite]
