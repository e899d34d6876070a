// Code generated from api/openapi.yaml by `make generate`. DO NOT EDIT.

export interface paths {
    "/api/v1/check": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Ask whether a person may do something
         * @description An unknown user or object is `false`. A permission that the model lacks, or that cannot be asked on the object's type, is a 422. So is a value in `context` that no condition declares, or that has the wrong type. When Ambit cannot know, it answers 503.
         */
        post: operations["check"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/check/bulk": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Ask up to 1,000 questions on one snapshot */
        post: operations["checkBulk"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/check/explain": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Ask, and learn why */
        post: operations["explainCheck"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/lookup/resources": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** List the objects on which a person has a permission */
        post: operations["lookupResources"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/lookup/users": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** List the people who have a permission on an object */
        post: operations["lookupUsers"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/lookup/permissions": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** List what a person may do to an object */
        post: operations["lookupPermissions"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/lookup/filter": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Describe where a person has a permission, for a query of your own
         * @description Its size follows what the person holds, and not how many resources there are. A person who asks about someone else must be able to view every object of the type.
         */
        post: operations["lookupFilter"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/batch": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Make up to 1,000 changes in one tenant, all or none
         * @description The operations run in order, and each meets the guards that it would meet alone after those before it. If one fails, nothing is changed, and the answer has its status and its code, and names it as `operations[N]`, counting from 0.
         */
        post: operations["batch"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/tenants": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * List tenants
         * @description `user_id` needs an admin service key, a platform role that carries everything, or an admin key that acts for that person.
         */
        get: operations["listTenants"];
        put?: never;
        /** Create a tenant with its first owner */
        post: operations["createTenant"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/tenants/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The tenant's ID. */
                id: components["parameters"]["TenantID"];
            };
            cookie?: never;
        };
        /** Get a tenant */
        get: operations["getTenant"];
        /**
         * Create a tenant, or make it as the body says
         * @description A name that is left out becomes the ID. A tenant that exists keeps its plan and its owners unless the body names them. An `owner` who is not one yet becomes one, which needs an admin service key. A repeat changes nothing and logs nothing.
         */
        put: operations["putTenant"];
        post?: never;
        /**
         * Delete a tenant and everything in it
         * @description A new tenant with the same ID inherits nothing.
         */
        delete: operations["deleteTenant"];
        options?: never;
        head?: never;
        /**
         * Rename a tenant or change its plan
         * @description Only an admin service key, or a platform role that may change plans, can set `plan`.
         */
        patch: operations["updateTenant"];
        trace?: never;
    };
    "/api/v1/tenants/{id}/transfer": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The tenant's ID. */
                id: components["parameters"]["TenantID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Make another member the owner
         * @description The previous owner takes the model's next role.
         */
        post: operations["transferTenant"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/environments": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * List environments
         * @description A person's list holds only what they may view.
         */
        get: operations["listEnvironments"];
        put?: never;
        /** Create an environment */
        post: operations["createEnvironment"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/environments/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The environment's ID. */
                id: components["parameters"]["EnvironmentID"];
            };
            cookie?: never;
        };
        /** Get an environment */
        get: operations["getEnvironment"];
        /**
         * Create an environment, or make it as the body says
         * @description A name that is left out becomes the ID. If the environment exists, the guard is `object:update`. A repeat changes nothing and logs nothing.
         */
        put: operations["putEnvironment"];
        post?: never;
        /**
         * Delete an empty environment
         * @description One that holds resources is a 409.
         */
        delete: operations["deleteEnvironment"];
        options?: never;
        head?: never;
        /** Rename an environment */
        patch: operations["updateEnvironment"];
        trace?: never;
    };
    "/api/v1/resources/{type}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
            };
            cookie?: never;
        };
        /**
         * List the resources of a type
         * @description A person's list holds only what they may view.
         */
        get: operations["listResources"];
        put?: never;
        /**
         * Create a resource
         * @description A person who creates a resource owns it unless `owner_id` says otherwise, and gets its first resource role.
         */
        post: operations["createResource"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/resources/{type}/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        /** Get a resource */
        get: operations["getResource"];
        /**
         * Create a resource, or make it as the body says
         * @description What the body leaves out takes its default, except that a person who names no owner leaves the owner as it is. If the resource exists, the guards are those of `PATCH`. Its roles, grants and contents stay. A repeat changes nothing and logs nothing.
         */
        put: operations["putResource"];
        post?: never;
        /** Delete a resource and what lies in it */
        delete: operations["deleteResource"];
        options?: never;
        head?: never;
        /**
         * Rename or move a resource, or change its owner
         * @description Moving it or changing its owner needs delete on it. A move also needs create at the destination.
         */
        patch: operations["updateResource"];
        trace?: never;
    };
    "/api/v1/resources/{type}/{id}/members": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        /** List who holds a role on a resource */
        get: operations["listResourceMembers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/resources/{type}/{id}/members/{user_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        get?: never;
        /**
         * Give a member a role on a resource
         * @description It replaces the role that they held there, and holds on everything in the resource.
         */
        put: operations["putResourceMember"];
        post?: never;
        /** Take away a member's role on a resource */
        delete: operations["deleteResourceMember"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/resources/{type}/{id}/groups": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        /**
         * List the groups that hold a role on a resource
         * @description It also needs the guard `view_users`.
         */
        get: operations["listResourceGroups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/resources/{type}/{id}/groups/{group_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
                /** @description The group's ID. */
                group_id: components["parameters"]["HoldingGroupID"];
            };
            cookie?: never;
        };
        get?: never;
        /**
         * Give a group a role on a resource
         * @description It replaces the role that the group held there, and works for each member who has reach there.
         */
        put: operations["putResourceGroup"];
        post?: never;
        /** Take away a group's role on a resource */
        delete: operations["deleteResourceGroup"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List members */
        get: operations["listUsers"];
        put?: never;
        /** Add a member without an invitation */
        post: operations["createUser"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        /** Get a member */
        get: operations["getUser"];
        /**
         * Add a member, or make them as the body says
         * @description What the body leaves out takes its default. A suspension, groups, resource roles and grants stay as they are. A repeat changes nothing and logs nothing.
         */
        put: operations["putUser"];
        post?: never;
        /**
         * Remove a member
         * @description Their sessions, API keys, grants, resource roles, ownership and pending invitations in the tenant end at once. A member needs no permission to remove themselves.
         */
        delete: operations["deleteUser"];
        options?: never;
        head?: never;
        /**
         * Change a member's role or scope
         * @description Nobody hands out, or takes away, more than they hold (403). A tenant keeps one active owner (409).
         */
        patch: operations["updateUser"];
        trace?: never;
    };
    "/api/v1/users/{id}/environments": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Give a scoped member an environment */
        post: operations["addUserEnvironment"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}/environments/{environment_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
                /** @description The environment's ID. */
                environment_id: components["parameters"]["UserEnvironmentID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Take an environment from a scoped member */
        delete: operations["deleteUserEnvironment"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}/grants": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        /** List a member's grants */
        get: operations["listGrants"];
        put?: never;
        /**
         * Grant a member permissions on one resource
         * @description The resource must be within the member's reach (422). If they have a grant with the same permissions and the same deadline, the answer is that grant, and no second one is made.
         */
        post: operations["createGrant"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}/grants/{grant_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
                /** @description The grant's ID. */
                grant_id: components["parameters"]["GrantID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Revoke a grant */
        delete: operations["deleteGrant"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}/suspend": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Suspend a member
         * @description Their roles and grants are kept, their sessions end and their API keys stop working.
         */
        post: operations["suspendUser"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}/reinstate": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** End a suspension */
        post: operations["reinstateUser"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}/reset-mfa": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Make a member enrol their second factor again */
        post: operations["resetUserMFA"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/groups": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * List groups
         * @description The group `everyone` is among them. It always holds every active member.
         */
        get: operations["listGroups"];
        put?: never;
        /**
         * Create a group
         * @description Every route about groups answers 409 `no_groups` unless the model has `groups: true`.
         */
        post: operations["createGroup"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/groups/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        /** Get a group */
        get: operations["getGroup"];
        /**
         * Create a group, or give it these settings
         * @description What the body leaves out takes its default. Members, subgroups, resource roles and grants stay as they are. A repeat changes nothing and logs nothing.
         */
        put: operations["putGroup"];
        post?: never;
        /**
         * Delete a group
         * @description Its members stay in the tenant and its subgroups stay groups. They lose what they had through it.
         */
        delete: operations["deleteGroup"];
        options?: never;
        head?: never;
        /** Change a group's name, role or scope */
        patch: operations["updateGroup"];
        trace?: never;
    };
    "/api/v1/groups/{id}/members": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        /** List a group's members */
        get: operations["listGroupMembers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/groups/{id}/members/{user_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        get?: never;
        /**
         * Put a member in a group
         * @description The caller must hold all that the group and the groups above it hold, for as long as the membership lasts. It replaces any deadline that the member has there.
         */
        put: operations["putGroupMember"];
        post?: never;
        /** Take a member out of a group */
        delete: operations["deleteGroupMember"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/groups/{id}/groups": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        /** List the groups that are directly in a group */
        get: operations["listSubgroups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/groups/{id}/groups/{child_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The subgroup's ID. */
                child_id: components["parameters"]["ChildID"];
            };
            cookie?: never;
        };
        get?: never;
        /**
         * Put a group in a group
         * @description The child's members then belong to the parent. A cycle is a 409. A chain of more than 16 groups, or more than 100 different chains from one group to one other, is a 422.
         */
        put: operations["putSubgroup"];
        post?: never;
        /** Take a group out of a group */
        delete: operations["deleteSubgroup"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/groups/{id}/grants": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        /** List a group's grants */
        get: operations["listGroupGrants"];
        put?: never;
        /**
         * Grant a group permissions on one resource
         * @description It works for each member who has reach there. If the group has a grant with the same permissions and the same deadline, the answer is that grant.
         */
        post: operations["createGroupGrant"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/groups/{id}/grants/{grant_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The grant's ID. */
                grant_id: components["parameters"]["GrantID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Revoke a group's grant */
        delete: operations["deleteGroupGrant"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/{id}/groups": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        /** List the groups that a member is in */
        get: operations["listUserGroups"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/users/invite": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Invite someone by e-mail address
         * @description An invitation grants nothing until it is accepted, and lasts 7 days. Inviting the address again replaces it. Service keys, with or without an actor, get `data.token`. With `--smtp-url`, Ambit also mails the address a link to its console. A scoped invitation must name at least one environment.
         */
        post: operations["inviteUser"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/invitations": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * List invitations
         * @description Those who may invite may also list.
         */
        get: operations["listInvitations"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/invitations/accept": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Accept an invitation for a person you have signed in
         * @description An unknown token is a 404, and one that is used, expired or revoked a 409. Another address, or an inviter who could no longer send it, is a 403.
         */
        post: operations["acceptInvitation"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/invitations/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The invitation's ID. */
                id: components["parameters"]["InvitationID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Revoke an invitation */
        delete: operations["revokeInvitation"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/invitations/{id}/resend": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The invitation's ID. */
                id: components["parameters"]["InvitationID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Give an invitation a new token and deadline
         * @description The invitation lasts as long again as it was made to last. The old token stops working.
         */
        post: operations["resendInvitation"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/model": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** Get the access model */
        get: operations["getModel"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/roles": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List the built-in and custom roles */
        get: operations["listRoles"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/roles/{name}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The custom role's name. */
                name: components["parameters"]["RoleName"];
            };
            cookie?: never;
        };
        get?: never;
        /**
         * Create or replace a custom role
         * @description Its holders' access changes at once. The name must differ from every built-in role's, in any letter case.
         */
        put: operations["putRole"];
        post?: never;
        /**
         * Delete a custom role
         * @description One that is held, or named in a pending invitation, is a 409.
         */
        delete: operations["deleteRole"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/conditions": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List the model's conditions, with the tenant's settings */
        get: operations["listConditions"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/conditions/{name}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The condition's name. */
                name: string;
            };
            cookie?: never;
        };
        /** Read a condition, with the tenant's settings */
        get: operations["getCondition"];
        /**
         * Change the tenant's settings for a condition
         * @description Checks follow the new settings at once. An admin key may set any setting, and a tenant's own people only those that are `tenant_editable`. A change by which a person would lose a permission that guards one of Ambit's own operations is a 409 `would_lock_out`, unless they confirm it.
         */
        put: operations["putCondition"];
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/api-keys": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List API keys */
        get: operations["listAPIKeys"];
        put?: never;
        /**
         * Make an API key for the caller
         * @description The key carries the person's current rights in this tenant, narrowed to `permissions` if given. `data.token` is shown once.
         */
        post: operations["createAPIKey"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/api-keys/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The key's ID. */
                id: components["parameters"]["APIKeyID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** Revoke an API key */
        delete: operations["revokeAPIKey"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/sessions": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List sessions */
        get: operations["listSessions"];
        put?: never;
        /**
         * Start a session for a person you have signed in
         * @description With no `Ambit-Tenant` it is a platform session, for someone who has a platform role. `data.token` is shown once.
         */
        post: operations["createSession"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/sessions/refresh": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Extend the calling session
         * @description The session lasts as long again as it was made to last. The answer has a new token, and the old one stops working.
         */
        post: operations["refreshSession"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/sessions/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The session's ID. */
                id: components["parameters"]["SessionID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** End a session */
        delete: operations["revokeSession"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/sso-connections": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List the tenant's connections */
        get: operations["listSSOConnections"];
        put?: never;
        /**
         * Connect the tenant to its identity provider
         * @description The answer has the URLs to give the provider. If the provider asks for those first, create the connection with `active: false` and add the provider's details later. Whoever sets up a connection can sign in as anyone in the tenant. A batch cannot hold this change.
         */
        post: operations["createSSOConnection"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/sso-connections/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A connection's ID. */
                id: components["parameters"]["SSOConnectionID"];
            };
            cookie?: never;
        };
        /** Get a connection */
        get: operations["getSSOConnection"];
        put?: never;
        post?: never;
        /**
         * Delete a connection
         * @description Those who came through it stay members.
         */
        delete: operations["deleteSSOConnection"];
        options?: never;
        head?: never;
        /**
         * Change a connection
         * @description A connection that gets another issuer, client ID or attribute for the subject forgets whom it knew, and links people by their addresses again. A batch cannot hold this change.
         */
        patch: operations["updateSSOConnection"];
        trace?: never;
    };
    "/api/v1/sso-connections/{id}/users/{user_id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A connection's ID. */
                id: components["parameters"]["SSOConnectionID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /**
         * Make a connection forget a member's account at the provider
         * @description Their address links them again at their next sign-in. This is for someone whose account at the provider was made anew.
         */
        delete: operations["unlinkSSOUser"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/scim-tokens": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List SCIM tokens */
        get: operations["listSCIMTokens"];
        put?: never;
        /**
         * Make a token with which the identity provider manages people and groups
         * @description The token opens `/scim/v2` for this tenant, and nothing else. `data.token` is shown once.
         */
        post: operations["createSCIMToken"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/scim-tokens/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A SCIM token's ID. */
                id: components["parameters"]["SCIMTokenID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /**
         * Revoke a SCIM token
         * @description The people and groups that the provider has made stay.
         */
        delete: operations["revokeSCIMToken"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/sign-ins/exchange": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Trade the code with which a person came back from signing in
         * @description Send the person to `/console/signin?tenant=&return_url=&state=`. They come back with `code` and `state`. A code works once, within five minutes. With `Ambit-Tenant`, the code of another tenant is not found.
         */
        post: operations["exchangeSignIn"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/console-links": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Open the console for a person you have signed in
         * @description Redirect the person to `data.url`, which works once, within five minutes, and asks for no second factor. With no `Ambit-Tenant` it is for someone who has a platform role.
         */
        post: operations["createConsoleLink"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/me": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** Describe the caller */
        get: operations["getMe"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/platform/users": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /** List accounts */
        get: operations["listPlatformUsers"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/platform/users/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        /** Get an account */
        get: operations["getPlatformUser"];
        /**
         * Create or change an account
         * @description Omitted fields stay as they are. An account that is not `active` is allowed nothing in any tenant.
         */
        put: operations["putPlatformUser"];
        post?: never;
        /**
         * Erase an account
         * @description The person leaves every tenant, and their credentials and the invitations to them end. Their address and name are taken out of the audit log, which keeps their ID. The last active owner of a tenant cannot be erased (409).
         */
        delete: operations["erasePlatformUser"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/support-grants": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * List the support grants in force
         * @description Support staff who name no tenant get those of every tenant.
         */
        get: operations["listSupportGrants"];
        put?: never;
        /**
         * Give support staff a role in a tenant for a time
         * @description It lasts at most 72 hours. The person need not be a member. The tenant's owner may also give one.
         */
        post: operations["createSupportGrant"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/support-grants/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The support grant's ID. */
                id: components["parameters"]["SupportGrantID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        post?: never;
        /** End a support grant */
        delete: operations["endSupportGrant"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/audit": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * Read the audit log, newest first
         * @description With no tenant it is the platform's log. A scoped person reads only the events of their environments. `format=csv` gives every matching event, whatever `limit` and `cursor` say, and also needs the guard `export_audit`.
         */
        get: operations["listAuditEvents"];
        put?: never;
        /**
         * Record an action of your own product
         * @description The event is shown, exported and delivered with Ambit's own. With `Ambit-Actor`, that person is its actor.
         */
        post: operations["createAuditEvent"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/events": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * Follow the events of every tenant, or of one, oldest first
         * @description `meta.next_cursor` is always present. Passed as `cursor`, it yields every later event once. A cursor from before a restore, or one that is older than the retention of the audit log, is a 410 with the code `cursor_expired`.
         */
        get: operations["listEvents"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/webhooks": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * List webhooks
         * @description With `Ambit-Tenant`, only those that get the events of that tenant.
         */
        get: operations["listWebhooks"];
        put?: never;
        /**
         * Have events sent to an address
         * @description With `Ambit-Tenant` the webhook gets the events of that tenant, and ends with it. Otherwise it gets all. Each is sent as the body of a `POST`, signed as Standard Webhooks specifies.
         */
        post: operations["createWebhook"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/webhooks/{id}": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
            };
            cookie?: never;
        };
        /** Get a webhook */
        get: operations["getWebhook"];
        put?: never;
        post?: never;
        /** Delete a webhook and its deliveries */
        delete: operations["deleteWebhook"];
        options?: never;
        head?: never;
        /** Change a webhook's address or events, or pause it */
        patch: operations["updateWebhook"];
        trace?: never;
    };
    "/api/v1/webhooks/{id}/deliveries": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
            };
            cookie?: never;
        };
        /**
         * List a webhook's deliveries, newest first
         * @description A delivery is kept for 14 days after its last attempt.
         */
        get: operations["listDeliveries"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/webhooks/{id}/deliveries/{delivery_id}/retry": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
                /** @description The delivery's ID. */
                delivery_id: components["parameters"]["DeliveryID"];
            };
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Send a delivery again now */
        post: operations["retryDelivery"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/access-review": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        /**
         * List every member with their role, scope, grants, resource roles and ownership
         * @description `format=csv` gives everyone, whatever `limit` and `cursor` say.
         */
        get: operations["getAccessReview"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/import/users": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Add or invite the people of a table
         * @description Columns: `email` (required), `id`, `name`, `role`, `access_scope`, `environments`, `status`. An admin key adds members; a person invites them. All rows are imported or none is, and `error.details` gives each fault with its row and column. A file of more than 10,000 rows or 32 MiB gets a 413. So does one with more new rows than one change has room for; the refusal says how many that is.
         */
        post: operations["importUsers"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/api/v1/import/resources": {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Create the resources of a table
         * @description Columns: `type` and `id` (required), `name`, `parent_type`, `parent_id`, `owner_id`. Parents may come in any order. All rows are imported or none is, and `error.details` gives each fault with its row and column. A file of more than 10,000 rows or 32 MiB gets a 413. So does one with more new rows than one change has room for; the refusal says how many that is.
         */
        post: operations["importResources"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/healthz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Ask whether the process is up */
        get: operations["getHealth"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/readyz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Ask whether it can answer checks */
        get: operations["getReadiness"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/metrics": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Read Prometheus metrics */
        get: operations["getMetrics"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/openapi.yaml": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get this document */
        get: operations["getOpenAPI"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        Meta: {
            /** @description Also in the X-Request-ID header and the logs. */
            request_id: string;
            /** Format: date-time */
            timestamp: string;
        };
        ListMeta: {
            request_id: string;
            /** Format: date-time */
            timestamp: string;
            /** @description Present while there is more. */
            next_cursor?: string;
            /** @description How many items match. Lookups do not count. */
            total?: number;
        };
        ErrorResponse: {
            error: components["schemas"]["Error"];
            meta: components["schemas"]["Meta"];
        };
        Error: {
            /** @description Stable; for programs. */
            code: string;
            /** @description What to do; for people. */
            message: string;
            details: components["schemas"]["ErrorDetail"][];
        };
        ErrorDetail: {
            /** @description A path such as checks[2].resource.id, or the column of an imported file. */
            field: string;
            message: string;
            /** @description The row of an imported file, as a spreadsheet numbers it. */
            row?: number;
        };
        Health: {
            status: string;
        };
        Pending: {
            pending: boolean;
        };
        /**
         * @description The form of an answer.
         * @enum {string}
         */
        Format: "json" | "csv";
        /**
         * @description Whether a role holds in every environment or only in those listed.
         * @enum {string}
         */
        AccessScope: "all" | "scoped";
        /**
         * @description A suspended member is allowed nothing in the tenant, and a deactivated account nothing anywhere.
         * @enum {string}
         */
        UserStatus: "active" | "suspended" | "deactivated";
        /**
         * @description Only a pending invitation can be accepted.
         * @enum {string}
         */
        InvitationStatus: "pending" | "accepted" | "expired" | "revoked";
        /**
         * @description Why. The first six allow. The others deny, and the first that applies is given, so `plan_lacks_feature` means that the person holds the permission, and `condition_failed` that only conditions stand in the way.
         * @enum {string}
         */
        Reason: "role" | "resource_role" | "owner" | "grant" | "platform_role" | "support_grant" | "account_inactive" | "unknown_resource" | "not_a_member" | "suspended" | "outside_scope" | "role_lacks_permission" | "plan_lacks_feature" | "condition_failed";
        /**
         * @description Names the tenant, an environment or a resource.
         * @example {
         *       "type": "agent",
         *       "id": "sales-bot"
         *     }
         */
        ObjectRef: {
            /** @description `tenant`, `environment` or a resource type. */
            type: string;
            /** @description Only the tenant needs none. */
            id?: string;
        };
        Object: {
            type: string;
            id: string;
        };
        Person: {
            id: string;
            email: string;
            name: string;
        };
        /**
         * @example {
         *       "user_id": "jdoe",
         *       "permission": "agent.update",
         *       "resource": {
         *         "type": "agent",
         *         "id": "sales-bot"
         *       }
         *     }
         */
        CheckRequest: {
            /** @description The caller, if omitted. */
            user_id?: string;
            /** @description `kind.action` or `kind:action`. */
            permission: string;
            /** @description The tenant, if omitted. */
            resource?: components["schemas"]["ObjectRef"];
            /** @description What the request tells the model's conditions. */
            context?: components["schemas"]["Values"];
            /** @description Record the decision in the audit log. */
            audit?: boolean;
        };
        /** @description Values for conditions, by name. Each has the type that the model declares for it. */
        Values: {
            [key: string]: unknown;
        };
        /**
         * @example {
         *       "checks": [
         *         {
         *           "user_id": "jdoe",
         *           "permission": "user.invite"
         *         },
         *         {
         *           "user_id": "jdoe",
         *           "permission": "audit.view"
         *         }
         *       ]
         *     }
         */
        BulkCheckRequest: {
            /** @description Values for every check. A check's own come before them. */
            context?: components["schemas"]["Values"];
            checks: components["schemas"]["CheckRequest"][];
        };
        Decision: {
            allowed: boolean;
            /** @description Present if the check is denied for lack of values that a condition needs. It names them. */
            missing?: string[];
        };
        Explanation: {
            allowed: boolean;
            reason: components["schemas"]["Reason"];
            /** @description A sentence or two that you can pass on. It calls people and objects by their names. */
            message: string;
            /** @description The relationships that allowed it, as zed writes them. Empty for a denial. */
            path: string[];
            /** @description If a group holds the access, the IDs from the person's own group up to that one. Otherwise it is empty. */
            groups: string[];
            /** @description The conditions that had to hold for an allow, or that stand in the way for `condition_failed`. Absent if there are none. */
            conditions?: string[];
            /** @description As in a decision. */
            missing?: string[];
        };
        /**
         * @example {
         *       "user_id": "jdoe",
         *       "permission": "agent.view",
         *       "type": "agent"
         *     }
         */
        LookupResourcesRequest: {
            /** @description The caller, if omitted. */
            user_id?: string;
            /** @description `kind.action` or `kind:action`. */
            permission: string;
            /** @description `environment` or a resource type. */
            type: string;
            /** @description What the request tells the model's conditions. */
            context?: components["schemas"]["Values"];
            /** @default 100 */
            limit?: number;
            cursor?: string;
        };
        /**
         * @example {
         *       "permission": "agent.update",
         *       "resource": {
         *         "type": "agent",
         *         "id": "sales-bot"
         *       }
         *     }
         */
        LookupUsersRequest: {
            /** @description `kind.action` or `kind:action`. */
            permission: string;
            /** @description The tenant, if omitted. */
            resource?: components["schemas"]["ObjectRef"];
            /** @description What the request tells the model's conditions. */
            context?: components["schemas"]["Values"];
            /** @default 100 */
            limit?: number;
            cursor?: string;
        };
        /**
         * @example {
         *       "user_id": "jdoe",
         *       "resource": {
         *         "type": "agent",
         *         "id": "sales-bot"
         *       }
         *     }
         */
        LookupPermissionsRequest: {
            /** @description The caller, if omitted. */
            user_id?: string;
            /** @description The tenant, if omitted. */
            resource?: components["schemas"]["ObjectRef"];
            /** @description What the request tells the model's conditions. */
            context?: components["schemas"]["Values"];
        };
        /**
         * @example {
         *       "user_id": "jdoe",
         *       "permission": "agent.view",
         *       "type": "agent"
         *     }
         */
        LookupFilterRequest: {
            /** @description The caller, if omitted. */
            user_id?: string;
            /** @description `kind.action` or `kind:action`. */
            permission: string;
            /** @description `environment` or a resource type. */
            type: string;
            /** @description What the request tells the model's conditions. */
            context?: components["schemas"]["Values"];
        };
        /** @description An object of the type, in this tenant, is allowed if and only if one of these fields takes it in. */
        Filter: {
            /** @description Every one is allowed. The other fields are then empty. */
            all: boolean;
            /** @description Those that lie, at any depth, in one of these environments. */
            environment_ids: string[];
            /** @description Those that lie in no environment. */
            outside_environments: boolean;
            /** @description Those that lie, at any depth, in one of these resources. */
            within: components["schemas"]["Object"][];
            /** @description Those with these IDs. */
            ids: string[];
        };
        /**
         * @example {
         *       "operations": [
         *         {
         *           "method": "PUT",
         *           "path": "/environments/staging",
         *           "body": {
         *             "name": "Staging"
         *           }
         *         },
         *         {
         *           "method": "PUT",
         *           "path": "/users/kim",
         *           "body": {
         *             "role": "viewer"
         *           }
         *         }
         *       ]
         *     }
         */
        BatchRequest: {
            operations: components["schemas"]["BatchOperation"][];
        };
        BatchOperation: {
            /** @description `POST`, `PUT`, `PATCH` or `DELETE`. */
            method: string;
            /** @description A route that changes the tenant, without `/api/v1`, such as `/users/kim`. IDs are percent-encoded. */
            path: string;
            /** @description The route's body, if it takes one. */
            body?: {
                [key: string]: unknown;
            };
        };
        BatchResult: {
            /** @description The HTTP status that the operation would have had alone. */
            status: number;
            /** @description Its `data`, or `null` for a deletion. */
            data: {
                [key: string]: unknown;
            } | null;
        };
        FoundResource: {
            type: string;
            id: string;
            name: string;
        };
        Tenant: {
            id: string;
            name: string;
            /** @description Empty if the model has no plans. */
            plan: string;
            /** Format: date-time */
            created_at: string;
            /** @description Only in a list of a person's tenants: their role in this one. */
            role?: string;
            status?: components["schemas"]["UserStatus"];
            access_scope?: components["schemas"]["AccessScope"];
        };
        /**
         * @example {
         *       "id": "acme",
         *       "name": "Acme",
         *       "plan": "pro",
         *       "owner": {
         *         "id": "ada",
         *         "email": "ada@example.com",
         *         "name": "Ada"
         *       }
         *     }
         */
        NewTenant: {
            /** @description Generated, if omitted. In a `PUT` it is the path's. */
            id?: string;
            name?: string;
            /** @description The model's first, if omitted. */
            plan?: string;
            owner?: components["schemas"]["NewOwner"];
        };
        /** @description The first owner. Give an ID, an address or both. */
        NewOwner: {
            /** @description Generated, if omitted. */
            id?: string;
            email?: string;
            name?: string;
        };
        /**
         * @example {
         *       "plan": "enterprise"
         *     }
         */
        TenantChange: {
            name?: string;
            plan?: string;
        };
        /**
         * @example {
         *       "user_id": "jdoe"
         *     }
         */
        Transfer: {
            /** @description The member who becomes the owner. */
            user_id: string;
        };
        Environment: {
            id: string;
            name: string;
            /** Format: date-time */
            created_at: string;
        };
        EnvironmentRef: {
            id: string;
            name: string;
        };
        /**
         * @example {
         *       "id": "staging",
         *       "name": "Staging"
         *     }
         */
        NewEnvironment: {
            /** @description Generated, if omitted. In a `PUT` it is the path's. */
            id?: string;
            name?: string;
        };
        /**
         * @example {
         *       "name": "Pre-production"
         *     }
         */
        EnvironmentChange: {
            name?: string;
        };
        Resource: {
            type: string;
            id: string;
            name: string;
            parent: components["schemas"]["Object"];
            /** @description The environment it lies in, at any depth. */
            environment_id: string | null;
            owner_id: string | null;
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @example {
         *       "id": "sales-bot",
         *       "name": "Sales bot",
         *       "parent": {
         *         "type": "environment",
         *         "id": "staging"
         *       },
         *       "owner_id": "jdoe"
         *     }
         */
        NewResource: {
            /** @description Generated, if omitted. In a `PUT` it is the path's. */
            id?: string;
            name?: string;
            /** @description The tenant, if omitted. */
            parent?: components["schemas"]["ObjectRef"];
            /** @description A member. The person who creates it, if omitted. */
            owner_id?: string;
        };
        /**
         * @example {
         *       "parent": {
         *         "type": "environment",
         *         "id": "production"
         *       }
         *     }
         */
        ResourceChange: {
            name?: string;
            /** @description Where to move it. `null` is the tenant. */
            parent?: components["schemas"]["ObjectRef"] | null;
            /** @description The new owner. `null` or an empty string leaves it with none. */
            owner_id?: string | null;
        };
        ResourceMember: {
            user_id: string;
            email: string;
            name: string;
            role: string;
            /** Format: date-time */
            expires_at: string | null;
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @example {
         *       "role": "reviewer"
         *     }
         */
        ResourceRole: {
            /** @description One of the type's resource roles. */
            role: string;
            /**
             * Format: date-time
             * @description Never, if omitted.
             */
            expires_at?: string;
        };
        User: {
            id: string;
            email: string;
            name: string;
            role: string;
            status: components["schemas"]["UserStatus"];
            access_scope: components["schemas"]["AccessScope"];
            /** @description Those of a scoped member. */
            environments: components["schemas"]["EnvironmentRef"][];
            mfa_enabled: boolean;
            /** Format: date-time */
            last_login: string | null;
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @description Give an ID, an address or both.
         * @example {
         *       "id": "jdoe",
         *       "email": "jane@example.com",
         *       "role": "manager",
         *       "access_scope": "scoped",
         *       "environment_ids": [
         *         "staging"
         *       ]
         *     }
         */
        NewUser: {
            /** @description Generated, if omitted. In a `PUT` it is the path's. */
            id?: string;
            email?: string;
            name?: string;
            /** @description The model's default role, if omitted. */
            role?: string;
            access_scope?: components["schemas"]["AccessScope"];
            /** @description The environments of a scoped member. */
            environment_ids?: string[];
        };
        /**
         * @example {
         *       "role": "viewer",
         *       "access_scope": "all"
         *     }
         */
        UserChange: {
            role?: string;
            access_scope?: components["schemas"]["AccessScope"];
            /** @description Replaces the member's environments. */
            environment_ids?: string[];
        };
        /**
         * @example {
         *       "environment_id": "production"
         *     }
         */
        UserEnvironment: {
            environment_id: string;
        };
        Grant: {
            id: string;
            user_id: string;
            /** @description Only in an access review, for a grant that the member has through this group. */
            group_id?: string;
            resource_type: string;
            resource_id: string;
            resource_name: string;
            /** @description Actions, such as `view`. */
            permissions: string[];
            /** Format: date-time */
            expires_at: string | null;
            /** Format: date-time */
            created_at: string;
        };
        Group: {
            id: string;
            name: string;
            /** @description The tenant role that its members have through it, or `null`. */
            role: string | null;
            access_scope: components["schemas"]["AccessScope"];
            environment_ids: string[];
            environments: components["schemas"]["EnvironmentRef"][];
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @example {
         *       "id": "engineering",
         *       "name": "Engineering",
         *       "role": "manager",
         *       "access_scope": "scoped",
         *       "environment_ids": [
         *         "staging"
         *       ]
         *     }
         */
        NewGroup: {
            /** @description Generated, if omitted. In a `PUT` it is the path's. */
            id?: string;
            /** @description The ID, if omitted. */
            name?: string;
            /** @description A built-in or custom role, other than the owner role. None, if omitted. */
            role?: string;
            access_scope?: components["schemas"]["AccessScope"];
            /** @description The environments in which a scoped group's role holds. */
            environment_ids?: string[];
        };
        /**
         * @example {
         *       "role": "member",
         *       "access_scope": "all"
         *     }
         */
        GroupChange: {
            name?: string;
            /** @description `null` or an empty string takes the role away. */
            role?: string | null;
            access_scope?: components["schemas"]["AccessScope"];
            /** @description Replaces the group's environments. */
            environment_ids?: string[];
        };
        GroupMember: {
            user_id: string;
            email: string;
            name: string;
            status: components["schemas"]["UserStatus"];
            /** @description False for someone who is in the group only through a subgroup. */
            direct: boolean;
            /**
             * Format: date-time
             * @description When their direct membership ends.
             */
            expires_at: string | null;
            /**
             * Format: date-time
             * @description When they were put in this group.
             */
            created_at: string | null;
        };
        /**
         * @example {
         *       "expires_at": "2099-01-31T18:00:00Z"
         *     }
         */
        GroupMembership: {
            /**
             * Format: date-time
             * @description Never, if omitted.
             */
            expires_at?: string;
        };
        UserGroup: components["schemas"]["Group"] & {
            /** @description False for a group that the member is in only through a subgroup. */
            direct: boolean;
            /** @description The IDs of the groups that lead to this one, from the member's own. */
            via: string[];
            /**
             * Format: date-time
             * @description When the last of their ways into the group ends.
             */
            expires_at: string | null;
        };
        ResourceGroup: {
            group_id: string;
            name: string;
            role: string;
            /** Format: date-time */
            expires_at: string | null;
            /** Format: date-time */
            created_at: string;
        };
        GroupGrant: {
            id: string;
            group_id: string;
            resource_type: string;
            resource_id: string;
            resource_name: string;
            /** @description Actions, such as `view`. */
            permissions: string[];
            /** Format: date-time */
            expires_at: string | null;
            /** Format: date-time */
            created_at: string;
        };
        ReviewEntry: components["schemas"]["User"] & {
            /** @description The scope of each is where its role holds for this member. */
            groups: components["schemas"]["UserGroup"][];
            grants: components["schemas"]["Grant"][];
            resource_roles: components["schemas"]["HeldRole"][];
            owns: components["schemas"]["FoundResource"][];
            /** @description The member's access that depends on a condition. Absent if there is none. */
            conditional?: components["schemas"]["ConditionalAccess"][];
        };
        ConditionalAccess: {
            condition: string;
            /** @description How the member has the permissions: `role NAME`, `TYPE role NAME`, `owner of TYPE` or `grant on TYPE`. */
            through: string;
            permissions: string[];
        };
        /** @description Permissions that are held only while a condition holds. */
        Conditional: {
            condition: string;
            permissions: string[];
        };
        ModelCondition: {
            name: string;
            description: string;
            /** @description The values that it takes from a question's context. */
            request: components["schemas"]["RequestValue"][];
            /** @description The permissions that nobody has unless it holds. */
            required_for: string[];
        };
        RequestValue: {
            name: string;
            /** @description Such as `int`, `ipaddress` or `list<string>`. */
            type: string;
            /** @description What stands in for it when it is absent, if anything does. */
            default?: unknown;
            /** @description Where an AuthZEN request has it. */
            from: string;
        };
        Condition: components["schemas"]["ModelCondition"] & {
            /** @description The expression, in CEL. */
            when: string;
            /** @description All the permissions on which it bears. */
            permissions: string[];
            /** @description The value in force of each setting, or `null` if it has none. */
            settings: components["schemas"]["Values"];
            setting_details: components["schemas"]["Setting"][];
        };
        Setting: {
            name: string;
            description: string;
            type: string;
            /** @description The tenant's own people may set it. */
            tenant_editable: boolean;
            /**
             * @description Where the value in force comes from.
             * @enum {string}
             */
            source: "tenant" | "plan" | "default";
            /** @description The value that the tenant has unless it sets one: its plan's, or the default. */
            inherited?: unknown;
        };
        /**
         * @example {
         *       "settings": {
         *         "networks": [
         *           "10.0.0.0/8"
         *         ]
         *       }
         *     }
         */
        SettingsChange: {
            /** @description The settings to change. `null` returns one to its plan's value or its default. The others stay as they are. */
            settings: components["schemas"]["Values"];
            /** @description Go ahead even if the change locks out the person who makes it. */
            confirm_lockout?: boolean;
        };
        HeldRole: {
            /** @description Present if the member has the role through this group. */
            group_id?: string;
            /** Format: date-time */
            expires_at: string | null;
            resource_type: string;
            resource_id: string;
            resource_name: string;
            role: string;
        };
        ImportResult: {
            dry_run: boolean;
            rows: number;
            created: number;
            invited: number;
            /** @description Members whom the file puts in more groups. */
            updated: number;
            /** @description Rows that the tenant, or an earlier row, has already. */
            unchanged: number;
            /** @description People whom the file marks as suspended, deactivated, blocked or deleted. They get no access. */
            skipped: number;
            /** @description The columns that were read. */
            columns: string[];
            ignored_columns: string[];
            /** @description What had to be assumed about the file, and who was skipped. */
            warnings: string[];
            /** @description Only for a service key that acts for a person. */
            invitations?: components["schemas"]["IssuedInvitation"][];
        };
        IssuedInvitation: {
            id: string;
            email: string;
            token: string;
        };
        /**
         * @example {
         *       "resource_type": "agent",
         *       "resource_id": "sales-bot",
         *       "permissions": [
         *         "view",
         *         "update"
         *       ]
         *     }
         */
        NewGrant: {
            resource_type: string;
            resource_id: string;
            /** @description Actions such as `view`, or full permissions. */
            permissions: string[];
            /**
             * Format: date-time
             * @description Never, if omitted.
             */
            expires_at?: string;
        };
        Invitation: {
            id: string;
            email: string;
            role: string;
            access_scope: components["schemas"]["AccessScope"];
            environment_ids: string[];
            environments: components["schemas"]["EnvironmentRef"][];
            group_ids: string[];
            status: components["schemas"]["InvitationStatus"];
            /** @description `null` if a service key sent it. */
            invited_by: string | null;
            /** Format: date-time */
            expires_at: string;
            /** Format: date-time */
            created_at: string;
            mail_status: components["schemas"]["MailStatus"];
            /** @description Why the last attempt to mail the invitation failed. */
            mail_error: string | null;
            /** @description Shown once, and only to service keys. */
            token?: string;
        };
        /**
         * @description `none` means that no mail carries the invitation, and `sent` that the mail server has taken it.
         * @enum {string}
         */
        MailStatus: "none" | "queued" | "retrying" | "sent" | "failed";
        /**
         * @example {
         *       "email": "jane@example.com",
         *       "role": "manager",
         *       "access_scope": "scoped",
         *       "environment_ids": [
         *         "staging"
         *       ]
         *     }
         */
        NewInvitation: {
            email: string;
            /** @description The model's default role, if omitted. */
            role?: string;
            access_scope?: components["schemas"]["AccessScope"];
            /** @description The environments of a scoped member. */
            environment_ids?: string[];
            /** @description Up to 100 groups that the person joins. Naming any also needs the guard `manage_groups`. */
            group_ids?: string[];
            /**
             * Format: date-time
             * @description In 7 days, or sooner if given.
             */
            expires_at?: string;
        };
        /**
         * @example {
         *       "token": "the-invitation-token",
         *       "user_id": "jdoe",
         *       "email": "jane@example.com",
         *       "name": "Jane"
         *     }
         */
        Acceptance: {
            token: string;
            /** @description Generated, if omitted. */
            user_id?: string;
            /** @description The address that you have verified for the person. */
            email?: string;
            name?: string;
        };
        Role: {
            name: string;
            description: string;
            permissions: string[];
            /** @description What it has beside those. Absent if there is nothing. */
            if?: components["schemas"]["Conditional"][];
            builtin: boolean;
            /** @description It may be limited to some environments. */
            scopable: boolean;
            /** @description The role's rank, if the model gives it one. It decides nothing. */
            level?: number;
        };
        /**
         * @example {
         *       "permissions": [
         *         "agent.view",
         *         "audit.view"
         *       ]
         *     }
         */
        RoleDefinition: {
            permissions: string[];
        };
        Model: {
            name: string;
            description: string;
            permissions: components["schemas"]["ModelPermission"][];
            /** @description The first is the owner role. */
            roles: components["schemas"]["Role"][];
            default_role: string;
            single_owner: boolean;
            /** @description Whether tenants can have groups. */
            groups: boolean;
            /** @description Absent if the model has none. */
            conditions?: components["schemas"]["ModelCondition"][];
            resource_types: components["schemas"]["ModelResourceType"][];
            /** @description The first is the default. */
            plans: components["schemas"]["ModelPlan"][];
            platform_roles: components["schemas"]["ModelPlatformRole"][];
            /** @description The platform role of an account that was given none, if the model has one. */
            default_platform_role?: string;
            /** @description The roles that a support grant may take. */
            support_roles: string[];
        };
        ModelPermission: {
            name: string;
            /** @description It holds on the whole tenant even for a scoped member. */
            tenant_level: boolean;
            /** @description The plan feature that it needs. */
            feature?: string;
        };
        ModelResourceType: {
            name: string;
            /** @description Where one may live. */
            parents: string[];
            roles: components["schemas"]["Role"][];
            owner_permissions: string[];
            owner_if?: components["schemas"]["Conditional"][];
            /** @description If present, ownership counts only for a holder of one of these tenant roles. */
            owner_roles?: string[];
            grantable: string[];
        };
        ModelPlan: {
            name: string;
            features: string[];
        };
        ModelPlatformRole: {
            name: string;
            description: string;
            everything: boolean;
            permissions: string[];
            powers: string[];
        };
        APIKey: {
            id: string;
            name: string;
            user_id: string;
            /** @description What the key is narrowed to; `null` if it is not. */
            permissions: string[] | null;
            /** Format: date-time */
            expires_at: string | null;
            /** Format: date-time */
            created_at: string;
            /**
             * Format: date-time
             * @description When the key was last presented, to within a minute.
             */
            last_used_at: string | null;
            /** @description The API key with which this one was made, even if that has since been revoked. */
            created_by_key_id: string | null;
            /** @description Shown once. */
            token?: string;
        };
        /**
         * @example {
         *       "name": "Nightly report",
         *       "permissions": [
         *         "agent.view"
         *       ]
         *     }
         */
        NewAPIKey: {
            name?: string;
            /** @description All of the person's, if omitted. */
            permissions?: string[];
            /**
             * Format: date-time
             * @description Never, if omitted.
             */
            expires_at?: string;
        };
        Session: {
            id: string;
            user_id: string;
            /** @description `null` for a platform session. */
            tenant_id: string | null;
            /** Format: date-time */
            expires_at: string;
            /** Format: date-time */
            created_at: string;
            /** @description Shown once. */
            token?: string;
        };
        /**
         * @example {
         *       "user_id": "jdoe"
         *     }
         */
        NewSession: {
            user_id: string;
            /**
             * Format: date-time
             * @description In 24 hours, if omitted.
             */
            expires_at?: string;
        };
        /** @description The caller. The fields of a member are present for a member of the tenant. */
        Me: {
            credential: components["schemas"]["MeCredential"];
            tenant_id?: string;
            tenant?: components["schemas"]["Tenant"];
            /** @description Present if the credential carries one. */
            platform_role?: string;
            /** @description What the person may do on the tenant as a whole. */
            permissions: string[];
            /** @description The guards of Ambit's own operations that they pass, such as `invite_users`. */
            operations: string[];
            id?: string;
            email?: string;
            name?: string;
            role?: string;
            status?: components["schemas"]["UserStatus"];
            access_scope?: components["schemas"]["AccessScope"];
            /** @description Those of a scoped member. */
            environments?: components["schemas"]["EnvironmentRef"][];
            mfa_enabled?: boolean;
            /** Format: date-time */
            last_login?: string;
            /** Format: date-time */
            created_at?: string;
        };
        MeCredential: {
            id: string;
            kind: components["schemas"]["CredentialKind"];
            /** Format: date-time */
            expires_at: string | null;
        };
        /**
         * @description `admin` and `check` are service keys.
         * @enum {string}
         */
        CredentialKind: "admin" | "check" | "api_key" | "session" | "platform_session";
        PlatformUser: {
            id: string;
            email: string;
            name: string;
            /** @description The platform role, which is the model's default if the account was given none. */
            role: string | null;
            active: boolean;
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @example {
         *       "email": "sam@example.com",
         *       "role": "platform_support"
         *     }
         */
        PlatformUserChange: {
            email?: string;
            name?: string;
            /** @description A platform role. `null` or an empty string takes it away. */
            role?: string | null;
            active?: boolean;
        };
        SupportGrant: {
            id: string;
            tenant_id: string;
            user_id: string;
            email: string;
            name: string;
            role: string;
            reason: string;
            /** Format: date-time */
            expires_at: string;
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @example {
         *       "user_id": "sam",
         *       "role": "viewer",
         *       "reason": "Ticket 4812",
         *       "expires_at": "2030-01-01T12:00:00Z"
         *     }
         */
        NewSupportGrant: {
            /** @description The caller, if omitted. */
            user_id?: string;
            role: string;
            /** @description The tenant sees it. */
            reason: string;
            /**
             * Format: date-time
             * @description At most 72 hours away.
             */
            expires_at: string;
        };
        AuditEvent: {
            id: string;
            /** @description `null` for an event of the platform that is about no tenant. */
            tenant_id: string | null;
            /** @description Such as `user.role_changed`. */
            event_type: string;
            /** @description `user`, `service_key`, `identity_provider`, `operator` or `system`. */
            actor_type: string;
            actor_id: string;
            credential_id: string | null;
            environment_id: string | null;
            /** @description The person it is about. */
            user_id: string | null;
            target: components["schemas"]["Object"];
            before: {
                [key: string]: unknown;
            } | null;
            after: {
                [key: string]: unknown;
            } | null;
            /** @description Only in an event of your own that has details. `after` has them too. */
            details?: {
                [key: string]: unknown;
            };
            request_id: string | null;
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @example {
         *       "event_type": "app.agent_restarted",
         *       "user_id": "jdoe",
         *       "resource": {
         *         "type": "agent",
         *         "id": "sales-bot"
         *       },
         *       "details": {
         *         "reason": "stuck"
         *       }
         *     }
         */
        NewAuditEvent: {
            /** @description `app.` and then letters, digits, dots, hyphens and underscores: up to 128 bytes in all. */
            event_type: string;
            /** @description The person it is about. */
            user_id?: string;
            /** @description Its target, which Ambit need not know. The tenant, if omitted. */
            resource?: components["schemas"]["ObjectRef"];
            /** @description Up to 16 KiB of JSON. */
            details?: {
                [key: string]: unknown;
            };
        };
        /** @enum {string} */
        FeedStart: "start" | "now";
        FeedMeta: {
            request_id: string;
            /** Format: date-time */
            timestamp: string;
            /** @description Where the next request begins. */
            next_cursor: string;
            /** @description More events may be waiting already. */
            has_more: boolean;
        };
        /** @enum {string} */
        SSOKind: "oidc" | "saml";
        /** @description The names of the claims or attributes to read. One that is empty or omitted stands for those that providers commonly use. */
        SSOAttributes: {
            /** @description What the person is known by, if not `sub` or the name ID. */
            subject?: string;
            email?: string;
            name?: string;
            groups?: string;
        };
        SSOGroupMapping: {
            /** @description A group's name or ID, exactly as the provider sends it. */
            provider_group: string;
            group_id: string;
        };
        SSOConnection: {
            id: string;
            kind: components["schemas"]["SSOKind"];
            name: string;
            /** @description The provider's issuer, or for SAML its entity ID. It is empty until the provider's details are given. */
            issuer: string;
            client_id?: string;
            /** @description Where the provider's metadata is read from. */
            metadata_url?: string;
            attributes: components["schemas"]["SSOAttributes"];
            active: boolean;
            required: boolean;
            trust_mfa: boolean;
            /** @description Empty if nobody joins uninvited. */
            join_role: string;
            join_domains: string[];
            group_mappings: components["schemas"]["SSOGroupMapping"][];
            /** @description Begins a sign-in to the console through this connection. */
            sign_in_url: string;
            /** @description For OpenID Connect: give this to the provider. */
            redirect_uri?: string;
            /** @description For SAML: give this to the provider, as the assertion consumer service or reply URL. */
            acs_url?: string;
            /** @description For SAML: give this to the provider, as the entity ID or audience. */
            entity_id?: string;
            /** @description For SAML: Ambit's own metadata, which has both of those and Ambit's certificate. */
            sp_metadata_url?: string;
            /**
             * Format: date-time
             * @description When a sign-in or a test last got a valid answer from the provider.
             */
            last_worked_at: string | null;
            /** Format: date-time */
            created_at: string;
        };
        /**
         * @example {
         *       "kind": "oidc",
         *       "name": "Okta",
         *       "issuer": "https://acme.okta.com",
         *       "client_id": "0oa1b2c3d4",
         *       "client_secret": "the-secret",
         *       "join_role": "viewer"
         *     }
         */
        NewSSOConnection: {
            kind: components["schemas"]["SSOKind"];
            /** @description What people are offered on the sign-in page, such as "Okta". */
            name?: string;
            /** @description For OpenID Connect: the provider's issuer URL, exactly as its discovery document has it. */
            issuer?: string;
            /** @description For OpenID Connect. */
            client_id?: string;
            /** @description For OpenID Connect. It is never shown again. */
            client_secret?: string;
            /** @description For SAML: the provider's metadata. */
            metadata_xml?: string;
            /** @description For SAML, in place of `metadata_xml`. It is read now, and again at a sign-in when the copy is an hour old. */
            metadata_url?: string;
            attributes?: components["schemas"]["SSOAttributes"];
            /** @description While it is `false`, only a test sign-in can use the connection. The default is `true`. */
            active?: boolean;
            /** @description Closes the tenant's other ways in, apart from an operator's link and your backend. */
            required?: boolean;
            /** @description Leaves the second factor to the provider, so that Ambit asks for no code. */
            trust_mfa?: boolean;
            /** @description The role with which someone new joins at their first sign-in. With an empty one, nobody joins uninvited. */
            join_role?: string;
            /** @description If there are any, only addresses in these domains may join. */
            join_domains?: string[];
            /** @description At each sign-in, the person is put in or taken out of each mapped group. */
            group_mappings?: components["schemas"]["SSOGroupMapping"][];
        };
        /**
         * @description Each list, and `attributes`, replaces the one that the connection has.
         * @example {
         *       "required": true
         *     }
         */
        SSOConnectionChange: {
            /** @description What people are offered on the sign-in page, such as "Okta". */
            name?: string;
            /** @description For OpenID Connect: the provider's issuer URL, exactly as its discovery document has it. */
            issuer?: string;
            /** @description For OpenID Connect. */
            client_id?: string;
            /** @description For OpenID Connect. It is never shown again. */
            client_secret?: string;
            /** @description For SAML: the provider's metadata. */
            metadata_xml?: string;
            /** @description For SAML, in place of `metadata_xml`. It is read now, and again at a sign-in when the copy is an hour old. */
            metadata_url?: string;
            attributes?: components["schemas"]["SSOAttributes"];
            /** @description While it is `false`, only a test sign-in can use the connection. */
            active?: boolean;
            /** @description Closes the tenant's other ways in, apart from an operator's link and your backend. */
            required?: boolean;
            /** @description Leaves the second factor to the provider, so that Ambit asks for no code. */
            trust_mfa?: boolean;
            /** @description The role with which someone new joins at their first sign-in. With an empty one, nobody joins uninvited. */
            join_role?: string;
            /** @description If there are any, only addresses in these domains may join. */
            join_domains?: string[];
            /** @description At each sign-in, the person is put in or taken out of each mapped group. */
            group_mappings?: components["schemas"]["SSOGroupMapping"][];
        };
        SCIMToken: {
            id: string;
            name: string;
            /** @description Give this to the provider with the token. */
            base_url: string;
            /**
             * Format: date-time
             * @description To within a minute.
             */
            last_used_at: string | null;
            /** Format: date-time */
            created_at: string;
            /** @description Shown once. */
            token?: string;
        };
        /**
         * @example {
         *       "name": "Okta"
         *     }
         */
        NewSCIMToken: {
            name: string;
        };
        /**
         * @example {
         *       "code": "ambit_code_from_the_query"
         *     }
         */
        SignInCode: {
            code: string;
        };
        /** @description The person is signed in to this tenant alone, also if they are a member of others. */
        SignIn: {
            user: components["schemas"]["User"];
            tenant: components["schemas"]["Tenant"];
            session: components["schemas"]["Session"];
        };
        /**
         * @example {
         *       "user_id": "jdoe"
         *     }
         */
        NewConsoleLink: {
            user_id: string;
            /** @description Where the console's link back leads. It must be one of those of `--return-url`. */
            return_url?: string;
        };
        ConsoleLink: {
            url: string;
            /** Format: date-time */
            expires_at: string;
        };
        Webhook: {
            id: string;
            /** @description `null` if it gets the events of every tenant, and the platform's. */
            tenant_id: string | null;
            url: string;
            /** @description Empty if it gets every type. */
            event_types: string[];
            active: boolean;
            /** Format: date-time */
            created_at: string;
            /** @description Shown once. It begins with `whsec_`. */
            secret?: string;
        };
        /**
         * @example {
         *       "url": "http://127.0.0.1:3000/ambit-events",
         *       "event_types": [
         *         "user.removed",
         *         "group.*"
         *       ]
         *     }
         */
        NewWebhook: {
            /** @description An `http` or `https` address, which may be a private one. */
            url: string;
            /** @description Types such as `user.removed`, or patterns such as `user.*`. Every type, if omitted or empty. */
            event_types?: string[];
        };
        /**
         * @example {
         *       "event_types": [
         *         "user.*"
         *       ]
         *     }
         */
        WebhookChange: {
            /** @description Pending deliveries go to the new address too. */
            url?: string;
            /** @description Replaces the list. */
            event_types?: string[];
            /** @description While it is `false`, nothing is sent to the webhook and nothing new is queued for it. */
            active?: boolean;
        };
        /**
         * @description A delivery has failed once all its attempts have.
         * @enum {string}
         */
        DeliveryStatus: "pending" | "succeeded" | "failed";
        Delivery: {
            /** @description The value of the header `webhook-id`. */
            id: string;
            event_id: string;
            event_type: string;
            tenant_id: string | null;
            status: components["schemas"]["DeliveryStatus"];
            attempts: number;
            /** Format: date-time */
            next_attempt_at: string | null;
            /** Format: date-time */
            last_attempt_at: string | null;
            /** @description The receiver's HTTP status, if it answered the last attempt. */
            last_response_status: number | null;
            /** @description Why the last attempt failed. */
            last_error: string | null;
            /** Format: date-time */
            created_at: string;
        };
        HealthResponse: {
            data: components["schemas"]["Health"];
            meta: components["schemas"]["Meta"];
        };
        PendingResponse: {
            data: components["schemas"]["Pending"];
            meta: components["schemas"]["Meta"];
        };
        DecisionResponse: {
            data: components["schemas"]["Decision"];
            meta: components["schemas"]["Meta"];
        };
        ExplanationResponse: {
            data: components["schemas"]["Explanation"];
            meta: components["schemas"]["Meta"];
        };
        TenantResponse: {
            data: components["schemas"]["Tenant"];
            meta: components["schemas"]["Meta"];
        };
        EnvironmentResponse: {
            data: components["schemas"]["Environment"];
            meta: components["schemas"]["Meta"];
        };
        ResourceResponse: {
            data: components["schemas"]["Resource"];
            meta: components["schemas"]["Meta"];
        };
        ResourceMemberResponse: {
            data: components["schemas"]["ResourceMember"];
            meta: components["schemas"]["Meta"];
        };
        UserResponse: {
            data: components["schemas"]["User"];
            meta: components["schemas"]["Meta"];
        };
        GrantResponse: {
            data: components["schemas"]["Grant"];
            meta: components["schemas"]["Meta"];
        };
        GroupResponse: {
            data: components["schemas"]["Group"];
            meta: components["schemas"]["Meta"];
        };
        GroupMemberResponse: {
            data: components["schemas"]["GroupMember"];
            meta: components["schemas"]["Meta"];
        };
        ResourceGroupResponse: {
            data: components["schemas"]["ResourceGroup"];
            meta: components["schemas"]["Meta"];
        };
        GroupGrantResponse: {
            data: components["schemas"]["GroupGrant"];
            meta: components["schemas"]["Meta"];
        };
        InvitationResponse: {
            data: components["schemas"]["Invitation"];
            meta: components["schemas"]["Meta"];
        };
        RoleResponse: {
            data: components["schemas"]["Role"];
            meta: components["schemas"]["Meta"];
        };
        ConditionResponse: {
            data: components["schemas"]["Condition"];
            meta: components["schemas"]["Meta"];
        };
        ModelResponse: {
            data: components["schemas"]["Model"];
            meta: components["schemas"]["Meta"];
        };
        APIKeyResponse: {
            data: components["schemas"]["APIKey"];
            meta: components["schemas"]["Meta"];
        };
        SessionResponse: {
            data: components["schemas"]["Session"];
            meta: components["schemas"]["Meta"];
        };
        MeResponse: {
            data: components["schemas"]["Me"];
            meta: components["schemas"]["Meta"];
        };
        PlatformUserResponse: {
            data: components["schemas"]["PlatformUser"];
            meta: components["schemas"]["Meta"];
        };
        SupportGrantResponse: {
            data: components["schemas"]["SupportGrant"];
            meta: components["schemas"]["Meta"];
        };
        DecisionListResponse: {
            data: components["schemas"]["Decision"][];
            meta: components["schemas"]["Meta"];
        };
        PermissionListResponse: {
            data: string[];
            meta: components["schemas"]["Meta"];
        };
        FoundResourceListResponse: {
            data: components["schemas"]["FoundResource"][];
            meta: components["schemas"]["ListMeta"];
        };
        PersonListResponse: {
            data: components["schemas"]["Person"][];
            meta: components["schemas"]["ListMeta"];
        };
        TenantListResponse: {
            data: components["schemas"]["Tenant"][];
            meta: components["schemas"]["ListMeta"];
        };
        EnvironmentListResponse: {
            data: components["schemas"]["Environment"][];
            meta: components["schemas"]["ListMeta"];
        };
        ResourceListResponse: {
            data: components["schemas"]["Resource"][];
            meta: components["schemas"]["ListMeta"];
        };
        ResourceMemberListResponse: {
            data: components["schemas"]["ResourceMember"][];
            meta: components["schemas"]["ListMeta"];
        };
        UserListResponse: {
            data: components["schemas"]["User"][];
            meta: components["schemas"]["ListMeta"];
        };
        GrantListResponse: {
            data: components["schemas"]["Grant"][];
            meta: components["schemas"]["ListMeta"];
        };
        GroupListResponse: {
            data: components["schemas"]["Group"][];
            meta: components["schemas"]["ListMeta"];
        };
        GroupMemberListResponse: {
            data: components["schemas"]["GroupMember"][];
            meta: components["schemas"]["ListMeta"];
        };
        UserGroupListResponse: {
            data: components["schemas"]["UserGroup"][];
            meta: components["schemas"]["ListMeta"];
        };
        ResourceGroupListResponse: {
            data: components["schemas"]["ResourceGroup"][];
            meta: components["schemas"]["ListMeta"];
        };
        GroupGrantListResponse: {
            data: components["schemas"]["GroupGrant"][];
            meta: components["schemas"]["ListMeta"];
        };
        InvitationListResponse: {
            data: components["schemas"]["Invitation"][];
            meta: components["schemas"]["ListMeta"];
        };
        RoleListResponse: {
            data: components["schemas"]["Role"][];
            meta: components["schemas"]["ListMeta"];
        };
        ConditionListResponse: {
            data: components["schemas"]["Condition"][];
            meta: components["schemas"]["ListMeta"];
        };
        APIKeyListResponse: {
            data: components["schemas"]["APIKey"][];
            meta: components["schemas"]["ListMeta"];
        };
        SessionListResponse: {
            data: components["schemas"]["Session"][];
            meta: components["schemas"]["ListMeta"];
        };
        PlatformUserListResponse: {
            data: components["schemas"]["PlatformUser"][];
            meta: components["schemas"]["ListMeta"];
        };
        SupportGrantListResponse: {
            data: components["schemas"]["SupportGrant"][];
            meta: components["schemas"]["ListMeta"];
        };
        AuditEventListResponse: {
            data: components["schemas"]["AuditEvent"][];
            meta: components["schemas"]["ListMeta"];
        };
        ReviewListResponse: {
            data: components["schemas"]["ReviewEntry"][];
            meta: components["schemas"]["ListMeta"];
        };
        ImportResponse: {
            data: components["schemas"]["ImportResult"];
            meta: components["schemas"]["Meta"];
        };
        FilterResponse: {
            data: components["schemas"]["Filter"];
            meta: components["schemas"]["Meta"];
        };
        BatchResponse: {
            data: components["schemas"]["BatchResult"][];
            meta: components["schemas"]["Meta"];
        };
        AuditEventResponse: {
            data: components["schemas"]["AuditEvent"];
            meta: components["schemas"]["Meta"];
        };
        EventListResponse: {
            data: components["schemas"]["AuditEvent"][];
            meta: components["schemas"]["FeedMeta"];
        };
        SSOConnectionResponse: {
            data: components["schemas"]["SSOConnection"];
            meta: components["schemas"]["Meta"];
        };
        SCIMTokenResponse: {
            data: components["schemas"]["SCIMToken"];
            meta: components["schemas"]["Meta"];
        };
        SignInResponse: {
            data: components["schemas"]["SignIn"];
            meta: components["schemas"]["Meta"];
        };
        ConsoleLinkResponse: {
            data: components["schemas"]["ConsoleLink"];
            meta: components["schemas"]["Meta"];
        };
        WebhookResponse: {
            data: components["schemas"]["Webhook"];
            meta: components["schemas"]["Meta"];
        };
        SSOConnectionListResponse: {
            data: components["schemas"]["SSOConnection"][];
            meta: components["schemas"]["ListMeta"];
        };
        SCIMTokenListResponse: {
            data: components["schemas"]["SCIMToken"][];
            meta: components["schemas"]["ListMeta"];
        };
        WebhookListResponse: {
            data: components["schemas"]["Webhook"][];
            meta: components["schemas"]["ListMeta"];
        };
        DeliveryResponse: {
            data: components["schemas"]["Delivery"];
            meta: components["schemas"]["Meta"];
        };
        DeliveryListResponse: {
            data: components["schemas"]["Delivery"][];
            meta: components["schemas"]["ListMeta"];
        };
    };
    responses: {
        /** @description Recorded, and not yet in SpiceDB. */
        Pending: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["PendingResponse"];
            };
        };
        /** @description There is no valid credential. */
        Unauthenticated: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["ErrorResponse"];
            };
        };
        /** @description The caller may not do this. */
        Forbidden: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["ErrorResponse"];
            };
        };
        /** @description It does not exist. */
        NotFound: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["ErrorResponse"];
            };
        };
        /** @description It conflicts with the current state. */
        Conflict: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["ErrorResponse"];
            };
        };
        /** @description The request is well-formed but invalid. `details` names the fields. */
        Invalid: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["ErrorResponse"];
            };
        };
        /** @description 400 malformed or no tenant named, 404 unknown tenant, 408 body too slow, 410 cursor expired, 413 too large, 429 too many failed authentications, 500 a fault in Ambit, 503 Ambit cannot know now. 429 and 503 carry `Retry-After`. */
        Failed: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/json": components["schemas"]["ErrorResponse"];
            };
        };
    };
    parameters: {
        /** @description Check everything and change nothing. */
        DryRun: boolean;
        /**
         * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
         * @example acme
         */
        AmbitTenant: string;
        /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
        AmbitActor: string;
        /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
        IdempotencyKey: string;
        /** @description The most items on a page. */
        Limit: number;
        /** @description The previous page's `meta.next_cursor`. */
        Cursor: string;
        /** @description The tenant's ID. */
        TenantID: string;
        /** @description The environment's ID. */
        EnvironmentID: string;
        /** @description A resource type of the model. */
        ResourceType: string;
        /** @description The resource's ID. */
        ResourceID: string;
        /** @description The person's ID. */
        UserID: string;
        /** @description The member's ID. */
        MemberID: string;
        /** @description The environment's ID. */
        UserEnvironmentID: string;
        /** @description The group's ID. */
        GroupID: string;
        /** @description The subgroup's ID. */
        ChildID: string;
        /** @description The group's ID. */
        HoldingGroupID: string;
        /** @description The grant's ID. */
        GrantID: string;
        /** @description The invitation's ID. */
        InvitationID: string;
        /** @description The custom role's name. */
        RoleName: string;
        /** @description The key's ID. */
        APIKeyID: string;
        /** @description The session's ID. */
        SessionID: string;
        /** @description The support grant's ID. */
        SupportGrantID: string;
        /** @description The webhook's ID. */
        WebhookID: string;
        /** @description A connection's ID. */
        SSOConnectionID: string;
        /** @description A SCIM token's ID. */
        SCIMTokenID: string;
        /** @description The delivery's ID. */
        DeliveryID: string;
    };
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    check: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["CheckRequest"];
            };
        };
        responses: {
            /** @description The decision. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["DecisionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    checkBulk: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["BulkCheckRequest"];
            };
        };
        responses: {
            /** @description The decisions, in the order asked. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["DecisionListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    explainCheck: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["CheckRequest"];
            };
        };
        responses: {
            /** @description The decision and its reason. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ExplanationResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    lookupResources: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["LookupResourcesRequest"];
            };
        };
        responses: {
            /** @description A page of objects, in a stable order. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["FoundResourceListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    lookupUsers: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["LookupUsersRequest"];
            };
        };
        responses: {
            /** @description A page of people, in a stable order. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["PersonListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    lookupPermissions: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["LookupPermissionsRequest"];
            };
        };
        responses: {
            /** @description The permissions. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["PermissionListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    lookupFilter: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["LookupFilterRequest"];
            };
        };
        responses: {
            /** @description The filter. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["FilterResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    batch: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["BatchRequest"];
            };
        };
        responses: {
            /** @description What each operation answered, in order. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["BatchResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["BatchResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listTenants: {
        parameters: {
            query?: {
                /** @description Text to find in the ID or the name, whatever its case and accents. */
                q?: string;
                /** @description Only the tenants of which this person is a member, each with their role. */
                user_id?: string;
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of tenants. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createTenant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewTenant"];
            };
        };
        responses: {
            /** @description The tenant. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getTenant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The tenant's ID. */
                id: components["parameters"]["TenantID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The tenant. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    putTenant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The tenant's ID. */
                id: components["parameters"]["TenantID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewTenant"];
            };
        };
        responses: {
            /** @description It existed, and is now as the body says. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            /** @description It was created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteTenant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The tenant's ID. */
                id: components["parameters"]["TenantID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    updateTenant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The tenant's ID. */
                id: components["parameters"]["TenantID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["TenantChange"];
            };
        };
        responses: {
            /** @description The tenant. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["TenantResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    transferTenant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The tenant's ID. */
                id: components["parameters"]["TenantID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Transfer"];
            };
        };
        responses: {
            /** @description The new owner. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listEnvironments: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of environments. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createEnvironment: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewEnvironment"];
            };
        };
        responses: {
            /** @description The environment. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getEnvironment: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The environment's ID. */
                id: components["parameters"]["EnvironmentID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The environment. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    putEnvironment: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The environment's ID. */
                id: components["parameters"]["EnvironmentID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewEnvironment"];
            };
        };
        responses: {
            /** @description It existed, and is now as the body says. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            /** @description It was created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteEnvironment: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The environment's ID. */
                id: components["parameters"]["EnvironmentID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    updateEnvironment: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The environment's ID. */
                id: components["parameters"]["EnvironmentID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["EnvironmentChange"];
            };
        };
        responses: {
            /** @description The environment. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EnvironmentResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listResources: {
        parameters: {
            query?: {
                /** @description Text to find in the ID or the name, whatever its case and accents. */
                q?: string;
                /** @description The type of the object that parent_id names. */
                parent_type?: string;
                /** @description Only those directly in this object. */
                parent_id?: string;
                /** @description Only those that this person owns. */
                owner_id?: string;
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of resources. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createResource: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewResource"];
            };
        };
        responses: {
            /** @description The resource. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getResource: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The resource. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    putResource: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewResource"];
            };
        };
        responses: {
            /** @description It existed, and is now as the body says. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            /** @description It was created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteResource: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    updateResource: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["ResourceChange"];
            };
        };
        responses: {
            /** @description The resource. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listResourceMembers: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of role holders. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceMemberListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    putResourceMember: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["ResourceRole"];
            };
        };
        responses: {
            /** @description The role holder. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceMemberResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceMemberResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteResourceMember: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listResourceGroups: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of groups. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceGroupListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    putResourceGroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
                /** @description The group's ID. */
                group_id: components["parameters"]["HoldingGroupID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["ResourceRole"];
            };
        };
        responses: {
            /** @description The group's role. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceGroupResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResourceGroupResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteResourceGroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A resource type of the model. */
                type: components["parameters"]["ResourceType"];
                /** @description The resource's ID. */
                id: components["parameters"]["ResourceID"];
                /** @description The group's ID. */
                group_id: components["parameters"]["HoldingGroupID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    listUsers: {
        parameters: {
            query?: {
                /** @description Text to find in the ID or name or address. */
                q?: string;
                /** @description Only holders of this role. */
                role?: string;
                /** @description Only members in this state. */
                status?: components["schemas"]["UserStatus"];
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of members. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewUser"];
            };
        };
        responses: {
            /** @description The member. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The member. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    putUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewUser"];
            };
        };
        responses: {
            /** @description It existed, and is now as the body says. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description It was created. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    updateUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["UserChange"];
            };
        };
        responses: {
            /** @description The member. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    addUserEnvironment: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["UserEnvironment"];
            };
        };
        responses: {
            /** @description The member. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteUserEnvironment: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
                /** @description The environment's ID. */
                environment_id: components["parameters"]["UserEnvironmentID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listGrants: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of grants. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GrantListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createGrant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewGrant"];
            };
        };
        responses: {
            /** @description The grant. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GrantResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GrantResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteGrant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
                /** @description The grant's ID. */
                grant_id: components["parameters"]["GrantID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    suspendUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The member. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    reinstateUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The member. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    resetUserMFA: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The member. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listGroups: {
        parameters: {
            query?: {
                /** @description Part of an ID or a name, whatever its case and accents. */
                q?: string;
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of groups. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createGroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewGroup"];
            };
        };
        responses: {
            /** @description The group. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getGroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The group. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    putGroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewGroup"];
            };
        };
        responses: {
            /** @description The group. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            /** @description The new group. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteGroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    updateGroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["GroupChange"];
            };
        };
        responses: {
            /** @description The group. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listGroupMembers: {
        parameters: {
            query?: {
                /** @description Also list the members of its subgroups, at any depth. */
                nested?: boolean;
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of members, each once. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupMemberListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    putGroupMember: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        requestBody?: {
            content: {
                "application/json": components["schemas"]["GroupMembership"];
            };
        };
        responses: {
            /** @description The membership. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupMemberResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupMemberResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteGroupMember: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listSubgroups: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of groups. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    putSubgroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The subgroup's ID. */
                child_id: components["parameters"]["ChildID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The child. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteSubgroup: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The subgroup's ID. */
                child_id: components["parameters"]["ChildID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listGroupGrants: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of grants. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupGrantListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createGroupGrant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewGrant"];
            };
        };
        responses: {
            /** @description The grant. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupGrantResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["GroupGrantResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteGroupGrant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The group's ID. */
                id: components["parameters"]["GroupID"];
                /** @description The grant's ID. */
                grant_id: components["parameters"]["GrantID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listUserGroups: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of groups, direct and inherited. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserGroupListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    inviteUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewInvitation"];
            };
        };
        responses: {
            /** @description The invitation. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvitationResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvitationResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listInvitations: {
        parameters: {
            query?: {
                /** @description Only those in this state. */
                status?: "pending" | "accepted" | "expired" | "revoked" | "all";
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of invitations. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvitationListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    acceptInvitation: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Acceptance"];
            };
        };
        responses: {
            /** @description The member. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    revokeInvitation: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The invitation's ID. */
                id: components["parameters"]["InvitationID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    resendInvitation: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The invitation's ID. */
                id: components["parameters"]["InvitationID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The invitation. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvitationResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["InvitationResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    getModel: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The live model. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ModelResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            default: components["responses"]["Failed"];
        };
    };
    listRoles: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of roles. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RoleListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    putRole: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The custom role's name. */
                name: components["parameters"]["RoleName"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["RoleDefinition"];
            };
        };
        responses: {
            /** @description The role. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RoleResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["RoleResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    deleteRole: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The custom role's name. */
                name: components["parameters"]["RoleName"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    listConditions: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of conditions, in the model's order. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ConditionListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getCondition: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The condition's name. */
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The condition. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ConditionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    putCondition: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The condition's name. */
                name: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["SettingsChange"];
            };
        };
        responses: {
            /** @description The condition. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ConditionResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ConditionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listAPIKeys: {
        parameters: {
            query?: {
                /** @description Only this person's. */
                user_id?: string;
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of keys, without tokens. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["APIKeyListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createAPIKey: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewAPIKey"];
            };
        };
        responses: {
            /** @description The key, with its token. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["APIKeyResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["APIKeyResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    revokeAPIKey: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The key's ID. */
                id: components["parameters"]["APIKeyID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listSessions: {
        parameters: {
            query?: {
                /** @description Only this person's. */
                user_id?: string;
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of sessions, without tokens. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SessionListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createSession: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewSession"];
            };
        };
        responses: {
            /** @description The session, with its token. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SessionResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SessionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    refreshSession: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The session, with its token. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SessionResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SessionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            default: components["responses"]["Failed"];
        };
    };
    revokeSession: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The session's ID. */
                id: components["parameters"]["SessionID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listSSOConnections: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of connections. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SSOConnectionListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createSSOConnection: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewSSOConnection"];
            };
        };
        responses: {
            /** @description The connection. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SSOConnectionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getSSOConnection: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description A connection's ID. */
                id: components["parameters"]["SSOConnectionID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The connection. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SSOConnectionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    deleteSSOConnection: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A connection's ID. */
                id: components["parameters"]["SSOConnectionID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Deleted. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    updateSSOConnection: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A connection's ID. */
                id: components["parameters"]["SSOConnectionID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["SSOConnectionChange"];
            };
        };
        responses: {
            /** @description The connection. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SSOConnectionResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    unlinkSSOUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A connection's ID. */
                id: components["parameters"]["SSOConnectionID"];
                /** @description The member's ID. */
                user_id: components["parameters"]["MemberID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Forgotten. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listSCIMTokens: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of tokens, without their secrets. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SCIMTokenListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createSCIMToken: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewSCIMToken"];
            };
        };
        responses: {
            /** @description The token. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SCIMTokenResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    revokeSCIMToken: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description A SCIM token's ID. */
                id: components["parameters"]["SCIMTokenID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Revoked. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    exchangeSignIn: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["SignInCode"];
            };
        };
        responses: {
            /** @description Who signed in, with a new session. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SignInResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createConsoleLink: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewConsoleLink"];
            };
        };
        responses: {
            /** @description The link. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ConsoleLinkResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getMe: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The caller. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["MeResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            default: components["responses"]["Failed"];
        };
    };
    listPlatformUsers: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of accounts. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["PlatformUserListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getPlatformUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The account. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["PlatformUserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    putPlatformUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["PlatformUserChange"];
            };
        };
        responses: {
            /** @description The account. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["PlatformUserResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["PlatformUserResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    erasePlatformUser: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The person's ID. */
                id: components["parameters"]["UserID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            409: components["responses"]["Conflict"];
            default: components["responses"]["Failed"];
        };
    };
    listSupportGrants: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of support grants. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SupportGrantListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createSupportGrant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewSupportGrant"];
            };
        };
        responses: {
            /** @description The support grant. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SupportGrantResponse"];
                };
            };
            /** @description Recorded, and not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["SupportGrantResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    endSupportGrant: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The support grant's ID. */
                id: components["parameters"]["SupportGrantID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            202: components["responses"]["Pending"];
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    listAuditEvents: {
        parameters: {
            query?: {
                /** @description Only events of this type. */
                event_type?: string;
                /** @description Only what this actor did. */
                actor_id?: string;
                /** @description Only events about this person. */
                user_id?: string;
                /** @description Only events at or after this time. */
                since?: string;
                /** @description Only events before this time. */
                until?: string;
                /** @description The form of the answer. */
                format?: components["schemas"]["Format"];
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of events, or all of them as CSV. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AuditEventListResponse"];
                    "text/csv": string;
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createAuditEvent: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewAuditEvent"];
            };
        };
        responses: {
            /** @description The event. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["AuditEventResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listEvents: {
        parameters: {
            query?: {
                /** @description Where to begin without a cursor: at the oldest event, which is the default, or after the newest. */
                from?: components["schemas"]["FeedStart"];
                /** @description How long to hold the request while there is no event, such as `25s`. At most `60s`. */
                wait?: string;
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The next events, which may be none. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["EventListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listWebhooks: {
        parameters: {
            query?: {
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of webhooks. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["WebhookListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    createWebhook: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["NewWebhook"];
            };
        };
        responses: {
            /** @description The webhook, with its secret. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["WebhookResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getWebhook: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The webhook. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["WebhookResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    deleteWebhook: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    updateWebhook: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["WebhookChange"];
            };
        };
        responses: {
            /** @description The webhook. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["WebhookResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    listDeliveries: {
        parameters: {
            query?: {
                /** @description Only deliveries in this state. */
                status?: components["schemas"]["DeliveryStatus"];
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of deliveries. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["DeliveryListResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    retryDelivery: {
        parameters: {
            query?: never;
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path: {
                /** @description The webhook's ID. */
                id: components["parameters"]["WebhookID"];
                /** @description The delivery's ID. */
                delivery_id: components["parameters"]["DeliveryID"];
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The delivery, which is pending. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["DeliveryResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            404: components["responses"]["NotFound"];
            default: components["responses"]["Failed"];
        };
    };
    getAccessReview: {
        parameters: {
            query?: {
                /** @description The form of the answer. */
                format?: components["schemas"]["Format"];
                /** @description The most items on a page. */
                limit?: components["parameters"]["Limit"];
                /** @description The previous page's `meta.next_cursor`. */
                cursor?: components["parameters"]["Cursor"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A page of members, or all of them as CSV. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ReviewListResponse"];
                    "text/csv": string;
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    importUsers: {
        parameters: {
            query?: {
                /** @description Check everything and change nothing. */
                dry_run?: components["parameters"]["DryRun"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "text/csv": string;
                "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": string;
            };
        };
        responses: {
            /** @description What was done, or on a dry run what would be. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ImportResponse"];
                };
            };
            /** @description Recorded, but not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ImportResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    importResources: {
        parameters: {
            query?: {
                /** @description Check everything and change nothing. */
                dry_run?: components["parameters"]["DryRun"];
            };
            header?: {
                /**
                 * @description The tenant's ID, percent-encoded. Service keys and platform sessions need it wherever a route works in a tenant. An API key or a session that names a tenant other than its own gets 403.
                 * @example acme
                 */
                "Ambit-Tenant"?: components["parameters"]["AmbitTenant"];
                /** @description A user's ID, percent-encoded. An admin service key then acts with that person's rights only. */
                "Ambit-Actor"?: components["parameters"]["AmbitActor"];
                /** @description Up to 255 visible ASCII characters that name this change. For 24 hours after it succeeds, the same caller's repeat does nothing, and gets the first answer with the header `Idempotent-Replayed`. The same key with another request is a 422. */
                "Idempotency-Key"?: components["parameters"]["IdempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "text/csv": string;
                "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": string;
            };
        };
        responses: {
            /** @description What was done, or on a dry run what would be. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ImportResponse"];
                };
            };
            /** @description Recorded, but not yet in SpiceDB. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ImportResponse"];
                };
            };
            401: components["responses"]["Unauthenticated"];
            403: components["responses"]["Forbidden"];
            409: components["responses"]["Conflict"];
            422: components["responses"]["Invalid"];
            default: components["responses"]["Failed"];
        };
    };
    getHealth: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is up. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["HealthResponse"];
                };
            };
        };
    };
    getReadiness: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is ready. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["HealthResponse"];
                };
            };
            503: components["responses"]["Failed"];
        };
    };
    getMetrics: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The metrics. No label names a tenant or a person. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/plain": string;
                };
            };
        };
    };
    getOpenAPI: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description This document. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/yaml": Record<string, never>;
                };
            };
        };
    };
}
