package records

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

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

	// Suspended is kept while a deactivated account hides it from Status.
	Suspended bool `json:"-"`
}

// Assignment is the member's role and scope, without the role's permissions.
func (u *User) Assignment() Assignment {
	return Assignment{Role: u.Role, Custom: u.CustomRole, Scoped: u.Scope == ScopeScoped, Environments: EnvironmentIDs(u.Environments)}
}

// These SQL expressions give the Status and the Scope of a row.
const (
	StatusColumn = "CASE WHEN NOT (SELECT active FROM accounts a WHERE a.id = user_id) THEN 'deactivated' WHEN suspended THEN 'suspended' ELSE 'active' END"
	scopeColumn  = "CASE WHEN scoped THEN 'scoped' ELSE 'all' END"
)

// Users reads members, by ID. Reader.WithEnvironments adds their environments.
var Users = Table[User]{
	From:    "members",
	Columns: "user_id, email, name, role, custom_role, " + StatusColumn + ", " + scopeColumn + ", totp_secret <> '', last_login, created_at, suspended",
	Fields: func(u *User) []any {
		return []any{&u.ID, &u.Email, &u.Name, &u.Role, &u.CustomRole, &u.Status, &u.Scope, &u.MFAEnabled, &u.LastLogin, &u.CreatedAt, &u.Suspended}
	},
	Key: "user_id", KeyOf: func(u User) string { return u.ID },
	Orders: map[string]string{
		ByName: personName, ByRole: "lower(role) || '\t' || " + personName, ByLastUse: TimeOrder("last_login"),
		ByMFA: "CASE WHEN totp_secret = '' THEN '0' ELSE '1' END || " + personName,
	},
}

// WithEnvironments fills in the environments of users.
func (r Reader) WithEnvironments(users []User) error {
	scopes, err := MemberScopes.Load(r, lists.Map(users, Users.KeyOf))
	for i := range users {
		users[i].Environments = scopes[users[i].ID]
	}
	return err
}

// UsersNamed returns those of some people who are members, in no order.
func (r Reader) UsersNamed(ids []string) ([]User, error) {
	users, err := Users.Unordered(r, Where("tenant_id = ? AND user_id IN list(?)", r.Tenant, sqldb.List(ids)))
	if err != nil {
		return nil, err
	}
	return users, r.WithEnvironments(users)
}

// User returns a member of the tenant, or a NotFound error.
func (r Reader) User(id string) (*User, error) {
	u, err := Users.Get(r, Where("tenant_id = ? AND user_id = ?", r.Tenant, id), "member", id)
	if err != nil {
		return nil, err
	}
	if u.Scope == ScopeAll {
		u.Environments = []Environment{}
		return u, nil
	}
	one := []User{*u}
	err = r.WithEnvironments(one)
	return &one[0], err
}

// MemberAt returns the member who has an address, or nil.
func (r Reader) MemberAt(email string) (*User, error) {
	if email == "" {
		return nil, nil
	}
	// A released version let several members have spellings of one address.
	id, err := sqldb.Value[string](r.Ctx, r.SQL, "SELECT user_id FROM members WHERE email_key = ? AND tenant_id = ? ORDER BY created_at LIMIT 1", fold.AddressKey(email), r.Tenant)
	if err != nil || id == "" {
		return nil, err
	}
	return r.User(id)
}

// NamedMember returns the member that a field of the input names.
func (r Reader) NamedMember(field, id string) (*User, error) {
	if err := input.Required(field, id, input.MaxID); err != nil {
		return nil, err
	}
	u, err := r.User(id)
	if refusal.Is(err, refusal.KindNotFound) {
		return nil, refusal.Invalid(field, "names %q, who is not a member of this tenant", id)
	}
	return u, err
}
