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
  # These two are on every request of every app, so their handlers are written by hand.
  exclude-operation-ids: [check, checkBulk]
  skip-prune: true
  name-normalizer: ToCamelCaseWithInitialisms
  additional-initialisms: [MFA, IDs]
  prefer-skip-optional-pointer: true
  overlay:
    path: overlay.yaml
