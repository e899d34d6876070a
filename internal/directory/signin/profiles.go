package signin

import (
	"cmp"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Profile is what a person signs in to: one membership, or their platform role. Each has its own
// address and second factor, so that whoever controls one profile gains nothing in another.
type Profile struct {
	records.Person
	// TenantID and TenantName are empty for a platform role.
	TenantID, TenantName string

	since time.Time
	// factor has its secret as it is stored.
	factor secondFactor
	// needsSignOn is true if the tenant requires its own identity provider.
	needsSignOn bool
}

// openProfiles are the profiles that can be signed in to.
const openProfiles = `(
	SELECT m.tenant_id, t.name AS tenant_name, m.user_id, m.email, m.email_key, m.name, m.created_at,
		m.totp_secret, m.totp_step, m.totp_failures, m.totp_locked_until
	FROM members m JOIN tenants t ON t.id = m.tenant_id JOIN accounts a ON a.id = m.user_id
	WHERE a.active AND NOT m.suspended
	UNION ALL
	SELECT '', '', id, email, email_key, name, created_at, totp_secret, totp_step, totp_failures, totp_locked_until
	FROM accounts WHERE active AND platform_role <> '') AS profiles`

var profileTable = records.Table[Profile]{
	From: openProfiles,
	Columns: `tenant_id, tenant_name, user_id, email, name, created_at, totp_secret, totp_step, totp_failures, totp_locked_until,
		EXISTS (SELECT 1 FROM sso_connections c WHERE c.tenant_id = profiles.tenant_id AND c.active AND c.required)`,
	Fields: func(s *Profile) []any {
		return []any{
			&s.TenantID, &s.TenantName, &s.ID, &s.Email, &s.Name, &s.since,
			&s.factor.secret, &s.factor.step, &s.factor.failures, &s.factor.lockedUntil, &s.needsSignOn,
		}
	},
	Key: "tenant_id, user_id",
}

// profilesAt lists the profiles of a folded address, which is not empty.
func profilesAt(r records.Reader, address string) ([]Profile, error) {
	return profileTable.All(r, records.Where("email_key = ?", address))
}

// factorPlace names the secret of the profile's second factor.
func (s *Profile) factorPlace() keyring.Place {
	if s.TenantID == relations.Platform {
		return records.StaffFactors.At(s.ID)
	}
	return records.MemberFactors.At(s.TenantID, s.ID)
}

// storeFactor sets the second factor of a person's profile in the change's stream. Its secret is in the stored form.
func storeFactor(c *request.Change, user string, f secondFactor) error {
	const set = " SET totp_secret = ?, totp_step = ?, totp_failures = ?, totp_locked_until = ? WHERE "
	if c.Tenant == relations.Platform {
		return c.Exec("UPDATE accounts"+set+"id = ?", f.secret, f.step, f.failures, f.lockedUntil, user)
	}
	return c.Exec("UPDATE members"+set+"tenant_id = ? AND user_id = ?", f.secret, f.step, f.failures, f.lockedUntil, c.Tenant, user)
}

// accountAt returns the ID of the account that has an address, or "". Only the product's backend
// and the address's proven holder can give an account its address.
func accountAt(r records.Reader, email string) (string, error) {
	return sqldb.Value[string](r.Ctx, r.SQL, "SELECT id FROM accounts WHERE email_key = ? ORDER BY active DESC, created_at, id LIMIT 1", fold.AddressKey(email))
}

// namedProfile finds a profile of the view's stream by its ID, or else by its address.
func namedProfile(v *request.View, name string) (*Profile, error) {
	profiles, err := profileTable.All(v.Reader, records.Where("tenant_id = ? AND user_id = ?", v.Tenant, name))
	if err == nil && len(profiles) == 0 {
		profiles, err = profileTable.All(v.Reader, records.Where("tenant_id = ? AND email_key = ?", v.Tenant, fold.AddressKey(name)))
	}
	switch {
	case err != nil:
		return nil, err
	case len(profiles) == 1:
		return &profiles[0], nil
	case len(profiles) > 1:
		return nil, refusal.New(refusal.KindConflict, "ambiguous", "Several people have the address %q: give an ID.", name)
	case v.Tenant == relations.Platform:
		return nil, refusal.New(refusal.KindNotFound, "not_found", "No active account %q has a platform role. For a member, name the tenant.", name)
	}
	return nil, cmp.Or(v.RequireTenant(), error(refusal.New(refusal.KindNotFound, "not_found", "The tenant %q has no active member %q.", v.Tenant, name)))
}
