// Code generated from api/openapi.yaml by `make generate`. DO NOT EDIT.

import { type Change, changeOf } from "../batch.js";
import type * as api from "./schemas.js";

/** Describes changes for a batch. Its methods take what the client's do, and send nothing. */
export class Changes<P extends string = string> {
  /**
   * Create a tenant with its first owner.
   *
   * `POST /api/v1/tenants`
   */
  createTenant(body: api.NewTenant): Change<api.Tenant> {
    return changeOf({ method: "POST", path: "/api/v1/tenants", repeat: "with key", body });
  }

  /**
   * Create a tenant, or make it as the body says.
   *
   * A name that is left out becomes the ID. A tenant that exists keeps its plan and its owners unless the body names them. An `owner` who is not one yet becomes one, which needs an admin service key. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/tenants/{id}`
   */
  putTenant(id: string, body: api.NewTenant): Change<api.Tenant> {
    return changeOf({ method: "PUT", path: "/api/v1/tenants/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Rename a tenant or change its plan.
   *
   * Only an admin service key, or a platform role that may change plans, can set `plan`.
   *
   * `PATCH /api/v1/tenants/{id}`
   */
  updateTenant(id: string, body: api.TenantChange): Change<api.Tenant> {
    return changeOf({ method: "PATCH", path: "/api/v1/tenants/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Delete a tenant and everything in it.
   *
   * A new tenant with the same ID inherits nothing.
   *
   * `DELETE /api/v1/tenants/{id}`
   */
  deleteTenant(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/tenants/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Make another member the owner.
   *
   * The previous owner takes the model's next role.
   *
   * `POST /api/v1/tenants/{id}/transfer`
   */
  transferTenant(id: string, body: api.Transfer): Change<api.User> {
    return changeOf({ method: "POST", path: "/api/v1/tenants/{id}/transfer", repeat: "with key", ids: [id], body });
  }

  /**
   * Create an environment.
   *
   * `POST /api/v1/environments`
   */
  createEnvironment(body: api.NewEnvironment): Change<api.Environment> {
    return changeOf({ method: "POST", path: "/api/v1/environments", repeat: "with key", body });
  }

  /**
   * Create an environment, or make it as the body says.
   *
   * A name that is left out becomes the ID. If the environment exists, the guard is `object:update`. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/environments/{id}`
   */
  putEnvironment(id: string, body: api.NewEnvironment): Change<api.Environment> {
    return changeOf({ method: "PUT", path: "/api/v1/environments/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Rename an environment.
   *
   * `PATCH /api/v1/environments/{id}`
   */
  updateEnvironment(id: string, body: api.EnvironmentChange): Change<api.Environment> {
    return changeOf({ method: "PATCH", path: "/api/v1/environments/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Delete an empty environment.
   *
   * One that holds resources is a 409.
   *
   * `DELETE /api/v1/environments/{id}`
   */
  deleteEnvironment(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/environments/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Create a resource.
   *
   * A person who creates a resource owns it unless `owner_id` says otherwise, and gets its first resource role.
   *
   * `POST /api/v1/resources/{type}`
   */
  createResource(type: string, body: api.NewResource): Change<api.Resource> {
    return changeOf({ method: "POST", path: "/api/v1/resources/{type}", repeat: "with key", ids: [type], body });
  }

  /**
   * Create a resource, or make it as the body says.
   *
   * What the body leaves out takes its default, except that a person who names no owner leaves the owner as it is. If the resource exists, the guards are those of `PATCH`. Its roles, grants and contents stay. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/resources/{type}/{id}`
   */
  putResource(type: string, id: string, body: api.NewResource): Change<api.Resource> {
    return changeOf({ method: "PUT", path: "/api/v1/resources/{type}/{id}", repeat: "with key", ids: [type, id], body });
  }

  /**
   * Rename or move a resource, or change its owner.
   *
   * Moving it or changing its owner needs delete on it. A move also needs create at the destination.
   *
   * `PATCH /api/v1/resources/{type}/{id}`
   */
  updateResource(type: string, id: string, body: api.ResourceChange): Change<api.Resource> {
    return changeOf({ method: "PATCH", path: "/api/v1/resources/{type}/{id}", repeat: "with key", ids: [type, id], body });
  }

  /**
   * Delete a resource and what lies in it.
   *
   * `DELETE /api/v1/resources/{type}/{id}`
   */
  deleteResource(type: string, id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/resources/{type}/{id}", repeat: "with key", ids: [type, id] });
  }

  /**
   * Give a member a role on a resource.
   *
   * It replaces the role that they held there, and holds on everything in the resource.
   *
   * `PUT /api/v1/resources/{type}/{id}/members/{user_id}`
   */
  putResourceMember(type: string, id: string, userId: string, body: api.ResourceRole): Change<api.ResourceMember> {
    return changeOf({ method: "PUT", path: "/api/v1/resources/{type}/{id}/members/{user_id}", repeat: "with key", ids: [type, id, userId], body });
  }

  /**
   * Take away a member's role on a resource.
   *
   * `DELETE /api/v1/resources/{type}/{id}/members/{user_id}`
   */
  deleteResourceMember(type: string, id: string, userId: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/resources/{type}/{id}/members/{user_id}", repeat: "with key", ids: [type, id, userId] });
  }

  /**
   * Give a group a role on a resource.
   *
   * It replaces the role that the group held there, and works for each member who has reach there.
   *
   * `PUT /api/v1/resources/{type}/{id}/groups/{group_id}`
   */
  putResourceGroup(type: string, id: string, groupId: string, body: api.ResourceRole): Change<api.ResourceGroup> {
    return changeOf({ method: "PUT", path: "/api/v1/resources/{type}/{id}/groups/{group_id}", repeat: "with key", ids: [type, id, groupId], body });
  }

  /**
   * Take away a group's role on a resource.
   *
   * `DELETE /api/v1/resources/{type}/{id}/groups/{group_id}`
   */
  deleteResourceGroup(type: string, id: string, groupId: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/resources/{type}/{id}/groups/{group_id}", repeat: "with key", ids: [type, id, groupId] });
  }

  /**
   * Add a member without an invitation.
   *
   * `POST /api/v1/users`
   */
  createUser(body: api.NewUser): Change<api.User> {
    return changeOf({ method: "POST", path: "/api/v1/users", repeat: "with key", body });
  }

  /**
   * Add a member, or make them as the body says.
   *
   * What the body leaves out takes its default. A suspension, groups, resource roles and grants stay as they are. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/users/{id}`
   */
  putUser(id: string, body: api.NewUser): Change<api.User> {
    return changeOf({ method: "PUT", path: "/api/v1/users/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Change a member's role or scope.
   *
   * Nobody hands out, or takes away, more than they hold (403). A tenant keeps one active owner (409).
   *
   * `PATCH /api/v1/users/{id}`
   */
  updateUser(id: string, body: api.UserChange): Change<api.User> {
    return changeOf({ method: "PATCH", path: "/api/v1/users/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Remove a member.
   *
   * Their sessions, API keys, grants, resource roles, ownership and pending invitations in the tenant end at once. A member needs no permission to remove themselves.
   *
   * `DELETE /api/v1/users/{id}`
   */
  deleteUser(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/users/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Give a scoped member an environment.
   *
   * `POST /api/v1/users/{id}/environments`
   */
  addUserEnvironment(id: string, body: api.UserEnvironment): Change<api.User> {
    return changeOf({ method: "POST", path: "/api/v1/users/{id}/environments", repeat: "with key", ids: [id], body });
  }

  /**
   * Take an environment from a scoped member.
   *
   * `DELETE /api/v1/users/{id}/environments/{environment_id}`
   */
  deleteUserEnvironment(id: string, environmentId: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/users/{id}/environments/{environment_id}", repeat: "with key", ids: [id, environmentId] });
  }

  /**
   * Grant a member permissions on one resource.
   *
   * The resource must be within the member's reach (422). If they have a grant with the same permissions and the same deadline, the answer is that grant, and no second one is made.
   *
   * `POST /api/v1/users/{id}/grants`
   */
  createGrant(id: string, body: api.NewGrant<P>): Change<api.Grant> {
    return changeOf({ method: "POST", path: "/api/v1/users/{id}/grants", repeat: "with key", ids: [id], body });
  }

  /**
   * Revoke a grant.
   *
   * `DELETE /api/v1/users/{id}/grants/{grant_id}`
   */
  deleteGrant(id: string, grantId: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/users/{id}/grants/{grant_id}", repeat: "with key", ids: [id, grantId] });
  }

  /**
   * Suspend a member.
   *
   * Their roles and grants are kept, their sessions end and their API keys stop working.
   *
   * `POST /api/v1/users/{id}/suspend`
   */
  suspendUser(id: string): Change<api.User> {
    return changeOf({ method: "POST", path: "/api/v1/users/{id}/suspend", repeat: "with key", ids: [id] });
  }

  /**
   * End a suspension.
   *
   * `POST /api/v1/users/{id}/reinstate`
   */
  reinstateUser(id: string): Change<api.User> {
    return changeOf({ method: "POST", path: "/api/v1/users/{id}/reinstate", repeat: "with key", ids: [id] });
  }

  /**
   * Make a member enrol their second factor again.
   *
   * `POST /api/v1/users/{id}/reset-mfa`
   */
  resetUserMFA(id: string): Change<api.User> {
    return changeOf({ method: "POST", path: "/api/v1/users/{id}/reset-mfa", repeat: "with key", ids: [id] });
  }

  /**
   * Create a group.
   *
   * Every route about groups answers 409 `no_groups` unless the model has `groups: true`.
   *
   * `POST /api/v1/groups`
   */
  createGroup(body: api.NewGroup): Change<api.Group> {
    return changeOf({ method: "POST", path: "/api/v1/groups", repeat: "with key", body });
  }

  /**
   * Create a group, or give it these settings.
   *
   * What the body leaves out takes its default. Members, subgroups, resource roles and grants stay as they are. A repeat changes nothing and logs nothing.
   *
   * `PUT /api/v1/groups/{id}`
   */
  putGroup(id: string, body: api.NewGroup): Change<api.Group> {
    return changeOf({ method: "PUT", path: "/api/v1/groups/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Change a group's name, role or scope.
   *
   * `PATCH /api/v1/groups/{id}`
   */
  updateGroup(id: string, body: api.GroupChange): Change<api.Group> {
    return changeOf({ method: "PATCH", path: "/api/v1/groups/{id}", repeat: "with key", ids: [id], body });
  }

  /**
   * Delete a group.
   *
   * Its members stay in the tenant and its subgroups stay groups. They lose what they had through it.
   *
   * `DELETE /api/v1/groups/{id}`
   */
  deleteGroup(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/groups/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Put a member in a group.
   *
   * The caller must hold all that the group and the groups above it hold, for as long as the membership lasts. It replaces any deadline that the member has there.
   *
   * `PUT /api/v1/groups/{id}/members/{user_id}`
   */
  putGroupMember(id: string, userId: string, body?: api.GroupMembership): Change<api.GroupMember> {
    return changeOf({ method: "PUT", path: "/api/v1/groups/{id}/members/{user_id}", repeat: "with key", ids: [id, userId], body });
  }

  /**
   * Take a member out of a group.
   *
   * `DELETE /api/v1/groups/{id}/members/{user_id}`
   */
  deleteGroupMember(id: string, userId: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/groups/{id}/members/{user_id}", repeat: "with key", ids: [id, userId] });
  }

  /**
   * Put a group in a group.
   *
   * The child's members then belong to the parent. A cycle is a 409. A chain of more than 16 groups, or more than 100 different chains from one group to one other, is a 422.
   *
   * `PUT /api/v1/groups/{id}/groups/{child_id}`
   */
  putSubgroup(id: string, childId: string): Change<api.Group> {
    return changeOf({ method: "PUT", path: "/api/v1/groups/{id}/groups/{child_id}", repeat: "with key", ids: [id, childId] });
  }

  /**
   * Take a group out of a group.
   *
   * `DELETE /api/v1/groups/{id}/groups/{child_id}`
   */
  deleteSubgroup(id: string, childId: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/groups/{id}/groups/{child_id}", repeat: "with key", ids: [id, childId] });
  }

  /**
   * Grant a group permissions on one resource.
   *
   * It works for each member who has reach there. If the group has a grant with the same permissions and the same deadline, the answer is that grant.
   *
   * `POST /api/v1/groups/{id}/grants`
   */
  createGroupGrant(id: string, body: api.NewGrant<P>): Change<api.GroupGrant> {
    return changeOf({ method: "POST", path: "/api/v1/groups/{id}/grants", repeat: "with key", ids: [id], body });
  }

  /**
   * Revoke a group's grant.
   *
   * `DELETE /api/v1/groups/{id}/grants/{grant_id}`
   */
  deleteGroupGrant(id: string, grantId: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/groups/{id}/grants/{grant_id}", repeat: "with key", ids: [id, grantId] });
  }

  /**
   * Invite someone by e-mail address.
   *
   * An invitation grants nothing until it is accepted, and lasts 7 days. Inviting the address again replaces it. Service keys, with or without an actor, get `data.token`. With `--smtp-url`, Ambit also mails the address a link to its console. A scoped invitation must name at least one environment.
   *
   * `POST /api/v1/users/invite`
   */
  inviteUser(body: api.NewInvitation): Change<api.Invitation> {
    return changeOf({ method: "POST", path: "/api/v1/users/invite", repeat: "with key", body });
  }

  /**
   * Accept an invitation for a person you have signed in.
   *
   * An unknown token is a 404, and one that is used, expired or revoked a 409. Another address, or an inviter who could no longer send it, is a 403.
   *
   * `POST /api/v1/invitations/accept`
   */
  acceptInvitation(body: api.Acceptance): Change<api.User> {
    return changeOf({ method: "POST", path: "/api/v1/invitations/accept", repeat: "with key", body });
  }

  /**
   * Revoke an invitation.
   *
   * `DELETE /api/v1/invitations/{id}`
   */
  revokeInvitation(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/invitations/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Give an invitation a new token and deadline.
   *
   * The invitation lasts as long again as it was made to last. The old token stops working.
   *
   * `POST /api/v1/invitations/{id}/resend`
   */
  resendInvitation(id: string): Change<api.Invitation> {
    return changeOf({ method: "POST", path: "/api/v1/invitations/{id}/resend", repeat: "with key", ids: [id] });
  }

  /**
   * Create or replace a custom role.
   *
   * Its holders' access changes at once. The name must differ from every built-in role's, in any letter case.
   *
   * `PUT /api/v1/roles/{name}`
   */
  putRole(name: string, body: api.RoleDefinition<P>): Change<api.Role> {
    return changeOf({ method: "PUT", path: "/api/v1/roles/{name}", repeat: "with key", ids: [name], body });
  }

  /**
   * Delete a custom role.
   *
   * One that is held, or named in a pending invitation, is a 409.
   *
   * `DELETE /api/v1/roles/{name}`
   */
  deleteRole(name: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/roles/{name}", repeat: "with key", ids: [name] });
  }

  /**
   * Change the tenant's settings for a condition.
   *
   * Checks follow the new settings at once. An admin key may set any setting, and a tenant's own people only those that are `tenant_editable`. A change by which a person would lose a permission that guards one of Ambit's own operations is a 409 `would_lock_out`, unless they confirm it.
   *
   * `PUT /api/v1/conditions/{name}`
   */
  putCondition(name: string, body: api.SettingsChange): Change<api.Condition> {
    return changeOf({ method: "PUT", path: "/api/v1/conditions/{name}", repeat: "with key", ids: [name], body });
  }

  /**
   * Make an API key for the caller.
   *
   * The key carries the person's current rights in this tenant, narrowed to `permissions` if given. `data.token` is shown once.
   *
   * `POST /api/v1/api-keys`
   */
  createAPIKey(body: api.NewAPIKey<P>): Change<api.APIKey> {
    return changeOf({ method: "POST", path: "/api/v1/api-keys", repeat: "with key", body });
  }

  /**
   * Revoke an API key.
   *
   * `DELETE /api/v1/api-keys/{id}`
   */
  revokeAPIKey(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/api-keys/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Start a session for a person you have signed in.
   *
   * With no `Ambit-Tenant` it is a platform session, for someone who has a platform role. `data.token` is shown once.
   *
   * `POST /api/v1/sessions`
   */
  createSession(body: api.NewSession): Change<api.Session> {
    return changeOf({ method: "POST", path: "/api/v1/sessions", repeat: "with key", body });
  }

  /**
   * Extend the calling session.
   *
   * The session lasts as long again as it was made to last. The answer has a new token, and the old one stops working.
   *
   * `POST /api/v1/sessions/refresh`
   */
  refreshSession(): Change<api.Session> {
    return changeOf({ method: "POST", path: "/api/v1/sessions/refresh", repeat: "with key" });
  }

  /**
   * End a session.
   *
   * `DELETE /api/v1/sessions/{id}`
   */
  revokeSession(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/sessions/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Make a token with which the identity provider manages people and groups.
   *
   * The token opens `/scim/v2` for this tenant, and nothing else. `data.token` is shown once.
   *
   * `POST /api/v1/scim-tokens`
   */
  createSCIMToken(body: api.NewSCIMToken): Change<api.SCIMToken> {
    return changeOf({ method: "POST", path: "/api/v1/scim-tokens", repeat: "with key", body });
  }

  /**
   * Revoke a SCIM token.
   *
   * The people and groups that the provider has made stay.
   *
   * `DELETE /api/v1/scim-tokens/{id}`
   */
  revokeSCIMToken(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/scim-tokens/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Trade the code with which a person came back from signing in.
   *
   * Send the person to `/console/signin?tenant=&return_url=&state=`. They come back with `code` and `state`. A code works once, within five minutes. With `Ambit-Tenant`, the code of another tenant is not found.
   *
   * `POST /api/v1/sign-ins/exchange`
   */
  exchangeSignIn(body: api.SignInCode): Change<api.SignIn> {
    return changeOf({ method: "POST", path: "/api/v1/sign-ins/exchange", repeat: "with key", body });
  }

  /**
   * Open the console for a person you have signed in.
   *
   * Redirect the person to `data.url`, which works once, within five minutes, and asks for no second factor. With no `Ambit-Tenant` it is for someone who has a platform role.
   *
   * `POST /api/v1/console-links`
   */
  createConsoleLink(body: api.NewConsoleLink): Change<api.ConsoleLink> {
    return changeOf({ method: "POST", path: "/api/v1/console-links", repeat: "with key", body });
  }

  /**
   * Give support staff a role in a tenant for a time.
   *
   * It lasts at most 72 hours. The person need not be a member. The tenant's owner may also give one.
   *
   * `POST /api/v1/support-grants`
   */
  createSupportGrant(body: api.NewSupportGrant): Change<api.SupportGrant> {
    return changeOf({ method: "POST", path: "/api/v1/support-grants", repeat: "with key", body });
  }

  /**
   * End a support grant.
   *
   * `DELETE /api/v1/support-grants/{id}`
   */
  endSupportGrant(id: string): Change<null> {
    return changeOf({ method: "DELETE", path: "/api/v1/support-grants/{id}", repeat: "with key", ids: [id] });
  }

  /**
   * Record an action of your own product.
   *
   * The event is shown, exported and delivered with Ambit's own. With `Ambit-Actor`, that person is its actor.
   *
   * `POST /api/v1/audit`
   */
  createAuditEvent(body: api.NewAuditEvent): Change<api.AuditEvent> {
    return changeOf({ method: "POST", path: "/api/v1/audit", repeat: "with key", body });
  }
}
