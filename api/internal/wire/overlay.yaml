overlay: 1.0.0
x-speakeasy-jsonpath: rfc9535
info:
  title: What the Go server needs beyond the published document
  version: "1"
actions:
  - description: Credentials are read once, before any generated code runs.
    target: $.paths.*.parameters[?(@['$ref'] == '#/components/parameters/AmbitTenant' || @['$ref'] == '#/components/parameters/AmbitActor')]
    remove: true
  - target: $.paths.*.*.parameters[?(@['$ref'] == '#/components/parameters/IdempotencyKey')]
    remove: true
  - target: $.security
    remove: true
  - description: Failures and 202 are written in one place, so they need no type for each operation.
    target: $.paths.*.*.responses['202','401','403','404','409','422','default']
    remove: true
  - target: $.components.responses
    remove: true
  - description: These fields tell omission from the zero value.
    target: $.components.schemas['TenantChange','EnvironmentChange','UserChange','GroupChange','PlatformUserChange','ResourceChange','WebhookChange','NewSSOConnection','SSOConnectionChange'].properties.*
    update: {x-go-type-skip-optional-pointer: false}
  - target: $.components.schemas.*.properties[?(@.nullable == true)]
    update: {x-go-type-skip-optional-pointer: false}
  - target: $.components.schemas.*.allOf[*].properties[?(@.nullable == true)]
    update: {x-go-type-skip-optional-pointer: false}
  - target: $.components.schemas.Me.properties['created_at','last_login','mfa_enabled','environments']
    update: {x-go-type-skip-optional-pointer: false}
  - target: $.components.schemas['NewGrant','NewInvitation','NewAPIKey','NewSession','ResourceRole','GroupMembership'].properties.expires_at
    update: {x-go-type-skip-optional-pointer: false}
  - target: $.paths['/api/v1/audit'].get.parameters[?(@.name == 'since' || @.name == 'until')]
    update: {x-go-type-skip-optional-pointer: false}
  - target: $.components.schemas['Tenant','SSOAttributes']
    update: {x-go-type-skip-optional-pointer: false}
  - description: Webhooks are sent the same form.
    target: $.components.schemas.AuditEvent
    update: {x-go-type: events.Message, x-go-type-import: {path: github.com/ambit-authz/ambit/internal/directory/events}}
  - description: These are passed on as they are.
    target: $.components.schemas['BatchOperation','BatchResult','NewAuditEvent'].properties['body','data','details']
    update: {x-go-type: json.RawMessage, x-go-type-skip-optional-pointer: true}
  - target: $.components.schemas.ListMeta.properties.total
    update: {x-go-type-skip-optional-pointer: false}
  - description: These fields tell omission from null.
    target: $.components.schemas['ResourceChange','GroupChange','PlatformUserChange'].properties['owner_id','role']
    update: {x-go-type: "Clearable[string]", x-go-type-skip-optional-pointer: true}
  - target: $.components.schemas.ResourceChange.properties.parent
    update: {x-go-type: "Clearable[ObjectRef]", x-go-type-skip-optional-pointer: true}
  - description: The model gives these values their types.
    target: $.components.schemas.Values
    update: {x-go-type: "map[string]json.RawMessage"}
  - target: $.components.schemas['RequestValue','Setting'].properties['default','inherited']
    update: {x-go-type: json.RawMessage, x-go-type-skip-optional-pointer: true}
