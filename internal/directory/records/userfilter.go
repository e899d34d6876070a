package records

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// UserFilter selects members. Its empty fields match everyone.
type UserFilter struct {
	// Search is part of an ID, an address or a name, whatever its case and accents.
	Search, Role string
	Status       Status
	// EnvironmentID is one that their scope includes, and GroupID a group that they are in at any depth.
	EnvironmentID, GroupID string
	WithoutMFA             bool
	// AbsentFor is how long they have not signed in.
	AbsentFor time.Duration
}

// UsersAmong returns the filter on the table Users for the tenant's members who match.
func (r Reader) UsersAmong(among UserFilter) (*Filter, error) {
	if err := input.Choice("status", among.Status, StatusActive, StatusSuspended, StatusDeactivated); err != nil {
		return nil, err
	}
	f := Where("tenant_id = ?", r.Tenant).Containing("search", among.Search).Equal("role", among.Role).Equal(StatusColumn, string(among.Status))
	if among.EnvironmentID != "" {
		f.And("(NOT scoped OR user_id IN (SELECT user_id FROM member_environments WHERE tenant_id = ? AND environment_id = ?))", r.Tenant, among.EnvironmentID)
	}
	if among.WithoutMFA {
		f.And("totp_secret = ''")
	}
	if among.AbsentFor > 0 {
		f.And("last_login < ?", r.Now.Add(-among.AbsentFor))
	}
	switch among.GroupID {
	case "":
		return f, nil
	case Everyone:
		return f.Equal(StatusColumn, string(StatusActive)), nil
	}
	below, err := r.Below(among.GroupID)
	return f.And("user_id IN (SELECT user_id FROM group_members WHERE tenant_id = ? AND group_id IN list(?))", r.Tenant, sqldb.List(below.From(among.GroupID))), err
}
