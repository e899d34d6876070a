package records

import (
	"time"

	"github.com/ambit-authz/ambit/relations"
)

// NextDeadline is an SQL expression for the time at which the next relationship of the stream
// streams.id expires, or 0.
const NextDeadline = `(SELECT COALESCE(MIN(soonest), 0) FROM (
	SELECT MIN(expires_at) AS soonest FROM support_grants WHERE tenant_id = streams.id UNION ALL
	SELECT MIN(expires_at) FROM grants` + timed + ` UNION ALL
	SELECT MIN(expires_at) FROM resource_roles` + timed + ` UNION ALL
	SELECT MIN(expires_at) FROM group_members` + timed + ` UNION ALL
	SELECT MIN(expires_at) FROM group_grants` + timed + ` UNION ALL
	SELECT MIN(expires_at) FROM group_resource_roles` + timed + `) AS deadlines)`

const timed = " WHERE tenant_id = streams.id AND expires_at > 0"

// Overdue selects the tenant's rows, of a table with an alias, whose deadlines have passed.
func (r Reader) Overdue(alias string) *Filter {
	return Where(alias+".tenant_id = ? AND "+alias+".expires_at > 0 AND "+alias+".expires_at <= ?", r.Tenant, r.Now)
}

// ExpiryOf returns a deadline, which may be nil, as relationships have it.
func ExpiryOf(deadline *time.Time) relations.Expiry {
	if deadline == nil {
		return 0
	}
	return relations.Expiry(deadline.UnixMicro())
}

// DeadlineOf reverses ExpiryOf.
func DeadlineOf(expiry relations.Expiry) *time.Time {
	if expiry == 0 {
		return nil
	}
	return new(time.UnixMicro(int64(expiry)).UTC())
}

// Outlasts reports whether one expiry is later than another. Zero is never.
func Outlasts(a, b relations.Expiry) bool { return b != 0 && (a == 0 || a > b) }

// Sooner returns the earlier of two expiries.
func Sooner(a, b relations.Expiry) relations.Expiry {
	if Outlasts(a, b) {
		return b
	}
	return a
}
