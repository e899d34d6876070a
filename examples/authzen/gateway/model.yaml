# The routes of an API, as in AuthZEN's API Gateway scenario. The gateway names the caller as an identity, the route
# by its template, and the action by the HTTP method. A route that Ambit has not been told of is closed to everyone.
format: 1
name: gateway

permissions:
  route: [get, post, put, delete]

roles:
  admin: ["*"]
  editor: [route.*]
  viewer: [route.get]
default_role: viewer

resources:
  route:
    grantable: ["*"]

authzen:
  action_names: short
  subject_types: [user, identity]
