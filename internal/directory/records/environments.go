package records

import (
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Environment is a part of a tenant, such as staging, that a member's role can be limited to.
type Environment struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	CreatedAt time.Time `json:"created_at"`
}

// EnvironmentIDs returns the IDs of some environments, in their order.
func EnvironmentIDs(environments []Environment) []string {
	return lists.Map(environments, func(e Environment) string { return e.ID })
}

// Environments reads environments, by ID.
var Environments = Table[Environment]{
	From: "environments", Columns: "id, name, created_at",
	Fields: func(e *Environment) []any { return []any{&e.ID, &e.Name, &e.CreatedAt} },
	Key:    "id", KeyOf: func(e Environment) string { return e.ID },
}

// Environment returns one of the tenant's environments, or a NotFound error.
func (r Reader) Environment(id string) (*Environment, error) {
	return Environments.Get(r, Where("tenant_id = ? AND id = ?", r.Tenant, id), "environment", id)
}

// scopeTable is a table that links members, invitations or groups to their environments.
type scopeTable struct{ name, holder string }

// The tables of scopes.
var (
	MemberScopes     = scopeTable{"member_environments", "user_id"}
	InvitationScopes = scopeTable{"invitation_environments", "invitation_id"}
	GroupScopes      = scopeTable{"group_environments", "group_id"}
)

// Load returns the environments of each holder, by ID.
func (t scopeTable) Load(r Reader, holders []string) (map[string][]Environment, error) {
	found := make(map[string][]Environment, len(holders))
	for _, holder := range holders {
		found[holder] = []Environment{}
	}
	var holder string
	var e Environment
	return found, sqldb.Each(r.Ctx, r.SQL, []any{&holder, &e.ID, &e.Name, &e.CreatedAt}, func() error {
		found[holder] = append(found[holder], e)
		return nil
	}, "SELECT s."+t.holder+", e.id, e.name, e.created_at FROM "+t.name+` s CROSS JOIN environments e
		WHERE e.tenant_id = s.tenant_id AND e.id = s.environment_id AND s.tenant_id = ? AND s.`+t.holder+" IN list(?) ORDER BY 1, 2",
		r.Tenant, sqldb.List(holders))
}

// HoldersOf returns the IDs of those that are scoped to an environment, in order.
func (t scopeTable) HoldersOf(r Reader, environment string) ([]string, error) {
	return r.Column("SELECT "+t.holder+" FROM "+t.name+" WHERE tenant_id = ? AND environment_id = ? ORDER BY 1", r.Tenant, environment)
}

// Rows returns the rows that give a holder some environments, for Insert.
func (scopeTable) Rows(tenant, holder string, environments []string) [][]any {
	return lists.Map(environments, func(id string) []any { return []any{tenant, holder, id} })
}

// Replace gives a holder some environments in place of those that it has.
func (t scopeTable) Replace(ctx context.Context, tx sqldb.Tx, tenant, holder string, environments []string) error {
	if err := tx.Send(ctx, "DELETE FROM "+t.name+" WHERE tenant_id = ? AND "+t.holder+" = ?", tenant, holder); err != nil {
		return err
	}
	return t.Insert(ctx, tx, t.Rows(tenant, holder, environments))
}

// Insert stores what Rows returned.
func (t scopeTable) Insert(ctx context.Context, tx sqldb.Tx, rows [][]any) error {
	return sqldb.Insert(ctx, tx, t.name+" (tenant_id, "+t.holder+", environment_id)", "", rows)
}
