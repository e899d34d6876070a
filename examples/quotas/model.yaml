# Limits that follow a tenant's plan, and a limit on payments that differs by role.
format: 1
name: quotas

permissions:
  table: [view, sync]
  payment: [send]

plans:
  free: []
  pro: []

conditions:
  within_quota:
    description: The sync is within the plan's limit on rows.
    request: {rows: int}
    settings:
      max_rows: {type: int, default: 100, plans: {pro: 10000}}
    when: rows <= max_rows
    required_for: [table.sync]
  small_payment:
    description: The amount is within what a clerk may send.
    request: {amount: double}
    settings:
      clerk_limit: {type: double, default: 250, tenant_editable: true}
    when: 0.0 < amount && amount <= clerk_limit

roles:
  treasurer: ["*"]
  clerk:
    permissions: [table.*]
    if: {small_payment: [payment.send]}
default_role: clerk
