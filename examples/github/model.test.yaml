# Run it with: ambit model test examples/github/model.test.yaml
model: model.yaml

groups:
  platform:
    members: [pia]
    groups: [databases]
    resource_roles: {repository:engine: maintainer}
  databases:
    members: [dev, sol]
    resource_roles: {repository:storage: admin}
  security:
    role: base_read
    members: [ren]
  everyone:
    resource_roles: {repository:handbook: triager}

people:
  ola: {role: owner}
  pia: {role: member}
  dev: {role: member}
  ren: {role: member}
  wes: {role: base_write}
  sol: {role: member, suspended: true}
  cal:
    role: outside_collaborator
    resource_roles: {repository:engine: writer}
  stranger: {}

resources:
  repository:engine: {}
  repository:storage: {}
  repository:handbook: {}

# On the tenant, a repository's permission says that the person has it on every repository.
allow:
  ola:
    everywhere: ["*"]
  pia: # A team gets nothing from the teams in it.
    everywhere: &member [people.view, repository.create]
    repository:engine: &maintaining [repository.read, repository.triage, repository.push, repository.maintain]
    repository:handbook: &triaging [repository.read, repository.triage]
  dev:
    everywhere: *member
    repository:engine: *maintaining # as Databases is in Platform
    repository:storage: [repository.*]
    repository:handbook: *triaging
  ren:
    everywhere: [people.view, repository.create, repository.read]
    repository:handbook: *triaging
  wes:
    everywhere: [people.view, repository.create, repository.read, repository.triage, repository.push]
  cal: # An outside collaborator is a member of the tenant, and so is in everyone.
    repository:engine: [repository.read, repository.triage, repository.push]
    repository:handbook: *triaging
