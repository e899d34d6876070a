// Package records owns the facts that the directory stores: their types, how each is read from SQL,
// and the relationships that follow from them. It knows nothing of callers, and checks no rights.
package records

import (
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Reader reads the records of one tenant, or of the platform. It checks nobody's rights.
type Reader struct {
	Ctx context.Context
	// SQL is the database, or inside a change its transaction.
	SQL    sqldb.Querier
	Tenant string
	// Model is the model in force. It is nil for work that must go on without one.
	Model *schema.Model
	// Now is the time against which deadlines are read.
	Now time.Time
}

// NewReader returns a reader that has no tenant and no model.
func NewReader(ctx context.Context, q sqldb.Querier, now time.Time) Reader {
	return Reader{Ctx: ctx, SQL: q, Now: now}
}

// Exists reports whether a query, which starts at FROM, has a row.
func (r Reader) Exists(from string, args ...any) (bool, error) {
	return sqldb.Value[bool](r.Ctx, r.SQL, "SELECT EXISTS (SELECT 1 "+from+")", args...)
}

// Column returns the one column of a query.
func (r Reader) Column(query string, args ...any) ([]string, error) {
	return sqldb.Column[string](r.Ctx, r.SQL, query, args...)
}
