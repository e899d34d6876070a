# Run it with: ambit model test examples/quotas/model.test.yaml
model: model.yaml
plan: pro

settings:
  small_payment: {clerk_limit: 99.5}

people:
  tess: {role: treasurer}
  cleo: {role: clerk}

context: {rows: 10000, amount: 99.5}

allow:
  tess: {tenant: ["*"]}
  cleo: {tenant: ["*"]}

cases:
  one row too many:
    context: {rows: 10001}
    deny:
      tess: {tenant: [table.sync]}
      cleo: {tenant: [table.sync]}
  a larger payment:
    context: {amount: 99.51}
    deny:
      cleo: {tenant: [payment.send]}
