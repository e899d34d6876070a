# A test of the default model. Run it with: ambit model test examples/default.test.yaml
# Every permission is asked for every person on every object. What "allow" does not state must be denied.
model: default # or a file beside this one, such as model.yaml
plan: pro
environments: [staging, production]

custom_roles:
  auditor: [audit.view, user.view]

people:
  olivia: {role: owner}
  jdoe: {role: manager, environments: [staging]}
  tom:
    role: viewer
    grants:
      agent:sales-bot: [manage_destinations]
  zoë:
    role: auditor
    resource_roles:
      assessment:annual-audit: reviewer
  sam: {role: manager, suspended: true}
  helpdesk: {platform_role: platform_support, support_grant: viewer}
  stranger: {}

resources:
  agent:sales-bot: {in: environment:staging}
  agent:billing-bot: {in: environment:production, owner: tom}
  assessment:annual-audit: {in: environment:production}
  finding:log-retention: {in: assessment:annual-audit}

allow:
  olivia:
    everywhere: ["*"]
  jdoe:
    tenant: &managing [user.view, user.invite, api_key.manage, audit.view]
    environment:staging: *managing
    within environment:staging: [agent.*, assessment.*, finding.*, note.*, environment.view]
  tom:
    everywhere: &reading [agent.view, assessment.view, finding.view, note.view, environment.view]
    agent:billing-bot: [agent.update] # as its owner
    agent:sales-bot: [agent.manage_destinations] # by a grant
  zoë:
    tenant: [audit.view, user.view]
    every environment: [audit.view, user.view]
    within assessment:annual-audit: ["*.view", note.create]
  helpdesk:
    everywhere: *reading

# Exceptions to the patterns above. Approvals need the enterprise plan.
deny:
  olivia:
    everywhere: [agent.approve]
  jdoe:
    everywhere: [agent.approve]
