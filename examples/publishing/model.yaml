# Articles that only their author sees and edits as drafts, and that readers see once they are published.
# The product knows an article's state and whether a person has confirmed their address, and says so with each check.
format: 1
name: publishing

permissions:
  article: [view, create, update, delete, share]

conditions:
  verified:
    description: The person has confirmed their e-mail address.
    request:
      email_verified: {type: bool, from: subject.properties.email_verified}
    when: email_verified
    required_for: [article.view, article.update]
  draft:
    description: The article is still a draft.
    request:
      state: &state {type: string, from: resource.properties.state}
    when: state == "draft"
  published:
    description: The article has been published.
    request:
      state: *state
    when: state == "published"

roles:
  publisher: ["*"]
  writer: [article.create]
default_role: writer

resources:
  article:
    owner:
      permissions: [view, share]
      if: {draft: [update, delete]}
    roles:
      reader:
        if: {published: [view]}
