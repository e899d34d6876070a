# Run it with: ambit model test examples/publishing/model.test.yaml
model: model.yaml

people:
  author: {role: writer}
  reader:
    role: writer
    resource_roles: {article:launch: reader}
  colleague: {role: writer}

resources:
  article:launch: {owner: author}

context: {email_verified: true, state: draft}

allow:
  author:
    everywhere: &writer [article.create]
    article:launch: [article.view, article.update, article.delete, article.share]
  reader:
    everywhere: *writer
  colleague:
    everywhere: *writer

cases:
  published:
    context: {state: published}
    allow:
      reader: {article:launch: [article.view]}
    deny:
      author: {article:launch: [article.update, article.delete]}
  a draft, by an unconfirmed address:
    context: {email_verified: false}
    deny:
      author: {article:launch: [article.view, article.update]}
  published, by an unconfirmed address:
    context: {email_verified: false, state: published}
    deny:
      author: {article:launch: [article.view, article.update, article.delete]}
