# Run it with: ambit model test examples/authzen/gateway/model.test.yaml
model: model.yaml

people:
  eli: {role: editor}
  val:
    role: viewer
    grants: {route:/feedback: [post]}

resources:
  route:/feedback: {}
  "route:/orders/{id}": {}

allow:
  eli:
    everywhere: [route.*]
  val:
    everywhere: [route.get]
    route:/feedback: [route.post]
