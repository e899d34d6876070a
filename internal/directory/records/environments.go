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

// scopeTable is a table that links members or invitations to their environments.
type scopeTable struct{ name, holder string }

// The two tables of scopes.
var (
	MemberScopes     = scopeTable{"member_environments", "user_id"}
	InvitationScopes = scopeTable{"invitation_environments", "invitation_id"}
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

// Rows returns the rows that give a holder some environments, for Insert.
func (scopeTable) Rows(tenant, holder string, environments []string) [][]any {
	return lists.Map(environments, func(id string) []any { return []any{tenant, holder, id} })
}

// Insert stores what Rows returned.
func (t scopeTable) Insert(ctx context.Context, tx sqldb.Tx, rows [][]any) error {
	return sqldb.Insert(ctx, tx, t.name+" (tenant_id, "+t.holder+", environment_id)", "", rows)
}
