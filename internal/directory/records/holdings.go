package records

import (
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
)

// Holding is one person's ownership of a resource, or else a role or a grant on it.
type Holding struct {
	User string
	Place
	Role    string
	Granted []string
	// Expires is set only for a grant with a deadline.
	Expires relations.Expiry
}

// holdingKey gives the columns to select holdings by: for ownership, and for roles and grants.
type holdingKey struct{ owned, held string }

var (
	byUser     = holdingKey{"owner_id", "h.user_id"}
	byResource = holdingKey{"ref", "h.ref"}
)

func (r *factReader) holdings(all *[]Holding, by holdingKey, among []string) {
	var h Holding
	keep := func() { *all, h = append(*all, h), Holding{} }
	r.each("SELECT owner_id, ref, environment_id FROM resources WHERE tenant_id = ? AND owner_id <> '' AND "+uncovered, by.owned, among,
		keep, &h.User, &h.Ref, &h.Environment)
	// CROSS JOIN makes SQLite start from the few holdings, not from the tenant's many resources.
	const onResources = " h CROSS JOIN resources r WHERE r.tenant_id = h.tenant_id AND r.ref = h.ref AND h.tenant_id = ?"
	r.each("SELECT h.user_id, h.ref, r.environment_id, h.role FROM resource_roles"+onResources+" AND h."+uncovered, by.held, among,
		keep, &h.User, &h.Ref, &h.Environment, &h.Role)
	r.each("SELECT h.user_id, h.ref, r.environment_id, h.permissions, h.expires_at FROM grants"+onResources, by.held, among,
		keep, &h.User, &h.Ref, &h.Environment, &h.Granted, &h.Expires)
}

// HoldingsOf returns all that some people own, or were given, on the tenant's resources.
func (r Reader) HoldingsOf(users ...string) ([]Holding, error) {
	return r.holdings(byUser, users)
}

// HoldingsOn returns all that anyone owns, or was given, on some resources.
func (r Reader) HoldingsOn(refs []Ref) ([]Holding, error) {
	return r.holdings(byResource, lists.Map(refs, Ref.Key))
}

func (r Reader) holdings(by holdingKey, among []string) (held []Holding, err error) {
	facts := r.factReader()
	facts.holdings(&held, by, among)
	err = facts.run()
	return held, err
}

// PermissionsOf lists what a holding gives on its resource.
func (r Reader) PermissionsOf(h Holding) []string {
	resourceType := r.Model.Type(h.Type)
	switch {
	case resourceType == nil:
		return nil
	case h.Granted != nil:
		return h.Granted
	case h.Role == "":
		return resourceType.Owner
	case resourceType.Role(h.Role) != nil:
		return resourceType.Role(h.Role).Permissions
	}
	return nil
}
