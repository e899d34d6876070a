openapi: 3.0.3
info:
  title: Ambit
  version: "1"
  license: {name: Apache-2.0, url: "https://www.apache.org/licenses/LICENSE-2.0"}
  description: |
    Ambit keeps a product's tenants, environments, people and resources, and answers "may this person do this?"
    through SpiceDB.

    - A success is `{"data", "meta"}` and a failure is `{"error", "meta"}`. Lists take `limit` and `cursor`, and give
      `meta.next_cursor` while there is more.
    - A change that is recorded, but that SpiceDB has not yet taken, answers 202. Do not repeat it.
    - A change that has an `Idempotency-Key` is safe to send again: it is made once.
    - IDs are your own and case-sensitive: UTF-8 without control characters, up to 256 bytes (64 for tenants).
      Percent-encode them in paths and in the `Ambit-Tenant` and `Ambit-Actor` headers.
    - A body is at most 1 MiB. Unknown fields and query parameters are refused. An optional field that is `null` counts
      as omitted, unless its description says otherwise.
    - `x-guard` on each operation names what the caller needs. `model:NAME` is the permission that the access model
      gives that operation, `object:NAME` the one that the object's type gives it, and `platform:NAME` a power of a
      platform role. `owner` is the model's owner role. An admin service key passes every guard.
servers:
  - url: /
security:
  - bearer: []
tags:
  - {name: Checks, description: "Decisions, explanations and lookups."}
  - {name: Tenants, description: "Your customers, each sealed from the others."}
  - {name: Environments, description: The parts of a tenant to which a member can be limited.}
  - {name: Resources, description: "Objects of the model's types, with their owners and resource roles."}
  - {name: Users, description: "A tenant's members, with their roles, scopes and grants."}
  - {name: Groups, description: "Sets of members, which may be nested, and which hold roles and grants for them."}
  - {name: Invitations, description: Offers of membership.}
  - {name: Roles, description: "The access model, and each tenant's custom roles."}
  - {name: Conditions, description: "Each tenant's settings for the model's conditions."}
  - {name: Credentials, description: API keys and sessions.}
  - {name: Sign-on, description: "Each tenant's own identity provider and SCIM tokens, and signing people in for your product."}
  - {name: Platform, description: "Your own staff, and their time-boxed access to tenants."}
  - {name: Audit, description: "The record of every change, and of who holds what."}
  - {name: Events, description: "The feed of audit events, and webhooks that are sent them."}
  - {name: Batches, description: Many changes made as one.}
  - {name: Imports, description: People and resources from CSV files and Excel workbooks.}
  - {name: Service, description: "Health, metrics and this document."}

paths:
  /api/v1/check:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: check
      tags: [Checks]
      x-guard: self_or_view_users
      summary: Ask whether a person may do something
      description: >-
        An unknown user or object is `false`. A permission that the model lacks, or that cannot be asked on
        the object's type, is a 422. So is a value in `context` that no condition declares, or that has the wrong type. When Ambit cannot know, it answers 503.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/CheckRequest"}}}
      responses:
        "200":
          description: The decision.
          content: {application/json: {schema: {$ref: "#/components/schemas/DecisionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/check/bulk:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: checkBulk
      tags: [Checks]
      x-guard: self_or_view_users
      summary: Ask up to 1,000 questions on one snapshot
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/BulkCheckRequest"}}}
      responses:
        "200":
          description: The decisions, in the order asked.
          content: {application/json: {schema: {$ref: "#/components/schemas/DecisionListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/check/explain:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: explainCheck
      tags: [Checks]
      x-guard: self_or_view_users
      summary: Ask, and learn why
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/CheckRequest"}}}
      responses:
        "200":
          description: The decision and its reason.
          content: {application/json: {schema: {$ref: "#/components/schemas/ExplanationResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/lookup/resources:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: lookupResources
      tags: [Checks]
      x-guard: self_or_view_users
      summary: List the objects on which a person has a permission
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/LookupResourcesRequest"}}}
      responses:
        "200":
          description: A page of objects, in a stable order.
          content: {application/json: {schema: {$ref: "#/components/schemas/FoundResourceListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/lookup/users:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: lookupUsers
      tags: [Checks]
      x-guard: model:view_users
      summary: List the people who have a permission on an object
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/LookupUsersRequest"}}}
      responses:
        "200":
          description: A page of people, in a stable order.
          content: {application/json: {schema: {$ref: "#/components/schemas/PersonListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/lookup/permissions:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: lookupPermissions
      tags: [Checks]
      x-guard: self_or_view_users
      summary: List what a person may do to an object
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/LookupPermissionsRequest"}}}
      responses:
        "200":
          description: The permissions.
          content: {application/json: {schema: {$ref: "#/components/schemas/PermissionListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/lookup/filter:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: lookupFilter
      tags: [Checks]
      x-guard: self_or_view_users
      summary: Describe where a person has a permission, for a query of your own
      description: >-
        Its size follows what the person holds, and not how many resources there are. A person who asks about someone else must
        be able to view every object of the type.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/LookupFilterRequest"}}}
      responses:
        "200":
          description: The filter.
          content: {application/json: {schema: {$ref: "#/components/schemas/FilterResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/batch:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: batch
      tags: [Batches]
      x-guard: any_credential
      summary: Make up to 1,000 changes in one tenant, all or none
      description: >-
        The operations run in order, and each meets the guards that it would meet alone after those before it. If one fails, nothing is changed,
        and the answer has its status and its code, and names it as `operations[N]`, counting from 0.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/BatchRequest"}}}
      responses:
        "200":
          description: What each operation answered, in order.
          content: {application/json: {schema: {$ref: "#/components/schemas/BatchResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/BatchResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/tenants:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createTenant
      tags: [Tenants]
      x-guard: platform:manage_tenants
      summary: Create a tenant with its first owner
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewTenant"}}}
      responses:
        "201":
          description: The tenant.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listTenants
      tags: [Tenants]
      x-guard: platform:list_tenants
      summary: List tenants
      description: >-
        `user_id` needs an admin service key, a platform role that carries everything, or an admin key that acts for that person.
      parameters:
        - {name: q, in: query, description: "Text to find in the ID or the name, whatever its case and accents.", schema: {type: string}}
        - {name: user_id, in: query, description: "Only the tenants of which this person is a member, each with their role.", schema: {type: string, minLength: 1}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of tenants.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/tenants/{id}:
    parameters:
      - $ref: "#/components/parameters/TenantID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getTenant
      tags: [Tenants]
      x-guard: member
      summary: Get a tenant
      responses:
        "200":
          description: The tenant.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    put:
      operationId: putTenant
      tags: [Tenants]
      x-guard: platform:manage_tenants
      summary: Create a tenant, or make it as the body says
      description: >-
        A name that is left out becomes the ID. A tenant that exists keeps its plan and its owners unless the body names them.
        An `owner` who is not one yet becomes one, which needs an admin service key. A repeat changes nothing and logs nothing.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewTenant"}}}
      responses:
        "200":
          description: It existed, and is now as the body says.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "201":
          description: It was created.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    patch:
      operationId: updateTenant
      tags: [Tenants]
      x-guard: model:rename_tenant
      summary: Rename a tenant or change its plan
      description: Only an admin service key, or a platform role that may change plans, can set `plan`.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/TenantChange"}}}
      responses:
        "200":
          description: The tenant.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/TenantResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteTenant
      tags: [Tenants]
      x-guard: model:delete_tenant
      summary: Delete a tenant and everything in it
      description: A new tenant with the same ID inherits nothing.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/tenants/{id}/transfer:
    parameters:
      - $ref: "#/components/parameters/TenantID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: transferTenant
      tags: [Tenants]
      x-guard: model:transfer_tenant
      summary: Make another member the owner
      description: The previous owner takes the model's next role.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Transfer"}}}
      responses:
        "200":
          description: The new owner.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/environments:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createEnvironment
      tags: [Environments]
      x-guard: object:create
      summary: Create an environment
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewEnvironment"}}}
      responses:
        "201":
          description: The environment.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listEnvironments
      tags: [Environments]
      x-guard: object:view
      summary: List environments
      description: A person's list holds only what they may view.
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of environments.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/environments/{id}:
    parameters:
      - $ref: "#/components/parameters/EnvironmentID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getEnvironment
      tags: [Environments]
      x-guard: object:view
      summary: Get an environment
      responses:
        "200":
          description: The environment.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    put:
      operationId: putEnvironment
      tags: [Environments]
      x-guard: object:create
      summary: Create an environment, or make it as the body says
      description: >-
        A name that is left out becomes the ID. If the environment exists, the guard is `object:update`.
        A repeat changes nothing and logs nothing.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewEnvironment"}}}
      responses:
        "200":
          description: It existed, and is now as the body says.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "201":
          description: It was created.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    patch:
      operationId: updateEnvironment
      tags: [Environments]
      x-guard: object:update
      summary: Rename an environment
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentChange"}}}
      responses:
        "200":
          description: The environment.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/EnvironmentResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteEnvironment
      tags: [Environments]
      x-guard: object:delete
      summary: Delete an empty environment
      description: One that holds resources is a 409.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/resources/{type}:
    parameters:
      - $ref: "#/components/parameters/ResourceType"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createResource
      tags: [Resources]
      x-guard: object:create
      summary: Create a resource
      description: >-
        A person who creates a resource owns it unless `owner_id` says otherwise, and gets its first resource
        role.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewResource"}}}
      responses:
        "201":
          description: The resource.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listResources
      tags: [Resources]
      x-guard: object:view
      summary: List the resources of a type
      description: A person's list holds only what they may view.
      parameters:
        - {name: q, in: query, description: "Text to find in the ID or the name, whatever its case and accents.", schema: {type: string}}
        - {name: parent_type, in: query, description: The type of the object that parent_id names., schema: {type: string}}
        - {name: parent_id, in: query, description: Only those directly in this object., schema: {type: string}}
        - {name: owner_id, in: query, description: Only those that this person owns., schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of resources.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/resources/{type}/{id}:
    parameters:
      - $ref: "#/components/parameters/ResourceType"
      - $ref: "#/components/parameters/ResourceID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getResource
      tags: [Resources]
      x-guard: object:view
      summary: Get a resource
      responses:
        "200":
          description: The resource.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    put:
      operationId: putResource
      tags: [Resources]
      x-guard: object:create
      summary: Create a resource, or make it as the body says
      description: >-
        What the body leaves out takes its default, except that a person who names no owner leaves the owner as it is. If the
        resource exists, the guards are those of `PATCH`. Its roles, grants and contents stay. A repeat changes nothing and logs nothing.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewResource"}}}
      responses:
        "200":
          description: It existed, and is now as the body says.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "201":
          description: It was created.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    patch:
      operationId: updateResource
      tags: [Resources]
      x-guard: object:update
      summary: Rename or move a resource, or change its owner
      description: >-
        Moving it or changing its owner needs delete on it. A move also needs create at the destination.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ResourceChange"}}}
      responses:
        "200":
          description: The resource.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteResource
      tags: [Resources]
      x-guard: object:delete
      summary: Delete a resource and what lies in it
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/resources/{type}/{id}/members:
    parameters:
      - $ref: "#/components/parameters/ResourceType"
      - $ref: "#/components/parameters/ResourceID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listResourceMembers
      tags: [Resources]
      x-guard: object:view
      summary: List who holds a role on a resource
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of role holders.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceMemberListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/resources/{type}/{id}/members/{user_id}:
    parameters:
      - $ref: "#/components/parameters/ResourceType"
      - $ref: "#/components/parameters/ResourceID"
      - $ref: "#/components/parameters/MemberID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    put:
      operationId: putResourceMember
      tags: [Resources]
      x-guard: object:share
      summary: Give a member a role on a resource
      description: It replaces the role that they held there, and holds on everything in the resource.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ResourceRole"}}}
      responses:
        "200":
          description: The role holder.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceMemberResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceMemberResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteResourceMember
      tags: [Resources]
      x-guard: object:share
      summary: Take away a member's role on a resource
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/resources/{type}/{id}/groups:
    parameters:
      - $ref: "#/components/parameters/ResourceType"
      - $ref: "#/components/parameters/ResourceID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listResourceGroups
      tags: [Resources]
      x-guard: object:view
      summary: List the groups that hold a role on a resource
      description: >-
        It also needs the guard `view_users`.
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of groups.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceGroupListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/resources/{type}/{id}/groups/{group_id}:
    parameters:
      - $ref: "#/components/parameters/ResourceType"
      - $ref: "#/components/parameters/ResourceID"
      - $ref: "#/components/parameters/HoldingGroupID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    put:
      operationId: putResourceGroup
      tags: [Resources]
      x-guard: object:share
      summary: Give a group a role on a resource
      description: >-
        It replaces the role that the group held there, and works for each member who has reach there.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ResourceRole"}}}
      responses:
        "200":
          description: The group's role.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceGroupResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ResourceGroupResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteResourceGroup
      tags: [Resources]
      x-guard: object:share
      summary: Take away a group's role on a resource
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createUser
      tags: [Users]
      x-guard: admin_key
      summary: Add a member without an invitation
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewUser"}}}
      responses:
        "201":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listUsers
      tags: [Users]
      x-guard: model:view_users
      summary: List members
      parameters:
        - {name: q, in: query, description: Text to find in the ID or name or address., schema: {type: string}}
        - {name: role, in: query, description: Only holders of this role., schema: {type: string}}
        - {name: status, in: query, description: Only members in this state., schema: {$ref: "#/components/schemas/UserStatus"}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of members.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getUser
      tags: [Users]
      x-guard: self_or_view_users
      summary: Get a member
      responses:
        "200":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    put:
      operationId: putUser
      tags: [Users]
      x-guard: admin_key
      summary: Add a member, or make them as the body says
      description: >-
        What the body leaves out takes its default. A suspension, groups, resource roles and grants stay as they are.
        A repeat changes nothing and logs nothing.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewUser"}}}
      responses:
        "200":
          description: It existed, and is now as the body says.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "201":
          description: It was created.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    patch:
      operationId: updateUser
      tags: [Users]
      x-guard: model:change_access
      summary: Change a member's role or scope
      description: >-
        Nobody hands out, or takes away, more than they hold (403). A tenant keeps one active owner (409).
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/UserChange"}}}
      responses:
        "200":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteUser
      tags: [Users]
      x-guard: model:remove_users
      summary: Remove a member
      description: >-
        Their sessions, API keys, grants, resource roles, ownership and pending invitations in the tenant end at once.
        A member needs no permission to remove themselves.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/environments:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: addUserEnvironment
      tags: [Users]
      x-guard: model:change_access
      summary: Give a scoped member an environment
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/UserEnvironment"}}}
      responses:
        "201":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/environments/{environment_id}:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/UserEnvironmentID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: deleteUserEnvironment
      tags: [Users]
      x-guard: model:change_access
      summary: Take an environment from a scoped member
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/grants:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createGrant
      tags: [Users]
      x-guard: model:change_access
      summary: Grant a member permissions on one resource
      description: >-
        The resource must be within the member's reach (422). If they have a grant with the same permissions and the
        same deadline, the answer is that grant, and no second one is made.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewGrant"}}}
      responses:
        "201":
          description: The grant.
          content: {application/json: {schema: {$ref: "#/components/schemas/GrantResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/GrantResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listGrants
      tags: [Users]
      x-guard: self_or_view_users
      summary: List a member's grants
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of grants.
          content: {application/json: {schema: {$ref: "#/components/schemas/GrantListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/grants/{grant_id}:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/GrantID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: deleteGrant
      tags: [Users]
      x-guard: model:change_access
      summary: Revoke a grant
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/suspend:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: suspendUser
      tags: [Users]
      x-guard: model:remove_users
      summary: Suspend a member
      description: Their roles and grants are kept, their sessions end and their API keys stop working.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/reinstate:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: reinstateUser
      tags: [Users]
      x-guard: model:remove_users
      summary: End a suspension
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/reset-mfa:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: resetUserMFA
      tags: [Users]
      x-guard: model:reset_mfa
      summary: Make a member enrol their second factor again
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createGroup
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Create a group
      description: >-
        Every route about groups answers 409 `no_groups` unless the model has `groups: true`.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewGroup"}}}
      responses:
        "201":
          description: The group.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listGroups
      tags: [Groups]
      x-guard: model:view_users
      summary: List groups
      description: >-
        The group `everyone` is among them. It always holds every active member.
      parameters:
        - {name: q, in: query, description: "Part of an ID or a name, whatever its case and accents.", schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of groups.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups/{id}:
    parameters:
      - $ref: "#/components/parameters/GroupID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getGroup
      tags: [Groups]
      x-guard: model:view_users
      summary: Get a group
      responses:
        "200":
          description: The group.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}
    put:
      operationId: putGroup
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Create a group, or give it these settings
      description: >-
        What the body leaves out takes its default. Members, subgroups, resource roles and grants stay as they are. A
        repeat changes nothing and logs nothing.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewGroup"}}}
      responses:
        "200":
          description: The group.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "201":
          description: The new group.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    patch:
      operationId: updateGroup
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Change a group's name, role or scope
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/GroupChange"}}}
      responses:
        "200":
          description: The group.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteGroup
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Delete a group
      description: >-
        Its members stay in the tenant and its subgroups stay groups. They lose what they had through it.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups/{id}/members:
    parameters:
      - $ref: "#/components/parameters/GroupID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listGroupMembers
      tags: [Groups]
      x-guard: model:view_users
      summary: List a group's members
      parameters:
        - {name: nested, in: query, description: "Also list the members of its subgroups, at any depth.", schema: {type: boolean}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of members, each once.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupMemberListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups/{id}/members/{user_id}:
    parameters:
      - $ref: "#/components/parameters/GroupID"
      - $ref: "#/components/parameters/MemberID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    put:
      operationId: putGroupMember
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Put a member in a group
      description: >-
        The caller must hold all that the group and the groups above it hold, for as long as the membership lasts. It
        replaces any deadline that the member has there.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: false
        content: {application/json: {schema: {$ref: "#/components/schemas/GroupMembership"}}}
      responses:
        "200":
          description: The membership.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupMemberResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupMemberResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteGroupMember
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Take a member out of a group
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups/{id}/groups:
    parameters:
      - $ref: "#/components/parameters/GroupID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listSubgroups
      tags: [Groups]
      x-guard: model:view_users
      summary: List the groups that are directly in a group
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of groups.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups/{id}/groups/{child_id}:
    parameters:
      - $ref: "#/components/parameters/GroupID"
      - $ref: "#/components/parameters/ChildID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    put:
      operationId: putSubgroup
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Put a group in a group
      description: >-
        The child's members then belong to the parent. A cycle is a 409. A chain of more than 16 groups, or more than 100
        different chains from one group to one other, is a 422.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The child.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteSubgroup
      tags: [Groups]
      x-guard: model:manage_groups
      summary: Take a group out of a group
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups/{id}/grants:
    parameters:
      - $ref: "#/components/parameters/GroupID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createGroupGrant
      tags: [Groups]
      x-guard: model:change_access
      summary: Grant a group permissions on one resource
      description: >-
        It works for each member who has reach there. If the group has a grant with the same permissions and the same
        deadline, the answer is that grant.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewGrant"}}}
      responses:
        "201":
          description: The grant.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupGrantResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupGrantResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listGroupGrants
      tags: [Groups]
      x-guard: model:view_users
      summary: List a group's grants
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of grants.
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupGrantListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/groups/{id}/grants/{grant_id}:
    parameters:
      - $ref: "#/components/parameters/GroupID"
      - $ref: "#/components/parameters/GrantID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: deleteGroupGrant
      tags: [Groups]
      x-guard: model:change_access
      summary: Revoke a group's grant
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/{id}/groups:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listUserGroups
      tags: [Groups]
      x-guard: self_or_view_users
      summary: List the groups that a member is in
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of groups, direct and inherited.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserGroupListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/users/invite:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: inviteUser
      tags: [Invitations]
      x-guard: model:invite_users
      summary: Invite someone by e-mail address
      description: >-
        An invitation grants nothing until it is accepted, and lasts 7 days. Inviting the address again
        replaces it. Service keys, with or without an actor, get `data.token`. With `--smtp-url`, Ambit also
        mails the address a link to its console. A scoped invitation must name at least one environment.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewInvitation"}}}
      responses:
        "201":
          description: The invitation.
          content: {application/json: {schema: {$ref: "#/components/schemas/InvitationResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/InvitationResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/invitations:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listInvitations
      tags: [Invitations]
      x-guard: model:view_users
      summary: List invitations
      description: Those who may invite may also list.
      parameters:
        - {name: status, in: query, description: Only those in this state., schema: {type: string, enum: [pending, accepted, expired, revoked, all], default: pending}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of invitations.
          content: {application/json: {schema: {$ref: "#/components/schemas/InvitationListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/invitations/accept:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: acceptInvitation
      tags: [Invitations]
      x-guard: admin_key
      summary: Accept an invitation for a person you have signed in
      description: >-
        An unknown token is a 404, and one that is used, expired or revoked a 409. Another address, or an
        inviter who could no longer send it, is a 403.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Acceptance"}}}
      responses:
        "200":
          description: The member.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/UserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/invitations/{id}:
    parameters:
      - $ref: "#/components/parameters/InvitationID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: revokeInvitation
      tags: [Invitations]
      x-guard: model:invite_users
      summary: Revoke an invitation
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/invitations/{id}/resend:
    parameters:
      - $ref: "#/components/parameters/InvitationID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: resendInvitation
      tags: [Invitations]
      x-guard: model:invite_users
      summary: Give an invitation a new token and deadline
      description: The invitation lasts as long again as it was made to last. The old token stops working.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The invitation.
          content: {application/json: {schema: {$ref: "#/components/schemas/InvitationResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/InvitationResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/model:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getModel
      tags: [Roles]
      x-guard: any_credential
      summary: Get the access model
      responses:
        "200":
          description: The live model.
          content: {application/json: {schema: {$ref: "#/components/schemas/ModelResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/roles:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listRoles
      tags: [Roles]
      x-guard: member
      summary: List the built-in and custom roles
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of roles.
          content: {application/json: {schema: {$ref: "#/components/schemas/RoleListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/roles/{name}:
    parameters:
      - $ref: "#/components/parameters/RoleName"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    put:
      operationId: putRole
      tags: [Roles]
      x-guard: model:manage_roles
      summary: Create or replace a custom role
      description: >-
        Its holders' access changes at once. The name must differ from every built-in role's, in any letter
        case.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/RoleDefinition"}}}
      responses:
        "200":
          description: The role.
          content: {application/json: {schema: {$ref: "#/components/schemas/RoleResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/RoleResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteRole
      tags: [Roles]
      x-guard: model:manage_roles
      summary: Delete a custom role
      description: One that is held, or named in a pending invitation, is a 409.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/conditions:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listConditions
      tags: [Conditions]
      x-guard: model:manage_conditions
      summary: List the model's conditions, with the tenant's settings
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of conditions, in the model's order.
          content: {application/json: {schema: {$ref: "#/components/schemas/ConditionListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/conditions/{name}:
    parameters:
      - {name: name, in: path, required: true, description: The condition's name., schema: {type: string}}
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getCondition
      tags: [Conditions]
      x-guard: model:manage_conditions
      summary: Read a condition, with the tenant's settings
      responses:
        "200":
          description: The condition.
          content: {application/json: {schema: {$ref: "#/components/schemas/ConditionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    put:
      operationId: putCondition
      tags: [Conditions]
      x-guard: model:manage_conditions
      summary: Change the tenant's settings for a condition
      description: >-
        Checks follow the new settings at once. An admin key may set any setting, and a tenant's own people only
        those that are `tenant_editable`. A change by which a person would lose a permission that guards one of Ambit's own
        operations is a 409 `would_lock_out`, unless they confirm it.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SettingsChange"}}}
      responses:
        "200":
          description: The condition.
          content: {application/json: {schema: {$ref: "#/components/schemas/ConditionResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ConditionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/api-keys:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createAPIKey
      tags: [Credentials]
      x-guard: model:create_api_key
      summary: Make an API key for the caller
      description: >-
        The key carries the person's current rights in this tenant, narrowed to `permissions` if given.
        `data.token` is shown once.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewAPIKey"}}}
      responses:
        "201":
          description: The key, with its token.
          content: {application/json: {schema: {$ref: "#/components/schemas/APIKeyResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/APIKeyResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listAPIKeys
      tags: [Credentials]
      x-guard: self_or_manage_credentials
      summary: List API keys
      parameters:
        - {name: user_id, in: query, description: Only this person's., schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of keys, without tokens.
          content: {application/json: {schema: {$ref: "#/components/schemas/APIKeyListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/api-keys/{id}:
    parameters:
      - $ref: "#/components/parameters/APIKeyID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: revokeAPIKey
      tags: [Credentials]
      x-guard: self_or_manage_credentials
      summary: Revoke an API key
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/sessions:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createSession
      tags: [Credentials]
      x-guard: admin_key
      summary: Start a session for a person you have signed in
      description: >-
        With no `Ambit-Tenant` it is a platform session, for someone who has a platform role. `data.token` is
        shown once.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewSession"}}}
      responses:
        "201":
          description: The session, with its token.
          content: {application/json: {schema: {$ref: "#/components/schemas/SessionResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/SessionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listSessions
      tags: [Credentials]
      x-guard: self_or_manage_credentials
      summary: List sessions
      parameters:
        - {name: user_id, in: query, description: Only this person's., schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of sessions, without tokens.
          content: {application/json: {schema: {$ref: "#/components/schemas/SessionListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/sessions/refresh:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: refreshSession
      tags: [Credentials]
      x-guard: session
      summary: Extend the calling session
      description: The session lasts as long again as it was made to last. The answer has a new token, and the old one stops working.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The session, with its token.
          content: {application/json: {schema: {$ref: "#/components/schemas/SessionResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/SessionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/sessions/{id}:
    parameters:
      - $ref: "#/components/parameters/SessionID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: revokeSession
      tags: [Credentials]
      x-guard: self_or_manage_credentials
      summary: End a session
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/sso-connections:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createSSOConnection
      tags: [Sign-on]
      x-guard: owner
      summary: Connect the tenant to its identity provider
      description: >-
        The answer has the URLs to give the provider. If the provider asks for those first, create the connection with `active: false` and
        add the provider's details later. Whoever sets up a connection can sign in as anyone in the tenant. A batch cannot hold this change.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewSSOConnection"}}}
      responses:
        "201":
          description: The connection.
          content: {application/json: {schema: {$ref: "#/components/schemas/SSOConnectionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listSSOConnections
      tags: [Sign-on]
      x-guard: owner
      summary: List the tenant's connections
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of connections.
          content: {application/json: {schema: {$ref: "#/components/schemas/SSOConnectionListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/sso-connections/{id}:
    parameters:
      - $ref: "#/components/parameters/SSOConnectionID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getSSOConnection
      tags: [Sign-on]
      x-guard: owner
      summary: Get a connection
      responses:
        "200":
          description: The connection.
          content: {application/json: {schema: {$ref: "#/components/schemas/SSOConnectionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    patch:
      operationId: updateSSOConnection
      tags: [Sign-on]
      x-guard: owner
      summary: Change a connection
      description: >-
        A connection that gets another issuer, client ID or attribute for the subject forgets whom it knew, and links people by their
        addresses again. A batch cannot hold this change.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SSOConnectionChange"}}}
      responses:
        "200":
          description: The connection.
          content: {application/json: {schema: {$ref: "#/components/schemas/SSOConnectionResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteSSOConnection
      tags: [Sign-on]
      x-guard: owner
      summary: Delete a connection
      description: >-
        Those who came through it stay members.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "204": {description: Deleted.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/sso-connections/{id}/users/{user_id}:
    parameters:
      - $ref: "#/components/parameters/SSOConnectionID"
      - $ref: "#/components/parameters/MemberID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: unlinkSSOUser
      tags: [Sign-on]
      x-guard: owner
      summary: Make a connection forget a member's account at the provider
      description: >-
        Their address links them again at their next sign-in. This is for someone whose account at the provider was made anew.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "204": {description: Forgotten.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/scim-tokens:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createSCIMToken
      tags: [Sign-on]
      x-guard: owner
      summary: Make a token with which the identity provider manages people and groups
      description: >-
        The token opens `/scim/v2` for this tenant, and nothing else. `data.token` is shown once.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewSCIMToken"}}}
      responses:
        "201":
          description: The token.
          content: {application/json: {schema: {$ref: "#/components/schemas/SCIMTokenResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listSCIMTokens
      tags: [Sign-on]
      x-guard: owner
      summary: List SCIM tokens
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of tokens, without their secrets.
          content: {application/json: {schema: {$ref: "#/components/schemas/SCIMTokenListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/scim-tokens/{id}:
    parameters:
      - $ref: "#/components/parameters/SCIMTokenID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: revokeSCIMToken
      tags: [Sign-on]
      x-guard: owner
      summary: Revoke a SCIM token
      description: >-
        The people and groups that the provider has made stay.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "204": {description: Revoked.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/sign-ins/exchange:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: exchangeSignIn
      tags: [Sign-on]
      x-guard: admin_key
      summary: Trade the code with which a person came back from signing in
      description: >-
        Send the person to `/console/signin?tenant=&return_url=&state=`. They come back with `code` and `state`. A code works once, within five
        minutes. With `Ambit-Tenant`, the code of another tenant is not found.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SignInCode"}}}
      responses:
        "200":
          description: Who signed in, with a new session.
          content: {application/json: {schema: {$ref: "#/components/schemas/SignInResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/console-links:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createConsoleLink
      tags: [Sign-on]
      x-guard: admin_key
      summary: Open the console for a person you have signed in
      description: >-
        Redirect the person to `data.url`, which works once, within five minutes, and asks for no second factor. With no `Ambit-Tenant` it is
        for someone who has a platform role.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewConsoleLink"}}}
      responses:
        "201":
          description: The link.
          content: {application/json: {schema: {$ref: "#/components/schemas/ConsoleLinkResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/me:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getMe
      tags: [Credentials]
      x-guard: any_credential
      summary: Describe the caller
      responses:
        "200":
          description: The caller.
          content: {application/json: {schema: {$ref: "#/components/schemas/MeResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/platform/users:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listPlatformUsers
      tags: [Platform]
      x-guard: platform:everything
      summary: List accounts
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of accounts.
          content: {application/json: {schema: {$ref: "#/components/schemas/PlatformUserListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/platform/users/{id}:
    parameters:
      - $ref: "#/components/parameters/UserID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getPlatformUser
      tags: [Platform]
      x-guard: platform:everything
      summary: Get an account
      responses:
        "200":
          description: The account.
          content: {application/json: {schema: {$ref: "#/components/schemas/PlatformUserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    put:
      operationId: putPlatformUser
      tags: [Platform]
      x-guard: platform:everything
      summary: Create or change an account
      description: >-
        Omitted fields stay as they are. An account that is not `active` is allowed nothing in any tenant.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PlatformUserChange"}}}
      responses:
        "200":
          description: The account.
          content: {application/json: {schema: {$ref: "#/components/schemas/PlatformUserResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/PlatformUserResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: erasePlatformUser
      tags: [Platform]
      x-guard: platform:everything
      summary: Erase an account
      description: >-
        The person leaves every tenant, and their credentials and the invitations to them end. Their address and name are taken out of
        the audit log, which keeps their ID. The last active owner of a tenant cannot be erased (409).
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409": {$ref: "#/components/responses/Conflict"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/support-grants:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createSupportGrant
      tags: [Platform]
      x-guard: platform:support
      summary: Give support staff a role in a tenant for a time
      description: It lasts at most 72 hours. The person need not be a member. The tenant's owner may also give one.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewSupportGrant"}}}
      responses:
        "201":
          description: The support grant.
          content: {application/json: {schema: {$ref: "#/components/schemas/SupportGrantResponse"}}}
        "202":
          description: Recorded, and not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/SupportGrantResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listSupportGrants
      tags: [Platform]
      x-guard: model:view_users
      summary: List the support grants in force
      description: Support staff who name no tenant get those of every tenant.
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of support grants.
          content: {application/json: {schema: {$ref: "#/components/schemas/SupportGrantListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/support-grants/{id}:
    parameters:
      - $ref: "#/components/parameters/SupportGrantID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    delete:
      operationId: endSupportGrant
      tags: [Platform]
      x-guard: model:remove_users
      summary: End a support grant
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {$ref: "#/components/responses/Pending"}
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/audit:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createAuditEvent
      tags: [Audit]
      x-guard: admin_key
      summary: Record an action of your own product
      description: >-
        The event is shown, exported and delivered with Ambit's own. With `Ambit-Actor`, that person is its actor.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewAuditEvent"}}}
      responses:
        "201":
          description: The event.
          content: {application/json: {schema: {$ref: "#/components/schemas/AuditEventResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listAuditEvents
      tags: [Audit]
      x-guard: model:read_audit
      summary: Read the audit log, newest first
      description: >-
        With no tenant it is the platform's log. A scoped person reads only the events of their environments.
        `format=csv` gives every matching event, whatever `limit` and `cursor` say, and also needs the guard `export_audit`.
      parameters:
        - {name: event_type, in: query, description: Only events of this type., schema: {type: string}}
        - {name: actor_id, in: query, description: Only what this actor did., schema: {type: string}}
        - {name: user_id, in: query, description: Only events about this person., schema: {type: string}}
        - {name: since, in: query, description: Only events at or after this time., schema: {type: string, format: date-time}}
        - {name: until, in: query, description: Only events before this time., schema: {type: string, format: date-time}}
        - {name: format, in: query, description: The form of the answer., schema: {$ref: "#/components/schemas/Format"}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of events, or all of them as CSV.
          content:
            application/json: {schema: {$ref: "#/components/schemas/AuditEventListResponse"}}
            text/csv: {schema: {type: string}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/events:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listEvents
      tags: [Events]
      x-guard: admin_key
      summary: Follow the events of every tenant, or of one, oldest first
      description: >-
        `meta.next_cursor` is always present. Passed as `cursor`, it yields every later event once. A cursor from before a restore, or one
        that is older than the retention of the audit log, is a 410 with the code `cursor_expired`.
      parameters:
        - {name: from, in: query, description: "Where to begin without a cursor: at the oldest event, which is the default, or after the newest.", schema: {$ref: "#/components/schemas/FeedStart"}}
        - {name: wait, in: query, description: "How long to hold the request while there is no event, such as `25s`. At most `60s`.", schema: {type: string}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: The next events, which may be none.
          content: {application/json: {schema: {$ref: "#/components/schemas/EventListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/webhooks:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: createWebhook
      tags: [Events]
      x-guard: admin_key
      summary: Have events sent to an address
      description: >-
        With `Ambit-Tenant` the webhook gets the events of that tenant, and ends with it. Otherwise it gets all. Each is sent as the body of a
        `POST`, signed as Standard Webhooks specifies.
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewWebhook"}}}
      responses:
        "201":
          description: The webhook, with its secret.
          content: {application/json: {schema: {$ref: "#/components/schemas/WebhookResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    get:
      operationId: listWebhooks
      tags: [Events]
      x-guard: admin_key
      summary: List webhooks
      description: >-
        With `Ambit-Tenant`, only those that get the events of that tenant.
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of webhooks.
          content: {application/json: {schema: {$ref: "#/components/schemas/WebhookListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/webhooks/{id}:
    parameters:
      - $ref: "#/components/parameters/WebhookID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getWebhook
      tags: [Events]
      x-guard: admin_key
      summary: Get a webhook
      responses:
        "200":
          description: The webhook.
          content: {application/json: {schema: {$ref: "#/components/schemas/WebhookResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}
    patch:
      operationId: updateWebhook
      tags: [Events]
      x-guard: admin_key
      summary: Change a webhook's address or events, or pause it
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/WebhookChange"}}}
      responses:
        "200":
          description: The webhook.
          content: {application/json: {schema: {$ref: "#/components/schemas/WebhookResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}
    delete:
      operationId: deleteWebhook
      tags: [Events]
      x-guard: admin_key
      summary: Delete a webhook and its deliveries
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "204": {description: Done.}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/webhooks/{id}/deliveries:
    parameters:
      - $ref: "#/components/parameters/WebhookID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: listDeliveries
      tags: [Events]
      x-guard: admin_key
      summary: List a webhook's deliveries, newest first
      description: >-
        A delivery is kept for 14 days after its last attempt.
      parameters:
        - {name: status, in: query, description: Only deliveries in this state., schema: {$ref: "#/components/schemas/DeliveryStatus"}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of deliveries.
          content: {application/json: {schema: {$ref: "#/components/schemas/DeliveryListResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/webhooks/{id}/deliveries/{delivery_id}/retry:
    parameters:
      - $ref: "#/components/parameters/WebhookID"
      - $ref: "#/components/parameters/DeliveryID"
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: retryDelivery
      tags: [Events]
      x-guard: admin_key
      summary: Send a delivery again now
      parameters: [{$ref: "#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The delivery, which is pending.
          content: {application/json: {schema: {$ref: "#/components/schemas/DeliveryResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "404": {$ref: "#/components/responses/NotFound"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/access-review:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    get:
      operationId: getAccessReview
      tags: [Audit]
      x-guard: model:view_users
      summary: List every member with their role, scope, grants, resource roles and ownership
      description: "`format=csv` gives everyone, whatever `limit` and `cursor` say."
      parameters:
        - {name: format, in: query, description: The form of the answer., schema: {$ref: "#/components/schemas/Format"}}
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page of members, or all of them as CSV.
          content:
            application/json: {schema: {$ref: "#/components/schemas/ReviewListResponse"}}
            text/csv: {schema: {type: string}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/import/users:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: importUsers
      tags: [Imports]
      x-guard: model:invite_users
      summary: Add or invite the people of a table
      description: >-
        Columns: `email` (required), `id`, `name`, `role`, `access_scope`, `environments`, `status`. An admin key adds
        members; a person invites them.
        All rows are imported or none is, and `error.details` gives each fault with its row and column.
        A file of more than 10,000 rows or 32 MiB gets a 413. So does one with more new rows than
        one change has room for; the refusal says how many that is.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/DryRun"
      requestBody:
        required: true
        content:
          text/csv: {schema: {type: string}}
          application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}
      responses:
        "200":
          description: What was done, or on a dry run what would be.
          content: {application/json: {schema: {$ref: "#/components/schemas/ImportResponse"}}}
        "202":
          description: Recorded, but not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ImportResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /api/v1/import/resources:
    parameters:
      - $ref: "#/components/parameters/AmbitTenant"
      - $ref: "#/components/parameters/AmbitActor"
    post:
      operationId: importResources
      tags: [Imports]
      x-guard: object:create
      summary: Create the resources of a table
      description: >-
        Columns: `type` and `id` (required), `name`, `parent_type`, `parent_id`, `owner_id`. Parents may come in any order.
        All rows are imported or none is, and `error.details` gives each fault with its row and column.
        A file of more than 10,000 rows or 32 MiB gets a 413. So does one with more new rows than
        one change has room for; the refusal says how many that is.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - $ref: "#/components/parameters/DryRun"
      requestBody:
        required: true
        content:
          text/csv: {schema: {type: string}}
          application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}
      responses:
        "200":
          description: What was done, or on a dry run what would be.
          content: {application/json: {schema: {$ref: "#/components/schemas/ImportResponse"}}}
        "202":
          description: Recorded, but not yet in SpiceDB.
          content: {application/json: {schema: {$ref: "#/components/schemas/ImportResponse"}}}
        "401": {$ref: "#/components/responses/Unauthenticated"}
        "403": {$ref: "#/components/responses/Forbidden"}
        "409": {$ref: "#/components/responses/Conflict"}
        "422": {$ref: "#/components/responses/Invalid"}
        default: {$ref: "#/components/responses/Failed"}

  /healthz:
    get:
      operationId: getHealth
      tags: [Service]
      x-guard: public
      security: []
      summary: Ask whether the process is up
      responses:
        "200":
          description: It is up.
          content: {application/json: {schema: {$ref: "#/components/schemas/HealthResponse"}}}

  /readyz:
    get:
      operationId: getReadiness
      tags: [Service]
      x-guard: public
      security: []
      summary: Ask whether it can answer checks
      responses:
        "200":
          description: It is ready.
          content: {application/json: {schema: {$ref: "#/components/schemas/HealthResponse"}}}
        "503": {$ref: "#/components/responses/Failed"}

  /metrics:
    get:
      operationId: getMetrics
      tags: [Service]
      x-guard: public
      security: []
      summary: Read Prometheus metrics
      responses:
        "200":
          description: The metrics. No label names a tenant or a person.
          content: {text/plain: {schema: {type: string}}}

  /openapi.yaml:
    get:
      operationId: getOpenAPI
      tags: [Service]
      x-guard: public
      security: []
      summary: Get this document
      responses:
        "200":
          description: This document.
          content: {application/yaml: {schema: {type: object}}}

components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: A service key, an API key or a session token.

  parameters:
    DryRun:
      name: dry_run
      in: query
      description: Check everything and change nothing.
      schema: {type: boolean}
    AmbitTenant:
      name: Ambit-Tenant
      in: header
      description: >-
        The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant.
        An API key or a session that names a tenant other than its own gets 403.
      schema: {type: string}
      example: acme
    AmbitActor:
      name: Ambit-Actor
      in: header
      description: A user's ID, percent-encoded. An admin service key then acts with that person's rights only.
      schema: {type: string}
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: >-
        Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does
        nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422.
      schema: {type: string}
    Limit:
      name: limit
      in: query
      description: The most items on a page.
      schema: {type: integer, minimum: 1, maximum: 1000, default: 100}
    Cursor:
      name: cursor
      in: query
      description: The previous page's `meta.next_cursor`.
      schema: {type: string}
    TenantID: {name: id, in: path, required: true, description: The tenant's ID., schema: {type: string}}
    EnvironmentID: {name: id, in: path, required: true, description: The environment's ID., schema: {type: string}}
    ResourceType: {name: type, in: path, required: true, description: A resource type of the model., schema: {type: string}}
    ResourceID: {name: id, in: path, required: true, description: The resource's ID., schema: {type: string}}
    UserID: {name: id, in: path, required: true, description: The person's ID., schema: {type: string}}
    MemberID: {name: user_id, in: path, required: true, description: The member's ID., schema: {type: string}}
    UserEnvironmentID: {name: environment_id, in: path, required: true, description: The environment's ID., schema: {type: string}}
    GroupID: {name: id, in: path, required: true, description: The group's ID., schema: {type: string}}
    ChildID: {name: child_id, in: path, required: true, description: The subgroup's ID., schema: {type: string}}
    HoldingGroupID: {name: group_id, in: path, required: true, description: The group's ID., schema: {type: string}}
    GrantID: {name: grant_id, in: path, required: true, description: The grant's ID., schema: {type: string}}
    InvitationID: {name: id, in: path, required: true, description: The invitation's ID., schema: {type: string}}
    RoleName: {name: name, in: path, required: true, description: The custom role's name., schema: {type: string}}
    APIKeyID: {name: id, in: path, required: true, description: The key's ID., schema: {type: string}}
    SessionID: {name: id, in: path, required: true, description: The session's ID., schema: {type: string}}
    SupportGrantID: {name: id, in: path, required: true, description: The support grant's ID., schema: {type: string}}
    WebhookID: {name: id, in: path, required: true, description: The webhook's ID., schema: {type: string}}
    SSOConnectionID: {name: id, in: path, required: true, description: A connection's ID., schema: {type: string}}
    SCIMTokenID: {name: id, in: path, required: true, description: A SCIM token's ID., schema: {type: string}}
    DeliveryID: {name: delivery_id, in: path, required: true, description: The delivery's ID., schema: {type: string}}

  responses:
    Pending:
      description: Recorded, and not yet in SpiceDB.
      content: {application/json: {schema: {$ref: "#/components/schemas/PendingResponse"}}}
    Unauthenticated:
      description: There is no valid credential.
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorResponse"}}}
    Forbidden:
      description: The caller may not do this.
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorResponse"}}}
    NotFound:
      description: It does not exist.
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorResponse"}}}
    Conflict:
      description: It conflicts with the current state.
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorResponse"}}}
    Invalid:
      description: The request is well-formed but invalid. `details` names the fields.
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorResponse"}}}
    Failed:
      description: >-
        400 malformed or no tenant named, 404 unknown tenant, 408 body too slow, 410 cursor expired, 413 too large,
        429 too many failed authentications, 500 a fault in Ambit, 503 Ambit cannot know now. 429 and 503 carry
        `Retry-After`.
      content: {application/json: {schema: {$ref: "#/components/schemas/ErrorResponse"}}}

  schemas:
    Meta:
      type: object
      required: [request_id, timestamp]
      properties:
        request_id: {type: string, description: Also in the X-Request-ID header and the logs.}
        timestamp: {type: string, format: date-time}
    ListMeta:
      type: object
      required: [request_id, timestamp]
      properties:
        request_id: {type: string}
        timestamp: {type: string, format: date-time}
        next_cursor: {type: string, description: Present while there is more.}
        total: {type: integer, description: How many items match. Lookups do not count.}
    ErrorResponse:
      type: object
      required: [error, meta]
      properties:
        error: {$ref: "#/components/schemas/Error"}
        meta: {$ref: "#/components/schemas/Meta"}
    Error:
      type: object
      required: [code, message, details]
      properties:
        code: {type: string, description: Stable; for programs.}
        message: {type: string, description: What to do; for people.}
        details: {type: array, items: {$ref: "#/components/schemas/ErrorDetail"}}
    ErrorDetail:
      type: object
      required: [field, message]
      properties:
        field: {type: string, description: "A path such as checks[2].resource.id, or the column of an imported file."}
        message: {type: string}
        row: {type: integer, description: "The row of an imported file, as a spreadsheet numbers it."}
    Health:
      type: object
      required: [status]
      properties:
        status: {type: string}
    Pending:
      type: object
      required: [pending]
      properties:
        pending: {type: boolean}
    Format:
      type: string
      description: The form of an answer.
      enum: [json, csv]
    AccessScope:
      type: string
      description: Whether a role holds in every environment or only in those listed.
      enum: [all, scoped]
    UserStatus:
      type: string
      description: >-
        A suspended member is allowed nothing in the tenant, and a deactivated account nothing anywhere.
      enum: [active, suspended, deactivated]
    InvitationStatus:
      type: string
      description: Only a pending invitation can be accepted.
      enum: [pending, accepted, expired, revoked]
    Reason:
      type: string
      description: >-
        Why. The first six allow. The others deny, and the first that applies is given, so
        `plan_lacks_feature` means that the person holds the permission, and `condition_failed` that only conditions stand in the way.
      enum: [role, resource_role, owner, grant, platform_role, support_grant, account_inactive, unknown_resource,
             not_a_member, suspended, outside_scope, role_lacks_permission, plan_lacks_feature, condition_failed]
    ObjectRef:
      type: object
      description: Names the tenant, an environment or a resource.
      additionalProperties: false
      required: [type]
      properties:
        type: {type: string, minLength: 1, description: "`tenant`, `environment` or a resource type."}
        id: {type: string, minLength: 1, description: Only the tenant needs none.}
      example: {type: agent, id: sales-bot}
    Object:
      type: object
      required: [type, id]
      properties:
        type: {type: string}
        id: {type: string}
    Person:
      type: object
      required: [id, email, name]
      properties:
        id: {type: string}
        email: {type: string}
        name: {type: string}
    CheckRequest:
      type: object
      additionalProperties: false
      required: [permission]
      properties:
        user_id: {type: string, minLength: 1, description: "The caller, if omitted."}
        permission: {type: string, minLength: 1, description: "`kind.action` or `kind:action`."}
        resource: {allOf: [{$ref: "#/components/schemas/ObjectRef"}], description: "The tenant, if omitted."}
        context: {allOf: [{$ref: "#/components/schemas/Values"}], description: "What the request tells the model's conditions."}
        audit: {type: boolean, description: Record the decision in the audit log.}
      example: {user_id: jdoe, permission: agent.update, resource: {type: agent, id: sales-bot}}
    Values:
      type: object
      additionalProperties: true
      description: Values for conditions, by name. Each has the type that the model declares for it.
    BulkCheckRequest:
      type: object
      additionalProperties: false
      required: [checks]
      properties:
        context: {allOf: [{$ref: "#/components/schemas/Values"}], description: "Values for every check. A check's own come before them."}
        checks: {type: array, items: {$ref: "#/components/schemas/CheckRequest"}, maxItems: 1000}
      example: {checks: [{user_id: jdoe, permission: user.invite}, {user_id: jdoe, permission: audit.view}]}
    Decision:
      type: object
      required: [allowed]
      properties:
        allowed: {type: boolean}
        missing:
          type: array
          items: {type: string}
          description: Present if the check is denied for lack of values that a condition needs. It names them.
    Explanation:
      type: object
      required: [allowed, reason, message, path, groups]
      properties:
        allowed: {type: boolean}
        reason: {$ref: "#/components/schemas/Reason"}
        message: {type: string, description: A sentence or two that you can pass on. It calls people and objects by their names.}
        path:
          type: array
          items: {type: string}
          description: The relationships that allowed it, as zed writes them. Empty for a denial.
        groups:
          type: array
          items: {type: string}
          description: If a group holds the access, the IDs from the person's own group up to that one. Otherwise it is empty.
        conditions:
          type: array
          items: {type: string}
          description: The conditions that had to hold for an allow, or that stand in the way for `condition_failed`. Absent if there are none.
        missing: {type: array, items: {type: string}, description: As in a decision.}
    LookupResourcesRequest:
      type: object
      additionalProperties: false
      required: [permission, type]
      properties:
        user_id: {type: string, minLength: 1, description: "The caller, if omitted."}
        permission: {type: string, minLength: 1, description: "`kind.action` or `kind:action`."}
        type: {type: string, minLength: 1, description: "`environment` or a resource type."}
        context: {allOf: [{$ref: "#/components/schemas/Values"}], description: "What the request tells the model's conditions."}
        limit: {type: integer, minimum: 1, maximum: 1000, default: 100}
        cursor: {type: string}
      example: {user_id: jdoe, permission: agent.view, type: agent}
    LookupUsersRequest:
      type: object
      additionalProperties: false
      required: [permission]
      properties:
        permission: {type: string, minLength: 1, description: "`kind.action` or `kind:action`."}
        resource: {allOf: [{$ref: "#/components/schemas/ObjectRef"}], description: "The tenant, if omitted."}
        context: {allOf: [{$ref: "#/components/schemas/Values"}], description: "What the request tells the model's conditions."}
        limit: {type: integer, minimum: 1, maximum: 1000, default: 100}
        cursor: {type: string}
      example: {permission: agent.update, resource: {type: agent, id: sales-bot}}
    LookupPermissionsRequest:
      type: object
      additionalProperties: false
      properties:
        user_id: {type: string, minLength: 1, description: "The caller, if omitted."}
        resource: {allOf: [{$ref: "#/components/schemas/ObjectRef"}], description: "The tenant, if omitted."}
        context: {allOf: [{$ref: "#/components/schemas/Values"}], description: "What the request tells the model's conditions."}
      example: {user_id: jdoe, resource: {type: agent, id: sales-bot}}
    LookupFilterRequest:
      type: object
      additionalProperties: false
      required: [permission, type]
      properties:
        user_id: {type: string, minLength: 1, description: "The caller, if omitted."}
        permission: {type: string, minLength: 1, description: "`kind.action` or `kind:action`."}
        type: {type: string, minLength: 1, description: "`environment` or a resource type."}
        context: {allOf: [{$ref: "#/components/schemas/Values"}], description: "What the request tells the model's conditions."}
      example: {user_id: jdoe, permission: agent.view, type: agent}
    Filter:
      type: object
      description: An object of the type, in this tenant, is allowed if and only if one of these fields takes it in.
      required: [all, environment_ids, outside_environments, within, ids]
      properties:
        all: {type: boolean, description: Every one is allowed. The other fields are then empty.}
        environment_ids: {type: array, items: {type: string}, description: "Those that lie, at any depth, in one of these environments."}
        outside_environments: {type: boolean, description: Those that lie in no environment.}
        within: {type: array, items: {$ref: "#/components/schemas/Object"}, description: "Those that lie, at any depth, in one of these resources."}
        ids: {type: array, items: {type: string}, description: Those with these IDs.}
    BatchRequest:
      type: object
      additionalProperties: false
      required: [operations]
      properties:
        operations: {type: array, items: {$ref: "#/components/schemas/BatchOperation"}, maxItems: 1000}
      example: {operations: [{method: PUT, path: /environments/staging, body: {name: Staging}}, {method: PUT, path: /users/kim, body: {role: viewer}}]}
    BatchOperation:
      type: object
      additionalProperties: false
      required: [method, path]
      properties:
        method: {type: string, minLength: 1, description: "`POST`, `PUT`, `PATCH` or `DELETE`."}
        path: {type: string, minLength: 1, description: "A route that changes the tenant, without `/api/v1`, such as `/users/kim`. IDs are percent-encoded."}
        body: {type: object, additionalProperties: true, description: "The route's body, if it takes one."}
    BatchResult:
      type: object
      required: [status, data]
      properties:
        status: {type: integer, description: The HTTP status that the operation would have had alone.}
        data: {type: object, additionalProperties: true, nullable: true, description: "Its `data`, or `null` for a deletion."}
    FoundResource:
      type: object
      required: [type, id, name]
      properties:
        type: {type: string}
        id: {type: string}
        name: {type: string}
    Tenant:
      type: object
      required: [id, name, plan, created_at]
      properties:
        id: {type: string}
        name: {type: string}
        plan: {type: string, description: Empty if the model has no plans.}
        created_at: {type: string, format: date-time}
        role: {type: string, description: "Only in a list of a person's tenants: their role in this one."}
        status: {$ref: "#/components/schemas/UserStatus"}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
    NewTenant:
      type: object
      additionalProperties: false
      properties:
        id: {type: string, description: "Generated, if omitted. In a `PUT` it is the path's."}
        name: {type: string}
        plan: {type: string, description: "The model's first, if omitted."}
        owner: {$ref: "#/components/schemas/NewOwner"}
      example: {id: acme, name: Acme, plan: pro, owner: {id: ada, email: ada@example.com, name: Ada}}
    NewOwner:
      type: object
      description: The first owner. Give an ID, an address or both.
      additionalProperties: false
      properties:
        id: {type: string, description: "Generated, if omitted."}
        email: {type: string}
        name: {type: string}
    TenantChange:
      type: object
      additionalProperties: false
      properties:
        name: {type: string}
        plan: {type: string}
      example: {plan: enterprise}
    Transfer:
      type: object
      additionalProperties: false
      required: [user_id]
      properties:
        user_id: {type: string, minLength: 1, description: The member who becomes the owner.}
      example: {user_id: jdoe}
    Environment:
      type: object
      required: [id, name, created_at]
      properties:
        id: {type: string}
        name: {type: string}
        created_at: {type: string, format: date-time}
    EnvironmentRef:
      type: object
      required: [id, name]
      properties:
        id: {type: string}
        name: {type: string}
    NewEnvironment:
      type: object
      additionalProperties: false
      properties:
        id: {type: string, description: "Generated, if omitted. In a `PUT` it is the path's."}
        name: {type: string}
      example: {id: staging, name: Staging}
    EnvironmentChange:
      type: object
      additionalProperties: false
      properties:
        name: {type: string}
      example: {name: Pre-production}
    Resource:
      type: object
      required: [type, id, name, parent, environment_id, owner_id, created_at]
      properties:
        type: {type: string}
        id: {type: string}
        name: {type: string}
        parent: {$ref: "#/components/schemas/Object"}
        environment_id: {type: string, nullable: true, description: "The environment it lies in, at any depth."}
        owner_id: {type: string, nullable: true}
        created_at: {type: string, format: date-time}
    NewResource:
      type: object
      additionalProperties: false
      properties:
        id: {type: string, description: "Generated, if omitted. In a `PUT` it is the path's."}
        name: {type: string}
        parent: {allOf: [{$ref: "#/components/schemas/ObjectRef"}], description: "The tenant, if omitted."}
        owner_id: {type: string, description: "A member. The person who creates it, if omitted."}
      example: {id: sales-bot, name: Sales bot, parent: {type: environment, id: staging}, owner_id: jdoe}
    ResourceChange:
      type: object
      additionalProperties: false
      properties:
        name: {type: string}
        parent:
          allOf: [{$ref: "#/components/schemas/ObjectRef"}]
          type: object
          nullable: true
          description: Where to move it. `null` is the tenant.
        owner_id:
          type: string
          nullable: true
          description: The new owner. `null` or an empty string leaves it with none.
      example: {parent: {type: environment, id: production}}
    ResourceMember:
      type: object
      required: [user_id, email, name, role, expires_at, created_at]
      properties:
        user_id: {type: string}
        email: {type: string}
        name: {type: string}
        role: {type: string}
        expires_at: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
    ResourceRole:
      type: object
      additionalProperties: false
      required: [role]
      properties:
        role: {type: string, minLength: 1, description: One of the type's resource roles.}
        expires_at: {type: string, format: date-time, description: "Never, if omitted."}
      example: {role: reviewer}
    User:
      type: object
      required: [id, email, name, role, status, access_scope, environments, mfa_enabled, last_login, created_at]
      properties:
        id: {type: string}
        email: {type: string}
        name: {type: string}
        role: {type: string}
        status: {$ref: "#/components/schemas/UserStatus"}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environments:
          type: array
          items: {$ref: "#/components/schemas/EnvironmentRef"}
          description: Those of a scoped member.
        mfa_enabled: {type: boolean}
        last_login: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
    NewUser:
      type: object
      description: Give an ID, an address or both.
      additionalProperties: false
      properties:
        id: {type: string, description: "Generated, if omitted. In a `PUT` it is the path's."}
        email: {type: string}
        name: {type: string}
        role: {type: string, description: "The model's default role, if omitted."}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environment_ids: {type: array, items: {type: string}, description: The environments of a scoped member.}
      example: {id: jdoe, email: jane@example.com, role: manager, access_scope: scoped, environment_ids: [staging]}
    UserChange:
      type: object
      additionalProperties: false
      properties:
        role: {type: string, minLength: 1}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environment_ids: {type: array, items: {type: string}, description: Replaces the member's environments.}
      example: {role: viewer, access_scope: all}
    UserEnvironment:
      type: object
      additionalProperties: false
      required: [environment_id]
      properties:
        environment_id: {type: string, minLength: 1}
      example: {environment_id: production}
    Grant:
      type: object
      required: [id, user_id, resource_type, resource_id, resource_name, permissions, expires_at, created_at]
      properties:
        id: {type: string}
        user_id: {type: string}
        group_id: {type: string, description: "Only in an access review, for a grant that the member has through this group."}
        resource_type: {type: string}
        resource_id: {type: string}
        resource_name: {type: string}
        permissions: {type: array, items: {type: string}, description: "Actions, such as `view`."}
        expires_at: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
    Group:
      type: object
      required: [id, name, role, access_scope, environment_ids, environments, created_at]
      properties:
        id: {type: string}
        name: {type: string}
        role: {type: string, nullable: true, description: "The tenant role that its members have through it, or `null`."}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environment_ids: {type: array, items: {type: string}}
        environments: {type: array, items: {$ref: "#/components/schemas/EnvironmentRef"}}
        created_at: {type: string, format: date-time}
    NewGroup:
      type: object
      additionalProperties: false
      properties:
        id: {type: string, description: "Generated, if omitted. In a `PUT` it is the path's."}
        name: {type: string, description: "The ID, if omitted."}
        role: {type: string, description: "A built-in or custom role, other than the owner role. None, if omitted."}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environment_ids: {type: array, items: {type: string}, description: The environments in which a scoped group's role holds.}
      example: {id: engineering, name: Engineering, role: manager, access_scope: scoped, environment_ids: [staging]}
    GroupChange:
      type: object
      additionalProperties: false
      properties:
        name: {type: string}
        role: {type: string, nullable: true, description: "`null` or an empty string takes the role away."}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environment_ids: {type: array, items: {type: string}, description: Replaces the group's environments.}
      example: {role: member, access_scope: all}
    GroupMember:
      type: object
      required: [user_id, email, name, status, direct, expires_at, created_at]
      properties:
        user_id: {type: string}
        email: {type: string}
        name: {type: string}
        status: {$ref: "#/components/schemas/UserStatus"}
        direct: {type: boolean, description: False for someone who is in the group only through a subgroup.}
        expires_at: {type: string, format: date-time, nullable: true, description: When their direct membership ends.}
        created_at: {type: string, format: date-time, nullable: true, description: When they were put in this group.}
    GroupMembership:
      type: object
      additionalProperties: false
      properties:
        expires_at: {type: string, format: date-time, description: "Never, if omitted."}
      example: {expires_at: "2099-01-31T18:00:00Z"}
    UserGroup:
      allOf:
        - $ref: "#/components/schemas/Group"
        - type: object
          required: [direct, via, expires_at]
          properties:
            direct: {type: boolean, description: False for a group that the member is in only through a subgroup.}
            via: {type: array, items: {type: string}, description: "The IDs of the groups that lead to this one, from the member's own."}
            expires_at: {type: string, format: date-time, nullable: true, description: When the last of their ways into the group ends.}
    ResourceGroup:
      type: object
      required: [group_id, name, role, expires_at, created_at]
      properties:
        group_id: {type: string}
        name: {type: string}
        role: {type: string}
        expires_at: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
    GroupGrant:
      type: object
      required: [id, group_id, resource_type, resource_id, resource_name, permissions, expires_at, created_at]
      properties:
        id: {type: string}
        group_id: {type: string}
        resource_type: {type: string}
        resource_id: {type: string}
        resource_name: {type: string}
        permissions: {type: array, items: {type: string}, description: "Actions, such as `view`."}
        expires_at: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
    ReviewEntry:
      allOf:
        - $ref: "#/components/schemas/User"
        - type: object
          required: [groups, grants, resource_roles, owns]
          properties:
            groups:
              type: array
              items: {$ref: "#/components/schemas/UserGroup"}
              description: The scope of each is where its role holds for this member.
            grants: {type: array, items: {$ref: "#/components/schemas/Grant"}}
            resource_roles: {type: array, items: {$ref: "#/components/schemas/HeldRole"}}
            owns: {type: array, items: {$ref: "#/components/schemas/FoundResource"}}
            conditional:
              type: array
              items: {$ref: "#/components/schemas/ConditionalAccess"}
              description: The member's access that depends on a condition. Absent if there is none.
    ConditionalAccess:
      type: object
      required: [condition, through, permissions]
      properties:
        condition: {type: string}
        through: {type: string, description: "How the member has the permissions: `role NAME`, `TYPE role NAME`, `owner of TYPE` or `grant on TYPE`."}
        permissions: {type: array, items: {type: string}}
    Conditional:
      type: object
      required: [condition, permissions]
      description: Permissions that are held only while a condition holds.
      properties:
        condition: {type: string}
        permissions: {type: array, items: {type: string}}
    ModelCondition:
      type: object
      required: [name, description, request, required_for]
      properties:
        name: {type: string}
        description: {type: string}
        request: {type: array, items: {$ref: "#/components/schemas/RequestValue"}, description: The values that it takes from a question's context.}
        required_for: {type: array, items: {type: string}, description: The permissions that nobody has unless it holds.}
    RequestValue:
      type: object
      required: [name, type, from]
      properties:
        name: {type: string}
        type: {type: string, description: "Such as `int`, `ipaddress` or `list<string>`."}
        default: {description: "What stands in for it when it is absent, if anything does."}
        from: {type: string, description: Where an AuthZEN request has it.}
    Condition:
      allOf:
        - $ref: "#/components/schemas/ModelCondition"
        - type: object
          required: [when, permissions, settings, setting_details]
          properties:
            when: {type: string, description: "The expression, in CEL."}
            permissions: {type: array, items: {type: string}, description: All the permissions on which it bears.}
            settings: {allOf: [{$ref: "#/components/schemas/Values"}], description: "The value in force of each setting, or `null` if it has none."}
            setting_details: {type: array, items: {$ref: "#/components/schemas/Setting"}}
    Setting:
      type: object
      required: [name, description, type, tenant_editable, source]
      properties:
        name: {type: string}
        description: {type: string}
        type: {type: string}
        tenant_editable: {type: boolean, description: The tenant's own people may set it.}
        source: {type: string, enum: [tenant, plan, default], description: Where the value in force comes from.}
        inherited: {description: "The value that the tenant has unless it sets one: its plan's, or the default."}
    SettingsChange:
      type: object
      additionalProperties: false
      required: [settings]
      properties:
        settings:
          allOf: [{$ref: "#/components/schemas/Values"}]
          description: The settings to change. `null` returns one to its plan's value or its default. The others stay as they are.
        confirm_lockout: {type: boolean, description: Go ahead even if the change locks out the person who makes it.}
      example: {settings: {networks: [10.0.0.0/8]}}
    HeldRole:
      type: object
      required: [resource_type, resource_id, resource_name, role, expires_at]
      properties:
        group_id: {type: string, description: Present if the member has the role through this group.}
        expires_at: {type: string, format: date-time, nullable: true}
        resource_type: {type: string}
        resource_id: {type: string}
        resource_name: {type: string}
        role: {type: string}
    ImportResult:
      type: object
      required: [dry_run, rows, created, invited, updated, unchanged, skipped, columns, ignored_columns, warnings]
      properties:
        dry_run: {type: boolean}
        rows: {type: integer}
        created: {type: integer}
        invited: {type: integer}
        updated: {type: integer, description: Members whom the file puts in more groups.}
        unchanged: {type: integer, description: "Rows that the tenant, or an earlier row, has already."}
        skipped: {type: integer, description: "People whom the file marks as suspended, deactivated, blocked or deleted. They get no access."}
        columns: {type: array, items: {type: string}, description: The columns that were read.}
        ignored_columns: {type: array, items: {type: string}}
        warnings: {type: array, items: {type: string}, description: "What had to be assumed about the file, and who was skipped."}
        invitations:
          type: array
          items: {$ref: "#/components/schemas/IssuedInvitation"}
          description: Only for a service key that acts for a person.
    IssuedInvitation:
      type: object
      required: [id, email, token]
      properties:
        id: {type: string}
        email: {type: string}
        token: {type: string}
    NewGrant:
      type: object
      additionalProperties: false
      required: [resource_type, resource_id, permissions]
      properties:
        resource_type: {type: string, minLength: 1}
        resource_id: {type: string, minLength: 1}
        permissions: {type: array, items: {type: string}, description: "Actions such as `view`, or full permissions."}
        expires_at: {type: string, format: date-time, description: "Never, if omitted."}
      example: {resource_type: agent, resource_id: sales-bot, permissions: [view, update]}
    Invitation:
      type: object
      required: [id, email, role, access_scope, environment_ids, environments, group_ids, status, invited_by, expires_at, created_at, mail_status, mail_error]
      properties:
        id: {type: string}
        email: {type: string}
        role: {type: string}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environment_ids: {type: array, items: {type: string}}
        environments: {type: array, items: {$ref: "#/components/schemas/EnvironmentRef"}}
        group_ids: {type: array, items: {type: string}}
        status: {$ref: "#/components/schemas/InvitationStatus"}
        invited_by: {type: string, nullable: true, description: "`null` if a service key sent it."}
        expires_at: {type: string, format: date-time}
        created_at: {type: string, format: date-time}
        mail_status: {$ref: "#/components/schemas/MailStatus"}
        mail_error: {type: string, nullable: true, description: Why the last attempt to mail the invitation failed.}
        token: {type: string, description: "Shown once, and only to service keys."}
    MailStatus:
      type: string
      enum: [none, queued, retrying, sent, failed]
      description: "`none` means that no mail carries the invitation, and `sent` that the mail server has taken it."
    NewInvitation:
      type: object
      additionalProperties: false
      required: [email]
      properties:
        email: {type: string, minLength: 1}
        role: {type: string, description: "The model's default role, if omitted."}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environment_ids: {type: array, items: {type: string}, description: The environments of a scoped member.}
        group_ids: {type: array, items: {type: string}, description: "Up to 100 groups that the person joins. Naming any also needs the guard `manage_groups`."}
        expires_at: {type: string, format: date-time, description: "In 7 days, or sooner if given."}
      example: {email: jane@example.com, role: manager, access_scope: scoped, environment_ids: [staging]}
    Acceptance:
      type: object
      additionalProperties: false
      required: [token]
      properties:
        token: {type: string, minLength: 1}
        user_id: {type: string, description: "Generated, if omitted."}
        email: {type: string, description: The address that you have verified for the person.}
        name: {type: string}
      example: {token: the-invitation-token, user_id: jdoe, email: jane@example.com, name: Jane}
    Role:
      type: object
      required: [name, description, permissions, builtin, scopable]
      properties:
        name: {type: string}
        description: {type: string}
        permissions: {type: array, items: {type: string}}
        if: {type: array, items: {$ref: "#/components/schemas/Conditional"}, description: What it has beside those. Absent if there is nothing.}
        builtin: {type: boolean}
        scopable: {type: boolean, description: It may be limited to some environments.}
        level: {type: integer, description: "The role's rank, if the model gives it one. It decides nothing."}
    RoleDefinition:
      type: object
      additionalProperties: false
      required: [permissions]
      properties:
        permissions: {type: array, items: {type: string}}
      example: {permissions: [agent.view, audit.view]}
    Model:
      type: object
      required: [name, description, permissions, roles, default_role, single_owner, groups, resource_types, plans, platform_roles, support_roles]
      properties:
        name: {type: string}
        description: {type: string}
        permissions: {type: array, items: {$ref: "#/components/schemas/ModelPermission"}}
        roles: {type: array, items: {$ref: "#/components/schemas/Role"}, description: The first is the owner role.}
        default_role: {type: string}
        single_owner: {type: boolean}
        groups: {type: boolean, description: Whether tenants can have groups.}
        conditions: {type: array, items: {$ref: "#/components/schemas/ModelCondition"}, description: Absent if the model has none.}
        resource_types: {type: array, items: {$ref: "#/components/schemas/ModelResourceType"}}
        plans: {type: array, items: {$ref: "#/components/schemas/ModelPlan"}, description: The first is the default.}
        platform_roles: {type: array, items: {$ref: "#/components/schemas/ModelPlatformRole"}}
        default_platform_role: {type: string, description: "The platform role of an account that was given none, if the model has one."}
        support_roles: {type: array, items: {type: string}, description: The roles that a support grant may take.}
    ModelPermission:
      type: object
      required: [name, tenant_level]
      properties:
        name: {type: string}
        tenant_level: {type: boolean, description: It holds on the whole tenant even for a scoped member.}
        feature: {type: string, description: The plan feature that it needs.}
    ModelResourceType:
      type: object
      required: [name, parents, roles, owner_permissions, grantable]
      properties:
        name: {type: string}
        parents: {type: array, items: {type: string}, description: Where one may live.}
        roles: {type: array, items: {$ref: "#/components/schemas/Role"}}
        owner_permissions: {type: array, items: {type: string}}
        owner_if: {type: array, items: {$ref: "#/components/schemas/Conditional"}}
        owner_roles: {type: array, items: {type: string}, description: "If present, ownership counts only for a holder of one of these tenant roles."}
        grantable: {type: array, items: {type: string}}
    ModelPlan:
      type: object
      required: [name, features]
      properties:
        name: {type: string}
        features: {type: array, items: {type: string}}
    ModelPlatformRole:
      type: object
      required: [name, description, everything, permissions, powers]
      properties:
        name: {type: string}
        description: {type: string}
        everything: {type: boolean}
        permissions: {type: array, items: {type: string}}
        powers: {type: array, items: {type: string}}
    APIKey:
      type: object
      required: [id, name, user_id, permissions, expires_at, created_at, last_used_at, created_by_key_id]
      properties:
        id: {type: string}
        name: {type: string}
        user_id: {type: string}
        permissions:
          type: array
          items: {type: string}
          nullable: true
          description: What the key is narrowed to; `null` if it is not.
        expires_at: {type: string, format: date-time, nullable: true}
        created_at: {type: string, format: date-time}
        last_used_at: {type: string, format: date-time, nullable: true, description: "When the key was last presented, to within a minute."}
        created_by_key_id: {type: string, nullable: true, description: "The API key with which this one was made, even if that has since been revoked."}
        token: {type: string, description: Shown once.}
    NewAPIKey:
      type: object
      additionalProperties: false
      properties:
        name: {type: string}
        permissions: {type: array, items: {type: string}, description: "All of the person's, if omitted."}
        expires_at: {type: string, format: date-time, description: "Never, if omitted."}
      example: {name: Nightly report, permissions: [agent.view]}
    Session:
      type: object
      required: [id, user_id, tenant_id, expires_at, created_at]
      properties:
        id: {type: string}
        user_id: {type: string}
        tenant_id: {type: string, nullable: true, description: "`null` for a platform session."}
        expires_at: {type: string, format: date-time}
        created_at: {type: string, format: date-time}
        token: {type: string, description: Shown once.}
    NewSession:
      type: object
      additionalProperties: false
      required: [user_id]
      properties:
        user_id: {type: string, minLength: 1}
        expires_at: {type: string, format: date-time, description: "In 24 hours, if omitted."}
      example: {user_id: jdoe}
    Me:
      type: object
      description: The caller. The fields of a member are present for a member of the tenant.
      required: [credential, permissions, operations]
      properties:
        credential: {$ref: "#/components/schemas/MeCredential"}
        tenant_id: {type: string}
        tenant: {$ref: "#/components/schemas/Tenant"}
        platform_role: {type: string, description: Present if the credential carries one.}
        permissions: {type: array, items: {type: string}, description: What the person may do on the tenant as a whole.}
        operations:
          type: array
          items: {type: string}
          description: The guards of Ambit's own operations that they pass, such as `invite_users`.
        id: {type: string}
        email: {type: string}
        name: {type: string}
        role: {type: string}
        status: {$ref: "#/components/schemas/UserStatus"}
        access_scope: {$ref: "#/components/schemas/AccessScope"}
        environments:
          type: array
          items: {$ref: "#/components/schemas/EnvironmentRef"}
          description: Those of a scoped member.
        mfa_enabled: {type: boolean}
        last_login: {type: string, format: date-time}
        created_at: {type: string, format: date-time}
    MeCredential:
      type: object
      required: [id, kind, expires_at]
      properties:
        id: {type: string}
        kind: {$ref: "#/components/schemas/CredentialKind"}
        expires_at: {type: string, format: date-time, nullable: true}
    CredentialKind:
      type: string
      description: >-
        `admin` and `check` are service keys.
      enum: [admin, check, api_key, session, platform_session]
    PlatformUser:
      type: object
      required: [id, email, name, role, active, created_at]
      properties:
        id: {type: string}
        email: {type: string}
        name: {type: string}
        role: {type: string, nullable: true, description: "The platform role, which is the model's default if the account was given none."}
        active: {type: boolean}
        created_at: {type: string, format: date-time}
    PlatformUserChange:
      type: object
      additionalProperties: false
      properties:
        email: {type: string}
        name: {type: string}
        role: {type: string, nullable: true, description: "A platform role. `null` or an empty string takes it away."}
        active: {type: boolean}
      example: {email: sam@example.com, role: platform_support}
    SupportGrant:
      type: object
      required: [id, tenant_id, user_id, email, name, role, reason, expires_at, created_at]
      properties:
        id: {type: string}
        tenant_id: {type: string}
        user_id: {type: string}
        email: {type: string}
        name: {type: string}
        role: {type: string}
        reason: {type: string}
        expires_at: {type: string, format: date-time}
        created_at: {type: string, format: date-time}
    NewSupportGrant:
      type: object
      additionalProperties: false
      required: [role, reason, expires_at]
      properties:
        user_id: {type: string, description: "The caller, if omitted."}
        role: {type: string, minLength: 1}
        reason: {type: string, minLength: 1, description: The tenant sees it.}
        expires_at: {type: string, format: date-time, description: At most 72 hours away.}
      example: {user_id: sam, role: viewer, reason: Ticket 4812, expires_at: "2030-01-01T12:00:00Z"}
    AuditEvent:
      type: object
      required: [id, tenant_id, event_type, actor_type, actor_id, credential_id, environment_id, user_id, target, before, after, request_id, created_at]
      properties:
        id: {type: string}
        tenant_id: {type: string, nullable: true, description: "`null` for an event of the platform that is about no tenant."}
        event_type: {type: string, description: "Such as `user.role_changed`."}
        actor_type: {type: string, description: "`user`, `service_key`, `identity_provider`, `operator` or `system`."}
        actor_id: {type: string}
        credential_id: {type: string, nullable: true}
        environment_id: {type: string, nullable: true}
        user_id: {type: string, nullable: true, description: The person it is about.}
        target: {$ref: "#/components/schemas/Object"}
        before: {type: object, additionalProperties: true, nullable: true}
        after: {type: object, additionalProperties: true, nullable: true}
        details: {type: object, additionalProperties: true, description: "Only in an event of your own that has details. `after` has them too."}
        request_id: {type: string, nullable: true}
        created_at: {type: string, format: date-time}
    NewAuditEvent:
      type: object
      additionalProperties: false
      required: [event_type]
      properties:
        event_type: {type: string, minLength: 1, description: "`app.` and then letters, digits, dots, hyphens and underscores: up to 128 bytes in all."}
        user_id: {type: string, description: The person it is about.}
        resource: {allOf: [{$ref: "#/components/schemas/ObjectRef"}], description: "Its target, which Ambit need not know. The tenant, if omitted."}
        details: {type: object, additionalProperties: true, description: Up to 16 KiB of JSON.}
      example: {event_type: app.agent_restarted, user_id: jdoe, resource: {type: agent, id: sales-bot}, details: {reason: stuck}}
    FeedStart:
      type: string
      enum: [start, now]
    FeedMeta:
      type: object
      required: [request_id, timestamp, next_cursor, has_more]
      properties:
        request_id: {type: string}
        timestamp: {type: string, format: date-time}
        next_cursor: {type: string, description: Where the next request begins.}
        has_more: {type: boolean, description: More events may be waiting already.}
    SSOKind:
      type: string
      enum: [oidc, saml]
    SSOAttributes:
      type: object
      additionalProperties: false
      description: The names of the claims or attributes to read. One that is empty or omitted stands for those that providers commonly use.
      properties:
        subject: {type: string, description: "What the person is known by, if not `sub` or the name ID."}
        email: {type: string}
        name: {type: string}
        groups: {type: string}
    SSOGroupMapping:
      type: object
      additionalProperties: false
      required: [provider_group, group_id]
      properties:
        provider_group: {type: string, minLength: 1, description: "A group's name or ID, exactly as the provider sends it."}
        group_id: {type: string, minLength: 1}
    SSOConnection:
      type: object
      required: [id, kind, name, issuer, attributes, active, required, trust_mfa, join_role, join_domains, group_mappings, sign_in_url, last_worked_at, created_at]
      properties:
        id: {type: string}
        kind: {$ref: "#/components/schemas/SSOKind"}
        name: {type: string}
        issuer: {type: string, description: "The provider's issuer, or for SAML its entity ID. It is empty until the provider's details are given."}
        client_id: {type: string}
        metadata_url: {type: string, description: "Where the provider's metadata is read from."}
        attributes: {$ref: "#/components/schemas/SSOAttributes"}
        active: {type: boolean}
        required: {type: boolean}
        trust_mfa: {type: boolean}
        join_role: {type: string, description: Empty if nobody joins uninvited.}
        join_domains: {type: array, items: {type: string}}
        group_mappings: {type: array, items: {$ref: "#/components/schemas/SSOGroupMapping"}}
        sign_in_url: {type: string, description: Begins a sign-in to the console through this connection.}
        redirect_uri: {type: string, description: "For OpenID Connect: give this to the provider."}
        acs_url: {type: string, description: "For SAML: give this to the provider, as the assertion consumer service or reply URL."}
        entity_id: {type: string, description: "For SAML: give this to the provider, as the entity ID or audience."}
        sp_metadata_url: {type: string, description: "For SAML: Ambit's own metadata, which has both of those and Ambit's certificate."}
        last_worked_at: {type: string, format: date-time, nullable: true, description: "When a sign-in or a test last got a valid answer from the provider."}
        created_at: {type: string, format: date-time}
    NewSSOConnection:
      type: object
      additionalProperties: false
      required: [kind]
      properties:
        kind: {$ref: "#/components/schemas/SSOKind"}
        name: {type: string, minLength: 1, description: 'What people are offered on the sign-in page, such as "Okta".'}
        issuer: {type: string, minLength: 1, description: "For OpenID Connect: the provider's issuer URL, exactly as its discovery document has it."}
        client_id: {type: string, minLength: 1, description: For OpenID Connect.}
        client_secret: {type: string, minLength: 1, description: For OpenID Connect. It is never shown again.}
        metadata_xml: {type: string, minLength: 1, description: "For SAML: the provider's metadata."}
        metadata_url: {type: string, minLength: 1, description: "For SAML, in place of `metadata_xml`. It is read now, and again at a sign-in when the copy is an hour old."}
        attributes: {$ref: "#/components/schemas/SSOAttributes"}
        active: {type: boolean, description: "While it is `false`, only a test sign-in can use the connection. The default is `true`."}
        required: {type: boolean, description: "Closes the tenant's other ways in, apart from an operator's link and your backend."}
        trust_mfa: {type: boolean, description: "Leaves the second factor to the provider, so that Ambit asks for no code."}
        join_role: {type: string, description: "The role with which someone new joins at their first sign-in. With an empty one, nobody joins uninvited."}
        join_domains: {type: array, items: {type: string}, maxItems: 100, description: "If there are any, only addresses in these domains may join."}
        group_mappings: {type: array, items: {$ref: "#/components/schemas/SSOGroupMapping"}, maxItems: 500, description: "At each sign-in, the person is put in or taken out of each mapped group."}
      example: {kind: oidc, name: Okta, issuer: "https://acme.okta.com", client_id: 0oa1b2c3d4, client_secret: the-secret, join_role: viewer}
    SSOConnectionChange:
      type: object
      additionalProperties: false
      description: Each list, and `attributes`, replaces the one that the connection has.
      properties:
        name: {type: string, minLength: 1, description: 'What people are offered on the sign-in page, such as "Okta".'}
        issuer: {type: string, minLength: 1, description: "For OpenID Connect: the provider's issuer URL, exactly as its discovery document has it."}
        client_id: {type: string, minLength: 1, description: For OpenID Connect.}
        client_secret: {type: string, minLength: 1, description: For OpenID Connect. It is never shown again.}
        metadata_xml: {type: string, minLength: 1, description: "For SAML: the provider's metadata."}
        metadata_url: {type: string, minLength: 1, description: "For SAML, in place of `metadata_xml`. It is read now, and again at a sign-in when the copy is an hour old."}
        attributes: {$ref: "#/components/schemas/SSOAttributes"}
        active: {type: boolean, description: "While it is `false`, only a test sign-in can use the connection."}
        required: {type: boolean, description: "Closes the tenant's other ways in, apart from an operator's link and your backend."}
        trust_mfa: {type: boolean, description: "Leaves the second factor to the provider, so that Ambit asks for no code."}
        join_role: {type: string, description: "The role with which someone new joins at their first sign-in. With an empty one, nobody joins uninvited."}
        join_domains: {type: array, items: {type: string}, maxItems: 100, description: "If there are any, only addresses in these domains may join."}
        group_mappings: {type: array, items: {$ref: "#/components/schemas/SSOGroupMapping"}, maxItems: 500, description: "At each sign-in, the person is put in or taken out of each mapped group."}
      example: {required: true}
    SCIMToken:
      type: object
      required: [id, name, base_url, last_used_at, created_at]
      properties:
        id: {type: string}
        name: {type: string}
        base_url: {type: string, description: Give this to the provider with the token.}
        last_used_at: {type: string, format: date-time, nullable: true, description: To within a minute.}
        created_at: {type: string, format: date-time}
        token: {type: string, description: Shown once.}
    NewSCIMToken:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name: {type: string, minLength: 1}
      example: {name: Okta}
    SignInCode:
      type: object
      additionalProperties: false
      required: [code]
      properties:
        code: {type: string, minLength: 1}
      example: {code: ambit_code_from_the_query}
    SignIn:
      type: object
      description: The person is signed in to this tenant alone, also if they are a member of others.
      required: [user, tenant, session]
      properties:
        user: {$ref: "#/components/schemas/User"}
        tenant: {$ref: "#/components/schemas/Tenant"}
        session: {$ref: "#/components/schemas/Session"}
    NewConsoleLink:
      type: object
      additionalProperties: false
      required: [user_id]
      properties:
        user_id: {type: string, minLength: 1}
        return_url: {type: string, description: "Where the console's link back leads. It must be one of those of `--return-url`."}
      example: {user_id: jdoe}
    ConsoleLink:
      type: object
      required: [url, expires_at]
      properties:
        url: {type: string}
        expires_at: {type: string, format: date-time}
    Webhook:
      type: object
      required: [id, tenant_id, url, event_types, active, created_at]
      properties:
        id: {type: string}
        tenant_id: {type: string, nullable: true, description: "`null` if it gets the events of every tenant, and the platform's."}
        url: {type: string}
        event_types: {type: array, items: {type: string}, description: Empty if it gets every type.}
        active: {type: boolean}
        created_at: {type: string, format: date-time}
        secret: {type: string, description: "Shown once. It begins with `whsec_`."}
    NewWebhook:
      type: object
      additionalProperties: false
      required: [url]
      properties:
        url: {type: string, minLength: 1, description: "An `http` or `https` address, which may be a private one."}
        event_types: {type: array, items: {type: string}, maxItems: 100, description: "Types such as `user.removed`, or patterns such as `user.*`. Every type, if omitted or empty."}
      example: {url: "http://127.0.0.1:3000/ambit-events", event_types: [user.removed, "group.*"]}
    WebhookChange:
      type: object
      additionalProperties: false
      properties:
        url: {type: string, minLength: 1, description: Pending deliveries go to the new address too.}
        event_types: {type: array, items: {type: string}, maxItems: 100, description: Replaces the list.}
        active: {type: boolean, description: "While it is `false`, nothing is sent to the webhook and nothing new is queued for it."}
      example: {event_types: ["user.*"]}
    DeliveryStatus:
      type: string
      description: A delivery has failed once all its attempts have.
      enum: [pending, succeeded, failed]
    Delivery:
      type: object
      required: [id, event_id, event_type, tenant_id, status, attempts, next_attempt_at, last_attempt_at, last_response_status, last_error, created_at]
      properties:
        id: {type: string, description: "The value of the header `webhook-id`."}
        event_id: {type: string}
        event_type: {type: string}
        tenant_id: {type: string, nullable: true}
        status: {$ref: "#/components/schemas/DeliveryStatus"}
        attempts: {type: integer}
        next_attempt_at: {type: string, format: date-time, nullable: true}
        last_attempt_at: {type: string, format: date-time, nullable: true}
        last_response_status: {type: integer, nullable: true, description: "The receiver's HTTP status, if it answered the last attempt."}
        last_error: {type: string, nullable: true, description: Why the last attempt failed.}
        created_at: {type: string, format: date-time}
    HealthResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Health"}
        meta: {$ref: "#/components/schemas/Meta"}
    PendingResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Pending"}
        meta: {$ref: "#/components/schemas/Meta"}
    DecisionResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Decision"}
        meta: {$ref: "#/components/schemas/Meta"}
    ExplanationResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Explanation"}
        meta: {$ref: "#/components/schemas/Meta"}
    TenantResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Tenant"}
        meta: {$ref: "#/components/schemas/Meta"}
    EnvironmentResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Environment"}
        meta: {$ref: "#/components/schemas/Meta"}
    ResourceResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Resource"}
        meta: {$ref: "#/components/schemas/Meta"}
    ResourceMemberResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/ResourceMember"}
        meta: {$ref: "#/components/schemas/Meta"}
    UserResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/User"}
        meta: {$ref: "#/components/schemas/Meta"}
    GrantResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Grant"}
        meta: {$ref: "#/components/schemas/Meta"}
    GroupResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Group"}
        meta: {$ref: "#/components/schemas/Meta"}
    GroupMemberResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/GroupMember"}
        meta: {$ref: "#/components/schemas/Meta"}
    ResourceGroupResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/ResourceGroup"}
        meta: {$ref: "#/components/schemas/Meta"}
    GroupGrantResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/GroupGrant"}
        meta: {$ref: "#/components/schemas/Meta"}
    InvitationResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Invitation"}
        meta: {$ref: "#/components/schemas/Meta"}
    RoleResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Role"}
        meta: {$ref: "#/components/schemas/Meta"}
    ConditionResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Condition"}
        meta: {$ref: "#/components/schemas/Meta"}
    ModelResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Model"}
        meta: {$ref: "#/components/schemas/Meta"}
    APIKeyResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/APIKey"}
        meta: {$ref: "#/components/schemas/Meta"}
    SessionResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Session"}
        meta: {$ref: "#/components/schemas/Meta"}
    MeResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Me"}
        meta: {$ref: "#/components/schemas/Meta"}
    PlatformUserResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/PlatformUser"}
        meta: {$ref: "#/components/schemas/Meta"}
    SupportGrantResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/SupportGrant"}
        meta: {$ref: "#/components/schemas/Meta"}
    DecisionListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Decision"}}
        meta: {$ref: "#/components/schemas/Meta"}
    PermissionListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {type: string}}
        meta: {$ref: "#/components/schemas/Meta"}
    FoundResourceListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/FoundResource"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    PersonListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Person"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    TenantListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Tenant"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    EnvironmentListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Environment"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    ResourceListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Resource"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    ResourceMemberListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/ResourceMember"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    UserListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/User"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    GrantListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Grant"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    GroupListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Group"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    GroupMemberListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/GroupMember"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    UserGroupListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/UserGroup"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    ResourceGroupListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/ResourceGroup"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    GroupGrantListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/GroupGrant"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    InvitationListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Invitation"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    RoleListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Role"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    ConditionListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Condition"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    APIKeyListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/APIKey"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    SessionListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Session"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    PlatformUserListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/PlatformUser"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    SupportGrantListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/SupportGrant"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    AuditEventListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/AuditEvent"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    ReviewListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/ReviewEntry"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    ImportResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/ImportResult"}
        meta: {$ref: "#/components/schemas/Meta"}
    FilterResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Filter"}
        meta: {$ref: "#/components/schemas/Meta"}
    BatchResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/BatchResult"}}
        meta: {$ref: "#/components/schemas/Meta"}
    AuditEventResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/AuditEvent"}
        meta: {$ref: "#/components/schemas/Meta"}
    EventListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/AuditEvent"}}
        meta: {$ref: "#/components/schemas/FeedMeta"}
    SSOConnectionResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/SSOConnection"}
        meta: {$ref: "#/components/schemas/Meta"}
    SCIMTokenResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/SCIMToken"}
        meta: {$ref: "#/components/schemas/Meta"}
    SignInResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/SignIn"}
        meta: {$ref: "#/components/schemas/Meta"}
    ConsoleLinkResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/ConsoleLink"}
        meta: {$ref: "#/components/schemas/Meta"}
    WebhookResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Webhook"}
        meta: {$ref: "#/components/schemas/Meta"}
    SSOConnectionListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/SSOConnection"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    SCIMTokenListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/SCIMToken"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    WebhookListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Webhook"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
    DeliveryResponse:
      type: object
      required: [data, meta]
      properties:
        data: {$ref: "#/components/schemas/Delivery"}
        meta: {$ref: "#/components/schemas/Meta"}
    DeliveryListResponse:
      type: object
      required: [data, meta]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Delivery"}}
        meta: {$ref: "#/components/schemas/ListMeta"}
