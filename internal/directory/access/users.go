package access

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Users are the use cases for a tenant's members.
type Users struct{ requests *request.Runner }

// Get returns a member.
func (s Users) Get(ctx context.Context, c *request.Caller, id string) (*records.User, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*records.User, error) {
		if err := v.PermitAbout(id); err != nil {
			return nil, err
		}
		return v.User(id)
	})
}

// UserFilter selects members.
type UserFilter = records.UserFilter

// List returns members, by ID.
func (s Users) List(ctx context.Context, c *request.Caller, among UserFilter, p paging.Page) (paging.List[records.User], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[records.User], error) {
		if err := v.Permit(schema.ViewUsers); err != nil {
			return paging.List[records.User]{}, err
		}
		f, err := v.UsersAmong(among)
		if err != nil {
			return paging.List[records.User]{}, err
		}
		list, err := records.Users.Page(v.Reader, f, p)
		if err != nil {
			return list, err
		}
		return list, v.WithEnvironments(list.Items)
	})
}

// Add makes someone a member without an invitation, which only an admin key may.
func (s Users) Add(ctx context.Context, c *request.Caller, person records.Person, in records.Access) (*records.User, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*records.User, error) {
		if err := cmp.Or(c.RequireAdminKey(), c.RequireTenant(), person.Check("")); err != nil {
			return nil, err
		}
		return addWithAccess(c, person, in)
	})
}

// Put is Add, or else gives a member this address, name, role and scope.
func (s Users) Put(ctx context.Context, c *request.Caller, person records.Person, in records.Access) (_ *records.User, created bool, _ error) {
	return upsert(ctx, s.requests, c, func(c *request.Change) (*records.User, bool, error) {
		if err := cmp.Or(c.RequireAdminKey(), c.RequireTenant(), input.Required("id", person.ID, input.MaxID), person.Check("")); err != nil {
			return nil, false, err
		}
		t, err := authority.MemberOf(c.View, person.ID)
		if refusal.Is(err, refusal.KindNotFound) {
			u, err := addWithAccess(c, person, in)
			return u, true, err
		} else if err != nil {
			return nil, false, err
		}
		if err := DescribeMember(c, t.Person, person); err != nil {
			return nil, false, err
		}
		t.Person = person
		u, err := ChangeAccess(c, t, in)
		return u, false, err
	})
}

func addWithAccess(c *request.Change, person records.Person, in records.Access) (*records.User, error) {
	a, err := c.ResolveAccess(in)
	if err := cmp.Or(err, authority.RefuseSecondOwner(c.View, a)); err != nil {
		return nil, err
	}
	return AddMember(c, person, a)
}

// DescribeMember gives a member another address or name, which have been checked.
func DescribeMember(c *request.Change, before, after records.Person) error {
	if after == before {
		return nil
	}
	if fold.AddressKey(after.Email) != fold.AddressKey(before.Email) {
		if err := refuseMemberAddress(c.View, after.Email); err != nil {
			return err
		}
		if err := revokeInvitationsTo(c, before.Email, after.Email); err != nil {
			return err
		}
	}
	c.Record(request.UserEvent(events.UserUpdated, after.ID, before, after))
	return c.Exec("UPDATE members SET email = ?, email_key = ?, name = ?, search = ? WHERE tenant_id = ? AND user_id = ?",
		after.Email, fold.AddressKey(after.Email), after.Name, after.SearchText(), c.Tenant, after.ID)
}

// AddMember adds a person who has been checked, unless their ID or address is in the tenant already.
func AddMember(c *request.Change, person records.Person, a records.Assignment) (*records.User, error) {
	person.ID = records.IDOrNew(person.ID)
	if _, err := c.User(person.ID); !refusal.Is(err, refusal.KindNotFound) {
		return nil, cmp.Or(err, error(refusal.AlreadyExists("member", person.ID)))
	}
	if err := refuseMemberAddress(c.View, person.Email); err != nil {
		return nil, err
	}
	if err := InsertMembers(c, []CheckedMember{{person, a}}); err != nil {
		return nil, err
	}
	return newMember(c, person, a)
}

// newMember returns a member who has just been added. In a batch, that takes fewer round trips than reading them back.
func newMember(c *request.Change, person records.Person, a records.Assignment) (_ *records.User, err error) {
	u := &records.User{
		Person: person, Role: a.Role, CustomRole: a.Custom, Status: records.StatusActive, Scope: records.ScopeOf(a.Scoped),
		Environments: []records.Environment{}, CreatedAt: c.Now,
	}
	if len(a.Environments) > 0 {
		if u.Environments, err = records.Environments.All(c.Reader, records.Where("tenant_id = ? AND id IN list(?)", c.Tenant, sqldb.List(a.Environments))); err != nil {
			return nil, err
		}
	}
	deactivated, err := c.Exists("FROM accounts WHERE id = ? AND NOT active", person.ID)
	if deactivated {
		u.Status = records.StatusDeactivated
	}
	return u, err
}

func refuseMemberAddress(v *request.View, email string) error {
	if email == "" {
		return nil
	}
	taken, err := v.Exists("FROM members WHERE email_key = ? AND tenant_id = ?", fold.AddressKey(email), v.Tenant)
	if err == nil && taken {
		err = refusal.New(refusal.KindConflict, "already_exists", "A member with the address %q already exists.", email)
	}
	return err
}

// CheckedMember is a person who may be added, with their access.
type CheckedMember struct {
	records.Person
	records.Assignment
}

// InsertMembers adds people whose IDs and addresses are new to the tenant.
func InsertMembers(c *request.Change, people []CheckedMember) error {
	var accounts, members, scopes [][]any
	var ids, addresses []string
	for _, m := range people {
		// An account's address signs platform staff in, so no tenant's administrator may set it.
		account := records.Person{ID: m.ID}
		if c.Who.Unrestricted() {
			account = m.Person
		}
		accounts = append(accounts, []any{m.ID, account.Email, fold.AddressKey(account.Email), account.Name, c.Now})
		members = append(members, []any{c.Tenant, m.ID, m.Email, fold.AddressKey(m.Email), m.Name, m.SearchText(), m.Role, m.Custom, m.Scoped, c.Now})
		scopes = append(scopes, records.MemberScopes.Rows(c.Tenant, m.ID, m.Environments)...)
		ids, addresses = append(ids, m.ID), append(addresses, m.Email)
		c.Record(request.UserEvent(events.UserAdded, m.ID, nil, events.Member{Person: m.Person, Access: m.Access()}))
	}
	if err := revokeInvitationsTo(c, addresses...); err != nil {
		return err
	}
	return c.Alter(records.Selection{Users: ids}, func() error {
		if err := sqldb.Insert(c.Ctx, c.Tx, "accounts (id, email, email_key, name, created_at)", "ON CONFLICT DO NOTHING", accounts); err != nil {
			return err
		}
		const into = "members (tenant_id, user_id, email, email_key, name, search, role, custom_role, scoped, created_at)"
		if err := sqldb.Insert(c.Ctx, c.Tx, into, "", members); err != nil {
			return err
		}
		return records.MemberScopes.Insert(c.Ctx, c.Tx, scopes)
	})
}
