package access

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Accounts are the use cases for accounts and their platform roles.
type Accounts struct{ requests *request.Runner }

// List returns everyone that Ambit knows, by ID.
func (s Accounts) List(ctx context.Context, c *request.Caller, p paging.Page) (paging.List[records.Account], error) {
	return request.Read(ctx, s.requests, c.OnPlatform(), func(v *request.View) (paging.List[records.Account], error) {
		if err := v.RequireEverything(); err != nil {
			return paging.List[records.Account]{}, err
		}
		list, err := records.Accounts.Page(v.Reader, records.Where("TRUE"), p)
		list.Items = lists.Map(list.Items, v.WithDefaultRole)
		return list, err
	})
}

// AccountFilter selects accounts. Its empty fields match all.
type AccountFilter struct {
	// Search is part of an ID, an address or a name, also as a tenant has them.
	Search string
	// Staff keeps those who were given a platform role, and Deactivated those who are not active.
	Staff, Deactivated bool
}

// DescribedAccount is an account with who its person is, which a tenant may know where the platform does not.
type DescribedAccount struct {
	records.Account
	Known records.Person
}

// Search is List for the accounts that match.
func (s Accounts) Search(ctx context.Context, c *request.Caller, among AccountFilter, p paging.Page) (paging.List[DescribedAccount], error) {
	return request.Read(ctx, s.requests, c.OnPlatform(), func(v *request.View) (none paging.List[DescribedAccount], _ error) {
		if err := v.RequireEverything(); err != nil {
			return none, err
		}
		f, err := v.AccountsContaining(among.Search)
		if err != nil {
			return none, err
		}
		if among.Staff {
			f.And("platform_role <> ''")
		}
		if among.Deactivated {
			f.And("NOT active")
		}
		list, err := records.Accounts.Page(v.Reader, f, p)
		if err != nil {
			return none, err
		}
		people, err := v.AsPeople(list.Items)
		described := make([]DescribedAccount, len(people))
		for i, a := range list.Items {
			described[i] = DescribedAccount{v.WithDefaultRole(a), people[i]}
		}
		return paging.With(list, described), err
	})
}

// Get returns an account.
func (s Accounts) Get(ctx context.Context, c *request.Caller, id string) (*records.Account, error) {
	return request.Read(ctx, s.requests, c.OnPlatform(), func(v *request.View) (*records.Account, error) {
		if err := v.RequireEverything(); err != nil {
			return nil, err
		}
		account, err := v.Account(id)
		if err != nil {
			return nil, err
		}
		return new(v.WithDefaultRole(*account)), nil
	})
}

// AccountChange lists what to change; nil fields stay as they are. An empty Role is none, or the model's default.
type AccountChange struct {
	Email, Name, Role *string
	Active            *bool
}

// Put creates or changes an account. The change reaches each of the person's tenants before
// it is acknowledged, a new address or name included.
func (s Accounts) Put(ctx context.Context, c *request.Caller, id string, in AccountChange) (*records.Account, error) {
	return request.Write(ctx, s.requests, c.OnPlatform(), func(c *request.Change) (*records.Account, error) {
		if err := cmp.Or(c.RequireEverything(), input.Required("id", id, input.MaxID)); err != nil {
			return nil, err
		}
		before, err := records.Accounts.Find(c.Reader, records.Where("id = ?", id))
		if err != nil {
			return nil, err
		}
		old := input.Or(before, records.Account{Person: records.Person{ID: id}, Active: true, CreatedAt: c.Now})
		after := old
		after.Email, after.Name = input.Or(in.Email, old.Email), input.Or(in.Name, old.Name)
		after.Role, after.Active = input.Or(in.Role, old.Role), input.Or(in.Active, old.Active)
		if err := after.Check(""); err != nil {
			return nil, err
		}
		if after.Role != old.Role && after.Role != "" && c.Model.PlatformRole(after.Role) == nil {
			return nil, input.Unknown("role", "platform role", after.Role, lists.Map(c.Model.PlatformRoles, func(r schema.PlatformRole) string { return r.Name }))
		}
		if in.Email != nil {
			in.Email = &after.Email // as Check has tidied it
		}
		tenants, err := c.Column("SELECT tenant_id FROM members WHERE user_id = ? UNION SELECT tenant_id FROM support_grants WHERE user_id = ?", id, id)
		if err != nil {
			return nil, err
		}
		if before == nil || after != old {
			c.Record(request.UserEvent(events.AccountUpdated, id, before, after))
		}
		if after.Active != old.Active {
			for _, tenant := range tenants {
				c.RecordIn(tenant, request.UserEvent(map[bool]events.Type{true: events.UserReactivated, false: events.UserDeactivated}[after.Active], id, nil, nil))
			}
		}
		err = c.AlterIn(append(tenants, relations.Platform), records.Selection{Users: []string{id}}, func() error { return storeAccount(c, after) })
		if err != nil {
			return nil, err
		}
		if err := updateMemberships(c, id, in); err != nil {
			return nil, err
		}
		if old.Role != "" && after.Role == "" {
			if err := endStaffWork(c, id); err != nil {
				return nil, err
			}
		}
		return new(c.WithDefaultRole(after)), endUnfitSupportGrants(c)
	})
}

func storeAccount(c *request.Change, a records.Account) error {
	return c.Exec(`INSERT INTO accounts (id, email, email_key, name, platform_role, active, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (id) DO UPDATE SET email = excluded.email, email_key = excluded.email_key, name = excluded.name,
			platform_role = excluded.platform_role, active = excluded.active`, a.ID, a.Email, fold.AddressKey(a.Email), a.Name, a.Role, a.Active, a.CreatedAt)
}

// endStaffWork ends the platform sessions of someone who has lost their platform role, and the
// invitations that they sent by it.
func endStaffWork(c *request.Change, id string) error {
	const sentAsStaff = `status = 'pending' AND inviter_id = ? AND (inviter_kind = ? OR
		NOT EXISTS (SELECT 1 FROM members m WHERE m.tenant_id = invitations.tenant_id AND m.user_id = inviter_id))`
	tenants, err := c.Column("SELECT DISTINCT tenant_id FROM invitations WHERE "+sentAsStaff, id, string(request.PlatformSession))
	if err != nil {
		return err
	}
	for _, tenant := range tenants {
		sent := records.Where("tenant_id = ?", tenant).And(sentAsStaff, id, string(request.PlatformSession))
		if err := c.InTenant(tenant, func(c *request.Change) error { return sweepInvitations(c, records.InvitationRevoked, sent) }); err != nil {
			return err
		}
	}
	return c.Exec("DELETE FROM credentials WHERE tenant_id = '' AND user_id = ?", id)
}

// updateMemberships carries a new address or name into each of a person's tenants.
func updateMemberships(c *request.Change, id string, in AccountChange) error {
	if in.Email == nil && in.Name == nil {
		return nil
	}
	tenants, err := c.Column("SELECT tenant_id FROM members WHERE user_id = ?", id)
	if err != nil {
		return err
	}
	for _, tenant := range tenants {
		if err := c.InTenant(tenant, func(c *request.Change) error { return updateMembership(c, id, in) }); err != nil {
			return err
		}
	}
	return nil
}

func updateMembership(c *request.Change, id string, in AccountChange) error {
	member, err := c.User(id)
	if err != nil {
		return err
	}
	return DescribeMember(c, member.Person, records.Person{ID: id, Email: input.Or(in.Email, member.Email), Name: input.Or(in.Name, member.Name)})
}
