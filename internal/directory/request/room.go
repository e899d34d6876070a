package request

import (
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

const (
	// largeTenant is how many members, invitations and resources make a tenant large.
	largeTenant = 100_000
	// maxBulk is how many objects can be moved or deleted in under a second, and maxBulkIfLarge how many in a large tenant.
	maxBulk        = 30_000
	maxBulkIfLarge = 2000
)

// HoldsUpOthers reports whether every other tenant's changes wait while one of this tenant's is written.
func (v *View) HoldsUpOthers() bool { return v.store.HasOneWriter() }

// TenantIsLarge reports whether the tenant's indexes are so large that each row of a change dirties
// pages of its own. A row then takes about ten times as long to write.
func (v *View) TenantIsLarge() (bool, error) {
	size, err := sqldb.Value[int](v.Ctx, v.SQL, `SELECT COUNT(*) FROM (
		SELECT 1 FROM members WHERE tenant_id = ? UNION ALL SELECT 1 FROM invitations WHERE tenant_id = ? UNION ALL
		SELECT 1 FROM resources WHERE tenant_id = ? LIMIT ?) AS counted`, v.Tenant, v.Tenant, v.Tenant, largeTenant)
	return size == largeTenant, err
}

// RequireRoomFor refuses a tenant's own people a change to so many objects that other tenants would wait long for it.
// The operations of a batch share the room.
func (c *Change) RequireRoomFor(objects int) error {
	if c.bulk += objects; c.bulk <= maxBulkIfLarge || !c.HoldsUpOthers() || c.MayDoEverything() {
		return nil
	}
	room := maxBulk
	if large, err := c.TenantIsLarge(); err != nil {
		return err
	} else if large {
		room = maxBulkIfLarge
	}
	if c.bulk <= room {
		return nil
	}
	return refusal.New(refusal.KindConflict, "limit_reached",
		"This concerns more than %d objects, which is the limit for one change in this tenant. Do it in parts, or have it done with an admin service key.", room)
}
