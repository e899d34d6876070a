package authority

import (
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// KeyPermissions checks that the caller holds each permission somewhere in the tenant, under any condition. A key gives
// nothing by itself, and so never comes before Judge.
func KeyPermissions(v *request.View, names []string) ([]string, error) {
	switch {
	case names == nil && v.Who.Narrowed != nil:
		return nil, Exceeds("a narrowed key makes only keys that list some of its own permissions")
	case names == nil:
		return nil, nil
	case len(names) == 0:
		return nil, refusal.Invalid("permissions", "must list at least one permission; leave it out for a key with all of the person's rights")
	}
	wanted, err := v.PermissionsNamed(names)
	if err != nil {
		return nil, err
	}
	a, err := Of(v)
	if err != nil {
		return nil, err
	}
	held, err := v.HoldingsOf(v.Who.User)
	if err != nil {
		return nil, err
	}
	shared, err := v.HoldingsOfGroups(slices.Collect(maps.Keys(a.groups))...)
	if err != nil {
		return nil, err
	}
	held, byRoles := append(held, shared...), a.RoleRights()
	lacking := slices.DeleteFunc(slices.Clone(wanted), func(permission string) bool {
		return v.Who.KeyAllows(permission) && (byRoles.Mention(permission) ||
			slices.ContainsFunc(held, func(h records.Holding) bool { return v.RightsOf(h).Mention(permission) }))
	})
	if len(lacking) > 0 {
		return nil, Exceeds("you lack %s", strings.Join(lacking, ", "))
	}
	return wanted, nil
}
