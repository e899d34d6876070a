// Code generated from api/openapi.yaml by `make generate`. DO NOT EDIT.

import type { Caller } from "../caller.js";
import type { Listing } from "../listing.js";
import type { CallOptions, ChangeOptions } from "../options.js";
import type { Upload } from "../request.js";
import type { operations } from "./openapi.js";
import type * as api from "./schemas.js";

/** The query parameters of an operation. The method's name chooses the format. */
export type Query<O extends keyof operations> = Omit<NonNullable<operations[O]["parameters"]["query"]>, "format">;

/** The API's operations, each named by its operationId. */
export class Operations<P extends string> {
  protected constructor(protected readonly caller: Caller) {}

  /**
   * Ask, and learn why.
   *
   * `POST /api/v1/check/explain`
   */
  explainCheck(body: api.CheckRequest<P>, options?: CallOptions): Promise<api.Explanation> {
    return this.caller.data({ method: "POST", path: "/api/v1/check/explain", repeat: "freely", body: this.caller.inContext(body) }, options);
  }

  /**
   * List the objects on which a person has a permission.
   *
   * `POST /api/v1/lookup/resources`
   */
  lookupResources(body: api.LookupResourcesRequest<P>, options?: CallOptions): Listing<api.FoundResource> {
    return this.caller.list({ method: "POST", path: "/api/v1/lookup/resources", repeat: "freely", body: this.caller.inContext(body) }, options);
  }

  /**
   * List the people who have a permission on an object.
   *
   * `POST /api/v1/lookup/users`
   */
  lookupUsers(body: api.LookupUsersRequest<P>, options?: CallOptions): Listing<api.Person> {
    return this.caller.list({ method: "POST", path: "/api/v1/lookup/users", repeat: "freely", body: this.caller.inContext(body) }, options);
  }

  /**
   * List what a person may do to an object.
   *
   * `POST /api/v1/lookup/permissions`
   */
  lookupPermissions(body: api.LookupPermissionsRequest, options?: CallOptions): Promise<P[]> {
    return this.caller.data({ method: "POST", path: "/api/v1/lookup/permissions", repeat: "freely", body: this.caller.inContext(body) }, options);
  }

  /**
   * Describe where a person has a permission, for a query of your own.
   *
   * Its size follows what the person holds, and not how many resources there are. A person who asks about someone else must be able to view every object of the type.
   *
   * `POST /api/v1/lookup/filter`
   */
  lookupFilter(body: api.LookupFilterRequest<P>, options?: CallOptions): Promise<api.Filter> {
    return this.caller.data({ method: "POST", path: "/api/v1/lookup/filter", repeat: "freely", body: this.caller.inContext(body) }, options);
  }

  /**
   * List tenants.
   *
   * `user_id` needs an admin service key, a platform role that carries everything, or an admin key that acts for that person.
   *
   * `GET /api/v1/tenants`
   */
  listTenants(query?: Query<"listTenants">, options?: CallOptions): Listing<api.Tenant> {
    return this.caller.list({ method: "GET", path: "/api/v1/tenants", repeat: "freely", query }, options);
  }

  /**
   * Create a tenant with its first owner.
   *
   * `POST /api/v1/tenants`
   */
  createTenant(body: api.NewTenant, options?: ChangeOptions): Promise<api.Tenant> {
    return this.caller.data({ method: "POST", path: "/api/v1/tenants", repeat: "with key", body }, options);
  }

  /**
   * Get a tenant.
   *
   * `GET /api/v1/tenants/{id}`
   */
  getTenant(id: string, options?: CallOptions): Promise<api.Tenant> {
    return this.caller.data({ method: "GET", path: "/api/v1/tenants/{id}", repeat: "freely", ids: [id] }, options);
  }

  /**
   * Create a tenant, or make it as the body says.
   *
   * A name that is left out becomes the ID. A tenant that exists keeps its plan and its owners unless the body names them. An `owner` who is not one yet becomes one, which needs an admin service key. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/tenants/{id}`
   */
  putTenant(id: string, body: api.NewTenant, options?: ChangeOptions): Promise<api.Tenant> {
    return this.caller.data({ method: "PUT", path: "/api/v1/tenants/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Rename a tenant or change its plan.
   *
   * Only an admin service key, or a platform role that may change plans, can set `plan`.
   *
   * `PATCH /api/v1/tenants/{id}`
   */
  updateTenant(id: string, body: api.TenantChange, options?: ChangeOptions): Promise<api.Tenant> {
    return this.caller.data({ method: "PATCH", path: "/api/v1/tenants/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Delete a tenant and everything in it.
   *
   * A new tenant with the same ID inherits nothing.
   *
   * `DELETE /api/v1/tenants/{id}`
   */
  deleteTenant(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/tenants/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Make another member the owner.
   *
   * The previous owner takes the model's next role.
   *
   * `POST /api/v1/tenants/{id}/transfer`
   */
  transferTenant(id: string, body: api.Transfer, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "POST", path: "/api/v1/tenants/{id}/transfer", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * List environments.
   *
   * A person's list holds only what they may view.
   *
   * `GET /api/v1/environments`
   */
  listEnvironments(query?: Query<"listEnvironments">, options?: CallOptions): Listing<api.Environment> {
    return this.caller.list({ method: "GET", path: "/api/v1/environments", repeat: "freely", query }, options);
  }

  /**
   * Create an environment.
   *
   * `POST /api/v1/environments`
   */
  createEnvironment(body: api.NewEnvironment, options?: ChangeOptions): Promise<api.Environment> {
    return this.caller.data({ method: "POST", path: "/api/v1/environments", repeat: "with key", body }, options);
  }

  /**
   * Get an environment.
   *
   * `GET /api/v1/environments/{id}`
   */
  getEnvironment(id: string, options?: CallOptions): Promise<api.Environment> {
    return this.caller.data({ method: "GET", path: "/api/v1/environments/{id}", repeat: "freely", ids: [id] }, options);
  }

  /**
   * Create an environment, or make it as the body says.
   *
   * A name that is left out becomes the ID. If the environment exists, the guard is `object:update`. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/environments/{id}`
   */
  putEnvironment(id: string, body: api.NewEnvironment, options?: ChangeOptions): Promise<api.Environment> {
    return this.caller.data({ method: "PUT", path: "/api/v1/environments/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Rename an environment.
   *
   * `PATCH /api/v1/environments/{id}`
   */
  updateEnvironment(id: string, body: api.EnvironmentChange, options?: ChangeOptions): Promise<api.Environment> {
    return this.caller.data({ method: "PATCH", path: "/api/v1/environments/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Delete an empty environment.
   *
   * One that holds resources is a 409.
   *
   * `DELETE /api/v1/environments/{id}`
   */
  deleteEnvironment(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/environments/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * List the resources of a type.
   *
   * A person's list holds only what they may view.
   *
   * `GET /api/v1/resources/{type}`
   */
  listResources(type: string, query?: Query<"listResources">, options?: CallOptions): Listing<api.Resource> {
    return this.caller.list({ method: "GET", path: "/api/v1/resources/{type}", repeat: "freely", ids: [type], query }, options);
  }

  /**
   * Create a resource.
   *
   * A person who creates a resource owns it unless `owner_id` says otherwise, and gets its first resource role.
   *
   * `POST /api/v1/resources/{type}`
   */
  createResource(type: string, body: api.NewResource, options?: ChangeOptions): Promise<api.Resource> {
    return this.caller.data({ method: "POST", path: "/api/v1/resources/{type}", repeat: "with key", ids: [type], body }, options);
  }

  /**
   * Get a resource.
   *
   * `GET /api/v1/resources/{type}/{id}`
   */
  getResource(type: string, id: string, options?: CallOptions): Promise<api.Resource> {
    return this.caller.data({ method: "GET", path: "/api/v1/resources/{type}/{id}", repeat: "freely", ids: [type, id] }, options);
  }

  /**
   * Create a resource, or make it as the body says.
   *
   * What the body leaves out takes its default, except that a person who names no owner leaves the owner as it is. If the resource exists, the guards are those of `PATCH`. Its roles, grants and contents stay. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/resources/{type}/{id}`
   */
  putResource(type: string, id: string, body: api.NewResource, options?: ChangeOptions): Promise<api.Resource> {
    return this.caller.data({ method: "PUT", path: "/api/v1/resources/{type}/{id}", repeat: "with key", ids: [type, id], body }, options);
  }

  /**
   * Rename or move a resource, or change its owner.
   *
   * Moving it or changing its owner needs delete on it. A move also needs create at the destination.
   *
   * `PATCH /api/v1/resources/{type}/{id}`
   */
  updateResource(type: string, id: string, body: api.ResourceChange, options?: ChangeOptions): Promise<api.Resource> {
    return this.caller.data({ method: "PATCH", path: "/api/v1/resources/{type}/{id}", repeat: "with key", ids: [type, id], body }, options);
  }

  /**
   * Delete a resource and what lies in it.
   *
   * `DELETE /api/v1/resources/{type}/{id}`
   */
  deleteResource(type: string, id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/resources/{type}/{id}", repeat: "with key", ids: [type, id] }, options);
  }

  /**
   * List who holds a role on a resource.
   *
   * `GET /api/v1/resources/{type}/{id}/members`
   */
  listResourceMembers(type: string, id: string, query?: Query<"listResourceMembers">, options?: CallOptions): Listing<api.ResourceMember> {
    return this.caller.list({ method: "GET", path: "/api/v1/resources/{type}/{id}/members", repeat: "freely", ids: [type, id], query }, options);
  }

  /**
   * Give a member a role on a resource.
   *
   * It replaces the role that they held there, and holds on everything in the resource.
   *
   * `PUT /api/v1/resources/{type}/{id}/members/{user_id}`
   */
  putResourceMember(type: string, id: string, userId: string, body: api.ResourceRole, options?: ChangeOptions): Promise<api.ResourceMember> {
    return this.caller.data({ method: "PUT", path: "/api/v1/resources/{type}/{id}/members/{user_id}", repeat: "with key", ids: [type, id, userId], body }, options);
  }

  /**
   * Take away a member's role on a resource.
   *
   * `DELETE /api/v1/resources/{type}/{id}/members/{user_id}`
   */
  deleteResourceMember(type: string, id: string, userId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/resources/{type}/{id}/members/{user_id}", repeat: "with key", ids: [type, id, userId] }, options);
  }

  /**
   * List the groups that hold a role on a resource.
   *
   * It also needs the guard `view_users`.
   *
   * `GET /api/v1/resources/{type}/{id}/groups`
   */
  listResourceGroups(type: string, id: string, query?: Query<"listResourceGroups">, options?: CallOptions): Listing<api.ResourceGroup> {
    return this.caller.list({ method: "GET", path: "/api/v1/resources/{type}/{id}/groups", repeat: "freely", ids: [type, id], query }, options);
  }

  /**
   * Give a group a role on a resource.
   *
   * It replaces the role that the group held there, and works for each member who has reach there.
   *
   * `PUT /api/v1/resources/{type}/{id}/groups/{group_id}`
   */
  putResourceGroup(type: string, id: string, groupId: string, body: api.ResourceRole, options?: ChangeOptions): Promise<api.ResourceGroup> {
    return this.caller.data({ method: "PUT", path: "/api/v1/resources/{type}/{id}/groups/{group_id}", repeat: "with key", ids: [type, id, groupId], body }, options);
  }

  /**
   * Take away a group's role on a resource.
   *
   * `DELETE /api/v1/resources/{type}/{id}/groups/{group_id}`
   */
  deleteResourceGroup(type: string, id: string, groupId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/resources/{type}/{id}/groups/{group_id}", repeat: "with key", ids: [type, id, groupId] }, options);
  }

  /**
   * List members.
   *
   * `GET /api/v1/users`
   */
  listUsers(query?: Query<"listUsers">, options?: CallOptions): Listing<api.User> {
    return this.caller.list({ method: "GET", path: "/api/v1/users", repeat: "freely", query }, options);
  }

  /**
   * Add a member without an invitation.
   *
   * `POST /api/v1/users`
   */
  createUser(body: api.NewUser, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "POST", path: "/api/v1/users", repeat: "with key", body }, options);
  }

  /**
   * Get a member.
   *
   * `GET /api/v1/users/{id}`
   */
  getUser(id: string, options?: CallOptions): Promise<api.User> {
    return this.caller.data({ method: "GET", path: "/api/v1/users/{id}", repeat: "freely", ids: [id] }, options);
  }

  /**
   * Add a member, or make them as the body says.
   *
   * What the body leaves out takes its default. A suspension, groups, resource roles and grants stay as they are. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/users/{id}`
   */
  putUser(id: string, body: api.NewUser, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "PUT", path: "/api/v1/users/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Change a member's role or scope.
   *
   * Nobody hands out, or takes away, more than they hold (403). A tenant keeps one active owner (409).
   *
   * `PATCH /api/v1/users/{id}`
   */
  updateUser(id: string, body: api.UserChange, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "PATCH", path: "/api/v1/users/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Remove a member.
   *
   * Their sessions, API keys, grants, resource roles, ownership and pending invitations in the tenant end at once. A member needs no permission to remove themselves.
   *
   * `DELETE /api/v1/users/{id}`
   */
  deleteUser(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/users/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Give a scoped member an environment.
   *
   * `POST /api/v1/users/{id}/environments`
   */
  addUserEnvironment(id: string, body: api.UserEnvironment, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "POST", path: "/api/v1/users/{id}/environments", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Take an environment from a scoped member.
   *
   * `DELETE /api/v1/users/{id}/environments/{environment_id}`
   */
  deleteUserEnvironment(id: string, environmentId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/users/{id}/environments/{environment_id}", repeat: "with key", ids: [id, environmentId] }, options);
  }

  /**
   * List a member's grants.
   *
   * `GET /api/v1/users/{id}/grants`
   */
  listGrants(id: string, query?: Query<"listGrants">, options?: CallOptions): Listing<api.Grant> {
    return this.caller.list({ method: "GET", path: "/api/v1/users/{id}/grants", repeat: "freely", ids: [id], query }, options);
  }

  /**
   * Grant a member permissions on one resource.
   *
   * The resource must be within the member's reach (422). If they have a grant with the same permissions and the same deadline, the answer is that grant, and no second one is made.
   *
   * `POST /api/v1/users/{id}/grants`
   */
  createGrant(id: string, body: api.NewGrant<P>, options?: ChangeOptions): Promise<api.Grant> {
    return this.caller.data({ method: "POST", path: "/api/v1/users/{id}/grants", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Revoke a grant.
   *
   * `DELETE /api/v1/users/{id}/grants/{grant_id}`
   */
  deleteGrant(id: string, grantId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/users/{id}/grants/{grant_id}", repeat: "with key", ids: [id, grantId] }, options);
  }

  /**
   * Suspend a member.
   *
   * Their roles and grants are kept, their sessions end and their API keys stop working.
   *
   * `POST /api/v1/users/{id}/suspend`
   */
  suspendUser(id: string, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "POST", path: "/api/v1/users/{id}/suspend", repeat: "with key", ids: [id] }, options);
  }

  /**
   * End a suspension.
   *
   * `POST /api/v1/users/{id}/reinstate`
   */
  reinstateUser(id: string, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "POST", path: "/api/v1/users/{id}/reinstate", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Make a member enrol their second factor again.
   *
   * `POST /api/v1/users/{id}/reset-mfa`
   */
  resetUserMFA(id: string, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "POST", path: "/api/v1/users/{id}/reset-mfa", repeat: "with key", ids: [id] }, options);
  }

  /**
   * List groups.
   *
   * The group `everyone` is among them. It always holds every active member.
   *
   * `GET /api/v1/groups`
   */
  listGroups(query?: Query<"listGroups">, options?: CallOptions): Listing<api.Group> {
    return this.caller.list({ method: "GET", path: "/api/v1/groups", repeat: "freely", query }, options);
  }

  /**
   * Create a group.
   *
   * Every route about groups answers 409 `no_groups` unless the model has `groups: true`.
   *
   * `POST /api/v1/groups`
   */
  createGroup(body: api.NewGroup, options?: ChangeOptions): Promise<api.Group> {
    return this.caller.data({ method: "POST", path: "/api/v1/groups", repeat: "with key", body }, options);
  }

  /**
   * Get a group.
   *
   * `GET /api/v1/groups/{id}`
   */
  getGroup(id: string, options?: CallOptions): Promise<api.Group> {
    return this.caller.data({ method: "GET", path: "/api/v1/groups/{id}", repeat: "freely", ids: [id] }, options);
  }

  /**
   * Create a group, or give it these settings.
   *
   * What the body leaves out takes its default. Members, subgroups, resource roles and grants stay as they are. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/groups/{id}`
   */
  putGroup(id: string, body: api.NewGroup, options?: ChangeOptions): Promise<api.Group> {
    return this.caller.data({ method: "PUT", path: "/api/v1/groups/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Change a group's name, role or scope.
   *
   * `PATCH /api/v1/groups/{id}`
   */
  updateGroup(id: string, body: api.GroupChange, options?: ChangeOptions): Promise<api.Group> {
    return this.caller.data({ method: "PATCH", path: "/api/v1/groups/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Delete a group.
   *
   * Its members stay in the tenant and its subgroups stay groups. They lose what they had through it.
   *
   * `DELETE /api/v1/groups/{id}`
   */
  deleteGroup(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/groups/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * List a group's members.
   *
   * `GET /api/v1/groups/{id}/members`
   */
  listGroupMembers(id: string, query?: Query<"listGroupMembers">, options?: CallOptions): Listing<api.GroupMember> {
    return this.caller.list({ method: "GET", path: "/api/v1/groups/{id}/members", repeat: "freely", ids: [id], query }, options);
  }

  /**
   * Put a member in a group.
   *
   * The caller must hold all that the group and the groups above it hold, for as long as the membership lasts. It replaces any deadline that the member has there.
   *
   * `PUT /api/v1/groups/{id}/members/{user_id}`
   */
  putGroupMember(id: string, userId: string, body?: api.GroupMembership, options?: ChangeOptions): Promise<api.GroupMember> {
    return this.caller.data({ method: "PUT", path: "/api/v1/groups/{id}/members/{user_id}", repeat: "with key", ids: [id, userId], body }, options);
  }

  /**
   * Take a member out of a group.
   *
   * `DELETE /api/v1/groups/{id}/members/{user_id}`
   */
  deleteGroupMember(id: string, userId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/groups/{id}/members/{user_id}", repeat: "with key", ids: [id, userId] }, options);
  }

  /**
   * List the groups that are directly in a group.
   *
   * `GET /api/v1/groups/{id}/groups`
   */
  listSubgroups(id: string, query?: Query<"listSubgroups">, options?: CallOptions): Listing<api.Group> {
    return this.caller.list({ method: "GET", path: "/api/v1/groups/{id}/groups", repeat: "freely", ids: [id], query }, options);
  }

  /**
   * Put a group in a group.
   *
   * The child's members then belong to the parent. A cycle is a 409. A chain of more than 16 groups, or more than 100 different chains from one group to one other, is a 422.
   *
   * `PUT /api/v1/groups/{id}/groups/{child_id}`
   */
  putSubgroup(id: string, childId: string, options?: ChangeOptions): Promise<api.Group> {
    return this.caller.data({ method: "PUT", path: "/api/v1/groups/{id}/groups/{child_id}", repeat: "with key", ids: [id, childId] }, options);
  }

  /**
   * Take a group out of a group.
   *
   * `DELETE /api/v1/groups/{id}/groups/{child_id}`
   */
  deleteSubgroup(id: string, childId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/groups/{id}/groups/{child_id}", repeat: "with key", ids: [id, childId] }, options);
  }

  /**
   * List a group's grants.
   *
   * `GET /api/v1/groups/{id}/grants`
   */
  listGroupGrants(id: string, query?: Query<"listGroupGrants">, options?: CallOptions): Listing<api.GroupGrant> {
    return this.caller.list({ method: "GET", path: "/api/v1/groups/{id}/grants", repeat: "freely", ids: [id], query }, options);
  }

  /**
   * Grant a group permissions on one resource.
   *
   * It works for each member who has reach there. If the group has a grant with the same permissions and the same deadline, the answer is that grant.
   *
   * `POST /api/v1/groups/{id}/grants`
   */
  createGroupGrant(id: string, body: api.NewGrant<P>, options?: ChangeOptions): Promise<api.GroupGrant> {
    return this.caller.data({ method: "POST", path: "/api/v1/groups/{id}/grants", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Revoke a group's grant.
   *
   * `DELETE /api/v1/groups/{id}/grants/{grant_id}`
   */
  deleteGroupGrant(id: string, grantId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/groups/{id}/grants/{grant_id}", repeat: "with key", ids: [id, grantId] }, options);
  }

  /**
   * List the groups that a member is in.
   *
   * `GET /api/v1/users/{id}/groups`
   */
  listUserGroups(id: string, query?: Query<"listUserGroups">, options?: CallOptions): Listing<api.UserGroup> {
    return this.caller.list({ method: "GET", path: "/api/v1/users/{id}/groups", repeat: "freely", ids: [id], query }, options);
  }

  /**
   * Invite someone by e-mail address.
   *
   * An invitation grants nothing until it is accepted, and lasts 7 days. Inviting the address again replaces it. Service keys, with or without an actor, get `data.token`. With `--smtp-url`, Ambit also mails the address a link to its console. A scoped invitation must name at least one environment.
   *
   * `POST /api/v1/users/invite`
   */
  inviteUser(body: api.NewInvitation, options?: ChangeOptions): Promise<api.Invitation> {
    return this.caller.data({ method: "POST", path: "/api/v1/users/invite", repeat: "with key", body }, options);
  }

  /**
   * List invitations.
   *
   * Those who may invite may also list.
   *
   * `GET /api/v1/invitations`
   */
  listInvitations(query?: Query<"listInvitations">, options?: CallOptions): Listing<api.Invitation> {
    return this.caller.list({ method: "GET", path: "/api/v1/invitations", repeat: "freely", query }, options);
  }

  /**
   * Accept an invitation for a person you have signed in.
   *
   * An unknown token is a 404, and one that is used, expired or revoked a 409. Another address, or an inviter who could no longer send it, is a 403.
   *
   * `POST /api/v1/invitations/accept`
   */
  acceptInvitation(body: api.Acceptance, options?: ChangeOptions): Promise<api.User> {
    return this.caller.data({ method: "POST", path: "/api/v1/invitations/accept", repeat: "with key", body }, options);
  }

  /**
   * Revoke an invitation.
   *
   * `DELETE /api/v1/invitations/{id}`
   */
  revokeInvitation(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/invitations/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Give an invitation a new token and deadline.
   *
   * The invitation lasts as long again as it was made to last. The old token stops working.
   *
   * `POST /api/v1/invitations/{id}/resend`
   */
  resendInvitation(id: string, options?: ChangeOptions): Promise<api.Invitation> {
    return this.caller.data({ method: "POST", path: "/api/v1/invitations/{id}/resend", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Get the access model.
   *
   * `GET /api/v1/model`
   */
  getModel(options?: CallOptions): Promise<api.Model> {
    return this.caller.data({ method: "GET", path: "/api/v1/model", repeat: "freely" }, options);
  }

  /**
   * List the built-in and custom roles.
   *
   * `GET /api/v1/roles`
   */
  listRoles(query?: Query<"listRoles">, options?: CallOptions): Listing<api.Role> {
    return this.caller.list({ method: "GET", path: "/api/v1/roles", repeat: "freely", query }, options);
  }

  /**
   * Create or replace a custom role.
   *
   * Its holders' access changes at once. The name must differ from every built-in role's, in any letter case.
   *
   * `PUT /api/v1/roles/{name}`
   */
  putRole(name: string, body: api.RoleDefinition<P>, options?: ChangeOptions): Promise<api.Role> {
    return this.caller.data({ method: "PUT", path: "/api/v1/roles/{name}", repeat: "with key", ids: [name], body }, options);
  }

  /**
   * Delete a custom role.
   *
   * One that is held, or named in a pending invitation, is a 409.
   *
   * `DELETE /api/v1/roles/{name}`
   */
  deleteRole(name: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/roles/{name}", repeat: "with key", ids: [name] }, options);
  }

  /**
   * List the model's conditions, with the tenant's settings.
   *
   * `GET /api/v1/conditions`
   */
  listConditions(query?: Query<"listConditions">, options?: CallOptions): Listing<api.Condition> {
    return this.caller.list({ method: "GET", path: "/api/v1/conditions", repeat: "freely", query }, options);
  }

  /**
   * Read a condition, with the tenant's settings.
   *
   * `GET /api/v1/conditions/{name}`
   */
  getCondition(name: string, options?: CallOptions): Promise<api.Condition> {
    return this.caller.data({ method: "GET", path: "/api/v1/conditions/{name}", repeat: "freely", ids: [name] }, options);
  }

  /**
   * Change the tenant's settings for a condition.
   *
   * Checks follow the new settings at once. An admin key may set any setting, and a tenant's own people only those that are `tenant_editable`. A change by which a person would lose a permission that guards one of Ambit's own operations is a 409 `would_lock_out`, unless they confirm it.
   *
   * `PUT /api/v1/conditions/{name}`
   */
  putCondition(name: string, body: api.SettingsChange, options?: ChangeOptions): Promise<api.Condition> {
    return this.caller.data({ method: "PUT", path: "/api/v1/conditions/{name}", repeat: "with key", ids: [name], body }, options);
  }

  /**
   * List API keys.
   *
   * `GET /api/v1/api-keys`
   */
  listAPIKeys(query?: Query<"listAPIKeys">, options?: CallOptions): Listing<api.APIKey> {
    return this.caller.list({ method: "GET", path: "/api/v1/api-keys", repeat: "freely", query }, options);
  }

  /**
   * Make an API key for the caller.
   *
   * The key carries the person's current rights in this tenant, narrowed to `permissions` if given. `data.token` is shown once.
   *
   * `POST /api/v1/api-keys`
   */
  createAPIKey(body: api.NewAPIKey<P>, options?: ChangeOptions): Promise<api.APIKey> {
    return this.caller.data({ method: "POST", path: "/api/v1/api-keys", repeat: "with key", body }, options);
  }

  /**
   * Revoke an API key.
   *
   * `DELETE /api/v1/api-keys/{id}`
   */
  revokeAPIKey(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/api-keys/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * List sessions.
   *
   * `GET /api/v1/sessions`
   */
  listSessions(query?: Query<"listSessions">, options?: CallOptions): Listing<api.Session> {
    return this.caller.list({ method: "GET", path: "/api/v1/sessions", repeat: "freely", query }, options);
  }

  /**
   * Start a session for a person you have signed in.
   *
   * With no `Ambit-Tenant` it is a platform session, for someone who has a platform role. `data.token` is shown once.
   *
   * `POST /api/v1/sessions`
   */
  createSession(body: api.NewSession, options?: ChangeOptions): Promise<api.Session> {
    return this.caller.data({ method: "POST", path: "/api/v1/sessions", repeat: "with key", body }, options);
  }

  /**
   * Extend the calling session.
   *
   * The session lasts as long again as it was made to last. The answer has a new token, and the old one stops working.
   *
   * `POST /api/v1/sessions/refresh`
   */
  refreshSession(options?: ChangeOptions): Promise<api.Session> {
    return this.caller.data({ method: "POST", path: "/api/v1/sessions/refresh", repeat: "with key" }, options);
  }

  /**
   * End a session.
   *
   * `DELETE /api/v1/sessions/{id}`
   */
  revokeSession(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/sessions/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * List the tenant's connections.
   *
   * `GET /api/v1/sso-connections`
   */
  listSSOConnections(query?: Query<"listSSOConnections">, options?: CallOptions): Listing<api.SSOConnection> {
    return this.caller.list({ method: "GET", path: "/api/v1/sso-connections", repeat: "freely", query }, options);
  }

  /**
   * Connect the tenant to its identity provider.
   *
   * The answer has the URLs to give the provider. If the provider asks for those first, create the connection with `active: false` and add the provider's details later. Whoever sets up a connection can sign in as anyone in the tenant. A batch cannot hold this change.
   *
   * `POST /api/v1/sso-connections`
   */
  createSSOConnection(body: api.NewSSOConnection, options?: ChangeOptions): Promise<api.SSOConnection> {
    return this.caller.data({ method: "POST", path: "/api/v1/sso-connections", repeat: "with key", body }, options);
  }

  /**
   * Get a connection.
   *
   * `GET /api/v1/sso-connections/{id}`
   */
  getSSOConnection(id: string, options?: CallOptions): Promise<api.SSOConnection> {
    return this.caller.data({ method: "GET", path: "/api/v1/sso-connections/{id}", repeat: "freely", ids: [id] }, options);
  }

  /**
   * Change a connection.
   *
   * A connection that gets another issuer, client ID or attribute for the subject forgets whom it knew, and links people by their addresses again. A batch cannot hold this change.
   *
   * `PATCH /api/v1/sso-connections/{id}`
   */
  updateSSOConnection(id: string, body: api.SSOConnectionChange, options?: ChangeOptions): Promise<api.SSOConnection> {
    return this.caller.data({ method: "PATCH", path: "/api/v1/sso-connections/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Delete a connection.
   *
   * Those who came through it stay members.
   *
   * `DELETE /api/v1/sso-connections/{id}`
   */
  deleteSSOConnection(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/sso-connections/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Make a connection forget a member's account at the provider.
   *
   * Their address links them again at their next sign-in. This is for someone whose account at the provider was made anew.
   *
   * `DELETE /api/v1/sso-connections/{id}/users/{user_id}`
   */
  unlinkSSOUser(id: string, userId: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/sso-connections/{id}/users/{user_id}", repeat: "with key", ids: [id, userId] }, options);
  }

  /**
   * List SCIM tokens.
   *
   * `GET /api/v1/scim-tokens`
   */
  listSCIMTokens(query?: Query<"listSCIMTokens">, options?: CallOptions): Listing<api.SCIMToken> {
    return this.caller.list({ method: "GET", path: "/api/v1/scim-tokens", repeat: "freely", query }, options);
  }

  /**
   * Make a token with which the identity provider manages people and groups.
   *
   * The token opens `/scim/v2` for this tenant, and nothing else. `data.token` is shown once.
   *
   * `POST /api/v1/scim-tokens`
   */
  createSCIMToken(body: api.NewSCIMToken, options?: ChangeOptions): Promise<api.SCIMToken> {
    return this.caller.data({ method: "POST", path: "/api/v1/scim-tokens", repeat: "with key", body }, options);
  }

  /**
   * Revoke a SCIM token.
   *
   * The people and groups that the provider has made stay.
   *
   * `DELETE /api/v1/scim-tokens/{id}`
   */
  revokeSCIMToken(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/scim-tokens/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Trade the code with which a person came back from signing in.
   *
   * Send the person to `/console/signin?tenant=&return_url=&state=`. They come back with `code` and `state`. A code works once, within five minutes. With `Ambit-Tenant`, the code of another tenant is not found.
   *
   * `POST /api/v1/sign-ins/exchange`
   */
  exchangeSignIn(body: api.SignInCode, options?: ChangeOptions): Promise<api.SignIn> {
    return this.caller.data({ method: "POST", path: "/api/v1/sign-ins/exchange", repeat: "with key", body }, options);
  }

  /**
   * Open the console for a person you have signed in.
   *
   * Redirect the person to `data.url`, which works once, within five minutes, and asks for no second factor. With no `Ambit-Tenant` it is for someone who has a platform role.
   *
   * `POST /api/v1/console-links`
   */
  createConsoleLink(body: api.NewConsoleLink, options?: ChangeOptions): Promise<api.ConsoleLink> {
    return this.caller.data({ method: "POST", path: "/api/v1/console-links", repeat: "with key", body }, options);
  }

  /**
   * Describe the caller.
   *
   * `GET /api/v1/me`
   */
  getMe(options?: CallOptions): Promise<api.Me> {
    return this.caller.data({ method: "GET", path: "/api/v1/me", repeat: "freely" }, options);
  }

  /**
   * List accounts.
   *
   * `GET /api/v1/platform/users`
   */
  listPlatformUsers(query?: Query<"listPlatformUsers">, options?: CallOptions): Listing<api.PlatformUser> {
    return this.caller.list({ method: "GET", path: "/api/v1/platform/users", repeat: "freely", query }, options);
  }

  /**
   * Get an account.
   *
   * `GET /api/v1/platform/users/{id}`
   */
  getPlatformUser(id: string, options?: CallOptions): Promise<api.PlatformUser> {
    return this.caller.data({ method: "GET", path: "/api/v1/platform/users/{id}", repeat: "freely", ids: [id] }, options);
  }

  /**
   * Create or change an account.
   *
   * Omitted fields stay as they are. An account that is not `active` is allowed nothing in any tenant.
   *
   * `PUT /api/v1/platform/users/{id}`
   */
  putPlatformUser(id: string, body: api.PlatformUserChange, options?: ChangeOptions): Promise<api.PlatformUser> {
    return this.caller.data({ method: "PUT", path: "/api/v1/platform/users/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Erase an account.
   *
   * The person leaves every tenant, and their credentials and the invitations to them end. Their address and name are taken out of the audit log, which keeps their ID. The last active owner of a tenant cannot be erased (409).
   *
   * `DELETE /api/v1/platform/users/{id}`
   */
  erasePlatformUser(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/platform/users/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * List the support grants in force.
   *
   * Support staff who name no tenant get those of every tenant.
   *
   * `GET /api/v1/support-grants`
   */
  listSupportGrants(query?: Query<"listSupportGrants">, options?: CallOptions): Listing<api.SupportGrant> {
    return this.caller.list({ method: "GET", path: "/api/v1/support-grants", repeat: "freely", query }, options);
  }

  /**
   * Give support staff a role in a tenant for a time.
   *
   * It lasts at most 72 hours. The person need not be a member. The tenant's owner may also give one.
   *
   * `POST /api/v1/support-grants`
   */
  createSupportGrant(body: api.NewSupportGrant, options?: ChangeOptions): Promise<api.SupportGrant> {
    return this.caller.data({ method: "POST", path: "/api/v1/support-grants", repeat: "with key", body }, options);
  }

  /**
   * End a support grant.
   *
   * `DELETE /api/v1/support-grants/{id}`
   */
  endSupportGrant(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/support-grants/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * Read the audit log, newest first.
   *
   * With no tenant it is the platform's log. A scoped person reads only the events of their environments. `format=csv` gives every matching event, whatever `limit` and `cursor` say, and also needs the guard `export_audit`.
   *
   * `GET /api/v1/audit`
   */
  listAuditEvents(query?: Query<"listAuditEvents">, options?: CallOptions): Listing<api.AuditEvent> {
    return this.caller.list({ method: "GET", path: "/api/v1/audit", repeat: "freely", query }, options);
  }

  /**
   * Read the audit log, newest first.
   *
   * This form streams every match as CSV.
   *
   * `GET /api/v1/audit`
   */
  listAuditEventsCSV(query?: Omit<Query<"listAuditEvents">, "limit" | "cursor">, options?: CallOptions): Promise<ReadableStream<Uint8Array>> {
    return this.caller.stream({ method: "GET", path: "/api/v1/audit", repeat: "freely", query: { ...query, format: "csv" } }, "text/csv", options);
  }

  /**
   * Record an action of your own product.
   *
   * The event is shown, exported and delivered with Ambit's own. With `Ambit-Actor`, that person is its actor.
   *
   * `POST /api/v1/audit`
   */
  createAuditEvent(body: api.NewAuditEvent, options?: ChangeOptions): Promise<api.AuditEvent> {
    return this.caller.data({ method: "POST", path: "/api/v1/audit", repeat: "with key", body }, options);
  }

  /**
   * List webhooks.
   *
   * With `Ambit-Tenant`, only those that get the events of that tenant.
   *
   * `GET /api/v1/webhooks`
   */
  listWebhooks(query?: Query<"listWebhooks">, options?: CallOptions): Listing<api.Webhook> {
    return this.caller.list({ method: "GET", path: "/api/v1/webhooks", repeat: "freely", query }, options);
  }

  /**
   * Have events sent to an address.
   *
   * With `Ambit-Tenant` the webhook gets the events of that tenant, and ends with it. Otherwise it gets all. Each is sent as the body of a `POST`, signed as Standard Webhooks specifies.
   *
   * `POST /api/v1/webhooks`
   */
  createWebhook(body: api.NewWebhook, options?: ChangeOptions): Promise<api.Webhook> {
    return this.caller.data({ method: "POST", path: "/api/v1/webhooks", repeat: "with key", body }, options);
  }

  /**
   * Get a webhook.
   *
   * `GET /api/v1/webhooks/{id}`
   */
  getWebhook(id: string, options?: CallOptions): Promise<api.Webhook> {
    return this.caller.data({ method: "GET", path: "/api/v1/webhooks/{id}", repeat: "freely", ids: [id] }, options);
  }

  /**
   * Change a webhook's address or events, or pause it.
   *
   * `PATCH /api/v1/webhooks/{id}`
   */
  updateWebhook(id: string, body: api.WebhookChange, options?: ChangeOptions): Promise<api.Webhook> {
    return this.caller.data({ method: "PATCH", path: "/api/v1/webhooks/{id}", repeat: "with key", ids: [id], body }, options);
  }

  /**
   * Delete a webhook and its deliveries.
   *
   * `DELETE /api/v1/webhooks/{id}`
   */
  deleteWebhook(id: string, options?: ChangeOptions): Promise<void> {
    return this.caller.perform({ method: "DELETE", path: "/api/v1/webhooks/{id}", repeat: "with key", ids: [id] }, options);
  }

  /**
   * List a webhook's deliveries, newest first.
   *
   * A delivery is kept for 14 days after its last attempt.
   *
   * `GET /api/v1/webhooks/{id}/deliveries`
   */
  listDeliveries(id: string, query?: Query<"listDeliveries">, options?: CallOptions): Listing<api.Delivery> {
    return this.caller.list({ method: "GET", path: "/api/v1/webhooks/{id}/deliveries", repeat: "freely", ids: [id], query }, options);
  }

  /**
   * Send a delivery again now.
   *
   * `POST /api/v1/webhooks/{id}/deliveries/{delivery_id}/retry`
   */
  retryDelivery(id: string, deliveryId: string, options?: ChangeOptions): Promise<api.Delivery> {
    return this.caller.data({ method: "POST", path: "/api/v1/webhooks/{id}/deliveries/{delivery_id}/retry", repeat: "with key", ids: [id, deliveryId] }, options);
  }

  /**
   * List every member with their role, scope, grants, resource roles and ownership.
   *
   * `format=csv` gives everyone, whatever `limit` and `cursor` say.
   *
   * `GET /api/v1/access-review`
   */
  getAccessReview(query?: Query<"getAccessReview">, options?: CallOptions): Listing<api.ReviewEntry> {
    return this.caller.list({ method: "GET", path: "/api/v1/access-review", repeat: "freely", query }, options);
  }

  /**
   * List every member with their role, scope, grants, resource roles and ownership.
   *
   * This form streams every match as CSV.
   *
   * `GET /api/v1/access-review`
   */
  getAccessReviewCSV(options?: CallOptions): Promise<ReadableStream<Uint8Array>> {
    return this.caller.stream({ method: "GET", path: "/api/v1/access-review", repeat: "freely", query: { format: "csv" } }, "text/csv", options);
  }

  /**
   * Add or invite the people of a table.
   *
   * Columns: `email` (required), `id`, `name`, `role`, `access_scope`, `environments`, `status`. An admin key adds members; a person invites them. All rows are imported or none is, and `error.details` gives each fault with its row and column. A file of more than 10,000 rows or 32 MiB gets a 413. So does one with more new rows than one change has room for; the refusal says how many that is.
   *
   * `POST /api/v1/import/users`
   */
  importUsers(file: Upload, query?: Query<"importUsers">, options?: ChangeOptions): Promise<api.ImportResult> {
    return this.caller.data({ method: "POST", path: "/api/v1/import/users", repeat: "with key", file, query }, options);
  }

  /**
   * Create the resources of a table.
   *
   * Columns: `type` and `id` (required), `name`, `parent_type`, `parent_id`, `owner_id`. Parents may come in any order. All rows are imported or none is, and `error.details` gives each fault with its row and column. A file of more than 10,000 rows or 32 MiB gets a 413. So does one with more new rows than one change has room for; the refusal says how many that is.
   *
   * `POST /api/v1/import/resources`
   */
  importResources(file: Upload, query?: Query<"importResources">, options?: ChangeOptions): Promise<api.ImportResult> {
    return this.caller.data({ method: "POST", path: "/api/v1/import/resources", repeat: "with key", file, query }, options);
  }

  /**
   * Ask whether the process is up.
   *
   * `GET /healthz`
   */
  getHealth(options?: CallOptions): Promise<api.Health> {
    return this.caller.data({ method: "GET", path: "/healthz", repeat: "freely" }, options);
  }

  /**
   * Ask whether it can answer checks.
   *
   * `GET /readyz`
   */
  getReadiness(options?: CallOptions): Promise<api.Health> {
    return this.caller.data({ method: "GET", path: "/readyz", repeat: "freely" }, options);
  }

  /**
   * Read Prometheus metrics.
   *
   * `GET /metrics`
   */
  getMetrics(options?: CallOptions): Promise<string> {
    return this.caller.text({ method: "GET", path: "/metrics", repeat: "freely" }, "text/plain", options);
  }

  /**
   * Get this document.
   *
   * `GET /openapi.yaml`
   */
  getOpenAPI(options?: CallOptions): Promise<string> {
    return this.caller.text({ method: "GET", path: "/openapi.yaml", repeat: "freely" }, "application/yaml", options);
  }
}
