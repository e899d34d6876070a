package records

import (
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Holder is a member or a group. Exactly one of the two IDs is set.
type Holder struct{ User, Group string }

// HolderID is the member's ID or the group's.
func (h Holder) HolderID() string { return h.User + h.Group }

// HolderTables are where one kind of holder has its resource roles and grants, and the column of its ID there.
type HolderTables struct{ ResourceRoles, Grants, Column string }

// The tables of the two kinds of holder.
var (
	UserTables  = HolderTables{"resource_roles", "grants", "user_id"}
	GroupTables = HolderTables{"group_resource_roles", "group_grants", "group_id"}
)

// Tables are those of the holder's kind.
func (h Holder) Tables() HolderTables {
	if h.Group != "" {
		return GroupTables
	}
	return UserTables
}

// Holding is one person's ownership of a resource, or else a role or a grant on it that a person or a group has.
type Holding struct {
	Holder
	Place
	Role    string
	Granted []string
	// Expires is set only for a role or a grant with a deadline.
	Expires relations.Expiry
}

// holdingKey gives the columns to select holdings by: for ownership, and for roles and grants.
type holdingKey struct{ owned, held string }

var (
	byUser     = holdingKey{"owner_id", "h.user_id"}
	byResource = holdingKey{"ref", "h.ref"}
)

// holdings reads those of people.
func (r *factReader) holdings(all *[]Holding, by holdingKey, among []string) {
	var h Holding
	keep := func() { *all, h = append(*all, h), Holding{} }
	r.each("SELECT owner_id, ref, environment_id FROM resources WHERE tenant_id = ? AND owner_id <> '' AND "+uncovered, by.owned, among,
		keep, &h.User, &h.Ref, &h.Environment)
	r.given(UserTables, by.held, among, keep, &h, &h.User)
}

// groupHoldings reads those of groups, by a column of their tables, which have the alias h.
func (r *factReader) groupHoldings(all *[]Holding, column string, among []string) {
	var h Holding
	r.given(GroupTables, column, among, func() { *all, h = append(*all, h), Holding{} }, &h, &h.Group)
}

// given reads resource roles and grants into a holding, and the ID of their holder into one of its fields.
func (r *factReader) given(t HolderTables, column string, among []string, keep func(), h *Holding, holder *string) {
	// CROSS JOIN makes SQLite start from the few holdings, not from the tenant's many resources.
	const onResources = " h CROSS JOIN resources r WHERE r.tenant_id = h.tenant_id AND r.ref = h.ref AND h.tenant_id = ?"
	columns := "SELECT h." + t.Column + ", h.ref, r.environment_id, h.expires_at, "
	r.each(columns+"h.role FROM "+t.ResourceRoles+onResources, column, among, keep, holder, &h.Ref, &h.Environment, &h.Expires, &h.Role)
	r.each(columns+"h.permissions FROM "+t.Grants+onResources, column, among, keep, holder, &h.Ref, &h.Environment, &h.Expires, &h.Granted)
}

// HoldingsOf returns all that some people own, or were given in person, on the tenant's resources.
func (r Reader) HoldingsOf(users ...string) ([]Holding, error) {
	return r.holdings(func(facts *factReader, held *[]Holding) { facts.holdings(held, byUser, users) })
}

// HoldingsOfGroups returns all that some groups were given on the tenant's resources.
func (r Reader) HoldingsOfGroups(groups ...string) ([]Holding, error) {
	return r.holdings(func(facts *factReader, held *[]Holding) { facts.groupHoldings(held, "h.group_id", groups) })
}

// HoldingsOn returns all that any person or group owns, or was given, on some resources.
func (r Reader) HoldingsOn(refs []Ref) ([]Holding, error) {
	keys := lists.Map(refs, Ref.Key)
	return r.holdings(func(facts *factReader, held *[]Holding) {
		facts.holdings(held, byResource, keys)
		facts.groupHoldings(held, "h.ref", keys)
	})
}

func (r Reader) holdings(ask func(*factReader, *[]Holding)) (held []Holding, err error) {
	facts := r.factReader()
	ask(facts, &held)
	err = facts.run()
	return held, err
}

// RightsOf lists what a holding gives on its resource.
func (r Reader) RightsOf(h Holding) schema.Rights {
	resourceType := r.Model.Type(h.Type)
	switch {
	case resourceType == nil:
		return nil
	case h.Granted != nil:
		return schema.Outright(h.Granted)
	case h.Role == "":
		return resourceType.OwnerRights()
	case resourceType.Role(h.Role) != nil:
		return resourceType.Role(h.Role).Rights()
	}
	return nil
}
