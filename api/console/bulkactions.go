package console

import (
	"net/http"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// This file has the actions of each table's bar.

var (
	bulkMembers      = inBulk("person", "people", memberActions)
	bulkInvitations  = inBulk("invitation", "invitations", invitationActions)
	bulkGroups       = inBulk("group", "groups", groupActions)
	bulkGroupMembers = inBulk("person", "people", groupMemberActions)
	bulkResources    = inBulk("resource", "resources", resourceActions)
	bulkKeys         = inBulk("key", "keys", keyActions)
)

func (v *visit) membersBar() *bulkBar {
	removes := v.May(schema.RemoveUsers)
	return v.bar("members",
		bulkButton{"role", "Change role", v.May(schema.ChangeAccess)}, bulkButton{"join", "Add to a group", v.May(schema.ManageGroups)},
		bulkButton{"suspend", "Suspend", removes}, bulkButton{"reinstate", "Reinstate", removes}, bulkButton{"remove", "Remove", removes})
}

var errOwnersSingly = &pageError{http.StatusUnprocessableEntity, "Choose a role from the list. An owner is made on their own page."}

func memberActions(v *visit, action string) (*bulkAction, error) {
	users := v.access.Users
	offer, err := v.offer()
	if err != nil {
		return nil, err
	}
	if action == "role" && v.confirmed() && (v.posted("role") == "" || v.isOwnerRole(v.posted("role"))) {
		return nil, errOwnersSingly
	}
	return map[string]*bulkAction{
		"role": {
			Heading: "Change the role of %s?", Consequence: "Each keeps their scope.", Button: "Change role", Done: "The role of %s is changed.",
			Roles: v.withoutOwner(offer.Roles),
			apply: func(c *request.Caller, id, role string) error {
				return outcome(users.Update(v.ctx, c, id, access.UserChange{Role: &role}))
			},
		},
		"join": {
			Heading: "Add %s to a group?", Consequence: "They get all that the group holds, with no deadline.", Button: "Add to group", Done: "The group now has %s that you chose.",
			Picker: v.joinableGroupPicker(bulkField),
			apply: func(c *request.Caller, id, group string) error {
				return outcome(v.access.Groups.SetMember(v.ctx, c, group, id, nil))
			},
		},
		"suspend": {
			Heading: "Suspend %s?", Consequence: suspensionMeans, Button: "Suspend", Done: "Suspended %s.", Danger: true,
			apply: func(c *request.Caller, id, _ string) error { return outcome(users.Suspend(v.ctx, c, id)) },
		},
		"reinstate": {
			Heading: "Reinstate %s?", Consequence: "Those who are suspended get back all that they had.", Button: "Reinstate", Done: "Reinstated %s.",
			apply: func(c *request.Caller, id, _ string) error { return outcome(users.Reinstate(v.ctx, c, id)) },
		},
		"remove": {
			Heading: "Remove %s?", Consequence: removalMeans, Button: "Remove", Done: "Removed %s.", Danger: true,
			apply: func(c *request.Caller, id, _ string) error { return users.Remove(v.ctx, c, id) },
		},
	}[action], nil
}

func invitationActions(v *visit, action string) (*bulkAction, error) {
	actions := map[string]*bulkAction{"revoke": {
		Heading: "Revoke %s?", Consequence: "Their links stop working at once.", Button: "Revoke", Done: "Revoked %s.", Danger: true,
		apply: func(c *request.Caller, id, _ string) error { return v.access.Invitations.Revoke(v.ctx, c, id) },
	}}
	if v.signIn.SendsMail() { // Otherwise each new link has to be shown.
		actions["resend"] = &bulkAction{
			Heading: "Resend %s?", Consequence: "Each gets a new mail, and its old link stops working.", Button: "Resend", Done: "Resent %s.",
			apply: func(c *request.Caller, id, _ string) error { return outcome(v.access.Invitations.Resend(v.ctx, c, id)) },
		}
	}
	return actions[action], nil
}

func groupActions(v *visit, action string) (*bulkAction, error) {
	return map[string]*bulkAction{"delete": {
		Heading: "Delete %s?", Button: "Delete", Done: "Deleted %s.", Danger: true,
		Consequence: "Their members and subgroups stay, and lose at once what they had through them. This cannot be undone.",
		apply:       func(c *request.Caller, id, _ string) error { return v.access.Groups.Delete(v.ctx, c, id) },
	}}[action], nil
}

func groupMemberActions(v *visit, action string) (*bulkAction, error) {
	return map[string]*bulkAction{"remove": {
		Heading: "Take %s out of the group?", Consequence: "They lose at once what they had through it.", Button: "Take out", Done: "Took %s out of the group.", Danger: true,
		apply: func(c *request.Caller, id, _ string) error {
			return v.access.Groups.RemoveMember(v.ctx, c, v.Query("id"), id)
		},
	}}[action], nil
}

func resourceActions(v *visit, action string) (*bulkAction, error) {
	update := func(c *request.Caller, key string, change access.ResourceChange) error {
		return outcome(v.access.Resources.Update(v.ctx, c, parseRef(key), change))
	}
	var parents []string
	for _, t := range v.Model.Types {
		if slices.ContainsFunc(v.postedAll("row"), func(row string) bool { return parseRef(row).Type == t.Name }) {
			parents = append(parents, t.Parents...)
		}
	}
	return map[string]*bulkAction{
		"move": {
			Heading: "Move %s?", Consequence: movingMeans, Button: "Move", Done: "Moved %s.", Picker: v.objectPicker(bulkField, "Move into", parents...),
			apply: func(c *request.Caller, key, parent string) error {
				return update(c, key, access.ResourceChange{Parent: new(parseRef(parent))})
			},
		},
		"owner": {
			Heading: "Change the owner of %s?", Consequence: "Their present owners lose what owning them allows.", Button: "Change owner", Done: "Changed the owner of %s.",
			Picker: v.memberPicker(bulkField, "Owner").orNone("Nobody"),
			apply: func(c *request.Caller, key, owner string) error {
				return update(c, key, access.ResourceChange{OwnerID: &owner})
			},
		},
		"delete": {
			Heading: "Delete %s?", Button: "Delete", Done: "Deleted %s.", Danger: true, spare: v.liesInAny,
			Consequence: "Everything in them is deleted too, with all grants and roles on them. This cannot be undone.",
			apply: func(c *request.Caller, key, _ string) error {
				return v.access.Resources.Delete(v.ctx, c, parseRef(key))
			},
		},
	}[action], nil
}

// liesInAny reports whether a resource lies, at any depth, in one of some others.
func (v *visit) liesInAny(key string, others []tickedRow) (bool, error) {
	chain, err := v.ancestry(parseRef(key))
	return slices.ContainsFunc(chain, func(r records.Resource) bool {
		return slices.ContainsFunc(others, func(other tickedRow) bool { return other.Key == r.Parent.Key() })
	}), err
}

func keyActions(v *visit, action string) (*bulkAction, error) {
	return map[string]*bulkAction{"revoke": {
		Heading: "Revoke %s?", Consequence: "Whatever uses them stops working at once. This cannot be undone.", Button: "Revoke", Done: "Revoked %s.", Danger: true,
		apply: func(c *request.Caller, id, _ string) error { return v.credentials.APIKeys.Revoke(v.ctx, c, id) },
	}}[action], nil
}
