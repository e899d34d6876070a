package directory

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Person says who someone is. An empty ID is generated; then Email is required.
type Person struct {
	ID    string `json:"id"`
	Email string `json:"email"`
	Name  string `json:"name"`
}

// check blames the fields by their names after a prefix.
func (p Person) check(prefix string) error {
	if p.ID == "" && p.Email == "" {
		return refusal.Invalid(prefix+"id", "is required, unless there is an email")
	}
	if p.Email != "" {
		if err := input.Email(prefix+"email", p.Email); err != nil {
			return err
		}
	}
	return cmp.Or(input.Text(prefix+"id", p.ID, input.MaxID), input.Text(prefix+"name", p.Name, input.MaxName))
}

func (p Person) searchText() string { return input.Fold(p.ID + "\n" + p.Email + "\n" + p.Name) }

// Status is the state of a membership.
type Status string

// The states of a membership. A deactivated account overrides the other two.
const (
	StatusActive      Status = "active"
	StatusSuspended   Status = "suspended"
	StatusDeactivated Status = "deactivated"
)

// User is a member of a tenant.
type User struct {
	Person
	Role         string        `json:"role"`
	CustomRole   bool          `json:"custom_role"`
	Status       Status        `json:"status"`
	Scope        Scope         `json:"access_scope"`
	Environments []Environment `json:"environments"`
	MFAEnabled   bool          `json:"mfa_enabled"`
	LastLogin    *time.Time    `json:"last_login"`
	CreatedAt    time.Time     `json:"created_at"`

	suspended bool
}

const (
	statusColumn = "CASE WHEN NOT (SELECT active FROM accounts a WHERE a.id = user_id) THEN 'deactivated' WHEN suspended THEN 'suspended' ELSE 'active' END"
	scopeColumn  = "CASE WHEN scoped THEN 'scoped' ELSE 'all' END"
)

var userTable = table[User]{
	from:    "members",
	columns: "user_id, email, name, role, custom_role, " + statusColumn + ", " + scopeColumn + ", totp_secret <> '', last_login, created_at, suspended",
	fields: func(u *User) []any {
		return []any{&u.ID, &u.Email, &u.Name, &u.Role, &u.CustomRole, &u.Status, &u.Scope, &u.MFAEnabled, &u.LastLogin, &u.CreatedAt, &u.suspended}
	},
	key: "user_id", keyOf: func(u User) string { return u.ID },
}

// withEnvironments fills in the environments of users.
func (v *view) withEnvironments(users []User) error {
	scopes, err := memberScopes.load(v, lists.Map(users, userTable.keyOf))
	for i := range users {
		users[i].Environments = scopes[users[i].ID]
	}
	return err
}

func (v *view) user(id string) (*User, error) {
	u, err := userTable.get(v, where("tenant_id = ? AND user_id = ?", v.tenant, id), "member", id)
	if err != nil {
		return nil, err
	}
	if u.Scope == ScopeAll {
		u.Environments = []Environment{}
		return u, nil
	}
	one := []User{*u}
	err = v.withEnvironments(one)
	return &one[0], err
}

// namedMember returns the member that a field of the input names.
func (v *view) namedMember(field, id string) (*User, error) {
	if err := input.Required(field, id, input.MaxID); err != nil {
		return nil, err
	}
	u, err := v.user(id)
	if refusal.Is(err, refusal.KindNotFound) {
		return nil, refusal.Invalid(field, "names %q, who is not a member of this tenant", id)
	}
	return u, err
}

// User returns a member.
func (d *Directory) User(ctx context.Context, c *Caller, id string) (*User, error) {
	return read(ctx, d, c, func(v *view) (*User, error) {
		if err := v.permitAbout(id); err != nil {
			return nil, err
		}
		return v.user(id)
	})
}

// UserFilter selects members. Search is part of an ID, address or name, in any case.
type UserFilter struct {
	Search, Role string
	Status       Status
}

// Users lists members, by ID.
func (d *Directory) Users(ctx context.Context, c *Caller, among UserFilter, p paging.Page) (paging.List[User], error) {
	return read(ctx, d, c, func(v *view) (paging.List[User], error) {
		if err := v.permit(schema.ViewUsers); err != nil {
			return paging.List[User]{}, err
		}
		if err := input.Choice("status", among.Status, StatusActive, StatusSuspended, StatusDeactivated); err != nil {
			return paging.List[User]{}, err
		}
		f := where("tenant_id = ?", v.tenant).containing("search", among.Search).equal("role", among.Role).equal(statusColumn, string(among.Status))
		list, err := userTable.page(v, f, p)
		if err != nil {
			return list, err
		}
		return list, v.withEnvironments(list.Items)
	})
}

// AddUser makes someone a member without an invitation, which only an admin key may.
func (d *Directory) AddUser(ctx context.Context, c *Caller, person Person, in Access) (*User, error) {
	return write(ctx, d, c, func(c *change) (*User, error) {
		if err := cmp.Or(c.requireAdminKey(), c.requireTenant(), person.check("")); err != nil {
			return nil, err
		}
		a, err := c.offerAccess(in)
		if err != nil {
			return nil, err
		}
		return c.addMember(person, a)
	})
}

// addMember adds a person who has been checked, unless their ID or address is in the tenant already.
func (c *change) addMember(person Person, a access) (*User, error) {
	person.ID = idOrNew(person.ID)
	if _, err := c.user(person.ID); !refusal.Is(err, refusal.KindNotFound) {
		return nil, cmp.Or(err, error(refusal.AlreadyExists("member", person.ID)))
	}
	if err := c.refuseMemberAddress(person.Email); err != nil {
		return nil, err
	}
	if err := c.insertMembers([]newMember{{person, a}}); err != nil {
		return nil, err
	}
	return c.user(person.ID)
}

func (v *view) refuseMemberAddress(email string) error {
	if email == "" {
		return nil
	}
	taken, err := v.exists("FROM members WHERE email_key = ? AND tenant_id = ?", input.Fold(email), v.tenant)
	if err == nil && taken {
		err = refusal.New(refusal.KindConflict, "already_exists", "A member with the address %q already exists.", email)
	}
	return err
}

type newMember struct {
	Person
	access
}

// insertMembers adds people whose IDs and addresses are new to the tenant, and revokes any
// invitation still pending for them, which could otherwise bring them back after a removal.
func (c *change) insertMembers(people []newMember) error {
	var accounts, members, scopes [][]any
	var ids []string
	var addresses sqldb.List
	for _, m := range people {
		// An account's address signs platform staff in, so no tenant's administrator may set it.
		account := Person{ID: m.ID}
		if c.who.unrestricted() {
			account = m.Person
		}
		accounts = append(accounts, []any{m.ID, account.Email, input.Fold(account.Email), account.Name, c.now})
		members = append(members, []any{c.tenant, m.ID, m.Email, input.Fold(m.Email), m.Name, m.searchText(), m.role, m.custom, m.scoped, c.now})
		scopes = append(scopes, memberScopes.rows(c.tenant, m.ID, m.environments)...)
		ids, addresses = append(ids, m.ID), append(addresses, input.Fold(m.Email))
		c.record(userEvent("user.added", m.ID, nil, memberState{m.Person, m.public()}))
	}
	if err := c.endInvitations(InvitationRevoked, c.pendingInvitations().and("email_key IN list(?)", addresses)); err != nil {
		return err
	}
	return c.alter(selection{users: ids}, func() error {
		if err := sqldb.Insert(c.ctx, c.tx, "accounts (id, email, email_key, name, created_at)", "ON CONFLICT DO NOTHING", accounts); err != nil {
			return err
		}
		const into = "members (tenant_id, user_id, email, email_key, name, search, role, custom_role, scoped, created_at)"
		if err := sqldb.Insert(c.ctx, c.tx, into, "", members); err != nil {
			return err
		}
		return memberScopes.insert(c, scopes)
	})
}

// memberState is a member in the audit log.
type memberState struct {
	Person
	Access
}
