# Every shape that the built-in models lack: types that hold themselves and each other, owners and
# grants on resources that hold others, tenant-level permissions on resources in environments,
# a feature in no plan, and names that zed warns about or that are keywords under other flags.
format: 1
name: tangled
description: 'Quotes " and \ and */ and // END AMBIT MODEL, 日本語 and 🙂'
permissions:
  folder: [view, edit, move_folder, export]
  doc: [view, edit, sign]
  import: [run]
  org: [rename_tenant, audit]
tenant_level: [folder.edit, doc.sign, org.*]
features:
  exports: [folder.export, doc.sign]
  someday: [org.audit]
  unused: []
plans:
  a: []
  b: [exports, unused]
roles:
  boss: {permissions: ["*"], except: [import.run]}
  partial: {scopable: true, inherits: use, permissions: [folder.edit, doc.sign, org.audit]}
  use: {scopable: true, permissions: ["*.view"]}
  all: [import.run, folder.export, org.rename_tenant]
  nobody:
default_role: use
resources:
  folder:
    in: [tenant, environment, folder, doc]
    roles:
      keeper: ["*"]
      any: [view, doc.view]
    owner: [edit, export, doc.edit]
    grantable: [view, export]
    guards: {view: owner_only, update: edit}
  doc:
    in: [folder]
    roles:
      signer: [sign, folder.view]
    owner: [view]
    grantable: [edit, sign]
  import: {in: [environment, doc], owner: [run]}
  empty:
environment_guards: {view: org.audit}
platform_roles:
  root: {everything: true}
  use: [doc.view, org.audit]
  helper: {powers: [support]}
support_roles: [use, all, nobody]
guards: {create_api_key: any_member, read_audit: org.audit}
routes:
  GET /: public
  GET /docs/new: authenticated
  GET /docs/:id: {requires: view, resource_type: doc, resource_param: id}
  POST /envs/:env/things:run: {requires: import.run, resource_type: environment, resource_param: env}
