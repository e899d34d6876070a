# Run it with: ambit model test examples/gdrive/model.test.yaml
model: model.yaml

groups:
  sales:
    groups: [field-sales]
    resource_roles: {folder:plans: viewer}
  field-sales:
    members: [fay]
    resource_roles: {document:prices: editor}
  everyone:
    resource_roles: {document:holidays: viewer}

people:
  kai:
    role: employee
    resource_roles: {folder:plans: keeper}
  fay: {role: employee}
  lou: {role: employee, groups: [sales]}
  nia: {role: employee}
  uma:
    role: employee
    resource_roles: {document:budget: viewer}
  stranger: {}

resources:
  folder:plans: {}
  folder:next-year: {in: folder:plans}
  document:budget: {in: folder:next-year, owner: nia}
  document:prices: {in: folder:plans}
  document:holidays: {}

allow:
  kai:
    tenant: &employee [people.view]
    within folder:plans: ["*"]
    document:holidays: &viewing [document.view]
  fay:
    tenant: *employee
    within folder:plans: ["*.view"] # as Field sales is in Sales
    document:prices: [document.update]
    document:holidays: *viewing
  lou:
    tenant: *employee
    within folder:plans: ["*.view"]
    document:holidays: *viewing
  nia:
    tenant: *employee
    document:budget: [document.view, document.update, document.delete, document.share, document.transfer]
    document:holidays: *viewing
  uma:
    tenant: *employee
    document:budget: *viewing
    document:holidays: *viewing

deny:
  kai:
    everywhere: [document.transfer]
