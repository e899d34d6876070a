package: wire
output: wire.gen.go
generate:
  models: true
  gin-server: true
  strict-server: true
compatibility:
  always-prefix-enum-values: true
output-options:
  exclude-tags: [Service]
  # Written by hand: checks are on every request of every app, and imports read their own bodies.
  exclude-operation-ids: [check, checkBulk, importUsers, importResources]
  skip-prune: true
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [MFA, IDs, SSO, SCIM, ACS, SP]
  prefer-skip-optional-pointer: true
  overlay:
    path: overlay.yaml
