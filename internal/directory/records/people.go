package records

import (
	"cmp"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Person says who someone is. An empty ID is generated; then Email is required.
type Person struct {
	ID    string `json:"id"`
	Email string `json:"email"`
	Name  string `json:"name"`
}

// Check tidies the address, and blames the fields by their names after a prefix.
func (p *Person) Check(prefix string) error {
	if p.ID == "" && p.Email == "" {
		return refusal.Invalid(prefix+"id", "is required, unless there is an email")
	}
	if p.Email != "" {
		if err := input.Email(prefix+"email", &p.Email); err != nil {
			return err
		}
	}
	return cmp.Or(input.Text(prefix+"id", p.ID, input.MaxID), input.Text(prefix+"name", p.Name, input.MaxName))
}

// Called is what to call the person.
func (p Person) Called() string { return cmp.Or(p.Name, p.Email, p.ID) }

// UserRef names a person in the audit log.
func UserRef(id string) Ref { return Ref{"user", id} }

// SearchText is what a search for members looks in.
func (p *Person) SearchText() string { return fold.PersonSearch(p.ID, p.Email, p.Name) }

// KnownPeople returns, by ID, those of some people whom the tenant knows: its members by their
// membership, and by their account the staff who have access to it or have had a support grant there.
// The platform knows all its staff.
func (r Reader) KnownPeople(ids []string) (map[string]Person, error) {
	var present sqldb.List
	for _, role := range r.Model.PlatformRoles {
		if len(role.Permissions) > 0 || r.Tenant == relations.Platform {
			present = append(present, role.Name)
		}
	}
	known := map[string]Person{}
	var p Person
	return known, sqldb.Each(r.Ctx, r.SQL, []any{&p.ID, &p.Email, &p.Name}, func() error {
		known[p.ID] = p
		return nil
	}, `SELECT a.id, COALESCE(m.email, a.email), COALESCE(m.name, a.name)
		FROM accounts a LEFT JOIN members m ON m.tenant_id = ? AND m.user_id = a.id
		WHERE a.id IN list(?) AND (m.user_id IS NOT NULL OR a.platform_role IN list(?) OR a.platform_role <> '' AND
			a.id IN (SELECT user_id FROM audit_events WHERE tenant_id = ? AND event_type = 'support_grant.created'))`,
		r.Tenant, sqldb.List(ids), present, r.Tenant)
}

// People returns some people as KnownPeople does, and anyone else by ID alone.
func (r Reader) People(ids []string) ([]Person, error) {
	known, err := r.KnownPeople(ids)
	return lists.Map(ids, func(id string) Person { return cmp.Or(known[id], Person{ID: id}) }), err
}

// Account is a person as the platform knows them, across all tenants.
type Account struct {
	Person
	// Role is their platform role, if they have one.
	Role      string    `json:"role"`
	Active    bool      `json:"active"`
	CreatedAt time.Time `json:"created_at"`
}

// Accounts reads accounts, by ID.
var Accounts = Table[Account]{
	From: "accounts", Columns: "id, email, name, platform_role, active, created_at",
	Fields: func(a *Account) []any { return []any{&a.ID, &a.Email, &a.Name, &a.Role, &a.Active, &a.CreatedAt} },
	Key:    "id", KeyOf: func(a Account) string { return a.ID },
	Orders: map[string]string{ByName: accountName, ByRole: "platform_role || '\t' || " + accountName, ByCreation: TimeOrder("created_at")},
}

// Account returns an account, or a NotFound error.
func (r Reader) Account(id string) (*Account, error) {
	return Accounts.Get(r, Where("id = ?", id), "account", id)
}

// WithDefaultRole returns an account as callers see it: with the model's default platform role, if it was given none.
func (r Reader) WithDefaultRole(a Account) Account {
	a.Role = cmp.Or(a.Role, r.Model.DefaultPlatformRole)
	return a
}
