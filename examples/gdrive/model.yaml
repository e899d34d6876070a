# Shared files in the manner of Google Drive. A tenant is a company, and to share with everyone is to share with all of it.
format: 1
name: gdrive

permissions:
  folder: [view, create, update, delete, share]
  document: [view, create, update, delete, share, transfer]
  people: [view, manage]

roles:
  admin:
    description: Manages people and groups, and can reach every file.
    permissions: ["*"]
  employee:
    description: Has only the files that they own, and those that are shared with them.
    permissions: [people.view]
default_role: employee

groups: true

resources:
  folder:
    in: [tenant, folder]
    # These hold on a folder and on all that lies in it, at any depth.
    roles:
      keeper:
        description: Owns the folder. A document in it can still be given away only by its own owner.
        permissions: ["*"]
        except: [document.transfer]
      viewer: ["*.view"]
  document:
    in: [tenant, folder]
    owner: [view, update, delete, share, transfer]
    roles:
      editor: [view, update]
      viewer: [view]
    # Whoever may delete a resource may also move it and change its owner.
    guards: {delete: transfer}

guards:
  view_users: people.view
  invite_users: people.manage
  change_access: people.manage
  remove_users: people.manage
  manage_groups: people.manage
