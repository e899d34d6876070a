package console

import (
	"slices"

	"github.com/ambit-authz/ambit/schema"
)

// permissionGroup is the permissions of one kind.
type permissionGroup struct {
	Kind        string
	Permissions []permission
}

type permission struct {
	schema.Permission
	Action string
}

// permissionGroups groups the permissions that pass a test, in the model's order.
func (v *visit) permissionGroups(include func(*schema.Permission) bool) (groups []permissionGroup) {
	for _, p := range v.Model.Permissions {
		if !include(&p) {
			continue
		}
		at := slices.IndexFunc(groups, func(g permissionGroup) bool { return g.Kind == p.Kind() })
		if at < 0 {
			at, groups = len(groups), append(groups, permissionGroup{Kind: p.Kind()})
		}
		groups[at].Permissions = append(groups[at].Permissions, permission{p, p.Name[len(p.Kind())+1:]})
	}
	return groups
}

func anyPermission(*schema.Permission) bool { return true }

// heldPermissions groups the permissions that the person's roles hold in some way, which are all that they can pass on.
func (v *visit) heldPermissions(hold func(rights schema.Rights, permission string) bool) ([]permissionGroup, error) {
	offer, err := v.offer()
	if err != nil {
		return nil, err
	}
	return v.permissionGroups(func(p *schema.Permission) bool { return hold(offer.Rights, p.Name) }), nil
}
