package provisioning

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/scim"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// groups are those that the provider has made. It cannot take over another, which may hold access that was never meant for its people.
type groups struct{ base string }

func (groups) table() table { return groupTable }

func (groups) indexed() []*scim.Attribute { return []*scim.Attribute{scim.GroupName, scim.ExternalID} }

func (groups) having(r records.Reader, term scim.Term) ([]string, error) {
	return groupTable.having(r, term)
}

func (g groups) load(r records.Reader, ids []string, of members) ([]*scim.Resource, error) {
	rows, err := groupTable.rows(r, ids)
	if err != nil {
		return nil, err
	}
	found := map[string]*scim.Resource{}
	for id, stored := range rows {
		if found[id], err = groupTable.decode(g.base, stored); err != nil {
			return nil, err
		}
		f := records.Where("tenant_id = ? AND group_id = ?", r.Tenant, id)
		if !of.all && len(of.ids) == 0 {
			continue
		} else if !of.all {
			f.And("user_id IN "+listOf(of.ids), possibleIDs(of.ids))
		}
		people, err := r.Column("SELECT user_id FROM group_members"+f.String()+" ORDER BY 1", f.Args...)
		if err != nil {
			return nil, err
		}
		value, kind, ref := scim.Members.Part("value"), scim.Members.Part("type"), scim.Members.Part("$ref")
		found[id].Set(scim.Members, lists.Map(people, func(user string) scim.Entry {
			return scim.Entry{value: user, kind: scim.Users.Name, ref: scim.Users.Location(g.base, user)}
		})...)
	}
	return inOrder(ids, found), nil
}

func (groups) save(c *request.Change, e edit) (string, error) {
	before, after, isNew := e.before, e.after, e.before == nil
	if isNew {
		before = scim.Groups.New()
	}
	id := records.IDOrNew(before.Text(scim.ID))
	if err := cmp.Or(c.RequireGroups(), groupTable.check(c.Reader, id, after)); err != nil {
		return "", err
	}
	// All is read before the first write, from which on other tenants' changes may have to wait.
	joinings, leavers, err := moves(c, id, before.Values(scim.Members), after.Values(scim.Members))
	if err != nil {
		return "", err
	}
	if name := after.Text(scim.GroupName); isNew {
		_, err = access.StoreGroup(c, id, nil, access.GroupSettings{Name: name})
	} else if name != before.Text(scim.GroupName) {
		err = rename(c, id, name)
	}
	if err != nil {
		return "", err
	}
	if err := cmp.Or(access.DeleteGroupMembers(c, id, leavers), access.InsertGroupMembers(c, joinings)); err != nil {
		return "", err
	}
	if before.Stored() == after.Stored() && c.Uneventful() {
		return id, request.ErrNoChange
	}
	return id, groupTable.store(c, id, after)
}

// moves works out who joins a group and who leaves it. It skips an ID that is no member's, since a provider may not repeat a
// request that was refused, and the others would then never arrive.
func moves(c *request.Change, group string, before, after []string) (joinings []access.Joining, leavers []records.GroupMember, err error) {
	added, removed := possibleIDs(lists.Without(after, before)), sqldb.List(lists.Without(before, after))
	if err := c.RequireRoomFor(len(added) + len(removed)); err != nil {
		return nil, nil, err
	}
	if len(added) > 0 {
		if added, err = c.Column("SELECT user_id FROM members WHERE tenant_id = ? AND user_id IN "+listOf(added)+" ORDER BY 1", c.Tenant, added); err != nil {
			return nil, nil, err
		}
	}
	if len(removed) > 0 {
		leavers, err = records.GroupMembers.Unordered(c.Reader, records.Where("h.tenant_id = ? AND h.group_id = ? AND h.user_id IN "+listOf(removed), c.Tenant, group, removed))
	}
	return lists.Map(added, func(user string) access.Joining {
		return access.Joining{GroupMembership: records.GroupMembership{Group: group, User: user}}
	}), leavers, err
}

// rename leaves the group the access that an administrator gave it.
func rename(c *request.Change, id, name string) error {
	group, err := c.Group(id)
	if err == nil {
		_, err = access.StoreGroup(c, id, group, access.GroupSettings{Name: name, Access: group.Assignment().Access()})
	}
	return err
}

func (groups) remove(c *request.Change, id string) error {
	group, err := c.Group(id)
	if err != nil {
		return err
	}
	return access.DeleteGroup(c, group)
}
