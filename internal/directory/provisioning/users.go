package provisioning

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/scim"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// users are the tenant's members. base is the URL of SCIM.
type users struct{ base string }

func (users) table() table { return userTable }

func (users) indexed() []*scim.Attribute {
	return []*scim.Attribute{scim.UserName, scim.ExternalID, scim.Emails}
}

// having also finds, by address, the members whom the provider does not manage.
func (users) having(r records.Reader, term scim.Term) (ids []string, err error) {
	if term.Attribute == scim.Emails {
		ids, err = r.Column("SELECT user_id FROM scim_addresses WHERE tenant_id = ? AND address_key = ?", r.Tenant, addressKey(term.Value))
	} else {
		ids, err = userTable.having(r, term)
	}
	if err != nil || term.Attribute == scim.ExternalID {
		return ids, err
	}
	member, err := r.MemberAt(term.Value)
	if member != nil {
		ids = append(ids, member.ID)
	}
	return ids, err
}

func addressKey(address string) string { return scim.Emails.Part("value").Key(address) }

func (u users) load(r records.Reader, ids []string, _ members) ([]*scim.Resource, error) {
	people, err := records.Users.Unordered(r, records.Where("tenant_id = ? AND user_id IN "+listOf(ids), r.Tenant, sqldb.List(ids)))
	if err != nil {
		return nil, err
	}
	rows, err := userTable.rows(r, ids)
	if err != nil {
		return nil, err
	}
	memberOf, err := u.groupsOf(r, ids)
	if err != nil {
		return nil, err
	}
	found := map[string]*scim.Resource{}
	for _, member := range people {
		resource := u.unmanaged(member)
		if stored, managed := rows[member.ID]; managed {
			if resource, err = userTable.decode(u.base, stored); err != nil {
				return nil, err
			}
		}
		if resource.Text(scim.Active) != "" { // A provider may have removed the attribute, which changes nothing else.
			resource.SetText(scim.Active, strconv.FormatBool(!member.Suspended))
		}
		resource.Set(scim.MemberOf, memberOf[member.ID]...)
		found[member.ID] = resource
	}
	return inOrder(ids, found), nil
}

// unmanaged describes a member of whom the provider has said nothing.
func (u users) unmanaged(member records.User) *scim.Resource {
	resource := scim.Users.New()
	resource.Identify(u.base, member.ID, member.CreatedAt, member.CreatedAt)
	resource.SetText(scim.UserName, cmp.Or(member.Email, member.ID))
	resource.SetText(scim.Active, strconv.FormatBool(!member.Suspended))
	resource.Set(scim.Name, scim.Entry{scim.Name.Part("formatted"): member.Name})
	resource.Set(scim.Emails, scim.Entry{scim.Emails.Part("value"): member.Email, scim.Emails.Part("type"): "work", scim.Emails.Part("primary"): "true"})
	return resource
}

func (u users) groupsOf(r records.Reader, ids []string) (map[string][]scim.Entry, error) {
	memberOf, part := map[string][]scim.Entry{}, scim.MemberOf.Part
	var user, group, name string
	return memberOf, sqldb.Each(r.Ctx, r.SQL, []any{&user, &group, &name}, func() error {
		memberOf[user] = append(memberOf[user], scim.Entry{part("value"): group, part("display"): name, part("type"): "direct", part("$ref"): scim.Groups.Location(u.base, group)})
		return nil
	}, `SELECT h.user_id, h.group_id, (SELECT name FROM groups g WHERE g.tenant_id = h.tenant_id AND g.id = h.group_id) FROM group_members h
		WHERE h.tenant_id = ? AND h.user_id IN `+listOf(ids)+` AND EXISTS (SELECT 1 FROM scim_groups s WHERE s.tenant_id = h.tenant_id AND s.group_id = h.group_id)`,
		r.Tenant, sqldb.List(ids))
}

func (u users) save(c *request.Change, e edit) (id string, _ error) {
	before, after := e.before, e.after
	if before != nil {
		id = before.Text(scim.ID)
	}
	wanted, err := profileOf(c.Reader, after)
	if err := cmp.Or(err, userTable.check(c.Reader, id, after)); err != nil {
		return "", err
	}
	if before == nil {
		if id, err = memberToTakeOver(c.Reader, wanted.email, addressIn(after.Text(scim.UserName))); err != nil {
			return "", err
		}
	}
	rows, err := userTable.rows(c.Reader, []string{id})
	if err != nil {
		return "", err
	}
	stored, managed := rows[id]
	switch {
	case id == "":
		id, err = add(c, wanted)
	case managed:
		err = followChange(c, id, before, wanted)
	default:
		err = takeOver(c, id, wanted)
	}
	if err != nil {
		return "", err
	}
	if err := setActive(c, id, e.active); err != nil {
		return "", err
	}
	if stored.attributes == after.Stored() && c.Uneventful() {
		return id, request.ErrNoChange
	}
	return id, storeUser(c, id, after, wanted.role)
}

// memberToTakeOver returns the ID of the first member who has one of some addresses and is not managed, or "".
func memberToTakeOver(r records.Reader, addresses ...string) (string, error) {
	for _, address := range slices.Compact(addresses) {
		member, err := r.MemberAt(address)
		if err != nil {
			return "", err
		}
		if member == nil {
			continue
		}
		if managed, err := r.Exists("FROM scim_users WHERE tenant_id = ? AND user_id = ?", r.Tenant, member.ID); err != nil || !managed {
			return member.ID, err
		}
	}
	return "", nil
}

func storeUser(c *request.Change, id string, user *scim.Resource, role string) error {
	addresses := lists.Distinct(lists.Map(user.Values(scim.Emails), addressKey))
	for _, address := range addresses {
		if err := input.Text("emails", address, input.MaxName); err != nil {
			return err
		}
	}
	err := cmp.Or(userTable.store(c, id, user),
		c.Exec("UPDATE scim_users SET role = ? WHERE tenant_id = ? AND user_id = ? AND role <> ?", role, c.Tenant, id, role),
		c.Exec("DELETE FROM scim_addresses WHERE tenant_id = ? AND user_id = ?", c.Tenant, id))
	if err != nil {
		return err
	}
	return sqldb.Insert(c.Ctx, c.Tx, "scim_addresses (tenant_id, user_id, address_key)", "", lists.Map(addresses, func(address string) []any { return []any{c.Tenant, id, address} }))
}

func (users) remove(c *request.Change, id string) error {
	member, err := authority.MemberOf(c.View, id)
	if err != nil {
		return err
	}
	return access.RemoveMember(c, member)
}
