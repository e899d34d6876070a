package provisioning

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/scim"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// profile is what a user's attributes mean for their membership. Each field is empty if they say nothing of it.
type profile struct{ email, name, role string }

func profileOf(r records.Reader, user *scim.Resource) (p profile, err error) {
	value := scim.Emails.Part("value")
	p.email = cmp.Or(entryWith(user, scim.Emails, "primary", "true")[value], entryWith(user, scim.Emails, "type", "work")[value], user.Text(scim.Emails))
	if p.email == "" {
		p.email = addressIn(user.Text(scim.UserName))
	} else if err := input.Email("emails", &p.email); err != nil {
		return p, err
	}
	for _, name := range user.Entries(scim.Name) {
		p.name = cmp.Or(strings.TrimSpace(name[scim.Name.Part("givenName")]+" "+name[scim.Name.Part("familyName")]), name[scim.Name.Part("formatted")])
	}
	p.name = strings.Join(strings.Fields(cmp.Or(user.Text(scim.DisplayName), p.name)), " ")
	if err := input.Text("displayName", p.name, input.MaxName); err != nil {
		return p, err
	}
	p.role, err = roleOf(r, user)
	return p, err
}

// entryWith returns the first entry that has a value in one of its parts, or nil.
func entryWith(user *scim.Resource, a *scim.Attribute, part, value string) scim.Entry {
	for _, e := range user.Entries(a) {
		if strings.EqualFold(e[a.Part(part)], value) {
			return e
		}
	}
	return nil
}

// addressIn returns a userName if it is an address, and otherwise "".
func addressIn(userName string) string {
	if input.Email("", &userName) != nil {
		return ""
	}
	return userName
}

// roleOf returns the primary role if the tenant has it, and otherwise the last that it has: Entra ID adds a new role without removing the old.
func roleOf(r records.Reader, user *scim.Resource) (string, error) {
	if len(user.Entries(scim.Roles)) == 0 {
		return "", nil
	}
	roles, err := r.Roles()
	named := append(user.Values(scim.Roles), entryWith(user, scim.Roles, "primary", "true")[scim.Roles.Part("value")])
	for _, name := range slices.Backward(named) {
		if i := slices.IndexFunc(roles, func(role records.Role) bool { return strings.EqualFold(role.Name, name) }); i >= 0 {
			return roles[i].Name, err
		}
	}
	return "", err
}

func refuseOwnerRole(c *request.Change, role string) error {
	if owner := c.Model.Roles[0].Name; cmp.Or(role, c.Model.DefaultRole) == owner {
		return refusal.Invalid("roles", "cannot give %s: SCIM never gives the owner role", owner)
	}
	return nil
}

// add makes a member under a new ID, so that the provider cannot reach a person of another tenant.
func add(c *request.Change, p profile) (id string, _ error) {
	role, err := c.ResolveAccess(records.Access{Role: p.role})
	if err := cmp.Or(refuseOwnerRole(c, p.role), err); err != nil {
		return "", err
	}
	id = records.NewID()
	_, err = access.AddMember(c, records.Person{ID: id, Email: p.email, Name: p.name}, role)
	return id, err
}

// takeOver gives a member what the provider says of them, and leaves the rest. An owner keeps that role.
func takeOver(c *request.Change, id string, wanted profile) error {
	member, err := c.User(id)
	if err != nil {
		return err
	}
	if member.Assignment().IsOwner(c.Model) {
		wanted.role = ""
	}
	c.Record(request.UserEvent(events.UserTakenOver, id, nil, nil))
	if err := signin.Claim(c, id); err != nil {
		return err
	}
	return follow(c, id, profile{}, wanted)
}

// followChange is follow for a member whom the provider has described before.
func followChange(c *request.Change, id string, before *scim.Resource, wanted profile) error {
	earlier, err := profileOf(c.Reader, before)
	if err != nil {
		return err
	}
	// The tenant may have gained a role since, which the same attributes now name.
	if earlier.role, err = sqldb.Value[string](c.Ctx, c.Tx, "SELECT role FROM scim_users WHERE tenant_id = ? AND user_id = ?", c.Tenant, id); err != nil {
		return err
	}
	return follow(c, id, earlier, wanted)
}

// follow gives a member what differs between two profiles. What an administrator has changed therefore stays, until the
// provider changes the same thing.
func follow(c *request.Change, id string, earlier, wanted profile) error {
	if earlier == wanted {
		return nil
	}
	member, err := authority.MemberOf(c.View, id)
	if err != nil {
		return err
	}
	person := member.Person
	if wanted.email != earlier.email {
		person.Email = wanted.email
	}
	if wanted.name != earlier.name {
		person.Name = wanted.name
	}
	role := cmp.Or(wanted.role, c.Model.DefaultRole)
	if err := access.DescribeMember(c, member.Person, person); err != nil || wanted.role == earlier.role || role == member.Role {
		return err
	}
	if err := refuseOwnerRole(c, role); err != nil {
		return err
	}
	next := member.Held.Access()
	next.Role = role
	_, err = access.ChangeAccess(c, member, next)
	return err
}

// setActive takes the active of an edit. Unlike an administrator's suspension, the
// provider's also ends the member's API keys, since it means that they have left.
func setActive(c *request.Change, id, active string) error {
	if active == "" {
		return nil
	}
	member, err := authority.MemberOf(c.View, id)
	if err != nil {
		return err
	}
	if active == "true" {
		_, err := access.Reinstate(c, member)
		return err
	}
	if _, err := access.Suspend(c, member); err != nil {
		return err
	}
	return credentials.RevokeAllOf(c, id)
}
