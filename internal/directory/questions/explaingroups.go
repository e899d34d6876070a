package questions

import (
	"fmt"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// groupsAlong returns the groups of a chain. One that was deleted just after the decision has only its ID.
func (e *explainer) groupsAlong(chain []string) ([]records.Group, error) {
	found, err := e.GroupsNamed(chain)
	return lists.Map(chain, func(id string) records.Group {
		if g := found[id]; g != nil {
			return *g
		}
		return records.Group{ID: id, Name: id}
	}), err
}

// groupAllowance tells of a chain of groups, and of the tuple that the last one holds.
func (e *explainer) groupAllowance(held relations.Tuple, chain []records.Group) (Reason, string) {
	is := e.name + " is in " + strings.Join(lists.Map(chain, func(g records.Group) string { return g.Name }), ", which is in ")
	permission, last := e.Permission.Name, chain[len(chain)-1]
	if e.Model.Type(held.Object.Type) == nil {
		standing := "a holder of a role"
		if last.Role != "" {
			standing = e.asStanding(last.Assignment())
		}
		return ByRole, fmt.Sprintf("%s, which is %s. That allows %s on %s.", is, standing, permission, e.thing)
	}
	relation, on := strings.TrimPrefix(held.Relation, zedname.ForGroups("")), e.placeOf(held)
	if relation == zedname.Granted(permission) {
		return ByGrant, fmt.Sprintf("%s, which was granted %s on %s.", is, permission, on)
	}
	return ByResourceRole, fmt.Sprintf("%s, which is %s of %s. That allows %s on %s.", is, asRole(relation), on, permission, e.thing)
}

// groupDenial completes the denial of a member who has reach and whose own role lacks the permission. The role of one
// of their groups may have it elsewhere.
func (e *explainer) groupDenial(at records.Place, ownRole string) (Reason, string, error) {
	all, err := e.GroupsOf(*e.member)
	if err != nil {
		return "", "", err
	}
	for _, g := range all[e.ID] {
		role, err := e.WithPermissions(g.RoleOf(e.member))
		if err != nil {
			return "", "", err
		}
		if role.Rights.Mention(e.Permission.Name) && !role.AppliesIn(e.Permission, at.Environment) {
			return OutsideScope, fmt.Sprintf("Through %s, %s is %s%s.", g.Name, e.name, e.asStanding(role), e.elsewhere(at)), nil
		}
	}
	if len(all[e.ID]) > 1 {
		return RoleLacksPermission, ownRole + ", and none of their groups gives it on " + e.thing + ".", nil
	}
	return RoleLacksPermission, ownRole + ".", nil
}
