package access

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/schema"
)

// Transfer makes a member the owner. The previous owner, who is the caller or else the only
// one there is, takes the model's second role. It returns the new owner.
func (s Tenants) Transfer(ctx context.Context, c *request.Caller, id, userID string) (*records.User, error) {
	return request.Write(ctx, s.requests, c.In(id), func(c *request.Change) (*records.User, error) {
		if err := c.Permit(schema.TransferTenant); err != nil {
			return nil, err
		}
		heir, err := c.NamedMember("user_id", userID)
		if err != nil {
			return nil, err
		}
		if err := transfer(c, heir); err != nil {
			return nil, err
		}
		return c.User(userID)
	})
}

func ownerRole(m *schema.Model) records.Assignment { return records.Assignment{Role: m.Roles[0].Name} }

// SecondRole is the role that an owner takes on handing the tenant over.
func SecondRole(m *schema.Model) records.Assignment {
	return records.Assignment{Role: m.Roles[min(1, len(m.Roles)-1)].Name}
}

func transfer(c *request.Change, heir *records.User) error {
	if heir.Status != records.StatusActive {
		return refusal.New(refusal.KindConflict, "not_active", "%q is %s, and cannot take over the tenant.", heir.ID, heir.Status)
	}
	previous, err := steppingDown(c)
	if err != nil {
		return err
	}
	if previous == heir.ID {
		return refusal.New(refusal.KindConflict, "already_owner", "%q is the %s already.", heir.ID, ownerRole(c.Model).Role)
	}
	if err := setAccess(c, heir.ID, ownerRole(c.Model)); err != nil {
		return err
	}
	c.Record(request.Event{
		Type: events.TenantTransferred, UserID: heir.ID, Target: c.WholeTenant().Ref,
		Before: events.Ownership{OwnerID: previous}, After: events.Ownership{OwnerID: heir.ID},
	})
	if previous == "" {
		return nil
	}
	return setAccess(c, previous, SecondRole(c.Model))
}

// steppingDown is the owner who gives up the role in a transfer, or "" if none of several does.
func steppingDown(c *request.Change) (string, error) {
	owners, err := c.Column("SELECT user_id FROM members WHERE tenant_id = ? AND role = ? AND NOT custom_role", c.Tenant, ownerRole(c.Model).Role)
	for _, owner := range owners {
		if len(owners) == 1 || owner == c.Who.User && c.Who.ActsAsMember() {
			return owner, err
		}
	}
	return "", err
}

// ensureOwner makes a person an owner, unless they are one. Other owners stay, unless the model allows only one. It is for
// an admin key, since staff who manage tenants could otherwise give themselves any.
func ensureOwner(c *request.Change, person records.Person) error {
	if err := person.Check("owner."); err != nil {
		return err
	}
	named := records.Where("tenant_id = ? AND user_id = ?", c.Tenant, person.ID)
	if person.ID == "" {
		named = records.Where("tenant_id = ? AND email_key = ?", c.Tenant, fold.AddressKey(person.Email))
	}
	member, err := records.Users.Find(c.Reader, named)
	if err != nil {
		return err
	}
	if member != nil {
		person = records.Person{ID: member.ID, Email: cmp.Or(person.Email, member.Email), Name: cmp.Or(person.Name, member.Name)}
		if person == member.Person && member.Assignment().IsOwner(c.Model) {
			return nil
		}
	}
	if err := c.RequireAdminKey(); err != nil {
		return err
	}
	switch {
	case member != nil:
		err = DescribeMember(c, member.Person, person)
	case c.Model.SingleOwner:
		member, err = AddMember(c, person, SecondRole(c.Model))
	default:
		member, err = AddMember(c, person, ownerRole(c.Model))
	}
	if err != nil || member.Assignment().IsOwner(c.Model) {
		return err
	}
	if c.Model.SingleOwner {
		return transfer(c, member)
	}
	t, err := authority.MemberOf(c.View, member.ID)
	if err == nil {
		_, err = ChangeAccess(c, t, records.Access{Role: ownerRole(c.Model).Role})
	}
	return err
}
