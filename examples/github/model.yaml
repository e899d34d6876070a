# Code hosting in the manner of GitHub. A tenant is an organization, and a group is a team.
format: 1
name: github

permissions:
  repository: [read, triage, push, maintain, administer, create]
  people: [view, manage]

# An organization's base permission is the tenant role that it gives its members.
roles:
  owner:
    description: Administers the organization and all its repositories.
    permissions: ["*"]
  base_admin:
    description: Administers every repository.
    inherits: base_write
    permissions: [repository.*]
  base_write:
    description: Pushes to every repository.
    inherits: base_read
    permissions: [repository.triage, repository.push]
  base_read:
    description: Reads every repository.
    inherits: member
    permissions: [repository.read]
  member:
    description: Sees the organization's people and teams, and creates repositories.
    permissions: [people.view, repository.create]
  outside_collaborator:
    description: Has only what single repositories give.
default_role: member

groups: true

resources:
  repository:
    # A person or a team holds one of these on a repository. Its creator is its admin.
    roles:
      admin: {inherits: maintainer, permissions: [administer]}
      maintainer: {inherits: writer, permissions: [maintain]}
      writer: {inherits: triager, permissions: [push]}
      triager: {inherits: reader, permissions: [triage]}
      reader: [read]
    guards: {view: read, update: maintain, delete: administer, share: administer}

guards:
  view_users: people.view
  invite_users: people.manage
  change_access: people.manage
  remove_users: people.manage
  manage_groups: people.manage
